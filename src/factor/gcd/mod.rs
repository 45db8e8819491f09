//! Greatest common divisors: the order of the steps.
//!
//! Short inputs are mostly coprime, which their fingerprints show.
//! A variable that one input lacks leaves the gcd of the other's coefficients. The exponents shrink
//! the problem as they do in factoring. A small box of them takes one univariate gcd
//! ([`kronecker`]). An input that a shortcut splits is taken a part at a time. Otherwise [`images`]
//! finds the part of the gcd that involves one variable, and the rest is the gcd of the quotients,
//! or of the coefficients if a quotient is the longer. No cofactor is computed that is much longer
//! than its multiple, unless the caller wants it.

mod images;
mod kronecker;

use std::borrow::Cow;

use super::cost::Budget;
use super::factored::Factored;
use super::ratio_matching;
use super::shortcuts::Shortcuts;
use super::verdict::Verdict;
use crate::arith::Arrange;
use crate::control::{Context, Method, Random, Result};
use crate::exponents::{self, Deflation, Substitution};
use crate::field::Ring;
use crate::modular::{Fingerprint, Reducible};
use crate::sparse::{ExponentBox, Poly, Powers, Quotient, dense_length};
use images::{Finding, Search};
pub(super) use kronecker::load as kronecker_load;

/// A quotient this many times as long as its dividend is given up, and the divisor's factors
/// checked.
const GROWTH: usize = 16;
/// Up to this many cells for each term, the univariate gcds that show inputs coprime cost a few
/// passes.
const IMAGE_CELLS: u64 = 2000;
/// With a term in every so many cells, most monomials of a product coincide.
const DENSE_CELLS: f64 = 3.0;
/// On fewer terms, a failed ratio matching costs about as much as the gcd.
const MATCHED_TERMS: usize = 48;
/// Up to this many terms, the set-up of every other way costs more than a fingerprint.
const FINGERPRINT_TERMS: usize = 80;
/// So few divisions of coefficients cost less than those of the whole inputs.
const FEW_COEFFICIENTS: usize = 4;

/// A gcd, primitive over Z, and the exact quotients by it that are at hand.
pub(super) struct Common<E> {
    pub gcd: Poly<E>,
    pub cofactors: [Option<Poly<E>>; 2],
}

/// Gives the irreducible factors. Factoring takes gcds too, so it comes as an argument.
pub(super) type Factor<D, E = <D as Ring>::Elem> =
    fn(&D, &Poly<E>, &Context, &mut Random) -> Result<Powers<E>>;

/// The gcd of nonzero polynomials, in the normal form of a factor.
pub(super) fn primitive_gcd<D: Reducible>(
    ring: &D,
    [a, b]: Pair<D>,
    factor: Factor<D>,
    context: &Context,
    random: &mut Random,
) -> Result<Common<D::Elem>> {
    let open: Vec<_> = (0..a.variables()).collect();
    Ok(Strategy { ring, factor, context, random }.gcd([a, b], &open)?.normalized(ring))
}

impl<E: Clone + PartialEq> Common<E> {
    fn bare(gcd: Poly<E>) -> Self {
        Self { gcd, cofactors: [None, None] }
    }

    fn normalized<D: Reducible<Elem = E>>(mut self, ring: &D) -> Self {
        let unit = self.gcd.normalize(ring);
        if unit != ring.one() {
            self.cofactors = self.cofactors.map(|f| Some(f?.scaled(ring, &unit)));
        }
        self
    }

    /// Applies a map that keeps products.
    fn map(self, change: impl Fn(&Poly<E>) -> Result<Poly<E>>) -> Result<Self> {
        let [a, b] = self.cofactors.map(|f| f.as_ref().map(&change).transpose());
        Ok(Self { gcd: change(&self.gcd)?, cofactors: [a?, b?] })
    }
}

struct Strategy<'a, D: Ring> {
    ring: &'a D,
    factor: Factor<D>,
    context: &'a Context,
    random: &'a mut Random,
}

