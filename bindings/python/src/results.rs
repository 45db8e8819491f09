//! The library's results as the data classes of the Python package.

use pyo3::prelude::*;
use pyo3::types::PyTuple;
use sparsefac::{
    AbsoluteFactorization, Factorization, FractionFactorization, Irreducibility, Pattern,
};

use crate::interpreter::{Object, call, imported};
use crate::job::printed;
use crate::poly::Poly;
use crate::ring::BoundRing;

fn powers<'py, E: Copy + IntoPyObject<'py>>(
    ring: &BoundRing<'py>,
    factors: &[(sparsefac::Poly, E)],
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(ring.py(), factors.iter().map(|(g, power)| (Poly::new(ring, g.clone()), *power)))
}

pub fn factorization<'py>(ring: &BoundRing<'py>, found: &Factorization) -> PyResult<Object<'py>> {
    let unit = Poly::new(ring, found.unit().clone());
    let fields = (unit, powers(ring, found.factors())?, found.error_bound());
    call(imported!(ring.py(), "sparsefac._poly", "Factorization"), fields)
}

pub fn fraction_factorization<'py>(
    ring: &BoundRing<'py>,
    found: &FractionFactorization,
) -> PyResult<Object<'py>> {
    let unit = Poly::new(ring, found.unit().clone());
    let fields = (unit, powers(ring, found.factors())?, printed(ring.py(), found, usize::MAX)?);
    call(imported!(ring.py(), "sparsefac._fraction", "FractionFactorization"), fields)
}

pub fn absolute<'py>(
    ring: &BoundRing<'py>,
    found: &AbsoluteFactorization,
) -> PyResult<Object<'py>> {
    let (py, mut factors) = (ring.py(), Vec::new());
    for entry in found.factors() {
        let factor = Poly::like(ring, entry.factor().clone())?;
        let fields = (factor, entry.conjugates(), entry.multiplicity());
        factors.push(call(imported!(py, "sparsefac._absolute", "AbsoluteFactor"), fields)?);
    }
    let unit = Poly::new(ring, found.unit().clone());
    let fields = (unit, PyTuple::new(py, factors)?, printed(py, found, usize::MAX)?);
    call(imported!(py, "sparsefac._absolute", "AbsoluteFactorization"), fields)
}

pub fn pattern<'py>(py: Python<'py>, found: &Pattern) -> PyResult<Object<'py>> {
    let fields = (PyTuple::new(py, found.entries())?, found.error_bound());
    call(imported!(py, "sparsefac._pattern", "Pattern"), fields)
}

pub fn irreducibility(py: Python<'_>, found: Irreducibility) -> PyResult<Object<'_>> {
    let (verdict, error_bound) = match found {
        Irreducibility::Irreducible => ("IRREDUCIBLE", 0.0),
        Irreducibility::Reducible => ("REDUCIBLE", 0.0),
        Irreducibility::ProbablyReducible { error_bound } => ("PROBABLY_REDUCIBLE", error_bound),
    };
    let verdict = imported!(py, "sparsefac._pattern", "Verdict").getattr(verdict)?;
    call(imported!(py, "sparsefac._pattern", "Irreducibility"), (verdict, error_bound))
}
