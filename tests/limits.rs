//! Input at the limits works on a small stack, and input beyond them is refused by name.

mod common;

use std::fmt::Write;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use common::{parse, ring, try_parse};
use sparsefac::{Cancel, Error, ErrorKind, Field, Options, Phase, Ring};

fn on_a_small_stack(job: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(512 << 10).spawn(job).unwrap().join().unwrap();
}

#[track_caller]
fn assert_limit<T>(result: Result<T, Error>, name: &str) {
    let error = result.err().expect(name);
    assert!(error.kind() == ErrorKind::Limit && error.reason().contains(name), "{error:?}");
}

fn numbered(count: usize) -> impl Iterator<Item = String> {
    (0..count).map(|i| format!("x{i}"))
}

#[test]
fn deep_nesting_needs_no_stack() {
    on_a_small_stack(|| {
        let (ring, depth) = (ring("Z", "x"), 100_000);
        let terms: Vec<_> =
            (0..=depth).map(|i| format!("{}*x^{i}", 1 - 2 * (i as i64 % 2))).collect();
        let expected = parse(&ring, &terms.join("+"));
        assert!(parse(&ring, &("1-x*(".repeat(depth) + "1" + &")".repeat(depth))) == expected);
        let other_way = "(".repeat(depth) + "1" + &")*x-1)*x+1".repeat(depth / 2);
        assert!(parse(&ring, &other_way) == expected);
        for (before, after) in [("-", ""), ("", "^1"), ("det([[", "]])")] {
            let text = before.repeat(depth) + "x" + &after.repeat(depth);
            assert_eq!(parse(&ring, &text).to_string(), "x");
            assert_limit(try_parse(&ring, &format!("({text})")), "100000 levels");
        }
    });
}

#[test]
fn factoring_fits_a_small_stack() {
    on_a_small_stack(|| {
        for field in ["Z", "GF(2)", "GF(3^5)", "GF(2^127 - 1)", "Q[a]/(a^3 - 2)"] {
            let ring = ring(field, "x y z w");
            let poly = parse(&ring, "(x^3*y + z^2*w + y^2 + 1)^2*(x^2*w^2 + y*z^3 + x*z + w)");
            assert_eq!(poly.factor(&Options::new()).unwrap().factors().len(), 2, "{field}");
        }
    });
}

#[test]
fn powers_of_the_variables_need_no_dense_image() {
    for (field, text) in [
        ("Z", "(x^1000000000 + y^1000000000 + 1)*(x^1000000000 - 2*y^1000000000 + z^6)"),
        (
            "GF(7)",
            "(x^100000007 + y^100000007 + z^100000007 + 1)^7*(x^100000007 + y^100000007 + 2)",
        ),
    ] {
        let poly = parse(&ring(field, "x y z"), text);
        assert_eq!(poly.factor(&Options::new()).unwrap().factors().len(), 2, "{text}");
    }
}

#[test]
fn many_terms_in_many_variables_round_trip() {
    let ring = Ring::new(&"Z".parse().unwrap(), numbered(1000)).unwrap();
    let mut text = "x0^2".to_owned();
    for i in 0..100_000 {
        // The exponent grows late, when many terms have to be repacked.
        let (first, second, exponent) = (i / 500, 200 + i % 500, 2 + i / 40_000 * 9);
        write!(text, " - {}*x{first}*x{second}*x999^{exponent}", i + 2).unwrap();
    }
    let poly = parse(&ring, &text);
    assert_eq!(poly.term_count(), 100_001);
    assert!(poly.to_string() == text);
}

#[test]
fn long_numbers_round_trip() {
    let ring = ring("Z", "x");
    for exponent in [37, 38, 39, 40, 76, 77, 1000, 100_000] {
        let poly = parse(&ring, &format!("3^{exponent}*x - 10^{exponent}"));
        assert!(parse(&ring, &poly.to_string()) == poly);
    }
}

#[test]
fn each_fixed_limit_is_named() {
    let (ring, options) = (ring("Z", "x y z"), Options::new());
    let cases = [
        ("(x+y+z+1)^100000", "memory budget"),
        ("9^9^9^9", "exponent is over the limit"),
        ("9^9^9", "bits"),
        ("((9^64)^64)^64^2", "bits"),
        ("(((9^64)^64)^64)^64", "bits"),
        ("x^99999999999999999999", "limit of 2^32 - 1"),
        ("x^4294967296", "limit of 2^32 - 1"),
        ("x^4294967295*x", "limit of 2^32 - 1"),
        ("(x^4294967295 + y)*x", "limit of 2^32 - 1"),
        ("(x^65536)^65536", "limit of 2^32 - 1"),
        ("(x^65536 + 1)^65536", "limit of 2^32 - 1"),
        (&"(".repeat(10_000_000), "100000 levels"),
        (&"7".repeat(10_000_001), "10000000 digits"),
    ];
    for (text, name) in cases {
        assert_limit(try_parse(&ring, text), name);
    }
    assert_limit(parse(&ring, "x^4000000000 + x + 1").factor(&options), "dense degree");
    for field in ["GF(2^1000000000)", "GF(2)[a]/(a^4000000000+a+1)", "Q[a]/(a^2000-2)"] {
        assert_limit(field.parse::<Field>(), "limit");
    }
    assert!(Ring::new(ring.field(), numbered(65_536)).is_ok());
    assert_limit(Ring::new(ring.field(), numbered(65_537)), "65536 variables");
    let text = numbered(65_537).collect::<Vec<_>>().join("+");
    assert_limit(Ring::for_text(ring.field(), &text, &options), "65536 variables");
}

#[test]
fn the_budget_counts_what_a_short_text_expands_to() {
    let (ring, options) = (ring("Z", "x y z"), Options::new().memory_budget(1 << 20));
    let long_coefficients: Vec<_> = (0..200).map(|i| format!("2^100000*x^{i}")).collect();
    let waiting_operands = "(x+y+z+1)^20+(".repeat(100) + "1" + &")".repeat(100);
    for text in [long_coefficients.join("+"), waiting_operands, "(x+y+z+1)^100".to_owned()] {
        assert_limit(ring.parse(&text, &options), "memory budget of 1048576 bytes");
    }
    assert_limit(ring.parse("23^3225122", &options), "memory budget");
    // Products that overlap are collected as they arrive.
    let overlapping = ring.parse(&["(x+y+z+1)^10"; 500].join("+"), &options).unwrap();
    assert_eq!(overlapping, parse(&ring, "500*(x+y+z+1)^10"));
}

#[test]
fn parsing_reports_progress_and_can_be_stopped() {
    let (ring, text) = (ring("Z", "x"), "x+".repeat(100_000) + "1");
    let stopped = |options: Options| ring.parse(&text, &options).unwrap_err().kind();
    assert_eq!(stopped(Options::new().timeout(Duration::ZERO)), ErrorKind::Timeout);
    let cancel = Cancel::new();
    cancel.cancel();
    assert_eq!(stopped(Options::new().cancel(cancel)), ErrorKind::Cancelled);
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&heard);
    let options = Options::new().progress(move |progress| {
        log.lock().unwrap().push((progress.phase, progress.total));
        ControlFlow::Break(())
    });
    assert_eq!(stopped(options), ErrorKind::Cancelled);
    assert_eq!(*heard.lock().unwrap(), [(Phase::Parse, text.len() as u64)]);
}
