//! What a wide reading remarks on. Text with two readings is an error, and never a warning.

use std::fmt;

/// What a warning is about, for callers that branch on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A title, which was skipped.
    Words,
    /// A generator whose modulus is the library's default, which other systems do not share.
    Generator,
}

/// A remark on a text that has been read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) kind: WarningKind,
    pub(crate) reason: String,
    pub(crate) position: (usize, usize),
}

impl Warning {
    /// What it is about.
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
