//! Rational functions as values, in every domain.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparsefac::{ErrorKind, Fraction, Options, Poly, Ring};

const FIELDS: [&str; 9] = [
    "Q",
    "GF(2)",
    "GF(32003)",
    "GF(170141183460469231731687303715884105727)",
    "GF(9)",
    "GF(2^8)",
    "Q[a]/(2*a^2+3)",
    "Q(t)",
    "GF(5)(t)",
];
const OPTIONS: &Options = &Options::new();

fn ring(field: &str, names: &[&str]) -> Ring {
    Ring::new(&field.parse().unwrap(), names).unwrap()
}

fn fraction(ring: &Ring, text: &str) -> Fraction {
    ring.parse_fraction(text, OPTIONS).unwrap()
}

/// A nonzero fraction of products of a few short polynomials, so that much cancels.
fn draw(ring: &Ring, random: &mut ChaCha8Rng) -> Fraction {
    let field = ring.field();
    let c = field.parameters().first().map(String::as_str).or(field.generators().first().copied());
    let letters = ["x", "y", "x + 1", "x - C*y", "7*x*y + C", "x^2 + y + 1", "7"];
    let [above, below] = [(); 2].map(|()| {
        let factors = (0..random.random_range(1..3)).map(|_| letters[random.random_range(0..7)]);
        let text = factors.map(|letter| format!("({letter})")).collect::<String>();
        ring.parse(&text.replace('C', c.unwrap_or("3")), OPTIONS).unwrap()
    });
    Fraction::new(&above, &below, OPTIONS).unwrap()
}

#[test]
fn fractions_obey_the_laws_of_a_field() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let add = |a: &Fraction, b: &Fraction| a.add(b, OPTIONS).unwrap();
    let mul = |a: &Fraction, b: &Fraction| a.mul(b, OPTIONS).unwrap();
    let slope = |a: &Fraction| a.derivative(0, OPTIONS).unwrap();
    for field in FIELDS {
        let ring = ring(field, &["x", "y"]);
        for _ in 0..8 {
            let [a, b, c] = &[(); 3].map(|()| draw(&ring, &mut random));
            let sum = add(&add(a, b), c);
            assert_eq!(sum, add(a, &add(c, b)), "{field}");
            assert_eq!(mul(&mul(a, b), c), mul(a, &mul(c, b)));
            assert_eq!(mul(a, &add(b, c)), add(&mul(a, b), &mul(a, c)));
            assert_eq!(sum.sub(&add(b, c), OPTIONS).unwrap(), *a);
            assert!(add(&sum, &sum.neg(OPTIONS).unwrap()).is_zero());
            assert_eq!(mul(&sum, b).div(b, OPTIONS).unwrap(), sum);
            assert_eq!(mul(&a.pow(-2, OPTIONS).unwrap(), &a.pow(3, OPTIONS).unwrap()), *a);
            assert_eq!(slope(&mul(a, b)), add(&mul(&slope(a), b), &mul(a, &slope(b))));

            assert!(sum.numerator().gcd(sum.denominator(), OPTIONS).unwrap().is_constant());
            assert_eq!(sum.denominator().split_content(OPTIONS).unwrap()[0], ring.one());
            assert_eq!(fraction(&ring, &sum.to_string()), sum);
            if !sum.is_zero() {
                assert_eq!(fraction(&ring, &sum.factor(OPTIONS).unwrap().to_string()), sum);
            }
            let value = [(0, fraction(&ring, "(y^3 + x)/(x*y + 1)"))];
            let at = |f: &Fraction| f.substitute(&value, OPTIONS).unwrap();
            assert_eq!(at(&add(a, b)), add(&at(a), &at(b)));
        }
    }
}

#[test]
fn substitution_and_a_change_of_ring_keep_the_value_or_refuse_a_pole() {
    let from = ring("Q", &["d", "ep"]);
    let f = fraction(&from, "(d - 3)/(2*(d - 4)^2*(d + 7*ep))");
    let at = |text| f.substitute(&[(0, fraction(&from, text))], OPTIONS);
    assert_eq!(at("4 - 2*ep").unwrap(), fraction(&from, "(1 - 2*ep)/(8*ep^2*(4 + 5*ep))"));
    assert_eq!(
        at("1/ep").unwrap(),
        fraction(&from, "(1 - 3*ep)*ep^2/(2*(1 - 4*ep)^2*(1 + 7*ep^2))")
    );
    assert_eq!(at("4").unwrap_err().kind(), ErrorKind::InvalidArgument);
    for (field, names) in [("Q", &["z", "ep", "d"][..]), ("GF(7)", &["d", "ep"]), ("Q(ep)", &["d"])]
    {
        let to = ring(field, names);
        assert_eq!(f.to_ring(&to, OPTIONS).unwrap(), fraction(&to, &f.to_string()), "{field}");
    }
    assert!(fraction(&from, "1/(7*d + 7)").to_ring(&ring("GF(7)", &["d"]), OPTIONS).is_err());
    assert_eq!(
        f.add(&fraction(&ring("Q", &["d"]), "d"), OPTIONS).unwrap_err().kind(),
        ErrorKind::RingMismatch
    );
    assert!(Fraction::from(from.zero()).pow(-1, OPTIONS).is_err());
}

#[test]
fn a_denominator_that_cannot_be_factored_is_cancelled_by_gcds() {
    let ring = ring("Q", &["x"]);
    let hard = "(x^4000000000 + x + 1)";
    let sum = fraction(&ring, &format!("1/{hard} + x^4000000000/{hard} + x/{hard} + 1/x"));
    assert_eq!(sum, fraction(&ring, "(x + 1)/x"));
    let refusal = ring.parse_fraction("1/(x^4000000000 + 1)^2", OPTIONS).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::Limit);
}

#[test]
fn constants_divide_in_a_ring_without_variables() {
    let ring = ring("Z", &[]);
    assert_eq!(ring.constant(6).div_exact(&ring.constant(-2), OPTIONS).unwrap(), ring.constant(-3));
    let parts = ring.constant(4).gcd_with_cofactors(&ring.constant(6), OPTIONS).unwrap();
    assert_eq!(parts, [2, 2, 3].map(|c| ring.constant(c)));
}

#[test]
fn one_long_denominator_does_not_spread_to_every_coefficient() {
    let (ring, options) = (ring("Q", &["x", "y", "z"]), &Options::new().memory_budget(8 << 20));
    let [f, c] =
        ["(x + y + z + 1)^20", "1/7^100000"].map(|text| ring.parse(text, options).unwrap());
    let sum: Poly = f.add(&c, options).unwrap();
    assert!(sum.memory_size() < 1 << 20);
    assert_eq!(sum.derivative(0, options), f.derivative(0, options));
    assert_eq!(sum.sub(&c, options).unwrap(), f);
}
