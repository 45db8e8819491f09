//! Holds both ways of cancelling to cross-multiplication and a gcd.

use rand::Rng;

use super::*;
use crate::arith::Int;
use crate::control::Random;
use crate::field::{Integers, NumberField, WordPrime};
use crate::sparse::testing::{random_poly, seeded};

/// A value, and a numerator and a denominator that were never cancelled.
type Checked<E> = (Term<E>, [Poly<E>; 2]);

fn expression<D: Domain>(
    fractions: &Fractions<D>,
    letters: &[Poly<D::Elem>],
    depth: u32,
    random: &mut Random,
) -> Checked<D::Elem> {
    let Fractions { ring, context, variables, .. } = *fractions;
    let times = |a: &Poly<_>, b: &Poly<_>| a.mul(ring, b, context).unwrap();
    let one = Poly::constant(ring, variables, ring.one());
    if depth == 0 {
        let mut draw = |_| letters[random.random_range(0..letters.len())].clone();
        let [a, b, c] = [0, 1, 2].map(&mut draw);
        let above = if random.random() { a } else { times(&a, &b) };
        let below = if random.random_ratio(1, 4) { one } else { times(&b, &c) };
        let value = fractions
            .times(fractions.whole(above.clone()), fractions.whole(below.clone()).inverse());
        return (value.unwrap(), [above, below]);
    }
    let (x, [a, b]) = expression(fractions, letters, depth - 1, random);
    let (y, [c, d]) = expression(fractions, letters, random.random_range(0..depth), random);
    let sum = |subtracts| {
        [times(&a, &d).merged(ring, &times(&c, &b), subtracts, context).unwrap(), times(&b, &d)]
    };
    let (value, parts) = match random.random_range(0..8) {
        0 => (fractions.times(x, y), [times(&a, &c), times(&b, &d)]),
        1 if !c.is_zero() => (fractions.times(x, y.inverse()), [times(&a, &d), times(&b, &c)]),
        2 => (fractions.power(y, 2), [times(&c, &c), times(&d, &d)]),
        // All that `y` brings must cancel again.
        3 => (
            fractions.sum(vec![fractions.sum(vec![x, y.clone()]).unwrap(), fractions.negated(y)]),
            [a, b],
        ),
        4 => {
            let [dc, dd] = [&c, &d].map(|f| f.derivative(ring, 0));
            let above = times(&dc, &d).sub(ring, &times(&c, &dd), context).unwrap();
            (fractions.derivative(fractions.lowest(y).unwrap(), 0), [above, times(&d, &d)])
        }
        5 => (fractions.sum(vec![x, fractions.negated(y)]), sum(true)),
        _ => (fractions.sum(vec![x, y]), sum(false)),
    };
    let mut value = value.unwrap();
    if random.random() {
        value = fractions.of_lowest(fractions.lowest(value).unwrap());
    }
    (value, parts)
}

fn gives_lowest_terms<D: Domain>(ring: &D, variables: usize, rounds: usize) {
    let (context, mut random) = (&Context::default(), seeded(11));
    let mut letters: Vec<_> =
        [1, 1, 2, 2, 3].map(|terms| random_poly(ring, variables, terms, 1, &mut random)).into();
    letters.push(Poly::constant(ring, variables, ring.integer(&(-10).into())));
    letters.retain(|letter| !letter.is_zero());
    // Without patience only monomials are factored, and gcds do the rest.
    let alphabets = [0, 1000].map(Alphabet::with_patience);
    for round in 0..rounds {
        let fractions = &Fractions { ring, variables, alphabet: &alphabets[round % 2], context };
        let (value, [a, b]) =
            expression(fractions, &letters, 1 + round as u32 / 2 % 2, &mut random);
        let Lowest { numerator, scale, inverse } = fractions.lowest(value).unwrap();
        let inverse = inverse.unwrap_or_else(|| fractions.one());
        let normal = fractions.denominator(&inverse).unwrap();
        assert_eq!(Poly::clone(&normal).normalized(ring), *normal);
        let below = normal.scaled(ring, &scale);
        assert_eq!(numerator.mul(ring, &b, context), a.mul(ring, &below, context));
        let gcd = factor::gcd(ring, &numerator, &below, context).unwrap();
        assert_eq!(gcd, Poly::constant(ring, variables, ring.one()), "round {round}");
        let factors = fractions.denominator_factors(&inverse).unwrap();
        let factors = factors.into_iter().map(|(f, e)| (Poly::clone(&f), e));
        assert_eq!(
            Vec::from_iter(factors),
            factor::factor(ring, &normal, context).unwrap().factors
        );
    }
}

#[test]
fn results_are_in_lowest_terms_with_and_without_letters() {
    gives_lowest_terms(&Integers, 1, 300);
    gives_lowest_terms(&Integers, 3, 200);
    gives_lowest_terms(&WordPrime::new(3), 2, 200);
    gives_lowest_terms(&WordPrime::new(u64::MAX - 58), 2, 100);
    gives_lowest_terms(&NumberField::new(&[1, 0, 1].map(Int::from)), 2, 40);
}

#[test]
fn a_long_sum_telescopes_and_the_memory_stays_bounded() {
    let (ring, context, alphabet) =
        (&Integers, &Context::default(), &Alphabet::with_patience(1000));
    let fractions = Fractions { ring, variables: 1, alphabet, context };
    let poly = |dense: &[i64]| {
        Poly::from_dense(
            ring,
            crate::sparse::Layout::new(1, 2),
            0,
            dense.iter().map(|&c| c.into()).collect(),
        )
    };
    let pole = |k: i64| fractions.whole(poly(&[k * (k + 1), 2 * k + 1, 1])).inverse();
    let sum = fractions.lowest(fractions.sum((0..300).map(pole).collect()).unwrap()).unwrap();
    assert_eq!(*sum.numerator, poly(&[300]));
    assert_eq!(*fractions.denominator(&sum.inverse.unwrap()).unwrap(), poly(&[0, 300, 1]));
    for k in 0..6000 {
        fractions.spelling(&Arc::new(poly(&[k, 1])), alphabet::Effort::Bounded).unwrap();
    }
    assert!(matches!(alphabet.size(), [256, ..=0x20_0000]));
}
