//! Inputs with known answers: edges, the papers' examples, and inputs that other systems got wrong.
//!
//! `SFAC_TEST_ANSWERS` names a folder for the printed answers, which scripts/test-cross compares.

mod common;

use std::fs;
use std::time::Duration;

use common::{parse, ring};
use serde_json::Value;
use sparsefac::{Method, Options, Poly};

/// A product with the true pattern is the factorization, and no option may change it.
fn check(file: &str, others: &[Options]) {
    let path = format!("{}/tests/cases/{file}.jsonl", env!("CARGO_MANIFEST_DIR"));
    let mut answers = String::new();
    for line in fs::read_to_string(path).unwrap().lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let [id, field, text] = ["id", "field", "poly"].map(|key| case[key].as_str().unwrap());
        let names: Vec<String> = serde_json::from_value(case["vars"].clone()).unwrap();
        let ring = ring(field, &names.join(" "));
        let f = parse(&ring, text);
        if let Some(other) = case["other"].as_str() {
            check_gcd(&f, &parse(&ring, other), id);
            continue;
        }
        let result = f.factor(&options()).expect(id);
        let mut pattern: Vec<_> =
            result.factors().iter().map(|(g, e)| (g.total_degree(), *e)).collect();
        let mut expected: Vec<(u64, u64)> =
            serde_json::from_value(case["pattern"].clone()).unwrap();
        pattern.sort_unstable();
        expected.sort_unstable();
        assert_eq!(pattern, expected, "{id}");
        assert!(parse(&ring, &result.to_string()) == f, "{id}");
        for options in others {
            assert!(f.factor(options).expect(id) == result, "{id}: {options:?}");
        }
        answers += &format!("{id}: {result}\n");
    }
    if let Ok(folder) = std::env::var("SFAC_TEST_ANSWERS") {
        fs::write(format!("{folder}/{file}.txt"), answers).unwrap();
    }
}

/// The gcd is the product of the powers that the two factorizations share.
fn check_gcd(a: &Poly, b: &Poly, id: &str) {
    let options = &options();
    let [first, second, gcd] = [a, b, &a.gcd(b, options).expect(id)]
        .map(|f| f.factor(options).unwrap().factors().to_vec());
    let shared = first.into_iter().filter_map(|(g, d)| {
        let (_, e) = second.iter().find(|(h, _)| *h == g)?;
        Some((g, d.min(*e)))
    });
    assert!(shared.eq(gcd), "{id}");
}

/// A stall fails its case.
fn options() -> Options {
    Options::new().timeout(Duration::from_secs(300))
}

fn lifting() -> Options {
    options().method(Method::SparseHensel).seed(7).threads(2)
}

#[test]
fn edges() {
    check("edges", &[lifting()]);
}

#[test]
fn papers() {
    check("papers", &[lifting()]);
}

#[test]
fn reports() {
    check("reports", &[lifting()]);
}

#[test]
fn stalls() {
    check("stalls", &[]);
}

#[test]
fn bounded_degree() {
    check("bounded-degree", &[lifting(), options().method(Method::Deterministic)]);
}
