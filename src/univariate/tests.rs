//! Seeded properties of arithmetic and factoring over finite fields.

use rand::Rng;

use super::basic::{add, subtract};
use super::multiply::pow;
use super::*;
use crate::arith::Int;
use crate::control::{Cancel, Context, ErrorKind, Options, Random};
use crate::field::{Binary, FiniteField, Ring, Wide, WordPrime, Zech};

const PRIMES: [u64; 8] =
    [2, 3, 17, 65537, (1 << 50) - 27, 0x3_fff3_0000_0001, (1 << 58) - 27, u64::MAX - 58];

fn monic<F: FiniteField>(field: &F, degree: usize, random: &mut Random) -> Vec<F::Elem> {
    (0..degree).map(|_| field.random(random)).chain([field.one()]).collect()
}

fn naive_mul<F: FiniteField>(field: &F, a: &[F::Elem], b: &[F::Elem]) -> Vec<F::Elem> {
    let mut product = vec![field.zero(); a.len() + b.len()];
    for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
        product[i + j] = field.add(&product[i + j], &field.mul(&a[i], &b[j]));
    }
    trim(field, &mut product);
    product
}

/// Ben-Or's test, on nothing but products, remainders and gcds.
fn naive_is_irreducible<F: FiniteField>(field: &F, f: &[F::Elem]) -> bool {
    let (context, order) = (Context::default(), field.order());
    let product =
        |a: &[_], b: &[_]| rem(field, &mul(field, a, b, &context).unwrap(), f, &context).unwrap();
    let x = vec![field.zero(), field.one()];
    let mut image = x.clone();
    (0..(f.len() - 1) / 2).all(|_| {
        image = (0..order.bits() - 1).rev().fold(image.clone(), |power, bit| {
            let square = product(&power, &power);
            if order.bit(bit) { product(&square, &image) } else { square }
        });
        let mut difference = image.clone();
        subtract(field, &mut difference, &x);
        gcd(field, f, &difference, &context).unwrap().len() == 1
    })
}

fn check_arithmetic<F: FiniteField>(field: &F, degrees: &[usize]) {
    let context = Context::default();
    let mut random = context.random();
    for (m, n) in degrees.iter().flat_map(|&m| degrees.iter().map(move |&n| (m, n))) {
        let (a, mut b) = (monic(field, m, &mut random), monic(field, n, &mut random));
        field.scale(&mut b, &field.random_nonzero(&mut random));
        let product = mul(field, &a, &b, &context).unwrap();
        assert_eq!(product, naive_mul(field, &a, &b), "{field:?} {m} {n}");
        let mut rest = monic(field, n, &mut random)[..n].to_vec();
        trim(field, &mut rest);
        let mut dividend = product;
        add(field, &mut dividend, &rest);
        assert_eq!(div_rem(field, &dividend, &b, &context).unwrap(), (a.clone(), rest));

        let divisor = gcd(field, &a, &b, &context).unwrap();
        let [a, b] = [a, b].map(|a| {
            let (quotient, rest) = div_rem(field, &a, &divisor, &context).unwrap();
            assert!(rest.is_empty());
            quotient
        });
        if b.len() > 1 {
            let inverse = inverse_mod(field, &a, &b, &context).unwrap().unwrap();
            assert!(inverse.len() < b.len());
            let one = rem(field, &mul(field, &inverse, &a, &context).unwrap(), &b, &context);
            assert_eq!(one.unwrap(), [field.one()]);
        }
        let common = monic(field, 1 + m / 2, &mut random);
        let [a, b] = [a, b].map(|a| mul(field, &a, &common, &context).unwrap());
        assert_eq!(gcd(field, &a, &b, &context).unwrap(), common);
        assert_eq!(inverse_mod(field, &a, &b, &context).unwrap(), None);
    }
}

