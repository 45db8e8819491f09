//! Substitution, and the change of ring or field.

use rustc_hash::FxHashMap;

use super::domain::{with_domain, with_terms};
use super::quotient::Quotient;
use super::{Poly, Ring};
use crate::control::{Context, Error, ErrorKind, Options, Result};
use crate::field::Integers;
use crate::sparse::Value;

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

impl Poly {
    /// Puts a polynomial of the same ring for each listed variable, all at once. The others stay,
    /// so constants give a partial evaluation.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let (ring, options) = (Ring::new(&"Z".parse()?, ["x", "y", "z"])?, Options::new());
    /// let f = ring.parse("x^2*z - y", &options)?;
    /// let values = [(0, ring.parse("y + 1", &options)?), (2, ring.constant(3))];
    /// assert_eq!(f.substitute(&values, &options)?.to_string(), "3*y^2 + 5*y + 3");
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn substitute(&self, values: &[(usize, Self)], options: &Options) -> Result<Self> {
        let ring = self.ring();
        let all = ring.values(
            values.iter().map(|(variable, value)| (*variable, value.ring(), value.clone())),
        )?;
        Context::run(options, |context| self.image(ring, all, context))
    }

    /// The same polynomial in another ring. Each variable, parameter or generator that occurs in it
    /// becomes the variable, parameter or generator of the same name.
    ///
    /// Rational coefficients are reduced modulo `p` or taken into Z where that is possible, and
    /// residues are lifted to `0..p`. A generator can only become a variable or a root of its
    /// modulus, unless it is lifted too. Two different primes are a [`ErrorKind::RingMismatch`].
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let options = Options::new();
    /// let f = Ring::new(&"Q".parse()?, ["a", "x"])?.parse("x/2 + a^2", &options)?;
    /// let ring = Ring::new(&"GF(7)[a]/(a^2 + 1)".parse()?, ["y", "x"])?;
    /// assert_eq!(f.to_ring(&ring, &options)?.to_string(), "4*x + 6");
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn to_ring(&self, ring: &Ring, options: &Options) -> Result<Self> {
        Context::run(options, |context| self.moved(ring, context))
    }

    pub(super) fn moved(&self, ring: &Ring, context: &Context) -> Result<Self> {
        if self.ring() == ring {
            return Ok(self.clone());
        }
        let indices: FxHashMap<_, _> = ring.variables().iter().zip(0..).collect();
        let named = self.ring().variables().iter().zip(self.degrees());
        let values = named.map(|(name, degree)| match indices.get(name) {
            Some(&index) => Ok(Value::Variable(index)),
            None => ring.namesake(name, degree > 0),
        });
        self.image(ring, values.collect::<Result<_>>()?, context)
    }

    /// As [`to_ring`](Self::to_ring), with `values[i]`, a polynomial of `ring`, for variable `i`.
    /// Values for all the field's parameters may follow, and then for all its generators, which
    /// embeds one field in another.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let options = Options::new();
    /// let f = Ring::new(&"Q[r]/(r^2 - 2)".parse()?, ["x"])?.parse("x + r", &options)?;
    /// let ring = Ring::new(&"Q[s]/(s^4 - 2)".parse()?, ["u"])?;
    /// let values = [ring.parse("u^3", &options)?, ring.parse("s^2", &options)?];
    /// assert_eq!(f.compose(&ring, &values, &options)?.to_string(), "u^3 + s^2");
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn compose(&self, ring: &Ring, values: &[Self], options: &Options) -> Result<Self> {
        values.iter().try_for_each(|value| ring.check_same(value.ring()))?;
        let (given, count) = (values.len(), self.ring().variables().len());
        let field = self.ring().field();
        let with_parameters = count + field.parameters().len();
        if ![count, with_parameters, with_parameters + field.generators().len()].contains(&given) {
            return Err(invalid(format!(
                "{given} values for {count} variables: give one for each, and then one for each \
                 parameter and generator of the field or for none"
            )));
        }
        let values = values.iter().cloned().map(Value::Poly).collect();
        Context::run(options, |context| self.image(ring, values, context))
    }

