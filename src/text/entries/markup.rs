//! What Markdown, LaTeX, a terminal and quotation marks put around and within a polynomial.

use super::labels::{Label, Sign};
use super::line_of;
use super::scanner::Scanner;
use crate::text::atom::string_length;
use crate::text::characters::{continues_name, named_letter, starts_name};
use crate::text::words::{is_word, is_wrapper, lists, split_name};

/// LaTeX's commands that only change the looks.
const LOOKS: &str = "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr \
    displaystyle textstyle it rm bf mathopen mathclose nonumber notag allowbreak";
const FORMULAS: &str = "equation align gather multline displaymath math eqnarray dmath";
/// These may also start a line that goes on with the one before.
const LINE_PROMPTS: [&str; 4] = [">>>", ">", "....:", "..."];

impl Scanner {
    /// Reads what is no token, and so does not start a line.
    pub fn layout(&mut self, first: char, rest: &str) -> Option<usize> {
        let starts_line = !self.breaks.has_token;
        match first {
            '`' | '~' | '=' | '-' if starts_line && is_fence(line_of(rest)) => {
                if !self.has_entries && is_word(self.draft.text.trim()) {
                    let title = std::mem::take(&mut self.draft);
                    self.skip_title(&title.text, title.origin);
                } else if first == '-' {
                    return None;
                }
                self.end_entry(false);
                Some(self.skip_line(line_of(rest)))
            }
            '>' | '.' if starts_line => {
                let prompt = LINE_PROMPTS.into_iter().find(|prompt| rest.starts_with(prompt))?;
                Some(self.blank(prompt))
            }
            '&' if rest.starts_with('&') && (self.in_math || starts_line) => Some(self.blank("&")),
            '~' if rest.starts_with('~') && (self.in_math || self.previous == ']') => {
                Some(self.blank("~"))
            }
            '\\' if !self.draft.is_declaration => self.latex_layout(rest),
            _ => None,
        }
    }

    fn latex_layout(&mut self, rest: &str) -> Option<usize> {
        let (name, after) = command(rest)?;
        let source = &rest[..rest.len() - after.len()];
        if rest[1..].trim_start_matches([' ', '\t']).starts_with('\n') {
            self.breaks.is_continued = !self.draft.is_empty();
            return Some(self.keep("\\", "\\"));
        }
        let length = match name {
            "," | ";" | ":" | "!" | " " => self.blank(source),
            // So wide a space may separate two formulas.
            "quad" | "qquad" => self.keep(source, &"\t".repeat(source.len())),
            "left" | "right" if after.starts_with('.') => self.blank(&rest[..=source.len()]),
            _ if lists(LOOKS, name) => self.blank(source),
            "[" if named_letter(&rest[1..]).is_some() || after.starts_with("ImaginaryI]") => {
                return None;
            }
            "(" | "[" | ")" | "]" => {
                return Some(self.switch_math(source, matches!(name, "(" | "[")));
            }
            "begin" | "end" | "label" | "tag" => {
                let (argument, _) = line_of(after).strip_prefix('{')?.split_once('}')?;
                let (source, kind) =
                    (&rest[..source.len() + argument.len() + 2], argument.trim_end_matches('*'));
                match (name, kind) {
                    ("label" | "tag", _) | (_, "split" | "aligned" | "gathered") => {
                        self.blank(source)
                    }
                    _ => {
                        return lists(FORMULAS, kind)
                            .then(|| self.switch_math(source, name == "begin"));
                    }
                }
            }
            "\\" => {
                self.breaks.is_new_row = true;
                self.blank(source)
            }
            _ => return None,
        };
        self.draft.is_tex = true;
        Some(length)
    }

    /// Decides about the break before a row of LaTeX that starts with `first`.
    pub fn first_in_row(&mut self, first: char, rest: &str) {
        let goes_on = "+*/=$".contains(first)
            || ["\\cdot", "\\times"].iter().any(|sign| rest.starts_with(sign));
        if goes_on
            || self.draft.last.is_none_or(|last| "+-*/".contains(last))
            || self.draft.inner > 0
        {
        } else if first != '-' {
            self.end_entry(true);
        } else if self.draft.label.is_none() {
            let reason = "this row may be an entry of its own, or go on with the one before: end \
                          each entry with `;`, or a row with its sign";
            self.draft.fail(self.place, reason);
        }
    }

    fn switch_math(&mut self, source: &str, opens: bool) -> usize {
        if opens && !self.draft.is_empty() && self.breaks.has_token {
            self.draft
                .fail(self.draft.origin, "text stands before a formula: start a comment with `#`");
        }
        if !opens || !self.draft.is_empty() {
            self.end_entry(!opens);
        }
        (self.in_math, self.is_closed) = (opens, !opens);
        self.blank(source)
    }

