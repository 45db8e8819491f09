//! Seeded properties of the calls that a host system builds on: gcds and contents, substitution,
//! changes of ring, terms, the hash and the order.

mod common;

use std::collections::{BTreeSet, HashSet};

use common::{parse, ring};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparsefac::{Cancel, Error, ErrorKind, Field, FieldKind, Options, Poly, Ring};

const FIELDS: [&str; 8] =
    ["Z", "Q", "GF(2)", "GF(32003)", "GF(2^127 - 1)", "GF(2^8)", "GF(3^4)", "Q[a]/(3*a^3 - a + 5)"];
const OPTIONS: &Options = &Options::new();

/// Up to `terms` terms in the first, middle and last variables.
fn random_poly(ring: &Ring, terms: usize, random: &mut ChaCha8Rng) -> Poly {
    let (names, generator) =
        (ring.variables(), ring.field().generators().first().copied().unwrap_or("1"));
    let below = if ring.field().kind() == FieldKind::Rationals { "/6" } else { "" };
    let mut text = "0".to_owned();
    for _ in 0..random.random_range(0..=terms) {
        text += &format!(
            " + ({}){below}*{generator}^{}",
            random.random_range(-9..10),
            random.random_range(0..3)
        );
        for name in [0, names.len() / 2, names.len() - 1].map(|index| &names[index]) {
            text += &format!("*{name}^{}", random.random_range(0..3));
        }
    }
    parse(ring, &text)
}

fn for_random_triples(mut check: impl FnMut(&Ring, [Poly; 3])) {
    let mut random = ChaCha8Rng::seed_from_u64(15);
    for field in FIELDS {
        for count in [3, 40] {
            let names: Vec<_> = (0..count).map(|i| format!("x{i}")).collect();
            let ring = ring(field, &names.join(" "));
            for _ in 0..12 {
                check(&ring, [5, 3, 3].map(|terms| random_poly(&ring, terms, &mut random)));
            }
        }
    }
}

fn times(a: &Poly, b: &Poly) -> Poly {
    a.mul(b, OPTIONS).unwrap()
}

#[track_caller]
fn refused<T: std::fmt::Debug>(outcome: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = outcome.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}

#[test]
fn gcds_cofactors_and_lcms_fit_together() {
    for_random_triples(|ring, [f, g, h]| {
        let (a, b) = (times(&f, &h), times(&g, &h));
        let [gcd, left, right] = a.gcd_with_cofactors(&b, OPTIONS).unwrap();
        assert_eq!(gcd, a.gcd(&b, OPTIONS).unwrap());
        assert_eq!([times(&gcd, &left), times(&gcd, &right)], [a.clone(), b.clone()]);
        let normal = times(&a, &b).gcd(&ring.zero(), OPTIONS).unwrap();
        assert_eq!(times(&gcd, &a.lcm(&b, OPTIONS).unwrap()), normal);
        let third = times(&f, &g);
        assert_eq!(ring.gcd_of(&[a, b, third.clone()], OPTIONS), gcd.gcd(&third, OPTIONS));
        assert!(ring.gcd_of(&[], OPTIONS).unwrap().is_zero());
    });
}

/// Few variables and short factors, so that one input often divides the other or is irreducible.
#[test]
fn a_gcd_is_the_product_of_the_common_factors() {
    let mut random = ChaCha8Rng::seed_from_u64(12);
    for (field, names) in FIELDS.iter().flat_map(|f| ["x", "x y", "x y z"].map(|names| (f, names)))
    {
        let ring = ring(field, names);
        for _ in 0..12 {
            let blocks = [(); 3].map(|()| random_poly(&ring, 3, &mut random));
            let [a, b] = [(); 2].map(|()| {
                let blocks = blocks.iter().filter(|block| !block.is_zero());
                let powers = blocks.map(|g| g.pow(random.random_range(0..5) / 2, OPTIONS).unwrap());
                powers.fold(ring.one(), |product, g| times(&product, &g))
            });
            let [own, other] = [&a, &b].map(|f| f.factor(OPTIONS).unwrap());
            let common = own.factors().iter().filter_map(|(g, e)| {
                let (_, f) = other.factors().iter().find(|(h, _)| h == g)?;
                Some(g.pow(*e.min(f), OPTIONS).unwrap())
            });
            let expected = common.fold(ring.one(), |product, g| times(&product, &g));
            let [_, gcd] = a.gcd(&b, OPTIONS).unwrap().split_content(OPTIONS).unwrap();
            assert_eq!(gcd, expected, "{a}; {b} over {field}");
        }
    }
}

