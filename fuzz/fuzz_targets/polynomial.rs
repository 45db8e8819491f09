//! Any text is refused with a place, or gives polynomials or fractions whose printed forms read
//! back. With declared variables, the wide reading agrees with the strict one, or refuses.

#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use libfuzzer_sys::fuzz_target;
use sparsefac::{Error, ErrorKind, Field, Options, Reader, Ring};

static FIELDS: LazyLock<[Field; 8]> = LazyLock::new(|| {
    ["Z", "Q", "GF(7)", "GF(2^8)", "GF(3^2)", "GF(2^127-1)", "Q[a]/(2*a^3-a+5)", "Q(i)(t)"]
        .map(|name| name.parse().unwrap())
});

const SYSTEMS: [&str; 2] = ["singular", "mathematica"];

fn check_refusal(error: &Error) {
    let is_stopped = matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Limit);
    assert!(is_stopped || error.position().is_some(), "{error:?}");
    assert_ne!(error.kind(), ErrorKind::Internal, "{error:?}");
}

fuzz_target!(|data: &[u8]| {
    let Some((&choice, text)) = data.split_first() else { return };
    let (field, text) = (&FIELDS[choice as usize % FIELDS.len()], String::from_utf8_lossy(text));
    let [is_declared, is_inferred, by_lines] = [128, 64, 32].map(|bit| choice & bit != 0);
    let options = Options::new().timeout(Duration::from_millis(20)).memory_budget(1 << 16);
    let names = ["x", "y", "z", "x1", "x[2]"];
    let ring = match is_declared {
        false => Ring::for_text(field, &text, &options),
        true => Ring::new(field, names),
    };
    let strict = ring.and_then(|ring| ring.parse(&text, &options));
    match &strict {
        Ok(poly) => {
            assert_eq!(poly.ring().parse(&poly.to_string(), &Options::new()).as_ref(), Ok(poly));
        }
        Err(error) if error.kind() == ErrorKind::Timeout => {}
        Err(error) => assert!(error.position().is_some(), "{error:?}"),
    }

    let mut reader = Reader::new().lines(by_lines);
    if !is_inferred {
        reader = reader.field(field);
    }
    if is_declared {
        reader = reader.variables(names);
    }
    let system = SYSTEMS.get(choice as usize / 8 % 4).filter(|_| !is_declared);
    if let Some(system) = system {
        reader = reader.dialect(system.parse().unwrap());
    }
    // Only the wide reading has comments, which may look like formulas.
    let has_comment = ["//", "--"].iter().any(|opener| text.contains(opener));
    let strict = strict.ok().filter(|_| is_declared && !is_inferred && !by_lines && !has_comment);
    match reader.read(&text, &options) {
        Ok(reading) => {
            if let Some(poly) = strict {
                assert_eq!(reading.fractions(), [poly.into()]);
            }
            let again = Reader::new().field(reading.field()).variables(reading.ring().variables());
            for fraction in reading.fractions() {
                match again.read(&fraction.to_string(), &options) {
                    Ok(printed) => assert_eq!(printed.fractions(), std::slice::from_ref(fraction)),
                    Err(error) => assert_ne!(error.kind(), ErrorKind::Parse, "{fraction}: {error}"),
                }
            }
        }
        Err(error) => check_refusal(&error),
    }
});
