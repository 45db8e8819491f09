//! Coefficient domains, built from their names.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::Integer;
use super::domain::{Domain, with_domain};
use crate::arith::Int;
use crate::control::{Cache, Context, Error, ErrorKind, Options, Result};
use crate::extension::{
    self, AnyFiniteField, MAX_DEGREE, MAX_NUMBER_FIELD_DEGREE, with_finite_field,
};
use crate::field::{FiniteField, Integers, Rationals, Ring};
use crate::sparse::{Layout, Poly};
use crate::text::{self, Base, Coordinates, FieldText, Fraction, Names};

/// A domain of coefficients: Z, Q, a finite field or a number field. Clones share their data.
///
/// | text | domain |
/// | --- | --- |
/// | `Z`, `Q` | the integers, the rationals |
/// | `GF(7)` | a prime field, for a prime of any size |
/// | `GF(2^8)`, `GF(256)` | a finite field with a fixed modulus, and the generator `a` |
/// | `GF(2)[t]/(t^2+t+1)` | a finite field with your modulus and generator |
/// | `Q[a]/(3*a^3-a+5)` | a number field |
///
/// Two fields are equal if `to_string`, which spells out the modulus, gives the same text.
///
/// ```
/// use sparsefac::{ErrorKind, Field};
///
/// let field: Field = "gf(4)".parse()?;
/// assert_eq!(field.to_string(), "GF(2)[a]/(a^2 + a + 1)");
/// assert_eq!("GF(6)".parse::<Field>().unwrap_err().kind(), ErrorKind::InvalidField);
/// # Ok::<(), sparsefac::Error>(())
/// ```
#[derive(Clone)]
pub struct Field(Arc<Inner>);

struct Inner {
    domain: Domain,
    name: String,
    /// Its name and its coordinates.
    generator: Option<(String, Vec<Fraction>)>,
    extensions: Cache,
}

impl Field {
    /// Reads a field and checks that it is one, which can take a while for a large field.
    /// `str::parse` does the same with default options.
    pub fn parse(text: &str, options: &Options) -> Result<Self> {
        let context = &Context::new(options);
        let FieldText { base, extension } = FieldText::parse(text, context)?;
        let field = match base {
            Base::Integers => Self::plain(Domain::Integers, "Z".to_owned()),
            Base::Rationals => Self::plain(Domain::Rationals, "Q".to_owned()),
            Base::Residues(p) => Self::finite(extension::prime_field(&p, context)?)?,
            Base::Order(order, 1) => Self::finite(extension::field_of_order(&order, context)?)?,
            Base::Order(p, k) => Self::finite(extension::field_of_degree(&p, k, context)?)?,
        };
        let Some((generator, start)) = extension else { return Ok(field) };
        let names = Names::new([&generator], None)?;
        match field.domain() {
            Domain::Rationals => {
                let modulus = read_modulus(&Rationals, text, start, &names, context)?;
                let number_field = extension::number_field(&modulus, context)?;
                Self::extended(Domain::Number(number_field), "Q", &generator, &modulus)
            }
            Domain::Finite(prime) if field.degree() == 1 => {
                let modulus =
                    with_finite_field!(prime, f => read_modulus(f, text, start, &names, context))?;
                let p = field.characteristic().0;
                let finite = extension::field_with_modulus(&p, &modulus, context)?;
                Self::extended(Domain::Finite(finite), &field.0.name, &generator, &modulus)
            }
            _ => Err(Error::new(
                ErrorKind::Unsupported,
                "a modulus can extend only Q or a prime field, as in `Q[a]/(a^2+1)`",
            )),
        }
    }

    fn plain(domain: Domain, name: String) -> Self {
        Self(Arc::new(Inner { domain, name, generator: None, extensions: Cache::default() }))
    }

    fn finite(field: AnyFiniteField) -> Result<Self> {
        let (p, modulus) =
            with_finite_field!(&field, f => (f.characteristic(), FiniteField::modulus(f)));
        let (domain, prime_field) = (Domain::Finite(field), format!("GF({p})"));
        match modulus.len() {
            ..=2 => Ok(Self::plain(domain, prime_field)),
            _ => Self::extended(domain, &prime_field, "a", &modulus),
        }
    }

    /// `modulus` is in normal form, the constant coefficient first.
    fn extended(domain: Domain, base: &str, generator: &str, modulus: &[Int]) -> Result<Self> {
        let mut name = format!("{base}[{generator}]/(");
        let poly = Poly::from_dense(&Integers, Layout::new(1, u32::MAX), 0, modulus.to_vec());
        text::print(&Integers, &poly, &Names::new([generator], None)?, &mut name)
            .expect("a string takes any text");
        name.push(')');
        let coordinates = match modulus {
            [constant, leading] => vec![(-constant, leading.clone())],
            _ => (0..modulus.len() - 1).map(|i| (i32::from(i == 1).into(), Int::ONE)).collect(),
        };
        let generator = Some((generator.to_owned(), coordinates));
        Ok(Self(Arc::new(Inner { domain, name, generator, extensions: Cache::default() })))
    }

    /// The characteristic: 0 for Z, Q and number fields.
    pub fn characteristic(&self) -> Integer {
        Integer(with_domain!(self, domain => domain.characteristic()))
    }

    /// The number of coordinates of an element: the degree of the modulus, or else 1.
    pub fn degree(&self) -> usize {
        with_domain!(self, domain => domain.dimension())
    }

    /// The name of the generator, if the field has a modulus.
    pub fn generator(&self) -> Option<&str> {
        self.0.generator.as_ref().map(|(name, _)| name.as_str())
    }

    /// Starts a job that may have to extend this field.
    pub(super) fn start(&self, options: &Options) -> Result<Context> {
        let mut context = Context::start(options)?;
        if let Domain::Finite(_) = self.domain() {
            context.extensions = Some(self.0.extensions.clone());
        }
        Ok(context)
    }

    pub(super) fn domain(&self) -> &Domain {
        &self.0.domain
    }

    pub(super) fn generator_in<R: Coordinates>(&self, domain: &R) -> Option<R::Elem> {
        domain.join(&self.0.generator.as_ref()?.1)
    }
}

/// The integer coefficients, the constant one first, of the modulus at `text[start..]`: coprime
/// with a positive leading one over Q, and monic over a prime field.
fn read_modulus<R: Coordinates>(
    base: &R,
    text: &str,
    start: usize,
    names: &Names,
    context: &Context,
) -> Result<Vec<Int>> {
    let modulus = text::parse(base, text, start, names, None, context)?;
    if modulus.is_constant() {
        return Err(Error::new(ErrorKind::InvalidField, "the modulus is a constant"));
    }
    let degree = modulus.total_degree() as usize;
    let limit = if base.characteristic().is_zero() { MAX_NUMBER_FIELD_DEGREE } else { MAX_DEGREE };
    if degree > limit {
        return Err(Error::limit(format!("the modulus is over the limit of degree {limit}")));
    }
    let mut fractions = Vec::new();
    let dense = modulus.normalized(base).to_dense(base, 0, context)?;
    dense.iter().for_each(|c| base.split(c, &mut fractions));
    Ok(fractions.into_iter().map(|(numerator, _)| numerator).collect())
}

impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, &Options::new())
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.0.name == other.0.name
    }
}

impl Eq for Field {}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.name)
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
