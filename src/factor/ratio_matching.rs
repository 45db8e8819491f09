//! Ratio matching: splits a product by the terms that have a partner at one shift and ratio.
//!
//! The two leading terms of `g * h` are `g0 * h0` and, say, `g1 * h0`. The terms that have a
//! partner at the same shift and coefficient ratio are then most of `g0 * h`. Pairs of those, in
//! turn, pick out the terms of `h0 * g`, and a vote among several repairs the coincidences. An
//! exact division decides. Where many monomials coincide, [`peeling`] goes on from the first few
//! terms instead. This is a shortcut: it gives up early, and proves nothing when it does.

use std::ops::Range;

use rand::seq::index::sample;

use super::peeling::{self, Peeled};
use crate::control::{Context, Random, Result};
use crate::field::Ring;
use crate::sparse::{BURST, PartnerWalk, Poly};

/// Terms of `g0 * h` that vote. Two agree whenever `h` has factors of its own; three seldom do.
const VOTERS: usize = 8;
const VOTES_NEEDED: usize = 3;
/// Fresh voters get this many chances to complete a `g` that does not divide.
const ROUNDS: usize = 3;
/// Passes over `f` in a round, which collect candidates for the terms of `g`.
const PASSES: usize = 4;
/// Peeling starts from so many terms of `h`. Later ones are too often false if coefficients are small.
const FIRST_MULTIPLES: usize = 4;
/// Measured: up to so many terms, with coefficients of so many bytes, peeling goes first. Past them
/// its table leaves the cache, and its votes cost more than the passes.
const PEELED_TERMS: usize = 1 << 15;
const PEELED_BYTES: usize = 16;
/// Peeling divides by its own quotients, while a lift works modulo primes. Measured in number fields
/// of degrees 2 to 12: with longer coefficients the lift wins.
const SWELLING_BYTES: usize = 400;
/// On this few terms all passes together cost less than one lift.
const SHORT: usize = 4096;
/// A term costs a pass about as much as this many vector multiplications.
const STEP_WORK: u64 = 32;
/// A step of a walk waits about as long for its loads as this many steps take.
const STREAMS: usize = 4;

/// Whether the two leading terms have a second pair like them, as in a product that this can split.
pub(super) fn is_promising<R: Ring>(
    ring: &R,
    f: &Poly<R::Elem>,
    context: &Context,
) -> Result<bool> {
    Ok(Matcher { ring, f, context }.first_multiples(2)?.len() == 2)
}

/// Two nonconstant polynomials whose product is `f`, which has no monomial content.
pub(super) fn split<R: Ring>(
    ring: &R,
    f: &Poly<R::Elem>,
    context: &Context,
    random: &mut Random,
) -> Result<Option<[Poly<R::Elem>; 2]>> {
    let matcher = Matcher { ring, f, context };
    let first = matcher.first_multiples(FIRST_MULTIPLES)?;
    if first.len() < 2 {
        return Ok(None);
    }
    // Peeling divides by leading coefficients, so only their length makes its quotients swell.
    let bytes = ring.bytes(&f.coefficients()[0]);
    if R::QUOTIENTS_SWELL && bytes > SWELLING_BYTES {
        return by_votes(&matcher, random);
    }
    let peels_first = f.len() <= PEELED_TERMS && bytes <= PEELED_BYTES;
    if !peels_first && let Some(factors) = by_votes(&matcher, random)? {
        return Ok(Some(factors));
    }
    match peeling::split(ring, f, &first, context)? {
        Peeled::Factors(factors) => Ok(Some(factors)),
        Peeled::Lost if peels_first => by_votes(&matcher, random),
        Peeled::Lost | Peeled::Stray => Ok(None),
    }
}

/// The split, if a vote among the multiples of `g0` finds all of `g`.
fn by_votes<R: Ring>(
    matcher: &Matcher<R>,
    random: &mut Random,
) -> Result<Option<[Poly<R::Elem>; 2]>> {
    let Matcher { ring, f, context } = *matcher;
    let multiples = matcher.partnered(0, 1, f.len(), f.len())?;
    let (inner, mut g, mut tried) = (multiples.len() - 2, Poly::empty(f.layout()), 1);
    // Far more partners than `g` can have terms are a pattern in the coefficients, not a factor.
    let most = 2 * f.len() / multiples.len() + 8;
    for round in 0..if inner < VOTERS { 1 } else { ROUNDS } {
        let mut voters = vec![0, multiples[inner + 1]];
        voters
            .extend(sample(random, inner, inner.min(VOTERS - 2)).iter().map(|i| multiples[i + 1]));
        let needed = VOTES_NEEDED.min(voters.len() / 2 + 1);
        for pass in 1..voters.len().min(PASSES + 1) {
            // The first and the last multiple lie on the boundary, where monomials seldom coincide.
            let (a, b) = (voters[(pass + 1) % 2], voters[voters.len().min(pass + round + 1) - 1]);
            let candidates = matcher.partnered(a, b, f.len(), most)?;
            if candidates.len() < most {
                let elected = matcher.elect(&g, &candidates, a, &voters, needed)?;
                if elected.is_zero() && round == 0 && g.len() > 1 {
                    break;
                }
                g = g.add(ring, &elected, context)?;
            }
            match g.len() * multiples.len() {
                explained if explained == f.len() => break,
                // Four coincidences can each hide a product; this few means that over a fifth
                // coincide.
                explained if 5 * explained < 2 * f.len() && f.len() > SHORT => return Ok(None),
                _ => {}
            }
        }
        if g.len() <= tried || g.len() == f.len() {
            break;
        }
        tried = g.len();
        let g = g.clone().without_monomial_content().normalized(ring);
        // The cofactor is about as long as `multiples`; a wrong `g` can leave a quotient without
        // end.
        let most = 4 * multiples.len() + 16;
        if let Some(h) = f.div_within(ring, &g, most, &|| Ok(true), context)?.exact() {
            return Ok((!h.is_constant()).then_some([g, h]));
        }
    }
    Ok(None)
}

