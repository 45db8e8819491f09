//! Common divisors and multiples beyond the gcd of two, contents, and multiplying factors out.

use super::domain::with_terms;
use super::{Factorization, Poly, Ring};
use crate::control::{Context, Options, Result};
use crate::factor;
use crate::field::{Integers, Rational, Ring as _};
use crate::sparse::Cleared;

impl Ring {
    /// The greatest common divisor of any number of polynomials of this ring, normalized as by
    /// [`Poly::gcd`]. That of none is zero.
    pub fn gcd_of(&self, polys: &[Poly], options: &Options) -> Result<Poly> {
        polys.iter().try_for_each(|poly| self.check_same(poly.ring()))?;
        self.field().run(options, |context| self.common_divisor(polys.iter().collect(), context))
    }

    fn common_divisor(&self, mut polys: Vec<&Poly>, context: &Context) -> Result<Poly> {
        // The shortest bring the gcd down at the least cost.
        polys.sort_by_key(|poly| poly.term_count());
        let (mut gcd, one) = (self.zero(), self.one());
        for poly in polys {
            gcd = gcd.gcd_with(poly, context)?;
            if gcd == one {
                break;
            }
        }
        Ok(gcd)
    }
}

impl Poly {
    /// The [gcd](Self::gcd), then `self` and `other` divided by it. Two zeros give three.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Z".parse()?, ["x", "y"])?, Options::new());
    /// let (f, g) = (ring.parse("4*x^2 - 4*y^2", &options)?, ring.parse("-6*x - 6*y", &options)?);
    /// let parts = f.gcd_with_cofactors(&g, &options)?;
    /// assert_eq!(parts.map(|part| part.to_string()), ["2*x + 2*y", "2*x - 2*y", "-3"]);
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn gcd_with_cofactors(&self, other: &Self, options: &Options) -> Result<[Self; 3]> {
        self.ring().check_same(other.ring())?;
        self.ring().field().run(options, |context| self.cofactors(other, context))
    }

    pub(super) fn cofactors(&self, other: &Self, context: &Context) -> Result<[Self; 3]> {
        if let Some([f, g]) = self.parametric_with(other) {
            return f.cofactors(g, context);
        } else if let Some([f, g]) = self.cleared_with(other).filter(|_| !self.is_zero()) {
            let [mut gcd, a, b] =
                factor::gcd_with_cofactors(&Integers, &f.numerator, &g.numerator, context)?;
            let content = gcd.normalize(&Integers);
            let over = |part, f: &Cleared| {
                Cleared::scaled(part, &Rational::new(content.clone(), f.denominator.clone()))
            };
            return Ok(
                [gcd.into(), over(a, f), over(b, g)].map(|part| self.ring().wrap_cleared(part))
            );
        }
        with_terms!(self, domain, terms => {
            let parts = factor::gcd_with_cofactors(domain, terms, other.terms(domain), context)?;
            Ok(parts.map(|part| self.ring().wrap(part)))
        })
    }

    /// The least common multiple, normalized as by [`gcd`](Self::gcd). It is zero if either is.
    pub fn lcm(&self, other: &Self, options: &Options) -> Result<Self> {
        self.ring().check_same(other.ring())?;
        self.ring().field().run(options, |context| {
            let [_, _, extra] = self.cofactors(other, context)?;
            // The gcd with zero is the normal form.
            self.ring().common_divisor(vec![&self.times(&extra, context)?], context)
        })
    }

    /// The content, a constant, and the primitive part, whose product is `self`. The primitive part
    /// has the normal form of a factor, so the content carries the sign over Z and Q, and is the
    /// leading coefficient over other fields. Zero gives two zeros.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Q".parse()?, ["x", "y"])?, Options::new());
    /// let f = ring.parse("-2/3*x*y - 4*y", &options)?;
    /// assert_eq!(f.split_content(&options)?.map(|p| p.to_string()), ["-2/3", "x*y + 6*y"]);
    /// assert_eq!(f.split_content_in(0, &options)?.map(|p| p.to_string()), ["-2/3*y", "x + 6"]);
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn split_content(&self, options: &Options) -> Result<[Self; 2]> {
        Context::run(options, |context| self.normalized(context))
    }

    /// As [`split_content`](Self::split_content), for a polynomial in the variable with this index:
    /// the content is a gcd of its [coefficients](Self::coefficients_in).
    pub fn split_content_in(&self, variable: usize, options: &Options) -> Result<[Self; 2]> {
        self.ring().field().run(options, |context| {
            let coefficients = self.collected(variable, &|_| true, context)?;
            if self.is_zero() {
                return self.normalized(context);
            }
            let gcd = self
                .ring()
                .common_divisor(coefficients.iter().map(|(_, c)| c).collect(), context)?;
            let [constant, primitive] = self.divided(&gcd, context)?.normalized(context)?;
            Ok([gcd.times(&constant, context)?, primitive])
        })
    }

    pub(super) fn normalized(&self, context: &Context) -> Result<[Self; 2]> {
        if let Some(f) = self.parametric() {
            return f.normalized(context);
        }
        with_terms!(self, domain, terms => {
            context.check_memory(terms.len(), 2 * terms.term_bytes(domain))?;
            let mut primitive = terms.clone();
            let content = if terms.is_zero() { domain.zero() } else { primitive.normalize(domain) };
            Ok([self.ring().wrap_constant(domain, content), self.ring().wrap(primitive)])
        })
    }
}

impl Factorization {
    /// The unit times the powers of the factors.
    pub fn expand(&self, options: &Options) -> Result<Poly> {
        Context::run(options, |context| {
            self.factors().iter().try_fold(
                self.unit().clone(),
                |product, (factor, multiplicity)| {
                    product.times(&factor.power(*multiplicity, context)?, context)
                },
            )
        })
    }
}
