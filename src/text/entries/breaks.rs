//! Decides which line breaks end an entry.
//!
//! A break between two operands does, and one beside an operator or in brackets does not. One before
//! `-` has two readings, and is refused unless the layout shows just one: a list, by other breaks, or
//! a sum, by an indent, a line that starts with `+`, or a terminator.

use super::line_of;
use super::scanner::Scanner;
use super::state::MinusLine;
use crate::text::characters::{continues_name, superscript_digit};
use crate::text::lexer::DRAWN;

/// The widths that leave a terminal of 80 columns full, or nearly.
const TERMINAL_WIDTHS: std::ops::RangeInclusive<usize> = 78..=80;
/// No system cuts its lines shorter.
const LEAST_WIDTH: usize = 60;
/// So many lines of a list that start with `-` are held back at most.
const HELD_LINES: usize = 256;
/// Enough of a line to see what is drawn beside it.
const DRAWN_BYTES: usize = 256;

impl Scanner {
    pub fn line_break(&mut self) {
        self.skipping.take_if(|skipping| skipping.ends_with_line());
        let is_continued = std::mem::take(&mut self.breaks.is_continued);
        let goes_on = self.draft.inner > 0 || self.draft.last == Some(',');
        if is_continued || self.skipping.is_some() {
        } else if self.draft.is_declaration && !goes_on || self.by_lines && !self.draft.is_empty() {
            if self.draft.inner == 0 && self.draft.leading.iter().all(|open| open.bracket != '(') {
                self.open_lists();
            }
            self.end_entry(false);
            self.end_statement();
        }
        let breaks = &mut self.breaks;
        breaks.follows_blank = !breaks.has_token && !std::mem::take(&mut breaks.has_comment);
        breaks.widths = [self.place.1 - 1, breaks.widths[0]];
        breaks.widest = breaks.widest.max(breaks.widths[0]);
        (breaks.has_token, breaks.has_comment, self.is_closed) = (is_continued, false, false);
        self.keep("\n", "\n");
        self.place = (self.place.0 + 1, 1);
    }

    /// Decides about the break before a line whose first token starts `rest` with `first`.
    pub fn first_token(&mut self, first: char, rest: &str) {
        let Some(last) = self.draft.last else {
            if self.draft.label.is_none() && !self.draft.has_prompt {
                self.draft.indent = self.place.1;
            }
            return;
        };
        let is_operator = "+-*/^=:;,)]}$".contains(first)
            || superscript_digit(first).is_some()
            || first == '\\'
                && ["\\cdot", "\\times", "\\*", "\\over"].iter().any(|sign| rest.starts_with(sign));
        if self.draft.is_declaration || self.in_math {
            return;
        } else if self.is_drawn(rest) {
            return self.draft.fail((self.place.0 - 1, 1), DRAWN);
        } else if let Some(place) =
            self.breaks.header.take().filter(|_| !is_operator || first == '-')
        {
            let reason = "this line may be a heading, or be entries: start a comment with `#`, end \
                          the line with `;`, or read by lines";
            self.draft.fail(place, reason);
        }
        let is_bracketed =
            self.draft.inner > 0 || !self.draft.leading.is_empty() || !self.lists.is_empty();
        if "+-*/^([{,".contains(last) || self.mend_cut(first, rest, is_bracketed) {
            return;
        }
        let is_indented = self.place.1 > self.draft.indent && !self.breaks.follows_blank;
        match first {
            _ if !is_operator => {
                if is_bracketed {
                    let reason = "an operator or a comma is missing between two lines, or a bracket is never closed";
                    self.draft.fail((self.place.0 - 1, self.breaks.widths[0].max(1)), reason);
                } else if self.draft.label.is_none()
                    && !self.draft.has_prompt
                    && !self.breaks.is_listed_closely
                    && !self.sees_label(rest)
                {
                    self.breaks.is_listed = true;
                    self.breaks.is_listed_closely = !self.breaks.follows_blank;
                }
                self.next_line_entry();
            }
            '+' if !is_indented && !is_bracketed => self.draft.wraps = true,
            '-' if !is_indented && !is_bracketed => {
                if self.draft.minus_lines.len() == HELD_LINES && self.is_list() {
                    return self.next_line_entry();
                }
                let is_spaced = rest.chars().nth(1).is_none_or(char::is_whitespace);
                let (offset, follows_blank) = (self.draft.text.len(), self.breaks.follows_blank);
                self.draft.minus_lines.push(MinusLine {
                    offset,
                    place: self.place,
                    is_spaced,
                    follows_blank,
                });
            }
            _ => {}
        }
    }

    fn next_line_entry(&mut self) {
        self.end_entry(false);
        self.end_statement();
        self.draft.indent = self.place.1;
    }

    /// Whether each of the draft's lines that start with `-` is plainly an entry.
    fn is_list(&self) -> bool {
        let (draft, breaks) = (&self.draft, &self.breaks);
        let is_close = breaks.is_listed_closely || self.source.given().is_some();
        let starts = |line: &MinusLine| {
            !line.is_spaced && (is_close || line.follows_blank && breaks.is_listed)
        };
        draft.label.is_none()
            && !draft.has_prompt
            && !draft.wraps
            && !breaks.has_wrapped
            && draft.minus_lines.iter().all(starts)
    }

