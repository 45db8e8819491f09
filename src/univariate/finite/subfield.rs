//! Factoring over GF(p^k) by descent to the subfield GF(p^s) that holds the coefficients.
//!
//! An irreducible of degree `e` there has `t = gcd(e, k / s)` conjugate factors, defined over
//! GF(p^(s t)). One of them is split off in that field, by traces whose Frobenius images all come
//! from the small one. Fields of different types exchange polynomials as coordinates.
//! Cost: that of factoring over the subfield, and O(s e^2) products in the middle field.

use num_integer::gcd;

use super::cantor_zassenhaus::factor_with;
use super::characters::{Unity, random_in};
use super::equal_degree::{Splitting, by_values};
use super::frobenius::{Conjugation, iterate};
use crate::arith::{Int, prime_divisors};
use crate::control::{Context, Random, Result};
use crate::field::{Binary, Field, FiniteField, Ring, Wide, WordPrime, linear};
use crate::univariate::residues::Residues;
use crate::univariate::transform::transposed;
use crate::univariate::{Factors, make_monic};

/// The elimination that finds a subfield cannot be stopped, and beyond this degree takes too long.
const MOST_DEGREE: usize = 1024;
/// A random combination of the coefficients generates their field nearly half the time or more.
const ATTEMPTS: usize = 8;

/// The coordinates of each coefficient.
type Coordinates = Vec<Vec<Int>>;

fn coordinates<F: FiniteField>(field: &F, f: &[F::Elem]) -> Coordinates {
    f.iter().map(|c| field.coordinates(c)).collect()
}

fn elements<F: FiniteField>(field: &F, f: &[Vec<Int>]) -> Vec<F::Elem> {
    f.iter().map(|c| field.element(c)).collect()
}

/// The factors of the nonzero `f`, if its monic form lies over a proper subfield.
pub(super) fn factor<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
    random: &mut Random,
) -> Result<Option<Factors<F::Elem>>> {
    if f.len() < 3 {
        return Ok(None);
    }
    let mut f = f.to_vec();
    make_monic(field, &mut f);
    let Some((small, f)) = Subfield::holding(field, &f, context, random)? else { return Ok(None) };
    let (k, s) = (field.degree(), small.degree);
    let step = context.step("descent", || format!("to the subfield of degree {s}"));
    let (mut factors, mut middles) = (Vec::new(), Vec::<(Subfield, Inclusion)>::new());
    for (g, multiplicity) in small.field.factor(&f, context, random)? {
        let count = gcd(g.len() - 1, k / s);
        let mut pieces = vec![small.inclusion.up(&g)];
        if count > 1 {
            let orbit = small.field.orbit(&g, count, context, random)?;
            if s * count == k || !searches(field, 0) {
                let orbit = small.inclusion.up(&orbit);
                pieces = field.conjugates(&pieces[0], &orbit, count, context, random)?;
            } else {
                let known = middles.iter().position(|(middle, _)| middle.degree == s * count);
                if known.is_none() {
                    middles.push(small.widened(field, s * count, context, random)?);
                }
                let (middle, into) = &middles[known.unwrap_or(middles.len() - 1)];
                pieces = middle.field.conjugates(
                    &into.up(&g),
                    &into.up(&orbit),
                    count,
                    context,
                    random,
                )?;
                pieces.iter_mut().for_each(|g| *g = middle.inclusion.up(g));
            }
        }
        factors.extend(pieces.iter().map(|g| (elements(field, g), multiplicity)));
    }
    step.end(|| format!("{} factors", factors.len()));
    Ok(Some(factors))
}

/// Whether subfields other than the prime field repay their search, for `len` coefficients.
fn searches<F: FiniteField>(field: &F, len: usize) -> bool {
    let k = field.degree();
    size_of::<F::Elem>() > 8
        && (4..=MOST_DEGREE).contains(&k)
        && prime_divisors(k as u64) != [k as u64]
        && field.characteristic().bits() <= 64
        && len.saturating_mul(k * k) <= MOST_DEGREE.pow(3)
}

/// The images of the powers of a subfield's generator, in rows; none for the prime field.
struct Inclusion(Option<(WordPrime, Vec<Vec<u64>>)>);

impl Inclusion {
    fn up(&self, f: &[Vec<Int>]) -> Coordinates {
        let Some((prime, rows)) = &self.0 else { return f.to_vec() };
        let image = |c: &Vec<Int>| {
            let mut image = vec![0; rows[0].len()];
            c.iter()
                .zip(rows)
                .for_each(|(c, row)| prime.add_scaled(&mut image, &prime.integer(c), row));
            image.into_iter().map(Int::from).collect()
        };
        f.iter().map(image).collect()
    }
}

