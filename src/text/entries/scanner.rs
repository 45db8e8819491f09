//! The state of a splitter, and its one step: copy or blank out the next token.

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::draft::{Draft, Entry, Open, Place};
use crate::text::characters::{continues_name, is_invisible, plain, quoted};
use crate::text::inventory::Declared;
use crate::text::warning::WarningKind;

/// Keeps the memory of a long file of labelled entries constant.
const REMEMBERED_LABELS: usize = 4096;

/// A stretch of the text that no entry holds.
pub(super) enum Skipping {
    Line,
    /// A comment: its opener, its closer, its start and how deep it is nested.
    Block(&'static str, &'static str, Place, usize),
    /// The further arguments of a wrapper, their start and the depth of their brackets.
    Options(String, Place, usize),
}

/// What is known of the line being read.
#[derive(Default)]
pub(super) struct Line {
    /// Whether any of it has been read.
    pub is_begun: bool,
    /// Whether a token has been read on it.
    pub has_token: bool,
    /// Whether a backslash or a drawing ties it to the line before.
    pub is_tied: bool,
    pub follows_blank: bool,
    /// Its start, and that of the line before.
    pub text: String,
    pub above: String,
    /// The widths of the line before and of the one before that.
    pub widths: [usize; 2],
}

#[derive(Default)]
pub(super) struct Scanner {
    /// Whether each line is an entry.
    pub by_lines: bool,
    pub known: Arc<Declared>,
    pub ready: VecDeque<Entry>,
    pub draft: Draft,
    pub place: Place,
    pub line: Line,
    /// Whether the line ends in a backslash.
    pub is_continued: bool,
    /// The last character read.
    pub previous: char,
    pub skipping: Option<Skipping>,
    /// The lists that are open.
    pub lists: Vec<Open>,
    /// The quotation mark that is awaited.
    pub quote: Option<char>,
    /// Whether LaTeX's math mode is on, where a line break is a space.
    pub in_math: bool,
    /// Whether its `\\` has just ended a row.
    pub starts_row: bool,
    /// Whether a declaration may start here.
    pub at_statement: bool,
    /// Whether line breaks have separated polynomials since the last `;`.
    pub is_listed: bool,
    /// Whether they have done so without a blank line.
    pub is_listed_closely: bool,
    /// Whether a polynomial has gone on in a line that starts with `+` and is not indented.
    pub has_wrapped: bool,
    /// The greatest width of a line before the last, and the width at which lines have been cut.
    pub widest: usize,
    pub cut_width: usize,
    /// Whether the strict grammar refuses the text so far, so that its readings no longer bind.
    pub is_foreign: bool,
    pub has_entries: bool,
    /// Whether there has been an entry or a declaration.
    pub has_statements: bool,
    /// The number of the last item of a numbered list.
    pub item: u64,
    pub labels: FxHashSet<String>,
    pub declared: Option<Arc<Declared>>,
    /// The last field that was declared, and the name that it was given.
    pub field: Option<(Arc<str>, Place)>,
    pub field_name: String,
}

impl Scanner {
    pub fn new(by_lines: bool, known: Arc<Declared>) -> Self {
        let (place, previous, is_foreign) = ((1, 1), '\n', by_lines);
        Self { by_lines, known, place, previous, is_foreign, at_statement: true, ..Self::default() }
    }

    /// Reads something from `rest`, the rest of the line, and returns its length.
    pub fn step(&mut self, rest: &str) -> usize {
        if !std::mem::replace(&mut self.line.is_begun, true) && self.skipping.is_none() {
            self.begin_line(rest);
        }
        let length = self.token(rest);
        self.previous = rest[..length].chars().next_back().expect("each step reads something");
        length
    }

