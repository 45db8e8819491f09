//! Decides which line breaks end a polynomial, and hands over the entries.
//!
//! A break between two operands does. One before `-` has two readings: the lines are a list if
//! other breaks have shown that, and otherwise one sum, as in the strict grammar.

use super::cut_lines::Cut;
use super::draft::{Draft, Entry, MinusLine};
use super::scanner::{Line, Scanner, Skipping};
use crate::text::characters::{quoted, superscript_digit};
use crate::text::warning::{Warning, WarningKind};

/// Enough of a line to see what is drawn above it.
const COMPARED_BYTES: usize = 256;
/// No system wraps two lines that together are shorter than this.
const WRAPPED_WIDTH: usize = 60;
/// A longer number on a line of its own is a wrapped coefficient.
const LONGEST_DRAWN_EXPONENT: usize = 5;

const DRAWN: &str = "exponents and fractions drawn over several lines are not read as such: write \
                     `^` and `/` on one line (`display2d: false`, `InputForm`, `lprint`, \
                     `toString`, `off nat` or `print`)";

impl Scanner {
    pub fn line_break(&mut self, c: char) {
        if std::mem::replace(&mut self.previous, c) == '\r' && c == '\n' {
            return;
        }
        if let Some(Skipping::Line) = self.skipping {
            self.skipping = None;
        }
        let Line { is_begun, has_token, text, above, widths, .. } = std::mem::take(&mut self.line);
        let is_tied = std::mem::take(&mut self.is_continued);
        if !is_tied && self.skipping.is_none() {
            self.draft.hangs_from_label |= self.draft.is_labelled && self.draft.is_empty();
            self.draft.is_closed &= !self.draft.is_empty();
            self.at_statement |= self.draft.is_empty();
            if self.by_lines && !self.draft.is_empty() {
                self.end_line_entry();
            }
        }
        let follows_blank = !has_token && text.trim().is_empty();
        self.widest = self.widest.max(widths[0]);
        let widths = [self.place.1 - 1, widths[0]];
        let (text, above) = (above, if is_begun { text } else { String::new() });
        self.line = Line { is_tied, follows_blank, text, above, widths, ..Line::default() };
        self.line.text.clear();
        if !self.draft.text.is_empty() {
            self.draft.text.push('\n');
        }
        self.place = (self.place.0 + 1, 1);
    }

    /// Looks at a line as a whole for signs of a formula that is drawn over several.
    pub fn begin_line(&mut self, line: &str) {
        let end = line.char_indices().map(|(end, _)| end).find(|&end| end >= COMPARED_BYTES);
        self.line.text.push_str(&line[..end.unwrap_or(line.len())]);
        let Line { text, above, is_tied, .. } = &self.line;
        let is_bar = |line: &str| {
            let bar = line.trim();
            bar.starts_with("---") || bar.contains('─') || bar == "-" && above.trim().len() == 1
        };
        let is_drawn = is_bar(text) && !self.draft.is_empty() && !self.draft.is_heading
            || !is_tied && (is_attached(above, text, true) || is_attached(text, above, false));
        if is_drawn {
            self.draft.warn(WarningKind::Drawn, (self.place.0.max(2) - 1, 1), DRAWN);
            self.line.is_tied = true;
        }
    }

    /// Decides about the break before a line that starts with `first`, and has `rest`.
    pub fn first_token(&mut self, first: char, rest: &str) {
        let is_operator = "+-*/^=:;,)]}$".contains(first)
            || superscript_digit(first).is_some()
            || ["\\cdot", "\\times", "\\div", "\\over", "\\}"]
                .iter()
                .any(|name| rest.starts_with(name));
        if self.draft.is_heading && !is_operator {
            return self.drop_heading();
        }
        self.draft.is_heading = false;
        let starts_row = std::mem::take(&mut self.starts_row);
        let is_tied = self.draft.awaits_operand() || self.draft.is_bracketed();
        let cut = self.mend_cut(rest, is_tied || is_operator && first != '-');
        if self.in_math && self.draft.has_thin_space && !starts_row {
            return self.draft.undo_line_break(" \\");
        } else if self.draft.awaits_operand()
            || cut == Cut::Mended
            || self.line.is_tied
            || self.in_math && (is_operator || !starts_row)
        {
            return;
        } else if !is_operator {
            return self.break_between_operands(cut);
        }
        let indent = self.place.1.saturating_sub(self.draft.indent.unwrap_or(1));
        if first == '+' && indent == 0 {
            (self.draft.has_plus_line, self.has_wrapped) = (true, true);
        } else if first == '-' && !self.draft.is_bracketed() && !self.draft.hangs_from_label {
            self.minus_line(rest, indent);
        }
    }

