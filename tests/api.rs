//! Seeded properties that tie the parser, the printer, the arrays and the arithmetic together.

mod common;

use common::{parse, ring};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparsefac::{Cancel, Error, ErrorKind, Factorization, Field, Integer, Options, Poly, Ring};

const FIELDS: [&str; 9] = [
    "Z",
    "Q",
    "GF(2)",
    "GF(18446744073709551557)",
    "GF(2^127 - 1)",
    "GF(2^8)",
    "GF(3^4)",
    "GF(1000003^3)",
    "Q[a]/(3*a^3 - a + 5)",
];
const OPTIONS: &Options = &Options::new();

/// A random expression as text, and its value by the arithmetic of `Poly`.
fn expression(ring: &Ring, depth: u32, random: &mut ChaCha8Rng) -> (String, Poly) {
    if depth == 0 {
        let names = ring.variables();
        let name = &names[random.random_range(0..4) * (names.len() - 1) / 3];
        let text = match random.random_range(0..8) {
            0 => random.random_range(0..3).to_string(),
            1 => random.random::<u128>().to_string(),
            2 => ring.field().generators().first().copied().unwrap_or("1").to_owned(),
            3 => format!("{name}^{}", 1 << random.random_range(0..20)),
            _ => name.clone(),
        };
        return (text.clone(), parse(ring, &text));
    }
    let mut operand = || expression(ring, random.random_range(depth / 2..depth), random);
    let ((left, a), (right, b)) = (operand(), operand());
    let (text, value) = match random.random_range(0..10) {
        0..3 => (format!("{left} + {right}"), a.add(&b, OPTIONS)),
        3..5 => (format!("{left} - {right}"), a.sub(&b, OPTIONS)),
        5..8 => (format!("{left}*{right}"), a.mul(&b, OPTIONS)),
        8 => (format!("-{left}"), a.neg(OPTIONS)),
        _ => (format!("({left})^2"), a.pow(2, OPTIONS)),
    };
    (format!("({text})"), value.unwrap())
}

fn for_random_polys(mut check: impl FnMut(&str, &Poly)) {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for field in FIELDS {
        for count in [3, 40] {
            let names: Vec<_> = (0..count).map(|i| format!("x{i}")).collect();
            let ring = ring(field, &names.join(" "));
            for _ in 0..60 {
                let (text, poly) = expression(&ring, 6, &mut random);
                check(&text, &poly);
            }
        }
    }
}

#[test]
fn the_parser_agrees_with_the_arithmetic_and_reads_what_is_printed() {
    for_random_polys(|text, poly| {
        assert_eq!(parse(poly.ring(), text), *poly, "{text}");
        assert_eq!(parse(poly.ring(), &poly.to_string()), *poly);
    });
}

#[test]
fn arrays_round_trip_in_any_order() {
    for_random_polys(|_, poly| {
        let coordinates: Vec<_> = poly.coordinates().collect();
        let reversed = coordinates.rchunks(poly.ring().field().degree()).flatten().cloned();
        let exponents: Vec<_> = poly.exponents().collect();
        let exponents: Vec<_> = exponents.into_iter().rev().flatten().collect();
        let twice = poly.ring().poly_from_fractions(
            &exponents.repeat(2),
            reversed.clone().chain(reversed),
            OPTIONS,
        );
        assert_eq!(twice, poly.add(poly, OPTIONS));
        for (n, _) in coordinates {
            assert_eq!(Integer::from_limbs(n.is_negative(), &n.limbs().collect::<Vec<_>>()), n);
        }
    });
}

#[test]
fn imported_fractions_are_divided_in_the_field() {
    let import = |field, fractions: &[(i64, i64)]| {
        let poly = ring(field, "x").poly_from_fractions(&[1], fractions.iter().copied(), OPTIONS);
        poly.map(|poly| poly.to_string()).map_err(|error| error.kind())
    };
    assert_eq!(import("Z", &[(6, -2)]).unwrap(), "-3*x");
    assert_eq!(import("GF(25)", &[(1, 2), (-1, 3)]).unwrap(), "(3*a + 3)*x");
    assert_eq!(import("Q[a]/(a^2 + 1)", &[(2, -4), (1, 6)]).unwrap(), "(1/6*a - 1/2)*x");
    let refused: [(_, &[_]); 7] = [
        ("Z", &[(1, 2)]),
        ("Q", &[(1, 0)]),
        ("GF(25)", &[(1, 1), (1, 5)]),
        ("Q[a]/(a^2 + 1)", &[(1, 1), (1, 0)]),
        ("Q[a]/(a^2 + 1)", &[(1, 1)]),
        ("Z", &[]),
        ("Z", &[(1, 1), (1, 1)]),
    ];
    for (field, fractions) in refused {
        assert_eq!(import(field, fractions), Err(ErrorKind::InvalidArgument), "{field}");
    }
}

#[test]
fn a_printed_factorization_reads_back() {
    for field in FIELDS {
        let ring = ring(field, "x y");
        let unit = ring
            .field()
            .generators()
            .first()
            .copied()
            .map_or("-3".to_owned(), |a| format!("(1 - {a})"));
        for factors in ["1", "x", "x^2*(x + y)^3*(x*y + 1)", "(-1)*(x - y)"] {
            let poly = parse(&ring, &format!("{unit}*{factors}"));
            assert_eq!(parse(&ring, &poly.factor(OPTIONS).unwrap().to_string()), poly);
        }
    }
}

#[test]
fn different_rings_do_not_mix() {
    let f = parse(&ring("GF(9)", "x y"), "x + 1");
    for other in [ring("GF(9)", "y x"), ring("GF(3)", "x y"), ring("GF(3)[b]/(b^2 + 1)", "x y")] {
        let g = parse(&other, "x + 1");
        assert_ne!(f, g);
        for operation in [Poly::add, Poly::sub, Poly::mul, Poly::div_exact, Poly::gcd] {
            assert_eq!(operation(&f, &g, OPTIONS).unwrap_err().kind(), ErrorKind::RingMismatch);
        }
    }
}

#[test]
fn handles_cross_threads() {
    fn shareable<T: Send + Sync + Clone + 'static>() {}
    shareable::<(Field, Ring, Poly, Factorization, Options, Cancel, Error, Integer)>();
    let poly = parse(&ring("Q", "x y z"), "(x^2*y + z + 1)*(x*z^2 - y/2 + 3)^2");
    let expected = poly.factor(OPTIONS).unwrap();
    std::thread::scope(|scope| {
        for seed in 0..8 {
            let (poly, expected) = (&poly, &expected);
            let options = Options::new().seed(seed).threads(seed as usize % 3);
            scope.spawn(move || assert_eq!(poly.factor(&options).unwrap(), *expected));
        }
    });
}
