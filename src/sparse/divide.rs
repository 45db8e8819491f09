//! Exact division, which is also the check behind each factorization.
//!
//! Cost: one multiplication for each pair of a quotient term and a divisor term. An inexact
//! division stops at the first term that cannot belong to a quotient.

use std::cell::Cell;

use super::accumulator::{Accumulator, ArrayShape};
use super::chunks::{Prefix, first_difference};
use super::remainder::Remainder;
use super::{Poly, small_box};
use crate::control::{Context, Result};
use crate::field::Ring;

/// Up to this many divisor terms, comparing all their products beats hashing them.
const MERGED_TERMS: usize = 10;
/// So it does up to this many, in a dividend too short to repay a table.
const SHORT_MERGED_TERMS: usize = 14;
const SHORT_DIVIDEND: usize = 100;
/// A dividend this short does not repay an array either.
const TINY_DIVIDEND: usize = 24;
/// Terms in a chunk of the dividend whose hash table stays in cache.
const CHUNK_TERMS: usize = 1024;

/// The outcome of a division whose quotient may only be so long.
pub(crate) enum Quotient<E> {
    Exact(Poly<E>),
    Remainder,
    TooLong,
}

impl<E> Quotient<E> {
    pub fn exact(self) -> Option<Poly<E>> {
        if let Self::Exact(quotient) = self { Some(quotient) } else { None }
    }
}

struct Division<'a, R: Ring, D> {
    ring: &'a R,
    context: &'a Context,
    /// Divides by the leading coefficient of the divisor.
    divide: D,
    /// The dividend's degrees.
    degrees: Vec<u32>,
    /// A multiple of each monomial of the quotient.
    ceiling: super::layout::Monomial,
    /// Whether to go on with a quotient of this many terms.
    allows: &'a dyn Fn(usize) -> Result<bool>,
}

impl<E: Clone> Poly<E> {
    /// The quotient, or `None` if `divisor` is zero or leaves a remainder. An inexact division can
    /// run through exponentially many terms before one shows it, so a caller in doubt takes
    /// [`div_within`](Self::div_within).
    pub fn div_exact<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        divisor: &Self,
        context: &Context,
    ) -> Result<Option<Self>> {
        self.divide(ring, divisor, &|_| Ok(true), context)
    }

    /// As [`div_exact`](Self::div_exact), but may give up on a quotient of more than `terms` terms.
    /// `screen` is false only if there is a remainder. It is asked at most once: before giving up,
    /// or when the quotient has outgrown the dividend and so has paid for a pass over it.
    pub fn div_within<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        divisor: &Self,
        terms: usize,
        screen: &dyn Fn() -> Result<bool>,
        context: &Context,
    ) -> Result<Quotient<E>> {
        let (trusted, too_long) = (Cell::new(terms.min(self.len() + 64)), Cell::new(false));
        let allows = |length: usize| {
            if length > trusted.get() {
                trusted.set(usize::MAX);
                if !screen()? {
                    return Ok(false);
                }
            }
            too_long.set(length > terms);
            Ok(length <= terms)
        };
        Ok(match self.divide(ring, divisor, &allows, context)? {
            Some(quotient) => Quotient::Exact(quotient),
            None if too_long.get() => Quotient::TooLong,
            None => Quotient::Remainder,
        })
    }

    fn divide<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        divisor: &Self,
        allows: &dyn Fn(usize) -> Result<bool>,
        context: &Context,
    ) -> Result<Option<Self>> {
        if self.is_zero() || divisor.is_zero() {
            return Ok((!divisor.is_zero()).then(|| self.clone()));
        }
        let layout = self.layout;
        let (mut ceiling, lowest) = self.packed_bounds();
        if divisor.layout != layout && divisor.degrees().iter().any(|&d| d > layout.capacity()) {
            return Ok(None);
        }
        let divisor = divisor.repacked(layout);
        let (high, low) = divisor.packed_bounds();
        let last = (divisor.monomial(divisor.len() - 1), self.monomial(self.len() - 1));
        let fits = layout.divides(&high, &ceiling) && layout.divides(&low, &lowest);
        if !fits || !layout.divides(last.0, last.1) {
            return Ok(None);
        }
        let degrees = layout.unpack(&ceiling);
        ceiling.iter_mut().zip(high).for_each(|(word, by)| *word -= by);
        let divide = ring.divider(&divisor.coefficients[0]);
        if divisor.len() == 1 {
            let mut quotient = self.clone();
            quotient.divide_by_monomial(divisor.monomial(0));
            for (term, c) in quotient.coefficients.iter_mut().enumerate() {
                context.poll_at(term)?;
                let Some(part) = divide(c) else { return Ok(None) };
                *c = part;
            }
            return Ok(Some(quotient));
        }
        let is_tiny = self.len() <= TINY_DIVIDEND && divisor.len() <= MERGED_TERMS;
        if !is_tiny && small_box::suits::<R>(&degrees, self.len()) {
            let room = layout.unpack(&ceiling);
            return small_box::quotient(ring, [self, &divisor], [&degrees, &room], divide, context);
        }
        Division { ring, context, divide, degrees, ceiling, allows }.run(self, &divisor)
    }
}

