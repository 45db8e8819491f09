//! Comments. An opener that some system reads as an operator starts one only if what follows it
//! cannot be that operator's operand; where both readings stand, the entry is refused.

use super::line_of;
use super::scanner::Scanner;
use super::state::Skipping;
use crate::text::characters::{continues_name, quoted};
use crate::text::words::{is_word, is_wrapper, names_in};

/// C's, Mathematica's, Macaulay2's and Julia's. Only Mathematica's nest.
const BLOCKS: [(&str, &str); 4] = [("/*", "*/"), ("(*", "*)"), ("-*", "*-"), ("#=", "=#")];
const OPENERS: [&str; 6] = ["#", "//", "--", "%", "\\\\", "*"];

#[derive(PartialEq)]
enum Reading {
    Comment,
    Formula,
    Either,
}

impl Scanner {
    /// Starts the comment that `rest` starts with, if it does.
    pub fn comment(&mut self, first: char, rest: &str) -> Option<usize> {
        if !matches!(first, '/' | '(' | '-' | '#' | '%' | '\\' | '*') {
            return None;
        }
        let is_julia = || rest[2..].starts_with(char::is_whitespace);
        if let Some(block) = BLOCKS
            .into_iter()
            .find(|(opener, _)| rest.starts_with(opener) && (first != '#' || is_julia()))
        {
            (self.skipping, self.breaks.has_comment) =
                (Some(Skipping::Block(block, self.place, 0)), true);
            return Some(self.blank(block.0));
        }
        let opener = OPENERS.into_iter().find(|opener| rest.starts_with(opener))?;
        let starts = self.draft.is_empty() && self.draft.leading.is_empty();
        // FORM's comment is a star in the first column, or after a statement.
        if opener == "*"
            && !(starts && !self.is_closed && self.draft.label.is_none()
                || self.place.1 == 1 && self.source.is("form") && self.source.given().is_some())
        {
            return None;
        }
        let is_own = self.source.rules().comments.contains(&opener);
        let is_tight = self.previous.is_ascii_digit()
            && rest[opener.len()..].starts_with(|c: char| c.is_ascii_digit());
        if opener == "//" && is_tight && !is_own {
            return None;
        }
        let line = line_of(rest);
        let reading = self.reading(opener, &line[opener.len()..], starts);
        match reading {
            Reading::Comment => {}
            _ if is_own && (self.source.given().is_some() || reading == Reading::Either) => {}
            Reading::Formula if !is_own || !matches!(opener, "//" | "--") => return None,
            _ if self.source.given().is_some() => return None,
            _ => {
                let reason = format!(
                    "{} may start a comment, or go on with a formula: start a comment with `#`, or \
                     name the system",
                    quoted(opener)
                );
                self.draft.fail(self.place, reason);
            }
        }
        Some(self.skip_line(line))
    }

    /// What all systems agree on about `opener` before `text`. It `starts` an entry, or is in one.
    fn reading(&self, opener: &str, text: &str, starts: bool) -> Reading {
        let starts_line = starts || !self.breaks.has_token;
        let is_free = |name: &str| name.len() > 2 && is_word(name) && !self.is_declared(name);
        let statement = text.split(';').next().unwrap_or(text);
        // A short distance keeps a long line linear.
        let has_word = names_in(statement).take(32).any(is_free);
        let mut pieces =
            statement.split_whitespace().map(|piece| piece.trim_end_matches([',', '.', ':']));
        let is_piece = |piece: &str| piece.chars().all(continues_name);
        let is_prose = has_word
            && (pieces.next().is_some_and(is_piece) && pieces.next().is_some_and(is_piece)
                || statement.contains(['?', '!', '\'', '=']));
        let is_apart = text.is_empty() || text.starts_with([' ', '\t']);
        let is_row = self.in_math || text.contains(['\\', '&']) && !starts || self.draft.is_tex;
        let is_sentence = || {
            statement.chars().all(|c| c.is_alphabetic() || " ,.".contains(c))
                && names_in(statement).last().is_some_and(is_free)
        };
        let is_comment = match opener {
            // Mathematica's `#1` is an operand.
            "#" => {
                starts_line && self.draft.last != Some('(')
                    || !text.starts_with(|c: char| c.is_ascii_digit() || c == '^')
                    || !self.draft.last.is_some_and(|last| "+-*/([".contains(last))
            }
            "//" => {
                starts_line
                    || is_prose
                    || text.starts_with('/')
                    || text.trim().is_empty()
                    || text.split("//").all(|name| is_wrapper(name.trim()))
            }
            "--" => {
                starts_line
                    && (has_word && (is_apart || is_prose)
                        || starts && text.trim().chars().all(|c| c == '-'))
                    || is_prose
                        && is_apart
                        && (statement.contains(['?', '!', '\'', '=', ':']) || is_sentence())
            }
            "%" => {
                is_prose && !text.starts_with(char::is_numeric) && !text.starts_with("pi ")
                    || is_apart && has_word
                    || starts_line
                        && (text.starts_with('%')
                            || is_apart
                                && !text.trim_start().starts_with(['+', '-', '*', '/', '^', ')']))
            }
            "\\\\" => !is_row && (starts_line || has_word),
            _ => {
                has_word && !text.contains(['+', '^'])
                    || text.trim().chars().all(|c| "*-=".contains(c))
            }
        };
        match opener {
            _ if is_comment => Reading::Comment,
            "//" | "--" if has_word && (is_apart || self.previous.is_whitespace()) => {
                Reading::Either
            }
            // Mathematica's `x // N` applies a function.
            "//" if is_apart && text.trim_start().starts_with(char::is_alphabetic) => {
                Reading::Either
            }
            "--" if starts_line && is_apart => Reading::Either,
            "\\\\" if !is_row && !text.trim().is_empty() => Reading::Either,
            "*" => Reading::Either,
            _ => Reading::Formula,
        }
    }

    pub fn skip_line(&mut self, line: &str) -> usize {
        (self.skipping, self.breaks.has_comment) = (Some(Skipping::Line), true);
        self.blank(line)
    }

    /// Reads on within a comment.
    pub fn skip(&mut self, rest: &str) -> usize {
        self.breaks.has_comment = true;
        let Some(Skipping::Block((opener, closer), _, depth)) = &mut self.skipping else {
            return self.blank(line_of(rest));
        };
        if rest.starts_with(*closer) {
            match depth {
                0 => self.skipping = None,
                _ => *depth -= 1,
            }
        } else if *opener == "(*" && rest.starts_with(*opener) {
            *depth += 1;
        } else {
            return self.blank(&rest[..rest.chars().next().map_or(0, char::len_utf8)]);
        }
        self.blank(&rest[..2])
    }
}
