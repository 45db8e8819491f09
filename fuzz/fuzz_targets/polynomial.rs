//! Any text is refused with a place, or gives a polynomial whose printed form reads back.

#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use libfuzzer_sys::fuzz_target;
use sparsefac::{ErrorKind, Field, Options, Ring};

static FIELDS: LazyLock<[Field; 7]> = LazyLock::new(|| {
    ["Z", "Q", "GF(7)", "GF(2^8)", "GF(3^2)", "GF(2^127-1)", "Q[a]/(2*a^3-a+5)"]
        .map(|name| name.parse().unwrap())
});

fuzz_target!(|data: &[u8]| {
    let Some((&choice, text)) = data.split_first() else { return };
    let (field, text) = (&FIELDS[choice as usize % FIELDS.len()], String::from_utf8_lossy(text));
    let options = Options::new().timeout(Duration::from_millis(20)).memory_budget(1 << 16);
    let ring = match choice {
        ..128 => Ring::for_text(field, &text, &options),
        _ => Ring::new(field, ["x", "y", "z", "x1", "x[2]"]),
    };
    match ring.and_then(|ring| ring.parse(&text, &options)) {
        Ok(poly) => assert_eq!(poly.ring().parse(&poly.to_string(), &Options::new()), Ok(poly)),
        Err(error) if error.kind() == ErrorKind::Timeout => {}
        Err(error) => assert!(error.position().is_some(), "{error:?}"),
    }
});