    /// `values` are those of the variables, and then perhaps of the generators.
    fn image(&self, ring: &Ring, mut values: Vec<Value<Self>>, context: &Context) -> Result<Self> {
        let (field, count) = (self.ring().field(), self.ring().variables().len());
        if self.parametric().is_some() || ring.flat().is_some() {
            return self.image_with_parameters(ring, values, context);
        } else if field == ring.field() && values.len() == count {
            return self.composed(ring, &values, context);
        }
        let (p, q) = (field.characteristic(), ring.field().characteristic());
        if p != q && !p.0.is_zero() && !q.0.is_zero() {
            let message = format!("coefficients modulo {p} have no meaning modulo {q}");
            return Err(Error::new(ErrorKind::RingMismatch, message));
        }
        let flat = self.flattened(ring, context)?;
        let (mut degrees, generators) = (flat.degrees(), field.generators());
        // A generator means nothing without those in its modulus.
        for index in (1..generators.len()).rev() {
            if degrees[count + index] > 0 {
                let below = degrees[count..].iter_mut().zip(field.modulus(index)?.degrees());
                below.for_each(|(degree, more)| *degree = more.max(*degree));
            }
        }
        for (name, &degree) in generators.iter().zip(&degrees[count..]).skip(values.len() - count) {
            values.push(match ring.variables().iter().position(|variable| variable == name) {
                Some(index) => Value::Variable(index),
                None => ring.namesake(name, degree > 0)?,
            });
        }
        let lifted = !p.0.is_zero() && q.0.is_zero();
        for (index, name) in generators.iter().enumerate() {
            let constant = matches!(&values[count + index], Value::Poly(v) if v.is_constant());
            if constant && !lifted && degrees[count + index] > 0 {
                let modulus = field.modulus(index)?;
                let rest =
                    modulus.flattened(ring, context)?.composed(ring, &values[count..], context)?;
                if rest.is_constant() && !rest.is_zero() {
                    let message = format!("the value of `{name}` is no root of {modulus}");
                    return Err(Error::new(ErrorKind::RingMismatch, message));
                }
            }
        }
        flat.composed(ring, &values, context)
    }

    /// Takes the image of the numerator and of the denominator. A value with a denominator goes in
    /// as two, for a variable and for a new one in which both are made homogeneous.
    fn image_with_parameters(
        &self,
        ring: &Ring,
        mut values: Vec<Value<Self>>,
        context: &Context,
    ) -> Result<Self> {
        let (mut parts, target) =
            ([self.numerator(), self.denominator()], ring.flat().unwrap_or(ring));
        let source = parts[0].ring().clone();
        let degrees: Vec<_> =
            parts[0].degrees().into_iter().zip(parts[1].degrees()).map(|(a, b)| a.max(b)).collect();
        for (name, &degree) in source.variables().iter().zip(&degrees).skip(values.len()) {
            values.push(match target.variables().iter().position(|variable| variable == name) {
                Some(index) => Value::Variable(index),
                None => ring.namesake(name, degree > 0)?,
            });
        }
        let (mut fractional, mut denominators) = (Vec::new(), Vec::new());
        for (index, value) in values.iter_mut().enumerate() {
            let Value::Poly(poly) = value else { continue };
            if !poly.denominator().is_one() {
                let degree = degrees.get(index).ok_or_else(|| {
                    invalid("a generator cannot take a value with a denominator".to_owned())
                })?;
                fractional.push((index, *degree));
                denominators.push(Value::Poly(poly.denominator()));
            }
            *poly = poly.numerator();
        }
        values.splice(degrees.len()..degrees.len(), denominators);
        for part in &mut parts {
            let values = values.iter().map(|value| match value {
                Value::Variable(index) => Value::Variable(*index),
                Value::Poly(poly) => Value::Poly(poly.clone()),
            });
            *part =
                part.homogenized(&fractional, context)?.image(target, values.collect(), context)?;
        }
        let [numerator, denominator] = parts.map(|part| match ring.flat() {
            Some(_) => ring.wrap_quotient(Quotient::from(part)),
            None => part,
        });
        numerator.divided(&denominator, context)
    }

    /// With a new last variable for each of `degrees`, which makes up its exponent to that degree.
    pub(super) fn homogenized(&self, degrees: &[(usize, u32)], context: &Context) -> Result<Self> {
        if degrees.is_empty() {
            return Ok(self.clone());
        }
        let (field, count) = (self.ring().field(), self.ring().variables().len() + degrees.len());
        let ring =
            Ring::new(field, (0..count).map(|index| field.unused_name(format!("x{index}"))))?;
        let mut exponents = Vec::new();
        for row in self.exponents() {
            context.reserve(&mut exponents, count)?;
            exponents.extend(&row);
            exponents.extend(degrees.iter().map(|&(variable, degree)| degree - row[variable]));
        }
        ring.import(&exponents, &mut self.fractions(), context)
    }

