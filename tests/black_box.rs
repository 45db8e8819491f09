//! The irreducibility test, patterns, oracles and black-box factors, held against explicit factoring.

mod common;

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use common::{parse, ring};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparsefac::{
    BlackBox, CallbackOptions, ErrorKind, Factorization, Irreducibility, Method, Options, Poly,
    Ring,
};

const FIELDS: [&str; 9] = [
    "Z",
    "Q",
    "GF(2)",
    "GF(3)",
    "GF(4)",
    "GF(32003)",
    "GF(18446744073709551557)",
    "GF(49)",
    "Q[a]/(a^2+1)",
];

/// A product of short blocks, among them norms, contents and powers of the characteristic.
fn expression(ring: &Ring, random: &mut ChaCha8Rng) -> String {
    let generator = ring.field().generators().first().copied().unwrap_or("1");
    let mut sum = |terms: usize, names: &[&str]| {
        let term = |_| {
            let powers: String =
                names.iter().map(|x| format!("*{x}^{}", random.random_range(0..2))).collect();
            format!(
                "{}*{generator}^{}{powers}",
                random.random_range(1..40),
                random.random_range(0..2)
            )
        };
        format!("({})", (0..terms).map(term).collect::<Vec<_>>().join(" - "))
    };
    let all = ["x", "y", "z"];
    let blocks = [
        sum(4, &all),
        format!("({}^2 + 5*{}^2)", sum(2, &all[..2]), sum(2, &all[1..])),
        format!("{}^3", sum(2, &all[1..])),
        format!("{}^2", sum(3, &all[..2])),
        "(2^70*x*z + y + 1)".to_owned(),
    ];
    let chosen = blocks.into_iter().filter(|_| random.random_bool(0.4));
    let start = if ring.field().to_string() == "Q" { "(z/7 + x*y)" } else { "(z + x*y)" };
    chosen.fold(start.to_owned(), |product, block| format!("{product}*{block}"))
}

fn cases() -> impl Iterator<Item = (String, Poly, Factorization, Options)> {
    let mut random = ChaCha8Rng::seed_from_u64(4);
    FIELDS.into_iter().cycle().take(4 * FIELDS.len()).filter_map(move |field| {
        let ring = ring(field, "x y z");
        let text = expression(&ring, &mut random);
        let (f, options) =
            (parse(&ring, &text), Options::new().seed(random.random()).error_bits(24));
        let explicit = f.factor(&options).ok()?;
        Some((text, f, explicit, options))
    })
}

fn pattern_of(result: &Factorization) -> Vec<(u64, u64)> {
    let mut pattern: Vec<_> =
        result.factors().iter().map(|(g, e)| (g.total_degree(), *e)).collect();
    pattern.sort_unstable();
    pattern
}

#[test]
fn patterns_and_irreducibility_agree_with_factoring() {
    for (text, f, explicit, options) in cases() {
        let expected = pattern_of(&explicit);
        assert_eq!(f.pattern(&options).unwrap().entries(), expected, "{:?} {text}", f.ring());
        let boxed = BlackBox::parse(f.ring(), &text, &options).unwrap().pattern(&options).unwrap();
        assert_eq!(
            (boxed.entries(), boxed.error_bound()),
            (&expected[..], 0.5f64.powi(24)),
            "{text}"
        );
        let irreducible = f.irreducibility(&options).unwrap() == Irreducibility::Irreducible;
        assert_eq!(irreducible, matches!(expected[..], [(_, 1)]), "{text}");
        for (factor, _) in explicit.factors() {
            assert_eq!(factor.irreducibility(&options).unwrap(), Irreducibility::Irreducible);
        }
    }
}

#[test]
fn black_box_factors_agree_with_factoring() {
    for (text, f, explicit, options) in cases() {
        let found = BlackBox::parse(f.ring(), &text, &options).unwrap().factor(&options).unwrap();
        assert_eq!(
            (found.unit(), found.factors()),
            (explicit.unit(), explicit.factors()),
            "{text}"
        );
        assert_eq!((found.error_bound(), explicit.error_bound()), (0.5f64.powi(24), 0.0));
    }
}

