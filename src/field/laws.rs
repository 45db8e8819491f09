//! The laws that every field obeys, checked on each representation.

use rand::Rng;

use super::*;
use crate::arith::Int;
use crate::arith::kernel::Kernel;
use crate::control::Context;

fn integers(values: &[i64]) -> Vec<Int> {
    values.iter().map(|&value| value.into()).collect()
}

/// The sum of the powers of x with these exponents, the highest first.
fn sum_of_powers(exponents: &[usize]) -> Vec<Int> {
    (0..=exponents[0]).map(|i| u32::from(exponents.contains(&i)).into()).collect()
}

fn below_power_of_two(exponent: u32, distance: i64) -> Int {
    &Int::from(2).pow(exponent) - &distance.into()
}

fn check_field<F: Field>(field: &F, samples: &[F::Elem]) {
    let mut sum = field.empty_sum();
    for (i, a) in samples.iter().enumerate() {
        assert!(field.is_zero(&field.add(a, &field.neg(a))));
        assert_eq!(field.mul(a, &field.one()), *a);
        assert_eq!(field.pow(a, 3), field.mul(a, &field.mul(a, a)));
        if !field.is_zero(a) {
            assert_eq!(field.mul(a, &field.inv(a)), field.one(), "{field:?} {a:?}");
        }
        let mut total = field.zero();
        for (j, b) in samples.iter().enumerate() {
            let (c, product) = (&samples[(i + 3 * j + 1) % samples.len()], field.mul(a, b));
            assert_eq!(product, field.mul(b, a));
            assert_eq!(field.sub(&field.add(a, b), b), *a);
            assert_eq!(field.mul(&product, c), field.mul(a, &field.mul(b, c)));
            assert_eq!(field.mul(a, &field.add(b, c)), field.add(&product, &field.mul(a, c)));
            assert_eq!(field.compare(a, b).is_eq(), a == b);
            field.add_product(&mut sum, a, b);
            total = field.add(&total, &product);
        }
        assert_eq!(field.take_sum(&mut sum), total);
    }
    let [a, b] = [Int::from(-77), below_power_of_two(700, 5)];
    assert_eq!(field.mul(&field.integer(&a), &field.integer(&b)), field.integer(&(&a * &b)));
}

