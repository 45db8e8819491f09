//! Strings of JSON. The names of variables may hold quotation marks and backslashes.

use std::fmt::{self, Display, Write};

/// Prints its value as a string of JSON.
pub struct Quoted<T>(pub T);

impl<T: Display> Display for Quoted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        write!(Escaping(f), "{}", self.0)?;
        f.write_char('"')
    }
}

struct Escaping<'a, 'b>(&'a mut fmt::Formatter<'b>);

impl Write for Escaping<'_, '_> {
    fn write_str(&mut self, mut text: &str) -> fmt::Result {
        while let Some(index) = text.bytes().position(|byte| matches!(byte, b'"' | b'\\' | ..b' '))
        {
            self.0.write_str(&text[..index])?;
            match text.as_bytes()[index] {
                control @ ..b' ' => write!(self.0, "\\u{control:04x}")?,
                mark => write!(self.0, "\\{}", char::from(mark))?,
            }
            text = &text[index + 1..];
        }
        self.0.write_str(text)
    }
}
