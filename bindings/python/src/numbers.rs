//! Integers and fractions, in and out. `sparsefac/_numbers.py` knows those of other libraries.

use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyInt, PyTuple};
use sparsefac::{Field, Integer};

use crate::interpreter::{Object, attribute, call, imported, index, invalid, word};

/// A numerator and a denominator.
pub type Ratio = (Integer, Integer);

/// An argument that must fit a machine integer.
pub fn unsigned<T: TryFrom<u64>>(name: &str, value: &Object<'_>) -> PyResult<T> {
    integer(value)?.to_u64().and_then(|word| word.try_into().ok()).ok_or_else(|| {
        invalid(value.py(), format!("{name} must be from 0 to 2^{} - 1", 8 * size_of::<T>()))
    })
}

/// Reads whatever Python takes as an index.
pub fn integer(value: &Object<'_>) -> PyResult<Integer> {
    let py = value.py();
    let Ok(value) = value.cast_exact::<PyInt>() else {
        return integer(&index(value)?);
    };
    let is_negative = match word(value) {
        Ok(word) => return Ok(word.into()),
        Err(is_negative) => is_negative,
    };
    let size = if is_negative { &value.neg()? } else { value.as_any() };
    let bits: usize =
        imported!(py, "sparsefac._numbers", "bit_length").call1((size,))?.extract()?;
    let arguments = (size, bits.div_ceil(64) * 8, intern!(py, "little"));
    let bytes = imported!(py, "sparsefac._numbers", "to_bytes").call1(arguments)?;
    let (limbs, _) = bytes.cast::<PyBytes>()?.as_bytes().as_chunks();
    let limbs: Vec<_> = limbs.iter().copied().map(u64::from_le_bytes).collect();
    Ok(Integer::from_limbs(is_negative, &limbs))
}

/// Reads a number that `field` can take, or gives `None` for anything else.
pub fn ratio(value: &Object<'_>, field: &Field) -> PyResult<Option<Ratio>> {
    let whole = |value| Ok(Some((integer(value)?, 1.into())));
    if value.is_exact_instance_of::<PyInt>() {
        return whole(value);
    }
    let py = value.py();
    let known = imported!(py, "sparsefac._numbers", "READERS").cast::<PyDict>()?;
    let reader = match known.get_item(value.get_type())? {
        Some(reader) => reader,
        None => call(imported!(py, "sparsefac._numbers", "reader"), (value.get_type(),))?,
    };
    if reader.is_none() {
        return Ok(None);
    } else if reader.is(imported!(py, "operator", "index")) {
        return whole(value);
    } else if reader.is(imported!(py, "sparsefac._numbers", "parts")) {
        let part = |name| integer(&attribute(value, name)?);
        return Ok(Some((part(intern!(py, "numerator"))?, part(intern!(py, "denominator"))?)));
    }
    let read = if reader.is(imported!(py, "sparsefac._numbers", "residue")) {
        call(&reader, (value, int(py, &field.characteristic())?))?
    } else {
        call(&reader, (value,))?
    };
    match read.cast::<PyTuple>() {
        Ok(parts) => Ok(Some((integer(&parts.get_item(0)?)?, integer(&parts.get_item(1)?)?))),
        Err(_) if read.is_none() => Ok(None),
        Err(_) => whole(&read),
    }
}

pub fn required_ratio(value: &Object<'_>, field: &Field) -> PyResult<Ratio> {
    ratio(value, field)?.ok_or_else(|| {
        PyTypeError::new_err(format!("{value:?} is neither an integer nor a fraction"))
    })
}

pub fn int<'py>(py: Python<'py>, value: &Integer) -> PyResult<Object<'py>> {
    if let Some(word) = value.to_i64() {
        return Ok(word.into_pyobject(py)?.into_any());
    }
    let bytes = PyBytes::new_with(py, 8 * value.limbs().count(), |bytes| {
        let (places, _) = bytes.as_chunks_mut();
        places.iter_mut().zip(value.limbs()).for_each(|(place, limb)| *place = limb.to_le_bytes());
        Ok(())
    })?;
    let arguments = (bytes, intern!(py, "little"));
    let size = imported!(py, "sparsefac._numbers", "from_bytes").call1(arguments)?;
    if value.is_negative() { size.neg() } else { Ok(size) }
}

/// An `int` if it is whole, and otherwise what `fraction` makes of its two parts.
pub fn number<'py>(fraction: &Object<'py>, (above, below): &Ratio) -> PyResult<Object<'py>> {
    let py = fraction.py();
    match below.to_i64() {
        Some(1) => int(py, above),
        _ => call(fraction, (int(py, above)?, int(py, below)?)),
    }
}

pub fn fraction_class(py: Python<'_>) -> PyResult<&Object<'_>> {
    Ok(imported!(py, "fractions", "Fraction"))
}
