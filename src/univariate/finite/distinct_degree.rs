//! Distinct-degree factorization.
//!
//! An irreducible of degree `d` divides `x^(q^i) - x^(q^j)` just when `d` divides `i - j`. Baby
//! steps supply the `j` and giant steps the `i`; at low degrees there is one baby step, and the
//! giant step is the Frobenius matrix. One gcd serves the product of a block of differences.
//! Over a very small field, Berlekamp's matrix takes what the first block leaves.
//! Cost: O(n) products modulo `f` and O(sqrt n) compositions.
//! Source: Shoup, "A new polynomial factorization algorithm and its implementation" (1995).

use std::ops::Range;

use super::compose::Map;
use super::equal_degree::{self, Splitting};
use super::frobenius::Frobenius;
use super::refine::refine;
use super::{berlekamp, short};
use crate::arith::Arrange;
use crate::arith::short_prime::ShortPrime;
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::univariate::basic::{check_elements, trimmed};
use crate::univariate::residues::{Prepared, Residues};
use crate::univariate::{gcd, quotient};

/// A gcd costs about ten products, and a block half wasted costs as much.
const LEAST_BLOCK: usize = 16;
/// Measured on products of 2 to 40 random polynomials.
const CROWDED: usize = 5;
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
        Self::within(field, f, usize::MAX, first_only, context)
    }

    /// The [`parts`](Self::parts) of the monic squarefree `f`, but the factors above the degree
    /// `bound` may stand as one.
    pub fn up_to<F: FiniteField<Elem = E>>(
        field: &F,
        f: Vec<E>,
        bound: usize,
        context: &Context,
    ) -> Result<Vec<(Vec<E>, usize)>> {
        Ok(Self::within(field, f, bound, false, context)?.parts)
    }

    fn within<F: FiniteField<Elem = E>>(
        field: &F,
        f: Vec<E>,
        bound: usize,
        first_only: bool,
        context: &Context,
    ) -> Result<Self> {
        let (n, mut rest, mut parts) = (f.len() - 1, f, Vec::new());
        let mut frobenius = Frobenius { image: Vec::new(), of_prime: None, characters: None };
        if let Some(view) = field.as_word_prime().filter(|_| n > 1 && !first_only)
            && let Some(prime) = ShortPrime::new(view.field.modulus())
            && short::suits(prime, n)
        {
            let mut found = Vec::new();
            let left = short::search(prime, (view.words)(&rest), bound, &mut found, context)?;
            [rest, frobenius.image] = left.map(view.elements);
            parts.extend(found.into_iter().map(|(g, degree)| ((view.elements)(g), degree)));
        } else if n > 1 {
            let mut ring = Residues::new(field, &rest, context)?;
            frobenius = Frobenius::new(&mut ring)?;
            let by_matrix = !first_only && bound > n / 8 && berlekamp::suits(field, n, context);
            let stop = match (first_only, by_matrix) {
                (true, _) => Stop::AtFirst,
                (_, true) => Stop::WhenSparse,
                _ => Stop::Above(bound),
            };
            let reached;
            (rest, reached) = search(ring, frobenius.image.clone(), stop, &mut parts)?;
            if by_matrix && rest.len() > 2 * (reached + 1) {
                if let Some(mut factors) = berlekamp::factor(field, &rest, context)? {
                    factors.arrange_by_key(Vec::len);
                    let degrees: Vec<_> = factors.iter().map(|g| g.len() - 1).collect();
                    parts.extend(factors.into_iter().zip(degrees));
                    return Ok(Self { parts, frobenius });
                }
                let ring = Residues::new(field, &rest, context)?;
                let image = ring.residue(&frobenius.image)?;
                rest = search(ring, image, Stop::Above(bound), &mut parts)?.0;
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

/// Where a search ends, if the factors last that long.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    Above(usize),
    AtFirst,
    /// Once the factors found are no more than chance gives. Berlekamp's matrix then costs less.
    WhenSparse,
}

/// Moves the factors of the modulus to `parts`. Returns the rest, which may be one irreducible of a
/// low degree, and the last degree searched. `image` is `x^q`.
fn search<F: FiniteField>(
    ring: Residues<F>,
    image: Vec<F::Elem>,
    stop: Stop,
    parts: &mut Vec<(Vec<F::Elem>, usize)>,
) -> Result<(Vec<F::Elem>, usize)> {
    let (first_only, whole) = (stop == Stop::AtFirst, ring.degree());
    let mut bound = match stop {
        Stop::Above(bound) => bound,
        Stop::AtFirst => usize::MAX,
        Stop::WhenSparse => LEAST_BLOCK,
    };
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
        let last = bound.min(rest.len() / 2);
        let degrees = first..rest.len().div_ceil(2).min(last + 1);
        for probes in orbit.blocks(degrees, count, last)? {
            if 2 * first < rest.len() {
                rest = refine(rest, first, &probes, |g| g.len() - 1, divide, parts)?;
                first += probes.len();
            }
        }
        // By chance the factors up to a degree have about that degree in all. At this many times as
        // much, the rest is likely a product of as many parts, none of a high degree.
        let found = whole + 1 - rest.len();
        if stop == Stop::WhenSparse && first > bound && found >= CROWDED * bound {
            bound *= 2;
        }
    }
    Ok((rest, first - 1))
}

/// The images of `x` under powers of the Frobenius map.
struct Orbit<'a, F: FiniteField> {
    ring: Residues<'a, F>,
    babies: Babies<F::Elem>,
    /// `x^(q^l)`, and the map that it defines.
    step: Vec<F::Elem>,
    map: Option<Map<F::Elem>>,
    giant: Giant<F::Elem>,
}