/// Checks every entry point on `f`, and returns the number of its factors.
fn check_factors<F: FiniteField>(field: &F, f: &[F::Elem], random: &mut Random) -> usize {
    let context = Context::default();
    let factors = factor(field, f, &context, random).unwrap();
    let mut product = vec![f[f.len() - 1].clone()];
    for (i, (g, e)) in factors.iter().enumerate() {
        assert!(g.len() > 1 && g.last() == Some(&field.one()));
        assert!(factors[..i].iter().all(|(h, _)| h != g));
        assert!(is_irreducible(field, g, &context).unwrap());
        assert!(g.len() > 24 || naive_is_irreducible(field, g), "{field:?} {f:?}");
        product = mul(field, &product, &pow(field, g, *e, &context).unwrap(), &context).unwrap();
    }
    assert_eq!(product, f, "{field:?}");
    let swept = factor_deterministic(field, f, &context).unwrap();
    assert!(swept.len() == factors.len() && swept.iter().all(|g| factors.contains(g)));
    assert_eq!(is_irreducible(field, f, &context).unwrap(), matches!(factors[..], [(_, 1)]));
    let zeros =
        finite::roots_with(field, f, &context, &mut finite::Splitting::Random(random)).unwrap();
    assert_eq!(zeros.len(), factors.iter().filter(|(g, _)| g.len() == 2).count());
    assert!(zeros.iter().all(|x| field.is_zero(&evaluate(field, f, x))));
    for (part, e) in finite::squarefree(field, f, &context).unwrap() {
        let degrees = finite::distinct_degree(field, &part, &context).unwrap();
        assert!(degrees.is_sorted_by(|a, b| a.1 < b.1));
        for (g, degree) in degrees {
            let count = factors.iter().filter(|h| (h.0.len() - 1, h.1) == (degree, e)).count();
            assert_eq!(g.len() - 1, count * degree);
        }
    }
    factors.len()
}

fn check_random_products<F: FiniteField>(field: &F, count: usize) {
    let context = Context::default();
    let mut random = context.random();
    for _ in 0..count {
        let (mut f, most) = (vec![field.random_nonzero(&mut random)], random.random_range(1..9));
        for _ in 0..random.random_range(0..7) {
            let g = monic(field, random.random_range(1..=most), &mut random);
            let e = [1, 1, 1, 1, 2, 3, 4, 7][random.random_range(0..8)];
            f = mul(field, &f, &pow(field, &g, e, &context).unwrap(), &context).unwrap();
        }
        check_factors(field, &f, &mut random);
    }
}

#[test]
fn arithmetic_is_exact_across_each_threshold() {
    for p in PRIMES {
        check_arithmetic(&WordPrime::new(p), &[0, 1, 2, 7, 30, 64, 130, 600]);
    }
}

#[test]
fn gcds_are_exact_on_both_sides_of_the_longest_short_prime() {
    for p in [5, 251, 257] {
        check_arithmetic(&WordPrime::new(p), &[1, 31, 32, 47, 200]);
    }
}

#[test]
fn random_products_factor() {
    for p in PRIMES {
        check_random_products(&WordPrime::new(p), 60);
    }
}

#[test]
fn high_degrees_factor() {
    let mut random = Context::default().random();
    for (p, degree) in
        [(2, 2500), (3, 256), (17, 300), (PRIMES[4], 100), (PRIMES[4], 400), (PRIMES[7], 170)]
    {
        let field = WordPrime::new(p);
        check_factors(&field, &monic(&field, degree, &mut random), &mut random);
    }
}

#[test]
fn threads_find_the_same_factors() {
    fn check<F: FiniteField>(field: F, degree: usize) {
        let f = monic(&field, degree, &mut Context::default().random());
        let [one, two, three] = [1, 2, 3].map(|threads| {
            let context = &Context::new(&Options::new().threads(threads));
            factor(&field, &f, context, &mut context.random()).unwrap()
        });
        assert!(one.len() > 1 && one == two && one == three);
    }
    check(WordPrime::new(65537), 300);
    check(WordPrime::new(PRIMES[5]), 170);
    check(Wide::prime(&i128::MAX.into()), 70);
}

#[test]
fn few_and_many_long_factors_over_small_fields_are_found() {
    fn check<F: FiniteField>(field: F, degrees: &[usize]) {
        let (context, mut random) = (Context::default(), Context::default().random());
        let mut expected = Vec::new();
        while let Some(&degree) = degrees.get(expected.len()) {
            let g = (monic(&field, degree, &mut random), 1);
            let is_new = is_irreducible(&field, &g.0, &context).unwrap() && !expected.contains(&g);
            expected.extend(is_new.then_some(g));
        }
        let f = expected.iter().fold(vec![field.one()], |f, (g, _)| naive_mul(&field, &f, g));
        let factors = factor_deterministic(&field, &f, &context).unwrap();
        assert!(factors.len() == degrees.len() && expected.iter().all(|g| factors.contains(g)));
    }
    check(WordPrime::new(3), &[1, 16, 17, 17, 17, 20, 41]);
    check(WordPrime::new(3), &[17; 17]);
    check(WordPrime::new(5), &[15, 16, 33]);
    check(WordPrime::new(31), &[14, 16, 17, 17]);
    check(Binary::new(0b1011), &[2, 18, 18, 30]);
    check(Zech::new(5, &[2.into(), 0.into(), 1.into()]), &[19, 19, 27]);
}

