//! Distinct-degree factorization.
//!
//! An irreducible of degree `d` divides `x^(q^i) - x^(q^j)` just when `d` divides `i - j`. Baby
//! steps supply the `j` and giant steps the `i`; at low degrees there is one baby step, and the
//! giant step is the Frobenius matrix. One gcd serves the product of a block of differences.
//! Over a very small field, Berlekamp's matrix takes what the first block leaves.
//! Cost: O(n) products modulo `f` and O(sqrt n) compositions.
//! Source: Shoup, "A new polynomial factorization algorithm and its implementation" (1995).

use super::berlekamp;
use super::compose::Map;
use super::equal_degree::{self, Splitting};
use super::frobenius::Frobenius;
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::univariate::basic::{check_elements, trimmed};
use crate::univariate::residues::{Prepared, Residues};
use crate::univariate::{gcd, quotient};

/// A gcd costs about ten products, and a block half wasted costs as much.
const LEAST_BLOCK: usize = 16;
/// Preparing only saves time, so it may take just a small part of the default memory budget.
const MOST_PREPARED_BYTES: usize = 192 << 20;

pub(in crate::univariate) struct Distinct<E> {
    /// Products of irreducibles of one degree, with that degree, which never falls.
    pub parts: Vec<(Vec<E>, usize)>,
    /// That of the input, unless it is linear.
    frobenius: Frobenius<E>,
}

impl<E: Clone + PartialEq> Distinct<E> {
    /// Splits the monic squarefree `f`. With `first_only`, stops once there is a part.
    pub fn new<F: FiniteField<Elem = E>>(
        field: &F,
        f: Vec<F::Elem>,
        first_only: bool,
        context: &Context,
    ) -> Result<Self> {
        let (mut rest, mut parts) = (f, Vec::new());
        let mut frobenius = Frobenius { image: Vec::new(), of_prime: None, characters: None };
        if rest.len() > 2 {
            let mut ring = Residues::new(field, &rest, context)?;
            frobenius = Frobenius::new(&mut ring)?;
            let by_matrix = !first_only && berlekamp::suits(field, rest.len() - 1, context);
            let bound = if by_matrix { LEAST_BLOCK } else { usize::MAX };
            rest = search(ring, frobenius.image.clone(), bound, first_only, &mut parts)?;
            if by_matrix && rest.len() > 2 * (bound + 1) {
                if let Some(mut factors) = berlekamp::factor(field, &rest, context)? {
                    factors.sort_by_key(Vec::len);
                    let degrees: Vec<_> = factors.iter().map(|g| g.len() - 1).collect();
                    parts.extend(factors.into_iter().zip(degrees));
                    return Ok(Self { parts, frobenius });
                }
                let ring = Residues::new(field, &rest, context)?;
                let image = ring.residue(&frobenius.image)?;
                rest = search(ring, image, usize::MAX, false, &mut parts)?;
            }
        }
        if rest.len() > 1 {
            let degree = rest.len() - 1;
            parts.push((rest, degree));
        }
        Ok(Self { parts, frobenius })
    }

    /// The number of irreducible factors.
    pub fn count(&self) -> usize {
        self.parts.iter().map(|(part, degree)| (part.len() - 1) / degree).sum()
    }

    pub fn into_factors<F: FiniteField<Elem = E>>(
        mut self,
        field: &F,
        context: &Context,
        splitting: &mut Splitting,
    ) -> Result<Vec<Vec<E>>> {
        let mut factors = Vec::with_capacity(2 * self.parts.len());
        for part in self.parts {
            equal_degree::split(
                field,
                part,
                &mut self.frobenius,
                &mut factors,
                context,
                splitting,
            )?;
        }
        Ok(factors)
    }
}

/// Moves the factors of the modulus up to the degree `bound` to `parts`, and returns the rest, which
/// may be one irreducible of a lower degree. `image` is `x^q`.
fn search<F: FiniteField>(
    ring: Residues<F>,
    image: Vec<F::Elem>,
    bound: usize,
    first_only: bool,
    parts: &mut Vec<(Vec<F::Elem>, usize)>,
) -> Result<Vec<F::Elem>> {
    let (field, context, mut rest) = (ring.field, ring.context, ring.modulus().to_vec());
    let mut orbit = Orbit::new(ring, image)?;
    let block = LEAST_BLOCK.max(rest.len().isqrt()).min(bound);
    check_elements(field, 2 * block * rest.len(), &rest[0], context)?;
    let divide = |g: &Vec<F::Elem>, probe: &Vec<F::Elem>| {
        let common = gcd(field, g, trimmed(field, probe), context)?;
        let cofactor =
            if common.len() > 1 { quotient(field, g, &common, context)? } else { g.clone() };
        Ok((common, cofactor))
    };
    let mut first = 1;
    while 2 * first < rest.len() && first <= bound && (parts.is_empty() || !first_only) {
        orbit.shrink(&rest, first)?;
        // Most polynomials have a factor of low degree.
        let count = if first_only { block.min(first) } else { block };
        let mut probes: Vec<Vec<F::Elem>> = Vec::with_capacity(count.min(rest.len()));
        for degree in (first..rest.len().div_ceil(2)).take(count) {
            let probe = orbit.next_probe(probes.last(), degree, bound.min(rest.len() / 2))?;
            let complete = trimmed(field, &probe).is_empty();
            probes.push(probe);
            if complete {
                break;
            }
        }
        rest = refine(rest, first, &probes, |g| g.len() - 1, divide, parts)?;
        first += probes.len();
    }
    Ok(rest)
}

