//! Finds the terms of a polynomial whose monomial, after a given shift, is that of another term.
//!
//! Cost: a merge of the monomials with themselves, with no branch that depends on them.

use std::cmp::Ordering;
use std::ops::Range;

/// Steps of each stream at a time. Between them the caller tests the pairs, which takes branches.
pub(crate) const BURST: usize = 32;

/// The merge, in `N` streams whose loads do not wait for each other. `ONE_WORD` lets the compiler
/// drop the loops over words.
pub(crate) struct PartnerWalk<'a, const N: usize, const ONE_WORD: bool> {
    packed: &'a [u64],
    words: usize,
    /// The shift takes the first of these monomials to the second.
    pair: [&'a [u64]; 2],
    /// The next term, the next partner and the last term's end.
    streams: [[usize; 3]; N],
}

impl<'a, const N: usize, const ONE_WORD: bool> PartnerWalk<'a, N, ONE_WORD> {
    /// Over `terms`, which start at `a` or later, for the shift from the term `a` to the term `b`.
    pub fn new(packed: &'a [u64], words: usize, [a, b]: [usize; 2], terms: Range<usize>) -> Self {
        let (len, pair) = (packed.len() / words, [a, b].map(|i| &packed[i * words..][..words]));
        let mut walk = Self { packed, words, pair, streams: [[0; 3]; N] };
        for stream in 0..N {
            let [term, end] = [stream, stream + 1].map(|s| terms.start + s * terms.len() / N);
            let (mut partner, mut stride) = (b, if term > a { len.next_power_of_two() } else { 0 });
            while stride > 0 {
                if partner + stride < len && walk.compare(term, partner + stride).is_le() {
                    partner += stride;
                }
                stride /= 2;
            }
            walk.streams[stream] = [term, partner, end];
        }
        walk
    }

    /// Orders the shifted monomial of `term` and that of `partner`.
    #[inline(always)]
    fn compare(&self, term: usize, partner: usize) -> Ordering {
        let (&Self { packed, words, pair: [from, to], .. }, mut order) = (self, Ordering::Equal);
        if ONE_WORD {
            return (packed[term] + to[0]).cmp(&(packed[partner] + from[0]));
        }
        for word in 0..words {
            let [own, other] = [term, partner].map(|i| packed[i * words + word]);
            order = (own + to[word]).cmp(&(other + from[word]));
            if order.is_ne() {
                break;
            }
        }
        order
    }

    /// Takes a step that leaves its pair in `next`, and says whether that is a term and its partner.
    #[inline(always)]
    fn step(&self, [term, partner, _]: &mut [usize; 3], next: &mut [usize; 2]) -> bool {
        let order = self.compare(*term, *partner);
        *next = [*term, *partner];
        *term += usize::from(order.is_ge());
        *partner += usize::from(order.is_le());
        order.is_eq()
    }

    /// The pairs of the next steps, in `pairs`, which holds `N * BURST`. `None` at the end.
    pub fn advance<'p>(&mut self, pairs: &'p mut [[usize; 2]]) -> Option<&'p [[usize; 2]]> {
        let (len, mut streams, mut count) = (self.packed.len() / self.words, self.streams, 0);
        let left = streams.map(|[term, partner, end]| (end - term).min(len - partner).min(BURST));
        let together = left.into_iter().min()?;
        for _ in 0..together {
            for stream in &mut streams {
                count += usize::from(self.step(stream, &mut pairs[count]));
            }
        }
        self.streams = streams;
        if together == 0 {
            let index = left.iter().position(|&steps| steps > 0)?;
            let mut stream = self.streams[index];
            for _ in 0..left[index] {
                count += usize::from(self.step(&mut stream, &mut pairs[count]));
            }
            self.streams[index] = stream;
        }
        Some(&pairs[..count])
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{random_poly, seeded};
    use super::*;
    use crate::field::Integers;

    fn walked<const N: usize, const ONE_WORD: bool>(
        mut walk: PartnerWalk<N, ONE_WORD>,
    ) -> Vec<[usize; 2]> {
        let (mut found, mut pairs) = (Vec::new(), vec![[0; 2]; N * BURST]);
        while let Some(pairs) = walk.advance(&mut pairs) {
            found.extend(pairs);
        }
        found.sort_unstable();
        found
    }

    #[test]
    fn any_number_of_streams_finds_each_pair_once() {
        let mut random = seeded(3);
        for terms in [9, 70, 900] {
            let f = random_poly(&Integers, 3, terms, 11, &mut random);
            let (packed, len) = (f.packed(), f.len());
            for (pair @ [a, b], start) in [([0, 1], 0), ([2, 5], 2), ([1, len / 2], 4)] {
                let partner = |term: usize| {
                    let is_partner =
                        |&other: &usize| packed[term] + packed[b] == packed[other] + packed[a];
                    Some([term, (0..len).find(is_partner)?])
                };
                let expected: Vec<_> = (start..len).filter_map(partner).collect();
                assert_eq!(
                    walked(PartnerWalk::<4, true>::new(packed, 1, pair, start..len)),
                    expected
                );
                assert_eq!(
                    walked(PartnerWalk::<1, false>::new(packed, 1, pair, start..len)),
                    expected
                );
            }
        }
    }
}
