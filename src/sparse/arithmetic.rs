//! The operations that take one pass over the terms.

use std::hint::select_unpredictable;

use super::{Layout, Poly};
use crate::control::{Context, Result, meter};
use crate::field::Ring;

/// Long coefficients poll by themselves.
const POLLED_TERMS: usize = 1 << 14;

/// The monomials of both falling lists, and which of the lists has each.
#[inline(always)]
fn union(
    words: usize,
    [xs, ys]: [&[u64]; 2],
    context: &Context,
) -> Result<(Vec<u64>, Vec<[bool; 2]>)> {
    let mut monomials = context.filled(xs.len() + ys.len(), 0)?;
    let mut sides = context.filled(monomials.len() / words, [false; 2])?;
    let (mut i, mut j, mut count) = (0, 0, 0);
    for (monomial, side) in monomials.chunks_exact_mut(words).zip(&mut sides) {
        let (Some(x), Some(y)) = (xs.get(i..i + words), ys.get(j..j + words)) else { break };
        // Which side is next is as good as random, so this takes no branch.
        *side = if words == 1 { [x[0] >= y[0], x[0] <= y[0]] } else { [x >= y, x <= y] };
        monomial.copy_from_slice(select_unpredictable(side[0], x, y));
        (i, j, count) =
            (i + words * usize::from(side[0]), j + words * usize::from(side[1]), count + 1);
    }
    monomials.truncate(count * words);
    monomials.extend_from_slice(&xs[i..]);
    monomials.extend_from_slice(&ys[j..]);
    sides.truncate(count);
    sides.resize(monomials.len() / words, [i < xs.len(), j < ys.len()]);
    Ok((monomials, sides))
}

impl<E: Clone> Poly<E> {
    pub fn add<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        other: &Self,
        context: &Context,
    ) -> Result<Self> {
        self.merged(ring, other, false, context)
    }

    pub fn sub<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        other: &Self,
        context: &Context,
    ) -> Result<Self> {
        self.merged(ring, other, true, context)
    }

    /// The sum, or the difference.
    pub fn merged<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        other: &Self,
        subtracts: bool,
        context: &Context,
    ) -> Result<Self> {
        let layout = self.layout.wider(other.layout);
        let (a, b) = (self.repacked(layout), other.repacked(layout));
        // Dense operands mostly have the same monomials.
        if a.monomials == b.monomials {
            let mut others = b.coefficients.iter();
            return Ok(a.map(ring, |c| {
                let d = others.next().expect("they have as many terms");
                if subtracts { ring.sub(c, d) } else { ring.add(c, d) }
            }));
        }
        context.check_memory(a.len() + b.len(), 1 + 8 * layout.words() + size_of::<E>())?;
        // A literal width lets the compiler drop the loops over words.
        let (monomials, sides) = match layout.words() {
            1 => union(1, [&a.monomials, &b.monomials], context)?,
            words => union(words, [&a.monomials, &b.monomials], context)?,
        };
        let ([left, right], zero) = ([&*a, &*b].map(Self::coefficients), &ring.zero());
        let (mut coefficients, mut i, mut j) = (Vec::with_capacity(sides.len()), 0, 0);
        for sides in sides.chunks(POLLED_TERMS) {
            context.poll()?;
            coefficients.extend(sides.iter().map(|&[in_left, in_right]| {
                let c = select_unpredictable(in_left, left.get(i).unwrap_or(zero), zero);
                let d = select_unpredictable(in_right, right.get(j).unwrap_or(zero), zero);
                (i, j) = (i + usize::from(in_left), j + usize::from(in_right));
                match subtracts {
                    // To add zero to a short element is quicker than to guess where it is needless.
                    _ if size_of::<E>() > 16 && !in_right => c.clone(),
                    false if size_of::<E>() > 16 && !in_left => d.clone(),
                    false => ring.add(c, d),
                    true => ring.sub(c, d),
                }
            }));
        }
        Ok(Self::without_zeros(ring, layout, monomials, coefficients))
    }

    /// Takes terms that are in order already.
    pub(super) fn without_zeros<R: Ring<Elem = E>>(
        ring: &R,
        layout: Layout,
        mut monomials: Vec<u64>,
        mut coefficients: Vec<E>,
    ) -> Self {
        if let Some(first) = coefficients.iter().position(|c| ring.is_zero(c)) {
            let (words, mut kept) = (layout.words(), first);
            for term in first..coefficients.len() {
                if !ring.is_zero(&coefficients[term]) {
                    coefficients.swap(kept, term);
                    (0..words)
                        .for_each(|i| monomials[kept * words + i] = monomials[term * words + i]);
                    kept += 1;
                }
            }
            monomials.truncate(kept * words);
            coefficients.truncate(kept);
            // A sum in which most cancels should not keep the room of its operands.
            if 4 * kept < coefficients.capacity() {
                monomials.shrink_to_fit();
                coefficients.shrink_to_fit();
            }
        }
        Self::from_sorted(layout, monomials, coefficients)
    }

    pub fn neg<R: Ring<Elem = E>>(&self, ring: &R) -> Self {
        self.with_coefficients(self.coefficients.iter().map(|c| ring.neg(c)).collect())
    }

    pub fn scaled<R: Ring<Elem = E>>(&self, ring: &R, factor: &E) -> Self {
        self.map(ring, |c| ring.mul(c, factor))
    }

    /// Divides a nonzero polynomial into the normal form of a factor, and returns the divisor.
    pub fn normalize<R: Ring<Elem = E>>(&mut self, ring: &R) -> E {
        ring.normalize(&mut self.coefficients)
    }

    pub fn normalized<R: Ring<Elem = E>>(mut self, ring: &R) -> Self {
        self.normalize(ring);
        self
    }

    pub fn derivative<R: Ring<Elem = E>>(&self, ring: &R, variable: usize) -> Self {
        let slot = self.layout.slot(variable);
        let (words, mut factor) = (self.layout.words(), (0, ring.zero()));
        meter::claim(self.len(), 8 + 8 * words + size_of::<E>());
        let exponent = |term: usize| slot.in_word(self.monomials[term * words + slot.word]);
        // The terms without the first variable are the last.
        let count = (0..self.len()).rposition(|term| exponent(term) > 0).map_or(0, |last| last + 1);
        let mut monomials = self.monomials[..count * words].to_vec();
        let lower = |word: &mut u64| *word = word.wrapping_sub(1 << slot.shift);
        match words {
            1 => monomials.iter_mut().for_each(lower),
            _ => monomials.iter_mut().skip(slot.word).step_by(words).for_each(lower),
        }
        let coefficients = self.coefficients[..count].iter().enumerate().map(|(term, c)| {
            if exponent(term) != factor.0 {
                factor = (exponent(term), ring.integer(&exponent(term).into()));
            }
            if size_of::<E>() > 16 && factor.0 <= 1 {
                return if factor.0 == 0 { ring.zero() } else { c.clone() };
            }
            ring.mul(c, &factor.1)
        });
        Self::without_zeros(ring, self.layout, monomials, coefficients.collect())
    }

    /// The mean size of a term in bytes, from a sample.
    pub fn term_bytes<R: Ring<Elem = E>>(&self, ring: &R) -> usize {
        let sample = self.coefficients.iter().step_by(self.len() / 16 + 1);
        let count = sample.len().max(1);
        8 * self.layout.words() + sample.map(|c| ring.bytes(c)).sum::<usize>() / count
    }
}