struct Babies<E> {
    /// `x^(q^j)` for each `j` below the length `l` of a giant step.
    values: Vec<Vec<E>>,
    /// Their negatives, once prepared.
    prepared: Vec<Prepared>,
}

struct Giant<E> {
    /// `x^(q^reach)`.
    value: Vec<E>,
    reach: usize,
    prepared: Option<Prepared>,
}

type Probes<E> = Vec<Vec<E>>;

impl<E: Clone> Giant<E> {
    fn new(value: Vec<E>, reach: usize) -> Self {
        Self { value, reach, prepared: None }
    }

    /// The last of `probes` times a multiple of each irreducible factor of this `degree`, and of
    /// none of a higher degree.
    fn probe<F: FiniteField<Elem = E>>(
        &mut self,
        ring: &mut Residues<F>,
        babies: &Babies<E>,
        probes: &Probes<E>,
        degree: usize,
    ) -> Result<Vec<E>> {
        let mut difference = self.value.clone();
        ring.field.sub_each(&mut difference, &babies.values[self.reach - degree]);
        let Some(earlier) = probes.last() else { return Ok(difference) };
        let baby = babies.prepared.get(self.reach - degree);
        if baby.is_some() && self.prepared.is_none() {
            self.prepared = ring.prepare(&self.value)?;
        }
        let (Some(giant), Some(baby)) = (&self.prepared, baby) else {
            ring.mul(&mut difference, earlier)?;
            return Ok(difference);
        };
        let mut probe = earlier.clone();
        ring.mul_prepared(&mut probe, &difference, &[giant, baby])?;
        Ok(probe)
    }
}

impl<'a, F: FiniteField> Orbit<'a, F> {
    fn new(ring: Residues<'a, F>, step: Vec<F::Elem>) -> Result<Self> {
        let values = vec![ring.residue(&[ring.field.zero(), ring.field.one()])?];
        let (babies, giant) =
            (Babies { values, prepared: Vec::new() }, Giant::new(step.clone(), 1));
        Ok(Self { ring, babies, step, map: None, giant })
    }