#[test]
fn sparse_polynomials_over_two_elements_factor() {
    let (field, mut random) = (WordPrime::new(2), Context::default().random());
    for exponents in [&[0, 1, 1024][..], &[0, 640, 705], &[0, 699, 700], &[0, 64, 65, 900, 1101]] {
        let mut f = vec![0; exponents[exponents.len() - 1] + 1];
        exponents.iter().for_each(|&i| f[i] = 1);
        check_factors(&field, &f, &mut random);
    }
}

#[test]
fn roots_of_unity_split_by_cyclotomic_cosets() {
    let mut random = Context::default().random();
    for (p, n) in
        [(2, 1023), (2, 337), (3, 242), (3, 313), (17, 288), (65537, 256), (PRIMES[4], 199)]
    {
        let mut f = vec![0; n as usize + 1];
        (f[0], f[n as usize]) = (p - 1, 1);
        let leads = |&k: &u64| {
            (0..n).scan(k, |j, _| Some(std::mem::replace(j, *j * (p % n) % n))).all(|j| j >= k)
        };
        assert_eq!(
            check_factors(&WordPrime::new(p), &f, &mut random),
            (0..n).filter(leads).count()
        );
    }
}

#[test]
fn extension_and_multiword_fields_are_served_by_the_same_code() {
    fn check<F: FiniteField>(field: F, degree: usize) {
        check_arithmetic(&field, &[0, 3, 40, 101]);
        check_random_products(&field, 6);
        let mut random = Context::default().random();
        check_factors(&field, &monic(&field, degree, &mut random), &mut random);
    }
    let integers = |values: &[i64]| values.iter().map(|&c| Int::from(c)).collect::<Vec<_>>();
    check(Binary::new(0b11), 300);
    check(Binary::new(0b111), 170);
    check(Binary::new(1 << 64 | 0b11011), 70);
    check(Zech::new(3, &integers(&[1, 0, 1])), 170);
    check(Wide::prime(&Int::from(i128::MAX)), 20);
    check(Wide::extension(&1_000_003.into(), &integers(&[1, 0, 1])), 70);
}

#[test]
fn each_form_of_residues_multiplies_and_raises_alike() {
    fn check<F: FiniteField>(field: &F, degrees: &[usize]) {
        let (context, mut random) = (&Context::default(), Context::default().random());
        for &degree in degrees {
            let f = monic(field, degree, &mut random);
            let mut ring = residues::Residues::new(field, &f, context).unwrap();
            let [a, b] = [(); 2].map(|()| monic(field, degree - 1, &mut random));
            let prepared = ring.prepare(&b).unwrap();
            let [mut product, mut quick, mut square] = [(); 3].map(|()| a.clone());
            ring.mul(&mut product, &b).unwrap();
            ring.mul_prepared(&mut quick, &b, prepared.as_ref().as_slice()).unwrap();
            ring.multiply(&mut square, None, false).unwrap();
            assert_eq!(product, ring.residue(&naive_mul(field, &a, &b)).unwrap());
            assert_eq!(quick, product);
            assert_eq!(square, ring.residue(&naive_mul(field, &a, &a)).unwrap());
            ring.mul(&mut square, &a).unwrap();
            assert_eq!(ring.pow(Some(&a), &3.into()).unwrap(), square);
            let mut power = field.zeros(2 * degree + 4);
            power[2 * degree + 3] = field.one();
            let exponent = Int::from(2 * degree as u64 + 3);
            assert_eq!(ring.pow(None, &exponent), ring.residue(&power), "{field:?} {degree}");
        }
    }
    let long = &Wide::prime(&(&Int::from(2).pow(255) - &19.into()));
    check_arithmetic(long, &[31, 70]);
    check(long, &[1, 2, 5, 33]);
    check(&Wide::prime(&i128::MAX.into()), &[200]);
    check(&extension(&i128::MAX.into(), 3), &[2, 9]);
    check(&extension(&((1i64 << 61) - 1).into(), 2), &[30, 32, 33]);
    check(&Binary::new(0x11b), &[47, 48, 130]);
    check(&Binary::new(0x1002b), &[64, 99]);
    check(&extension(&409.into(), 24), &[3, 4, 5, 9]);
    check(&extension(&3.into(), 25), &[17]);
    check(&Zech::new(3, &[1.into(), 2.into(), 0.into(), 1.into()]), &[100]);
}

