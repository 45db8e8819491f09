//! Peeling: completes two factors from a few terms of one, though most of their products coincide.
//!
//! Take from `f` the products of the known terms of `g` and `h`. The leading term that is left is
//! then a new term of `g` times `h0`, or `g0` times a new term of `h`, or the sum of both. A true new
//! term has a product with each known term of the other factor, nearly all of which are among the
//! terms left; a false one has few there. When nothing is left, `f` is the product, exactly.
//! This is a shortcut: it gives up at the first term that it cannot place, which proves nothing.
//! Cost: a look-up in a hash table for each product of terms.

use crate::control::{Context, Result};
use crate::field::Ring;
use crate::sparse::Poly;
use crate::sparse::rest::{Rest, Terms};

/// Known terms that vote on a new one: a few, and then more if those leave a doubt. Counted on
/// random products, half or twice as many split no more of them.
const VOTERS: [usize; 2] = [3, 32];
/// Measured: with more products and votes for each term of `f` that they reach, a lift is as quick.
const WORK_PER_TERM: usize = 10;
/// The fixed cost of a lift is about that of so many terms.
const FIXED_TERMS: usize = 150;
/// In a dense `f` all products are there, and false terms show only by a lack of exact ones. So each
/// exact vote earns the credit for so many others. It starts at a quarter of the most that is kept.
const SHARED_PER_EXACT: isize = 8;
const MOST_CREDIT: isize = 256;
/// In doubt a term goes to `h`, which is the product of all other factors. This and the shares in
/// [`Votes`] split the most of random products of two to four factors.
const LEANING: f64 = 0.2;
/// So many products of a false term are not all there by chance.
const SURE_PRODUCTS: usize = 64;

pub(super) enum Peeled<E> {
    /// Two nonconstant polynomials whose product is `f`.
    Factors([Poly<E>; 2]),
    /// `f` starts as a product, and then has a term that belongs to neither factor.
    Stray,
    Lost,
}

/// `f` has no monomial content. The terms at `multiples`, the leading one first, are likely among
/// those of `g0 * h`.
pub(super) fn split<R: Ring>(
    ring: &R,
    f: &Poly<R::Elem>,
    multiples: &[usize],
    context: &Context,
) -> Result<Peeled<R::Elem>> {
    if context.check_memory(f.len(), Rest::bytes_per_term(ring, f)).is_err() {
        return Ok(Peeled::Lost);
    }
    let mut h = Terms {
        monomials: multiples.iter().flat_map(|&term| f.monomial(term)).copied().collect(),
        coefficients: multiples.iter().map(|&term| f.coefficients()[term].clone()).collect(),
    };
    let (mut side, mut place, mut coefficient) = (0, 0, ring.normalize(&mut h.coefficients));
    let g = Terms { monomials: Vec::new(), coefficients: Vec::new() };
    let mut peeling = Peeling {
        ring,
        rest: Rest::new(ring, f),
        factors: [g, h],
        votes: 0,
        credit: MOST_CREDIT / 4,
    };
    while peeling.add(side, place, coefficient) && peeling.is_worth_going_on() {
        context.poll()?;
        let Some((leading, value)) = peeling.rest.leading() else {
            let [g, h] = peeling.factors.map(|Terms { monomials, coefficients }| {
                Poly::from_terms(ring, f.layout(), monomials, coefficients, context)
            });
            let factors = [g?, h?].map(Poly::without_monomial_content);
            let is_split = factors.iter().all(|factor| factor.len() > 1);
            return Ok(if is_split { Peeled::Factors(factors) } else { Peeled::Lost });
        };
        let Some(next) = peeling.explain(leading, &value) else {
            let is_sure = peeling.products() >= SURE_PRODUCTS && peeling.rest.cancellations() == 0;
            return Ok(if is_sure { Peeled::Stray } else { Peeled::Lost });
        };
        (place, (side, coefficient)) = (leading, next);
    }
    Ok(Peeled::Lost)
}

