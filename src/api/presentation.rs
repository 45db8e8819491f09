//! A field as data: its kind, its generators and their moduli.

use super::domain::Domain;
use super::{Field, Integer, Poly, Ring};
use crate::control::{Error, ErrorKind, Options, Result};
use crate::field::{Rational, Rationals, Ring as _};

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
    /// The rational functions of [parameters](Field::parameters) over one of the other fields.
    FunctionField,
}

impl Field {
    /// What sort of domain it is.
    pub fn kind(&self) -> FieldKind {
        match self.domain() {
            _ if !self.parameters().is_empty() => FieldKind::FunctionField,
            Domain::Integers => FieldKind::Integers,
            Domain::Rationals => FieldKind::Rationals,
            Domain::Number(_) => FieldKind::NumberField,
            Domain::Finite(_) if self.generators().is_empty() => FieldKind::PrimeField,
            Domain::Finite(_) => FieldKind::FiniteExtension,
        }
    }

    /// The generators over Q or GF(p), in the order in which they are adjoined: each a name, or a
    /// radical such as `sqrt(2)`.
    pub fn generators(&self) -> Vec<&str> {
        self.notation().list.iter().map(|generator| generator.name.as_str()).collect()
    }

    /// The degree of each generator over those before it.
    ///
    /// An element's coordinates multiply the products of their powers below those degrees, the
    /// first generator running fastest.
    ///
    /// ```
    /// let field: sparsefac::Field = "Q(sqrt(2), i, sqrt(-8))".parse()?;
    /// assert_eq!(field.generators(), ["sqrt(2)", "i", "sqrt(-8)"]);
    /// assert_eq!(field.generator_degrees(), [2, 2, 1]);
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn generator_degrees(&self) -> Vec<usize> {
        self.notation().list.iter().map(|generator| generator.degree).collect()
    }

    /// `stem`, or else the first of `stem_`, `stem__` and so on that is no generator.
    pub(super) fn unused_name(&self, mut stem: String) -> String {
        while self.generators().contains(&stem.as_str()) {
            stem.push('_');
        }
        stem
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
    /// over Q, and in characteristic `p` monic with coefficients in `0..p`. A radical is the
    /// variable `root0`, `root1` and so on, after its index.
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
        let (notation, mut exponents, mut fractions) = (self.notation(), Vec::new(), Vec::new());
        let names =
            notation.list.iter().enumerate().map(|(index, generator)| match generator.root {
                Some(_) => self.unused_name(format!("root{index}")),
                None => generator.name.clone(),
            });
        for (power, coordinates) in (0..).zip(&notation.list[index].modulus) {
            for (place, (above, below)) in coordinates.iter().enumerate() {
                let own = exponents.len() + index;
                notation.push_exponents(place, &mut exponents);
                exponents[own] = power;
                fractions.push(Rational::new(above.clone(), below.clone()));
            }
        }
        // The last coefficient is 1, and comes first here to fix the sign.
        let leading = notation.list[index].modulus.last().map_or(0, Vec::len);
        fractions.rotate_right(leading);
        Rationals.normalize(&mut fractions);
        fractions.rotate_left(leading);
        let integers = fractions.iter().map(|c| Integer(c.numerator().clone()));
        Ring::new(&"Z".parse()?, names)?.poly_from_integers(&exponents, integers, &Options::new())
    }
}
