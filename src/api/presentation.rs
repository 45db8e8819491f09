//! A field as data: its kind, its generators and their moduli.

use super::domain::Domain;
use super::{Field, Poly, Ring};
use crate::control::{Error, ErrorKind, Options, Result};

/// What sort of domain a [`Field`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FieldKind {
    /// Z.
    Integers,
    /// Q.
    Rationals,
    /// GF(p), without a generator.
    PrimeField,
    /// A finite field with generators over GF(p).
    FiniteExtension,
    /// A field with algebraic generators over Q.
    NumberField,
}

impl Field {
    /// What sort of domain it is.
    pub fn kind(&self) -> FieldKind {
        match self.domain() {
            Domain::Integers => FieldKind::Integers,
            Domain::Rationals => FieldKind::Rationals,
            Domain::Number(_) => FieldKind::NumberField,
            Domain::Finite(_) if self.generators().is_empty() => FieldKind::PrimeField,
            Domain::Finite(_) => FieldKind::FiniteExtension,
        }
    }

    /// The names of the generators over Q or GF(p), in the order in which they are adjoined.
    pub fn generators(&self) -> Vec<&str> {
        self.generator().into_iter().collect()
    }

    pub(crate) fn generator_name(&self, index: usize) -> Result<&str> {
        let names = self.generators();
        names.get(index).copied().ok_or_else(|| {
            let count = names.len();
            let message = format!("generator index {index} is out of range: the field has {count}");
            Error::new(ErrorKind::InvalidArgument, message)
        })
    }

    /// The relation that defines the generator with this index over those before it, as a
    /// polynomial over Z whose variables are the [generators](Self::generators). It is primitive
    /// over Q, and in characteristic `p` monic with coefficients in `0..p`.
    ///
    /// ```
    /// use sparsefac::{Field, FieldKind};
    ///
    /// let field: Field = "Q[t]/(t^2 - 1/2)".parse()?;
    /// assert_eq!((field.kind(), field.generators()), (FieldKind::NumberField, vec!["t"]));
    /// assert_eq!(field.modulus(0)?.to_string(), "2*t^2 - 1");
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn modulus(&self, index: usize) -> Result<Poly> {
        self.generator_name(index)?;
        // The field's text ends in its modulus, in just this form.
        let text = self.to_string();
        let (_, modulus) = text.rsplit_once("]/").expect("a generator has a modulus");
        Ring::new(&"Z".parse()?, self.generators())?.parse(modulus, &Options::new())
    }
}
