//! Coefficient domains.

use std::fmt;
use std::sync::Arc;

use super::Integer;
use super::domain::{Domain, with_domain};
use crate::control::{Cache, Context, Options, Result};
use crate::field::Ring;
use crate::text::{Coordinates, Generators};

/// A domain of coefficients: Z, Q, a finite field, a number field, or rational functions over one
/// of those fields. Clones share their data.
///
/// | text | domain |
/// | --- | --- |
/// | `Z`, `Q` | the integers, the rationals |
/// | `GF(7)` | a prime field, for a prime of any size |
/// | `GF(2^8)`, `GF(256)` | a finite field with a fixed modulus, and the generator `a` |
/// | `Conway(2^8)` | a finite field with Conway's modulus, and the generator `a` |
/// | `GF(2)[t]/(t^2+t+1)` | a finite field with your modulus and generator |
/// | `Q[a]/(3*a^3-a+5)` | a number field |
/// | `Q(i)`, `Q(sqrt(2),2^(1/3))`, `CyclotomicField(5)` | number fields, by their radicals |
/// | `Q[a,b]/(a^2-3,b^2-a)`, `GF(4)[b]/(b^2+b+a)` | towers |
/// | `Q(t)`, `GF(3)(s,t)`, `Q(i)(t)` | rational functions of parameters |
///
/// Two fields are equal if `to_string`, which spells out each modulus, gives the same text.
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
    generators: Arc<Generators>,
    extensions: Cache,
    /// The field of constants, if there are parameters.
    constants: Option<Field>,
    parameters: Vec<String>,
}

impl Field {
    pub(super) fn new(domain: Domain, name: String, generators: Generators) -> Self {
        let generators = Arc::new(generators);
        let (extensions, parameters) = (Cache::default(), Vec::new());
        Self(Arc::new(Inner { domain, name, generators, extensions, constants: None, parameters }))
    }

    /// The rational functions over this field, which has no parameters.
    pub(super) fn with_parameters(&self, parameters: Vec<String>) -> Self {
        Self(Arc::new(Inner {
            domain: self.0.domain.clone(),
            name: format!("{self}({})", parameters.join(",")),
            generators: self.0.generators.clone(),
            extensions: self.0.extensions.clone(),
            constants: Some(self.clone()),
            parameters,
        }))
    }

    /// The names of the parameters, in a field of rational functions.
    pub fn parameters(&self) -> &[String] {
        &self.0.parameters
    }

    /// The field without its parameters. The degree and the generators are those of this field.
    pub fn constants(&self) -> &Self {
        self.0.constants.as_ref().unwrap_or(self)
    }

    /// The characteristic: 0 for Z, Q and number fields.
    pub fn characteristic(&self) -> Integer {
        Integer(with_domain!(self, domain => domain.characteristic()))
    }

    /// The number of coordinates of an element: the product of the degrees of the generators.
    pub fn degree(&self) -> usize {
        with_domain!(self, domain => domain.dimension())
    }

    /// Runs a job that may have to extend this field.
    #[inline]
    pub(super) fn run<T>(
        &self,
        options: &Options,
        task: impl FnOnce(&Context) -> Result<T>,
    ) -> Result<T> {
        let mut context = Context::new(options);
        if let Domain::Finite(_) = self.domain() {
            context.extensions = Some(self.0.extensions.clone());
        }
        context.enter(|context| context.poll().and_then(|()| task(context)))
    }

    pub(super) fn domain(&self) -> &Domain {
        &self.0.domain
    }

    /// What turns elements into coordinates and text, and back.
    pub(super) fn notation(&self) -> &Arc<Generators> {
        &self.0.generators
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
