//! Factors a polynomial of degree 2 in some variable by the school formula, over the domain itself.
//!
//! For `f = a x^2 + b x + c` and `r^2 = b^2 - 4ac`, `4af = (2ax + b + r)(2ax + b - r)`. The contents
//! of `f` and of those two divide `a`, so if that is quick to factor, the root of the discriminant
//! settles all. The same holds for `c`, with the powers of `x` reversed.
//! Cost: the square of the terms of `b`, and of those of the root. No image and no prime is needed.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::gcd::Factor;
use super::verdict::Verdict;
use crate::control::{Context, Random, Result};
use crate::modular::Reducible;
use crate::sparse::{Poly, Quotient};

/// Beyond this, the tree of pending products is slower than the vector kernels of a lift.
const MOST_TERMS: usize = 600;
/// In a product, `b` has about the square root of the terms of `f`, for each factor.
const PRODUCTS_PER_TERM: usize = 6;
/// An end of so few terms and of such degrees takes at most another square root to factor.
const END_TERMS: usize = 3;
const END_DEGREE: u32 = 2;
/// Twice this still fits an exponent.
const MOST_DEGREE: u32 = 1 << 30;

/// A variable of degree 2 in which the formula is quick.
pub(super) fn variable<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
) -> Option<usize> {
    let two = ring.add(&ring.one(), &ring.one());
    if f.len() > MOST_TERMS || ring.is_zero(&two) || degrees.iter().any(|&d| d > MOST_DEGREE) {
        return None;
    }
    let shorter_end = |variable: usize| {
        let mut lengths = [0; 3];
        f.exponents_of(variable).for_each(|exponent| lengths[exponent as usize] += 1);
        let end = lengths[0].min(lengths[2]);
        let products = lengths[1] * lengths[1] + (end - 1) * f.len();
        (end <= END_TERMS && products <= PRODUCTS_PER_TERM * f.len()).then_some((end, variable))
    };
    let best = (0..degrees.len()).filter(|&j| degrees[j] == 2).filter_map(shorter_end).min();
    best.map(|(_, variable)| variable)
}

/// `f` has no monomial content. `None` proves nothing.
pub(super) fn split<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    irreducibles: Factor<D>,
    context: &Context,
    random: &mut Random,
) -> Result<Option<Verdict<D::Elem>>> {
    let Some(variable) = variable(ring, f, degrees) else { return Ok(None) };
    let mut parts = [(); 3].map(|()| Poly::empty(f.layout()));
    for (exponent, part) in f.collected(variable, &|_| true, context)? {
        parts[exponent as usize] = part;
    }
    let is_reversed = parts[2].len() > parts[0].len();
    if is_reversed {
        parts.reverse();
    }
    let [c, b, a] = parts;
    let mut contents = Vec::new();
    if a.len() > 1 {
        let end = a.clone().without_monomial_content();
        if end.degrees().iter().any(|&degree| degree > END_DEGREE) {
            return Ok(None);
        }
        contents.extend(
            irreducibles(ring, &end, context, random)?.into_iter().map(|(u, _)| u.normalized(ring)),
        );
    }
    // A content that leaves a long quotient is a matter for the general method.
    for u in &contents {
        match ring.quotient(f, u, MOST_TERMS, context)? {
            Quotient::Exact(rest) => {
                return Ok(Some(Verdict::Divisors(vec![(u.clone(), 1), (rest, 1)])));
            }
            Quotient::TooLong => return Ok(None),
            Quotient::Remainder => {}
        }
    }
    let two = ring.add(&ring.one(), &ring.one());
    let twice = a.scaled(ring, &two);
    let lower = twice.scaled(ring, &ring.neg(&two)).mul(ring, &c, context)?;
    let discriminant = b.mul(ring, &b, context)?.add(ring, &lower, context)?;
    let root = match square_root(ring, &discriminant, f.len(), context, random)? {
        Root::Found(root) => root,
        Root::None => return Ok(Some(Verdict::Irreducible)),
        Root::TooLong => return Ok(None),
    };
    let mut factors = Vec::with_capacity(2);
    for rest in [b.add(ring, &root, context)?, b.sub(ring, &root, context)?] {
        let [high, low] = if is_reversed { [&rest, &twice] } else { [&twice, &rest] };
        let mut g = high.with_exponent(variable, |_| 1).add(ring, low, context)?;
        for u in &contents {
            loop {
                match ring.quotient(&g, u, MOST_TERMS, context)? {
                    Quotient::Exact(quotient) => g = quotient,
                    Quotient::TooLong => return Ok(None),
                    Quotient::Remainder => break,
                }
            }
        }
        factors.push((g.without_monomial_content(), 1));
    }
    Ok(Some(Verdict::Factors(factors)))
}