    /// Reads a token that is not what it seems, or that only opens or closes a formula.
    pub fn markup(&mut self, first: char, rest: &str) -> Option<usize> {
        let (one, after) = rest.split_at(rest.chars().next()?.len_utf8());
        match first {
            '$' => Some(self.dollar(one, after)),
            // Maple's terminator.
            ':' if self.draft.inner == 0 && self.draft.options.is_none() => {
                let next = line_of(after).trim_start();
                let is_last = next.is_empty() || next.starts_with('#');
                let defines =
                    Label::read(next, self.place).is_some_and(|label| label.sign == Sign::Defines);
                (is_last || defines && !self.draft.is_declaration).then(|| self.terminate(one))
            }
            '\\' => {
                let (name, after) = command(rest)?;
                let source = &rest[..rest.len() - after.len()];
                self.draft.is_tex |= name != "[";
                Some(match name {
                    "cdot" | "times" | "ast" | "*" => self.replace(source, '*'),
                    "div" => self.replace(source, '/'),
                    "{" | "lbrace" => self.open('{', source),
                    "}" | "rbrace" => self.close('}', source),
                    "[" => self.copy(&rest[..=line_of(rest).find(']')?]),
                    _ => self.copy(source),
                })
            }
            '"' if self.draft.inner > 0 && self.quote != Some('"') => {
                Some(self.copy(&rest[..one.len() + string_length(after)?]))
            }
            '"' | '\'' | '`' | '“' | '”' | '‘' | '’' => self.quotation_mark(first, one),
            '.' if !self.draft.is_declaration => {
                let (method, tail) = split_name(after);
                if is_wrapper(method) && tail.starts_with("()") && self.draft.inner == 0 {
                    self.draft.has_wrapper = true;
                    return Some(self.blank(&rest[..one.len() + method.len() + 2]));
                }
                // The full stop of a sentence.
                let next = after.trim_start_matches(' ').chars().next();
                let is_stop = !self.previous.is_ascii_digit()
                    && self.previous != '.'
                    && next.is_none_or(|c| c == '$' || c == '\n');
                is_stop.then(|| self.blank(one))
            }
            _ => None,
        }
    }

    /// LaTeX's opens and closes a formula, Maxima's and REDUCE's ends one, and Mathematica's is part
    /// of a name.
    fn dollar(&mut self, one: &str, after: &str) -> usize {
        let source = if one == "$" && after.starts_with('$') { "$$" } else { one };
        let ends_name =
            self.draft.text.trim_end_matches(|c: char| c.is_ascii_digit()).ends_with(starts_name);
        let is_in_name = match self.source.given() {
            None => after.starts_with(|c: char| c.is_ascii_digit()),
            Some(_) => self.source.is("mathematica") && after.starts_with(continues_name),
        };
        if self.in_math {
            return self.switch_math(source, false);
        } else if ends_name && is_in_name && !self.draft.is_declaration {
            self.draft.has_dollar = true;
            return self.copy(one);
        } else if after.starts_with('.') && (self.draft.is_empty() || !ends_name) {
            self.draft
                .fail(self.place, "Magma's `$.1` is no name: give the ring's variables names");
            return self.copy(one);
        }
        let is_tight = !after.is_empty() && !after.starts_with(char::is_whitespace);
        let opens = self.draft.is_empty() && (!self.is_closed || is_tight)
            || self.previous.is_whitespace() && (is_tight || self.place.1 == 1);
        if opens
            && !self.draft.is_declaration
            && !self.source.is("maxima")
            && !self.source.is("reduce")
        {
            // A line may start with it.
            self.breaks.has_token &= !self.draft.text.trim_end_matches([' ', '\t']).ends_with('\n');
            let length = self.switch_math(source, true);
            self.breaks.has_token = true;
            return length;
        } else if self.draft.has_dollar {
            let reason = "`$` may end an entry, or be part of a name: end each entry with `;`, or name the system";
            self.draft.fail(self.place, reason);
        }
        self.terminate(one)
    }

    fn quotation_mark(&mut self, mark: char, source: &str) -> Option<usize> {
        if self.quote == Some(mark) {
            self.quote = None;
            if !self.draft.is_empty()
                && self.draft.leading.last().is_none_or(|open| open.wrapper.is_none())
            {
                self.open_lists();
                self.end_entry(true);
                self.is_closed = true;
            }
        } else if self.draft.is_empty() && self.quote.is_none() {
            let closer = [('“', '”'), ('‘', '’')].into_iter().find(|pair| pair.0 == mark);
            (self.quote, self.is_closed) = (Some(closer.map_or(mark, |pair| pair.1)), false);
        } else {
            return None;
        }
        Some(self.blank(source))
    }
}

/// The name of the LaTeX command that `text` starts with, and what follows it.
fn command(text: &str) -> Option<(&str, &str)> {
    let rest = text.strip_prefix('\\')?;
    let letters = rest.bytes().take(64).take_while(u8::is_ascii_alphabetic).count();
    Some(rest.split_at(if letters > 0 { letters } else { rest.chars().next()?.len_utf8() }))
}

/// Whether `line` opens or closes a block of code, or underlines a title.
fn is_fence(line: &str) -> bool {
    let mark = line.chars().next().unwrap_or_default();
    let language = line.trim_start_matches(mark).trim();
    line.chars().take(3).eq([mark; 3])
        && (language.is_empty()
            || "`~".contains(mark)
                && language.chars().all(|c| c.is_alphanumeric() || "+-_".contains(c)))
}