/// Moves the factors of `f` whose degrees the `probes` cover to `parts`, and returns the rest.
///
/// `f` has no factor of degree below `first`, and `probes[i]` is divisible by just those of degree
/// up to `first + i`. `divide` gives a gcd and the cofactor of its first argument.
pub(in crate::univariate) fn refine<P>(
    f: P,
    first: usize,
    probes: &[P],
    degree: impl Fn(&P) -> usize,
    divide: impl Fn(&P, &P) -> Result<(P, P)>,
    parts: &mut Vec<(P, usize)>,
) -> Result<P> {
    let (found, rest) = divide(&f, &probes[probes.len() - 1])?;
    let mut pending = vec![(found, first, first + probes.len() - 1)];
    while let Some((g, low, high)) = pending.pop() {
        match degree(&g) {
            0 => {}
            n if n < 2 * low => parts.push((g, n)),
            _ if low == high => parts.push((g, low)),
            n => {
                // Degree d has density 1/d, so the split leans low.
                let middle = (2 * low - 1).min(low.midpoint(high.min(n / 2)));
                let (below, above) = divide(&g, &probes[middle - first])?;
                pending.extend([(above, middle + 1, high), (below, low, middle)]);
            }
        }
    }
    Ok(rest)
}

/// The images of `x` under powers of the Frobenius map.
struct Orbit<'a, F: FiniteField> {
    ring: Residues<'a, F>,
    /// `x^(q^j)` for each `j` below the length `l` of a giant step.
    babies: Vec<Vec<F::Elem>>,
    /// `x^(q^l)`, and the map that it defines.
    step: Vec<F::Elem>,
    map: Option<Map<F::Elem>>,
    /// `x^(q^reach)`.
    giant: Vec<F::Elem>,
    reach: usize,
    /// The negated baby steps and the giant step, once prepared.
    prepared_babies: Vec<Prepared>,
    prepared_giant: Option<Prepared>,
}

impl<'a, F: FiniteField> Orbit<'a, F> {
    fn new(ring: Residues<'a, F>, step: Vec<F::Elem>) -> Result<Self> {
        let babies = vec![ring.residue(&[ring.field.zero(), ring.field.one()])?];
        let (giant, prepared_babies, prepared_giant) = (step.clone(), Vec::new(), None);
        Ok(Self { ring, babies, step, map: None, giant, reach: 1, prepared_babies, prepared_giant })
    }

    /// `earlier` times a multiple of each irreducible factor of this `degree`, and of none of a
    /// higher degree. Calls come with rising degrees, up to about `last`.
    fn next_probe(
        &mut self,
        earlier: Option<&Vec<F::Elem>>,
        degree: usize,
        last: usize,
    ) -> Result<Vec<F::Elem>> {
        if degree == 2 && !self.ring.prefers_matrices() {
            self.take_baby_steps(last)?;
        }
        if degree > self.reach {
            let len = self.babies.len();
            let map = match self.map.take() {
                Some(map) => map,
                // The search usually ends before its bound.
                None => Map::frobenius(
                    &mut self.ring,
                    &self.step,
                    len,
                    (last - self.reach) * 3 / 4 / len + 1,
                )?,
            };
            self.giant = map.apply(&mut self.ring, &self.giant)?;
            (self.map, self.reach, self.prepared_giant) = (Some(map), self.reach + len, None);
        }
        let mut difference = self.giant.clone();
        self.ring.field.sub_each(&mut difference, &self.babies[self.reach - degree]);
        let Some(earlier) = earlier else { return Ok(difference) };
        if self.babies.len() > 1 && self.prepared_giant.is_none() {
            self.prepare()?;
        }
        let (Some(giant), Some(baby)) =
            (&self.prepared_giant, self.prepared_babies.get(self.reach - degree))
        else {
            self.ring.mul(&mut difference, earlier)?;
            return Ok(difference);
        };
        let mut probe = earlier.clone();
        self.ring.mul_prepared(&mut probe, &difference, &[giant, baby])?;
        Ok(probe)
    }

    fn prepare(&mut self) -> Result<()> {
        let bytes = self.ring.prepared_bytes();
        if self.babies.len() * bytes > MOST_PREPARED_BYTES {
            return Ok(());
        }
        self.prepared_giant = self.ring.prepare(&self.giant)?;
        if self.prepared_giant.is_some() && self.prepared_babies.is_empty() {
            self.ring.context.check_memory(self.babies.len(), bytes)?;
            for baby in &self.babies {
                let negated: Vec<_> = baby.iter().map(|c| self.ring.field.neg(c)).collect();
                self.prepared_babies.extend(self.ring.prepare(&negated)?);
            }
        }
        Ok(())
    }

    fn take_baby_steps(&mut self, last: usize) -> Result<()> {
        let len = last.isqrt().max(2);
        let map = Map::frobenius(&mut self.ring, &self.step, 1, len)?;
        while self.babies.len() < len {
            let next = map.apply(&mut self.ring, &self.step)?;
            self.babies.push(std::mem::replace(&mut self.step, next));
        }
        (self.giant, self.reach) = (self.step.clone(), len);
        Ok(())
    }

    /// Moves to the divisor `rest` of the modulus, if the degrees from `next` on repay new tables.
    fn shrink(&mut self, rest: &[F::Elem], next: usize) -> Result<()> {
        let n = rest.len() - 1;
        if 4 * n > 3 * self.ring.degree() || n / 2 < next + n / 8 {
            return Ok(());
        }
        self.ring = Residues::new(self.ring.field, rest, self.ring.context)?;
        (self.map, self.prepared_giant) = (None, None);
        self.prepared_babies.clear();
        for a in self.babies.iter_mut().chain([&mut self.step, &mut self.giant]) {
            *a = self.ring.residue(a)?;
        }
        Ok(())
    }
}
