//! The class `Ring`, and how the operands of a call come to share one.

use std::borrow::Cow;
use std::sync::OnceLock;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyMappingProxy, PyString, PyTuple};
use sparsefac::{Error, Field, FieldKind, Options};

use crate::interpreter::{Object, call, imported, invalid, listed};
use crate::job::{self, Given};
use crate::numbers::{int, ratio};
use crate::poly::Poly;
use crate::terms;

/// The polynomials over a field in some variables, the first greatest in lex order.
///
/// The field is text such as "Z", "Q", "GF(7)", "GF(2^8)", "Conway(2^8)", "Q[a,b]/(a^2-3,b^2-a)",
/// "Q(sqrt(2),i)" or "Q(s,t)". The names are a sequence, or one string that spaces divide.
#[pyclass(frozen, weakref, module = "sparsefac")]
pub struct Ring {
    pub value: sparsefac::Ring,
    /// What its names stand for in another system: see `sparsefac/_meanings.py`.
    symbols: OnceLock<Py<PyDict>>,
}

pub type BoundRing<'py> = Bound<'py, Ring>;

pub fn plain(py: Python<'_>, value: sparsefac::Ring) -> PyResult<BoundRing<'_>> {
    Bound::new(py, Ring { value, symbols: OnceLock::new() })
}

/// The ring `value`, whose names mean what they do in `like`.
pub fn like<'py>(value: &sparsefac::Ring, like: &BoundRing<'py>) -> PyResult<BoundRing<'py>> {
    if *value == like.get().value {
        return Ok(like.clone());
    }
    joined(plain(like.py(), value.clone())?, like)
}

/// `ring`, knowing also what its names mean in `other`. A disagreement is an error.
#[inline]
pub fn joined<'py>(ring: BoundRing<'py>, other: &BoundRing<'py>) -> PyResult<BoundRing<'py>> {
    if ring.is(other) || other.get().symbols.get().is_none() {
        return Ok(ring);
    }
    Ok(call(imported!(ring.py(), "sparsefac._meanings", "joined"), (ring, other))?.cast_into()?)
}

/// Whether no name means one thing in `ring` and another in `other`.
pub fn agree(ring: &BoundRing<'_>, other: &BoundRing<'_>) -> PyResult<bool> {
    match (ring.get().symbols.get(), other.get().symbols.get()) {
        (Some(mine), Some(theirs)) if !mine.is(theirs) => {
            call(imported!(ring.py(), "sparsefac._meanings", "agree"), (mine, theirs))?.is_truthy()
        }
        _ => Ok(true),
    }
}

/// A polynomial or a number as a polynomial, or else `None`. `ring` becomes that of the result.
#[inline]
pub fn operand<'a, 'py>(
    ring: &mut BoundRing<'py>,
    value: &'a Object<'py>,
) -> PyResult<Option<Cow<'a, sparsefac::Poly>>> {
    let py = ring.py();
    if let Ok(poly) = value.cast_exact::<Poly>() {
        let poly = poly.get();
        if !poly.ring.is(&*ring) {
            *ring = joined(ring.clone(), poly.ring.bind(py))?;
        }
        return Ok(Some(Cow::Borrowed(&poly.value)));
    }
    let own = &ring.get().value;
    Ok(match ratio(value, own.field())? {
        Some((above, below)) if below.to_i64() == Some(1) => {
            Some(Cow::Owned(job::direct(py, || Ok(own.constant(above)))?))
        }
        Some(_) => Some(Cow::Owned(constant(own, value)?)),
        None => None,
    })
}

/// As [`operand`], for a method: coordinates will do too, and anything else is an error.
pub fn argument<'py>(ring: &mut BoundRing<'py>, value: &Object<'py>) -> PyResult<sparsefac::Poly> {
    match operand(ring, value)? {
        Some(poly) => Ok(poly.into_owned()),
        None => constant(&ring.get().value, value),
    }
}

pub fn arguments<'py>(
    ring: &mut BoundRing<'py>,
    values: &Object<'py>,
) -> PyResult<Vec<sparsefac::Poly>> {
    listed(values)?.iter().map(|value| argument(ring, &value)).collect()
}

fn constant(ring: &sparsefac::Ring, value: &Object<'_>) -> PyResult<sparsefac::Poly> {
    let origin = PyTuple::new(value.py(), vec![0; ring.variables().len()])?;
    term(ring, &origin, value)
}

