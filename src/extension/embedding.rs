//! The inclusion of a finite field of word-size characteristic in an extension of it.
//!
//! The generator goes to a root of its modulus, which traces split off without a random bit.
//! Source: Berlekamp, "Factoring polynomials over large finite fields" (1970).

use crate::arith::Int;
use crate::control::{Context, Error, ErrorKind, Result};
use crate::field::{FiniteField, Ring, WordPrime, linear};
use crate::univariate::{self, div_rem, gcd, mul, rem};

/// The most entries in one table of images; a byte's worth takes under a microsecond to fill.
const TABLE_LEN: u64 = 256;

pub(crate) struct Embedding<K: Ring, E: Ring> {
    base: K,
    extension: E,
    p: u64,
    /// The images of the powers of the generator.
    powers: Vec<E::Elem>,
    /// For small `p`: the images of each value of each group of digits of an index.
    tables: Vec<Vec<E::Elem>>,
    /// Coordinates that determine an image, each with what one unit of it adds to the preimage.
    preimages: Vec<(usize, K::Elem)>,
}

impl<K: FiniteField, E: FiniteField> Embedding<K, E> {
    pub fn new(base: &K, extension: &E, context: &Context) -> Result<Self> {
        let (k, n) = (base.degree(), extension.degree());
        let nested = base.characteristic() == extension.characteristic() && n.is_multiple_of(k);
        let Some(p) = base.characteristic().to_u64().filter(|_| nested) else {
            return Err(Error::new(ErrorKind::Internal, "no embedding joins these fields"));
        };
        let (powers, tables, preimages) = (Vec::new(), Vec::new(), Vec::new());
        let mut embedding =
            Self { base: base.clone(), extension: extension.clone(), p, powers, tables, preimages };
        if k > 1 {
            context.check_memory(k * (n + k), 4 * size_of::<u64>())?;
            embedding.powers = extension.powers(&root(extension, p, &base.modulus(), context)?, k);
            embedding.tabulate();
            embedding.invert();
        }
        Ok(embedding)
    }

    fn tabulate(&mut self) {
        if self.p > TABLE_LEN || self.base.order().to_u64().is_none() {
            return;
        }
        for powers in self.powers.chunks(TABLE_LEN.ilog(self.p) as usize) {
            let mut table = vec![self.extension.zero()];
            for power in powers {
                for i in 0..table.len() * (self.p as usize - 1) {
                    table.push(self.extension.add(&table[i], power));
                }
            }
            self.tables.push(table);
        }
    }

    fn invert(&mut self) {
        let (prime, k, n) = (WordPrime::new(self.p), self.powers.len(), self.extension.degree());
        let mut matrix = Vec::with_capacity(k * (n + k));
        for (i, power) in self.powers.iter().enumerate() {
            matrix.extend(self.extension.coordinates(power).iter().map(|c| prime.integer(c)));
            matrix.extend((0..k).map(|j| u64::from(i == j)));
        }
        let pivots = linear::row_reduce(&prime, &mut matrix, n + k);
        for (pivot, row) in pivots.into_iter().zip(matrix.chunks(n + k)) {
            let coordinates: Vec<Int> = row[n..].iter().map(|&c| c.into()).collect();
            self.preimages.push((pivot, self.base.element(&coordinates)));
        }
    }

    #[inline]
    pub fn up(&self, a: &K::Elem) -> E::Elem {
        let field = &self.extension;
        let index = || self.base.index(a).expect("the order fits a word");
        match &self.tables[..] {
            [] if self.powers.is_empty() => field.nth(index()),
            [] => {
                let coordinates = self.base.coordinates(a);
                let scalars: Vec<_> = coordinates.iter().map(|c| field.integer(c)).collect();
                field.dot(&scalars, &self.powers)
            }
            [table] => table[index() as usize].clone(),
            tables => {
                let (mut image, mut rest) = (field.zero(), index());
                for table in tables {
                    image = field.add(&image, &table[(rest % table.len() as u64) as usize]);
                    rest /= table.len() as u64;
                }
                image
            }
        }
    }

    /// The element whose image is `a`, if there is one.
    pub fn down(&self, a: &E::Elem) -> Option<K::Elem> {
        let base = &self.base;
        if self.powers.is_empty() {
            return self.extension.index(a).filter(|&i| i < self.p).map(|i| base.nth(i));
        }
        let (coordinates, mut sum) = (self.extension.coordinates(a), base.empty_sum());
        for (pivot, preimage) in &self.preimages {
            base.add_product(&mut sum, &base.integer(&coordinates[*pivot]), preimage);
        }
        Some(base.take_sum(&mut sum)).filter(|candidate| self.up(candidate) == *a)
    }
}