enum Root<E> {
    Found(Poly<E>),
    None,
    TooLong,
}

/// The square root, term by term from the first, unless it passes `most` terms.
fn square_root<D: Reducible>(
    ring: &D,
    square: &Poly<D::Elem>,
    most: usize,
    context: &Context,
    random: &mut Random,
) -> Result<Root<D::Elem>> {
    let (layout, mut root) = (square.layout(), Poly::empty(square.layout()));
    let Some(leading) = square.coefficients().first() else { return Ok(Root::Found(root)) };
    let half = |monomial: &[u64]| {
        let (exponents, mut half) = (layout.unpack(monomial), Vec::new());
        layout.pack_onto(&exponents.iter().map(|e| e / 2).collect::<Vec<_>>(), &mut half);
        exponents.iter().all(|e| e % 2 == 0).then_some(half)
    };
    let ends = [square.monomial(0), square.monomial(square.len() - 1), &square.packed_bounds().0];
    let [Some(first), Some(_), Some(ceiling)] = ends.map(half) else { return Ok(Root::None) };
    let linear =
        ring.factor_dense(&[ring.neg(leading), ring.zero(), ring.one()], context, random)?;
    let [constant, slope] = &linear[0].0[..] else { return Ok(Root::None) };
    let start = ring.divider(slope)(constant).expect("a factor of a monic polynomial is monic");
    let twice = ring.add(&start, &start);
    let (divide, one) = (ring.divider(&twice), ring.one());
    root.push(&first, start);

    // What the root so far leaves of the square.
    let mut rest: BTreeMap<SmallVec<[u64; 2]>, D::Sum> = BTreeMap::new();
    let add = |rest: &mut BTreeMap<_, _>, monomial, a: &D::Elem, b: &D::Elem| {
        ring.add_product(rest.entry(monomial).or_insert_with(|| ring.empty_sum()), a, b);
    };
    square.terms().skip(1).for_each(|(monomial, c)| add(&mut rest, monomial.into(), c, &one));
    while let Some((mut monomial, mut sum)) = rest.pop_last() {
        let c = ring.take_sum(&mut sum);
        if ring.is_zero(&c) {
            continue;
        } else if !layout.divides(&first, &monomial) {
            return Ok(Root::None);
        } else if root.len() == most {
            return Ok(Root::TooLong);
        }
        context.poll()?;
        monomial.iter_mut().zip(&first).for_each(|(word, by)| *word -= by);
        let Some(c) = divide(&c).filter(|_| layout.divides(&monomial, &ceiling)) else {
            return Ok(Root::None);
        };
        let times = |other: &[u64]| monomial.iter().zip(other).map(|(a, b)| a + b).collect();
        let negated = ring.neg(&c);
        let doubled = ring.add(&negated, &negated);
        root.terms().skip(1).for_each(|(other, d)| add(&mut rest, times(other), &doubled, d));
        add(&mut rest, times(&monomial), &negated, &c);
        root.push(&monomial, c);
    }
    Ok(Root::Found(root))
}

#[cfg(test)]
mod tests {
    use super::super::{Factored, strategy};
    use super::*;
    use crate::control::{Method, Options};
    use crate::field::{Integers, WordPrime};
    use crate::sparse::testing::{random_poly, seeded};