fn term(
    ring: &sparsefac::Ring,
    exponents: &Object<'_>,
    coefficient: &Object<'_>,
) -> PyResult<sparsefac::Poly> {
    let py = exponents.py();
    let (rows, coefficients) = (PyList::new(py, [exponents])?, PyList::new(py, [coefficient])?);
    terms::from_columns(ring, &rows, &coefficients, None)
}

/// Runs a call that gives a polynomial of `ring`.
pub fn build(
    ring: &BoundRing<'_>,
    options: Given<'_, '_>,
    body: impl FnOnce(&Options) -> Result<sparsefac::Poly, Error> + Send,
) -> PyResult<Poly> {
    Ok(Poly::new(ring, job::run(ring.py(), options, body)?))
}

/// The names in a sequence, or in one string that spaces divide.
pub fn names_in(names: &Object<'_>) -> PyResult<Vec<String>> {
    match names.cast::<PyString>() {
        Ok(text) => Ok(text.to_str()?.split_whitespace().map(str::to_owned).collect()),
        Err(_) => listed(names)?.extract(),
    }
}

impl Ring {
    pub fn index(&self, py: Python<'_>, name: &str) -> PyResult<usize> {
        let index = self.value.variables().iter().position(|own| own == name);
        index.ok_or_else(|| invalid(py, format!("'{name}' is not a variable of the ring")))
    }
}

fn each<'py>(
    ring: &BoundRing<'py>,
    count: usize,
    make: impl Fn(usize) -> Result<sparsefac::Poly, Error>,
) -> PyResult<Bound<'py, PyTuple>> {
    let polys: Vec<_> = job::direct(ring.py(), || (0..count).map(make).collect())?;
    PyTuple::new(ring.py(), polys.into_iter().map(|poly| Poly::new(ring, poly)))
}

#[pymethods]
impl Ring {
    #[new]
    #[pyo3(signature = (field, names, options=None))]
    fn new(field: &str, names: &Object<'_>, options: Given<'_, '_>) -> PyResult<Self> {
        let (py, names) = (names.py(), names_in(names)?);
        let value = job::run(py, options, |options| {
            sparsefac::Ring::new(&Field::parse(field, options)?, names)
        })?;
        Ok(Self { value, symbols: OnceLock::new() })
    }

    /// The ring in the variables that `text` mentions, x2 before x10.
    #[staticmethod]
    #[pyo3(signature = (field, text, options=None))]
    fn for_text(py: Python<'_>, field: &str, text: &str, options: Given<'_, '_>) -> PyResult<Self> {
        let value = job::run(py, options, |options| {
            sparsefac::Ring::for_text(&Field::parse(field, options)?, text, options)
        })?;
        Ok(Self { value, symbols: OnceLock::new() })
    }

    /// The field, with its modulus spelled out.
    #[getter]
    fn field(&self) -> String {
        self.value.field().to_string()
    }

