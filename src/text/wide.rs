//! What the lexer and the parser need to read one entry widely, and the doubts that they report.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::warning::WarningKind;
use crate::field::Rational;
use crate::tower::Radical;

/// The nonzero coordinates of some radicals, each with its place in the basis of the field.
pub(crate) type RadicalValues = FxHashMap<Radical, Vec<(usize, Rational)>>;

#[derive(Default)]
pub(crate) struct Wide {
    /// The declared names among the letters that can mark a decimal's exponent.
    pub letters: String,
    /// If names are declared, the length of the longest: `x3y` may then stand for `x^3*y`.
    pub longest_name: Option<usize>,
    /// Whether `cbrt(2)` is a radical. The strict grammar takes it for a name, as it does `x(2)`.
    pub cube_roots: bool,
    /// Whether the text has radicals. Looking for them slows the lexer.
    pub has_roots: bool,
    pub notes: RefCell<Vec<(WarningKind, usize, String)>>,
}

impl Wide {
    /// Whether a doubt of this kind has been noted. One of a kind is enough for an entry.
    pub(super) fn has_noted(&self, kind: WarningKind) -> bool {
        self.notes.borrow().iter().any(|note| note.0 == kind)
    }

    pub fn note(&self, kind: WarningKind, offset: usize, reason: impl FnOnce() -> String) {
        if !self.has_noted(kind) {
            self.notes.borrow_mut().push((kind, offset, reason()));
        }
    }
}