#[test]
fn oracles_give_each_factor_in_one_scale() {
    for (text, f, explicit, options) in cases().take(2 * FIELDS.len()) {
        let ring = f.ring();
        let oracle = BlackBox::parse(ring, &text, &options).unwrap().oracle(&options).unwrap();
        assert_eq!(oracle.pattern().entries(), pattern_of(&explicit));
        let half = if ring.field().to_string() == "Q" { "1/2" } else { "2" };
        let points = [["1", "1", "0"], ["0", "0", "0"], ["5", half, "-3"], ["1", "7", "11"]];
        let points = points.map(|point| point.map(|c| parse(ring, c)));
        let values = points.each_ref().map(|point| oracle.evaluate(point, &options).unwrap());
        let is_proportional = |factor: &Poly, index: usize| {
            let exact = |k: usize| {
                parse(
                    values[k][index].ring(),
                    &factor.evaluate(&points[k], &options).unwrap().to_string(),
                )
            };
            let cross = |j: usize, k: usize| exact(j).mul(&values[k][index], &options).unwrap();
            (0..4).all(|j| {
                exact(j).is_zero() == values[j][index].is_zero()
                    && (0..j).all(|k| cross(j, k) == cross(k, j))
            })
        };
        for (factor, multiplicity) in explicit.factors() {
            let mut entries = oracle.pattern().entries().iter().enumerate();
            let entry = (factor.total_degree(), *multiplicity);
            assert!(
                entries.any(|(index, e)| *e == entry && is_proportional(factor, index)),
                "{text}: {factor}"
            );
        }
    }
}

#[test]
fn a_long_factor_is_never_built() {
    // Von zur Gathen's Example 6.A with n = 7: the large factor has 7^7 terms, which take 19 MiB.
    let (ring, options) = (ring("Z", "a b c d e f g"), Options::new().memory_budget(8 << 20));
    let product = |power: u32| {
        ring.variables().iter().map(|x| format!("*({x}^{power} - 1)")).collect::<String>()
    };
    let f = parse(&ring, &format!("1{} + 7{}", product(7), product(1)));
    assert_eq!(f.pattern(&options).unwrap().to_string(), "1 1 1 1 1 1 1 42");
    let error_bound = 0.5f64.powi(64);
    assert_eq!(
        f.irreducibility(&options).unwrap(),
        Irreducibility::ProbablyReducible { error_bound }
    );
    assert_eq!(f.factor(&options).unwrap_err().kind(), ErrorKind::Limit);
}

/// The budget is far too small for a plane of any of these degrees.
#[test]
fn short_factors_give_the_verdict_at_any_degree() {
    let options = Options::new().memory_budget(64 << 20).timeout(Duration::from_secs(200));
    let error_bound = 0.5f64.powi(64);
    for (field, n) in FIELDS.into_iter().zip([1000u64, 70_000, 3001].into_iter().cycle()) {
        let ring = ring(field, "w x y z");
        let f = parse(&ring, &format!("(x^{n} + y + z)*(w*x + y + z + 1)"));
        assert_eq!(f.pattern(&options).unwrap().entries(), [(2, 1), (n, 1)], "{field}");
        let verdict = f.irreducibility(&options).unwrap();
        assert_eq!(verdict, Irreducibility::ProbablyReducible { error_bound }, "{field}");
    }
    let options = Options::new().memory_budget(1 << 20);
    for field in ["Z", "GF(32003)"] {
        let text = "(x + 2*y + z)^60*(x*y + z + 1)";
        let black_box = BlackBox::parse(&ring(field, "x y z"), text, &options).unwrap();
        assert_eq!(black_box.pattern(&options).unwrap().to_string(), "1^60 2");
    }
}

