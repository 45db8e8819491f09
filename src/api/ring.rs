//! Polynomial rings.

use std::any::Any;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use super::Field;
use crate::control::{Context, Error, ErrorKind, Options, Result};
use crate::fraction::Alphabet;
use crate::text::{self, Names};

/// The polynomials over a [`Field`] in a list of variables. Clones share their data.
///
/// Terms are kept in lex order, the first variable greatest. Two rings are equal, and their
/// polynomials can be mixed, if they have equal fields and the same names in the same order.
#[derive(Clone)]
pub struct Ring(Arc<(Field, Names, Option<Ring>, Remembered)>);

/// An [`Alphabet`] over the ring's domain.
type Remembered = AssertUnwindSafe<OnceLock<Box<dyn Any + Send + Sync>>>;

impl Ring {
    /// The ring in the variables `names`, which must differ from each other and from the field's
    /// generators and parameters.
    pub fn new<S: AsRef<str>>(field: &Field, names: impl IntoIterator<Item = S>) -> Result<Self> {
        Self::named(field, Names::new(names, field.notation())?)
    }

    fn named(field: &Field, names: Names) -> Result<Self> {
        let (parameters, mut flat) = (field.parameters(), None);
        if let Some(name) = parameters.iter().find(|name| names.declares(name)) {
            let message = format!("the variable `{name}` is a parameter of the field");
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        } else if !parameters.is_empty() {
            let all = Names::new(names.variables().iter().chain(parameters), field.notation())?;
            flat = Some(Self::named(field.constants(), all)?);
        }
        Ok(Self(Arc::new((field.clone(), names, flat, Remembered::default()))))
    }

    /// The ring in the variables that `text` mentions, in natural order.
    ///
    /// ```
    /// use sparsefac::{Options, Ring};
    ///
    /// let ring = Ring::for_text(&"Q".parse()?, "y*x10 + x2", &Options::new())?;
    /// assert_eq!(ring.variables(), ["x2", "x10", "y"]);
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    pub fn for_text(field: &Field, text: &str, options: &Options) -> Result<Self> {
        let known = Names::new(field.parameters(), field.notation())?;
        Self::new(
            field,
            Context::new(options).enter(|context| text::variables_in(text, &known, context))?,
        )
    }

    /// The domain of the coefficients.
    pub fn field(&self) -> &Field {
        &self.0.0
    }

    /// The names of the variables.
    pub fn variables(&self) -> &[String] {
        self.names().variables()
    }

    /// If the field has parameters: the ring over its constants that has them after the variables.
    pub(super) fn flat(&self) -> Option<&Self> {
        self.0.2.as_ref()
    }

    /// The irreducibles that its fractions have had in their denominators.
    pub(super) fn alphabet<E: Any + Send + Sync>(&self) -> &Alphabet<E> {
        let alphabet = self.0.3.get_or_init(|| Box::new(Alphabet::<E>::default()));
        alphabet.downcast_ref().expect("a ring has one domain")
    }

    pub(super) fn names(&self) -> &Names {
        &self.0.1
    }

    pub(crate) fn check_index(&self, index: usize) -> Result<()> {
        let count = self.variables().len();
        if index >= count {
            let message = format!("variable index {index} is out of range: the ring has {count}");
            return Err(Error::new(ErrorKind::InvalidArgument, message));
        }
        Ok(())
    }

    pub(super) fn check_same(&self, other: &Self) -> Result<()> {
        if self != other {
            let part = if self.field() == other.field() { "variables" } else { "fields" };
            let message = format!("the polynomials are in different rings: their {part} differ");
            return Err(Error::new(ErrorKind::RingMismatch, message));
        }
        Ok(())
    }
}

impl PartialEq for Ring {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.field() == other.field() && self.variables() == other.variables()
    }
}

impl Eq for Ring {}

impl fmt::Debug for Ring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}[{}]", self.field(), self.variables().join(", "))
    }
}