    fn token(&mut self, rest: &str) -> usize {
        let first = rest.chars().next().expect("the caller handles line breaks");
        let (c, one) = (plain(first), &rest[..first.len_utf8()]);
        if self.skipping.is_some() {
            return self.skip(rest);
        } else if self.draft.is_over_a_limit() && self.line.has_token && first != ';' {
            // Nothing more of this entry is needed, or kept.
            let skipped = rest.split(';').next().unwrap_or(rest);
            (self.place.1, self.draft.last) = (self.place.1 + skipped.chars().count(), Some(')'));
            return skipped.len();
        } else if c == '\u{feff}' && self.place == (1, 1) {
            return one.len();
        } else if c.is_whitespace() || c == '\u{1a}' {
            // Editors of the DOS line end a file with Ctrl-Z.
            self.draft.is_spaced |= matches!(self.previous, '+' | '-');
            return self.blank(one);
        } else if is_invisible(c) {
            return if self.draft.text.is_empty() { self.blank(one) } else { self.append(one) };
        } else if c == '\\' && rest[one.len()..].trim_start_matches([' ', '\t']).is_empty() {
            self.is_continued = true;
            return if self.draft.is_empty() { self.blank(rest) } else { self.append(rest) };
        }
        if let Some(length) = self.comment(c, rest).or_else(|| self.layout(c, rest)) {
            return length;
        }
        if let Some(length) = self.before_entry(c, rest).or_else(|| self.markup(c, rest)) {
            return length;
        }
        let after = &rest[one.len()..];
        match c {
            ';' => self.terminate(one),
            ':' if self.colon_ends(after) => self.terminate(one),
            ',' => self.comma(one, after),
            '(' | '[' | '{' => self.open(c, one, None),
            ')' | ']' | '}' => self.close(c, one),
            _ if continues_name(c) => self.word(rest),
            _ => self.copy(one),
        }
    }

    /// Maple's `:`, and not that of `:=` or of a ratio.
    fn colon_ends(&self, after: &str) -> bool {
        let next = after.trim_start().chars().next();
        let is_attached = !self.previous.is_whitespace() && after.starts_with(' ');
        next.is_none_or(|next| next == '#' || is_attached && next.is_alphabetic())
    }

    fn word(&mut self, rest: &str) -> usize {
        let is_number = rest.starts_with(|c: char| c.is_ascii_digit());
        let belongs =
            |c: char| if is_number { c.is_ascii_digit() } else { continues_name(plain(c)) };
        let (word, after) = rest.split_at(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
        if is_number {
            return self.copy(word);
        } else if let Some(length) = self.wrapper(word, rest, after) {
            return length;
        }
        match &self.draft.name {
            Some((name, place, true)) if name == word => self.refuse_equation(*place),
            _ if !self.labels.is_empty() && self.labels.contains(word) => {
                let reason = format!(
                    "{} is read as a variable, not as what it was set to: write that out",
                    quoted(word)
                );
                self.draft.warn(WarningKind::Label, self.place, reason);
            }
            _ => {}
        }
        self.copy(word)
    }

    pub fn refuse_equation(&mut self, place: Place) {
        self.draft.fail(place, "`=` makes this an equation: give the polynomial alone");
    }

    pub fn remember(&mut self, label: String) {
        if !label.is_empty()
            && self.labels.len() < REMEMBERED_LABELS
            && !self.known.contains(&label)
        {
            self.labels.insert(label);
        }
    }

    /// Adds `source` to the draft without a word about it. Each such method returns its length.
    pub fn append(&mut self, source: &str) -> usize {
        if self.draft.text.is_empty() {
            self.draft.origin = self.place;
        }
        self.draft.text.push_str(source);
        self.place.1 += source.chars().count();
        source.len()
    }

    /// Adds a token to the draft.
    pub fn copy(&mut self, source: &str) -> usize {
        self.refuse_after_list();
        self.draft.has_thin_space = false;
        self.draft.last = source.chars().next_back().map(plain);
        self.append(source)
    }

    pub fn refuse_after_list(&mut self) {
        if self.draft.is_closed {
            self.draft.fail(self.place, "a list or a quotation cannot be part of a formula");
        }
    }

    /// Adds a space for each character of `source`.
    pub fn blank(&mut self, source: &str) -> usize {
        let width = source.chars().count();
        if !self.draft.text.is_empty() {
            self.draft.text.extend(std::iter::repeat_n(' ', width));
        }
        self.place.1 += width;
        source.len()
    }

    /// Adds `symbol` in place of the first character of `source`, and blanks out the others.
    pub fn replace(&mut self, source: &str, symbol: char) -> usize {
        self.copy(symbol.encode_utf8(&mut [0; 4]));
        self.blank(&source[source.chars().next().map_or(0, char::len_utf8)..]);
        source.len()
    }

    /// Ends a statement at `source`.
    pub fn terminate(&mut self, source: &str) -> usize {
        self.end_entry(true);
        (self.is_listed, self.at_statement) = (false, true);
        self.blank(source)
    }

    pub fn finish(&mut self) {
        if let Some(Skipping::Block(.., place, _)) = self.skipping.take() {
            self.draft.fail(place, "this comment is never closed");
        }
        self.end_entry(false);
        if let Some(list) = std::mem::take(&mut self.lists).first() {
            self.draft.fail(list.place, "this bracket is never closed");
        } else if !self.has_entries {
            self.draft.fail((1, 1), "the text is empty");
        }
        self.end_entry(true);
    }
}