struct Matcher<'a, R: Ring> {
    ring: &'a R,
    f: &'a Poly<R::Elem>,
    context: &'a Context,
}

impl<R: Ring> Matcher<'_, R> {
    /// Up to `most` of the first terms of `g0 * h`.
    fn first_multiples(&self, most: usize) -> Result<Vec<usize>> {
        // Only terms of `h0 * g` come before `g0 * h1`, and a balanced `g` has about sqrt(len).
        let horizon = (16 * self.f.len().isqrt()).min(self.f.len());
        if self.f.len() < 4 { Ok(Vec::new()) } else { self.partnered(0, 1, horizon, most) }
    }

    /// Up to `most` terms `t`, from `a` until `horizon`, for which `t * b / a` is a term too.
    fn partnered(&self, a: usize, b: usize, horizon: usize, most: usize) -> Result<Vec<usize>> {
        let work = STEP_WORK * (horizon - a) as u64;
        let shares = self.context.shares_for(work);
        let bound = |share: usize| a + share * (horizon - a) / shares;
        let merge = |terms: Range<usize>| match self.f.layout().words() {
            1 if terms.len() >= STREAMS * BURST && most > FIRST_MULTIPLES => {
                self.merge::<STREAMS, true>([a, b], terms, most)
            }
            1 => self.merge::<1, true>([a, b], terms, most),
            _ => self.merge::<1, false>([a, b], terms, most),
        };
        if shares == 1 {
            return merge(a..horizon);
        }
        let found =
            self.context.map(shares, work, |share| merge(bound(share)..bound(share + 1)))?;
        Ok(found.into_iter().flatten().take(most).collect())
    }

    fn merge<const N: usize, const ONE_WORD: bool>(
        &self,
        [a, b]: [usize; 2],
        terms: Range<usize>,
        most: usize,
    ) -> Result<Vec<usize>> {
        let (ring, c, mut found) = (self.ring, self.f.coefficients(), Vec::new());
        let mut walk = PartnerWalk::<N, ONE_WORD>::new(
            self.f.packed(),
            self.f.layout().words(),
            [a, b],
            terms,
        );
        let mut pairs = [[[0; 2]; BURST]; N];
        while found.len() < most
            && let Some(pairs) = walk.advance(pairs.as_flattened_mut())
        {
            self.context.poll()?;
            let matches = pairs.iter().filter(|&&[term, partner]| {
                ring.products_may_be_equal([&c[term], &c[b]], [&c[partner], &c[a]])
            });
            found.extend(matches.map(|&[term, _]| term).take(most - found.len()));
        }
        found.sort_unstable();
        Ok(found)
    }

    /// The `candidates` that get the `needed` votes and are not `known`, as terms of `h0 * g`.
    /// Each is a multiple of the voter `base`.
    fn elect(
        &self,
        known: &Poly<R::Elem>,
        candidates: &[usize],
        base: usize,
        voters: &[usize],
        needed: usize,
    ) -> Result<Poly<R::Elem>> {
        let (ring, f, c) = (self.ring, self.f, self.f.coefficients());
        let mut divide = None;
        let (mut elected, mut moved) = (Poly::empty(f.layout()), vec![0; f.layout().words()]);
        let shift = |moved: &mut [u64], term: usize, voter: usize| {
            let words = f.monomial(term).iter().zip(f.monomial(voter)).zip(f.monomial(base));
            moved.iter_mut().zip(words).all(|(word, ((m, to), from))| {
                *word = (m + to).wrapping_sub(*from);
                *word & f.layout().guards() == 0
            })
        };
        for &term in candidates {
            self.context.poll()?;
            if !shift(&mut moved, term, 0) || known.position(&moved).is_some() {
                continue;
            }
            let mut votes = voters.iter().filter(|&&voter| {
                let partner = shift(&mut moved, term, voter).then(|| f.position(&moved)).flatten();
                partner.is_some_and(|p| {
                    ring.products_may_be_equal([&c[p], &c[base]], [&c[term], &c[voter]])
                })
            });
            if needed > 2 && votes.nth(needed - 1).is_none() {
                continue;
            }
            let coefficient = match base {
                0 => Some(c[term].clone()),
                _ => {
                    divide.get_or_insert_with(|| ring.divider(&c[base]))(&ring.mul(&c[term], &c[0]))
                }
            };
            if let Some(coefficient) = coefficient {
                shift(&mut moved, term, 0);
                elected.push(&moved, coefficient);
            }
        }
        Ok(elected)
    }
}
