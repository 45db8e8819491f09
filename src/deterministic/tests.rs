//! The deterministic method against the default one, on seeded products and on inputs built to
//! spoil its first trials. Each comparison also shows that no random source was made.

use std::collections::BTreeSet;

use rand::Rng;

use super::trial::{Trials, point, prime_above};
use crate::arith::{Int, word_primes};
use crate::control::{Context, Random};
use crate::field::WordPrime;
use crate::sparse::testing::seeded;
use crate::{Method, Options, Poly, Ring};

const NAMES: [&str; 6] = ["x", "y", "z", "u", "v", "w"];

fn parse(field: &str, text: &str) -> Poly {
    Ring::new(&field.parse().unwrap(), NAMES).unwrap().parse(text, &Options::new()).unwrap()
}

/// The multiplicities of the factors, rising.
#[track_caller]
fn compare(field: &str, text: &str) -> Vec<u64> {
    let f = parse(field, text);
    let before = Context::random_sources_made();
    let found = f.factor(&Options::new().method(Method::Deterministic)).unwrap();
    assert_eq!(Context::random_sources_made(), before, "{text} over {field}");
    let expected = f.factor(&Options::new()).unwrap();
    assert!(Context::random_sources_made() > before);
    assert_eq!(found.to_string(), expected.to_string(), "{text} over {field}");
    let mut multiplicities: Vec<_> = found.factors().iter().map(|(_, e)| *e).collect();
    multiplicities.sort_unstable();
    multiplicities
}

fn random_sum(variables: usize, twist: &str, random: &mut Random) -> String {
    let used: Vec<_> = NAMES[..variables].iter().filter(|_| random.random_bool(0.85)).collect();
    let terms = random.random_range(1..5);
    let mut term = || {
        let size = [3, 9, 1i64 << 60][random.random_range(0..3)];
        let (c, e) = (random.random_range(-size..=size), random.random_range(0..3));
        let powers: String =
            used.iter().map(|name| format!("*{name}^{}", random.random_range(0..3))).collect();
        format!("({c})*({twist})^{e}{powers}")
    };
    (0..terms).map(|_| term()).chain(["1".into()]).collect::<Vec<_>>().join(" + ")
}

fn compare_products(field: &str, twist: &str, rounds: u64) {
    for round in 0..rounds {
        let (mut random, variables) = (seeded(round), 1 + round as usize % 6);
        let count = random.random_range(1..=3);
        let power = |_| {
            let multiplicity = [1, 1, 1, 2, 3][random.random_range(0..5)];
            format!("({})^{multiplicity}", random_sum(variables, twist, &mut random))
        };
        let text = (0..count).map(power).collect::<Vec<_>>().join("*");
        if !parse(field, &text).is_zero() {
            compare(field, &text);
        }
    }
}

#[test]
fn products_over_integers_and_rationals() {
    compare_products("Z", "1", 48);
    compare_products("Q", "2/3", 18);
}

#[test]
fn products_over_prime_fields() {
    for p in [2, 3, 7, 32003, u64::MAX - 58] {
        compare_products(&format!("GF({p})"), "1", 36);
    }
    compare_products(&format!("GF({})", i128::MAX), "1", 9);
}

#[test]
fn products_over_extension_fields() {
    for order in ["2^2", "2^8", "2^70", "3^2", "32003^2"] {
        compare_products(&format!("GF({order})"), "a", 12);
    }
}

#[test]
fn inseparable_factors_and_multiplicities_that_the_characteristic_divides() {
    for p in [2, 3, 5] {
        let field = &format!("GF({p})");
        let inseparable = format!("(x^{p} + y*z + 1)*(y^{p} + x*z + x)*(z^{p} + x*y + y)");
        assert_eq!(compare(field, &inseparable), [1, 1, 1]);
        let powers = format!("(x*y + z + 1)^{p}*(x + y*z + 1)^{}*(x*z + y + x)", p * p);
        assert_eq!(compare(field, &powers), [1, p, p * p]);
        let both = format!("(x^{p} + y*z^{p} + z)^{p}*(x*y + y*z + z*x + 1)^{}", p + 1);
        assert_eq!(compare(field, &both), [p, p + 1]);
    }
}

#[test]
fn contents_and_leading_coefficients_that_repeat() {
    for field in ["Z", "GF(2)", "GF(101)"] {
        let contents = "(y*z + u + 1)^2*(x*u + z + 1)*(x*y + u*z + 1)^3*(x + y + z)*x^2";
        assert_eq!(compare(field, contents), [1, 1, 2, 2, 3]);
        let leading = "((y + z)^2*x^2 + u*x + y + 1)*((y + z)*(u + 1)*x^2 + x + z + u)*(y + z)";
        assert_eq!(compare(field, leading), [1, 1, 1]);
    }
}

