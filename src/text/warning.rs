//! What a wide reading says about text that it has read one way, and that may mean another.

use std::fmt;

/// What was doubtful in a text, for callers that branch on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A line break that may or may not end a polynomial.
    Lines,
    /// Words that look like a title or a comment.
    Words,
    /// A comma between digits, which may be a decimal comma.
    Comma,
    /// Exponents or a fraction bar drawn on a line of their own.
    Drawn,
    /// A label that is used as a variable, or a number that is taken for a label.
    Label,
    /// A decimal that looks cut off, or one that may hold a variable.
    Decimal,
    /// A name such as `xy` or `x3y`, or two spellings of one subscript.
    Name,
    /// `I` as a variable.
    Imaginary,
    /// A call that is read as a name or a product.
    Call,
    /// A product without `*` after a division.
    Division,
    /// A generator or a radical whose value the library has chosen.
    Generator,
}

/// A doubt about a text that has been read, with what to type to settle it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    reason: String,
    position: (usize, usize),
}

impl Warning {
    pub(super) fn new(
        kind: WarningKind,
        position: (usize, usize),
        reason: impl Into<String>,
    ) -> Self {
        Self { kind, reason: reason.into(), position }
    }

    /// The kind of doubt.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The message without the line and column that `to_string` puts before it.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// The line and column, both counted from 1.
    pub fn position(&self) -> (usize, usize) {
        self.position
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.position;
        write!(f, "line {line}, column {column}: {}", self.reason)
    }
}
