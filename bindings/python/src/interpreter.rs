//! The way back into Python: the package's own classes and exceptions, and calls of Python code.

use std::sync::OnceLock;
use std::{hint, mem, thread};

use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyString, PyTuple};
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

type Raw = *mut ffi::PyObject;

/// Calls what may run Python code.
pub fn call<'py, A>(function: &Object<'py>, arguments: A) -> PyResult<Object<'py>>
where
    A: IntoPyObject<'py, Target = PyTuple>,
{
    let arguments = arguments.into_pyobject(function.py()).map_err(Into::into)?.into_bound();
    enter(Entry::Call(&arguments), function)
}

/// Reads an attribute that may be a property.
pub fn attribute<'py>(object: &Object<'py>, name: &Bound<'py, PyString>) -> PyResult<Object<'py>> {
    enter(Entry::Attribute(name), object)
}

/// `operator.index`, which gives an exact `int`.
pub fn index<'py>(object: &Object<'py>) -> PyResult<Object<'py>> {
    enter(Entry::Index, object)
}

enum Entry<'a, 'py> {
    Call(&'a Bound<'py, PyTuple>),
    Attribute(&'a Bound<'py, PyString>),
    Index,
}

/// At exit, Python before 3.14 ends a daemon thread by unwinding it from within Python code. That
/// would abort the process on reaching Rust's frames, so the thread sleeps here instead.
#[allow(unsafe_code)]
#[inline]
fn enter<'py>(entry: Entry<'_, 'py>, object: &Object<'py>) -> PyResult<Object<'py>> {
    type Unary = unsafe extern "C" fn(Raw) -> Raw;
    type Binary = unsafe extern "C" fn(Raw, Raw) -> Raw;
    type UnwindingUnary = unsafe extern "C-unwind" fn(Raw) -> Raw;
    type UnwindingBinary = unsafe extern "C-unwind" fn(Raw, Raw) -> Raw;

    struct Sleep;
    impl Drop for Sleep {
        fn drop(&mut self) {
            loop {
                thread::park();
            }
        }
    }

    let (sleep, raw) = (Sleep, object.as_ptr());
    // SAFETY: "C" and "C-unwind" functions are called alike. The thread is attached, the objects
    // are alive and of the right types, and the result is a new reference, or null with an
    // exception set.
    unsafe {
        let unary = |f| mem::transmute::<Unary, UnwindingUnary>(hint::black_box(f));
        let binary = |f| mem::transmute::<Binary, UnwindingBinary>(hint::black_box(f));
        let result = match entry {
            Entry::Call(arguments) => binary(ffi::PyObject_CallObject)(raw, arguments.as_ptr()),
            Entry::Attribute(name) => binary(ffi::PyObject_GetAttr)(raw, name.as_ptr()),
            Entry::Index => unary(ffi::PyNumber_Index)(raw),
        };
        mem::forget(sleep);
        Bound::from_owned_ptr_or_err(object.py(), result)
    }
}

/// The value if it fits, or else whether it is negative. An exception would cost far more.
#[allow(unsafe_code)]
pub fn word(value: &Bound<'_, PyInt>) -> Result<i64, bool> {
    let mut overflow = 0;
    // SAFETY: the thread is attached, and on an `int` the call cannot fail.
    let word = unsafe { ffi::PyLong_AsLongLongAndOverflow(value.as_ptr(), &mut overflow) };
    if overflow == 0 { Ok(word) } else { Err(overflow < 0) }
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
