//! Number fields as people name them, towers, and Conway's fields.

mod common;

use common::{parse, ring, try_parse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparsefac::{BlackBox, ErrorKind, Field, Irreducibility, Options, Poly, Ring};

const NAMED: [&str; 12] = [
    "Q(i)",
    "Q(sqrt(2),sqrt(3))",
    "Q(sqrt(2),sqrt(3),sqrt(6),sqrt(1/2))",
    "Q(2^(1/3),sqrt(-3))",
    "Q(sqrt(2),2^(1/4))",
    "CyclotomicField(5)(sqrt(5),sqrt(2))",
    "Q[a]/(3*a^2 - 5)[b]/(b^3 - 1/2*a*b + 1/7)",
    "Q[a]/(a - 3)[b]/(b^2 - 3)[c]/(c - b)",
    "GF(2)[a]/(a^2 + a + 1)[b]/(b^2 + b + a)[c]/(c^2 + c + a*b)",
    "GF(7)(i)[b]/(b^3 + 2)",
    "GF(170141183460469231731687303715884105727)(i)[b]/(b^2 + (i + 2))",
    "GF(3)[a]/(a^2 + 2*a + 2)",
];

fn factors(field: &str, text: &str) -> String {
    parse(&ring(field, "x y"), text).factor(&Options::new()).unwrap().to_string()
}

/// Linear in `x` with a constant leading coefficient, and so irreducible.
fn irreducible(ring: &Ring, random: &mut ChaCha8Rng) -> Poly {
    let (degree, mut exponents) = (ring.field().degree(), vec![1, 0, 0]);
    for _ in 0..random.random_range(1..4) {
        exponents.extend([0, random.random_range(0..3), random.random_range(0..3)]);
    }
    let coordinates: Vec<_> = (0..degree * exponents.len() / 3)
        .map(|place| if place == 0 { 1 } else { random.random_range(-3..4) })
        .collect();
    ring.poly_from_integers(&exponents, coordinates, &Options::new()).unwrap()
}

#[test]
fn products_of_known_irreducibles_come_apart() {
    let (options, mut random) = (&Options::new(), ChaCha8Rng::seed_from_u64(13));
    for name in NAMED {
        let ring = ring(name, "x y z");
        assert_eq!(ring.field().to_string(), name);
        for _ in 0..2 {
            let [g, h] = [(); 2].map(|()| irreducible(&ring, &mut random));
            let f = g.pow(2, options).unwrap().mul(&h, options).unwrap();
            assert_eq!(parse(&ring, &f.to_string()), f, "{name}");
            let [g, h] = [g, h].map(|g| g.split_content(options).unwrap()[1].clone());
            let result = f.factor(options).unwrap();
            assert!(result.factors().contains(&(g.clone(), 2)), "{name}: {result}");
            assert!(result.factors().contains(&(h.clone(), 1)), "{name}: {result}");
            assert_eq!(parse(&ring, &result.to_string()), f, "{name}");
            assert_eq!(f.squarefree(options).unwrap().factors(), [(h.clone(), 1), (g.clone(), 2)]);
            assert_eq!(
                f.gcd(&g.mul(&g.add(&h, options).unwrap(), options).unwrap(), options),
                Ok(g)
            );
            assert_eq!(f.pattern(options).unwrap().entries().len(), 2, "{name}");
            assert_ne!(f.irreducibility(options).unwrap(), Irreducibility::Irreducible, "{name}");
            assert_eq!(h.irreducibility(options), Ok(Irreducibility::Irreducible), "{name}");
        }
    }
}

#[test]
fn factors_are_printed_in_the_radicals_that_were_given() {
    assert_eq!(factors("Q(I)", "x^2 + y^2"), "(x - I*y)*(x + I*y)");
    assert_eq!(
        factors("Q(sqrt(2), sqrt(3), sqrt(6))", "x^2 - 6*y^2"),
        "(x - sqrt(2)*sqrt(3)*y)*(x + sqrt(2)*sqrt(3)*y)"
    );
    assert_eq!(
        factors("Q(2^(1/3))", "x^3 - 2*y^3"),
        "(x - 2^(1/3)*y)*(x^2 + 2^(1/3)*x*y + 2^(2/3)*y^2)"
    );
    assert_eq!(factors("Q[a,b]/(a^2-2,b^2-a)", "x^4 - 2"), "(x - b)*(x + b)*(x^2 + a)");
    assert_eq!(
        factors("GF(4)[b]/(b^2+b+a)", "x^4 + x + 1"),
        "(x + b)*(x + (b + 1))*(x + (b + a))*(x + (b + a + 1))"
    );
}

#[test]
fn a_radical_has_its_principal_value_in_every_field_that_holds_it() {
    let cases = [
        ("Q(sqrt(2),sqrt(3))", "sqrt(24) + √(1/2)", "2*sqrt(2)*sqrt(3) + Sqrt[2]/2"),
        ("Q(sqrt(6),sqrt(10))", "sqrt(15)", "6^(1/2)*10**(1/2)/2"),
        ("Q(sqrt(-2),sqrt(-3))", "sqrt(6)", "-sqrt(-2)*sqrt(-3)"),
        ("Q(i,sqrt(2))", "(-1)^(1/4) + %i", "(1 + i)/sqrt(2) + i"),
        ("Q((-4)^(1/4))", "sqrt(-1)", "(-4)^(1/4) - 1"),
        ("Q(4^(1/6))", "cbrt(2) + 2^(-2/3)", "3/2*4^(1/6)"),
        ("Q(sqrt(-3))", "(-1)^(2/3)", "(sqrt(-3) - 1)/2"),
        ("CyclotomicField(5)", "sqrt(5)", "1 + 2*(zeta5 + zeta_5^4)"),
        ("CyclotomicField(7)", "sqrt(-7)", "1 + 2*(zeta7 + zeta7^2 + zeta7^4)"),
        ("CyclotomicField(12,'z')", "sqrt(3) + sqrt(-1)", "2*z"),
        ("Q[a]/(a^3-a-1)(sqrt(3))", "2sqrt(12)", "4*sqrt(3)"),
    ];
    for (field, text, same) in cases {
        let ring = ring(field, "");
        assert_eq!(parse(&ring, text), parse(&ring, same), "{field}");
    }
    for field in ["Q(sqrt(2))", "CyclotomicField(5)"] {
        let error = try_parse(&ring(field, "x"), "x + sqrt(3)").unwrap_err();
        assert_eq!(error.to_string(), "line 1, column 5: `sqrt(3)` is not in the field");
    }
}

#[test]
fn terms_and_moduli_stay_in_the_generators() {
    let options = &Options::new();
    for field in ["Q[a,b]/(a^2-2,b^3-a/3)", "GF(5)[a,b]/(a^2-2,b^3-a-1)"] {
        let ring = ring(field, "x");
        assert_eq!(ring.field().generator_degrees(), [2, 3]);
        let f = ring.poly_from_integers(&[1], [1, 0, 2, 0, 0, 3], options).unwrap();
        assert_eq!(f.to_string(), "(3*a*b^2 + 2*b + 1)*x");
        let numerators: Vec<_> =
            f.coordinates().map(|(above, _)| above.to_i64().unwrap()).collect();
        assert_eq!(numerators, [1, 0, 2, 0, 0, 3]);
        let flat = f.to_ring(&common::ring("Z", "x a b"), options).unwrap();
        assert_eq!(flat.to_ring(&ring, options), Ok(f));
    }
    let field: Field = "Q(sqrt(2),(1/2)^(1/4))".parse().unwrap();
    assert_eq!(field.modulus(1).unwrap().to_string(), "-root0 + 2*root1^2");
    let small = parse(&ring("Q(sqrt(6))", "x"), "x + sqrt(6)");
    let image = small.to_ring(&ring("Q(sqrt(2),sqrt(3))", "x"), options).unwrap();
    assert_eq!(image.to_string(), "x + sqrt(2)*sqrt(3)");
}

#[test]
fn black_boxes_take_several_generators() {
    for (field, text) in [
        ("Q(sqrt(2),sqrt(3))", "(x*y + sqrt(6)*z + 1)*(x^2 - 3*z^2)"),
        ("GF(4)[b]/(b^2+b+a)", "(x*y + b*z + 1)*(x^2 + x*z + a*z^2)"),
    ] {
        let (ring, options) = (ring(field, "x y z"), &Options::new());
        let found = BlackBox::parse(&ring, text, options).unwrap().factor(options).unwrap();
        assert_eq!(found.factors().len(), 3);
        assert_eq!(found.factors(), parse(&ring, text).factor(options).unwrap().factors());
    }
}

#[test]
fn conway_polynomials_are_those_of_the_tables() {
    let cases = [
        ("7", "a + 4"),
        ("9", "a^2 + 2*a + 2"),
        ("2^6", "a^6 + a^4 + a^3 + a + 1"),
        ("256", "a^8 + a^4 + a^3 + a^2 + 1"),
        ("2^12", "a^12 + a^7 + a^6 + a^5 + a^3 + a + 1"),
        ("2^16", "a^16 + a^5 + a^3 + a^2 + 1"),
        ("2^31", "a^31 + a^3 + 1"),
        ("3^6", "a^6 + 2*a^4 + a^2 + 2*a + 2"),
        ("5, 4", "a^4 + 4*a^2 + 4*a + 2"),
        ("7^3", "a^3 + 6*a^2 + 4"),
    ];
    for (order, modulus) in cases {
        let field: Field = format!("Conway({order})").parse().unwrap();
        assert_eq!(field.modulus(0).unwrap().to_string(), modulus);
        assert_eq!(field.to_string().parse(), Ok(field));
    }
}

#[test]
fn other_systems_spellings_name_the_same_fields() {
    let spellings: [&[&str]; 6] = [
        &["Q", "RationalField()", "Rationals()"],
        &["GF(7)", "Zmod(7)", "Integers(7)", "IntegerModRing(7)", "GaloisField(7)", "GF(7,'t')"],
        &["GF(2)[t]/(t^2 + t + 1)", "GF(4,'t')", "GF(2^2, name=\"t\")", "finite_field(2, 2, :t)"],
        &["Q(sqrt(5))", "QQ[sqrt(5)]", "QuadraticField(5)", "ℚ(√5)", "Q( Sqrt[5] )"],
        &["Q(sqrt(2),I)", "Q(sqrt(2))(I)", "QQ[sqrt(2)][I]"],
        &["Q[a]/(a^2 - 3)[b]/(b^2 - a)", "Q[a,b]/(a^2-3,2*b^2-2*a)", "Q(a, b)/(a^2-3, a*b^2-3)"],
    ];
    for names in spellings {
        for name in names {
            assert_eq!(name.parse::<Field>().expect(name).to_string(), names[0]);
        }
    }
}

#[test]
fn a_refusal_names_its_cause() {
    use ErrorKind::{InvalidField, Limit, Parse};
    let cases = [
        ("Q[a,b]/(a^2-2,b^2-8)", InvalidField, "it has the factor b - 2*a"),
        ("Q[a]/(a^4+4)", InvalidField, "it has the factor a^2 - 2*a + 2"),
        ("Q[a]/(a^2+2*a+1)", InvalidField, "it has the factor a + 1"),
        ("GF(5)(i)", InvalidField, "it has the factor x + 2"),
        ("Q[a]/(a^2-2)(sqrt(2))", InvalidField, "it has the factor x - a"),
        ("GF(4)[a]/(a^3+a+1)", InvalidField, "`a` twice"),
        ("GF(3)(sqrt(1/3))", InvalidField, "denominator"),
        ("Q[a,b]/(a^2-b,b^2-2)", Parse, "unknown variable `b`"),
        ("Q(sqrt(0))", Parse, "nonzero rational"),
        ("Q(sqrt(1+sqrt(2)))", Parse, "root of a nonzero rational"),
        ("CyclotomicField(0)", InvalidField, "1 or more"),
        ("Conway(12)", InvalidField, "power of a prime"),
        ("Conway(2^33)", Limit, "as in `GF(2)[a]/"),
        ("Q(sqrt(2),sqrt(3),5^(1/257))", Limit, "1024"),
        ("Q(i,√2,√3,√5,√6,√7,√11,√13,√17,√19,√23,√29)", Limit, "degree 2048"),
        ("Q[a,b,c]/(a^32-2,b^32-a-3,2*c^3-a*b)", Limit, "degree 3072"),
        ("CyclotomicField(101)(sqrt(2))[b]/(b^11-zeta101)", Limit, "degree 1100"),
        ("Q(2^(1/1000000007))", Limit, "1024"),
        ("Q[a]/(a^2000+1)", Limit, "1024"),
        ("CyclotomicField(100003)", Limit, "1024"),
        ("CyclotomicField(10^30)", Limit, "1024"),
        ("GF(4)[b]/(b^600+b+a)", Limit, "1024"),
    ];
    for (text, kind, cause) in cases {
        let error = text.parse::<Field>().expect_err(text);
        assert!(error.kind() == kind && error.to_string().contains(cause), "{text}: {error:?}");
    }
}
