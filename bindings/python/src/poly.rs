//! The class `Poly`.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use pyo3::IntoPyObjectExt;
use pyo3::basic::CompareOp;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use sparsefac::{Error, Irreducibility, Options};

use crate::interpreter::{Object, call, imported};
use crate::job::{self, Given};
use crate::numbers::{self, Ratio, unsigned};
use crate::ring::{self, BoundRing, Ring, argument, arguments, build};
use crate::{results, terms};

type Value = sparsefac::Poly;

/// A polynomial, made by a `Ring`. Operators also take integers and fractions; `/` is exact.
#[pyclass(frozen, module = "sparsefac")]
pub struct Poly {
    pub value: Value,
    /// The ring that it belongs to.
    #[pyo3(get)]
    pub ring: Py<Ring>,
}

/// An operation on two polynomials, and a bound on the bytes that it works on.
#[derive(Clone, Copy)]
struct Binary(fn(&Value, &Value, &Options) -> Result<Value, Error>, fn(&Value, &Value) -> usize);

const ADD: Binary = Binary(Value::add, |f, g| weight(f).saturating_add(weight(g)));
const SUB: Binary = Binary(Value::sub, ADD.1);
const MUL: Binary = Binary(Value::mul, |f, g| weight(f).saturating_mul(weight(g)) / 16);
// The size of the operands does not bound these: (x^n - 1)/(x - 1) is long.
const DIV: Binary = Binary(Value::div_exact, |_, _| usize::MAX);
const GCD: Binary = Binary(Value::gcd, DIV.1);
const LCM: Binary = Binary(Value::lcm, DIV.1);

/// The bytes of an operand. With parameters even a sum takes a gcd, which they do not bound.
fn weight(poly: &Value) -> usize {
    if poly.ring().field().parameters().is_empty() { poly.memory_size() } else { usize::MAX }
}

pub fn hashed(value: &impl std::hash::Hash) -> isize {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(value) as isize
}

/// The value of a constant that involves no generator and no parameter.
fn as_number(poly: &Value) -> Option<Ratio> {
    if !poly.is_constant() {
        return None;
    } else if !poly.ring().field().parameters().is_empty() {
        return as_number(&poly.numerator()).filter(|_| poly.denominator().is_constant());
    }
    let mut coordinates = poly.coordinates();
    let first = coordinates.next().unwrap_or((0.into(), 1.into()));
    coordinates.all(|(above, _)| above.to_i64() == Some(0)).then_some(first)
}

impl Poly {
    #[inline]
    pub fn new(ring: &BoundRing<'_>, value: Value) -> Self {
        Self { value, ring: ring.clone().unbind() }
    }

    /// A polynomial of a ring that may differ from `like`, but whose names mean the same.
    pub fn like(like: &BoundRing<'_>, value: Value) -> PyResult<Self> {
        Ok(Self::new(&ring::like(value.ring(), like)?, value))
    }

    #[inline]
    fn operator(&self, other: &Object<'_>, binary: Binary, swap: bool) -> PyResult<Py<PyAny>> {
        let (py, mut ring) = (other.py(), self.ring.bind(other.py()).clone());
        let Some(other) = ring::operand(&mut ring, other)? else {
            return Ok(py.NotImplemented());
        };
        let (f, g) = if swap { (&*other, &self.value) } else { (&self.value, &*other) };
        let value = job::run_sized(py, None, binary.1(f, g), |options| binary.0(f, g, options))?;
        Self { value, ring: ring.unbind() }.into_py_any(py)
    }

    fn method(&self, other: &Object<'_>, binary: Binary, options: Given<'_, '_>) -> PyResult<Self> {
        let mut ring = self.ring.bind(other.py()).clone();
        let (f, g) = (&self.value, &argument(&mut ring, other)?);
        let value = job::run_sized(ring.py(), options, binary.1(f, g), |o| binary.0(f, g, o))?;
        Ok(Self::new(&ring, value))
    }

    /// Runs a call that passes once over the terms.
    fn pass(
        &self,
        py: Python<'_>,
        options: Given<'_, '_>,
        body: impl FnOnce(&Options) -> Result<Value, Error> + Send,
    ) -> PyResult<Self> {
        Ok(Self::new(self.ring.bind(py), job::run_sized(py, options, weight(&self.value), body)?))
    }