type Pair<'a, D> = [&'a Poly<<D as Ring>::Elem>; 2];

impl<D: Reducible> Strategy<'_, D> {
    /// The gcd has no variables but those in `open`.
    fn gcd(&mut self, pair: Pair<D>, open: &[usize]) -> Result<Common<D::Elem>> {
        let (ring, context) = (self.ring, self.context);
        context.poll()?;
        let bounds = pair.map(Poly::packed_bounds);
        let degrees = [0, 1].map(|side| pair[side].layout().unpack(&bounds[side].0));
        if bounds.iter().all(|(_, lowest)| lowest.iter().all(|&word| word == 0)) {
            return self.without_monomials(pair, &degrees, open);
        }
        let lowest = [0, 1].map(|side| pair[side].layout().unpack(&bounds[side].1));
        let [a, b] = [0, 1].map(|side| {
            let mut f = Cow::Borrowed(pair[side]);
            if lowest[side].iter().any(|&exponent| exponent > 0) {
                f.to_mut().divide_by_monomial(&bounds[side].1);
            }
            f
        });
        let less = |a: &[u32], b: &[u32]| a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>();
        let degrees = [0, 1].map(|side| less(&degrees[side], &lowest[side]));
        let Common { gcd, cofactors } = self.without_monomials([&a, &b], &degrees, open)?;
        let shared: Vec<_> = lowest[0].iter().zip(&lowest[1]).map(|(a, b)| *a.min(b)).collect();
        let times = |f: Poly<D::Elem>, exponents: &[u32]| match exponents.iter().all(|&e| e == 0) {
            true => Ok(f),
            false => f.mul(ring, &Poly::term(ring, exponents, ring.one()), context),
        };
        let mut own = lowest.iter().map(|lowest| less(lowest, &shared));
        let [a, b] = cofactors.map(|f| f.zip(own.next()).map(|(f, e)| times(f, &e)).transpose());
        Ok(Common { gcd: times(gcd, &shared)?, cofactors: [a?, b?] })
    }

    fn one(&self, pair: Pair<D>) -> Common<D::Elem> {
        Common::bare(Poly::constant(self.ring, pair[0].variables(), self.ring.one()))
    }

    fn without_monomials(
        &mut self,
        pair: Pair<D>,
        degrees: &[Vec<u32>; 2],
        open: &[usize],
    ) -> Result<Common<D::Elem>> {
        let (ring, context) = (self.ring, self.context);
        let open = open.iter().copied().filter(|&j| degrees[0][j] > 0 && degrees[1][j] > 0);
        let mut open: Vec<_> = open.collect();
        if open.is_empty() {
            return Ok(self.one(pair));
        }
        if pair[0].len() + pair[1].len() <= FINGERPRINT_TERMS
            && let Some(mut a) = Fingerprint::of(ring, pair[0], &degrees[0], context)?
            && let Some(mut b) = Fingerprint::of(ring, pair[1], &degrees[1], context)?
            && open.iter().all(|&variable| a.is_coprime_in(&mut b, variable))
        {
            return Ok(self.one(pair));
        }
        let short = usize::from(pair[1].len() < pair[0].len());
        let highest = images::highest(degrees);
        let used = highest.iter().filter(|&&degree| degree > 0).count();
        let is_univariate = used == 1;
        let is_dense = |side: usize| {
            ExponentBox::cells(&degrees[side]) <= DENSE_CELLS * pair[side].len() as f64
        };
        // Euclid's algorithm starts with the divisions below anyway.
        let is_euclid_first = is_univariate && is_dense(0) && is_dense(1);
        if is_euclid_first && let Some(common) = self.univariate(pair, open[0], highest[open[0]])? {
            return Ok(common);
        }
        for side in [short, 1 - short] {
            if let Some(common) = self.if_divides(pair, degrees, side)? {
                return Ok(common);
            }
        }

        // Smaller problems with the same gcd.
        if used > open.len() {
            return self.of_coefficients(pair, &open);
        }
        if let Some(deflation) = Deflation::common(&pair, &highest) {
            let [a, b] = pair.map(|f| deflation.deflate(f));
            return self.gcd([&a, &b], &open)?.map(|f| Ok(deflation.inflate(f)));
        }
        let search = Search { ring, pair, degrees, context };
        let takes_shortcuts = context.method() != Method::SparseHensel;
        let load = kronecker_load(ring, pair[short], &highest);
        if takes_shortcuts && !is_univariate && load <= 1.0 {
            if load > kronecker::COPRIME_LOAD && search.are_coprime(&mut open, self.random)? {
                return Ok(self.one(pair));
            }
            if let Some(common) = kronecker::common(ring, pair, (degrees, &highest), context)? {
                context.note(|| "one univariate gcd, by Kronecker's substitution");
                return Ok(common);
            }
        }
        if is_univariate {
            if !is_euclid_first
                && let Some(common) = self.univariate(pair, open[0], highest[open[0]])?
            {
                return Ok(common);
            }
        } else if let Some((change, [a, b])) = Substitution::common(ring, pair, &highest, context)?
        {
            context.note(|| "a change of monomials");
            let open: Vec<_> = (0..a.variables()).collect();
            return self.gcd([&a, &b], &open)?.map(|f| change.undo(ring, f, context));
        }

        // Most pairs are coprime, which images of low degree show sooner than any split.
        let matches = takes_shortcuts
            && pair[short].len() >= MATCHED_TERMS
            && !is_dense(short)
            && ratio_matching::is_promising(ring, pair[short], context)?;
        let cells: u64 =
            open.iter().map(|&j| u64::from(highest[j]).pow(2)).fold(0, u64::saturating_add);
        if matches
            && cells <= IMAGE_CELLS * pair[short].len() as u64
            && search.are_coprime(&mut open, self.random)?
        {
            return Ok(self.one(pair));
        }
        if takes_shortcuts
            && let Some(verdict) = self.split(pair[short], &degrees[short], matches)?
        {
            let common = match verdict {
                // It was shown above not to divide the other.
                Verdict::Irreducible => Some(self.one(pair)),
                Verdict::Factors(parts) | Verdict::Divisors(parts) => {
                    self.by_parts(parts, pair[1 - short], 1 - short, &open)?
                }
            };
            if let Some(common) = common {
                return Ok(common);
            }
        }

        let mut attempt = 0;
        loop {
            match search.attempt(&mut open, attempt, GROWTH, self.random)? {
                Some(Finding::Coprime) => return Ok(self.one(pair)),
                Some(Finding::Divisor { part, main, quotients }) => {
                    let sides = [0, 1].into_iter().filter(|&side| quotients[side].is_none());
                    if self.factors_divide(&part, sides.map(|side| pair[side]).collect())? {
                        open.retain(|&j| j != main);
                        return self.with_the_rest(pair, part, quotients, &open);
                    }
                }
                Some(Finding::Split { parts, side }) => {
                    if let Some(common) = self.by_parts(parts, pair[1 - side], 1 - side, &open)? {
                        return Ok(common);
                    }
                }
                None | Some(Finding::TooLong) => {}
            }
            attempt += 1;
        }
    }

    /// The gcd, if it is the polynomial on this `side`.
    fn if_divides(
        &mut self,
        pair: Pair<D>,
        degrees: &[Vec<u32>; 2],
        side: usize,
    ) -> Result<Option<Common<D::Elem>>> {
        let (ring, f, g) = (self.ring, pair[1 - side], pair[side]);
        let divides = |a: &[u32], b: &[u32]| a.iter().zip(b).all(|(a, b)| a <= b);
        if !divides(&degrees[side], &degrees[1 - side])
            || !divides(&g.exponents(0), &f.exponents(0))
        {
            return Ok(None);
        }
        // Of equal degrees they are proportional, which shows sooner than the content does.
        let [[f0, f1], [g0, g1]] = [f, g].map(|f| [0, f.len() - 1].map(|i| &f.coefficients()[i]));
        if degrees[0] == degrees[1] && !ring.products_may_be_equal([f0, g1], [f1, g0]) {
            return Ok(None);
        }
        let (mut gcd, mut cofactors) = (g.clone(), [None, None]);
        // A field's leading coefficient may stay: it is only divided by.
        let unit = if ring.is_field() { ring.one() } else { gcd.normalize(ring) };
        match ring.quotient(f, &gcd, GROWTH * (f.len() + 64), self.context)? {
            Quotient::Exact(quotient) => cofactors[1 - side] = Some(quotient),
            Quotient::TooLong if self.factors_divide(&gcd, vec![f])? => {}
            _ => return Ok(None),
        }
        cofactors[side] = Some(Poly::constant(ring, g.variables(), unit));
        Ok(Some(Common { gcd, cofactors }))
    }

    /// Whether `g` divides each of `multiples`. Its factors leave shorter quotients than it does.
    fn factors_divide(
        &mut self,
        g: &Poly<D::Elem>,
        multiples: Vec<&Poly<D::Elem>>,
    ) -> Result<bool> {
        let (ring, context) = (self.ring, self.context);
        if multiples.is_empty() {
            return Ok(true);
        }
        context.note(|| "a long cofactor: checking the factors of the divisor instead");
        let factors = (self.factor)(ring, g, context, self.random)?;
        for (factor, multiplicity) in Factored::distinct(ring, factors) {
            let power = factor.pow(ring, multiplicity, context)?;
            for f in &multiples {
                if ring.quotient(f, &power, usize::MAX, context)?.exact().is_none() {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    fn univariate(
        &self,
        pair: Pair<D>,
        variable: usize,
        degree: u32,
    ) -> Result<Option<Common<D::Elem>>> {
        let (ring, context) = (self.ring, self.context);
        dense_length(degree)?;
        let [a, b] = pair.map(|f| f.to_dense(ring, variable, context));
        let layout = pair[0].layout().wider(pair[1].layout());
        Ok(ring.gcd_dense(&a?, &b?, context)?.map(|dense| {
            let [gcd, a, b] = dense.map(|f| Poly::from_dense(ring, layout, variable, f));
            Common { gcd, cofactors: [a, b].map(|f| (!f.is_zero()).then_some(f)) }
        }))
    }

    /// What the shortcuts of factoring say of `f`.
    fn split(
        &mut self,
        f: &Poly<D::Elem>,
        degrees: &[u32],
        matches: bool,
    ) -> Result<Option<Verdict<D::Elem>>> {
        let (ring, context) = (self.ring, self.context);
        if exponents::is_indecomposable(f, degrees) {
            return Ok(Some(Verdict::Irreducible));
        }
        if matches && let Some([g, h]) = ratio_matching::split(ring, f, context, self.random)? {
            return Ok(Some(Verdict::Divisors(vec![(g, 1), (h, 1)])));
        }
        if degrees.iter().filter(|&&degree| degree > 0).count() < 2 {
            return Ok(None);
        }
        let mut shortcuts =
            Shortcuts::new(ring, f, degrees, Budget::for_gcd(ring, f, degrees), context);
        if !shortcuts.budget.spend_on_terms(100.0) {
            return Ok(None);
        }
        if shortcuts.is_indecomposable()? {
            return Ok(Some(Verdict::Irreducible));
        }
        for method in [Shortcuts::root, Shortcuts::split_by_edges, Shortcuts::by_factors_of_edges] {
            if let Some(verdict) = method(&mut shortcuts, self.random)? {
                return Ok(Some(verdict));
            }
        }
        Ok(None)
    }

    /// The gcd of the product of `parts` and the `other` input, which is on this `side`. `None` if
    /// that would take a long quotient.
    fn by_parts(
        &mut self,
        parts: Powers<D::Elem>,
        other: &Poly<D::Elem>,
        side: usize,
        open: &[usize],
    ) -> Result<Option<Common<D::Elem>>> {
        let (ring, context) = (self.ring, self.context);
        context.note(|| format!("one input splits into {} parts", parts.len()));
        // A part that divides shortens the other input for the rest, so those go first.
        let (mut rest, mut common, mut left) = (Cow::Borrowed(other), self.one([other; 2]), vec![]);
        let bound = GROWTH * (other.len() + 64);
        for (part, mut count) in parts {
            let part = part.normalized(ring);
            while count > 0
                && let Quotient::Exact(quotient) = ring.quotient(&rest, &part, bound, context)?
            {
                (rest, count) = (Cow::Owned(quotient), count - 1);
                common.gcd = common.gcd.mul(ring, &part, context)?;
            }
            left.push((part, count));
        }
        for (part, count) in left {
            for _ in 0..count {
                let Common { gcd, cofactors: [_, quotient] } = self.gcd([&part, &rest], open)?;
                if gcd.is_constant() {
                    break;
                }
                let quotient = match quotient {
                    None => ring.quotient(&rest, &gcd, bound, context)?.exact(),
                    known => known,
                };
                let Some(quotient) = quotient.filter(|q| q.len() <= bound) else { return Ok(None) };
                (rest, common.gcd) = (Cow::Owned(quotient), common.gcd.mul(ring, &gcd, context)?);
            }
        }
        if let Cow::Owned(rest) = rest {
            common.cofactors[side] = Some(rest);
        }
        Ok(Some(common))
    }

    /// `part` is the gcd without its factors in the variables `open` alone.
    fn with_the_rest(
        &mut self,
        pair: Pair<D>,
        part: Poly<D::Elem>,
        quotients: [Option<Poly<D::Elem>>; 2],
        open: &[usize],
    ) -> Result<Common<D::Elem>> {
        if !open.is_empty() {
            let shorter =
                |side: usize| quotients[side].as_ref().filter(|q| q.len() <= pair[side].len());
            let sources = [0, 1].map(|side| shorter(side).unwrap_or(pair[side]));
            let rest = self.of_coefficients(sources, open)?.gcd;
            if !rest.is_constant() {
                return Ok(Common::bare(part.mul(self.ring, &rest, self.context)?));
            }
        }
        Ok(Common { gcd: part, cofactors: quotients })
    }

    /// The gcd's factors in the variables `open` alone: they divide each coefficient of a monomial
    /// in the others. Neither input has a monomial content.
    fn of_coefficients(&mut self, pair: Pair<D>, open: &[usize]) -> Result<Common<D::Elem>> {
        let (ring, context) = (self.ring, self.context);
        let mut coefficients = Vec::new();
        for f in pair {
            coefficients.extend(f.coefficients_over(open, context)?);
            if coefficients.iter().any(|coefficient| coefficient.len() == 1) {
                return Ok(self.one(pair));
            }
        }
        context.note(|| format!("the gcd of {} coefficients", coefficients.len()));
        coefficients.arrange_by_key(|coefficient| coefficient.len());
        let (mut gcd, mut is_doubtful) = (coefficients[0].primitive(), false);
        for (done, coefficient) in coefficients.iter().enumerate().skip(1) {
            let next = self.gcd([&gcd, &coefficient.primitive()], open)?.gcd;
            if next.is_constant() {
                return Ok(self.one(pair));
            }
            // Once it has stopped shrinking, two divisions are quicker than one for each.
            let has_settled = done > 1 && next.len() == gcd.len();
            gcd = next;
            if has_settled && !is_doubtful && coefficients.len() > done + FEW_COEFFICIENTS {
                let divide = |f| ring.quotient(f, &gcd, GROWTH * (f.len() + 64), context);
                if let Some(a) = divide(pair[0])?.exact()
                    && let Some(b) = divide(pair[1])?.exact()
                {
                    return Ok(Common { gcd, cofactors: [Some(a), Some(b)] });
                }
                is_doubtful = true;
            }
        }
        Ok(Common::bare(gcd))
    }
}
