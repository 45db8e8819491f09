//! Cuts a text into entries, one for each polynomial, while the text is still arriving.
//!
//! An entry is a copy of its stretch of the text in which comments, labels and the brackets of
//! lists are blanked out, so that each line and column stays where it was. Whatever the strict
//! grammar accepts between two semicolons stays one entry with the same meaning.
//! Cost: time linear in the text, and the memory of the longest entry.

mod brackets;
mod breaks;
mod colours;
mod comments;
mod cut_lines;
mod declarations;
mod draft;
mod labels;
mod scanner;
mod statements;
mod typesetting;
mod wrappers;

use std::sync::Arc;

use colours::Colours;
pub use draft::Entry;
use scanner::Scanner;

use super::inventory::Declared;
use crate::control::{Error, Result};

/// How far along a line a label, a declaration or a title is looked for.
const LOOKAHEAD: usize = 4096;

/// Cuts a text that arrives in pieces into [entries](Entry). See [`Reader`](crate::Reader).
pub struct Splitter {
    colours: Colours,
    unread: String,
    scanner: Scanner,
}

impl Splitter {
    /// `known` holds the declared variables and the names of the field.
    pub(crate) fn new(lines: bool, known: Arc<Declared>) -> Self {
        let scanner = Scanner::new(lines, known);
        Self { colours: Colours::default(), unread: String::new(), scanner }
    }

    /// Takes the next piece of the text, which may end anywhere. Fails only for want of memory.
    pub fn push(&mut self, piece: &str) -> Result<()> {
        let room = self.unread.try_reserve(piece.len());
        room.and_then(|()| self.scanner.draft.text.try_reserve(self.unread.len() + piece.len()))
            .map_err(|_| {
                Error::limit("memory limit reached: the system has no room for the text")
            })?;
        self.colours.strip(piece, &mut self.unread);
        self.scan(false);
        Ok(())
    }

    /// Ends the text. If it had no polynomial, there is one entry, which is an error to read.
    pub fn finish(&mut self) {
        self.colours.finish(&mut self.unread);
        self.scan(true);
        self.scanner.finish();
    }

    /// The next of the entries whose end has been seen.
    pub fn next_entry(&mut self) -> Option<Entry> {
        self.scanner.ready.pop_front()
    }

    /// How many of those are left.
    pub fn ready(&self) -> usize {
        self.scanner.ready.len()
    }

    /// The scanner sees the same stretch of a line however the text was cut into pieces.
    fn scan(&mut self, is_last: bool) {
        let (text, mut at, mut line_end) = (&self.unread, 0, 0);
        while at < text.len() {
            if line_end <= at {
                let breaks = ['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}'];
                line_end = text[at..].find(breaks).map_or(text.len(), |length| at + length);
            }
            if let Some(line_break) = text[at..].chars().next().filter(|_| at == line_end) {
                self.scanner.line_break(line_break);
                at += line_break.len_utf8();
            } else if is_last || line_end < text.len() || line_end - at > LOOKAHEAD {
                let mut end = line_end.min(at + LOOKAHEAD);
                while !text.is_char_boundary(end) {
                    end -= 1;
                }
                at += self.scanner.step(&text[at..end]);
            } else {
                break;
            }
        }
        self.unread.drain(..at);
    }
}
