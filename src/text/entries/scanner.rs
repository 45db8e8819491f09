//! Steps through the text, follows its brackets and separators, and hands over the entries.

use std::collections::VecDeque;

use super::labels::{Label, Labels, Sign};
use super::state::{Breaks, Draft, Open, Scope, Skipping};
use super::{Entry, Place, line_of};
use crate::text::characters::{BLANK, continues_name, is_invisible, plain, quoted};
use crate::text::dialect::Source;
use crate::text::parser::MAX_NESTING;
use crate::text::warning::Warning;
use crate::text::wide::Declared;

#[derive(Default)]
pub(super) struct Scanner {
    pub by_lines: bool,
    pub source: Source,
    /// The caller's variables, and the names of the caller's field.
    pub known: Declared,
    pub scope: Scope,
    pub labels: Labels,
    pub place: Place,
    /// The character before this one.
    pub previous: char,
    pub breaks: Breaks,
    pub skipping: Option<Skipping>,
    pub draft: Draft,
    /// The brackets of the lists that are open.
    pub lists: Vec<Open>,
    /// Whether the last entry ended at a comma.
    pub follows_comma: bool,
    /// Whether a list or a quoted formula has just ended, so that no operand may follow.
    pub is_closed: bool,
    pub in_math: bool,
    /// The mark that closes the quotation that is open.
    pub quote: Option<char>,
    pub has_entries: bool,
    pub title: Option<Warning>,
    /// The last rule of a list, which waits for its brackets, and how many lists it is still in.
    rule: Option<(Entry, usize)>,
    pub ready: VecDeque<Entry>,
}

impl Scanner {
    pub fn new(by_lines: bool, source: Source, known: Declared) -> Self {
        Self { by_lines, source, known, place: (1, 1), previous: '\n', ..Self::default() }
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.known.contains(name)
            || self.scope.variables.as_ref().is_some_and(|own| own.contains(name))
    }

    /// Reads the start of `rest`, and returns how many bytes that was.
    pub fn step(&mut self, rest: &str) -> usize {
        let c = rest.chars().next().expect("the text has not ended");
        let (first, one) = (if c.is_ascii() { c } else { plain(c) }, &rest[..c.len_utf8()]);
        if c == '\n' {
            self.line_break();
            return 1;
        } else if self.skipping.is_some() {
            return self.skip(rest);
        } else if c == '\u{feff}' && self.place == (1, 1) {
            return one.len();
        } else if first.is_whitespace() || is_invisible(c) {
            return self.keep(one, if c == BLANK { " " } else { one });
        } else if let Some(length) = self.comment(first, rest).or_else(|| self.layout(first, rest))
        {
            return length;
        }
        let starts_line = !std::mem::replace(&mut self.breaks.has_token, true);
        if std::mem::take(&mut self.breaks.is_new_row) {
            self.first_in_row(first, rest);
        } else if starts_line {
            self.first_token(first, rest);
        }
        if self.draft.is_empty()
            && !self.is_closed
            && !self.draft.is_declaration
            && let Some(length) = self.head(rest)
        {
            return length;
        }
        match first {
            '(' | '[' | '{' => self.open(first, one),
            ')' | ']' | '}' => self.close(first, one),
            ',' if self.draft.inner == 0 && !self.draft.is_declaration => {
                self.comma(one, &rest[one.len()..])
            }
            ';' => self.terminate(one),
            _ => self.markup(first, rest).unwrap_or_else(|| self.run(one, rest)),
        }
    }

    /// Copies `one`, and the plain text after it in `rest`.
    fn run(&mut self, one: &str, rest: &str) -> usize {
        let mut length = self.copy(one);
        let (bytes, start) = (rest.as_bytes(), length);
        loop {
            length += plain_length(&bytes[length..]);
            match bytes[length..] {
                [b'(', next, ..] if next != b'*' => self.draft.inner += 1,
                [b')', ..] if self.draft.inner > 0 => self.draft.inner -= 1,
                _ => break,
            }
            length += 1;
        }
        let run = &rest[start..length];
        self.draft.text.push_str(run);
        self.draft.last = run.trim_end().chars().next_back().or(self.draft.last);
        self.previous = run.chars().next_back().unwrap_or(self.previous);
        self.place.1 += run.len();
        length
    }

    /// Moves past `source`, and puts `text` in its place if the draft has begun.
    pub fn keep(&mut self, source: &str, text: &str) -> usize {
        if !self.draft.text.is_empty() {
            self.draft.text.push_str(text);
        }
        self.previous = source.chars().next_back().unwrap_or(self.previous);
        self.place.1 += source.chars().count();
        source.len()
    }

    pub fn blank(&mut self, source: &str) -> usize {
        if !self.draft.text.is_empty() {
            self.draft.text.extend(source.chars().map(|_| BLANK));
        }
        self.keep(source, "")
    }