/// What the known terms of one factor say of a new term of the other.
#[derive(Clone, Copy, Default)]
struct Votes {
    /// Products that are a whole term of the rest, that share its monomial, and that are not there.
    exact: usize,
    shared: usize,
    absent: usize,
}

impl Votes {
    fn count(self) -> usize {
        self.exact + self.shared + self.absent
    }

    /// A few products of a true term may cancel.
    fn is_plausible(self) -> bool {
        2 * self.absent <= self.count()
    }

    /// Nearly all products are there, so the term is true though its coefficient may not be.
    fn is_present(self) -> bool {
        8 * self.absent <= self.count()
    }

    /// The share of exact products, less four times that of absent ones, drawn to zero for few voters.
    fn weight(self) -> f64 {
        (self.exact as f64 - 4.0 * self.absent as f64) / (self.count() + 2) as f64
    }
}

struct Peeling<'a, R: Ring> {
    ring: &'a R,
    rest: Rest<'a, R>,
    /// The terms so far. Each monomial is times the other factor's leading one.
    factors: [Terms<R::Elem>; 2],
    /// All that were cast.
    votes: usize,
    credit: isize,
}

impl<R: Ring> Peeling<'_, R> {
    fn products(&self) -> usize {
        self.factors[0].coefficients.len() * self.factors[1].coefficients.len()
    }

    fn is_worth_going_on(&self) -> bool {
        self.credit >= 0
            && self.products() + self.votes <= WORK_PER_TERM * (self.rest.reach() + FIXED_TERMS)
    }

    /// Gives the factor on this `side` a term whose leading product is at `place`. False if its
    /// other products refute it.
    fn add(&mut self, side: usize, place: usize, coefficient: R::Elem) -> bool {
        let negated = self.ring.neg(&coefficient);
        self.factors[side].monomials.extend_from_slice(self.rest.monomial(place));
        self.factors[side].coefficients.push(coefficient);
        self.rest.add_products(place, &negated, &self.factors[1 - side])
    }

    /// The side and the coefficient of a new term whose leading product is part of `value`.
    fn explain(&mut self, place: usize, value: &R::Elem) -> Option<(usize, R::Elem)> {
        let mut votes = [None; 2];
        for voters in VOTERS {
            votes = [0, 1].map(|side| self.votes(side, place, value, voters));
            let is_clear = |own: Votes| own.absent == 0 && own.count() > 0;
            match votes {
                [Some(own), None] | [None, Some(own)] if is_clear(own) => break,
                _ => {}
            }
        }
        let side = match votes {
            [None, None] => return None,
            [Some(_), None] => 0,
            [None, Some(_)] => 1,
            [Some(g), Some(h)] => {
                let side = usize::from(h.weight() + LEANING > g.weight());
                // Where both have a new term, neither has the whole of `value`.
                let is_shared = [g, h][side].exact < 2;
                let mut sides = (0..2).filter(|&side| is_shared && [g, h][side].is_present());
                if let Some(found) = sides.find_map(|side| Some((side, self.agreed(side, place)?)))
                {
                    return Some(found);
                }
                side
            }
        };
        let Votes { exact, shared, .. } = votes[side]?;
        self.credit += SHARED_PER_EXACT * exact as isize - shared as isize;
        self.credit = self.credit.min(MOST_CREDIT);
        Some((side, self.quotient(side, value)?))
    }

    /// `value` over the leading coefficient of the other factor than `side`.
    fn quotient(&mut self, side: usize, value: &R::Elem) -> Option<R::Elem> {
        let ring = self.ring;
        let divide = |other: &Terms<R::Elem>| ring.divider(&other.coefficients[0])(value);
        divide(&self.factors[1 - side]).or_else(|| {
            // Over Z, the other's terms so far may have a content that is this side's.
            let content = ring.normalize(&mut self.factors[1 - side].coefficients);
            self.factors[side].coefficients.iter_mut().for_each(|c| *c = ring.mul(c, &content));
            divide(&self.factors[1 - side])
        })
    }

    /// Up to `most` terms of the other factor than `side`, evenly spread, without the leading one.
    fn voters(&self, side: usize, most: usize) -> impl Iterator<Item = usize> + use<R> {
        let count = self.factors[1 - side].coefficients.len();
        (1..count).step_by(count.div_ceil(most + 1))
    }

    /// `None` if they refute a term on this `side` that gives all of `value`.
    fn votes(&mut self, side: usize, place: usize, value: &R::Elem, most: usize) -> Option<Votes> {
        let (ring, mut votes) = (self.ring, Votes::default());
        for voter in self.voters(side, most) {
            let other = &self.factors[1 - side];
            let found = self.rest.at_product(place, other, voter)?;
            self.votes += 1;
            let (lead, own) = (&other.coefficients[0], &other.coefficients[voter]);
            match ring.is_zero(&found) {
                true => votes.absent += 1,
                false if ring.products_may_be_equal([&found, lead], [value, own]) => {
                    votes.exact += 1
                }
                false => votes.shared += 1,
            }
            if votes.absent > 2 + votes.exact + votes.shared {
                return None;
            }
        }
        votes.is_plausible().then_some(votes)
    }

    /// The first coefficient for a term on this `side` that two voters give.
    fn agreed(&mut self, side: usize, place: usize) -> Option<R::Elem> {
        let (ring, mut seen) = (self.ring, Vec::new());
        for voter in self.voters(side, VOTERS[1]) {
            let other = &self.factors[1 - side];
            let found = self.rest.at_product(place, other, voter)?;
            // A division costs about as much as so many products.
            self.votes += 4;
            match ring.divider(&other.coefficients[voter])(&found) {
                Some(c) if seen.contains(&c) => return Some(c),
                c => seen.extend(c.filter(|c| !ring.is_zero(c))),
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{Integers, WordPrime};
    use crate::sparse::Layout;
    use crate::sparse::testing::{random_poly, seeded};

    /// How many of 40 crowded products split from a few terms of one factor.
    fn splits<R: crate::sparse::Coefficients>(ring: &R, variables: usize, degree: u32) -> usize {
        let (context, mut random, mut count) = (&Context::default(), seeded(4), 0);
        for _ in 0..40 {
            let [g, h, stray] = [40, 50, 1].map(|terms| {
                let drawn = random_poly(ring, 5, terms, degree, &mut random);
                let spread = |j, e| (j * (variables - 1) / 4, e);
                drawn.relabelled(Layout::new(variables, degree), spread).without_monomial_content()
            });
            let f = g.mul(ring, &h, context).unwrap();
            let leading = Poly::term(ring, &g.exponents(0), g.coefficients()[0].clone());
            let multiple =
                leading.mul(ring, &h, context).unwrap().repacked(f.layout()).into_owned();
            let clean = multiple.terms().filter_map(|(monomial, c)| {
                f.position(monomial).filter(|&place| f.coefficients()[place] == *c)
            });
            let multiples: Vec<_> = clean.take(4).collect();
            let neighbour = f.add(ring, &stray, context).unwrap();
            for (f, is_product) in [(&f, true), (&neighbour, false)] {
                if let Peeled::Factors([a, b]) = split(ring, f, &multiples, context).unwrap() {
                    let product = a.mul(ring, &b, context).unwrap();
                    assert_eq!(product.repacked(f.layout()).as_ref(), f);
                    count += usize::from(is_product);
                }
            }
        }
        count
    }

    #[test]
    fn crowded_products_split_and_each_split_is_exact() {
        for (variables, degree) in [(5, 3), (5, 6), (33, 4)] {
            let counts = [
                splits(&Integers, variables, degree),
                splits(&WordPrime::new(32003), variables, degree),
                splits(&WordPrime::new(7), variables, degree),
            ];
            assert!(counts[0].min(counts[1]) >= 30 && counts[2] >= 10, "{counts:?}");
        }
        splits(&WordPrime::new(2), 5, 3);
    }
}
