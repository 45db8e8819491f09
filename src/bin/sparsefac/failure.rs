//! Exit statuses, and messages for standard error.

use std::io::{self, Write};

use sparsefac::{Error, ErrorKind};

pub const BROKEN: u8 = 1;
pub const BAD_INPUT: u8 = 2;
pub const LIMIT: u8 = 3;
/// What a shell reports for a command that Ctrl-C ended.
pub const INTERRUPTED: u8 = 130;

/// An exit status, and a message for standard error unless it is empty.
pub struct Failure(pub u8, pub String);

impl Failure {
    pub fn within(self, place: &str) -> Self {
        Self(self.0, format!("{place}: {}", self.1))
    }

    pub fn interrupted() -> Self {
        Self(INTERRUPTED, "interrupted".to_owned())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Cancelled => return Self::interrupted(),
            ErrorKind::Limit | ErrorKind::Timeout => LIMIT,
            ErrorKind::Internal => BROKEN,
            _ => BAD_INPUT,
        };
        Self(status, error.to_string())
    }
}

pub fn tell(message: &str) {
    // With standard error closed there is nobody left to tell.
    let _ = io::stderr().write_all(format!("sparsefac: {message}\n").as_bytes());
}
