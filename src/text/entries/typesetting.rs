//! What Markdown, LaTeX and quotation marks put around and within a polynomial.

use super::labels::line_prompt;
use super::scanner::Scanner;
use super::wrappers::WRAPPERS;
use crate::text::characters::named_letter;

/// LaTeX's commands that only change the looks.
const LOOKS: [&str; 26] = [
    "left",
    "right",
    "big",
    "Big",
    "bigg",
    "Bigg",
    "bigl",
    "bigr",
    "Bigl",
    "Bigr",
    "biggl",
    "biggr",
    "Biggl",
    "Biggr",
    "quad",
    "qquad",
    "displaystyle",
    "textstyle",
    "it",
    "rm",
    "bf",
    "mathopen",
    "mathclose",
    "nonumber",
    "notag",
    "allowbreak",
];

impl Scanner {
    /// Reads what is neither a token nor the start of a line: fences, prompts and LaTeX's layout.
    pub fn layout(&mut self, first: char, rest: &str) -> Option<usize> {
        let starts_line = !self.line.has_token;
        match first {
            '`' | '~' | '=' if starts_line && is_fence(rest) => {
                if self.draft.is_heading {
                    self.drop_heading();
                }
                self.end_entry(false);
                (self.is_listed, self.at_statement) = (false, true);
                Some(self.skip_line(rest))
            }
            '-' if starts_line
                && self.draft.is_heading
                && rest.trim_end().bytes().all(|b| b == b'-') =>
            {
                self.drop_heading();
                Some(self.skip_line(rest))
            }
            '>' | '.' if starts_line => {
                let length = line_prompt(rest)?;
                self.is_foreign = true;
                Some(self.blank(&rest[..length]))
            }
            '&' if self.in_math || starts_line => {
                Some(self.blank(&rest[..rest.chars().next()?.len_utf8()]))
            }
            '~' if rest.starts_with('~') && (self.in_math || self.previous == ']') => {
                Some(self.blank("~"))
            }
            '\\' => self.latex_layout(rest),
            _ => None,
        }
    }

    fn latex_layout(&mut self, rest: &str) -> Option<usize> {
        let (name, after) = command(rest)?;
        let source = &rest[..rest.len() - after.len()];
        match name {
            "," | ";" | ":" | "!" | " " => {
                self.draft.has_thin_space = true;
                Some(self.blank(source))
            }
            "left" | "right" if after.starts_with('.') => Some(self.blank(&rest[..=source.len()])),
            _ if LOOKS.contains(&name) => Some(self.blank(source)),
            "[" if named_letter(&rest[1..]).is_some() || after.starts_with("ImaginaryI]") => None,
            "(" | "[" | ")" | "]" => Some(self.switch_math(source, matches!(name, "(" | "["))),
            "begin" | "end" | "label" | "tag" => {
                let (argument, _) = after.strip_prefix('{')?.split_once('}')?;
                let source = &rest[..source.len() + argument.len() + 2];
                let kind = argument.trim_end_matches('*');
                match (name, kind) {
                    ("label" | "tag", _) | (_, "split" | "aligned" | "gathered") => {
                        Some(self.blank(source))
                    }
                    (
                        _,
                        "equation" | "align" | "gather" | "multline" | "displaymath" | "math"
                        | "eqnarray" | "dmath",
                    ) => Some(self.switch_math(source, name == "begin")),
                    _ => None,
                }
            }
            // A new row ends a polynomial unless a sign starts it.
            "\\" => {
                (self.line.has_token, self.starts_row) = (false, true);
                Some(self.blank(source))
            }
            _ => None,
        }
    }

    fn switch_math(&mut self, source: &str, on: bool) -> usize {
        if self.draft.is_heading {
            self.drop_heading();
        }
        let length =
            if on && self.draft.is_empty() { self.blank(source) } else { self.terminate(source) };
        (self.in_math, self.is_foreign) = (on, true);
        length
    }

    /// Reads a token that stands for a plain one, or that only opens or closes a formula.
    pub fn markup(&mut self, first: char, rest: &str) -> Option<usize> {
        let (one, after) = rest.split_at(rest.chars().next()?.len_utf8());
        match first {
            // Maxima and REDUCE end a statement with it.
            '$' => {
                let source = if rest.starts_with("$$") { "$$" } else { one };
                let opens = !self.in_math && (self.draft.is_empty() || self.draft.is_heading);
                Some(self.switch_math(source, opens))
            }
            '\\' => {
                let (name, after) = command(rest)?;
                let source = &rest[..rest.len() - after.len()];
                match name {
                    "cdot" | "times" | "ast" => Some(self.replace(source, '*')),
                    "div" => Some(self.replace(source, '/')),
                    "{" | "lbrace" => Some(self.open('{', source, None)),
                    "}" | "rbrace" => Some(self.close('}', source)),
                    "[" => Some(self.copy(&rest[..=rest.find(']')?])),
                    _ => Some(self.copy(source)),
                }
            }
            '"' | '\'' | '`' | '“' | '”' | '‘' | '’' => self.quotation_mark(first, one),
            '.' => {
                let method =
                    WRAPPERS.iter().find_map(|name| after.strip_prefix(name)?.strip_prefix("()"));
                self.draft.has_wrapper |= method.is_some();
                // The full stop of a sentence.
                let is_stop = !self.previous.is_ascii_digit()
                    && self.previous != '.'
                    && after.trim_start().chars().next().is_none_or(|next| next == '$');
                let length =
                    method.map(|after| rest.len() - after.len()).or(is_stop.then_some(one.len()))?;
                Some(self.blank(&rest[..length]))
            }
            _ => None,
        }
    }

    fn quotation_mark(&mut self, mark: char, source: &str) -> Option<usize> {
        if self.quote == Some(mark) && !(self.draft.is_empty() && self.previous == mark) {
            self.quote = None;
            self.draft.is_closed |= !self.draft.is_empty();
        } else if self.draft.is_empty() {
            self.quote = Some(match mark {
                '“' => '”',
                '‘' => '’',
                _ => mark,
            });
            (self.is_foreign, self.draft.is_closed) = (true, false);
        } else if self.previous != mark || !self.draft.is_closed {
            return None;
        }
        Some(self.blank(source))
    }
}

/// The name of the LaTeX command that `text` starts with, and what follows it.
fn command(text: &str) -> Option<(&str, &str)> {
    let rest = text.strip_prefix('\\')?;
    let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
    Some(rest.split_at(if letters > 0 { letters } else { rest.chars().next()?.len_utf8() }))
}

/// Whether `line` opens or closes a block of code, or underlines a title.
fn is_fence(line: &str) -> bool {
    let mark = line.chars().next().unwrap_or_default();
    let language = line.trim_start_matches(mark);
    line.len() - language.len() >= 3
        && language.chars().all(|c| c.is_alphanumeric() || " \t+-_".contains(c))
        && language.split_whitespace().count() <= 1
}