    fn minus_line(&mut self, rest: &str, indent: usize) {
        let is_spaced = rest.chars().nth(1).is_none_or(char::is_whitespace);
        let is_long = self.line.widths[0] + rest.len() >= WRAPPED_WIDTH;
        let is_cut = is_spaced && self.line.widths[0] == self.cut_width;
        if (is_cut || indent > 0 && (is_spaced || is_long || indent > 1))
            && !self.line.follows_blank
        {
            return;
        }
        let line = MinusLine {
            offset: self.draft.text.len(),
            place: self.place,
            looks_wrapped: is_spaced || indent > 0,
            follows_blank_line: self.line.follows_blank,
        };
        if !self.is_listed {
            return self.draft.minus_lines.push(line);
        }
        let (starts, warning) = self.in_list(&line, &self.draft);
        if starts {
            self.end_line_entry();
        }
        if let Some(warning) = warning {
            self.draft.warn(warning.kind(), warning.position(), warning.reason());
        }
    }

    /// Whether `line` starts an entry of a list of lines, and a warning unless that is clear.
    fn in_list(&self, line: &MinusLine, draft: &Draft) -> (bool, Option<Warning>) {
        let goes_on = self.has_wrapped && (line.looks_wrapped || !draft.is_spaced)
            || !self.is_listed_closely && line.looks_wrapped;
        let starts = line.follows_blank_line || !goes_on;
        let warning = (!line.follows_blank_line && starts == line.looks_wrapped).then(|| {
            let reason = match starts {
                true => {
                    "this line is read as a polynomial of its own: to go on with the one \
                     before, end that line with the `-`"
                }
                false => GOES_ON,
            };
            Warning::new(WarningKind::Lines, line.place, reason)
        });
        (starts, warning)
    }

    pub fn break_between_operands(&mut self, cut: Cut) {
        if self.draft.is_bracketed() {
            let reason = "an operator is missing between two lines, or a bracket is never closed";
            self.draft.fail(self.draft.open[self.draft.open.len() - 1].place, reason);
        }
        (self.is_listed, self.is_foreign) = (true, true);
        self.is_listed_closely |= !self.line.follows_blank;
        self.end_line_entry();
        if cut == Cut::Suspected {
            let reason = "this line is read as a polynomial of its own: if the line before was cut \
                          short by its width, end it with `\\`";
            self.draft.warn(WarningKind::Lines, self.place, reason);
        }
    }

    /// Ends an entry at a line break. Square brackets and braces before it are those of lists.
    fn end_line_entry(&mut self) {
        if !self.draft.is_bracketed() {
            self.open_lists();
        }
        self.end_entry(false);
        self.at_statement = true;
    }

    pub fn drop_heading(&mut self) {
        let Draft { text, origin, warnings, .. } = std::mem::take(&mut self.draft);
        self.draft.warnings = warnings;
        if text.starts_with("--") {
            self.draft.warnings.retain(|warning| warning.position() != origin);
        } else {
            let reason =
                format!("{} is skipped as a title: start a comment with `#`", quoted(text.trim()));
            self.draft.warn(WarningKind::Words, origin, reason);
        }
        (self.is_foreign, self.at_statement) = (true, true);
    }