    /// The lines of the draft that start further entries.
    pub fn starts_of_lines(&mut self, marked: bool) -> Vec<MinusLine> {
        let is_list = !marked && self.draft.fault.is_none() && self.is_list();
        let lines = std::mem::take(&mut self.draft.minus_lines);
        let is_closed_up = self.draft.wraps && lines.iter().all(|line| !line.follows_blank);
        let is_named = self.draft.label.is_some() || self.draft.has_prompt;
        let is_sum = (marked || is_closed_up) && (is_named || !self.breaks.is_listed);
        self.breaks.has_wrapped |= self.draft.wraps && !marked;
        if marked {
            (self.breaks.is_listed, self.breaks.is_listed_closely) = (false, false);
        }
        if let Some(line) = lines.first().filter(|_| !is_list && !is_sum) {
            let reason = "this line may be an entry of its own, or go on with the one before: end \
                          each entry with `;`, or read by lines";
            self.draft.fail(line.place, reason);
        }
        if is_list { lines } else { Vec::new() }
    }

    /// Whether the entry goes on because a terminal has cut the line before at its width.
    fn mend_cut(&mut self, first: char, rest: &str, is_bracketed: bool) -> bool {
        let [width, earlier] = self.breaks.widths;
        let repeats = width == earlier
            && self.draft.origin.0 + 2 <= self.place.0
            && self.draft.minus_lines.is_empty();
        let is_full = width >= LEAST_WIDTH.max(self.breaks.widest)
            && (TERMINAL_WIDTHS.contains(&width) || repeats);
        if !is_full
            || self.place.1 > 1
            || line_of(rest).chars().count() > width
            || self.sees_label(rest)
        {
            return false;
        }
        let is_sure = is_bracketed || repeats || self.draft.has_prompt;
        let before = self.draft.text.strip_suffix('\n').unwrap_or_default();
        let (stem, after) =
            (before.trim_end_matches(continues_name), rest.trim_start_matches(continues_name));
        let (head, tail) = (&before[stem.len()..], &rest[..rest.len() - after.len()]);
        let is_cut = match head.starts_with(|c: char| c.is_ascii_digit()) {
            _ if head.is_empty() || tail.is_empty() => return is_sure && first == '-',
            true => first.is_ascii_digit(),
            false => stem.contains(&[head, tail].concat()) || is_sure && first.is_ascii_digit(),
        };
        if is_cut && is_sure {
            self.draft.text.insert(self.draft.text.len() - 1, '\\');
        } else if is_cut && self.source.given().is_none() {
            self.draft.fail(self.place, format!(
                "this line may be an entry of its own, or the rest of one that was cut at {width} \
                 columns: end a cut line with `\\`, or read by lines"
            ));
        }
        is_cut && is_sure
    }

    /// Whether the line that `rest` starts in, or the one before it, holds the other's exponents,
    /// subscripts or fraction bar.
    fn is_drawn(&self, rest: &str) -> bool {
        let is_digit_line = |text: &str| {
            text.bytes()
                .take(DRAWN_BYTES)
                .take_while(|&b| b != b'\n')
                .all(|b| b" -0123456789".contains(&b))
        };
        let above = self.draft.text.trim_end_matches(' ').strip_suffix('\n').unwrap_or_default();
        if self.breaks.follows_blank
            || above.len() > DRAWN_BYTES
            || !is_digit_line(rest) && !is_digit_line(above)
        {
            return rest.starts_with("---");
        }
        let is_named = self.draft.label.is_some() || self.draft.has_prompt;
        let indent = if above.contains('\n') { 0 } else { self.draft.origin.1 - 1 };
        let above =
            " ".repeat(indent.min(DRAWN_BYTES)) + above.rsplit('\n').next().unwrap_or(above);
        let below = " ".repeat((self.place.1 - 1).min(DRAWN_BYTES)) + line_of(rest);
        let is_attached = |digits: &str, line: &str| {
            let line: Vec<_> = line.chars().take(2 * DRAWN_BYTES).chain([' ']).collect();
            let is_base = |c: char| c.is_alphanumeric() || c == ')';
            let fits = |column: usize| line.get(column) == Some(&' ') && is_base(line[column - 1]);
            // A first line may have lost its indent, but the gap for its exponent still shows.
            let has_gap = line
                .windows(5)
                .any(|w| is_base(w[0]) && matches!(w[1..], [' ', ' ', '+' | '-', ' ']));
            is_digit_line(digits)
                && digits.contains(char::is_numeric)
                && line.iter().any(|c| c.is_alphabetic())
                && (has_gap
                    || digits
                        .as_bytes()
                        .windows(2)
                        .zip(1..)
                        .any(|(w, column)| w[0] == b' ' && w[1] != b' ' && fits(column)))
        };
        rest.starts_with("---")
            || below.trim() == "-" && above.trim().len() == 1
            || !is_named && is_attached(&above, &below)
            || is_attached(&below, &above)
    }
}