/// Holds each slice operation against single additions and multiplications.
fn check_slices<F: Field>(field: &F, data: &[F::Elem], rows: usize, columns: usize) {
    let place = format!("{field:?}, {rows} by {columns}");
    let total = |count: usize, term: &dyn Fn(usize) -> F::Elem| {
        (0..count).fold(field.zero(), |sum, i| field.add(&sum, &term(i)))
    };
    let each = |count: usize, entry: &dyn Fn(usize) -> F::Elem| (0..count).map(entry).collect();
    let written = |count: usize, write: &dyn Fn(&mut [F::Elem])| {
        let mut out = data[..count + 1].to_vec();
        write(&mut out[..count]);
        assert_eq!(out.pop().as_ref(), Some(&data[count]), "{place}: wrote past the end");
        out
    };
    let same = |found: Vec<F::Elem>, expected: Vec<F::Elem>| assert_eq!(found, expected, "{place}");
    let stride = columns + rows % 3;
    let size = if rows == 0 { 0 } else { (rows - 1) * stride + columns };
    let (a, b) = (&data[1..][..size], &data[data.len() - size..]);
    let (vector, weights, factor) = (&data[5..][..columns], &data[7..][..rows], &data[3]);

    let dots = each(rows, &|r| total(columns, &|c| field.mul(&a[r * stride + c], &vector[c])));
    same(written(rows, &|out| field.dot_rows(out, a, stride, vector)), dots);
    assert_eq!(field.dot(data, vector), total(columns, &|c| field.mul(&data[c], &vector[c])));
    same(
        written(columns, &|out| field.combine_rows(out, weights, a, stride)),
        each(columns, &|c| total(rows, &|r| field.mul(&weights[r], &a[r * stride + c]))),
    );
    let series =
        |r: usize, c: usize| field.mul(&a[r * stride + c], &b[(rows - 1 - r) * stride + c]);
    same(
        written(columns, &|out| field.convolve_rows(out, a, b, rows, stride)),
        each(columns, &|c| total(rows, &|r| series(r, c))),
    );
    let height = (rows + columns) % 8;
    let (left, right) = (&data[2..][..height * rows], &data[..rows * columns]);
    let entry = |r: usize, c: usize| {
        total(rows, &|i| field.mul(&left[r * rows + i], &right[i * columns + c]))
    };
    same(
        written(height * columns, &|out| {
            field.mul_matrices(out, left, right, height, rows, columns)
        }),
        each(height * columns, &|i| entry(i / columns, i % columns)),
    );
    let pairwise = |write: &dyn Fn(&mut [F::Elem]), entry: &Operation<'_, F::Elem>| {
        same(written(columns, write), each(columns, &|c| entry(&data[c], &vector[c])));
    };
    pairwise(&|out| field.mul_each(out, vector), &|a, b| field.mul(a, b));
    pairwise(&|out| field.add_each(out, vector), &|a, b| field.add(a, b));
    pairwise(&|out| field.sub_each(out, vector), &|a, b| field.sub(a, b));
    pairwise(&|out| field.scale(out, factor), &|a, _| field.mul(a, factor));
    pairwise(&|out| field.add_scaled(out, factor, vector), &|a, b| {
        field.add(a, &field.mul(factor, b))
    });
    let (weights, b) = ([&data[2], &data[3], &data[4]], &data[5..][..=columns]);
    same(
        written(columns, &|out| field.eliminate(out, weights, b)),
        each(columns, &|c| total(3, &|i| field.mul(weights[i], [&data[c], &b[c + 1], &b[c]][i]))),
    );
}

/// Runs [`check_slices`] on random and boundary values, and on the largest element alone.
fn check_shapes<F: FiniteField>(field: &F, shapes: &[(usize, usize)]) {
    let mut random = Context::default().random();
    let len = shapes.iter().map(|(rows, columns)| (rows + 8) * (columns + 8)).max().unwrap();
    let largest = field.element(&vec![Int::from(-1); field.degree()]);
    let edges = [field.zero(), field.one(), largest.clone(), field.sub(&largest, &field.one())];
    let mut draw = |_| match edges.get(random.random_range(0..12)) {
        Some(edge) => edge.clone(),
        None => field.random(&mut random),
    };
    for data in [(0..len).map(&mut draw).collect(), vec![largest; len]] {
        shapes.iter().for_each(|&(rows, columns)| check_slices(field, &data, rows, columns));
    }
}

/// The product of coordinate vectors by integer arithmetic alone.
fn schoolbook(a: &[Int], b: &[Int], modulus: &[Int], p: &Int) -> Vec<Int> {
    let mut product = vec![Int::ZERO; a.len()];
    for digit in a.iter().rev() {
        product.insert(0, Int::ZERO);
        let top = product.pop().unwrap();
        for ((c, b), m) in product.iter_mut().zip(b).zip(modulus) {
            *c = (&(&*c + &(digit * b)) - &(&top * m)).div_mod(p).1;
        }
    }
    product
}

