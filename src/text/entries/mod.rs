//! Cuts a text into entries, one for each polynomial, while the text is still arriving.
//!
//! An entry is a copy of its stretch of the text in which comments, labels and the brackets of
//! lists are blanked out, so that each line and column stays where it was. Where the text can be
//! cut in two ways, the entry carries an error instead.
//! Cost: time linear in the text, and the memory of the longest entry.

mod breaks;
mod colours;
mod comments;
mod declarations;
mod heads;
mod labels;
mod markup;
mod scanner;
mod state;
mod wrappers;

use std::sync::Arc;

use colours::Colours;
use scanner::Scanner;

use super::dialect::Source;
use super::warning::Warning;
use super::wide::Declared;
use crate::control::{Error, Result};

/// How far along a line a label, a declaration or a comment is looked at.
const LOOKAHEAD: usize = 4096;

/// A line and a column.
type Place = (usize, usize);

/// The text of one polynomial or fraction, as a [`Splitter`] has found it.
#[derive(Clone, Debug, Default)]
pub struct Entry {
    pub(crate) text: String,
    origin: Place,
    label: Option<String>,
    rule: Option<(String, String)>,
    pub(crate) warning: Option<Warning>,
    /// What was wrong with the text around it.
    pub(crate) fault: Option<Error>,
    /// The field that the text gave for it, and where.
    pub(crate) field: Option<(Arc<str>, Place)>,
    /// The variables that the text has declared before it.
    pub(crate) declared: Option<Arc<Declared>>,
    pub(crate) source: Source,
    pub(crate) is_tex: bool,
}

impl Entry {
    /// The line and column at which it starts.
    pub fn position(&self) -> (usize, usize) {
        self.origin
    }

    /// The `f` of `f = …`, or the left side of a rule. It has no control characters.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// If it is the right side of a rule: what to write before and after an answer, such as
    /// `{G[1] -> ` and `,`, so that the answers make a list of rules again.
    pub fn rule(&self) -> Option<(&str, &str)> {
        self.rule.as_ref().map(|(before, after)| (&before[..], &after[..]))
    }

    /// The line and column in the whole text of an offset in this entry.
    pub(crate) fn place(&self, offset: usize) -> Place {
        self.in_input(super::characters::position(&self.text, offset))
    }

    fn in_input(&self, (line, column): Place) -> Place {
        (self.origin.0 + line - 1, if line == 1 { self.origin.1 + column - 1 } else { column })
    }

    /// `error`, which counts from the start of this entry, with its place in the whole text.
    pub(crate) fn blame(&self, error: Error) -> Error {
        let Some((line, column)) = error.position().map(|place| self.in_input(place)) else {
            return error;
        };
        Error::new(error.kind(), error.reason()).at(line, column)
    }
}

/// Cuts a text that arrives in pieces into [entries](Entry). See [`Reader`](crate::Reader).
pub struct Splitter {
    colours: Colours,
    unread: String,
    scanner: Scanner,
}

impl Splitter {
    /// `known` holds the declared variables and the names of the field.
    pub(crate) fn new(lines: bool, source: Source, known: Declared) -> Self {
        let scanner = Scanner::new(lines, source, known);
        Self { colours: Colours::default(), unread: String::new(), scanner }
    }

    /// Takes the next piece of the text, which may end anywhere. Fails only for want of memory.
    pub fn push(&mut self, piece: &str) -> Result<()> {
        let no_room = || Error::limit("memory limit reached: the system has no room for the text");
        self.unread.try_reserve(piece.len()).map_err(|_| no_room())?;
        // An entry that is shorter than a piece can have its room as it grows.
        if self.scanner.draft.text.len() > LOOKAHEAD || piece.len() > 1 << 20 {
            let more = self.unread.len() + piece.len();
            self.scanner.draft.text.try_reserve(more).map_err(|_| no_room())?;
        }
        self.colours.strip(piece, &mut self.unread);
        // Each step sees the same stretch of its line, however the text was cut into pieces.
        let window = self.unread.len().saturating_sub(LOOKAHEAD);
        let last_break = self.unread.as_bytes()[window..].iter().rposition(|&byte| byte == b'\n');
        self.scan(window + last_break.map_or(0, |index| index + 1));
        Ok(())
    }

    /// Ends the text. If it had no polynomial, there is one entry, which is an error to read.
    pub fn finish(&mut self) {
        self.colours.finish(&mut self.unread);
        self.scan(self.unread.len());
        self.scanner.finish();
    }

    /// The next of the entries whose end has been seen.
    pub fn next_entry(&mut self) -> Option<Entry> {
        self.scanner.ready.pop_front()
    }

    /// How many of those are left.
    pub fn ready(&self) -> usize {
        self.scanner.ready.len()
    }

    /// Takes each step that starts before `end`.
    fn scan(&mut self, end: usize) {
        let mut at = 0;
        while at < end {
            at += self.scanner.step(&self.unread[at..]);
        }
        self.unread.drain(..at);
    }
}

/// The rest of the line that `rest` starts in, as far as it is looked at.
fn line_of(rest: &str) -> &str {
    let end = (0..=rest.len().min(LOOKAHEAD)).rfind(|&end| rest.is_char_boundary(end));
    let window = &rest[..end.unwrap_or(0)];
    window.split('\n').next().unwrap_or(window)
}
