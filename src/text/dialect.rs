//! The table of the systems whose text is read, and how a text comes to have one of them.

use std::fmt;
use std::str::FromStr;

use super::characters::quoted;
use crate::control::{Error, ErrorKind};

/// How a system writes a product without `*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Products {
    /// It does not, so a bracket after a name is a call.
    Written,
    /// With a space, and a round bracket after a name is a factor.
    Spaced,
    /// As in `3x2y`, where digits are exponents.
    Short,
    /// As in `3x_2y`, where each letter is a variable.
    Letters,
    /// As in `3x`, which binds more tightly than a division. `//` divides.
    Tight,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Rules {
    names: &'static [&'static str],
    /// What comments out the rest of a line, besides `#`.
    pub comments: &'static [&'static str],
    /// The name of the imaginary unit, besides `%i`, `i_` and `ⅈ`.
    pub imaginary: &'static str,
    pub products: Products,
    /// The letters besides `e` and `E` that mark a decimal's exponent.
    pub exponents: &'static str,
    /// Starts of statements that no other system has, as [patterns](super::words::after_pattern).
    marks: &'static [&'static str],
}

const ANY: Rules = Rules {
    names: &[],
    comments: &[],
    imaginary: "",
    products: Products::Written,
    exponents: "",
    marks: &[],
};

#[rustfmt::skip]
static SYSTEMS: [Rules; 16] = [
    Rules { names: &["fermat"], ..ANY },
    Rules { names: &["form"], comments: &["*"], exponents: "dD", marks: &["Symbols_", "Local_"], ..ANY },
    Rules { names: &["gap"], marks: &["gap>"], ..ANY },
    Rules { names: &["ginac"], comments: &["//"], imaginary: "I", ..ANY },
    Rules { names: &["julia", "oscar", "nemo"], imaginary: "im", products: Products::Tight, marks: &["julia>"], ..ANY },
    Rules { names: &["latex", "tex"], comments: &["%"], products: Products::Letters, ..ANY },
    Rules { names: &["macaulay2", "m2"], comments: &["--"], imaginary: "ii", marks: &["i# :_"], ..ANY },
    Rules { names: &["magma"], comments: &["//"], ..ANY },
    Rules { names: &["maple"], imaginary: "I", ..ANY },
    Rules { names: &["mathematica", "wolfram"], imaginary: "I", products: Products::Spaced, marks: &["In[#]:=", "Out[#]=", "Out[#]//"], ..ANY },
    Rules { names: &["matlab", "octave"], comments: &["%"], imaginary: "i", ..ANY },
    Rules { names: &["maxima"], exponents: "b", marks: &["(%i#)", "(%o#)"], ..ANY },
    Rules { names: &["pari", "gp"], comments: &["\\\\"], imaginary: "I", marks: &["%# =", "gp >"], ..ANY },
    Rules { names: &["reduce"], comments: &["%"], imaginary: "i", ..ANY },
    Rules { names: &["singular"], comments: &["//"], products: Products::Short, marks: &["_[#]=", "ring_", "poly_"], ..ANY },
    Rules { names: &["sympy", "sage", "python"], imaginary: "I", marks: &["sage:", "from_sympy"], ..ANY },
];

/// The system that has written a text, for [`Reader::dialect`](crate::Reader::dialect).
///
/// ```
/// use sparsefac::{Options, Reader};
///
/// let reading = Reader::new().dialect("Singular".parse()?).read("x2-y2", &Options::new())?;
/// assert_eq!(reading.fractions()[0].to_string(), "x^2 - y^2");
/// # Ok::<(), sparsefac::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect(&'static Rules);

impl FromStr for Dialect {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let is_named =
            |rules: &&Rules| rules.names.iter().any(|own| own.eq_ignore_ascii_case(name.trim()));
        SYSTEMS.iter().find(is_named).map(Self).ok_or_else(|| {
            let names: Vec<_> = SYSTEMS.iter().flat_map(|rules| rules.names).copied().collect();
            let message = format!("unknown system {}: use {}", quoted(name), names.join(", "));
            Error::new(ErrorKind::InvalidArgument, message)
        })
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.names[0])
    }
}

/// What is known of the system of a text.
///
/// The caller's word decides what text means. A mark only settles what would be refused without
/// it, and refuses what its system reads otherwise, so no entry has two meanings.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Source {
    #[default]
    Unknown,
    Marked(Dialect),
    /// The text has the marks of two systems.
    Mixed,
    Given(Dialect),
}

impl Source {
    pub(super) fn rules(self) -> &'static Rules {
        match self {
            Self::Marked(dialect) | Self::Given(dialect) => dialect.0,
            Self::Unknown | Self::Mixed => &ANY,
        }
    }

    /// How the system that the caller has named writes products, if one is named.
    pub(super) fn given(self) -> Option<Products> {
        matches!(self, Self::Given(_)).then(|| self.rules().products)
    }

    pub(super) fn is(self, name: &str) -> bool {
        self.rules().names.contains(&name)
    }

    /// Takes note of a mark at the start of `statement`.
    pub(super) fn notice(&mut self, statement: &str) {
        let starts = |mark: &&str| super::words::after_pattern(statement, mark).is_some();
        let Some(rules) = SYSTEMS.iter().find(|rules| rules.marks.iter().any(starts)) else {
            return;
        };
        *self = match *self {
            Self::Unknown => Self::Marked(Dialect(rules)),
            Self::Marked(other) if other.0.names != rules.names => Self::Mixed,
            same => same,
        };
    }
}