#[test]
fn conjugate_factors_come_back_as_their_norm() {
    for (field, norm) in [
        ("GF(2)", "G^2 + G*H + H^2"),
        ("GF(3)", "G^3 - G*H^2 + H^3"),
        ("GF(251)", "G^2 + H^2"),
        ("Z", "G^4 + H^4"),
    ] {
        let norm = norm.replace('G', "(x*y + z + 1)").replace('H', "(x*z + y + x)");
        assert_eq!(compare(field, &norm), [1]);
        assert_eq!(compare(field, &format!("({norm})^2*(x*y*z + x + y^2 + 1)")), [1, 2]);
    }
}

#[test]
fn one_axis_alone_splits_too_much() {
    // Along `y` the first factor splits wherever `z + 2` is a square; each does along some axis.
    let text = "(x^2 - (y + 1)^2*(z + 2))*(x^2 - (z + 3)^2*(y + 5))*(x^2 - (y + z)^2*(u^2 + 7))";
    for field in ["GF(11)", "GF(13)", "GF(32003)", "GF(65537)", "Z"] {
        assert_eq!(compare(field, text), [1, 1, 1]);
    }
}

#[test]
fn inputs_built_against_the_first_anchors_and_primes() {
    let small = WordPrime::new(prime_above(14));
    let first = Trials::new(1, &[1], &Int::ONE).advance().anchor(&small, 3);
    // Each of these vanishes at the first anchor, whichever variable is main.
    let vanishing = format!("(y - {})*(y - {})", first[1], first[2]);
    let primes: Vec<_> = word_primes().take(3).map(|p| p.to_string()).collect();
    for field in ["Z", &format!("GF({})", prime_above(14))] {
        for (text, count) in [
            (format!("(x^2 + z*y + z^3)*(x^2 + z*y + z^3 + {vanishing})"), 2),
            (format!("x^2 - z^4 - 2*z^2*y - y^2 + {vanishing}"), 1),
            (format!("(x^2 - {vanishing}*(z + 1))*(x^2 + x*z*y + y + z^2 + 3)"), 2),
        ] {
            assert_eq!(compare(field, &text), vec![1; count]);
        }
    }
    // The first primes hide a term of a factor, or all that tells two factors apart.
    let hidden = primes.join("*");
    for text in [
        format!("(x^2 + {hidden}*y*z + y^2 + z^2 + 1)*(x^2 + x*y*z + y*z + y^2 + z^2 + 1)"),
        format!("(x^2 + y^2 + z^2 + x*y*z + 1)*(x^2 + y^2 + z^2 + x*y*z + 1 + {hidden})"),
    ] {
        assert_eq!(compare("Z", &text), [1, 1]);
    }
}

#[test]
fn a_long_factor_of_a_short_input() {
    // The long factor is repeated, so no division gives it for free.
    let long = "((x^7 - 1)*(y^7 - 1)*(z^7 - 1) + u^2*(x - 1)*(y - 1)*(z - 1))^2*(u^2 + x + 2)";
    assert_eq!(compare("Z", long), [1, 2, 2, 2, 2]);
}

#[test]
fn a_false_content_is_refuted_without_a_long_division() {
    // Dividing by a leading coefficient would pass 10^10 terms before it failed.
    let others = |i| (0..20).filter(move |&j| j != i).map(|j| format!(" + x{j}"));
    let term = |i| format!("x{i}^20*(1{})", others(i).collect::<String>());
    let text = (0..20).map(term).collect::<Vec<_>>().join(" + ");
    let options = Options::new().method(Method::Deterministic).memory_budget(64 << 20);
    for field in ["Z", "GF(2)", "GF(32003)"] {
        let ring = Ring::for_text(&field.parse().unwrap(), &text, &options).unwrap();
        let f = ring.parse(&text, &options).unwrap();
        assert_eq!(f.factor(&options).unwrap().factors(), [(f, 1)]);
    }
}

#[test]
fn the_sparsity_grows_to_the_ceiling() {
    let mut trials = Trials::new(10, &[3, 3], &Int::from(1000));
    let sparsities: BTreeSet<_> = (0..200).map(|_| trials.advance().sparsity).collect();
    assert_eq!(sparsities, [10, 40, 160, 640, 1000].into());
}

#[test]
fn the_walk_covers_the_hitting_set() {
    let (field, prime) = (WordPrime::new(13), 5);
    let walked: BTreeSet<_> = (0..12 * prime).map(|i| point(&field, prime, i, 3)).collect();
    let defined =
        |alpha: u64, k: u64| (1..=3).map(move |j| alpha.pow((k.pow(j) % prime) as u32) % 13);
    let all = (1..13).flat_map(|alpha| (0..prime).map(move |k| defined(alpha, k).collect()));
    assert_eq!(walked, all.collect());
}

#[test]
fn products_over_number_fields() {
    compare_products("Q[a]/(3*a^3 - a + 5)", "a", 6);
    compare_products("Q(i,sqrt(2))", "i + sqrt(2)", 5);
    assert_eq!(compare("Q(i)", "(x*y + z)^4 - (u + 1/3)^4"), [1; 4]);
    assert_eq!(compare("Q(sqrt(2))", "((x*y + z)^2 + (u + 1)^2)^2*(x^2 - 2*(y + z)^2)"), [1, 1, 2]);
}
