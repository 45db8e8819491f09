//! Brackets and commas. A bracket before an entry is that of a list once a comma follows in it.

use super::draft::Open;
use super::scanner::{Scanner, Skipping};
use super::wrappers::{self, LISTS, WRAPPERS};
use crate::control::Error;
use crate::text::characters::{continues_name, quoted};
use crate::text::parser::MAX_NESTING;
use crate::text::warning::WarningKind;

/// The options of a wrapper may name as many variables as a ring can have.
const LONGEST_OPTIONS: usize = 1 << 20;

impl Scanner {
    pub fn open(&mut self, bracket: char, source: &str, wrapper: Option<&'static str>) -> usize {
        let closer = match bracket {
            '(' => ')',
            '[' => ']',
            _ => '}',
        };
        let (place, was_empty) = (self.place, self.draft.is_empty());
        if self.draft.open.len() + self.lists.len() < MAX_NESTING {
            self.draft.open.push(Open { closer, offset: self.draft.text.len(), place, wrapper });
            self.draft.leading += usize::from(was_empty);
        } else if self.draft.fault.is_none() {
            let error = Error::limit(format!("nesting is over the limit of {MAX_NESTING} levels"));
            self.draft.fault = Some(error.at(place.0, place.1));
        }
        self.replace(source, if wrapper.is_some() { '(' } else { bracket });
        self.draft.last.take_if(|_| was_empty);
        source.len()
    }

    pub fn close(&mut self, closer: char, source: &str) -> usize {
        let was_closed = std::mem::take(&mut self.draft.is_closed);
        if let Some(open) = self.draft.open.pop() {
            self.draft.leading = self.draft.leading.min(self.draft.open.len());
            let is_wrapper = open.wrapper.is_some() && open.closer == closer;
            self.replace(source, if is_wrapper { ')' } else { closer });
            self.draft.is_closed = was_closed && !is_wrapper;
        } else if self.lists.pop_if(|list| list.closer == closer).is_some() {
            self.end_entry(true);
            self.is_listed = false;
            self.blank(source);
            self.draft.is_closed = true;
        } else {
            self.copy(source);
        }
        source.len()
    }

    /// Reads the start of a call such as `factor(`, `sympy.expand(` or `ideal(`.
    pub fn wrapper(&mut self, word: &str, rest: &str, after: &str) -> Option<usize> {
        if matches!(word, "sp" | "sym" | "sympy") && after.starts_with('.') {
            return Some(self.blank(&rest[..=word.len()]));
        }
        let argument = after.trim_start_matches(' ');
        let bracket = argument.chars().next().filter(|_| word.len() > 3)?;
        let is_bracketed = matches!(bracket, '(' | '[');
        let is_list = self.draft.is_empty() && LISTS.contains(&word);
        let wrapper = WRAPPERS.into_iter().find(|wrapper| *wrapper == word);
        if !is_list && wrapper.is_none() || self.known.contains(word) {
            return None;
        }
        // The strict grammar has a product in `factor (x)`, and a name in `factor(12)`.
        let is_spaced = argument.len() < after.len();
        let inner = argument[bracket.len_utf8()..]
            .trim_start_matches(|c| matches!(c, '0'..='9' | ',' | ' '));
        if !self.is_foreign && (is_spaced || inner.starts_with([')', ']'])) {
            return None;
        } else if !is_bracketed {
            // Macaulay2's `factor f`.
            let is_applied = is_spaced && self.draft.is_empty() && bracket.is_alphabetic();
            self.draft.has_wrapper |= is_applied;
            return is_applied.then(|| self.blank(word));
        }
        (self.draft.has_wrapper, self.is_foreign) = (true, true);
        Some(self.open(bracket, &rest[..rest.len() - argument.len() + 1], wrapper))
    }

    pub fn comma(&mut self, source: &str, after: &str) -> usize {
        let innermost = self.draft.open.last().or(self.lists.last());
        if innermost.is_some_and(|open| open.wrapper.is_some()) {
            self.skipping = Some(Skipping::Options(String::new(), self.place, 0));
            return self.blank(source);
        } else if !self.draft.is_at_top() {
            return self.copy(source);
        }
        let is_bracketed = innermost.is_some_and(|open| open.closer != ')');
        if let Some((whole, rest)) = self.number_around_comma(after) {
            let shown = quoted(&format!("{whole},{rest}"));
            let advice = "write a number with a decimal point and no separators, and put a space \
                          after the comma of a list";
            if rest.len() > 1 && rest.starts_with('0') || whole == "0" && !is_bracketed {
                self.draft.fail(self.place, format!("{shown} has a decimal comma: {advice}"));
                return self.copy(source);
            } else if !is_bracketed || self.draft.is_spaced {
                let reason = format!("the comma in {shown} is read as that of a list: {advice}");
                self.draft.warn(WarningKind::Comma, self.place, reason);
            }
        }
        self.open_lists();
        self.end_entry(true);
        (self.is_listed, self.is_foreign) = (false, true);
        self.blank(source)
    }

    /// The digits on both sides of a comma, unless the first are an exponent or part of a name.
    fn number_around_comma<'a>(&self, after: &'a str) -> Option<(String, &'a str)> {
        let is_digit = |c: char| c.is_ascii_digit();
        let before = self.draft.text.trim_end_matches(is_digit);
        let whole = &self.draft.text[before.len()..];
        let rest = &after[..after.len() - after.trim_start_matches(is_digit).len()];
        let is_part = before.ends_with(|c| c == '^' || continues_name(c)) || before.ends_with("**");
        (!whole.is_empty() && !rest.is_empty() && !is_part).then(|| (whole.to_owned(), rest))
    }

    /// Takes the open brackets, which all came before the draft, for those of lists.
    pub fn open_lists(&mut self) {
        for open in std::mem::take(&mut self.draft.open) {
            self.draft.text.replace_range(open.offset..=open.offset, " ");
            self.lists.push(open);
        }
        self.draft.leading = 0;
    }

    /// Reads one character of the further arguments of a wrapper.
    pub fn option_character(&mut self, one: &str) -> usize {
        let Some(Skipping::Options(options, place, depth)) = &mut self.skipping else {
            unreachable!("the caller has looked")
        };
        match one {
            ";" => {
                self.skipping = None;
                return self.terminate(one);
            }
            ")" | "]" | "}" if *depth == 0 => {}
            _ => {
                *depth =
                    *depth + usize::from("([{".contains(one)) - usize::from(")]}".contains(one));
                options.push_str(if options.len() < LONGEST_OPTIONS { one } else { "" });
                return self.blank(one);
            }
        }
        let (options, place) = (std::mem::take(options), *place);
        let open = self.draft.open.last().or(self.lists.last());
        match wrappers::field_of(open.and_then(|open| open.wrapper).unwrap_or_default(), &options) {
            Ok(None) => {}
            Ok(Some(_)) if self.draft.open.is_empty() => {
                self.draft.fail(place, "this field comes after its list: give it with `--field`");
            }
            Ok(Some(field)) => self.draft.field = Some((field.into(), place)),
            Err(option) => self.draft.fail(place, format!(
                "the argument {} is not understood: give one polynomial, and a field with `--field`",
                quoted(option)
            )),
        }
        self.skipping = None;
        self.close(one.chars().next().expect("it is a bracket"), one)
    }
}
