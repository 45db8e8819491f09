//! A product of polynomials and their inverses, which is multiplied out and cancelled only on demand.

use std::cmp::Ordering;
use std::sync::Arc;

use smallvec::SmallVec;

use super::alphabet::Effort;
use super::letter::Letter;
use super::{Domain, Fractions, Shared};
use crate::control::{Error, Result};
use crate::factor;
use crate::sparse::{Poly, coefficient_power};

/// Nonconstant polynomials with their exponents.
type Parts<E> = SmallVec<[(Shared<E>, u64); 1]>;

/// `above / below` times the numerators and the letters, over the denominators.
#[derive(Clone)]
pub(crate) struct Term<E> {
    pub(super) above: E,
    pub(super) below: E,
    pub(super) numerators: Parts<E>,
    /// Not factored.
    pub(super) denominators: Parts<E>,
    /// Whether no denominator shares a factor with what is above it.
    pub(super) is_coprime: bool,
    /// In the order of [`Letter::compare`].
    pub(super) letters: Vec<Power<E>>,
}

#[derive(Clone)]
pub(super) struct Power<E> {
    pub letter: Arc<Letter<E>>,
    /// Negative in the denominator.
    pub exponent: i64,
    /// Whether the letter may divide a numerator.
    pub may_cancel: bool,
}

/// A rational function in lowest terms.
pub(crate) struct Lowest<E> {
    pub numerator: Shared<E>,
    /// A positive integer that divides it over Z; 1 in a field.
    pub scale: E,
    /// The inverse of the denominator, which has the normal form of a factor; `None` for 1.
    pub inverse: Option<Term<E>>,
}

fn overflow() -> Error {
    Error::limit("an exponent of a factor would pass the limit of 2^32 - 1")
}

impl<E: Clone> Term<E> {
    /// About how many bytes it holds, without the limbs of long coefficients.
    pub fn bytes(&self) -> usize {
        let size =
            |(f, _): &(Shared<E>, u64)| 150 + f.len() * (8 * f.layout().words() + size_of::<E>());
        size_of::<Self>()
            + self.numerators.iter().chain(&self.denominators).map(size).sum::<usize>()
    }

    /// The polynomials that are below, with their exponents.
    pub fn divisors(&self) -> impl Iterator<Item = (&Shared<E>, u64)> {
        let letters = self.letters.iter().filter(|power| power.exponent < 0);
        let letters = letters.map(|power| (&power.letter.poly, power.exponent.unsigned_abs()));
        letters.chain(self.denominators.iter().map(|(f, e)| (f, *e)))
    }

    /// Those that are above.
    pub fn factors(&self) -> impl Iterator<Item = (&Shared<E>, u64)> {
        let letters = self.letters.iter().filter(|power| power.exponent > 0);
        let letters = letters.map(|power| (&power.letter.poly, power.exponent.unsigned_abs()));
        letters.chain(self.numerators.iter().map(|(f, e)| (f, *e)))
    }

    /// For a nonzero term.
    pub fn inverse(mut self) -> Self {
        std::mem::swap(&mut self.above, &mut self.below);
        std::mem::swap(&mut self.numerators, &mut self.denominators);
        for power in &mut self.letters {
            self.is_coprime &= !(power.may_cancel && power.exponent < 0);
            (power.exponent, power.may_cancel) = (-power.exponent, !self.is_coprime);
        }
        self
    }
}

