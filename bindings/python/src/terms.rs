//! Terms in bulk: between a polynomial and Python's lists and buffers.

use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyMemoryView, PyTuple};
use sparsefac::{ErrorKind, Field, Integer};

use crate::interpreter::{Object, call, failure, imported, invalid, listed};
use crate::job::{self, Given};
use crate::numbers::{Ratio, integer, number, required_ratio};

/// Gives signal handlers their turn, in a loop that holds the GIL.
fn poll_at(py: Python<'_>, step: usize) -> PyResult<()> {
    if step % 4096 == 4095 { py.check_signals() } else { Ok(()) }
}

fn with_room<T>(py: Python<'_>, rows: usize, columns: usize) -> PyResult<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(rows.saturating_mul(columns)).map_err(|_| {
        failure(py, ErrorKind::Limit, "memory limit reached: the system has no room for the terms")
    })?;
    Ok(items)
}

fn out_of_range(py: Python<'_>, is_negative: bool) -> PyErr {
    let kind = if is_negative { ErrorKind::InvalidArgument } else { ErrorKind::Limit };
    failure(py, kind, "an exponent must be from 0 to 2^32 - 1")
}

/// Appends the exponents of a monomial in so many `variables`.
pub fn push_monomial(row: &Object<'_>, variables: usize, exponents: &mut Vec<u32>) -> PyResult<()> {
    let Ok(row) = row.cast::<PyTuple>() else {
        return push_monomial(&listed(row)?.to_tuple(), variables, exponents);
    };
    if row.len() != variables {
        return Err(invalid(row.py(), format!("{row} is not {variables} exponents")));
    }
    for exponent in row.iter_borrowed() {
        match exponent.extract() {
            Ok(exponent) => exponents.push(exponent),
            Err(_) => return Err(out_of_range(row.py(), integer(&exponent)?.is_negative())),
        }
    }
    Ok(())
}

/// The exponents in `rows`: a buffer of integers, or an iterable of monomials.
fn read_exponents(rows: &Object<'_>, terms: usize, variables: usize) -> PyResult<Vec<u32>> {
    let (py, mut exponents) = (rows.py(), with_room(rows.py(), terms, variables)?);
    let misfit = || invalid(py, format!("{terms} coefficients need as many rows of exponents"));
    let view = if rows.is_instance_of::<PyList>() { None } else { PyMemoryView::from(rows).ok() };
    let Some(view) = view else {
        let rows = listed(rows)?;
        if rows.len() != terms {
            return Err(misfit());
        }
        for (term, row) in rows.iter().enumerate() {
            poll_at(py, term)?;
            push_monomial(&row, variables, &mut exponents)?;
        }
        return Ok(exponents);
    };
    let shape: Vec<usize> = view.getattr(intern!(py, "shape"))?.extract()?;
    if shape != [terms, variables] && shape != [terms * variables] {
        let message = format!("the exponents have the shape {shape:?}, not [{terms}, {variables}]");
        return Err(invalid(py, message));
    }
    let format: String = view.getattr(intern!(py, "format"))?.extract()?;
    let size: usize = view.getattr(intern!(py, "itemsize"))?.extract()?;
    let (order, code) = format.split_at(format.len().saturating_sub(1));
    if !(matches!(order, "" | "@" | "=" | "<" | ">" | "!") && "bhilqnBHILQN".contains(code)) {
        return Err(PyTypeError::new_err(format!("exponents are integers, not {format:?}")));
    }
    let is_signed = "bhilqn".contains(code);
    let big_endian = matches!(order, ">" | "!") || order != "<" && cfg!(target_endian = "big");
    let bytes = view.call_method0(intern!(py, "tobytes"))?;
    for item in bytes.cast::<PyBytes>()?.as_bytes().chunks_exact(size) {
        let append = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
        let word =
            if big_endian { item.iter().fold(0, append) } else { item.iter().rfold(0, append) };
        let is_negative = is_signed && word >> (8 * size - 1) == 1;
        let exponent = u32::try_from(word).ok().filter(|_| !is_negative);
        exponents.push(exponent.ok_or_else(|| out_of_range(py, is_negative))?);
    }
    Ok(exponents)
}