#[test]
fn determinants_with_zero_pivots_match_their_expansions() {
    let matrices = [
        "det([[0, x, y], [x, 0, z], [y, z, 0]])",
        "det([[0, x, y, 1], [-x, 0, z, y], [-y, -z, 0, x], [-1, -y, -x, 0]])",
        "det([[x, y, z, 1], [y, x, y, z], [z, y, x, y], [1, z, y, x]])/5",
        "det([[x, y, 0, 0, 0], [z, 0, 0, y, 0], [0, 0, 0, x, z], [0, 0, z, 1, y], [0, y, 0, z, x]])",
        "det([[x, y], [2*x, 2*y]]) + 3",
    ];
    let options = Options::new();
    for (field, text) in
        ["Q", "GF(7)"].into_iter().flat_map(|field| matrices.map(|text| (field, text)))
    {
        let ring = ring(field, "x y z");
        let found = BlackBox::parse(&ring, text, &options).unwrap().factor(&options).unwrap();
        assert_eq!(found.to_string(), parse(&ring, text).factor(&options).unwrap().to_string());
    }
}

/// A callback from a function of one point, which gives `None` to decline it.
fn callback(
    field: &str,
    options: CallbackOptions,
    value: impl Fn(u128, [u128; 3]) -> Option<u128> + Send + Sync + 'static,
) -> BlackBox {
    BlackBox::from_callback(&ring(field, "x y z"), options, move |prime, points, values| {
        for (point, out) in points.chunks(3).zip(values) {
            *out =
                value(prime.into(), [0, 1, 2].map(|j| point[j].into())).map(|value| value as u64);
        }
        ControlFlow::Continue(())
    })
    .unwrap()
}

fn product(p: u128, [x, y, z]: [u128; 3]) -> Option<u128> {
    let square = (y + z + 3) % p * ((y + z + 3) % p) % p;
    Some((x * y % p + z * z % p + 1) % p * square % p * 6 % p)
}

#[test]
fn callbacks_may_decline_points_and_stay_on_the_calling_thread() {
    let (options, caller) = (Options::new().threads(2), thread::current().id());
    for field in ["Z", "GF(32003)", "GF(18446744073709551557)"] {
        let black_box = callback(field, CallbackOptions::new(), move |p, point| {
            assert_eq!(thread::current().id(), caller);
            product(p, point).filter(|_| (point[0] + 2 * point[1] + 3 * point[2]) % 5 != 0)
        });
        assert_eq!(
            black_box.factor(&options).unwrap().to_string(),
            "6*(y + z + 3)^2*(x*y + z^2 + 1)"
        );
        assert_eq!(black_box.pattern(&options).unwrap().to_string(), "1^2 2");
    }
}

#[test]
fn large_batches_are_fewer_and_give_the_same_factors() {
    // Two dense multilinear factors, whose last stage takes more points than a usual batch holds.
    const N: usize = 10;
    let names: Vec<_> = (0..N).map(|j| format!("x{j}")).collect();
    let ring = ring("GF(2147483647)", &names.join(" "));
    let factor = |c: usize| {
        let product: String = (0..N).map(|j| format!("*(x{j} + {})", c + j)).collect();
        parse(&ring, &format!("1{product} + 1"))
    };
    let run = |large: bool, declines: bool| {
        let sizes = Arc::new(Mutex::new(Vec::new()));
        let (log, promises) = (sizes.clone(), CallbackOptions::new().large_batches(large));
        let black_box = BlackBox::from_callback(&ring, promises, move |p, points, values| {
            log.lock().unwrap().push(values.len());
            for (point, value) in points.chunks(N).zip(values) {
                let at = |c| point.iter().zip(c..).fold(1, |all, (x, c)| all * (x + c) % p) + 1;
                let is_declined = declines && point.iter().sum::<u64>() % 97 == 0;
                *value = (!is_declined).then(|| at(1) * at(20) % p);
            }
            ControlFlow::Continue(())
        });
        let found = black_box.unwrap().factor(&Options::new().seed(1)).unwrap();
        assert_eq!(found.factors(), [(factor(1), 1), (factor(20), 1)]);
        std::mem::take(&mut *sizes.lock().unwrap())
    };
    let (usual, large) = (run(false, false), run(true, false));
    assert!(usual.iter().all(|&size| size <= 1024), "{usual:?}");
    assert!(large.iter().any(|&size| size > 2048), "{large:?}");
    assert!(3 * large.len() < 2 * usual.len(), "{large:?} {usual:?}");
    run(true, true);
}

