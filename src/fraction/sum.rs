//! Sums of many terms over their least common denominator.
//!
//! Terms whose denominators differ the least are added first, so that the letters that both lack
//! multiply them only once. A letter can cancel only where its highest exponents tie.

use std::cmp::Ordering;
use std::sync::Arc;

use smallvec::SmallVec;

use super::alphabet::Effort;
use super::term::Power;
use super::{Domain, Fractions, Term};
use crate::control::Result;
use crate::factor;

/// The nearest pair is sought among so many terms.
const BLOCK: usize = 48;

/// A bit for each letter below and each of its first few exponents. Bits may coincide.
fn signature<E: Clone>(term: &Term<E>) -> u128 {
    // A variable multiplies at no cost.
    let sums =
        term.letters.iter().filter(|power| power.exponent < 0 && power.letter.poly.len() > 1);
    sums.fold(0, |bits, power| {
        let run = (1u128 << power.exponent.unsigned_abs().min(8)) - 1;
        bits | run.rotate_left((power.letter.hash >> 20) as u32 % 128)
    })
}

impl<D: Domain> Fractions<'_, D> {
    pub fn sum(&self, mut terms: Vec<Term<D::Elem>>) -> Result<Term<D::Elem>> {
        terms.retain(|term| !self.is_zero(term));
        if terms.len() <= 1 {
            return Ok(terms.pop().unwrap_or_else(|| self.constant(self.ring.zero())));
        }
        for term in &mut terms {
            self.context.poll()?;
            self.spell(term, Effort::Bounded)?;
            self.reduce_scalar(term);
            // Short factors often cancel, and cost little to test.
            term.numerators.sort_by_key(|(f, _)| f.len());
            for index in 0..term.numerators.len().saturating_sub(1) {
                self.cancel_letters(term, index)?;
            }
        }
        while terms.len() > BLOCK {
            terms.sort_by_cached_key(signature);
            let (size, mut rest) =
                (terms.len().div_ceil(terms.len().div_ceil(BLOCK)), terms.into_iter());
            terms = Vec::new();
            while rest.len() > 0 {
                terms.push(self.nearest_first(rest.by_ref().take(size))?);
            }
        }
        self.nearest_first(terms.into_iter())
    }

    fn nearest_first(&self, terms: impl Iterator<Item = Term<D::Elem>>) -> Result<Term<D::Elem>> {
        let key = |term: &Term<D::Elem>| {
            (signature(term), term.numerators.iter().map(|(f, _)| f.len()).sum::<usize>())
        };
        let mut terms: Vec<_> = terms.collect();
        let mut keys: Vec<_> = terms.iter().map(key).collect();
        while terms.len() > 1 {
            let mut best = ((u32::MAX, 0), 0, 0);
            for (j, (bits, length)) in keys.iter().enumerate() {
                for (i, (other, more)) in keys[..j].iter().enumerate() {
                    best = best.min((((bits ^ other).count_ones(), length + more), i, j));
                }
            }
            let (_, i, j) = best;
            let sum = self.plus(terms.swap_remove(j), terms.swap_remove(i))?;
            keys.swap_remove(j);
            keys.swap_remove(i);
            keys.push(key(&sum));
            terms.push(sum);
        }
        Ok(terms.pop().unwrap_or_else(|| self.constant(self.ring.zero())))
    }

    /// For terms that are spelled, with reduced scalars.
    fn plus(&self, a: Term<D::Elem>, b: Term<D::Elem>) -> Result<Term<D::Elem>> {
        let Self { ring, context, .. } = *self;
        context.poll()?;
        if self.is_zero(&a) || self.is_zero(&b) {
            return Ok(if self.is_zero(&a) { b } else { a });
        }
        // What each side must be multiplied by, besides its own numerators.
        let mut lacking: [SmallVec<[_; 8]>; 2] = Default::default();
        let mut letters = Vec::with_capacity(a.letters.len() + b.letters.len());
        let has_rest = !a.denominators.is_empty() || !b.denominators.is_empty();
        let (mut left, mut right) = (a.letters.iter().peekable(), b.letters.iter().peekable());
        loop {
            let order = match (left.peek(), right.peek()) {
                (Some(x), Some(y)) => x.letter.compare(ring, &y.letter),
                (x, y) => y.is_some().cmp(&x.is_some()),
            };
            let pair = [left.next_if(|_| order.is_le()), right.next_if(|_| order.is_ge())];
            let Some(Power { letter, .. }) = pair[0].or(pair[1]) else { break };
            let exponents = pair.map(|power| power.map_or(0, |power| power.exponent));
            let exponent = exponents[0].min(exponents[1]);
            for (side, own) in lacking.iter_mut().zip(exponents).filter(|(_, own)| *own > exponent)
            {
                side.extend(letter.power(ring, own.abs_diff(exponent), context)?);
            }
            let may_cancel = match exponents[0].cmp(&exponents[1]) {
                Ordering::Equal => true,
                order => has_rest || pair[usize::from(order.is_gt())].is_some_and(|p| p.may_cancel),
            };
            letters.extend((exponent != 0).then(|| Power {
                letter: letter.clone(),
                exponent,
                may_cancel,
            }));
        }
        let [first, second] = [&a, &b].map(|term| term.denominators.first().map(|(rest, _)| rest));
        let (mut rest, mut extra) = (first.or(second).cloned(), [second.cloned(), first.cloned()]);
        if let (Some(first), Some(second)) = (first, second) {
            let [_, own, other] = factor::gcd_with_cofactors(ring, first, second, context)?;
            rest = Some(Arc::new(first.mul(ring, &other, context)?));
            extra = [other, own].map(|cofactor| Some(Arc::new(cofactor)));
        }
        let (mut scales, mut below) = ([ring.one(), ring.one()], a.below.clone());
        if a.below != b.below {
            let shared = ring.common_content(&mut [&a.below, &b.below].into_iter());
            scales = [&b.below, &a.below].map(|c| ring.divider(&shared)(c).expect("a gcd divides"));
            below = ring.mul(&below, &scales[0]);
        }
        let side = |index: usize, term: &Term<D::Elem>| {
            let own = term.numerators.iter().map(|(f, e)| (f, *e));
            let powers = own
                .chain(lacking[index].iter().copied())
                .chain(extra[index].iter().map(|f| (f, 1)));
            self.expanded(&ring.mul(&term.above, &scales[index]), powers)
        };
        let numerator = side(0, &a)?.add(ring, &*side(1, &b)?, context)?;
        let sum = self.term(Arc::new(numerator), below);
        let denominators = rest.map(|rest| (rest, 1)).into_iter().collect();
        Ok(Term { denominators, is_coprime: !has_rest, letters, ..sum })
    }
}
