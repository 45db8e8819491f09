//! The one error type of the library.

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// The cause of an [`Error`], for callers that branch on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument that the call cannot take, such as zero given to `factor`.
    InvalidArgument,
    /// Text that is not a polynomial or a field.
    Parse,
    /// A composite characteristic or a reducible modulus.
    InvalidField,
    /// Polynomials of different rings in one call.
    RingMismatch,
    /// An exact division that leaves a remainder.
    NotDivisible,
    /// The memory budget or a fixed limit would be exceeded.
    Limit,
    /// The time-out passed.
    Timeout,
    /// A cancel handle or a callback stopped the job.
    Cancelled,
    /// A black box that is no polynomial, or exceeds its degree bound.
    BlackBox,
    /// A field or a method that is not offered for this call.
    Unsupported,
    /// A defect in the library.
    Internal,
}

/// A failure, with a message that names its cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{reason}", place(*position))]
struct Details {
    kind: ErrorKind,
    reason: String,
    position: Option<(usize, usize)>,
}

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, reason: message.into(), position: None }))
    }

    #[cold]
    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    /// Places the error in a text, unless it has a place already.
    pub(crate) fn at(mut self, line: usize, column: usize) -> Self {
        self.0.position.get_or_insert((line, column));
        self
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The message without the line and column that `to_string` puts before it.
    pub fn reason(&self) -> &str {
        &self.0.reason
    }

    /// The line and column, both counted from 1, of an error in a text.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }
}

fn place(position: Option<(usize, usize)>) -> String {
    position.map_or_else(String::new, |(line, column)| format!("line {line}, column {column}: "))
}