    /// The terms over the field of `ring`, with the generators as further variables. The result
    /// serves only as the source of [`composed`](Self::composed): `ring` does not name them.
    fn flattened(&self, ring: &Ring, context: &Context) -> Result<Self> {
        let (field, target) = (self.ring().field(), ring.field());
        let variables = self.ring().variables().len() + field.generators().len();
        let (mut exponents, mut fractions) = (Vec::new(), Vec::new());
        let mut coordinates = self.coordinates();
        for row in self.exponents() {
            context.poll()?;
            for (place, (above, below)) in coordinates.by_ref().take(field.degree()).enumerate() {
                if !above.0.is_zero() {
                    context.reserve(&mut exponents, variables)?;
                    exponents.extend(&row);
                    field.notation().push_exponents(place, &mut exponents);
                    context.reserve(&mut fractions, 1)?;
                    fractions.push((above.0, below.0));
                }
            }
        }
        let zero = (0.into(), 1.into());
        let padding = std::iter::repeat_n(zero, target.degree() - 1);
        let mut padded = fractions.into_iter().flat_map(|c| [c].into_iter().chain(padding.clone()));
        let flat = with_domain!(target, domain => {
            super::terms::import(domain, target, variables, &exponents, &mut padded, context)
                .map(|terms| ring.wrap(terms))
        });
        flat.map_err(|error| match error.kind() {
            ErrorKind::InvalidArgument => {
                invalid(format!("a coefficient has a denominator that {target} cannot divide by"))
            }
            _ => error,
        })
    }

    /// `self` is over the field of `ring`.
    pub(super) fn composed(
        &self,
        ring: &Ring,
        values: &[Value<Self>],
        context: &Context,
    ) -> Result<Self> {
        let whole = |value| match value {
            &Value::Variable(index) => Some(Value::Variable(index)),
            Value::Poly(poly) => Self::cleared(poly)
                .filter(|f| f.denominator.is_one())
                .map(|f| Value::Poly(&*f.numerator)),
        };
        if let Some(f) = self.cleared()
            && let Some(values) = values.iter().map(whole).collect::<Option<Vec<_>>>()
        {
            let image =
                f.numerator.composed(&Integers, &values, ring.variables().len(), context)?;
            return Ok(ring.wrap_cleared(f.over(image)));
        }
        with_terms!(self, domain, terms => {
            let values = values.iter().map(|value| match value {
                Value::Variable(index) => Value::Variable(*index),
                Value::Poly(poly) => Value::Poly(poly.terms(domain)),
            });
            let values: Vec<_> = values.collect();
            Ok(ring.wrap(terms.composed(domain, &values, ring.variables().len(), context)?))
        })
    }
}

impl Ring {
    /// A value for each variable, from those that are `given` with their rings.
    pub(super) fn values<'a, T>(
        &self,
        given: impl Iterator<Item = (usize, &'a Self, T)>,
    ) -> Result<Vec<Value<T>>> {
        let mut all: Vec<_> = (0..self.variables().len()).map(Value::Variable).collect();
        for (variable, ring, value) in given {
            self.check_index(variable)?;
            self.check_same(ring)?;
            if let Value::Poly(_) = std::mem::replace(&mut all[variable], Value::Poly(value)) {
                let name = &self.variables()[variable];
                return Err(invalid(format!("the variable `{name}` is given two values")));
            }
        }
        Ok(all)
    }

    /// The value for a name that is none of the variables: the parameter or generator so named.
    fn namesake(&self, name: &str, needed: bool) -> Result<Value<Poly>> {
        if !needed {
            // Any value will do, and a variable takes no room.
            return Ok(match self.variables() {
                [] => Value::Poly(self.zero()),
                _ => Value::Variable(0),
            });
        }
        if self.field().parameters().iter().any(|parameter| parameter == name) {
            return self.parse(name, &Options::new()).map(Value::Poly);
        }
        match self.field().generators().iter().position(|generator| *generator == name) {
            Some(index) => self.generator(index).map(Value::Poly),
            // A radical may lie in the field without being one of its generators.
            None => {
                let radical = name.ends_with(')').then(|| self.parse(name, &Options::new()).ok());
                radical.flatten().filter(Poly::is_constant).map(Value::Poly).ok_or_else(|| {
                    let message = format!("the new ring has no variable or generator `{name}`");
                    Error::new(ErrorKind::RingMismatch, message)
                })
            }
        }
    }
}
