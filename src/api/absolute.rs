//! Factoring over the algebraic closure.

use std::fmt;

use super::domain::{Domain, with_domain, with_terms};
use super::factorization::{write_powers, write_unit};
use super::{Factorization, Field, Poly, Ring};
use crate::absolute::{self, Segment};
use crate::arith::Int;
use crate::control::{Context, Error, ErrorKind, Options, Result};
use crate::extension::{self, with_finite_field};
use crate::factor;
use crate::field::{Integers, Rationals};
use crate::text::Modulus;

/// A polynomial as a constant unit times powers of the norms of absolutely irreducible factors.
///
/// `to_string` writes a factor with conjugates as `norm(x - a*y, Q[a]/(a^2 + 1))`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AbsoluteFactorization {
    unit: Poly,
    factors: Vec<AbsoluteFactor>,
}

/// One absolutely irreducible factor from a set of conjugates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AbsoluteFactor {
    factor: Poly,
    conjugates: u64,
    multiplicity: u64,
}

impl AbsoluteFactorization {
    /// The constant in front, in the ring of the input.
    pub fn unit(&self) -> &Poly {
        &self.unit
    }

    /// One factor for each that [`Poly::factor`] finds, in the same order.
    pub fn factors(&self) -> &[AbsoluteFactor] {
        &self.factors
    }
}

impl AbsoluteFactor {
    /// The factor. If it has other conjugates it is monic, and the field of its ring is that of
    /// the input with one more generator, which its coefficients generate.
    pub fn factor(&self) -> &Poly {
        &self.factor
    }

    /// How many conjugates it has over the field of the input, itself included.
    pub fn conjugates(&self) -> u64 {
        self.conjugates
    }

    /// The multiplicity of each conjugate.
    pub fn multiplicity(&self) -> u64 {
        self.multiplicity
    }
}

impl Poly {
    /// The factorization over the algebraic closure, checked exactly: one factor from each set of
    /// conjugates, over the smallest field that holds its coefficients. Zero is an error, and so is
    /// a field with parameters.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Q".parse()?, ["x", "y"])?, Options::new());
    /// let result = ring.parse("3*x^2 - 6*(y + 1)^2", &options)?.factor_absolutely(&options)?;
    /// let line = &result.factors()[0];
    /// assert_eq!(line.factor().to_string(), "x - a*y - a");
    /// assert_eq!(line.factor().ring().field().to_string(), "Q[a]/(a^2 - 2)");
    /// assert_eq!((line.conjugates(), result.unit().to_string()), (2, "3".to_owned()));
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn factor_absolutely(&self, options: &Options) -> Result<AbsoluteFactorization> {
        self.absolute_field()?.run(options, |context| {
            let Factorization { mut unit, factors: norms, .. } = self.factors(context)?;
            let mut factors = Vec::with_capacity(norms.len());
            for (norm, multiplicity) in norms {
                let factor = norm.absolute_factor(context)?;
                let conjugates = norm.total_degree() / factor.total_degree();
                if conjugates > 1 {
                    unit = unit.times(&norm.term(0)?.1.power(multiplicity, context)?, context)?;
                }
                factors.push(AbsoluteFactor { factor, conjugates, multiplicity });
            }
            Ok(AbsoluteFactorization { unit, factors })
        })
    }

    /// Whether it is irreducible over the algebraic closure. Either answer is proved. A constant is
    /// an error, and so is a field with parameters.
    pub fn is_absolutely_irreducible(&self, options: &Options) -> Result<bool> {
        self.absolute_field()?.run(options, |context| {
            if self.is_constant() {
                let message = "a constant is neither reducible nor irreducible";
                return Err(Error::new(ErrorKind::InvalidArgument, message));
            }
            match &self.factors(context)?.factors[..] {
                [(f, 1)] => f.stays_irreducible(context),
                _ => Ok(false),
            }
        })
    }

