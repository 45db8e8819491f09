//! The wide reading of text, for the package's `read`.

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use sparsefac::{Field, Reader};

use crate::fraction::Fraction;
use crate::interpreter::Object;
use crate::job::{self, Given};
use crate::ring;

/// The ring of a text, its entries, their labels and its warnings.
#[pyfunction]
pub fn read<'py>(
    py: Python<'py>,
    text: &str,
    field: Option<&str>,
    names: Option<&Object<'_>>,
    lines: bool,
    system: Option<&str>,
    options: Given<'_, '_>,
) -> PyResult<Bound<'py, PyTuple>> {
    let names = names.map(ring::names_in).transpose()?;
    let reading = job::run(py, options, |options| {
        let mut reader = Reader::new().lines(lines);
        if let Some(field) = field {
            reader = reader.field(&Field::parse(field, options)?);
        }
        if let Some(system) = system {
            reader = reader.dialect(system.parse()?);
        }
        if let Some(names) = names {
            reader = reader.variables(names);
        }
        reader.read(text, options)
    })?;
    let ring = ring::plain(py, reading.ring().clone())?;
    let entries = reading.fractions().iter().map(|entry| Fraction::wrap(&ring, entry.clone()));
    let warnings = reading.warnings().iter().map(ToString::to_string);
    let (entries, warnings) = (PyTuple::new(py, entries)?, PyTuple::new(py, warnings)?);
    (ring, entries, PyTuple::new(py, reading.labels())?, warnings).into_pyobject(py)
}
