//! Products of polynomials known to be irreducible, factored back.

use rand::Rng;

use super::*;
use crate::univariate::basic::{add, ring_product, subtract};

fn poly(coefficients: &[i64]) -> Vec<Int> {
    coefficients.iter().map(|&c| c.into()).collect()
}

fn times(a: &[Int], b: &[Int]) -> Vec<Int> {
    ring_product(&Integers, a, b, &Context::default()).unwrap()
}

fn check(mut expected: Factors<Int>) {
    expected.sort();
    expected.dedup_by(|a, b| a.0 == b.0);
    let copies = expected.iter().flat_map(|(g, e)| std::iter::repeat_n(g, *e as usize));
    let (f, context) = (copies.fold(poly(&[1]), |f, g| times(&f, g)), Context::default());
    let random = factor_integers(&f, &context, &mut context.random());
    for mut factors in [random, factor_integers_deterministic(&f, &context)].map(Result::unwrap) {
        factors.sort();
        assert_eq!(factors, expected);
    }
}

/// Irreducible by Eisenstein's criterion at 2, read from either end.
fn eisenstein(degree: usize, bits: u32, random: &mut Random) -> Vec<Int> {
    let mut draw = |_| {
        let bits = if random.random_ratio(1, 4) { random.random_range(0..=bits) } else { bits };
        let size = (0..bits).fold(Int::ZERO, |c, _| &(&c + &c) + &random.random_range(0..2).into());
        &size * &[2, -2][random.random_range(0..2)].into()
    };
    let mut f: Vec<Int> = (0..=degree).map(&mut draw).collect();
    (f[0], f[degree]) = (&(&f[0] + &f[0]) + &2.into(), &f[degree] + &Int::ONE);
    if random.random() {
        f.reverse();
    }
    make_primitive(&mut f);
    f
}

/// The minimal polynomial of `shift` plus the square roots of `primes`.
pub fn swinnerton_dyer(shift: i64, primes: &[i64]) -> Vec<Int> {
    primes.iter().fold(poly(&[-shift, 1]), |f, &p| {
        // f(x + sqrt p) = even + odd sqrt p, by Horner's rule.
        let (mut even, mut odd, x, p) = (poly(&[0]), poly(&[0]), poly(&[0, 1]), poly(&[p]));
        for c in f.iter().rev() {
            let (mut next_even, mut next_odd) = (times(&even, &x), times(&odd, &x));
            add(&Integers, &mut next_even, &times(&odd, &p));
            add(&Integers, &mut next_even, std::slice::from_ref(c));
            add(&Integers, &mut next_odd, &even);
            next_odd.push(Int::ZERO);
            (even, odd) = (next_even, next_odd);
        }
        let mut norm = times(&even, &even);
        subtract(&Integers, &mut norm, &times(&times(&odd, &odd), &p));
        norm
    })
}

#[test]
fn random_products_factor() {
    let (context, mut random) = (Context::default(), Context::default().random());
    for (rounds, most, degree, bits) in [
        (300, 4, 4, 2),
        (100, 5, 9, 20),
        (20, 30, 3, 8),
        (2, 90, 2, 10),
        (3, 14, 2, 60),
        (10, 4, 20, 300),
        (4, 5, 70, 40),
        (2, 3, 4, 3000),
        (1, 3, 2, 12000),
    ] {
        for _ in 0..rounds {
            let stride = [1, 1, 1, 2, 3][random.random_range(0..5)];
            let factors = (0..random.random_range(1..=most)).map(|_| {
                let g = eisenstein(random.random_range(1..=degree), bits, &mut random);
                (inflate(&g, stride, &context).unwrap(), [1, 1, 1, 2, 3][random.random_range(0..5)])
            });
            check(factors.collect());
        }
    }
}

#[test]
fn many_modular_factors_recombine() {
    let primes = [2, 3, 5, 7, 11, 13, 17];
    check(vec![(swinnerton_dyer(0, &primes), 1)]);
    check(vec![
        (swinnerton_dyer(1, &primes[..6]), 1),
        (swinnerton_dyer(0, &primes[2..]), 2),
        (poly(&[0, 1]), 3),
    ]);
    check([-3, 3].map(|shift| (swinnerton_dyer(shift, &primes[..5]), 1)).into());
    check((0..14).map(|shift| (swinnerton_dyer(shift, &primes[..3]), 1)).collect());
}

#[test]
fn inflation_finds_the_factors_that_deflation_hides() {
    check(vec![(poly(&[2, 2, 1]), 1), (poly(&[2, -2, 1]), 1)]);
    check(vec![(poly(&[-2, 0, 3]), 2), (poly(&[4, 0, 6, 0, 9]), 2)]);
    check(vec![(inflate(&poly(&[-2, 1]), 3000, &Context::default()).unwrap(), 1)]);
}

#[test]
fn cyclotomic_shortcuts_agree_with_the_general_path() {
    let context = Context::default();
    for (g, k) in [
        (&[-1, 1][..], 105),
        (&[-1, 1], 36),
        (&[1, 1], 60),
        (&[1, 1, 1], 30),
        (&[1, -1, 1, -1, 1], 14),
    ] {
        let f = inflate(&poly(g), k, &context).unwrap();
        let general = factor_squarefree(f, &context, &mut Splitting::Sweep).unwrap();
        check(general.into_iter().map(|g| (g, 1)).collect());
    }
}

#[test]
fn a_translation_is_undone_and_put_back() {
    let context = &Context::default();
    for (offset, n) in [(1, 70u64), (-1000, 12), (i64::MAX, 6)] {
        let at_offset = |g: Vec<Int>| {
            g.iter().rev().fold(poly(&[0]), |value, c| {
                let mut value = times(&value, &poly(&[offset, 1]));
                add(&Integers, &mut value, std::slice::from_ref(c));
                value
            })
        };
        let orders = (1..=n).filter(|&order| n.is_multiple_of(order));
        let factors: Factors<_> =
            orders.map(|order| (at_offset(cyclotomic(order, context).unwrap()), 1)).collect();
        let f = factors.iter().fold(poly(&[1]), |f, (g, _)| times(&f, g));
        assert_eq!(translate::centered(&f, context).unwrap().unwrap().1, (-offset).into());
        check(factors);
    }
}

#[test]
fn gcds_come_with_their_cofactors_whichever_is_shortest() {
    let (context, mut random) = (Context::default(), Context::default().random());
    for (common, left, right, bits) in [
        (0, 3, 5, 9),
        (1, 1, 1, 2),
        (30, 2, 40, 70),
        (3, 20, 9, 300),
        (25, 0, 0, 200),
        (40, 3, 1, 9),
    ] {
        let mut draw = |degree| match degree {
            0 => poly(&[1]),
            _ => eisenstein(degree, bits, &mut random),
        };
        let g = draw(common);
        let (a, b) = (times(&draw(left), &poly(&[-6])), times(&draw(right), &poly(&[10])));
        let found = gcd_with_cofactors(&times(&g, &a), &times(&g, &b), &context).unwrap();
        assert_eq!(found, [g, a, b]);
    }
}

#[test]
fn unlucky_primes_are_passed_over() {
    let product = word_primes().take(3).chain([3, 5, 7]).fold(Int::ONE, |c, p| &c * &p.into());
    let near = vec![&product + &Int::ONE, Int::ONE];
    check(vec![
        (poly(&[1, 1]), 2),
        (near, 2),
        (vec![Int::ONE, product], 2),
        (poly(&[2, 0, 0, 1]), 1),
    ]);
}
