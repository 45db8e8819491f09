//! Constants, single terms, and coefficients in one variable.

use super::domain::{with_domain, with_terms};
use super::{Integer, Poly, Ring};
use crate::control::{Context, Error, ErrorKind, Options, Result};
use crate::field::Ring as _;
use crate::sparse;

impl Ring {
    /// The polynomial without terms.
    pub fn zero(&self) -> Poly {
        self.constant(0)
    }

    /// The constant 1.
    pub fn one(&self) -> Poly {
        self.constant(1)
    }

    /// An integer, as a polynomial.
    pub fn constant(&self, value: impl Into<Integer>) -> Poly {
        self.integer(&value.into())
    }

    fn integer(&self, value: &Integer) -> Poly {
        if let Some(flat) = self.flat() {
            return self.wrap_quotient(flat.integer(value));
        }
        with_domain!(self.field(), domain => self.wrap_constant(domain, domain.integer(&value.0)))
    }

    /// The field's [generator](super::Field::generators) with this index, as a constant.
    pub fn generator(&self, index: usize) -> Result<Poly> {
        self.parse(self.field().generator_name(index)?, &Options::new())
    }

    /// The product of the variables to these powers, of which there is one for each.
    pub fn monomial(&self, exponents: &[u32]) -> Result<Poly> {
        self.check_exponents(exponents)?;
        if let Some(flat) = self.flat() {
            return Ok(self.wrap_quotient(flat.monomial(&self.without_parameters(exponents))?));
        }
        with_domain!(self.field(), domain => {
            Ok(self.wrap(sparse::Poly::term(domain, exponents, domain.one())))
        })
    }

    fn check_exponents(&self, exponents: &[u32]) -> Result<()> {
        let (given, count) = (exponents.len(), self.variables().len());
        if given != count {
            let message = format!("a monomial needs {count} exponents, not {given}");
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        Ok(())
    }
}

impl Poly {
    /// The exponents and the coefficient of the term with this index. Term 0 is the leading one.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Z".parse()?, ["x", "y"])?, Options::new());
    /// let f = ring.parse("5*x^2*y - x^2 + 7", &options)?;
    /// assert_eq!(f.term(0)?, (vec![2, 1], ring.constant(5)));
    /// assert_eq!(f.coefficient(&[0, 0])?, ring.constant(7));
    /// assert_eq!(f.coefficient_in(0, 2, &options)?.to_string(), "5*y - 1");
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn term(&self, index: usize) -> Result<(Vec<u32>, Self)> {
        let count = self.term_count();
        if index >= count {
            let message = format!("term index {index} is out of range: the polynomial has {count}");
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        if let Some(f) = self.parametric() {
            let coefficient =
                self.over_denominator(f.cleared_coefficient(index), &Context::default())?;
            return Ok((f.exponents(index), coefficient));
        }
        with_terms!(self, domain, terms => {
            let coefficient = terms.coefficients()[index].to_owned();
            Ok((terms.exponents(index), self.ring().wrap_constant(domain, coefficient)))
        })
    }

    /// The coefficient of the monomial with these exponents, as a constant; zero if it is absent.
    pub fn coefficient(&self, exponents: &[u32]) -> Result<Self> {
        self.ring().check_exponents(exponents)?;
        if let Some(f) = self.parametric() {
            return f.position(exponents).map_or(Ok(self.ring().zero()), |i| Ok(self.term(i)?.1));
        }
        let layout = with_terms!(self, domain, terms => terms.layout());
        if exponents.iter().any(|&exponent| exponent > layout.capacity()) {
            return Ok(self.ring().zero());
        }
        let mut monomial = Vec::new();
        layout.pack_onto(exponents, &mut monomial);
        match with_terms!(self, domain, terms => terms.position(&monomial)) {
            Some(index) => Ok(self.term(index)?.1),
            None => Ok(self.ring().zero()),
        }
    }

    /// The coefficient of one power of the variable with this index: a polynomial in the others.
    pub fn coefficient_in(
        &self,
        variable: usize,
        exponent: u32,
        options: &Options,
    ) -> Result<Self> {
        let mut found =
            Context::run(options, |context| self.collected(variable, &|e| e == exponent, context))?;
        Ok(found.pop().map_or_else(|| self.ring().zero(), |(_, coefficient)| coefficient))
    }

    /// Each exponent that the variable with this index has in some term, the highest first, with
    /// its [coefficient](Self::coefficient_in).
    pub fn coefficients_in(&self, variable: usize, options: &Options) -> Result<Vec<(u32, Self)>> {
        Context::run(options, |context| self.collected(variable, &|_| true, context))
    }

    pub(super) fn collected(
        &self,
        variable: usize,
        wanted: &dyn Fn(u32) -> bool,
        context: &Context,
    ) -> Result<Vec<(u32, Self)>> {
        self.ring().check_index(variable)?;
        if self.parametric().is_some() {
            let parts = self.numerator().collected(variable, wanted, context)?.into_iter();
            return parts.map(|(e, part)| Ok((e, self.over_denominator(part, context)?))).collect();
        }
        with_terms!(self, domain, terms => {
            let parts = terms.collected(variable, wanted, context)?.into_iter();
            Ok(parts.map(|(exponent, part)| (exponent, self.ring().wrap(part))).collect())
        })
    }

    /// About how many bytes its terms occupy, in constant time: for a host's garbage collector.
    pub fn memory_size(&self) -> usize {
        if self.parametric().is_some() {
            return self.numerator().memory_size() + self.denominator().memory_size();
        }
        if let Some(f) = self.forms().and_then(sparse::Forms::known) {
            return f.numerator.len() * f.numerator.term_bytes(&crate::field::Integers);
        }
        with_terms!(self, domain, terms => terms.len() * terms.term_bytes(domain))
    }
}