    fn absolute_field(&self) -> Result<&Field> {
        if self.parametric().is_some() {
            let message = "absolute factors are found over Z, Q, number fields and finite fields, \
                           not over rational functions";
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        Ok(self.ring().field())
    }

    /// Whether this irreducible polynomial is absolutely irreducible.
    fn stays_irreducible(&self, context: &Context) -> Result<bool> {
        if with_terms!(self, domain, terms => absolute::vertex_gcd(terms)) == 1 {
            return Ok(true);
        } else if with_terms!(self, domain, terms => Segment::of(terms)).is_some() {
            return Ok(false);
        }
        Ok(self.absolute_factor(context)?.total_degree() == self.total_degree())
    }

    /// An absolute factor of this irreducible polynomial.
    fn absolute_factor(&self, context: &Context) -> Result<Self> {
        if with_terms!(self, domain, terms => absolute::vertex_gcd(terms)) == 1 {
            return Ok(self.clone());
        } else if let Some(segment) = with_terms!(self, domain, terms => Segment::of(terms)) {
            return self.binomial_factor(&segment, context);
        }
        let Domain::Finite(finite) = self.ring().field().domain() else {
            return self.factor_over_number_field(context);
        };
        let mut last = (1, self.clone());
        let mut split = |degree| {
            let g = self.least_factor(&self.finite_extension(degree, context)?, context)?;
            let count = self.total_degree() / g.total_degree();
            if count == degree {
                last = (degree, g);
            }
            Ok(count)
        };
        let count = with_finite_field!(finite, field => {
            absolute::count_conjugates(field, self.terms(field), &mut split, context, &mut context.random())?
        });
        match last {
            (degree, g) if degree == count => Ok(g),
            _ => self.least_factor(&self.finite_extension(count, context)?, context),
        }
    }

    /// `high - a * low`, for a root `a` of the form in the two monomials of `segment`.
    fn binomial_factor(&self, segment: &Segment, context: &Context) -> Result<Self> {
        let (base, degree) = (self.field_to_extend(), segment.powers[0]);
        base.check_degree(degree.into())?;
        let line = Ring::new(&base, [self.new_generator()])?;
        let form = line.import(&segment.powers, &mut self.fractions(), context)?;
        let field =
            base.with_modulus(&self.new_generator(), &form.as_modulus(context)?, context)?;
        let ring = Ring::new(&field, self.ring().variables())?;
        let coordinates = (0..2 * field.degree()).map(|place| match place {
            0 => 1,
            _ => -i32::from(place == field.degree() + base.degree()),
        });
        let mut fractions = coordinates.map(|c| (c.into(), Int::ONE));
        ring.import(&segment.monomials.concat(), &mut fractions, context)
    }

    /// A factor `g` over a field of degree `r`, with one `r`-th of the degree, has this polynomial
    /// as its norm: the norm is a multiple of it, as it is irreducible, and has the same degree.
    fn factor_over_number_field(&self, context: &Context) -> Result<Self> {
        let (base, name) = (self.field_to_extend(), self.new_generator());
        let (line, random, attempt) = (Ring::new(&base, [&name])?, &mut context.random(), &mut 0);
        loop {
            let mut over_integers = |f: &_| {
                let modulus =
                    absolute::field_of_definition(&Integers, f, attempt, context, random)?;
                Ok(modulus.map(|m| line.wrap(m.map(&Rationals, |c| c.clone().into()))))
            };
            let modulus: Result<_> = match self.ring().field().domain() {
                Domain::Integers => over_integers(self.terms(&Integers)),
                Domain::Number(field) => absolute::field_of_definition(
                    field,
                    self.terms(field),
                    attempt,
                    context,
                    random,
                )
                .map(|modulus| modulus.map(|m| line.wrap(m))),
                _ => over_integers(&factor::cleared(self.terms(&Rationals))),
            };
            let Some(modulus) = modulus? else { return Ok(self.clone()) };
            let degree = modulus.total_degree();
            base.check_degree(degree)?;
            if degree < 2 || !matches!(modulus.factors(context)?.factors[..], [(_, 1)]) {
                continue;
            }
            let field = base.with_modulus(&name, &modulus.as_modulus(context)?, context)?;
            let g = self.least_factor(&field, context)?;
            if g.total_degree() * degree == self.total_degree() && g.stays_irreducible(context)? {
                return Ok(g);
            }
        }
    }

    fn finite_extension(&self, degree: u64, context: &Context) -> Result<Field> {
        let (base, name) = (self.ring().field(), self.new_generator());
        base.check_degree(degree)?;
        let finite = match base.domain() {
            Domain::Finite(finite) if !base.generators().is_empty() => finite,
            _ => {
                let field = extension::field_of_degree(&base.characteristic().0, degree, context)?;
                return Field::finite(field, &name);
            }
        };
        let modulus = with_finite_field!(finite, field => {
            let modulus = absolute::irreducible_of_degree(field, degree as usize, context)?;
            base.notation().split_each(field, &modulus)
        });
        base.with_modulus(&name, &modulus, context)
    }

    /// The first of its factors over `field`, which extends its own by further generators.
    fn least_factor(&self, field: &Field, context: &Context) -> Result<Self> {
        let (width, mut own) = (self.ring().field().degree(), self.fractions());
        let mut padded = (0..self.term_count() * field.degree()).map(|place| {
            let coordinate = (place % field.degree() < width).then(|| own.next()).flatten();
            coordinate.unwrap_or((Int::ZERO, Int::ONE))
        });
        context.check_memory(self.term_count(), 4 * self.ring().variables().len())?;
        let exponents: Vec<_> = self.exponents().flatten().collect();
        let ring = Ring::new(field, self.ring().variables())?;
        Ok(ring
            .import(&exponents, &mut padded, context)?
            .factors(context)?
            .factors
            .swap_remove(0)
            .0)
    }

    fn field_to_extend(&self) -> Field {
        match self.ring().field().domain() {
            Domain::Integers => Field::rationals(),
            _ => self.ring().field().clone(),
        }
    }

    /// The first of `a`, `b`, ..., `h`, `a1`, `a2`, ... that is no variable and no generator.
    fn new_generator(&self) -> String {
        let (ring, generators) = (self.ring(), self.ring().field().generators());
        let mut names = ('a'..='h').map(String::from).chain((1..).map(|n| format!("a{n}")));
        let unused =
            |name: &String| !ring.variables().contains(name) && !generators.contains(&&**name);
        names.find(unused).expect("names do not run out")
    }

    /// The monic multiple of this nonconstant polynomial in one variable over a field.
    pub(super) fn as_modulus(&self, context: &Context) -> Result<Modulus> {
        let monic = self.divided(&self.term(0)?.1, context)?;
        with_domain!(self.ring().field(), domain => {
            let dense = monic.terms(domain).to_dense(domain, 0, context)?;
            Ok(self.ring().field().notation().split_each(domain, &dense))
        })
    }
}

impl fmt::Display for AbsoluteFactorization {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_unit(&self.unit, self.factors.is_empty(), f)?;
        for (index, AbsoluteFactor { factor, conjugates, multiplicity }) in
            self.factors.iter().enumerate()
        {
            f.write_str(if index == 0 { "" } else { "*" })?;
            match (conjugates, multiplicity) {
                (1, _) => write_powers([(factor, *multiplicity)].into_iter(), f)?,
                (_, 1) => write!(f, "norm({factor}, {})", factor.ring().field())?,
                _ => write!(f, "norm({factor}, {})^{multiplicity}", factor.ring().field())?,
            }
        }
        Ok(())
    }
}
