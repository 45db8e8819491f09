//! The wide reading of text, for the package's `read`.

use pyo3::prelude::*;
use sparsefac::{Field, Reader};

use crate::fraction::Fraction;
use crate::interpreter::Object;
use crate::job::{self, Given};
use crate::ring::{self, BoundRing};

/// The ring of a text, its entries and its warnings.
#[pyfunction]
pub fn read<'py>(
    py: Python<'py>,
    text: &str,
    field: Option<&str>,
    names: Option<&Object<'_>>,
    lines: bool,
    options: Given<'_, '_>,
) -> PyResult<(BoundRing<'py>, Vec<Fraction>, Vec<String>)> {
    let names = names.map(ring::names_in).transpose()?;
    let reading = job::run(py, options, |options| {
        let mut reader = Reader::new().lines(lines);
        if let Some(field) = field {
            reader = reader.field(&Field::parse(field, options)?);
        }
        if let Some(names) = names {
            reader = reader.variables(names);
        }
        reader.read(text, options)
    })?;
    let ring = ring::plain(py, reading.ring().clone())?;
    let entries = reading.fractions().iter().map(|f| Fraction::wrap(&ring, f.clone())).collect();
    Ok((ring, entries, reading.warnings().iter().map(ToString::to_string).collect()))
}