    /// Hands over the draft. It is `marked` if a terminator, a comma or a label shows its end.
    pub fn end_entry(&mut self, marked: bool) {
        let mut draft = std::mem::take(&mut self.draft);
        match draft.name.take() {
            Some((_, place, _)) if draft.is_empty() && !self.in_math => {
                draft.fail(place, "the text after this label is empty");
            }
            Some((name, ..)) if !self.refers_back(&draft) => self.remember(name),
            _ => {}
        }
        if self.refers_back(&draft) {
            if let Some((_, place)) = draft.field.take() {
                draft.fail(place, "this field comes after its polynomial: give it with `--field`");
            }
            draft.warnings.retain(|warning| warning.kind() != WarningKind::Label);
            draft.last = None;
        }
        if draft.is_empty() && draft.open.is_empty() && draft.fault.is_none() {
            self.draft.warnings = draft.warnings;
            return;
        }
        let mut starts = vec![(0, if draft.text.is_empty() { self.place } else { draft.origin })];
        for line in std::mem::take(&mut draft.minus_lines) {
            let is_clear = marked || draft.has_plus_line && !line.follows_blank_line;
            let (is_start, warning) = match self.is_listed {
                true => self.in_list(&line, &draft),
                false if is_clear => (false, None),
                false => (false, Some(Warning::new(WarningKind::Lines, line.place, GOES_ON))),
            };
            starts.extend(is_start.then_some((line.offset, line.place)));
            if let Some(warning) = warning {
                draft.warn(warning.kind(), warning.position(), warning.reason());
            }
        }
        self.hand_over(draft, &starts);
    }

    /// Whether `draft` only names an earlier entry, as `factor(f)` does.
    fn refers_back(&self, draft: &Draft) -> bool {
        let name = || draft.text.trim_matches(|c: char| c.is_whitespace() || "()".contains(c));
        (draft.has_wrapper || self.is_foreign)
            && self.has_statements
            && draft.open.is_empty()
            && (self.labels.contains(name())
                || draft.has_wrapper && matches!(name(), "%" | "_" | "oo" | "ws"))
    }

    /// Makes an entry of each stretch of `draft` that has one of `starts`.
    fn hand_over(&mut self, mut draft: Draft, starts: &[(usize, (usize, usize))]) {
        let first = self.ready.len();
        for &(offset, origin) in starts.iter().rev() {
            let is_own = |line: usize| offset == 0 || line >= origin.0;
            let text = match offset {
                0 => std::mem::take(&mut draft.text),
                _ => draft.text.split_off(offset),
            };
            self.ready.push_back(Entry {
                // The draft has room for a whole piece of the input, which few entries fill.
                text: if text.capacity() > 2 * text.len() { text.as_str().into() } else { text },
                origin,
                warnings: draft.warnings.extract_if(.., |w| is_own(w.position().0)).collect(),
                fault: draft.fault.take_if(|fault| fault.position().is_none_or(|p| is_own(p.0))),
                field: draft.field.take_if(|(_, p)| is_own(p.0)).or_else(|| self.field.clone()),
                declared: self.declared.clone(),
            });
        }
        (0..starts.len() / 2)
            .for_each(|i| self.ready.swap(first + i, first + starts.len() - 1 - i));
        (self.has_entries, self.has_statements) = (true, true);
    }
}

const GOES_ON: &str = "this line is read as part of the sum before it: if each line is a \
                       polynomial, use `--lines` or end each with `;`";

/// Whether `digits` is a line of exponents or subscripts that are drawn beside the names of `line`.
fn is_attached(digits: &str, line: &str, is_above: bool) -> bool {
    let is_digits = digits.bytes().all(|b| b.is_ascii_digit() || b == b' ' || b == b'-');
    let is_short = || digits.split(' ').all(|number| number.len() <= LONGEST_DRAWN_EXPONENT);
    if !is_digits || !digits.contains(|c: char| c.is_ascii_digit()) || !is_short() {
        return false;
    }
    let line: Vec<_> = line.chars().collect();
    let is_base = |c: char| c.is_alphabetic() || c == ')';
    let is_gap = |column: usize| line.get(column).is_none_or(|&c| c == ' ');
    let follows_base = |column: usize| {
        let stem = line.iter().take(column).rev().find(|c| !c.is_ascii_digit());
        column > 0 && !is_gap(column - 1) && stem.is_some_and(|&c| is_base(c))
    };
    let is_aligned = digits.bytes().enumerate().any(|(column, b)| {
        b != b' '
            && column > 0
            && digits.as_bytes()[column - 1] == b' '
            && follows_base(column)
            && is_gap(column)
    });
    // A first line may have lost its indent, but the gap for its exponent still shows.
    let has_gap =
        line.windows(5).any(|w| is_base(w[0]) && matches!(w[1..], [' ', ' ', '+' | '-', ' ']));
    is_aligned || is_above && has_gap
}
