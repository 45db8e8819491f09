//! Products, one chunk at a time. Cost: one multiplication for each pair of terms.

use super::accumulator::{Accumulator, ArrayShape, Run};
use super::chunks::{Agenda, Prefix, chunk_counts};
use super::{Layout, Poly, small_box};
use crate::control::{Context, Error, Result};
use crate::field::Ring;

/// Chunks are cut until a pair of them has about this many products: enough to hide the heap,
/// and few enough for the sums of an output chunk to stay in cache.
const PAIR_PRODUCTS: usize = 512;

pub(super) fn exponent_limit(exponent: u64) -> Result<u32> {
    u32::try_from(exponent)
        .map_err(|_| Error::limit("an exponent of the result would pass the limit of 2^32 - 1"))
}

impl<E: Clone> Poly<E> {
    pub fn mul<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        other: &Self,
        context: &Context,
    ) -> Result<Self> {
        if self.is_zero() || other.is_zero() {
            return Ok(Self::zero(self.variables()));
        }
        let mut degrees = self.degrees();
        for (degree, more) in degrees.iter_mut().zip(other.degrees()) {
            *degree = exponent_limit(u64::from(*degree) + u64::from(more))?;
        }
        let layout = Layout::new(self.variables(), degrees.iter().copied().max().unwrap_or(0));
        let (a, b) = (self.repacked(layout), other.repacked(layout));
        let (a, b) = if a.len() <= b.len() { (&*a, &*b) } else { (&*b, &*a) };
        let term_bytes = a.term_bytes(ring) + b.term_bytes(ring);
        context.check_memory(b.len(), term_bytes)?;
        if a.len() == 1 {
            let mut product = b.scaled(ring, &a.coefficients[0]);
            for monomial in product.monomials.chunks_exact_mut(layout.words()) {
                monomial.iter_mut().zip(a.monomial(0)).for_each(|(word, by)| *word += by);
            }
            return Ok(product);
        }
        if small_box::suits::<R>(&degrees, b.len() + a.len().saturating_mul(b.len()) / 8) {
            return small_box::product(ring, [a, b], &degrees, layout, context);
        }

        let (prefix, mut sums) = plan(ring, a, b, &degrees);
        let (rows, columns) = (prefix.chunks(a), prefix.chunks(b));
        let (mut a_cells, mut b_cells) = (Vec::new(), Vec::new());
        sums.locate(a, &mut a_cells);
        sums.locate(b, &mut b_cells);
        let mut agenda = Agenda::new(rows.len(), layout.words());
        for (row, terms) in rows.iter().enumerate() {
            agenda.push(row, &prefix, a.monomial(terms.start), b.monomial(0));
        }
        let mut next = vec![0; rows.len()];
        let mut product = Self::empty(layout);
        while let Some(key) = agenda.top().map(<[u64]>::to_vec) {
            while let Some(row) = agenda.pop_at(&key) {
                let (terms, column) = (rows[row].clone(), columns[next[row]].clone());
                sums.add_products(
                    &Run::new(a, &a_cells, terms),
                    &Run::new(b, &b_cells, column),
                    context,
                )?;
                next[row] += 1;
                if let Some(column) = columns.get(next[row]) {
                    agenda.push(
                        row,
                        &prefix,
                        a.monomial(rows[row].start),
                        b.monomial(column.start),
                    );
                }
            }
            product.append(sums.take(&key, context)?, term_bytes, context)?;
        }
        Ok(product)
    }

    /// Appends lower terms, each of about `term_bytes`.
    pub(super) fn append(
        &mut self,
        mut lower: Self,
        term_bytes: usize,
        context: &Context,
    ) -> Result<()> {
        if self.len() + lower.len() > self.coefficients.capacity() {
            context.check_memory(self.len() + lower.len(), 2 * term_bytes)?;
            self.reserve(lower.len(), context)?;
        }
        self.monomials.append(&mut lower.monomials);
        self.coefficients.append(&mut lower.coefficients);
        Ok(())
    }
}