/// GF(p^k) with a random modulus.
fn extension(p: &Int, k: usize) -> Wide {
    let (context, mut random) = (Context::default(), Context::default().random());
    let mut search = |field: &dyn Fn(&mut Random) -> Option<Vec<Int>>| loop {
        if let Some(modulus) = field(&mut random) {
            return Wide::extension(p, &modulus);
        }
    };
    fn attempt<F: FiniteField>(
        field: &F,
        k: usize,
        random: &mut Random,
        context: &Context,
    ) -> Option<Vec<Int>> {
        let f = monic(field, k, random);
        let irreducible = is_irreducible(field, &f, context).unwrap();
        irreducible.then(|| f.iter().flat_map(|c| field.coordinates(c)).collect())
    }
    match p.to_u64() {
        Some(p) => search(&|random| attempt(&WordPrime::new(p), k, random, &context)),
        None => search(&|random| attempt(&Wide::prime(p), k, random, &context)),
    }
}

/// The deterministic method never descends, so it checks the descent.
#[test]
fn polynomials_over_subfields_factor_as_they_do_without_descent() {
    fn check<F: FiniteField>(field: F, subfields: &[u32], degree: usize) {
        let (context, mut random) = (Context::default(), Context::default().random());
        for &s in subfields.iter().cycle().take(2 * subfields.len()) {
            let (size, order) = (field.characteristic().pow(s), field.order());
            let exponent = (&order - &Int::ONE).quotient(&(&size - &Int::ONE));
            let mut f = monic(&field, degree, &mut random);
            f.iter_mut().step_by(2).for_each(|c| *c = field.pow_integer(c, &exponent));
            f.iter_mut().skip(1).step_by(2).for_each(|c| *c = field.one());
            field.scale(&mut f, &field.random_nonzero(&mut random));
            let factors = factor(&field, &f, &context, &mut random).unwrap();
            let swept = factor_deterministic(&field, &f, &context).unwrap();
            assert!(swept.len() == factors.len() && swept.iter().all(|g| factors.contains(g)));
        }
    }
    check(Binary::new(0x1009), &[1, 1, 2], 13);
    check(Zech::new(3, &[1.into(), 0.into(), 1.into()]), &[1], 20);
    check(extension(&409.into(), 12), &[1, 2, 3, 12], 6);
    check(extension(&3.into(), 24), &[1, 4], 6);
    check(extension(&2.into(), 66), &[1, 3], 4);
    check(extension(&i128::MAX.into(), 2), &[1, 2], 4);
}

#[test]
fn a_modulus_has_all_its_roots_in_a_larger_field() {
    let (field, context) = (extension(&409.into(), 39), Context::default());
    let f = [9, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 5, 1].map(|c| field.integer(&c.into()));
    let factors = factor(&field, &f, &context, &mut context.random()).unwrap();
    assert_eq!(factors.len(), 13);
    for (i, (g, _)) in factors.iter().enumerate() {
        assert!(field.is_zero(&evaluate(&field, &f, &field.neg(&g[0]))));
        assert!(factors[..i].iter().all(|(h, _)| h != g));
    }
}

#[test]
fn many_factors_of_one_degree_are_split_modulo_long_and_smooth_primes() {
    fn check<F: FiniteField>(field: F, degree: usize, count: usize) {
        let (context, mut random) = (Context::default(), Context::default().random());
        let mut expected = Vec::new();
        while expected.len() < count {
            let g = monic(&field, degree, &mut random);
            expected.extend(is_irreducible(&field, &g, &context).unwrap().then_some((g, 1)));
        }
        let f = expected.iter().fold(vec![field.one()], |f, (g, _)| naive_mul(&field, &f, g));
        let factors = factor(&field, &f, &context, &mut random).unwrap();
        assert!(factors.len() == count && expected.iter().all(|g| factors.contains(g)));
    }
    for (degree, count) in [(1, 100), (2, 70), (3, 9)] {
        check(WordPrime::new(u64::MAX - u64::from(u32::MAX) + 1), degree, count);
        check(WordPrime::new((1 << 31) - 1), degree, count);
    }
    check(Wide::prime(&i128::MAX.into()), 1, 12);
    check(Wide::prime(&i128::MAX.into()), 2, 4);
    check(extension(&((1i64 << 61) - 1).into(), 3), 1, 9);
    check(extension(&65537.into(), 5), 2, 4);
}

#[test]
fn long_jobs_obey_the_memory_budget_and_cancellation() {
    let (field, cancel) = (WordPrime::new(PRIMES[4]), Cancel::new());
    let mut random = Context::default().random();
    let f = monic(&field, 3000, &mut random);
    let options = Options::new().memory_budget(1 << 20);
    let refused = factor(&field, &f, &Context::new(&options), &mut random);
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::Limit);
    cancel.cancel();
    let options = Options::new().cancel(cancel);
    let stopped = factor(&field, &f, &Context::new(&options), &mut random);
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
}
