//! What may stand before an entry: a title, declarations, prompts and a label.

use std::sync::Arc;

use super::cut_lines::Cut;
use super::declarations::{Declaration, FieldChange, declaration, with_modulus};
use super::labels::{Label, Sign, after_pattern, label};
use super::scanner::Scanner;
use crate::text::characters::continues_name;
use crate::text::inventory::Declared;
use crate::text::warning::WarningKind;

/// As many as a ring can have.
const MOST_DECLARED: usize = 1 << 16;

impl Scanner {
    /// Deals with the break before the first token of a line, and reads what starts no entry.
    pub fn before_entry(&mut self, first: char, rest: &str) -> Option<usize> {
        let starts_line = !std::mem::replace(&mut self.line.has_token, true);
        if starts_line && !self.draft.is_empty() {
            let is_enclosed = self.draft.awaits_operand() || !self.draft.open.is_empty();
            let is_sure = |label: &Label<'_>| {
                !is_enclosed || label.sign != Sign::Colon && !first.is_ascii_digit()
            };
            if !self.line.is_tied && label(rest, is_enclosed).is_some_and(|label| is_sure(&label)) {
                self.break_before_label();
            } else {
                self.first_token(first, rest);
            }
        }
        if !self.draft.is_empty() || self.draft.is_closed {
            return None;
        }
        self.draft.indent.get_or_insert(self.place.1);
        let is_enclosed =
            !self.draft.open.is_empty() || self.lists.last().is_some_and(|list| list.closer == ')');
        let label = label(rest, is_enclosed).filter(|_| self.draft.name.is_none());
        let is_prompt = label.as_ref().is_some_and(|label| label.sign == Sign::Prompt);
        if std::mem::take(&mut self.at_statement) && self.draft.open.is_empty() && !is_prompt {
            if starts_line && is_report(rest) {
                return Some(self.skip_line(rest));
            } else if let Some(length) = self.declare(rest) {
                return Some(length);
            } else if starts_line && !self.has_entries && !self.by_lines && self.is_title(rest) {
                return Some(self.hold_heading(rest));
            } else if let Some(length) = self.item_number(rest).filter(|_| starts_line) {
                return Some(self.blank(&rest[..length]));
            }
        }
        Some(self.take_label(&label?, rest))
    }

    fn break_before_label(&mut self) {
        if self.draft.is_heading {
            self.drop_heading();
        } else if self.draft.is_labelled {
            self.end_entry(true);
        } else {
            self.break_between_operands(Cut::None);
        }
        (self.at_statement, self.is_foreign) = (true, true);
    }

    fn take_label(&mut self, label: &Label<'_>, rest: &str) -> usize {
        self.is_foreign |= !label.is_strict;
        (self.draft.is_labelled, self.draft.hangs_from_label) = (true, false);
        let sign = (self.place.0, self.place.1 + rest[..label.length].chars().count() - 1);
        let name = label.name.unwrap_or_default();
        let may_be_equation = label.sign == Sign::Equals && !label.is_strict && !name.is_empty();
        if may_be_equation && (self.known.contains(name) || name.chars().all(|c| "xyz".contains(c)))
        {
            self.refuse_equation(sign);
        }
        match label.sign {
            Sign::Prompt => self.at_statement = true,
            _ => self.draft.name = Some((name.to_owned(), sign, may_be_equation)),
        }
        self.blank(&rest[..label.length])
    }

    /// Reads the declaration that `rest` starts with.
    fn declare(&mut self, rest: &str) -> Option<usize> {
        let end = rest.find([';', '$', '#']).unwrap_or(rest.len());
        let (statement, after) = rest.split_at(end);
        let statement = statement.split("//").next().unwrap_or(statement);
        let Declaration { name, variables, field } =
            declaration(statement.trim_end().trim_end_matches(':'), &self.field_name)?;
        // The strict grammar has a product of names in `off nat;`.
        let is_product = statement.chars().all(|c| continues_name(c) || " ()+-*/".contains(c));
        let is_call = statement.contains('(')
            && !statement.contains(" (")
            && !statement.contains(char::is_numeric);
        if is_product
            && !is_call
            && !self.is_foreign
            && variables.is_empty()
            && !after.starts_with('$')
        {
            return None;
        }
        if !variables.is_empty() {
            if name.is_some() {
                self.declared = None;
            }
            let declared: &mut Declared = Arc::make_mut(self.declared.get_or_insert_default());
            variables
                .iter()
                .take(MOST_DECLARED - declared.len())
                .for_each(|name| declared.add(name));
        }
        let text = match field {
            FieldChange::None => None,
            FieldChange::Rationals => Some(None),
            FieldChange::To(text) => Some(Some(text)),
            FieldChange::Modulus(modulus) => {
                Some(Some(with_modulus(&self.field.as_ref()?.0, &modulus)?))
            }
        };
        if let Some(text) = text {
            self.field = text.map(|text| (text.into(), self.place));
            self.field_name = name.clone().filter(|_| variables.is_empty()).unwrap_or_default();
        }
        name.into_iter().for_each(|name| self.remember(name));
        (self.is_foreign, self.has_statements, self.at_statement) = (true, true, true);
        (self.draft.is_labelled, self.draft.indent) = (false, None);
        let is_ended = statement.len() == end && after.starts_with('$');
        Some(self.blank(&rest[..statement.len() + usize::from(is_ended)]))
    }

    /// Whether `line` is words, such as `Feynman denominators`, `Table 2` or `Results:`.
    fn is_title(&self, line: &str) -> bool {
        if !line.starts_with(char::is_alphabetic)
            || line.trim_end().ends_with(['/', '(', ','])
            || line.contains(|c| "^*+=[]{}\\;$#²³".contains(c))
        {
            return false;
        }
        let pieces: Vec<_> =
            line.split([' ', '\t', ':']).filter(|piece| !piece.is_empty()).collect();
        let is_word = |piece: &str, least| {
            piece
                .trim_matches(['(', ')', ',', '.'])
                .split(['-', '\''])
                .all(|part| self.is_free_word(part, least))
        };
        let is_number = |piece: &str| {
            piece.starts_with(|c: char| c.is_ascii_digit()) && !piece.contains(char::is_alphabetic)
        };
        match pieces[..] {
            [only] => self.is_free_word(only.trim_end_matches('.'), 4),
            _ => {
                pieces.iter().any(|piece| is_word(piece, 4))
                    && pieces.windows(2).any(|pair| {
                        is_word(pair[0], 2) && (is_word(pair[1], 2) || is_number(pair[1]))
                    })
                    && !pieces[1..].contains(&"-")
            }
        }
    }

    /// Keeps `line` as it is, to be dropped if a polynomial starts on the next one.
    pub fn hold_heading(&mut self, line: &str) -> usize {
        // In the strict grammar a semicolon ends even this.
        let length = self.copy(line.split(';').next().unwrap_or(line));
        self.line.has_token = true;
        self.draft.is_heading = true;
        if line.starts_with("--") {
            let reason = "`--` is read as two signs: start a comment with `#`";
            self.draft.warn(WarningKind::Words, self.draft.origin, reason);
        }
        length
    }

    /// The length of `2. ` in a numbered list. The first, `1. `, is a factor of 1 in any case.
    fn item_number(&mut self, rest: &str) -> Option<usize> {
        let after = after_pattern(rest, "#.").filter(|after| after.starts_with(' '))?;
        let length = rest.len() - after.len();
        let number = rest[..length - 1].parse().ok().filter(|&number| number == self.item + 1)?;
        let item = after.trim_start();
        if number == 1
            && (item.is_empty() || item.starts_with(['+', '*', '/']) || item.starts_with("- "))
        {
            return None;
        } else if number > 1 || item.starts_with('-') {
            let reason = format!(
                "`{number}.` is read as the number of an item: write a factor as `{number}*`"
            );
            self.draft.warn(WarningKind::Label, self.place, reason);
        }
        self.item = number;
        Some(length)
    }
}

/// Whether `line` is one that a system prints beside its results.
fn is_report(line: &str) -> bool {
    let is_type =
        after_pattern(line, "o# : ").is_some_and(|kind| kind.starts_with(char::is_uppercase));
    let statistics = ["Generated terms =", "Terms in output =", "Bytes used", "sec out of"];
    is_type
        || line.len() < 100
            && line.contains(['=', '.'])
            && statistics.iter().any(|words| line.contains(words))
}