fn check_finite_field<F: FiniteField>(field: &F) {
    let (p, mut random) = (field.characteristic(), Context::default().random());
    let largest = field.element(&vec![Int::from(-1); field.degree()]);
    let mut samples = vec![field.zero(), field.one(), field.neg(&field.one()), largest];
    samples.extend((0..8).map(|_| field.random(&mut random)));
    samples.extend([2, 3, 8].map(|index| field.nth(index)));
    check_field(field, &samples);
    for (a, b) in samples.iter().zip(samples.iter().rev()) {
        let (x, y) = (field.coordinates(a), field.coordinates(b));
        assert_eq!(field.element(&x), *a);
        assert_eq!(field.coordinates(&field.mul(a, b)), schoolbook(&x, &y, &field.modulus(), &p));
        assert_eq!(field.compare(a, b), x.iter().rev().cmp(y.iter().rev()));
        assert_eq!(field.pow_integer(&field.characteristic_root(a), &p), *a);
        let index = x.iter().rev().fold(Int::ZERO, |index, digit| &(&index * &p) + digit).to_u64();
        assert_eq!(field.index(a), index);
        assert!(index.is_none_or(|index| field.nth(index) == *a));
    }
    check_shapes(field, &[(0, 3), (3, 0), (1, 1), (4, 9), (40, 2), (2, 40)]);
}

/// Each tail of each block size, then sums that pass the capacity of the accumulators.
fn check_kernel<F: FiniteField>(field: &F) {
    check_finite_field(field);
    let mut shapes: Vec<_> = (1..=70).flat_map(|n| [(n % 19, n), (n, n % 11)]).collect();
    shapes.extend([(9, 300), (300, 33), (4500, 3), (2, 35_000)]);
    check_shapes(field, &shapes);
}

/// Each tail of a vector and of a pass, several blocks, and sums that must be relieved.
fn check_wide(field: &Wide) {
    for field in Kernel::available().map(|kernel| field.with_kernel(kernel)) {
        check_finite_field(&field);
        check_shapes(&field, &[(5, 15), (14, 10), (7, 19), (1, 137), (1, 4500 / field.degree())]);
    }
}

#[test]
fn word_primes_on_each_kernel() {
    let around = |bits: u32| {
        let start = u64::MAX >> (64 - bits);
        let prime = |n: &u64| crate::arith::is_prime_word(*n);
        [(0..=start).rev().find(prime), (start..=u64::MAX).find(prime)]
    };
    for p in [1, 15, 20, 26, 28, 31, 32, 44, 45, 50, 52, 62, 63, 64]
        .into_iter()
        .flat_map(around)
        .flatten()
    {
        Kernel::available().for_each(|kernel| check_kernel(&WordPrime::new(p).with_kernel(kernel)));
    }
}

#[test]
fn binary_fields_on_each_kernel() {
    // The second of degree 64 is the reverse of the first, so its terms are high.
    let of_degree_64 = [1 << 64 | 0x1b, 0x1b << 60 | 1];
    for modulus in [0b11, 0b111, 0x11b, 1 << 32 | 0x8d, 1 << 63 | 3].into_iter().chain(of_degree_64)
    {
        Kernel::available()
            .for_each(|kernel| check_kernel(&Binary::new(modulus).with_kernel(kernel)));
    }
}

#[test]
fn logarithm_tables() {
    for field in [
        Zech::new(3, &integers(&[1, 0, 1])),
        Zech::new(3, &integers(&[2, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1])),
        Zech::new(5, &integers(&[4, 4, 0, 0, 0, 1])),
        Zech::new(7, &integers(&[2, 0, 0, 1])),
        Zech::new(509, &integers(&[2, 0, 1])),
    ] {
        Kernel::available().for_each(|kernel| check_kernel(&field.with_kernel(kernel)));
    }
}

#[test]
fn long_primes() {
    let primes = [
        (64, -13),
        (128, 159),
        (130, 5),
        (255, 19),
        (256, 189),
        (320, 197),
        (384, 317),
        (448, 203),
        (512, 569),
        (521, 1),
        (1279, 1),
    ];
    for (exponent, distance) in primes {
        check_wide(&Wide::prime(&below_power_of_two(exponent, distance)));
    }
}

