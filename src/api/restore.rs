//! Reading stored values, which may come from anyone.

use super::{Field, Poly, Ring};
use crate::control::{Context, Options, Result};
use crate::text::{check_printed_field, check_printed_poly};

impl Field {
    /// As [`parse`](Self::parse), but only for text as `to_string` of any release gives it. The
    /// field is still checked, which takes what it took to make it.
    pub fn restore(text: &str, options: &Options) -> Result<Self> {
        check_printed_field(text, &Context::new(options))?;
        Self::parse(text, options)
    }
}

impl Ring {
    /// As [`parse`](Self::parse), but only for text as `to_string` of any release gives it, so that
    /// a short text cannot ask for a long expansion. With parameters, it costs a gcd.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Q".parse()?, ["x"])?, Options::new());
    /// assert!(ring.restore("x^2 + 2*x + 1", &options).is_ok());
    /// assert!(ring.restore("(x + 1)^2", &options).is_err());
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn restore(&self, text: &str, options: &Options) -> Result<Poly> {
        let (field, parameters) = (self.field(), self.field().parameters());
        let variables = self.variables().iter().chain(parameters);
        check_printed_poly(text, variables, field.notation(), !parameters.is_empty())?;
        self.parse(text, options)
    }
}
