//! The arithmetic behind the package's `Quotient`.

use pyo3::prelude::*;
use sparsefac::{Error, Options};

use crate::interpreter::Object;
use crate::job::{self, Given};
use crate::poly::Poly;
use crate::results;
use crate::ring::{self, BoundRing, Ring};

type Value = sparsefac::Fraction;

/// A quotient of polynomials over a field, in lowest terms.
#[pyclass(frozen, module = "sparsefac._native")]
pub struct Fraction {
    value: Value,
    #[pyo3(get)]
    ring: Py<Ring>,
}

impl Fraction {
    pub fn wrap(ring: &BoundRing<'_>, value: Value) -> Self {
        Self { value, ring: ring.clone().unbind() }
    }

    fn build(
        ring: &BoundRing<'_>,
        options: Given<'_, '_>,
        body: impl FnOnce(&Options) -> Result<Value, Error> + Send,
    ) -> PyResult<Self> {
        Ok(Self::wrap(ring, job::run(ring.py(), options, body)?))
    }

    fn binary(
        &self,
        other: &Bound<'_, Self>,
        options: Given<'_, '_>,
        operation: fn(&Value, &Value, &Options) -> Result<Value, Error>,
    ) -> PyResult<Self> {
        let (py, other) = (other.py(), other.get());
        let ring = ring::joined(self.ring.bind(py).clone(), other.ring.bind(py))?;
        Self::build(&ring, options, |options| operation(&self.value, &other.value, options))
    }
}

#[pymethods]
impl Fraction {
    #[new]
    fn new(poly: &Bound<'_, Poly>) -> Self {
        Self::wrap(poly.get().ring.bind(poly.py()), poly.get().value.clone().into())
    }

    /// `None` if `value` is no number that the ring can take.
    #[staticmethod]
    fn of_number<'py>(mut ring: BoundRing<'py>, value: &Object<'py>) -> PyResult<Option<Self>> {
        let poly = ring::operand(&mut ring, value)?;
        Ok(poly.map(|poly| Self::wrap(&ring, poly.into_owned().into())))
    }

    fn add(&self, other: &Bound<'_, Self>, options: Given<'_, '_>) -> PyResult<Self> {
        self.binary(other, options, Value::add)
    }

    fn sub(&self, other: &Bound<'_, Self>, options: Given<'_, '_>) -> PyResult<Self> {
        self.binary(other, options, Value::sub)
    }

    fn mul(&self, other: &Bound<'_, Self>, options: Given<'_, '_>) -> PyResult<Self> {
        self.binary(other, options, Value::mul)
    }

    fn div(&self, other: &Bound<'_, Self>, options: Given<'_, '_>) -> PyResult<Self> {
        self.binary(other, options, Value::div)
    }

    fn neg(&self, py: Python<'_>) -> PyResult<Self> {
        Self::build(self.ring.bind(py), None, |options| self.value.neg(options))
    }

    fn pow(&self, py: Python<'_>, exponent: i64, options: Given<'_, '_>) -> PyResult<Self> {
        Self::build(self.ring.bind(py), options, |options| self.value.pow(exponent, options))
    }

    fn derivative(&self, py: Python<'_>, name: &str, options: Given<'_, '_>) -> PyResult<Self> {
        let index = self.ring.get().index(py, name)?;
        Self::build(self.ring.bind(py), options, |options| self.value.derivative(index, options))
    }

    fn substitute(
        &self,
        py: Python<'_>,
        values: Vec<(String, Bound<'_, Self>)>,
        options: Given<'_, '_>,
    ) -> PyResult<Self> {
        let (mut ring, mut pairs) = (self.ring.bind(py).clone(), Vec::new());
        for (name, value) in values {
            ring = ring::joined(ring, value.get().ring.bind(py))?;
            pairs.push((ring.get().index(py, &name)?, value.get().value.clone()));
        }
        Self::build(&ring, options, |options| self.value.substitute(&pairs, options))
    }

    fn to_ring(&self, ring: &BoundRing<'_>, options: Given<'_, '_>) -> PyResult<Self> {
        let target = &ring.get().value;
        let ring = ring::joined(ring.clone(), self.ring.bind(ring.py()))?;
        Self::build(&ring, options, |options| self.value.to_ring(target, options))
    }

    /// The numerator and the denominator.
    fn parts(&self, py: Python<'_>) -> PyResult<(Poly, Poly)> {
        let parts = job::direct(py, || Ok([self.value.numerator(), self.value.denominator()]))?;
        Ok(parts.map(|part| Poly::new(self.ring.bind(py), part.clone())).into())
    }

    fn factor<'py>(&self, py: Python<'py>, options: Given<'_, '_>) -> PyResult<Object<'py>> {
        let found = job::run(py, options, |options| self.value.factor(options))?;
        results::fraction_factorization(self.ring.bind(py), &found)
    }
}