struct Subfield {
    field: Box<dyn AnyField>,
    degree: usize,
    inclusion: Inclusion,
}

impl Subfield {
    /// The least subfield that holds `f`, if it is proper, and `f` over it.
    fn holding<F: FiniteField>(
        field: &F,
        f: &[F::Elem],
        context: &Context,
        random: &mut Random,
    ) -> Result<Option<(Self, Coordinates)>> {
        let (p, k) = (field.characteristic(), field.degree());
        let constant = |c| {
            let coordinates = field.coordinates(c);
            coordinates[1..].iter().all(Int::is_zero).then(|| coordinates[..1].to_vec())
        };
        if let Some(f) = f.iter().map(constant).collect() {
            let field: Box<dyn AnyField> = match p.to_u64() {
                Some(p) => Box::new(WordPrime::new(p)),
                None => Box::new(Wide::prime(&p)),
            };
            return Ok(Some((Self { field, degree: 1, inclusion: Inclusion(None) }, f)));
        }
        for _ in 0..if searches(field, f.len()) { ATTEMPTS } else { 0 } {
            let weights: Vec<_> = f.iter().map(|_| random_in(field, &p, random)).collect();
            let generator = field.dot(&weights, f);
            let (mut conjugate, mut degree) = (field.pow_integer(&generator, &p), 1);
            while conjugate != generator {
                context.poll()?;
                (conjugate, degree) = (field.pow_integer(&conjugate, &p), degree + 1);
                if degree > k / prime_divisors(k as u64)[0] as usize {
                    return Ok(None);
                }
            }
            if degree > 1
                && let Some(found) =
                    Self::generated(field, &generator, degree, &field.to_words(f), context)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The field of `generator` and the coordinates in it of the elements with these `words`, if it
    /// has this `degree`, which is not below its own, and holds them.
    fn generated<F: FiniteField>(
        field: &F,
        generator: &F::Elem,
        degree: usize,
        words: &[u64],
        context: &Context,
    ) -> Result<Option<(Self, Coordinates)>> {
        let (p, k, mut powers) = (field.characteristic(), field.degree(), vec![field.one()]);
        context.check_memory((degree + 1) * k + words.len(), 32)?;
        for i in 0..degree {
            context.poll()?;
            powers.push(field.mul(&powers[i], generator));
        }
        let prime = WordPrime::new(p.to_u64().expect("only word primes are searched"));
        let columns = [&field.to_words(&powers), words].concat();
        let (mut system, width) = (transposed(&columns, k), columns.len() / k);
        if !linear::row_reduce(&prime, &mut system, width).into_iter().eq(0..degree) {
            return Ok(None);
        }
        let solutions = transposed(&system[..degree * width], width);
        let (relation, found) = solutions[degree * degree..].split_at(degree);
        let modulus: Vec<Int> =
            relation.iter().map(|c| prime.neg(c).into()).chain([Int::ONE]).collect();
        let field: Box<dyn AnyField> = match (prime.modulus().get(), degree) {
            (2, ..=64) => {
                Box::new(Binary::new(relation.iter().rfold(1, |m, &c| m << 1 | u128::from(c))))
            }
            _ => Box::new(Wide::extension(&p, &modulus)),
        };
        let rows = columns.chunks(k).take(degree).map(<[u64]>::to_vec).collect();
        let found = found.chunks(degree).map(|c| c.iter().map(|&c| c.into()).collect()).collect();
        Ok(Some((Self { field, degree, inclusion: Inclusion(Some((prime, rows))) }, found)))
    }

    /// The subfield of a higher `degree`, generated by a trace, and the inclusion of this one in it.
    fn widened<F: FiniteField>(
        &self,
        field: &F,
        degree: usize,
        context: &Context,
        random: &mut Random,
    ) -> Result<(Self, Inclusion)> {
        let prime = WordPrime::new(field.characteristic().to_u64().expect("it is a word"));
        let modulus: Vec<_> = field.modulus().iter().map(|c| prime.integer(c)).collect();
        let own = self.inclusion.0.as_ref().map_or(Vec::new(), |(_, rows)| rows.concat());
        let ring = &mut Residues::new(&prime, &modulus, context)?;
        loop {
            let generator = field.with_words(&random_trace(ring, degree, random)?).remove(0);
            if let Some((wider, rows)) = Self::generated(field, &generator, degree, &own, context)?
            {
                let words = |row: &Vec<Int>| row.iter().map(|c| prime.integer(c)).collect();
                let rows = (self.degree > 1).then(|| (prime, rows.iter().map(words).collect()));
                return Ok((wider, Inclusion(rows)));
            }
        }
    }
}

/// A random element of the subfield of this `degree`, in the residues of an irreducible.
fn random_trace<F: FiniteField>(
    ring: &mut Residues<F>,
    degree: usize,
    random: &mut Random,
) -> Result<Vec<F::Elem>> {
    let (field, n) = (ring.field, ring.degree());
    let a: Vec<_> = (0..n).map(|_| field.random(random)).collect();
    if degree == n {
        return Ok(a);
    }
    let image = ring.pow(None, &field.order())?;
    let (image, _) = iterate(ring, &image, degree, None, None)?;
    Ok(iterate(ring, &image, n / degree, Some(&a), None)?.1)
}

/// What descent asks of a field of any type.
trait AnyField {
    fn factor(
        &self,
        f: &[Vec<Int>],
        context: &Context,
        random: &mut Random,
    ) -> Result<Factors<Vec<Int>>>;

    /// Modulo the irreducible `g`: all powers `u^(p^j)` of a `u` of degree `count`, one after another.
    fn orbit(
        &self,
        g: &[Vec<Int>],
        count: usize,
        context: &Context,
        random: &mut Random,
    ) -> Result<Coordinates>;

    /// The `count` factors of `g`, given an orbit of a degree that this field has room for.
    fn conjugates(
        &self,
        g: &[Vec<Int>],
        orbit: &[Vec<Int>],
        count: usize,
        context: &Context,
        random: &mut Random,
    ) -> Result<Vec<Coordinates>>;
}

impl<F: FiniteField> AnyField for F {
    fn factor(
        &self,
        f: &[Vec<Int>],
        context: &Context,
        random: &mut Random,
    ) -> Result<Factors<Vec<Int>>> {
        let factors =
            factor_with(self, &elements(self, f), context, &mut Splitting::Random(random))?;
        Ok(factors.iter().map(|(g, e)| (coordinates(self, g), *e)).collect())
    }

    fn orbit(
        &self,
        g: &[Vec<Int>],
        count: usize,
        context: &Context,
        random: &mut Random,
    ) -> Result<Coordinates> {
        let (ring, n) = (&mut Residues::new(self, &elements(self, g), context)?, g.len() - 1);
        let len = count * self.degree();
        context.check_memory(len * n, 64 * len)?;
        loop {
            let mut orbit = random_trace(ring, count, random)?;
            for j in 1..len {
                let next = ring.pow(Some(&orbit[(j - 1) * n..]), &self.characteristic())?;
                orbit.extend(next);
            }
            if orbit.chunks(n).step_by(self.degree()).skip(1).all(|u| *u != orbit[..n]) {
                return Ok(coordinates(self, &orbit));
            }
        }
    }

    fn conjugates(
        &self,
        g: &[Vec<Int>],
        orbit: &[Vec<Int>],
        count: usize,
        context: &Context,
        random: &mut Random,
    ) -> Result<Vec<Coordinates>> {
        let (n, p, conjugation) =
            (g.len() - 1, self.characteristic(), Conjugation::first(self, context)?);
        let (mut part, orbit, unity) =
            (elements(self, g), elements(self, orbit), &mut Unity::new());
        let period = orbit.len() / n;
        while part.len() - 1 > n / count {
            // The absolute trace of `c u`, in which the conjugates of `u` repeat.
            let (mut weights, mut c) = (self.zeros(period), vec![self.random(random)]);
            for j in 0..self.degree() {
                weights[j % period] = self.add(&weights[j % period], &c[0]);
                c = conjugation.apply(self, &c, context)?;
            }
            let mut trace = self.zeros(n);
            for (start, trace) in (0..).step_by(4).zip(trace.chunks_mut(4)) {
                context.poll()?;
                self.combine_rows(trace, &weights, &orbit[start..], n);
            }
            let ring = &mut Residues::new(self, &part, context)?;
            let pieces = by_values(ring, (ring.residue(&trace)?, &p), n / count, unity, random)?;
            part = pieces.into_iter().min_by_key(Vec::len).expect("there is a piece");
        }
        let mut factors = vec![coordinates(self, &part)];
        for _ in 1..count {
            for _ in 0..period / count {
                part = conjugation.apply(self, &part, context)?;
            }
            factors.push(coordinates(self, &part));
        }
        Ok(factors)
    }
}
