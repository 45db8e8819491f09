//! What the scanner knows of the text so far.

use std::sync::Arc;

use super::Place;
use super::labels::Label;
use crate::control::Error;
use crate::text::characters::syntax;
use crate::text::wide::Declared;

/// A bracket before an entry. It is that of a list once a comma follows in it.
pub(super) struct Open {
    pub bracket: char,
    pub offset: usize,
    pub place: Place,
    /// The function, such as `factor`, whose bracket it is.
    pub wrapper: Option<String>,
}

/// An entry, or a declaration, whose end has not been seen.
#[derive(Default)]
pub(super) struct Draft {
    pub text: String,
    pub origin: Place,
    /// The column at which its first line starts.
    pub indent: usize,
    /// The last character of its last token. A leading bracket is none.
    pub last: Option<char>,
    pub leading: Vec<Open>,
    /// How many other brackets are open.
    pub inner: usize,
    pub label: Option<Label>,
    pub has_prompt: bool,
    pub has_wrapper: bool,
    /// The bracket of a call that is about to open.
    pub wrapper: Option<String>,
    /// Where the further arguments of its wrapper start.
    pub options: Option<(usize, Place)>,
    pub is_declaration: bool,
    pub is_tex: bool,
    /// Whether it has a name such as `x$1`.
    pub has_dollar: bool,
    pub minus_lines: Vec<MinusLine>,
    /// Whether one of its lines starts with `+`.
    pub wraps: bool,
    pub field: Option<(Arc<str>, Place)>,
    pub fault: Option<Error>,
}

impl Draft {
    pub fn is_empty(&self) -> bool {
        self.last.is_none()
    }

    pub fn fail(&mut self, (line, column): Place, reason: impl Into<String>) {
        self.fault.get_or_insert_with(|| syntax(reason).at(line, column));
    }
}

/// What the lines so far show about the next break.
#[derive(Default)]
pub(super) struct Breaks {
    /// Whether this line has had a token, or goes on with the one before through `\`.
    pub has_token: bool,
    pub has_comment: bool,
    /// Whether it ends with `\`.
    pub is_continued: bool,
    /// Whether LaTeX's `\\` has come since the last token.
    pub is_new_row: bool,
    pub follows_blank: bool,
    /// Those of the last two lines, and the greatest so far.
    pub widths: [usize; 2],
    pub widest: usize,
    /// Whether a bare break has separated two entries since the last terminator, and whether one did
    /// so without a blank line.
    pub is_listed: bool,
    pub is_listed_closely: bool,
    /// Whether an entry has gone on at the start of a line.
    pub has_wrapped: bool,
    /// A first line that is only names, and may be the head of a table.
    pub header: Option<Place>,
}

/// A line of a draft that starts with `-`, and may be an entry of its own.
pub(super) struct MinusLine {
    pub offset: usize,
    pub place: Place,
    /// Whether a space follows the sign, as between terms.
    pub is_spaced: bool,
    pub follows_blank: bool,
}

/// The comment that is open.
#[derive(Clone, Copy)]
pub(super) enum Skipping {
    Line,
    /// Its opener and its closer, where it starts, and how many others are open in it.
    Block((&'static str, &'static str), Place, usize),
}

impl Skipping {
    pub fn ends_with_line(self) -> bool {
        matches!(self, Self::Line)
    }
}

/// What the text has declared so far.
#[derive(Default)]
pub(super) struct Scope {
    /// That of the entries, unless it is Q.
    pub field: Option<(Arc<str>, Place)>,
    pub variables: Option<Arc<Declared>>,
    /// A field that came after the last ring.
    pub unused_field: Option<Place>,
    /// Whether the entries are those of Singular's `ideal i = …`.
    pub in_ideal: bool,
    pub ring: Option<String>,
    /// The name and the text of each field.
    pub fields: Vec<(String, String)>,
}
