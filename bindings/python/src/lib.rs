//! The module `sparsefac._native`: the values of the Python package, over the safe Rust API.
//!
//! Doc comments on classes and methods are Python's docstrings, and `sparsefac/_native.pyi` has
//! their types. Results that are plain data are classes of the Python package.

mod black_box;
mod fraction;
mod interpreter;
mod job;
mod numbers;
mod poly;
mod reading;
mod results;
mod ring;
mod terms;

#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        black_box::{BlackBox, Oracle},
        fraction::Fraction,
        poly::Poly,
        reading::read,
        ring::Ring,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