/// A root in `field` of `modulus`, which is irreducible over GF(p) and splits in `field`.
fn root<E: FiniteField>(field: &E, p: u64, modulus: &[Int], context: &Context) -> Result<E::Elem> {
    let (k, generator) = (modulus.len() - 1, field.nth(p));
    if field.modulus() == modulus {
        return Ok(generator);
    }
    let mut factor: Vec<_> = modulus.iter().map(|c| field.integer(c)).collect();
    // Row `i` is x^(p^i) modulo the modulus. The rows repeat with period `k`.
    let (mut conjugates, mut power) = (Vec::new(), vec![field.zero(), field.one()]);
    for i in 1..=k {
        conjugates.extend_from_slice(&power);
        conjugates.resize(i * k, field.zero());
        power = power_mod(field, &power, p, &factor, context)?;
    }
    // Two roots differ in the trace of their product with some power of the generator, and some
    // shift makes just one of those traces a nonzero square.
    for shift in 0..p {
        let mut multiplier = field.one();
        for _ in 0..field.degree() {
            let (mut weights, mut conjugate) = (field.zeros(k), multiplier.clone());
            for i in 0..field.degree() {
                context.poll()?;
                weights[i % k] = field.add(&weights[i % k], &conjugate);
                conjugate = field.pow(&conjugate, p);
            }
            let mut trace = field.zeros(k);
            field.combine_rows(&mut trace, &weights, &conjugates, k);
            trace[0] = field.add(&trace[0], &field.nth(shift));
            factor = smaller_part(field, p, trace, factor, context)?;
            if let [constant, _] = &factor[..] {
                return Ok(field.neg(constant));
            }
            multiplier = field.mul(&multiplier, &generator);
        }
    }
    Err(Error::new(ErrorKind::Internal, "a modulus has no root in an extension"))
}

/// Splits the monic `f` by whether `trace` is a nonzero square at a root.
fn smaller_part<E: FiniteField>(
    field: &E,
    p: u64,
    mut trace: Vec<E::Elem>,
    f: Vec<E::Elem>,
    context: &Context,
) -> Result<Vec<E::Elem>> {
    univariate::trim(field, &mut trace);
    let trace = rem(field, &trace, &f, context)?;
    let mut test = power_mod(field, &trace, p / 2, &f, context)?;
    if test.len() < 2 {
        return Ok(f);
    }
    test[0] = field.sub(&test[0], &field.one());
    let part = gcd(field, &f, &test, context)?;
    Ok(match part.len() {
        1 => f,
        len if 2 * len <= f.len() + 1 => part,
        _ => div_rem(field, &f, &part, context)?.0,
    })
}

/// For a reduced `base` and a positive `exponent`.
fn power_mod<E: FiniteField>(
    field: &E,
    base: &[E::Elem],
    exponent: u64,
    f: &[E::Elem],
    context: &Context,
) -> Result<Vec<E::Elem>> {
    let product = |a: &[_], b: &[_]| rem(field, &mul(field, a, b, context)?, f, context);
    (0..exponent.ilog2()).rev().try_fold(base.to_vec(), |power, bit| {
        let square = product(&power, &power)?;
        if exponent >> bit & 1 == 1 { product(&square, base) } else { Ok(square) }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extension::{extend, field_of_degree, field_with_modulus, with_finite_field};

    fn check<K: FiniteField, E: FiniteField>(base: &K, extension: &E) {
        let (context, mut random) = (Context::default(), Context::default().random());
        let embedding = Embedding::new(base, extension, &context).unwrap();
        let up = |a: &K::Elem| embedding.up(a);
        assert_eq!(up(&base.one()), extension.one());
        for _ in 0..30 {
            let (a, b) = (base.random(&mut random), base.random(&mut random));
            assert_eq!(up(&base.add(&a, &b)), extension.add(&up(&a), &up(&b)));
            assert_eq!(up(&base.mul(&a, &b)), extension.mul(&up(&a), &up(&b)));
            assert_eq!(embedding.down(&up(&a)), Some(a));
            let c = extension.random(&mut random);
            assert_eq!(embedding.down(&c).is_some(), extension.pow_integer(&c, &base.order()) == c);
        }
    }

    #[test]
    fn embeddings_keep_sums_and_products_and_have_the_subfield_as_image() {
        let context = &Context::default();
        let orders =
            [(2, 1), (2, 2), (2, 8), (2, 20), (3, 1), (3, 2), (3, 7), (32003, 1), (32003, 3)];
        let defaults = orders.into_iter().chain([(u64::MAX - 58, 2)]);
        let bases = defaults.map(|(p, k)| field_of_degree(&p.into(), k, context));
        let cyclotomic = [2, 3].map(|p| field_with_modulus(&p.into(), &vec![Int::ONE; 5], context));
        for base in bases.chain(cyclotomic).map(Result::unwrap) {
            for degree in [1, 2, 3, 4] {
                with_finite_field!(&base, base => {
                    with_finite_field!(extend(base, degree, context).unwrap(), extension => {
                        assert_eq!(extension.degree(), base.degree() * degree);
                        check(base, &extension);
                    })
                });
            }
        }
    }
}