    /// Takes `source` as a token.
    pub fn copy(&mut self, source: &str) -> usize {
        if std::mem::take(&mut self.is_closed) {
            self.draft
                .fail(self.place, "expected `;` or a new line after a list or a quoted formula");
        }
        if self.draft.text.is_empty() {
            self.draft.origin = self.place;
        }
        self.draft.text.push_str(source);
        self.draft.last = source.chars().next_back().map(plain);
        self.keep(source, "")
    }

    /// Takes `source` as the token `symbol`.
    pub fn replace(&mut self, source: &str, symbol: char) -> usize {
        self.copy(symbol.encode_utf8(&mut [0; 4]));
        self.blank(&source[source.chars().next().map_or(0, char::len_utf8)..]);
        source.len()
    }

    pub fn open(&mut self, bracket: char, source: &str) -> usize {
        let (was_empty, offset, place) = (self.draft.is_empty(), self.draft.text.len(), self.place);
        let is_leading = was_empty
            && !self.is_closed
            && self.draft.leading.len() + self.lists.len() <= MAX_NESTING;
        self.replace(source, bracket);
        if is_leading {
            let wrapper = self.draft.wrapper.take();
            self.draft.leading.push(Open { bracket, offset, place, wrapper });
            self.draft.last = None;
        } else {
            self.draft.inner += 1;
        }
        source.len()
    }

    pub fn close(&mut self, closer: char, source: &str) -> usize {
        let is_own =
            |list: &Open| matches!((list.bracket, closer), ('(', ')') | ('[', ']') | ('{', '}'));
        if self.draft.inner > 0 {
            self.draft.inner -= 1;
        } else if let Some(open) = self.draft.leading.pop() {
            self.read_options(open.wrapper.as_deref().unwrap_or_default());
        } else if self.lists.last().is_some_and(is_own) {
            self.end_entry(true);
            self.lists.pop();
            if let Some((Entry { rule: Some((_, after)), .. }, depth)) = &mut self.rule {
                *after = format!("{}{closer}", after.trim_end_matches(','));
                *depth = self.lists.len();
            }
            self.ready.extend(self.rule.take_if(|rule| rule.1 == 0).map(|rule| rule.0));
            self.is_closed = true;
            return self.blank(source);
        }
        self.replace(source, closer)
    }

    fn comma(&mut self, source: &str, after: &str) -> usize {
        let is_wrapper = |open: &Open| open.wrapper.is_some();
        if self.draft.leading.last().is_some_and(is_wrapper) {
            self.draft.options.get_or_insert((self.draft.text.len(), self.place));
            return self.copy(source);
        } else if self.draft.leading.is_empty() && self.lists.last().is_some_and(is_wrapper)
            || after.trim_start_matches(' ').starts_with("modulus")
        {
            self.draft
                .fail(self.place, "this option comes after what it applies to: give the field");
        } else if self.refuse_decimal_comma(after) {
            return self.copy(source);
        }
        self.open_lists();
        self.end_entry(true);
        if let Some((Entry { rule: Some((_, after)), .. }, _)) = &mut self.rule {
            after.push(',');
        }
        (self.is_closed, self.follows_comma) = (false, true);
        self.blank(source)
    }

