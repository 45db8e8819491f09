//! The classes `BlackBox` and `Oracle`.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use pyo3::{PyTraverseError, PyVisit};
use sparsefac::{CallbackOptions, FactorOracle};

use crate::interpreter::{Object, call, index};
use crate::job::{self, Given};
use crate::numbers::unsigned;
use crate::poly::Poly;
use crate::results;
use crate::ring::{self, BoundRing, Ring};

/// A polynomial over Z, Q or GF(p), given by a function. Its answers are Monte Carlo.
///
/// `evaluate(prime, point)` returns an integer congruent to the value modulo `prime`, or None to
/// decline the point. An exception that it raises stops the job and reaches the caller.
/// `degree_bound` bounds the total degree.
#[pyclass(frozen, module = "sparsefac")]
pub struct BlackBox {
    value: sparsefac::BlackBox,
    ring: Py<Ring>,
    /// The one reference that `value` and its oracles share, shown here to the garbage collector.
    evaluate: Option<Arc<Py<PyAny>>>,
}

fn answer(
    evaluate: &Object<'_>,
    prime: u64,
    points: &[u64],
    values: &mut [Option<u64>],
) -> PyResult<()> {
    let (py, variables) = (evaluate.py(), points.len() / values.len().max(1));
    for (row, value) in values.iter_mut().enumerate() {
        let point = PyTuple::new(py, &points[row * variables..][..variables])?;
        let found = call(evaluate, (prime, point))?;
        if !found.is_none() {
            *value = Some(index(&found)?.rem(prime)?.extract()?);
        }
    }
    Ok(())
}

#[pymethods]
impl BlackBox {
    #[new]
    #[pyo3(signature = (ring, evaluate, degree_bound=None))]
    fn new(
        ring: BoundRing<'_>,
        evaluate: Py<PyAny>,
        degree_bound: Option<&Object<'_>>,
    ) -> PyResult<Self> {
        let bound = degree_bound.map(|bound| unsigned::<u64>("degree_bound", bound)).transpose()?;
        let (options, evaluate) = (CallbackOptions::new().degree_bound(bound), Arc::new(evaluate));
        let shared = evaluate.clone();
        let value = job::direct(ring.py(), || {
            sparsefac::BlackBox::from_callback(&ring.get().value, options, move |p, at, values| {
                job::call_back(|py| answer(shared.bind(py), p, at, values))
            })
        })?;
        Ok(Self { value, ring: ring.unbind(), evaluate: Some(evaluate) })
    }

    /// From an expression, which is never expanded. It may hold det([[a, b], [c, d]]).
    #[staticmethod]
    #[pyo3(signature = (ring, text, options=None))]
    fn parse(ring: BoundRing<'_>, text: &str, options: Given<'_, '_>) -> PyResult<Self> {
        let own = &ring.get().value;
        let value = job::run(ring.py(), options, |o| sparsefac::BlackBox::parse(own, text, o))?;
        Ok(Self { value, ring: ring.unbind(), evaluate: None })
    }

    /// The explicit factors, at a cost that follows their size.
    #[pyo3(signature = (options=None))]
    fn factor<'py>(&self, py: Python<'py>, options: Given<'_, '_>) -> PyResult<Object<'py>> {
        results::factorization(
            self.ring.bind(py),
            &job::run(py, options, |o| self.value.factor(o))?,
        )
    }

    /// The factors' degrees and multiplicities.
    #[pyo3(signature = (options=None))]
    fn pattern<'py>(&self, py: Python<'py>, options: Given<'_, '_>) -> PyResult<Object<'py>> {
        results::pattern(py, &job::run(py, options, |options| self.value.pattern(options))?)
    }

    /// What evaluates the factors without building them.
    #[pyo3(signature = (options=None))]
    fn oracle(slf: Bound<'_, Self>, options: Given<'_, '_>) -> PyResult<Oracle> {
        let source = &slf.get().value;
        let value = job::run(slf.py(), options, |options| source.oracle(options))?;
        Ok(Oracle { value, source: slf.unbind() })
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(self.evaluate.as_deref())
    }
}

/// Evaluates the factors of a black box, from `BlackBox.oracle`.
#[pyclass(frozen, module = "sparsefac")]
pub struct Oracle {
    value: FactorOracle,
    source: Py<BlackBox>,
}

#[pymethods]
impl Oracle {
    /// The factors, in the order of their values.
    #[getter]
    fn pattern<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        results::pattern(py, self.value.pattern())
    }

    /// The value of each factor, as a constant polynomial.
    ///
    /// Each factor keeps one scale, which is not that of the normal form. So over Z the values
    /// belong to the ring over Q.
    #[pyo3(signature = (point, options=None))]
    fn evaluate(&self, point: &Object<'_>, options: Given<'_, '_>) -> PyResult<Vec<Poly>> {
        let mut ring = self.source.get().ring.bind(point.py()).clone();
        let point = ring::arguments(&mut ring, point)?;
        let values = job::run(ring.py(), options, |options| self.value.evaluate(&point, options))?;
        values.into_iter().map(|value| Poly::like(&ring, value)).collect()
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.source)
    }
}
