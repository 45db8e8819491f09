//! Short forms that the tests share.

use sparsefac::{Error, Options, Poly, Ring};

/// `names` are separated by spaces.
pub fn ring(field: &str, names: &str) -> Ring {
    Ring::new(&field.parse().unwrap(), names.split_whitespace()).unwrap()
}

pub fn try_parse(ring: &Ring, text: &str) -> Result<Poly, Error> {
    ring.parse(text, &Options::new())
}

#[track_caller]
pub fn parse(ring: &Ring, text: &str) -> Poly {
    try_parse(ring, text).unwrap_or_else(|error| panic!("{text:.200}: {error}"))
}
