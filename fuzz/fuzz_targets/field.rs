//! Any text is refused, or gives a field whose name reads back and whose generator has an inverse.

#![no_main]

use std::time::Duration;

use libfuzzer_sys::fuzz_target;
use sparsefac::{Error, ErrorKind, Field, Options, Ring};

fn check(field: &Field, options: &Options) -> Result<(), Error> {
    assert_eq!(Field::parse(&field.to_string(), options)?, *field);
    if let Some(a) = field.generators().first().copied().filter(|_| field.degree() > 1) {
        let one = Ring::new(field, [""; 0])?.parse(&format!("{a}^3/{a}/{a}^2"), options)?;
        assert_eq!(one.to_string(), "1");
    }
    Ok(())
}

fuzz_target!(|data: &[u8]| {
    let options = Options::new().timeout(Duration::from_millis(20)).memory_budget(1 << 20);
    let error = match Field::parse(&String::from_utf8_lossy(data), &options) {
        Ok(field) => check(&field, &options).err(),
        Err(error) => Some(error).filter(|error| error.kind() == ErrorKind::Internal),
    };
    if let Some(error) = error {
        assert!(matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Limit), "{error:?}");
    }
});