    /// What sort of domain the coefficients have.
    #[getter]
    fn field_kind<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let name = match self.value.field().kind() {
            FieldKind::Integers => "INTEGERS",
            FieldKind::Rationals => "RATIONALS",
            FieldKind::PrimeField => "PRIME",
            FieldKind::FiniteExtension => "FINITE_EXTENSION",
            FieldKind::NumberField => "NUMBER",
            FieldKind::FunctionField => "FUNCTIONS",
            kind => return Err(invalid(py, format!("the kind {kind:?} has no name in Python"))),
        };
        imported!(py, "sparsefac._poly", "FieldKind").getattr(name)
    }

    /// 0 for Z, Q and number fields.
    #[getter]
    fn characteristic<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        int(py, &self.value.field().characteristic())
    }

    /// The field's generators, each with what defines it: a polynomial over Z in them all.
    #[getter]
    fn moduli<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyMappingProxy>> {
        let (field, moduli) = (self.value.field(), PyDict::new(py));
        for (index, name) in field.generators().into_iter().enumerate() {
            let modulus = job::direct(py, || field.modulus(index))?;
            moduli.set_item(name, Poly::new(&plain(py, modulus.ring().clone())?, modulus))?;
        }
        Ok(PyMappingProxy::new(py, moduli.as_mapping()))
    }

    /// The field's generators, as constants.
    #[getter]
    fn generators<'py>(slf: &BoundRing<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let ring = &slf.get().value;
        each(slf, ring.field().generators().len(), |index| ring.generator(index))
    }

    /// The degree of each generator over those before it.
    #[getter]
    fn generator_degrees<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.value.field().generator_degrees())
    }

    /// The names of the parameters, in a field of rational functions.
    #[getter]
    fn parameters<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.value.field().parameters())
    }

    /// The names of the variables.
    #[getter]
    fn names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.value.variables())
    }

    /// The variables, as polynomials.
    #[getter]
    fn variables<'py>(slf: &BoundRing<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let ring = &slf.get().value;
        each(slf, ring.variables().len(), |index| ring.variable(index))
    }

    #[getter]
    fn zero(slf: &BoundRing<'_>) -> Poly {
        Poly::new(slf, slf.get().value.zero())
    }

    #[getter]
    fn one(slf: &BoundRing<'_>) -> Poly {
        Poly::new(slf, slf.get().value.one())
    }

    /// Reads and expands a polynomial.
    #[pyo3(signature = (text, options=None))]
    fn parse(slf: &BoundRing<'_>, text: &str, options: Given<'_, '_>) -> PyResult<Poly> {
        let ring = &slf.get().value;
        build(slf, options, |options| ring.parse(text, options))
    }

    /// A coefficient, as a polynomial.
    fn constant(slf: &BoundRing<'_>, value: &Object<'_>) -> PyResult<Poly> {
        Ok(Poly::new(slf, constant(&slf.get().value, value)?))
    }

    /// One term.
    #[pyo3(signature = (exponents, coefficient=None), text_signature = "($self, exponents, coefficient=1)")]
    fn monomial(
        slf: &BoundRing<'_>,
        exponents: &Object<'_>,
        coefficient: Option<&Object<'_>>,
    ) -> PyResult<Poly> {
        let one = int(slf.py(), &1.into())?;
        Ok(Poly::new(slf, term(&slf.get().value, exponents, coefficient.unwrap_or(&one))?))
    }

    /// The greatest common divisor of any number of polynomials.
    #[pyo3(signature = (polys, options=None))]
    fn gcd_of<'py>(
        slf: &BoundRing<'py>,
        polys: &Object<'py>,
        options: Given<'_, '_>,
    ) -> PyResult<Poly> {
        let (mut ring, own) = (slf.clone(), &slf.get().value);
        let polys = arguments(&mut ring, polys)?;
        build(&ring, options, |options| own.gcd_of(&polys, options))
    }

    /// Sums terms, given in any order as exponents and a coefficient: a mapping, or pairs.
    #[pyo3(signature = (terms, options=None))]
    fn from_terms(
        slf: &BoundRing<'_>,
        terms: &Object<'_>,
        options: Given<'_, '_>,
    ) -> PyResult<Poly> {
        let [exponents, coefficients] = terms::columns(terms)?;
        Self::from_arrays(slf, &exponents, &coefficients, options)
    }

    /// As `from_terms`, with the exponents apart from the coefficients.
    ///
    /// `exponents` has a row for each term. It may be a buffer of integers, such as a NumPy array.
    #[pyo3(signature = (exponents, coefficients, options=None))]
    fn from_arrays(
        slf: &BoundRing<'_>,
        exponents: &Object<'_>,
        coefficients: &Object<'_>,
        options: Given<'_, '_>,
    ) -> PyResult<Poly> {
        Ok(Poly::new(slf, terms::from_columns(&slf.get().value, exponents, coefficients, options)?))
    }

    #[getter]
    fn _generator_names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.value.field().generators())
    }

    #[getter]
    fn _symbols<'py>(&self, py: Python<'py>) -> Bound<'py, PyDict> {
        self.symbols.get().map_or_else(|| PyDict::new(py), |symbols| symbols.bind(py).clone())
    }

    /// The same ring with these meanings in place of its own.
    fn _meaning(&self, symbols: Bound<'_, PyDict>) -> Self {
        let symbols = if symbols.is_empty() { OnceLock::new() } else { symbols.unbind().into() };
        Self { value: self.value.clone(), symbols }
    }

    fn __eq__(slf: &BoundRing<'_>, other: &BoundRing<'_>) -> PyResult<bool> {
        Ok(slf.get().value == other.get().value && agree(slf, other)?)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        self.names(py)?.hash()
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("Ring{}", (self.field(), self.names(py)?).into_pyobject(py)?.repr()?))
    }

    fn __reduce__<'py>(slf: &BoundRing<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let (py, ring) = (slf.py(), slf.get());
        let state = PyDict::new(py);
        state.set_item("_symbols", ring._symbols(py))?;
        let state = ring.symbols.get().map(|_| state);
        (slf.get_type(), (ring.field(), ring.names(py)?), state).into_pyobject(py)
    }

    fn __setstate__(&self, state: &Object<'_>) -> PyResult<()> {
        let symbols = state.get_item("_symbols")?.cast_into::<PyDict>()?.unbind();
        self.symbols.set(symbols).map_err(|_| invalid(state.py(), "a ring never changes"))
    }
}