/// Sets `top` to the greatest of `heads`, and returns the set of those that equal it.
#[inline(always)]
fn greatest(words: usize, heads: &[u64], top: &mut [u64]) -> u32 {
    if words == 1 {
        let most = heads.iter().fold(0, |most, &head| head.max(most));
        top[0] = most;
        return heads.iter().rev().fold(0, |set, &head| set << 1 | u32::from(head == most));
    }
    top.copy_from_slice(heads.chunks_exact(words).max().expect("there is a stream"));
    heads.chunks_exact(words).rev().fold(0, |set, head| set << 1 | u32::from(head.iter().eq(&*top)))
}

#[inline(always)]
fn members(set: u32) -> impl Iterator<Item = usize> {
    let nonempty = |set: u32| (set != 0).then_some(set);
    std::iter::successors(nonempty(set), move |set| nonempty(set & (set - 1)))
        .map(|set| set.trailing_zeros() as usize)
}

#[inline(always)]
fn multiply(product: &mut [u64], a: &[u64], b: &[u64]) {
    for word in 0..product.len() {
        product[word] = a[word] + b[word];
    }
}

impl<R: Ring, D: Fn(&R::Elem) -> Option<R::Elem>> Division<'_, R, D> {
    fn run(&self, f: &Poly<R::Elem>, g: &Poly<R::Elem>) -> Result<Option<Poly<R::Elem>>> {
        if g.len() > if f.len() <= SHORT_DIVIDEND { SHORT_MERGED_TERMS } else { MERGED_TERMS } {
            return self.by_chunks(f, g);
        }
        // A literal width lets the compiler drop the loops over words.
        match f.layout.words() {
            1 => self.by_merging(1, f, g),
            words => self.by_merging(words, f, g),
        }
    }

    /// Merges the dividend with one stream of products for each lower term of the divisor.
    #[inline(always)]
    fn by_merging(
        &self,
        words: usize,
        f: &Poly<R::Elem>,
        g: &Poly<R::Elem>,
    ) -> Result<Option<Poly<R::Elem>>> {
        let (ring, layout) = (self.ring, f.layout);
        let at = |index: usize| index * words..(index + 1) * words;
        let (lead, ceiling) = (&g.monomials[at(0)], &self.ceiling[..words]);
        // Stream 0 is the dividend, and any other is the quotient times that term of the divisor.
        let mut weights: Vec<_> = g.coefficients.iter().map(|c| ring.neg(c)).collect();
        weights[0] = ring.one();
        let (mut quotient, mut sum) = (Poly::<R::Elem>::empty(layout), ring.empty_sum());
        // Each stream's next term and its monomial, which is zero while the stream is not `live`.
        let (mut next, mut live) = ([0; SHORT_MERGED_TERMS], 1u32);
        let mut heads = vec![0; (g.len() + 1) * words];
        let (top, heads) = heads.split_at_mut(words);
        heads[at(0)].copy_from_slice(&f.monomials[at(0)]);
        for step in 0.. {
            if live == 0 {
                break;
            }
            self.context.poll_at(step)?;
            let mut tied = greatest(words, heads, top) & live;
            if tied & 1 == 1 {
                ring.add_product(&mut sum, &f.coefficients[next[0]], &weights[0]);
                (next[0], tied) = (next[0] + 1, tied - 1);
                match f.monomials.get(at(next[0])) {
                    Some(monomial) => heads[at(0)].copy_from_slice(monomial),
                    None => {
                        heads[at(0)].fill(0);
                        live ^= 1;
                    }
                }
            }
            for stream in members(tied) {
                ring.add_product(&mut sum, &quotient.coefficients[next[stream]], &weights[stream]);
                next[stream] += 1;
                match quotient.monomials.get(at(next[stream])) {
                    Some(monomial) => {
                        multiply(&mut heads[at(stream)], monomial, &g.monomials[at(stream)])
                    }
                    None => {
                        heads[at(stream)].fill(0);
                        live ^= 1 << stream;
                    }
                }
            }
            let rest = ring.take_sum(&mut sum);
            if ring.is_zero(&rest) {
                continue;
            }
            if !layout.divides(lead, top) {
                return Ok(None);
            }
            top.iter_mut().zip(lead).for_each(|(word, by)| *word -= by);
            let Some(c) = (self.divide)(&rest).filter(|_| layout.divides(top, ceiling)) else {
                return Ok(None);
            };
            if quotient.len() == quotient.coefficients.capacity() {
                if !(self.allows)(quotient.len())? {
                    return Ok(None);
                }
                self.context.check_memory(quotient.len(), 2 * ring.bytes(&c))?;
                quotient.reserve(f.len() / g.len() + 1, self.context)?;
            }
            quotient.push(top, c);
            let products = (1 << g.len()) - 2;
            for stream in members(products & !live) {
                multiply(&mut heads[at(stream)], top, &g.monomials[at(stream)]);
            }
            live |= products;
        }
        Ok(Some(quotient))
    }

    /// Divides as polynomials in a prefix of the variables. What is left of each chunk is divided
    /// by the divisor's leading chunk, which has at most half its terms: the recursion is shallow.
    fn by_chunks(&self, f: &Poly<R::Elem>, g: &Poly<R::Elem>) -> Result<Option<Poly<R::Elem>>> {
        let (ring, context, layout) = (self.ring, self.context, f.layout);
        let (prefix, sums) = self.plan(f, g);
        let end = prefix.chunk_end(g, 0);
        let lead = Poly::from_sorted(
            layout,
            g.monomials[..end * layout.words()].to_vec(),
            g.coefficients[..end].to_vec(),
        );
        let mut remainder = Remainder::new(ring, f, g, prefix, sums);
        while let Some(rest) = remainder.next(context)? {
            let Some(chunk) = self.run(&rest, &lead)? else { return Ok(None) };
            if !(self.allows)(remainder.quotient().len() + chunk.len())? {
                return Ok(None);
            }
            let last = chunk.monomial(chunk.len() - 1).iter().zip(g.monomial(g.len() - 1));
            let is_last = last.map(|(a, b)| a + b).eq(f.monomial(f.len() - 1).iter().copied());
            remainder.extend(ring, chunk, context)?;
            if is_last {
                return Ok(remainder.vanishes(context)?.then(|| remainder.into_quotient()));
            }
        }
        Ok(None)
    }

    fn plan(&self, f: &Poly<R::Elem>, g: &Poly<R::Elem>) -> (Prefix, Accumulator<'_, R>) {
        let layout = f.layout;
        let parting =
            |p: &Poly<R::Elem>, i, j| first_difference(&layout, p.monomial(i), p.monomial(j));
        let shortest = parting(g, 0, g.len() / 2) + 1;
        let shape = ArrayShape::new(&self.degrees, shortest);
        // An array is scanned whole for each chunk, which the products into it must repay.
        let spare = (g.len() as u64 / 8).min(32);
        if shape.cells > 1 && shape.cells <= f.len() as u64 * spare {
            let prefix = Prefix::new(&layout, shape.first);
            let (mut scanned, mut start) = (0, 0);
            while start < f.len() && scanned <= f.len() as u64 * spare {
                (scanned, start) = (scanned + shape.cells, prefix.chunk_end(f, start));
            }
            if scanned <= f.len() as u64 * spare {
                return (prefix, Accumulator::array(self.ring, layout, &self.degrees, &shape));
            }
        }
        let stride = CHUNK_TERMS.max(f.len() / 16);
        let starts = (0..f.len().saturating_sub(CHUNK_TERMS)).step_by(stride);
        let mut lengths: Vec<_> = starts.map(|i| parting(f, i, i + CHUNK_TERMS) + 1).collect();
        lengths.sort_unstable();
        let length = lengths.get(lengths.len() / 2).map_or(shortest, |&l| l.max(shortest));
        (Prefix::new(&layout, length), Accumulator::hashed(self.ring, layout))
    }
}