#[test]
fn contents_and_factorizations_multiply_back() {
    for_random_triples(|ring, [f, g, _]| {
        let f = times(&f, &g.coefficient_in(0, 1, OPTIONS).unwrap());
        let [content, primitive] = f.split_content(OPTIONS).unwrap();
        assert!(content.is_constant() && times(&content, &primitive) == f);
        let [inner, rest] = f.split_content_in(0, OPTIONS).unwrap();
        assert!(inner.degrees()[0] == 0 && times(&inner, &rest) == f);
        if !f.is_zero() {
            let factors = f.factor(OPTIONS).unwrap();
            assert_eq!((factors.unit(), factors.expand(OPTIONS)), (&content, Ok(f)));
            let with_x = factors.factors().iter().filter(|(g, _)| g.degrees()[0] > 0);
            let powers = with_x.map(|(g, e)| g.pow(*e, OPTIONS).unwrap());
            assert_eq!(rest, powers.fold(ring.one(), |product, g| times(&product, &g)));
        }
    });
}

#[test]
fn substitution_agrees_with_substitution_in_text() {
    for_random_triples(|ring, [f, g, h]| {
        let last = ring.variables().len() - 1;
        let text = f.to_string().replace("x0", "@").replace(&format!("x{last}"), &format!("({h})"));
        let expected = parse(ring, &text.replace('@', &format!("({g})")));
        assert_eq!(f.substitute(&[(last, h), (0, g)], OPTIONS), Ok(expected), "{f}");
    });
}

#[test]
fn terms_and_coefficients_add_up() {
    for_random_triples(|ring, [f, ..]| {
        let mut sum = ring.zero();
        for index in 0..f.term_count() {
            let (exponents, c) = f.term(index).unwrap();
            assert_eq!(f.coefficient(&exponents).unwrap(), c);
            sum = sum.add(&times(&c, &ring.monomial(&exponents).unwrap()), OPTIONS).unwrap();
        }
        assert_eq!(sum, f);
        assert!(f.coefficient(&vec![u32::MAX; ring.variables().len()]).unwrap().is_zero());
        let middle = ring.variables().len() / 2;
        let parts = f.coefficients_in(middle, OPTIONS).unwrap();
        assert!(parts.is_sorted_by(|a, b| a.0 > b.0));
        for (exponent, c) in parts {
            assert!(!c.is_zero() && c.degrees()[middle] == 0);
            assert_eq!(f.coefficient_in(middle, exponent, OPTIONS).unwrap(), c);
            let power = ring.variable(middle).unwrap().pow(exponent.into(), OPTIONS).unwrap();
            sum = sum.sub(&times(&c, &power), OPTIONS).unwrap();
        }
        assert!(sum.is_zero());
    });
}

#[test]
fn the_hash_and_the_order_ignore_how_exponents_are_packed() {
    let (mut hashed, mut sorted, mut texts) = (HashSet::new(), BTreeSet::new(), HashSet::new());
    for_random_triples(|ring, [f, g, _]| {
        let high = parse(ring, "x0^4000000000");
        let wide = f.add(&high, OPTIONS).unwrap().sub(&high, OPTIONS).unwrap();
        assert_eq!((wide.cmp(&g), g.cmp(&wide)), (f.cmp(&g), f.cmp(&g).reverse()));
        if matches!(ring.field().kind(), FieldKind::Integers | FieldKind::Rationals) {
            assert_eq!(f < g, f.sub(&g, OPTIONS).unwrap().to_string().starts_with('-'));
        }
        for poly in [f, wide, g] {
            texts.insert(format!("{ring:?} {poly}"));
            hashed.insert(poly.clone());
            sorted.insert(poly);
        }
    });
    assert_eq!((hashed.len(), sorted.len()), (texts.len(), texts.len()));
}

#[test]
fn a_change_of_ring_goes_by_names() {
    for_random_triples(|old, [f, ..]| {
        let names = old.variables().iter().map(String::as_str).chain(["extra"]).rev();
        let new = Ring::new(old.field(), names).unwrap();
        let moved = f.to_ring(&new, OPTIONS).unwrap();
        assert_eq!(moved, parse(&new, &f.to_string()));
        assert_eq!(moved.to_ring(old, OPTIONS).unwrap(), f);
        let lifted = ring("Q", &format!("a {}", old.variables().join(" ")));
        let moved = f.to_ring(&lifted, OPTIONS).unwrap();
        assert_eq!(moved, parse(&lifted, &f.to_string()));
        assert_eq!(moved.to_ring(old, OPTIONS).unwrap(), f);
    });
}