    /// How many products split, and how many of their neighbours were irreducible.
    fn agrees_with_lifting<D: Reducible>(ring: &D, ends: [usize; 2]) -> [usize; 2] {
        let (context, mut random) = (&Context::default(), seeded(2));
        let (lifting, mut seen) =
            (&Context::new(&Options::new().method(Method::SparseHensel)), [0; 2]);
        for round in 0..120 {
            let (variables, x) = (2 + round % 3, round % 2);
            let mut part = |terms: usize, exponent: usize| {
                let drawn = random_poly(ring, variables, terms, 2, &mut random);
                let free = drawn.collected(x, &|_| true, context).unwrap().remove(0).1;
                free.with_exponent(x, |_| exponent as u32)
            };
            let end = round / 2 % 2;
            let [g, h] =
                ends.map(|terms| part(terms, end).add(ring, &part(9, 1 - end), context).unwrap());
            let mut f = g.mul(ring, if round % 7 == 0 { &g } else { &h }, context).unwrap();
            if round % 5 < 2 {
                f = f.add(ring, &part(1, 1), context).unwrap();
            }
            let f = f.without_monomial_content();
            let found =
                match split(ring, &f, &f.degrees(), strategy::irreducibles, context, &mut random)
                    .unwrap()
                {
                    Some(Verdict::Factors(factors)) => factors,
                    Some(Verdict::Irreducible) => vec![(f.clone(), 1)],
                    Some(Verdict::Divisors(parts)) => {
                        assert_eq!(parts[0].0.mul(ring, &parts[1].0, context).unwrap(), f);
                        continue;
                    }
                    None => continue,
                };
            seen[2 - found.len()] += 1;
            let lifted = strategy::irreducibles(ring, &f, lifting, &mut random).unwrap();
            assert_eq!(Factored::distinct(ring, found), Factored::distinct(ring, lifted));
        }
        seen
    }

    #[test]
    fn the_formula_splits_and_proves_as_lifting_does() {
        let over_primes = [3, 7, 32003].map(|p| agrees_with_lifting(&WordPrime::new(p), [1, 1]));
        for [split, proved] in
            over_primes.into_iter().chain([agrees_with_lifting(&Integers, [1, 1])])
        {
            assert!(split > 30 && proved > 20, "{split} split, {proved} proved");
        }
        assert_eq!(agrees_with_lifting(&WordPrime::new(2), [1, 1]), [0, 0]);
    }

    #[test]
    fn the_factors_of_a_longer_end_are_taken_out() {
        let sum = |terms: &[(i32, [u32; 2])]| {
            let terms = terms.iter().map(|(c, e)| Poly::term(&Integers, e, (*c).into()));
            terms.reduce(|a, b| a.add(&Integers, &b, &Context::default()).unwrap()).unwrap()
        };
        let (ring, context, mut random) = (&Integers, &Context::default(), seeded(3));
        let g = sum(&[(2, [1, 1]), (3, [1, 0]), (5, [0, 2]), (7, [0, 1]), (1, [0, 0])]);
        for lead in [[2, 3], [4, -1], [1, 0]] {
            let h = sum(&[
                (lead[0], [1, 1]),
                (lead[1], [1, 0]),
                (-3, [0, 3]),
                (1, [0, 1]),
                (4, [0, 0]),
            ]);
            let f = g.mul(ring, &h, context).unwrap();
            let verdict =
                split(ring, &f, &f.degrees(), strategy::irreducibles, context, &mut random);
            let Ok(Some(Verdict::Factors(found))) = verdict else { panic!("no split") };
            assert_eq!(
                Factored::distinct(ring, found),
                Factored::distinct(ring, vec![(g.clone(), 1), (h, 1)])
            );
        }
        for ends in [[3, 1], [2, 2]] {
            let counts =
                [agrees_with_lifting(&WordPrime::new(5), ends), agrees_with_lifting(ring, ends)];
            assert!(counts.as_flattened().iter().all(|&count| count > 10), "{counts:?}");
        }
    }
}