fn read_coordinates(coefficients: &Bound<'_, PyList>, field: &Field) -> PyResult<Vec<Ratio>> {
    let (py, degree) = (coefficients.py(), field.degree());
    let mut coordinates = with_room(py, coefficients.len(), degree)?;
    for (term, coefficient) in coefficients.iter().enumerate() {
        poll_at(py, term)?;
        match coefficient.cast::<PyTuple>() {
            Ok(parts) if parts.len() > degree => {
                return Err(invalid(py, format!("too many coordinates for {field}")));
            }
            Ok(parts) => {
                for part in parts {
                    coordinates.push(required_ratio(&part, field)?);
                }
            }
            Err(_) => coordinates.push(required_ratio(&coefficient, field)?),
        }
        coordinates.resize_with((term + 1) * degree, || (Integer::from(0), Integer::from(1)));
    }
    Ok(coordinates)
}

/// The sum of the terms with these exponents and coefficients.
pub fn from_columns(
    ring: &sparsefac::Ring,
    exponents: &Object<'_>,
    coefficients: &Object<'_>,
    options: Given<'_, '_>,
) -> PyResult<sparsefac::Poly> {
    let coefficients = listed(coefficients)?;
    let exponents = read_exponents(exponents, coefficients.len(), ring.variables().len())?;
    let coordinates = read_coordinates(&coefficients, ring.field())?;
    let limbs = |(above, below): &Ratio| 4 + above.limbs().count() * below.limbs().count();
    let bytes = 4 * exponents.len() + 8 * coordinates.iter().map(limbs).sum::<usize>();
    job::run_sized(coefficients.py(), options, bytes, |options| {
        ring.poly_from_fractions(&exponents, coordinates, options)
    })
}

/// The keys and the values of a mapping, or of an iterable of pairs.
pub fn columns<'py>(pairs: &Object<'py>) -> PyResult<[Bound<'py, PyList>; 2]> {
    let py = pairs.py();
    if let Ok(pairs) = pairs.cast_exact::<PyDict>() {
        return Ok([pairs.keys(), pairs.values()]);
    }
    let pairs = match pairs.is_instance(imported!(py, "collections.abc", "Mapping"))? {
        true => listed(&call(&pairs.getattr(intern!(py, "items"))?, ())?)?,
        false => listed(pairs)?,
    };
    let (keys, values) = (PyList::empty(py), PyList::empty(py));
    for pair in pairs {
        let [key, value]: [Object<'_>; 2] = pair.extract()?;
        keys.append(key)?;
        values.append(value)?;
    }
    Ok([keys, values])
}

pub fn monomials<'py>(py: Python<'py>, poly: &sparsefac::Poly) -> PyResult<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    for (term, exponents) in poly.exponents().enumerate() {
        poll_at(py, term)?;
        list.append(PyTuple::new(py, exponents)?)?;
    }
    Ok(list)
}

/// The coefficients, where `fraction` makes each number that is not whole.
pub fn coefficients<'py>(
    poly: &sparsefac::Poly,
    fraction: &Object<'py>,
) -> PyResult<Bound<'py, PyList>> {
    let (py, field) = (fraction.py(), poly.ring().field());
    if !field.parameters().is_empty() {
        let message = "a rational function has no coordinates: read those of its numerator and its \
                       denominator";
        return Err(failure(py, ErrorKind::Unsupported, message));
    }
    let (list, degree, mut parts) = (PyList::empty(py), field.degree(), Vec::new());
    let are_tuples = !field.generators().is_empty();
    for (step, coordinate) in poly.coordinates().enumerate() {
        poll_at(py, step)?;
        let coordinate = number(fraction, &coordinate)?;
        if !are_tuples {
            list.append(coordinate)?;
            continue;
        }
        parts.push(coordinate);
        if parts.len() == degree {
            list.append(PyTuple::new(py, parts.drain(..))?)?;
        }
    }
    Ok(list)
}

/// A view of the exponents, with a row for each term.
pub fn exponent_buffer<'py>(py: Python<'py>, poly: &sparsefac::Poly) -> PyResult<Object<'py>> {
    let (terms, variables) = (poly.term_count(), poly.ring().variables().len());
    // Python casts to no shape with a zero in it, but a slice may have no rows.
    let rows = terms.max(1);
    let bytes = PyBytes::new_with(py, 4 * rows * variables, |bytes| {
        let (places, _) = bytes.as_chunks_mut();
        for (step, (place, exponent)) in
            places.iter_mut().zip(poly.exponents().flatten()).enumerate()
        {
            poll_at(py, step)?;
            *place = exponent.to_ne_bytes();
        }
        Ok(())
    })?;
    let view = PyMemoryView::from(&bytes)?;
    if variables == 0 {
        return view.call_method1(intern!(py, "cast"), ("I",));
    }
    let rows = view.call_method1(intern!(py, "cast"), ("I", (rows, variables)))?;
    rows.get_item(pyo3::types::PySlice::new(py, 0, terms as isize, 1))
}
