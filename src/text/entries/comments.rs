//! Comments. Where the strict grammar reads an opener as an operator, words must follow it.

use super::scanner::{Scanner, Skipping};
use crate::text::characters::continues_name;
use crate::text::warning::WarningKind;
use crate::text::words::is_word;

/// C's, Mathematica's and Macaulay2's. Only Mathematica's nest.
const BLOCKS: [(&str, &str); 3] = [("/*", "*/"), ("(*", "*)"), ("-*", "*-")];

impl Scanner {
    /// Starts the comment that `rest` starts with, if it does.
    pub fn comment(&mut self, first: char, rest: &str) -> Option<usize> {
        if !matches!(first, '/' | '(' | '-' | '#' | '%' | '\\' | '*') {
            return None;
        }
        let is_julia = rest.trim_end() == "#=" || rest.starts_with("#= ");
        let block = BLOCKS.into_iter().find(|(opener, _)| rest.starts_with(opener));
        if let Some((opener, closer)) = block.or(is_julia.then_some(("#=", "=#"))) {
            self.skipping = Some(Skipping::Block(opener, closer, self.place, 0));
            self.is_foreign = true;
            return Some(self.blank(opener));
        }
        let starts = self.draft.is_empty();
        let starts_line = !self.line.has_token && !self.line.is_tied;
        let is_apart = self.previous.is_whitespace();
        let is_comment = if let Some(text) = rest.strip_prefix('#') {
            starts || is_apart || !text.is_empty()
        } else if let Some(text) = rest.strip_prefix("//") {
            let is_apart = is_apart || text.starts_with(' ');
            let is_comment = starts
                || text.starts_with('/')
                || is_apart && self.is_prose(text)
                || text.starts_with(char::is_uppercase) && self.is_prose(text)
                || self.is_foreign && (starts_line || is_apart && self.has_word(text));
            let may_be = is_apart
                && (self.has_word(text) || text.trim_start().starts_with(char::is_alphabetic));
            self.doubt_comment(!is_comment && may_be, "`//` is read as a division");
            is_comment
        } else if let Some(text) = rest.strip_prefix("--") {
            let is_apart =
                (is_apart || starts) && (text.is_empty() || text.starts_with([' ', '-']));
            let may_be = is_apart && (self.has_word(text) || starts_line && !text.starts_with('-'));
            let is_rule = starts && text.len() > 1 && text.trim_end().bytes().all(|b| b == b'-');
            let is_comment =
                may_be && (self.is_foreign || !is_formula(text)) || is_rule && self.is_foreign;
            if !is_comment && (may_be || is_rule) && starts && starts_line {
                return Some(self.hold_heading(rest));
            }
            self.doubt_comment(!is_comment && may_be, "`--` is read as two signs");
            is_comment
        } else if let Some(text) = rest.strip_prefix('%') {
            let after_name = text.trim_start_matches(continues_name);
            let is_name = after_name.len() < text.len();
            let is_sentence = after_name.is_empty() && text.len() > 3
                || after_name.starts_with(' ') && self.is_prose(after_name);
            let has_space = text.is_empty() || text.starts_with([' ', '%', '\t']);
            has_space && (starts_line || starts && !self.draft.has_wrapper || self.has_word(text))
                || starts_line && is_name && self.is_prose(text) && is_sentence
        } else if let Some(text) = rest.strip_prefix("\\\\") {
            !self.in_math && (starts || self.has_word(text) && !text.contains('\\'))
        } else {
            // FORM's.
            first == '*' && starts && self.place.1 == 1
        };
        is_comment.then(|| self.skip_line(rest))
    }

    pub fn skip_line(&mut self, rest: &str) -> usize {
        (self.skipping, self.is_foreign) = (Some(Skipping::Line), true);
        self.blank(rest)
    }

    fn doubt_comment(&mut self, is_doubtful: bool, reading: &str) {
        if is_doubtful {
            let reason = format!("{reading}: start a comment with `#`");
            self.draft.warn(WarningKind::Words, self.place, reason);
        }
    }

    /// Reads on within a comment or the options of a wrapper.
    pub fn skip(&mut self, rest: &str) -> usize {
        let one = &rest[..rest.chars().next().map_or(0, char::len_utf8)];
        match &mut self.skipping {
            Some(Skipping::Block(_, closer, _, 0)) if rest.starts_with(*closer) => {
                self.skipping = None;
                self.blank(&rest[..2])
            }
            Some(Skipping::Block(opener, closer, _, depth)) if *opener == "(*" => {
                let (opens, closes) = (rest.starts_with(*opener), rest.starts_with(*closer));
                *depth = *depth + usize::from(opens) - usize::from(closes);
                self.blank(if opens || closes { &rest[..2] } else { one })
            }
            Some(Skipping::Block(..)) => self.blank(one),
            Some(Skipping::Options(..)) => self.option_character(one),
            Some(Skipping::Line) | None => self.blank(rest),
        }
    }

    pub fn is_free_word(&self, name: &str, least: usize) -> bool {
        is_word(name, least) && !self.known.contains(name)
    }

    /// Whether `text` starts with a word, or with a letter and then has one.
    fn is_prose(&self, text: &str) -> bool {
        let text = text.trim_start();
        let (name, after) = text.split_at(text.find(|c| !continues_name(c)).unwrap_or(text.len()));
        self.is_free_word(name, 2)
            || name.starts_with(char::is_alphabetic)
                && !self.known.contains(name)
                && self.has_word(after)
    }

    /// Whether `text` has a word within a short distance, which keeps a long line linear.
    fn has_word(&self, text: &str) -> bool {
        text.split(|c| !continues_name(c)).take(32).any(|name| self.is_free_word(name, 3))
    }
}

/// Whether `text` has only characters that the strict grammar takes.
fn is_formula(text: &str) -> bool {
    let statement = text.split(';').next().unwrap_or(text);
    !statement.contains(['.', ',', ':', '\'', '"', '?', '!', '=', '<', '>', '@', '&'])
}