fn plan<'a, R: Ring>(
    ring: &'a R,
    a: &Poly<R::Elem>,
    b: &Poly<R::Elem>,
    degrees: &[u32],
) -> (Prefix, Accumulator<'a, R>) {
    let products = a.len().saturating_mul(b.len());
    let (a_chunks, b_chunks) =
        (chunk_counts(a.layout, &a.monomials), chunk_counts(b.layout, &b.monomials));
    let pairs = |length: usize| a_chunks[length].saturating_mul(b_chunks[length]);
    let shape = ArrayShape::new(degrees, 0);
    let prefixes: f64 = degrees[..shape.first].iter().map(|&d| f64::from(d) + 1.0).product();
    let scanned = prefixes.min(pairs(shape.first) as f64) * shape.cells as f64;
    if shape.cells > 1 && scanned <= products as f64 && pairs(shape.first) <= products / 8 {
        let array = Accumulator::array(ring, a.layout, degrees, &shape);
        return (Prefix::new(&a.layout, shape.first), array);
    }
    let length = (0..degrees.len()).find(|&length| products / pairs(length) <= PAIR_PRODUCTS);
    let prefix = Prefix::new(&a.layout, length.unwrap_or(degrees.len()));
    (prefix, Accumulator::hashed(ring, a.layout))
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::super::testing::{random_poly, seeded};
    use crate::arith::Int;
    use crate::control::{Context, ErrorKind, Options};
    use crate::field::{Integers, Ring, WordPrime};
    use crate::sparse::Poly;

    fn arithmetic_is_consistent<R: Ring>(ring: &R) {
        let (context, mut random) = (Context::default(), seeded(1));
        let shapes = [(1, 40), (2, 9), (3, 3), (4, 6), (7, 2), (9, 300), (70, 2), (2, 1 << 30)];
        for (variables, degree) in shapes {
            for (terms_a, terms_b) in [(1, 9), (2, 700), (5, 5), (12, 400), (150, 120)] {
                let a = random_poly(ring, variables, terms_a, degree, &mut random);
                let b = random_poly(ring, variables, terms_b, degree, &mut random);
                let product = a.mul(ring, &b, &context).unwrap();
                let mut by_terms = Poly::zero(variables);
                for (term, c) in a.coefficients().iter().enumerate() {
                    let single = Poly::term(ring, &a.exponents(term), c.clone());
                    let row = single.mul(ring, &b, &context).unwrap();
                    by_terms = by_terms.add(ring, &row, &context).unwrap();
                }
                assert_eq!(product, by_terms);
                assert_eq!(product.div_exact(ring, &a, &context).unwrap().as_ref(), Some(&b));
                assert_eq!(product.div_exact(ring, &b, &context).unwrap().as_ref(), Some(&a));
                if b.len() > 1 {
                    let term = random.random_range(0..product.len());
                    let stray = Poly::term(ring, &product.exponents(term), ring.one());
                    let spoiled = product.add(ring, &stray, &context).unwrap();
                    assert_eq!(spoiled.div_exact(ring, &b, &context).unwrap(), None);
                }
            }
        }
    }

    #[test]
    fn products_match_sums_of_rows_and_divide_back() {
        arithmetic_is_consistent(&Integers);
        arithmetic_is_consistent(&WordPrime::new(u64::MAX - 58));
    }

    #[test]
    fn threads_that_share_a_remainder_miss_no_term() {
        let (field, mut random) = (&WordPrime::new(32003), seeded(4));
        let context = &Context::new(&Options::new().threads(3));
        for (variables, degree) in [(4, 5), (6, 9)] {
            let [a, b] = [(); 2].map(|()| random_poly(field, variables, 600, degree, &mut random));
            // One high term puts the whole quotient in the first few chunks.
            let high = Poly::term(field, &vec![2 * degree; variables], 1);
            let a = a.add(field, &high, context).unwrap();
            let product = a.mul(field, &b, context).unwrap();
            assert!(product.div_exact(field, &a, context).unwrap() == Some(b));
            for _ in 0..4 {
                let term = random.random_range(0..product.len());
                let missing = field.neg(&product.coefficients()[term]);
                let missing = Poly::term(field, &product.exponents(term), missing);
                let spoiled = product.add(field, &missing, context).unwrap();
                assert!(spoiled.div_exact(field, &a, context).unwrap().is_none());
            }
        }
    }

    #[test]
    fn powers_match_repeated_products() {
        fn check<R: Ring>(ring: &R) {
            let (context, mut random) = (Context::default(), seeded(2));
            for (variables, terms) in [(1, 9), (2, 1), (3, 2), (3, 4)] {
                let base = random_poly(ring, variables, terms, 3, &mut random);
                let mut expected = Poly::constant(ring, variables, ring.one());
                for exponent in 0..if terms > 3 && variables > 1 { 16 } else { 24 } {
                    assert_eq!(base.pow(ring, exponent, &context).unwrap(), expected);
                    expected = expected.mul(ring, &base, &context).unwrap();
                }
            }
        }
        check(&Integers);
        check(&WordPrime::new(3));
    }

    #[test]
    fn hopeless_results_are_refused() {
        let context = Context::default();
        let tall = Poly::term(&Integers, &[1 << 31], Int::ONE);
        let wide = random_poly(&Integers, 3, 4, 1, &mut seeded(3));
        let nine = Poly::constant(&Integers, 1, 9.into());
        for result in [
            tall.mul(&Integers, &tall, &context),
            wide.pow(&Integers, 100_000, &context),
            nine.pow(&Integers, 387_420_489, &context),
        ] {
            assert_eq!(result.unwrap_err().kind(), ErrorKind::Limit);
        }
    }
}