    /// The probes of the first `count` of `degrees`, and of as many for each further thread. Calls
    /// come with rising degrees, up to about `last`.
    fn blocks(
        &mut self,
        degrees: Range<usize>,
        count: usize,
        last: usize,
    ) -> Result<Vec<Probes<F::Elem>>> {
        let (context, blocks) = (self.ring.context, degrees.len().div_ceil(count));
        // The first block often ends early.
        let is_long = degrees.start > count && self.babies.values.len() > 1;
        let threads = if is_long { context.threads_for(self.ring.work(2 * count)) } else { 1 };
        if threads.min(blocks) == 1 {
            let mut probes = Vec::with_capacity(count.min(degrees.len()));
            for degree in degrees.take(count) {
                self.reach(degree, last)?;
                probes.push(self.giant.probe(&mut self.ring, &self.babies, &probes, degree)?);
                if trimmed(self.ring.field, &probes[probes.len() - 1]).is_empty() {
                    break;
                }
            }
            return Ok(vec![probes]);
        }
        check_elements(
            self.ring.field,
            2 * threads * count * self.step.len(),
            &self.step[0],
            context,
        )?;
        let mut shares = Vec::new();
        for start in degrees.clone().step_by(count).take(threads) {
            let (own, mut giants) = (start..degrees.end.min(start + count), Vec::<Giant<_>>::new());
            for degree in own.clone() {
                self.reach(degree, last)?;
                if giants.last().is_none_or(|giant| giant.reach < degree) {
                    giants.push(Giant::new(self.giant.value.clone(), self.giant.reach));
                }
            }
            shares.push((own, giants, Vec::new()));
        }
        let (work, babies) = (self.ring.work(count * shares.len()), &self.babies);
        self.ring.share(&mut shares, work, |ring, (own, giants, probes)| {
            own.try_for_each(|degree| {
                let index = giants.partition_point(|giant| giant.reach < degree);
                giants[index].probe(ring, babies, probes, degree).map(|probe| probes.push(probe))
            })
        })?;
        Ok(shares.into_iter().map(|(.., probes)| probes).collect())
    }

    /// Takes the steps that the probe of this `degree` needs.
    fn reach(&mut self, degree: usize, last: usize) -> Result<()> {
        if degree == 2 && !self.ring.prefers_matrices() {
            self.take_baby_steps(last)?;
        }
        let (len, reach) = (self.babies.values.len(), self.giant.reach);
        if degree > reach {
            // The search usually ends before its bound.
            let uses = last.saturating_sub(reach) * 3 / 4 / len + 1;
            let map = match self.map.take() {
                Some(map) => map,
                None => Map::frobenius(&mut self.ring, &self.step, len, uses)?,
            };
            self.giant = Giant::new(map.apply(&mut self.ring, &self.giant.value)?, reach + len);
            self.map = Some(map);
        }
        let bytes = self.ring.prepared_bytes();
        if len > 1
            && self.babies.prepared.is_empty()
            && (1..=MOST_PREPARED_BYTES).contains(&(len * bytes))
        {
            self.ring.context.check_memory(len, bytes)?;
            for baby in &self.babies.values {
                let negated: Vec<_> = baby.iter().map(|c| self.ring.field.neg(c)).collect();
                self.babies.prepared.extend(self.ring.prepare(&negated)?);
            }
        }
        Ok(())
    }

    fn take_baby_steps(&mut self, last: usize) -> Result<()> {
        let len = last.isqrt().max(2);
        let map = Map::frobenius(&mut self.ring, &self.step, 1, len)?;
        while self.babies.values.len() < len {
            let next = map.apply(&mut self.ring, &self.step)?;
            self.babies.values.push(std::mem::replace(&mut self.step, next));
        }
        self.giant = Giant::new(self.step.clone(), len);
        Ok(())
    }

    /// Moves to the divisor `rest` of the modulus, if the degrees from `next` on repay new tables.
    fn shrink(&mut self, rest: &[F::Elem], next: usize) -> Result<()> {
        let n = rest.len() - 1;
        if 4 * n > 3 * self.ring.degree() || n / 2 < next + n / 8 {
            return Ok(());
        }
        self.ring = Residues::new(self.ring.field, rest, self.ring.context)?;
        (self.map, self.giant.prepared) = (None, None);
        self.babies.prepared.clear();
        for a in self.babies.values.iter_mut().chain([&mut self.step, &mut self.giant.value]) {
            *a = self.ring.residue(a)?;
        }
        Ok(())
    }
}