#[test]
fn wide_extensions() {
    let gaussian = integers(&[1, 0, 1]);
    check_finite_field(&Wide::extension(&below_power_of_two(127, 1), &gaussian));
    for p in [32003, (1 << 31) - 1, (1u64 << 61) - 1] {
        let field = Wide::extension(&p.into(), &gaussian);
        check_wide(&field);
        Kernel::available().for_each(|k| check_shapes(&field.with_kernel(k), &[(1, 17_000)]));
    }
    for (p, r) in [(241, 13), ((1 << 31) - 1, 5), (u64::MAX - 58, 5)] {
        check_wide(&Wide::extension(&p.into(), &vec![Int::ONE; r]));
    }
    // The largest prime with one-word sums, at a length that overflows them.
    let field = Wide::extension(&16_777_213.into(), &integers(&[2, 0, 1]));
    check_shapes(&field, &[(1, 70_000)]);
    let (mut sum, a) = (field.empty_sum(), field.element(&integers(&[-1, -1])));
    (0..70_000).for_each(|_| field.add_product(&mut sum, &a, &a));
    let expected = field.mul(&field.mul(&a, &a), &field.integer(&70_000.into()));
    assert_eq!(field.take_sum(&mut sum), expected);
    // A cyclotomic polynomial of prime order r is irreducible where p generates the units modulo r.
    for (p, r) in [
        (3u64, 5),
        (3, 7),
        (3, 17),
        (3, 19),
        (7, 11),
        (47, 7),
        (41, 11),
        (3, 31),
        (3, 43),
        (7, 23),
        (2, 67),
    ] {
        check_finite_field(&Wide::extension(&p.into(), &vec![Int::ONE; r]));
    }
    // x^p - x - 1 is irreducible modulo p.
    for p in [5u32, 7, 13] {
        let mut modulus = sum_of_powers(&[p as usize]);
        modulus[..2].fill((p - 1).into());
        check_finite_field(&Wide::extension(&p.into(), &modulus));
    }
    check_finite_field(&Wide::extension(&7.into(), &integers(&[2, 0, 0, 1])));
    for exponents in [&[65, 18, 0][..], &[128, 7, 2, 1, 0], &[409, 322, 0]] {
        check_finite_field(&Wide::extension(&2.into(), &sum_of_powers(exponents)));
    }
}

#[test]
fn rationals() {
    let parts = [1, -1, 6, -15, i64::MIN].map(Int::from);
    let fractions =
        parts.iter().flat_map(|n| parts.iter().map(|d| Rational::new(n.clone(), d.clone())));
    check_field(&Rationals, &fractions.chain([Rationals.zero()]).collect::<Vec<_>>());
    let fraction = |(n, d): (i32, i32)| Rational::new(n.into(), d.into());
    let mut coefficients = [(-4, 3), (0, 1), (10, 9)].map(fraction);
    assert_eq!(Rationals.normalize(&mut coefficients), fraction((-2, 9)));
    assert_eq!(coefficients, [(6, 1), (0, 1), (-5, 1)].map(fraction));
}

#[test]
fn number_fields() {
    let mut random = Context::default().random();
    let eisenstein = [&[2, 4][..], &[0; 22], &[5]].concat();
    for modulus in [&[3, -2][..], &[2, 0, 2], &[5, -1, 0, 3], &eisenstein].map(integers) {
        let field = NumberField::new(&modulus);
        assert!(field.is_zero(&field.element(&modulus, &7.into())));
        let mut samples = vec![field.zero(), field.element(&integers(&[0, 1]), &Int::ONE)];
        for len in [1, 2, field.degree(), field.degree(), 2 * field.degree() + 1] {
            let numerators: Vec<_> =
                (0..len).map(|_| random.random_range(-99..99).into()).collect();
            samples.push(field.element(&numerators, &random.random_range(-12..0).into()));
        }
        check_field(&field, &samples);
    }
    let field = NumberField::new(&integers(&[1, 0, 1]));
    let a = field.element(&integers(&[2, -4]), &6.into());
    assert_eq!(field.reduce(&a, &WordPrime::new(7)), Some(vec![5, 4]));
    assert_eq!(field.reduce(&a, &WordPrime::new(3)), None);
}

type Operation<'a, E> = dyn Fn(&E, &E) -> E + 'a;
