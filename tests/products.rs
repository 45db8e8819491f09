//! Whole factorizations that are long enough for the vector kernels and the transforms.
//! scripts/test runs them optimized, on each kernel.

mod common;

use std::time::Duration;

use common::{parse, ring};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparsefac::{Method, Options, Poly};

/// Primes on both sides of each width that a kernel treats apart, and each kind of extension.
const FIELDS: [&str; 20] = [
    "Z",
    "Q[a]/(a^3 - 2)",
    "GF(2)",
    "GF(3)",
    "GF(251)",
    "GF(65521)",
    "GF(2^31 - 1)",
    "GF(2^32 + 15)",
    "GF(2^50 - 27)",
    "GF(2^52 + 21)",
    "GF(2^61 - 1)",
    "GF(2^64 - 59)",
    "GF(2^127 - 1)",
    "GF(2^521 - 1)",
    "GF(2^8)",
    "GF(2^64)",
    "GF(2^100)",
    "GF(3^7)",
    "GF(5^20)",
    "GF((2^31 - 1)^3)",
];

/// Unoptimized code gets smaller inputs.
const SHRINK: u32 = if cfg!(debug_assertions) { 6 } else { 1 };

fn options() -> Options {
    Options::new().method(Method::SparseHensel).timeout(Duration::from_secs(300))
}

/// A sum of random terms, with exponents below `bounds` in `x`, `y`, `z` and `t`.
fn terms(field: &str, count: u32, bounds: [u32; 4], random: &mut ChaCha8Rng) -> String {
    let generator = if ring(field, "x").field().degree() > 1 { "a" } else { "1" };
    let term = |_| {
        let [x, y, z, t] = bounds.map(|bound| random.random_range(0..bound));
        let (c, power) = (random.random::<u64>(), random.random_range(0..9));
        format!("{c}*{generator}^{power}*x^{x}*y^{y}*z^{z}*t^{t}")
    };
    (0..count).map(term).collect::<Vec<_>>().join("+")
}

fn factors(f: &Poly) -> Vec<(Poly, u64)> {
    f.factor(&options()).unwrap().factors().to_vec()
}

/// Each factor is monic in `x`, and irreducible by Eisenstein's criterion at `y`.
fn check_products(count: u32, [x, y, z, t]: [u32; 4]) {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for field in FIELDS {
        let ring = ring(field, "x y z t");
        let expected = [0, 1, 2].map(|more| {
            let [g, h] = [(); 2].map(|()| terms(field, count / 2, [x - 1, y, z, t], &mut random));
            (parse(&ring, &format!("x^{} + y*(1 + x*({g}) + y*({h}))", x + more)), 1)
        });
        let product = expected.iter().fold(ring.one(), |f, (g, _)| f.mul(g, &options()).unwrap());
        let found = factors(&product);
        assert!(found.len() == 3 && expected.iter().all(|g| found.contains(g)), "{field}");
    }
}

#[test]
fn dense_in_two_variables() {
    check_products(600 / SHRINK / SHRINK, [24 / SHRINK, 20 / SHRINK, 1, 1]);
}

#[test]
fn sparse_in_four_variables() {
    check_products(24 / SHRINK, [5, 4, 6, 6]);
}

/// The factors of a product are those of its parts, which are short enough for other code.
#[test]
fn long_in_one_variable() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for field in FIELDS {
        let ring = ring(field, "x y z t");
        let is_slow = ring.field().degree() > 1 || ring.field().characteristic().to_u64().is_none();
        let (mut product, mut expected) = (ring.one(), std::collections::BTreeMap::new());
        for _ in 0..if is_slow || field == "Z" { 8 } else { 40 } / SHRINK {
            let part =
                parse(&ring, &format!("x^15 + {}", terms(field, 20, [15, 1, 1, 1], &mut random)));
            factors(&part).into_iter().for_each(|(g, e)| *expected.entry(g).or_default() += e);
            product = product.mul(&part, &options()).unwrap();
        }
        assert!(expected == factors(&product).into_iter().collect(), "{field}");
    }
}
