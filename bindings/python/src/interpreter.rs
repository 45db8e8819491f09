//! The way back into Python: the package's own classes and exceptions, and calls of Python code.

use std::sync::OnceLock;
use std::{hint, mem, thread};

use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use pyo3::{BoundObject, ffi};
use sparsefac::ErrorKind;

pub type Object<'py> = Bound<'py, PyAny>;

/// An attribute of a module, looked up once.
macro_rules! imported {
    ($py:expr, $module:literal, $name:literal) => {{
        static FOUND: std::sync::OnceLock<Py<PyAny>> = std::sync::OnceLock::new();
        $crate::interpreter::import_once($py, &FOUND, $module, $name)?
    }};
}
pub(crate) use imported;

/// No lock is held during the import, so the child of a `fork` never finds one taken.
pub fn import_once<'py>(
    py: Python<'py>,
    found: &'static OnceLock<Py<PyAny>>,
    module: &str,
    name: &str,
) -> PyResult<&'py Object<'py>> {
    if let Some(found) = found.get() {
        return Ok(found.bind(py));
    }
    let object = py.import(module)?.getattr(name)?.unbind();
    Ok(found.get_or_init(|| object).bind(py))
}

/// Calls what may run Python code.
///
/// At exit, Python before 3.14 ends a daemon thread by unwinding it from within such code. That
/// would abort the process on reaching Rust's frames, so the thread sleeps here instead.
#[allow(unsafe_code)]
pub fn call<'py, A>(function: &Object<'py>, arguments: A) -> PyResult<Object<'py>>
where
    A: IntoPyObject<'py, Target = PyTuple>,
{
    type Raw = *mut ffi::PyObject;
    type Declared = unsafe extern "C" fn(Raw, Raw) -> Raw;
    type Unwinding = unsafe extern "C-unwind" fn(Raw, Raw) -> Raw;

    struct Sleep;
    impl Drop for Sleep {
        fn drop(&mut self) {
            loop {
                thread::park();
            }
        }
    }

    let py = function.py();
    let arguments = arguments.into_pyobject(py).map_err(Into::into)?.into_bound();
    let declared: Declared = hint::black_box(ffi::PyObject_CallObject);
    let sleep = Sleep;
    // SAFETY: the two types are called alike. The thread is attached, both objects are alive, and
    // the result is a new reference, or null with an exception set.
    unsafe {
        let unwinding = mem::transmute::<Declared, Unwinding>(declared);
        let result = unwinding(function.as_ptr(), arguments.as_ptr());
        mem::forget(sleep);
        Bound::from_owned_ptr_or_err(py, result)
    }
}

/// The items of any iterable.
pub fn listed<'py>(items: &Object<'py>) -> PyResult<Bound<'py, PyList>> {
    match items.cast_exact::<PyList>() {
        Ok(list) => Ok(list.clone()),
        Err(_) => Ok(call(items.py().get_type::<PyList>().as_any(), (items,))?.cast_into()?),
    }
}

/// The package's exception for this kind of failure.
pub fn failure(py: Python<'_>, kind: ErrorKind, message: impl Into<String>) -> PyErr {
    exception(py, kind, message.into(), None).unwrap_or_else(|error| error)
}

pub fn invalid(py: Python<'_>, message: impl Into<String>) -> PyErr {
    failure(py, ErrorKind::InvalidArgument, message)
}

/// The exception for an error of the library.
pub fn raised(py: Python<'_>, error: &sparsefac::Error) -> PyErr {
    exception(py, error.kind(), error.to_string(), error.position()).unwrap_or_else(|error| error)
}

fn exception(
    py: Python<'_>,
    kind: ErrorKind,
    message: String,
    position: Option<(usize, usize)>,
) -> PyResult<PyErr> {
    let name = match kind {
        ErrorKind::InvalidArgument => "InvalidArgumentError",
        ErrorKind::Parse => "ParseError",
        ErrorKind::InvalidField => "InvalidFieldError",
        ErrorKind::RingMismatch => "RingMismatchError",
        ErrorKind::NotDivisible => "NotDivisibleError",
        ErrorKind::Limit => "LimitError",
        ErrorKind::Timeout => "TimeLimitError",
        ErrorKind::Cancelled => "CancelledError",
        ErrorKind::BlackBox => "BlackBoxError",
        ErrorKind::Unsupported => "UnsupportedError",
        ErrorKind::Internal => "InternalError",
        _ => "Error",
    };
    let exception = imported!(py, "sparsefac", "_errors").getattr(name)?.call1((message,))?;
    if let Some((line, column)) = position {
        exception.setattr("line", line)?;
        exception.setattr("column", column)?;
    }
    Ok(PyErr::from_value(exception))
}