impl<D: Domain> Fractions<'_, D> {
    /// `numerator / scale`.
    pub fn term(&self, numerator: Shared<D::Elem>, scale: D::Elem) -> Term<D::Elem> {
        let mut term = Term { below: scale, ..self.one() };
        match numerator.coefficients() {
            [] => term.above = self.ring.zero(),
            [c] if numerator.is_constant() => term.above = c.clone(),
            _ => term.numerators.push((numerator, 1)),
        }
        term
    }

    pub fn whole(&self, f: Poly<D::Elem>) -> Term<D::Elem> {
        self.term(Arc::new(f), self.ring.one())
    }

    pub fn constant(&self, above: D::Elem) -> Term<D::Elem> {
        let (numerators, denominators, letters) = (Parts::new(), Parts::new(), Vec::new());
        Term { above, below: self.ring.one(), numerators, denominators, is_coprime: true, letters }
    }

    pub fn one(&self) -> Term<D::Elem> {
        self.constant(self.ring.one())
    }

    pub fn of_lowest(
        &self,
        Lowest { numerator, scale, inverse }: Lowest<D::Elem>,
    ) -> Term<D::Elem> {
        let term = self.term(numerator, scale);
        match inverse {
            Some(Term { denominators, letters, .. }) => Term { denominators, letters, ..term },
            None => term,
        }
    }

    pub fn is_zero(&self, term: &Term<D::Elem>) -> bool {
        self.ring.is_zero(&term.above)
    }

    pub fn negated(&self, term: Term<D::Elem>) -> Term<D::Elem> {
        Term { above: self.ring.neg(&term.above), ..term }
    }

    pub fn times(&self, mut a: Term<D::Elem>, mut b: Term<D::Elem>) -> Result<Term<D::Elem>> {
        let (ring, size) =
            (self.ring, |t: &Term<_>| t.numerators.len() + t.denominators.len() + t.letters.len());
        if size(&a) < size(&b) {
            std::mem::swap(&mut a, &mut b);
        }
        let meets =
            |a: &Term<_>, b: &Term<_>| !a.denominators.is_empty() && b.factors().next().is_some();
        a.is_coprime &= b.is_coprime && !meets(&a, &b) && !meets(&b, &a);
        a.letters.iter_mut().for_each(|power| power.may_cancel |= !b.numerators.is_empty());
        b.letters.iter_mut().for_each(|power| power.may_cancel |= !a.numerators.is_empty());
        (a.above, a.below) = (ring.mul(&a.above, &b.above), ring.mul(&a.below, &b.below));
        a.numerators.append(&mut b.numerators);
        a.denominators.append(&mut b.denominators);
        self.join_letters(&mut a.letters, b.letters)?;
        Ok(a)
    }

    /// Both lists are in order.
    fn join_letters(
        &self,
        letters: &mut Vec<Power<D::Elem>>,
        more: Vec<Power<D::Elem>>,
    ) -> Result<()> {
        if letters.is_empty() {
            *letters = more;
            return Ok(());
        }
        letters.reserve(more.len());
        for power in more {
            match letters.binary_search_by(|own| own.letter.compare(self.ring, &power.letter)) {
                Err(place) => letters.insert(place, power),
                Ok(place) => {
                    let own = &mut letters[place];
                    // A letter that was above may be in a numerator too.
                    own.may_cancel |= power.may_cancel || own.exponent.max(power.exponent) > 0;
                    own.exponent = own.exponent.checked_add(power.exponent).ok_or_else(overflow)?;
                }
            }
        }
        letters.retain(|power| power.exponent != 0);
        Ok(())
    }

    pub fn power(&self, mut term: Term<D::Elem>, exponent: u64) -> Result<Term<D::Elem>> {
        let Self { ring, context, .. } = *self;
        if exponent == 1 {
            return Ok(term);
        } else if exponent == 0 {
            return Ok(self.one());
        }
        let raised = |own: u64| {
            own.checked_mul(exponent).filter(|&e| e <= u32::MAX.into()).ok_or_else(overflow)
        };
        for (_, own) in term.numerators.iter_mut().chain(&mut term.denominators) {
            *own = raised(*own)?;
        }
        for power in &mut term.letters {
            power.exponent =
                power.exponent.signum() * raised(power.exponent.unsigned_abs())? as i64;
        }
        for c in [&mut term.above, &mut term.below] {
            if !ring.is_zero(c) {
                *c = coefficient_power(ring, c, exponent, context)?;
            }
        }
        Ok(term)
    }

    /// The partial derivative of a term in lowest terms: `(N' - N * D'/D) / D`.
    pub fn derivative(&self, lowest: Lowest<D::Elem>, variable: usize) -> Result<Term<D::Elem>> {
        let ring = self.ring;
        let slope = |f: &Poly<_>| self.whole(f.derivative(ring, variable));
        let (own, numerator) = (slope(&lowest.numerator), self.term(lowest.numerator, ring.one()));
        let mut inverse = lowest.inverse.unwrap_or_else(|| self.one());
        self.spell(&mut inverse, Effort::Bounded)?;
        let mut logarithmic = Vec::new();
        for (index, (f, exponent)) in inverse.divisors().enumerate() {
            let mut part = slope(f);
            part.above = ring.mul(&part.above, &ring.neg(&ring.integer(&exponent.into())));
            match inverse.letters.get(index) {
                Some(power) => {
                    part.letters.push(Power { exponent: -1, may_cancel: false, ..power.clone() })
                }
                None => {
                    (part.denominators, part.is_coprime) =
                        (Parts::from_elem((f.clone(), 1), 1), false)
                }
            }
            logarithmic.push(part);
        }
        let sum = self.sum(vec![own, self.times(numerator, self.sum(logarithmic)?)?])?;
        inverse.below = ring.mul(&inverse.below, &lowest.scale);
        self.times(sum, inverse)
    }

    /// Turns the denominators into letters, as far as `effort` goes. At most one is left, with the
    /// exponent 1, in the normal form of a factor.
    pub(super) fn spell(&self, term: &mut Term<D::Elem>, effort: Effort) -> Result<()> {
        let (ring, mut rests) = (self.ring, Parts::new());
        let may_cancel = !term.is_coprime && !term.numerators.is_empty();
        for (mut f, exponent) in std::mem::take(&mut term.denominators) {
            if f.coefficients()[0] != ring.one() {
                let unit = Arc::make_mut(&mut f).normalize(ring);
                let unit = coefficient_power(ring, &unit, exponent, self.context)?;
                term.below = ring.mul(&term.below, &unit);
            }
            let spelling = self.spelling(&f, effort)?;
            let powers = spelling.letters.iter().map(|(letter, count)| {
                let exponent = i64::try_from(count * exponent).map_err(|_| overflow())?;
                Ok(Power { letter: letter.clone(), exponent: -exponent, may_cancel })
            });
            let mut more = Vec::with_capacity(spelling.letters.len());
            powers.into_iter().try_for_each(|power| power.map(|power| more.push(power)))?;
            self.join_letters(&mut term.letters, more)?;
            rests.extend(spelling.rest.clone().map(|rest| (rest, exponent)));
        }
        if !rests.is_empty() {
            let rest = self.expanded(&ring.one(), rests.iter().map(|(f, e)| (f, *e)))?;
            term.denominators.push((rest, 1));
        }
        Ok(())
    }

    /// Divides the numerator with this index by those letters below that may cancel.
    pub(super) fn cancel_letters(&self, term: &mut Term<D::Elem>, index: usize) -> Result<()> {
        let (f, times) = &mut term.numerators[index];
        let wanted = |power: &Power<_>| match power.may_cancel && power.exponent < 0 {
            true => power.exponent.unsigned_abs().div_ceil(*times),
            false => 0,
        };
        if term.letters.iter().any(|power| wanted(power) > 0) {
            let counts =
                self.divide_by_letters(f, term.letters.iter().map(|p| (&*p.letter, wanted(p))))?;
            let mut counts = counts.into_iter();
            term.letters.retain_mut(|power| {
                power.exponent += (counts.next().unwrap_or(0) * *times) as i64;
                power.exponent != 0
            });
        }
        Ok(())
    }

    pub fn lowest(&self, mut term: Term<D::Elem>) -> Result<Lowest<D::Elem>> {
        let Self { ring, context, .. } = *self;
        if self.is_zero(&term) {
            let numerator = Arc::new(Poly::zero(self.variables));
            return Ok(Lowest { numerator, scale: ring.one(), inverse: None });
        }
        // One gcd is quicker than factoring, which a later sum can still do.
        let is_single = matches!(term.denominators[..], [(_, 1)]);
        self.spell(&mut term, if is_single { Effort::None } else { Effort::Bounded })?;
        for index in 0..term.numerators.len() {
            self.cancel_letters(&mut term, index)?;
        }
        self.reduce_scalar(&mut term);
        let mut numerator = self.expanded(&term.above, term.factors())?;
        term.numerators.clear();
        term.letters.retain(|power| power.exponent < 0);
        term.letters.iter_mut().for_each(|power| power.may_cancel = false);
        if !term.is_coprime
            && !numerator.is_constant()
            && let Some((rest, _)) = term.denominators.pop()
        {
            let [_, above, rest] = factor::gcd_with_cofactors(ring, &numerator, &rest, context)?;
            numerator = Arc::new(above);
            term.denominators.extend((!rest.is_constant()).then(|| (Arc::new(rest), 1)));
        }
        let mut scale = std::mem::replace(&mut term.below, ring.one());
        if scale != ring.one() {
            // Opposite ends share the least.
            let all = numerator.coefficients();
            let shared =
                ring.common_content(&mut [&scale, &all[all.len() - 1]].into_iter().chain(all));
            if shared != ring.one() {
                let divide = ring.divider(&shared);
                let all = Arc::make_mut(&mut numerator).coefficients_mut();
                all.iter_mut()
                    .chain([&mut scale])
                    .for_each(|c| *c = divide(c).expect("a content divides"));
            }
        }
        (term.above, term.is_coprime) = (ring.one(), true);
        let inverse = Some(term).filter(|term| term.divisors().next().is_some());
        Ok(Lowest { numerator, scale, inverse })
    }

    /// Leaves `below` positive over Z, and 1 in a field.
    pub(super) fn reduce_scalar(&self, term: &mut Term<D::Elem>) {
        let ring = self.ring;
        if ring.is_field() && term.below != ring.one() {
            let below = std::mem::replace(&mut term.below, ring.one());
            term.above = ring.divider(&below)(&term.above).expect("a field divides exactly");
        } else if !ring.is_field() && ring.compare(&term.below, &ring.zero()) == Ordering::Less {
            (term.above, term.below) = (ring.neg(&term.above), ring.neg(&term.below));
        }
    }

    /// The denominator whose `inverse` a [`Lowest`] has.
    pub fn denominator(&self, inverse: &Term<D::Elem>) -> Result<Shared<D::Elem>> {
        let mut powers = Vec::from_iter(inverse.denominators.iter().map(|(f, e)| (f, *e)));
        for Power { letter, exponent, .. } in &inverse.letters {
            powers.extend(letter.power(self.ring, exponent.unsigned_abs(), self.context)?);
        }
        self.expanded(&self.ring.one(), powers.into_iter())
    }

    /// A bound on the bytes of that denominator.
    pub fn denominator_bytes(&self, inverse: &Term<D::Elem>) -> f64 {
        let (mut terms, mut bytes, mut degrees) = (1.0, 64.0, vec![0.0; self.variables]);
        for (f, exponent) in inverse.divisors() {
            let add = |variable: usize, degree: u32| {
                degrees[variable] += f64::from(degree) * exponent as f64
            };
            f.layout().for_each_power(&f.packed_bounds().0, add);
            terms *= (f.len() as f64).powf(exponent as f64);
            bytes += (exponent as usize * f.term_bytes(self.ring)) as f64 / 2.0;
        }
        let fits = degrees.iter().all(|&degree| degree <= f64::from(u32::MAX));
        let cells = degrees.iter().map(|degree| degree + 1.0).product::<f64>();
        if fits { terms.min(cells) * (bytes + self.variables as f64) } else { f64::INFINITY }
    }

    /// Its irreducible factors, in the order of a factorization.
    pub fn denominator_factors(
        &self,
        inverse: &Term<D::Elem>,
    ) -> Result<Vec<(Shared<D::Elem>, u64)>> {
        let mut inverse = inverse.clone();
        self.spell(&mut inverse, Effort::Unbounded)?;
        let mut factors: Vec<_> =
            inverse.divisors().map(|(f, exponent)| (f.clone(), exponent)).collect();
        factors.sort_by(|(f, _), (g, _)| {
            let sizes = [f, g].map(|f| (f.total_degree(), f.len()));
            sizes[0].cmp(&sizes[1]).then_with(|| f.compare(self.ring, g))
        });
        Ok(factors)
    }
}