#[test]
fn no_input_can_foresee_the_checks_unless_a_seed_is_set() {
    let primes_drawn = |options: Options| {
        let drawn = Arc::new(Mutex::new(BTreeSet::new()));
        let log = drawn.clone();
        let squares = callback("Z", CallbackOptions::new(), move |p, [x, y, _]| {
            log.lock().unwrap().insert(p);
            Some((x * x + p * p - y * y) % p)
        });
        squares.factor(&options).unwrap();
        std::mem::take(&mut *drawn.lock().unwrap())
    };
    let [first, second, seeded, again] =
        [Options::new(), Options::new(), Options::new().seed(0), Options::new().seed(0)]
            .map(primes_drawn);
    assert!(first.is_disjoint(&second));
    assert_eq!(seeded, again);
    for primes in [first, seeded] {
        let multiple: String = primes.iter().map(|p| format!("*{p}")).collect();
        let (text, options) = (format!("x^2 - y^2 + 1{multiple}"), Options::new());
        let black_box = BlackBox::parse(&ring("Z", "x y"), &text, &options).unwrap();
        assert_eq!(black_box.factor(&options).unwrap().factors().len(), 1);
        assert_eq!(black_box.pattern(&options).unwrap().entries(), [(2, 1)]);
    }
}

#[test]
fn bad_boxes_get_an_error_that_names_the_cause() {
    let (options, bounded) =
        (Options::new(), |bound: u64| CallbackOptions::new().degree_bound(bound));
    let expression = |field, text| BlackBox::parse(&ring(field, "x y z"), text, &options).unwrap();
    let calls = AtomicUsize::new(0);
    let stopping = BlackBox::from_callback(&ring("Z", "x"), bounded(2), move |_, _, _| {
        assert_eq!(calls.fetch_add(1, Ordering::Relaxed), 0);
        ControlFlow::Break(())
    });
    for (black_box, kind, words) in [
        (callback("Z", bounded(3), product), ErrorKind::BlackBox, "degree at most 3"),
        (
            callback("GF(32003)", CallbackOptions::new(), |p, [x, y, _]| Some((x ^ y) % p)),
            ErrorKind::BlackBox,
            "no polynomial",
        ),
        (
            callback("Z", bounded(1), |p, [x, ..]| Some((x + p / 3 + p.isqrt()) % p)),
            ErrorKind::BlackBox,
            "one polynomial",
        ),
        (callback("Z", bounded(4), |_, _| None), ErrorKind::BlackBox, "declines"),
        (callback("Z", bounded(4), |p, _| Some(p)), ErrorKind::BlackBox, "not below the prime"),
        (callback("GF(7)", bounded(4), product), ErrorKind::Unsupported, "too small"),
        (stopping.unwrap(), ErrorKind::Cancelled, "stopped"),
        (expression("Q", "x*y - y*x"), ErrorKind::InvalidArgument, "zero"),
        (expression("Q", "x/(2 - 2)"), ErrorKind::Parse, "divides by zero"),
        (expression("GF(5)", "x/10"), ErrorKind::Parse, "divides by zero"),
        (expression("Z", "x/2 + y"), ErrorKind::BlackBox, "outside Z"),
        (expression("Z", "(x + 1)^5000000000"), ErrorKind::Limit, "limit"),
    ] {
        let error = black_box.factor(&options).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(words), "{words}: {error}");
    }
    let deterministic = Options::new().method(Method::Deterministic);
    assert_eq!(
        expression("Z", "x*y").pattern(&deterministic).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
    let error = BlackBox::parse(&ring("Q", "x"), "1/(x + 1)", &options).unwrap_err();
    assert_eq!((error.kind(), error.position()), (ErrorKind::Parse, Some((1, 2))));
}