    /// A comma between digits is that of a list only in brackets, and among text without spaces.
    fn refuse_decimal_comma(&mut self, after: &str) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        let (before, line) = (self.draft.text.trim_end_matches(is_digit), after);
        let whole = &self.draft.text[before.len()..];
        let rest = &line[..line.bytes().take(60).take_while(u8::is_ascii_digit).count()];
        let is_part = before.ends_with(|c| c == '^' || continues_name(c)) || before.ends_with("**");
        if whole.is_empty() || rest.is_empty() || is_part || self.source.given().is_some() {
            return false;
        }
        let is_bracketed =
            self.draft.leading.last().or(self.lists.last()).is_some() || self.scope.in_ideal;
        let is_list =
            is_bracketed && !before.trim().contains(' ') && (rest == "0" || !rest.starts_with('0'));
        if !is_list {
            let reason = format!(
                "{} may have a decimal comma, or be two entries: write a number with a point and no \
                 separators, and put a space after the comma of a list",
                quoted(&format!("{whole},{rest}"))
            );
            self.draft.fail(self.place, reason);
        }
        !is_list
    }

    /// Takes the leading brackets for those of lists.
    pub fn open_lists(&mut self) {
        let Some(last) = self.draft.leading.last().map(|open| open.offset) else { return };
        let mut start = self.draft.text.as_bytes()[..=last].to_vec();
        self.draft.leading.iter().for_each(|open| start[open.offset] = BLANK as u8);
        self.draft.text.replace_range(..=last, &String::from_utf8_lossy(&start));
        self.lists.append(&mut self.draft.leading);
    }

    pub fn terminate(&mut self, source: &str) -> usize {
        self.end_entry(true);
        self.end_statement();
        self.blank(source)
    }

    pub fn end_statement(&mut self) {
        (self.is_closed, self.follows_comma, self.scope.in_ideal) = (false, false, false);
    }

    /// Ends the draft. It is `marked` if a terminator, a comma or a bracket shows its end.
    pub fn end_entry(&mut self, marked: bool) {
        let starts = self.starts_of_lines(marked);
        let mut draft = std::mem::take(&mut self.draft);
        // The next entry of a list is compared with the line that the list starts on.
        self.draft.indent = draft.indent;
        if let Some(label) =
            draft.label.as_ref().filter(|_| draft.is_empty() && draft.leading.is_empty())
        {
            draft.fail(label.place, "the text after this label is empty");
        }
        if draft.is_declaration && draft.fault.is_none() {
            let Err(reason) = self.declare(&draft.text, draft.origin) else { return };
            draft.fail(draft.origin, reason);
        } else if draft.is_empty() && draft.leading.is_empty() && draft.fault.is_none() {
            return;
        }
        let later = starts.iter().rev().map(|line| {
            let text = draft.text.split_off(line.offset);
            Draft { text, origin: line.place, ..Draft::default() }
        });
        let later: Vec<_> = later.collect();
        std::iter::once(draft)
            .chain(later.into_iter().rev())
            .for_each(|draft| self.hand_over(draft));
    }

    fn hand_over(&mut self, mut draft: Draft) {
        if draft.fault.is_none() && self.refers_back(&draft) {
            return;
        }
        self.read_modulus(&mut draft);
        self.check_labels(&mut draft);
        if let Some(place) = self.scope.unused_field {
            let reason = "this field comes after the ring, so the entries may be over either: \
                          declare a ring over it";
            draft.fail(place, reason);
        }
        let Draft { text, origin, label, fault, field, is_tex, .. } = draft;
        let is_rule = label.as_ref().is_some_and(|label| label.sign == Sign::Rule);
        let mut entry = Entry {
            origin: if text.is_empty() { self.place } else { origin },
            // A draft may have room for a whole piece of the input.
            text: if text.capacity() > 2 * text.len() + 256 { text.as_str().into() } else { text },
            label: label.map(|label| label.name),
            rule: None,
            warning: self.title.take(),
            fault,
            field: field.or_else(|| self.scope.field.clone()),
            declared: self.scope.variables.clone(),
            source: self.source,
            is_tex: is_tex || self.in_math,
        };
        self.has_entries = true;
        if is_rule || self.rule.is_some() {
            let depth = self.rule.take().map_or(0, |(last, depth)| {
                self.ready.push_back(last);
                depth
            });
            let opened = self.lists.iter().skip(depth).map(|open| open.bracket);
            let mut before: String = std::iter::repeat_n(' ', depth.min(8)).chain(opened).collect();
            before.extend(entry.label.iter().flat_map(|label| [label, " -> "]));
            entry.rule = Some((before, String::new()));
        }
        match entry.rule.is_some() && !self.lists.is_empty() {
            true => self.rule = Some((entry, self.lists.len())),
            false => self.ready.push_back(entry),
        }
    }

    pub fn finish(&mut self) {
        if let Some(Skipping::Block(_, place, _)) = self.skipping {
            self.draft.fail(place, "this comment is never closed");
        } else if let Some(open) = self.lists.last() {
            self.draft.fail(open.place, "this bracket is never closed");
        }
        self.end_entry(false);
        if !self.has_entries {
            self.draft.fail(self.place, "the text is empty");
            self.end_entry(false);
        }
        self.ready.extend(self.rule.take().map(|rule| rule.0));
    }

    /// Whether `rest` starts with a label.
    pub fn sees_label(&self, rest: &str) -> bool {
        Label::read(line_of(rest), self.place).is_some()
    }
}

/// How many bytes at the start are letters, digits, spaces and operators that open no comment.
#[inline]
fn plain_length(bytes: &[u8]) -> usize {
    let ends = |a: u8, next: u8| {
        let is_letter = (a | 32).wrapping_sub(b'a') < 26;
        let is_symbol =
            (a == b' ') | (a == b'*') | (a == b'+') | (a == b'-') | (a == b'^') | (a == b'_');
        let may_open = (a == b'-') | (a == b'/');
        // The digits follow `/`.
        !(is_letter | (a.wrapping_sub(b'/') < 11) | is_symbol)
            | may_open & ((next == a) | (next == b'*'))
    };
    let mut length = 0;
    // A block has no branch, so the compiler takes it as a vector.
    while let Some(block) = bytes[length..].first_chunk::<17>()
        && !(0..16).fold(false, |found, i| found | ends(block[i], block[i + 1]))
    {
        length += 16;
    }
    length + bytes[length..].windows(2).take_while(|pair| !ends(pair[0], pair[1])).count()
}