    fn index(&self, py: Python<'_>, name: &str) -> PyResult<usize> {
        self.ring.get().index(py, name)
    }
}

#[pymethods]
impl Poly {
    /// The nonzero terms in falling lex order. Residues are in 0 ... p - 1.
    ///
    /// A rational function has no coordinates: use `term`, or `numerator` and `denominator`.
    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self._terms(numbers::fraction_class(py)?)
    }

    /// `terms`, where `fraction(numerator, denominator)` makes each number that is not whole.
    fn _terms<'py>(&self, fraction: &Object<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (py, coefficients) = (fraction.py(), terms::coefficients(&self.value, fraction)?);
        let terms = PyDict::new(py);
        for (monomial, coefficient) in terms::monomials(py, &self.value)?.iter().zip(coefficients) {
            terms.set_item(monomial, coefficient)?;
        }
        Ok(terms)
    }

    /// The keys of `terms`, as a read-only buffer of 32-bit integers with a row for each term.
    ///
    /// `numpy.asarray` shares it without a copy, and `Ring.from_arrays` takes it back.
    fn exponents<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        terms::exponent_buffer(py, &self.value)
    }

    /// The values of `terms`.
    fn coefficients<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        terms::coefficients(&self.value, numbers::fraction_class(py)?)
    }

    /// The exponents and the constant coefficient of one term. 0 leads, and -1 comes last.
    fn term<'py>(&self, py: Python<'py>, index: isize) -> PyResult<(Bound<'py, PyTuple>, Self)> {
        let count = self.value.term_count();
        let index = if index < 0 { count } else { 0 }.checked_add_signed(index);
        let index = index.filter(|&index| index < count);
        let index = index.ok_or_else(|| PyIndexError::new_err("term index out of range"))?;
        let (exponents, coefficient) = job::direct(py, || self.value.term(index))?;
        Ok((PyTuple::new(py, exponents)?, Self::new(self.ring.bind(py), coefficient)))
    }

    /// The coefficient of the monomial with these exponents, as a constant polynomial.
    fn coefficient(&self, monomial: &Object<'_>) -> PyResult<Self> {
        let (py, mut exponents) = (monomial.py(), Vec::new());
        terms::push_monomial(monomial, self.value.ring().variables().len(), &mut exponents)?;
        Ok(Self::new(self.ring.bind(py), job::direct(py, || self.value.coefficient(&exponents))?))
    }

    /// The coefficient of one power of a variable: a polynomial in the others.
    #[pyo3(signature = (name, exponent, options=None))]
    fn coefficient_in(
        &self,
        name: &str,
        exponent: &Object<'_>,
        options: Given<'_, '_>,
    ) -> PyResult<Self> {
        let py = exponent.py();
        let (index, exponent) = (self.index(py, name)?, unsigned("the exponent", exponent)?);
        self.pass(py, options, |options| self.value.coefficient_in(index, exponent, options))
    }

    /// The nonzero coefficients of the powers of a variable, the highest first.
    #[pyo3(signature = (name, options=None))]
    fn coefficients_in<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        options: Given<'_, '_>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let (index, found) = (self.index(py, name)?, PyDict::new(py));
        for (exponent, part) in job::run(py, options, |o| self.value.coefficients_in(index, o))? {
            found.set_item(exponent, Self::new(self.ring.bind(py), part))?;
        }
        Ok(found)
    }

    /// It times its `denominator`, in a ring with the field's parameters as last variables.
    fn numerator(&self, py: Python<'_>) -> PyResult<Self> {
        Self::like(self.ring.bind(py), self.value.numerator())
    }

    /// The least common denominator in the parameters, in the ring of the `numerator`.
    fn denominator(&self, py: Python<'_>) -> PyResult<Self> {
        Self::like(self.ring.bind(py), self.value.denominator())
    }

    /// 0 for a constant and for zero.
    fn total_degree(&self) -> u64 {
        self.value.total_degree()
    }

    /// The degree in each variable.
    fn degrees<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.value.degrees())
    }

    /// The irreducible factorization, checked exactly. Zero is an error.
    #[pyo3(signature = (options=None))]
    fn factor<'py>(&self, py: Python<'py>, options: Given<'_, '_>) -> PyResult<Object<'py>> {
        results::factorization(
            self.ring.bind(py),
            &job::run(py, options, |o| self.value.factor(o))?,
        )
    }

    /// One factor from each set of conjugates over the algebraic closure, checked exactly.
    #[pyo3(signature = (options=None))]
    fn factor_absolutely<'py>(
        &self,
        py: Python<'py>,
        options: Given<'_, '_>,
    ) -> PyResult<Object<'py>> {
        let found = job::run(py, options, |options| self.value.factor_absolutely(options))?;
        results::absolute(self.ring.bind(py), &found)
    }

    /// Whether it is irreducible over the algebraic closure. Either answer is proved.
    #[pyo3(signature = (options=None))]
    fn is_absolutely_irreducible(&self, py: Python<'_>, options: Given<'_, '_>) -> PyResult<bool> {
        job::run(py, options, |options| self.value.is_absolutely_irreducible(options))
    }

    /// Coprime squarefree factors, one for each multiplicity. Zero is an error.
    #[pyo3(signature = (options=None))]
    fn squarefree<'py>(&self, py: Python<'py>, options: Given<'_, '_>) -> PyResult<Object<'py>> {
        let found = job::run(py, options, |options| self.value.squarefree(options))?;
        results::factorization(self.ring.bind(py), &found)
    }

    /// Builds no factor. Constant factors do not count, and a constant is an error.
    #[pyo3(signature = (options=None))]
    fn irreducibility<'py>(
        &self,
        py: Python<'py>,
        options: Given<'_, '_>,
    ) -> PyResult<Object<'py>> {
        results::irreducibility(py, job::run(py, options, |o| self.value.irreducibility(o))?)
    }

    /// True is a proof. False can be wrong, as rarely as `Options.error_bits` allows.
    #[pyo3(signature = (options=None))]
    fn is_irreducible(&self, py: Python<'_>, options: Given<'_, '_>) -> PyResult<bool> {
        Ok(job::run(py, options, |o| self.value.irreducibility(o))? == Irreducibility::Irreducible)
    }

    /// The factors' degrees and multiplicities, at the cost of the irreducibility test.
    #[pyo3(signature = (options=None))]
    fn pattern<'py>(&self, py: Python<'py>, options: Given<'_, '_>) -> PyResult<Object<'py>> {
        results::pattern(py, &job::run(py, options, |options| self.value.pattern(options))?)
    }

    /// The greatest common divisor. Over Z it includes the gcd of the contents.
    #[pyo3(signature = (other, options=None))]
    fn gcd(&self, other: &Object<'_>, options: Given<'_, '_>) -> PyResult<Self> {
        self.method(other, GCD, options)
    }

    /// The gcd, then this polynomial and the other divided by it.
    #[pyo3(signature = (other, options=None))]
    fn gcd_with_cofactors(
        &self,
        other: &Object<'_>,
        options: Given<'_, '_>,
    ) -> PyResult<(Self, Self, Self)> {
        let mut ring = self.ring.bind(other.py()).clone();
        let other = argument(&mut ring, other)?;
        let parts = job::run(ring.py(), options, |o| self.value.gcd_with_cofactors(&other, o))?;
        Ok(parts.map(|part| Self::new(&ring, part)).into())
    }

    /// The least common multiple.
    #[pyo3(signature = (other, options=None))]
    fn lcm(&self, other: &Object<'_>, options: Given<'_, '_>) -> PyResult<Self> {
        self.method(other, LCM, options)
    }

    /// The content, and the primitive part, which has the normal form of a factor.
    ///
    /// The content is a constant, or with a `name` a gcd of the coefficients in that variable.
    #[pyo3(signature = (name=None, options=None))]
    fn split_content(
        &self,
        py: Python<'_>,
        name: Option<&str>,
        options: Given<'_, '_>,
    ) -> PyResult<(Self, Self)> {
        let index = name.map(|name| self.index(py, name)).transpose()?;
        let parts = job::run(py, options, |options| match index {
            Some(index) => self.value.split_content_in(index, options),
            None => self.value.split_content(options),
        })?;
        Ok(parts.map(|part| Self::new(self.ring.bind(py), part)).into())
    }

    /// The vertices of the Newton polytope, in falling lex order.
    #[pyo3(signature = (options=None))]
    fn newton_vertices<'py>(
        &self,
        py: Python<'py>,
        options: Given<'_, '_>,
    ) -> PyResult<Vec<Bound<'py, PyTuple>>> {
        let vertices = job::run(py, options, |options| self.value.newton_vertices(options))?;
        vertices.into_iter().map(|vertex| PyTuple::new(py, vertex)).collect()
    }

    /// A proved bound on the number of terms of any divisor.
    #[pyo3(signature = (options=None))]
    fn factor_term_bound<'py>(
        &self,
        py: Python<'py>,
        options: Given<'_, '_>,
    ) -> PyResult<Object<'py>> {
        numbers::int(py, &job::run(py, options, |options| self.value.factor_term_bound(options))?)
    }

    /// `*` under options.
    #[pyo3(signature = (other, options=None))]
    fn mul(&self, other: &Object<'_>, options: Given<'_, '_>) -> PyResult<Self> {
        self.method(other, MUL, options)
    }

    /// `/` under options.
    #[pyo3(signature = (other, options=None))]
    fn div_exact(&self, other: &Object<'_>, options: Given<'_, '_>) -> PyResult<Self> {
        self.method(other, DIV, options)
    }

    /// `**` under options.
    #[pyo3(signature = (exponent, options=None))]
    fn pow(&self, exponent: &Object<'_>, options: Given<'_, '_>) -> PyResult<Self> {
        let (py, f) = (exponent.py(), &self.value);
        let exponent: u64 = unsigned("the exponent", exponent)?;
        let bytes = match u32::try_from(exponent) {
            Ok(times) if f.term_count() <= 1 => weight(f).saturating_mul(times as usize),
            Ok(times) => (weight(f) / 16).max(2).saturating_pow(times).saturating_mul(16),
            Err(_) => usize::MAX,
        };
        let power = job::run_sized(py, options, bytes, |options| f.pow(exponent, options))?;
        Ok(Self::new(self.ring.bind(py), power))
    }

    /// The partial derivative by a variable.
    #[pyo3(signature = (name, options=None))]
    fn derivative(&self, py: Python<'_>, name: &str, options: Given<'_, '_>) -> PyResult<Self> {
        let index = self.index(py, name)?;
        self.pass(py, options, |options| self.value.derivative(index, options))
    }

    /// The value, as a constant polynomial, at one constant for each variable.
    #[pyo3(signature = (point, options=None))]
    fn evaluate(&self, point: &Object<'_>, options: Given<'_, '_>) -> PyResult<Self> {
        let mut ring = self.ring.bind(point.py()).clone();
        let point = arguments(&mut ring, point)?;
        build(&ring, options, |options| self.value.evaluate(&point, options))
    }

    /// Puts a value for each named variable, all at once. Numbers give a partial evaluation.
    #[pyo3(signature = (values, options=None))]
    fn substitute(&self, values: &Object<'_>, options: Given<'_, '_>) -> PyResult<Self> {
        let (py, mut ring) = (values.py(), self.ring.bind(values.py()).clone());
        let ([names, values], mut pairs) = (terms::columns(values)?, Vec::new());
        for (name, value) in names.iter().zip(values) {
            pairs.push((self.index(py, name.extract()?)?, argument(&mut ring, &value)?));
        }
        build(&ring, options, |options| self.value.substitute(&pairs, options))
    }

    /// The same polynomial in another ring, matching variables and generators by name.
    ///
    /// Fractions are reduced modulo p, and residues are lifted to 0 ... p - 1.
    #[pyo3(signature = (ring, options=None))]
    fn to_ring(&self, ring: &BoundRing<'_>, options: Given<'_, '_>) -> PyResult<Self> {
        let target = &ring.get().value;
        let ring = ring::joined(ring.clone(), self.ring.bind(ring.py()))?;
        build(&ring, options, |options| self.value.to_ring(target, options))
    }

    /// As `to_ring`, with a value for each variable, and then perhaps for each generator.
    #[pyo3(signature = (ring, values, options=None))]
    fn compose<'py>(
        &self,
        ring: &BoundRing<'py>,
        values: &Object<'py>,
        options: Given<'_, '_>,
    ) -> PyResult<Self> {
        let (py, target, mut ring) = (ring.py(), &ring.get().value, ring.clone());
        let values = arguments(&mut ring, values)?;
        let forgetting = imported!(py, "sparsefac._meanings", "forgetting");
        let ring = ring::joined(ring, call(forgetting, (&self.ring, values.len()))?.cast()?)?;
        build(&ring, options, |options| self.value.compose(target, &values, options))
    }

    fn __add__(&self, other: &Object<'_>) -> PyResult<Py<PyAny>> {
        self.operator(other, ADD, false)
    }

    fn __radd__(&self, other: &Object<'_>) -> PyResult<Py<PyAny>> {
        self.operator(other, ADD, true)
    }

    fn __sub__(&self, other: &Object<'_>) -> PyResult<Py<PyAny>> {
        self.operator(other, SUB, false)
    }

    fn __rsub__(&self, other: &Object<'_>) -> PyResult<Py<PyAny>> {
        self.operator(other, SUB, true)
    }

    fn __mul__(&self, other: &Object<'_>) -> PyResult<Py<PyAny>> {
        self.operator(other, MUL, false)
    }

    fn __rmul__(&self, other: &Object<'_>) -> PyResult<Py<PyAny>> {
        self.operator(other, MUL, true)
    }

    fn __truediv__(&self, other: &Object<'_>) -> PyResult<Py<PyAny>> {
        self.operator(other, DIV, false)
    }

    fn __rtruediv__(&self, other: &Object<'_>) -> PyResult<Py<PyAny>> {
        self.operator(other, DIV, true)
    }

    fn __pow__(&self, exponent: &Object<'_>, modulus: Option<&Object<'_>>) -> PyResult<Py<PyAny>> {
        let py = exponent.py();
        if modulus.is_some() {
            return Ok(py.NotImplemented());
        }
        self.pow(exponent, None)?.into_py_any(py)
    }

    fn __neg__(&self, py: Python<'_>) -> PyResult<Self> {
        self.pass(py, None, |options| self.value.neg(options))
    }

    fn __pos__(slf: Py<Self>) -> Py<Self> {
        slf
    }

    /// The number of nonzero terms.
    fn __len__(&self) -> usize {
        self.value.term_count()
    }

    /// A constant equals the number that `terms` gives for it. Polynomials have a total order:
    /// over Z and Q, `f < g` if `g - f` has a positive leading coefficient.
    fn __richcmp__(&self, other: &Object<'_>, operator: CompareOp) -> PyResult<Py<PyAny>> {
        let py = other.py();
        let equal = match (other.cast_exact::<Self>().map(Bound::get), operator) {
            (Ok(other), CompareOp::Eq | CompareOp::Ne) => {
                self.value == other.value && ring::agree(self.ring.bind(py), other.ring.bind(py))?
            }
            (Ok(other), _) => {
                return operator.matches(self.value.cmp(&other.value)).into_py_any(py);
            }
            (Err(_), CompareOp::Eq | CompareOp::Ne) => {
                match numbers::ratio(other, self.value.ring().field())? {
                    Some(number) => as_number(&self.value) == Some(number),
                    None => return Ok(py.NotImplemented()),
                }
            }
            (Err(_), _) => return Ok(py.NotImplemented()),
        };
        (equal == matches!(operator, CompareOp::Eq)).into_py_any(py)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        match as_number(&self.value) {
            Some(number) => numbers::number(numbers::fraction_class(py)?, &number)?.hash(),
            None => Ok(hashed(&self.value)),
        }
    }

    fn __sizeof__(&self) -> usize {
        size_of::<pyo3::ffi::PyObject>() + size_of::<Self>() + self.value.memory_size()
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        job::printed(py, &self.value, self.value.memory_size())
    }

    fn _repr_latex_<'py>(slf: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        call(imported!(slf.py(), "sparsefac._display", "latex"), (slf,))
    }

    fn _repr_pretty_<'py>(
        slf: &Bound<'py, Self>,
        printer: &Object<'py>,
        cycle: bool,
    ) -> PyResult<Object<'py>> {
        call(imported!(slf.py(), "sparsefac._display", "pretty"), (slf, printer, cycle))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Object<'py>, (Object<'py>,))> {
        let ring = self.ring.bind(py);
        Ok(if self.value.ring().field().parameters().is_empty() {
            (ring.getattr("from_terms")?, (self.terms(py)?.into_any(),))
        } else {
            (ring.getattr("parse")?, (self.__repr__(py)?.into_any(),))
        })
    }
}