#[test]
fn a_change_of_field_is_exact_or_refused() {
    let change = |old: &str, text: &str, new: &str| {
        parse(&ring(old, "x y"), text).to_ring(&ring(new, "x"), OPTIONS).map(|f| f.to_string())
    };
    assert_eq!(change("Q", "7*x^2 - x/2", "GF(7)").unwrap(), "3*x");
    assert_eq!(change("GF(4)", "x + 1", "GF(2)").unwrap(), "x + 1");
    assert_eq!(change("GF(2)", "x + 1", "GF(2^70)").unwrap(), "x + 1");
    assert_eq!(change("Q[a]/(a^2+1)", "a*x/2", "GF(3)[a]/(a^2+1)").unwrap(), "2*a*x");
    assert_eq!(change("GF(5)[a]/(a^2-2)", "-a*x", "Q[a]/(a^2-2)").unwrap(), "4*a*x");
    refused(change("Q", "x/7", "GF(7)"), ErrorKind::InvalidArgument, "GF(7) cannot divide");
    refused(change("Q", "x/7", "Z"), ErrorKind::InvalidArgument, "Z cannot divide");
    refused(change("GF(5)", "x", "GF(7)"), ErrorKind::RingMismatch, "modulo 5");
    refused(change("Z", "x*y", "Z"), ErrorKind::RingMismatch, "`y`");
    refused(change("GF(4)", "a*x", "GF(2)"), ErrorKind::RingMismatch, "`a`");
    refused(change("GF(4)", "a*x", "GF(16)"), ErrorKind::RingMismatch, "no root of a^2 + a + 1");

    let (small, large) = (ring("GF(4)", "x"), ring("GF(2)[b]/(b^4+b+1)", "u"));
    let (f, u) = (parse(&small, "x^2 + a"), parse(&large, "u"));
    let embedded = f.compose(&large, &[u.clone(), parse(&large, "b^5")], OPTIONS);
    assert_eq!(embedded.unwrap().to_string(), "u^2 + (b^2 + b)");
    let conjugate = f.compose(&small, &[parse(&small, "x"), parse(&small, "a^2")], OPTIONS);
    assert_eq!(conjugate.unwrap().to_string(), "x^2 + (a + 1)");
    refused(f.compose(&large, &[u, large.one()], OPTIONS), ErrorKind::RingMismatch, "no root");
    refused(f.compose(&large, &[], OPTIONS), ErrorKind::InvalidArgument, "0 values for 1");
}

#[test]
fn substitution_keeps_to_the_limits() {
    let ring = ring("Z", "x y");
    let put = |f: &str, value: &str, options: &Options| {
        parse(&ring, f).substitute(&[(0, parse(&ring, value))], options).map(|f| f.to_string())
    };
    assert_eq!(put("x^4000000000 + y^4000000000", "y", OPTIONS).unwrap(), "2*y^4000000000");
    assert_eq!(put("x^4000000001*y", "-1", OPTIONS).unwrap(), "-y");
    refused(put("x^4000000000*y^4000000000", "y", OPTIONS), ErrorKind::Limit, "2^32 - 1");
    refused(put("x^4000000000", "3", OPTIONS), ErrorKind::Limit, "bits");
    refused(put("x^4000000000", "y + 1", OPTIONS), ErrorKind::Limit, "bits");
    let cancel = Cancel::new();
    cancel.cancel();
    refused(put("x", "y", &Options::new().cancel(cancel)), ErrorKind::Cancelled, "cancelled");
    let twice = [(1, ring.one()), (1, ring.zero())];
    refused(ring.one().substitute(&twice, OPTIONS), ErrorKind::InvalidArgument, "`y`");
}

#[test]
fn a_field_gives_its_kind_and_moduli() {
    let described = |text: &str| {
        let field: Field = text.parse().unwrap();
        let moduli = (0..field.generators().len()).map(|i| field.modulus(i).unwrap().to_string());
        (field.kind(), moduli.collect::<Vec<_>>().join(", "))
    };
    assert_eq!(described("Z"), (FieldKind::Integers, "".into()));
    assert_eq!(described("Q"), (FieldKind::Rationals, "".into()));
    assert_eq!(described("GF(2^127 - 1)"), (FieldKind::PrimeField, "".into()));
    assert_eq!(described("GF(7)[t]/(2*t^2 - 6)"), (FieldKind::FiniteExtension, "t^2 + 4".into()));
    assert_eq!(described("Q[t]/(t/2 - 1/3)"), (FieldKind::NumberField, "3*t - 2".into()));
    assert_eq!(ring("Q[t]/(t/2 - 1/3)", "").generator(0).unwrap().to_string(), "2/3");
    refused(ring("Q", "x").generator(0), ErrorKind::InvalidArgument, "generator index 0");
}
