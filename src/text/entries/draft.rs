//! An entry, and what is known of one whose end has not been seen.

use std::sync::Arc;

use crate::control::{Error, ErrorKind};
use crate::text::characters::position;
use crate::text::inventory::Declared;
use crate::text::warning::{Warning, WarningKind};
use crate::text::wide::Wide;

/// A line and a column.
pub(super) type Place = (usize, usize);

/// The text of one polynomial or fraction, as a [`Splitter`](crate::Splitter) has found it.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(crate) text: String,
    pub(super) origin: Place,
    pub(super) warnings: Vec<Warning>,
    /// What was wrong with the text around it.
    pub(crate) fault: Option<Error>,
    /// The field that the text gave for it, and where.
    pub(crate) field: Option<(Arc<str>, Place)>,
    /// The variables that the text has declared before it.
    pub(crate) declared: Option<Arc<Declared>>,
}

impl Entry {
    /// The line and column at which it starts.
    pub fn position(&self) -> (usize, usize) {
        self.origin
    }

    fn in_input(&self, (line, column): Place) -> Place {
        (self.origin.0 + line - 1, if line == 1 { self.origin.1 + column - 1 } else { column })
    }

    /// `error`, which counts from the start of this entry, with its place in the whole text.
    pub(crate) fn blame(&self, error: Error) -> Error {
        let Some(place) = error.position() else { return error };
        let drawn = self.warnings.iter().find(|warning| warning.kind() == WarningKind::Drawn);
        let (reason, (line, column)) = match drawn.filter(|_| error.kind() == ErrorKind::Parse) {
            Some(drawn) => (drawn.reason(), drawn.position()),
            None => (error.reason(), self.in_input(place)),
        };
        Error::new(error.kind(), reason).at(line, column)
    }

    /// Its own warnings and those in `wide`, in the order of the text.
    pub(crate) fn warnings(&self, wide: &Wide) -> Vec<Warning> {
        let is_new = |kind| self.warnings.iter().all(|warning| warning.kind() != kind);
        let noted = wide.notes.take().into_iter().filter(|note| is_new(note.0)).map(
            |(kind, offset, reason)| {
                Warning::new(kind, self.in_input(position(&self.text, offset)), reason)
            },
        );
        let mut all: Vec<_> = self.warnings.iter().cloned().chain(noted).collect();
        all.sort_by_key(Warning::position);
        all
    }
}

/// A bracket that has not been closed.
#[derive(Clone, Copy)]
pub(super) struct Open {
    pub closer: char,
    /// Where it stands in the text of the draft.
    pub offset: usize,
    pub place: Place,
    /// The function, such as `factor`, that it belongs to.
    pub wrapper: Option<&'static str>,
}

/// A line that starts with `-`, and so may start a polynomial or go on with one.
pub(super) struct MinusLine {
    pub offset: usize,
    pub place: Place,
    /// Whether it looks like the rest of a sum: indented, or with a space after the sign.
    pub looks_wrapped: bool,
    pub follows_blank_line: bool,
}

#[derive(Default)]
pub(super) struct Draft {
    pub text: String,
    pub origin: Place,
    /// The column in which its label starts, or else it does.
    pub indent: Option<usize>,
    /// The last character that is not blank, once there is more than opening brackets.
    pub last: Option<char>,
    pub open: Vec<Open>,
    /// How many of `open` came before anything else, and so may be those of lists.
    pub leading: usize,
    pub is_labelled: bool,
    /// The name before an `=`, where it is, and whether that may be an equation.
    pub name: Option<(String, Place, bool)>,
    /// Whether its label has a line of its own, as in FORM's output.
    pub hangs_from_label: bool,
    /// Whether a list or a quotation has just been closed, so that only an end may follow.
    pub is_closed: bool,
    pub has_wrapper: bool,
    /// Whether LaTeX's `\,` has come since the last token, and marks a product.
    pub has_thin_space: bool,
    /// Whether a line starts with `+` and is not indented.
    pub has_plus_line: bool,
    /// Whether it has spaces around `+` or `-`.
    pub is_spaced: bool,
    /// Whether it is one line that is dropped if a polynomial starts on the next.
    pub is_heading: bool,
    pub minus_lines: Vec<MinusLine>,
    pub warnings: Vec<Warning>,
    pub fault: Option<Error>,
    pub field: Option<(Arc<str>, Place)>,
}

impl Draft {
    pub fn is_empty(&self) -> bool {
        self.last.is_none()
    }

    pub fn awaits_operand(&self) -> bool {
        self.last.is_none_or(|last| "+-*/^([{,=\\".contains(last))
    }

    /// Whether every open bracket could be that of a list.
    pub fn is_at_top(&self) -> bool {
        self.open.len() == self.leading
    }

    /// Whether a bracket is open in which no line break separates entries.
    pub fn is_bracketed(&self) -> bool {
        let groups = |open: &Open| open.closer == ')' || open.wrapper.is_some();
        !self.is_at_top() || self.open.last().is_some_and(groups)
    }

    /// Puts `mark`, which ends in a backslash, before the last line break.
    pub fn undo_line_break(&mut self, mark: &str) {
        if let Some(end) = self.text.rfind('\n') {
            self.text.insert_str(end, mark);
        }
    }

    pub fn is_over_a_limit(&self) -> bool {
        self.fault.as_ref().is_some_and(|fault| fault.kind() == ErrorKind::Limit)
    }

    pub fn warn(&mut self, kind: WarningKind, place: Place, reason: impl Into<String>) {
        if self.warnings.iter().all(|warning| warning.kind() != kind) {
            self.warnings.push(Warning::new(kind, place, reason));
        }
    }

    pub fn fail(&mut self, (line, column): Place, reason: impl Into<String>) {
        self.fault.get_or_insert_with(|| Error::new(ErrorKind::Parse, reason).at(line, column));
    }
}
