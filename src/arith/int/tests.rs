//! Holds our integers to those of num-bigint.

use num_bigint::BigInt;
use num_integer::Integer;
use rand::Rng;

use super::*;
use crate::control::Context;

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Self {
        Int::from_limbs(value < BigInt::ZERO, &value.magnitude().to_u64_digits())
    }
}

/// Nonzero numbers of both signs, with runs of zeros and of ones.
pub(crate) fn awkward_numbers(count: usize) -> Vec<BigInt> {
    let mut random = Context::default().random();
    let mut number = |round: usize| {
        let limb = |_| [0, 1, u64::MAX, 1 << 63, random.random()][random.random_range(0..9).min(4)];
        let len = if round % 16 == 5 { round % 90 } else { round * 7 % 23 % (2 + round % 19) };
        let limbs: Vec<u64> = (0..=len).map(limb).collect();
        let size = limbs.into_iter().fold(BigInt::ZERO, |size, limb| (size << 64) + limb);
        ((size >> random.random_range(0..64)) + 1) * [1, -1][random.random_range(0..2)]
    };
    (0..count).map(&mut number).collect()
}

#[test]
fn an_integer_takes_two_words() {
    assert_eq!(size_of::<Int>(), 16);
}

#[test]
fn long_numbers_agree_with_big_integers() {
    for [a, b, c] in awkward_numbers(2400).as_chunks().0 {
        let [x, y] = [a, b].map(|n| Int::from(n.clone()));
        assert_eq!([&x + &y, &x - &y, &x * &y], [a + b, a - b, a * b].map(Int::from));
        assert_eq!((x.cmp(&y), x.bits(), x.to_string()), (a.cmp(b), a.bits(), a.to_string()));
        assert_eq!(Int::from_decimal(a.magnitude().to_string().as_bytes()), x.abs());
        let (quotient, rest) = a.div_mod_floor(&b.magnitude().clone().into());
        assert_eq!(x.div_mod(&y.abs()), (quotient.into(), rest.into()));
        assert_eq!(&x >> 70, (a >> 70u32).into());
        let top = BigInt::from(1) << (a * b).bits().next_multiple_of(64);
        for multiple in [a * b, a.clone(), a * b + c, a * b + top] {
            let quotient = multiple.is_multiple_of(b).then(|| (&multiple / b).into());
            assert_eq!(Int::from(multiple).div_exact(&y), quotient);
        }
        for (a, b) in [(a, b), (&(a * c), &(b * c)), (a, a), (&(a * c + b), &(a * c))] {
            assert_eq!(Int::from(a.clone()).gcd(&b.clone().into()), a.gcd(b).into());
        }
    }
}

#[test]
fn roots_are_exact_at_powers_and_round_down_beside_them() {
    let small = (0..40).map(BigInt::from);
    for (round, root) in awkward_numbers(300).into_iter().chain(small).enumerate() {
        let (root, order) = (Int::from(root).abs(), [2, 3, 2, 4, 5, 12, 1][round % 7]);
        let power = root.pow(order);
        assert_eq!(power.exact_root(order).as_ref(), Some(&root));
        if root > Int::ONE && order > 1 {
            let [below, above] = [&power - &Int::ONE, &power + &8.into()];
            assert_eq!(below.root(order), &root - &Int::ONE);
            assert_eq!(above.exact_root(order).is_some(), above.root(order).pow(order) == above);
            assert_eq!([below, -&power].map(|n| n.exact_root(order)), [None, None]);
        }
    }
}

#[test]
fn agrees_with_big_integers_around_the_boundaries_of_words() {
    let edges = [
        0,
        1,
        -1,
        6,
        i64::MAX.into(),
        i64::MIN.into(),
        1 << 63,
        -(3i128 << 100),
        i128::MAX,
        i128::MIN + 1,
        i128::MIN + (1 << 64),
        i128::MIN + (1 << 64) - 1,
    ];
    let modulus = Modulus::new(1_000_003);
    for (a, b) in edges.iter().flat_map(|&a| edges.map(|b| (a, b))) {
        let (x, y) = (Int::from(a), Int::from(b));
        let (big_x, big_y) = (BigInt::from(a), BigInt::from(b));
        assert_eq!(&x + &y, (&big_x + &big_y).into());
        assert_eq!(&x - &y, (&big_x - &big_y).into());
        assert_eq!(&x * &y, (&big_x * &big_y).into());
        assert_eq!(x.gcd(&y), big_x.gcd(&big_y).into());
        let mut negated = x.clone();
        negated.negate();
        assert_eq!(negated, (-&big_x).into());
        assert_eq!(x.cmp(&y), a.cmp(&b));
        assert_eq!(x.to_f64(3), a as f64 / 8.0);
        assert_eq!(x.low_word(), a as u64);
        assert_eq!(x.div_exact(&y), (b != 0 && a % b == 0).then(|| (a / b).into()));
        assert_eq!(i128::from(x.residue(&modulus)), a.rem_euclid(1_000_003));
        let mut sum = crate::arith::IntSum::default();
        (0..3).for_each(|_| sum.add_product(&x, &y));
        assert!(sum.try_add_short_product(1 << 31, 1 << 31));
        assert!(!sum.try_add_short_product(1 << 31, 1 << 31));
        assert_eq!(sum.take(), (big_x * big_y * 3u32 + (1u64 << 62)).into());
        assert!(sum.take().is_zero());
    }
}
