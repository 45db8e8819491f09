//! Newton polytopes.

use super::domain::with_terms;
use super::{Integer, Poly, Ring};
use crate::control::{Context, Error, ErrorKind, Options, Result};
use crate::polytope;

impl Poly {
    /// The vertices of its Newton polytope, the convex hull of its exponents. Each has one exponent
    /// for each variable, and they come in falling lex order. Zero has none.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Z".parse()?, ["x", "y"])?, Options::new());
    /// let f = ring.parse("(x + y + 1)^2", &options)?;
    /// assert_eq!(f.newton_vertices(&options)?, [[2, 0], [0, 2], [0, 0]]);
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn newton_vertices(&self, options: &Options) -> Result<Vec<Vec<u32>>> {
        Context::run(options, |context| {
            let support = self.support(context)?;
            let vertices =
                with_terms!(support, domain, terms => polytope::vertex_terms(terms, context))?;
            let bytes = size_of::<Vec<u32>>() + size_of::<u32>() * self.ring().variables().len();
            context.check_memory(vertices.len(), bytes)?;
            let exponents = |term| self.exponents_at(term);
            Ok(vertices.into_iter().map(exponents).collect())
        })
    }

    /// A proved bound on the number of terms of any divisor, irreducible or not, over any extension
    /// of the field. It depends on the Newton polytope alone; a later release may lower it.
    ///
    /// Zero fails with [`ErrorKind::InvalidArgument`].
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Z".parse()?, ["x", "y"])?, Options::new());
    /// let f = ring.parse("(x^3 - 1)*(y^3 - 1)", &options)?;
    /// assert_eq!(f.factor_term_bound(&options)?.to_u64(), Some(16));
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn factor_term_bound(&self, options: &Options) -> Result<Integer> {
        Context::run(options, |context| {
            if self.is_zero() {
                let message = "zero has no bound on the terms of a factor";
                return Err(Error::new(ErrorKind::InvalidArgument, message));
            }
            let support = self.support(context)?;
            with_terms!(support, domain, terms => polytope::factor_term_bound(terms, context))
                .map(Integer)
        })
    }

    /// A polynomial with the same monomials and no parameters.
    fn support(&self, context: &Context) -> Result<Self> {
        if self.parametric().is_none() {
            return Ok(self.clone());
        }
        let ring = Ring::new(&"Z".parse()?, self.ring().variables())?;
        context.check_memory(self.term_count(), 4 * ring.variables().len())?;
        let exponents: Vec<_> = self.exponents().flatten().collect();
        let mut ones = std::iter::repeat_n((1.into(), 1.into()), self.term_count());
        ring.import(&exponents, &mut ones, context)
    }
}
