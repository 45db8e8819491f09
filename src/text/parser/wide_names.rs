//! What a name stands for in the wide grammar: a variable, a constant, a call, or a product.

use super::Parser;
use crate::control::Result;
use crate::text::atom::Atom;
use crate::text::characters::{BLANK, GREEK, continues_name, quoted};
use crate::text::dialect::Products;
use crate::text::joined::{Split, split};
use crate::text::lexer::{Call, NO_ROOT};
use crate::text::names::{Meaning, check_count};
use crate::text::root::Root;
use crate::text::wide::Usage;
use crate::text::words::{self, head};

/// Before a bracket that holds a formula, these are variables and no functions.
const FACTORS: &str = "abcdstuvwxyz";

impl Parser<'_> {
    /// Whether the caller, the field or the text has declared `name`.
    pub(super) fn is_known(&self, name: &str) -> bool {
        let declared = self.lexer.wide.and_then(|wide| wide.declared);
        self.names.declares(name) || declared.is_some_and(|declared| declared.contains(name))
    }

    pub(super) fn is_variable(&self, name: &str) -> bool {
        self.is_known(name) || self.survey.names.contains_key(name)
    }

    /// Its meaning among the parser's names. Another spelling counts only if those are all there are.
    fn given(&self, name: &str) -> Option<Meaning> {
        let is_closed = self.lexer.wide.is_none_or(|wide| wide.has_ring);
        (is_closed || self.names.reserves(name)).then(|| self.names.meaning(name))?
    }

    /// The variable that the text from `start` to `end` names between two operators, if it is no
    /// more than that.
    #[inline(never)]
    pub(super) fn plain_variable(&mut self, start: usize, end: usize) -> Option<u32> {
        let name = &self.lexer.cursor.text[start..end];
        match self.given(name) {
            Some(Meaning::Variable(index)) => return Some(index),
            Some(Meaning::Generator(_)) => return None,
            None => {}
        }
        let wide = self.lexer.wide.filter(|wide| !wide.has_ring)?;
        let is_ordinary = || {
            wide.declared.is_none()
                && !self.joined.contains_key(name)
                && !matches!(name, "I" | "i_")
                && name != wide.source.rules().imaginary
                && !words::is_function(name)
                && !words::is_constant(name)
        };
        (self.is_variable(name) || is_ordinary()).then_some(())?;
        let usage = self.usage(name, start).ok()?;
        (usage.stands_alone, usage.is_operand) = (true, true);
        Some(usage.index)
    }

    fn usage(&mut self, name: &str, first: usize) -> Result<&mut Usage> {
        if !self.survey.names.contains_key(name) {
            let index = self.names.variables().len() + self.survey.names.len();
            check_count(index + 1).map_err(|error| self.located(error, first))?;
            let usage = Usage { index: index as u32, first, ..Usage::default() };
            self.survey.names.insert(name.to_owned(), usage);
        }
        Ok(self.survey.names.get_mut(name).expect("it has been added"))
    }

    /// Reads `name` as a variable or a generator. `note` records how an undeclared one is used.
    fn variable(
        &mut self,
        name: &str,
        exponent: Option<u64>,
        note: impl FnOnce(&mut Usage),
    ) -> Result<()> {
        let meaning = match self.given(name) {
            Some(meaning) => meaning,
            None if self.lexer.wide.is_some_and(|wide| wide.has_ring) => {
                return Err(self.lexer.error(self.names.explain_unknown(name, false)));
            }
            None => {
                let usage = self.usage(name, self.lexer.start)?;
                note(usage);
                Meaning::Variable(usage.index)
            }
        };
        self.name(meaning, exponent)
    }

    pub(super) fn wide_name(&mut self) -> Result<()> {
        let (name, raised) = (self.lexer.name().to_owned(), self.lexer.raised.take());
        let is_known = self.is_known(&name) || self.given(&name).is_some();
        if let Some(call) = Call::named(&name).filter(|_| !is_known)
            && self.open_call(call)?
        {
            return Ok(());
        }
        let mut before_bracket = None;
        match Atom::read(&name, self.lexer.cursor).filter(|_| raised.is_none()) {
            Some(atom)
                if self.is_known(&atom.spelling) || self.is_atom(&name, &atom, is_known)? =>
            {
                self.lexer.cursor = atom.end;
                let may_be_product =
                    atom.opener == '(' && !atom.has_comma && self.system().is_none();
                return self
                    .variable(&atom.spelling, None, |usage| usage.may_be_product = may_be_product);
            }
            _ if is_known
                || self.system() == Some(Products::Spaced)
                    && self.lexer.cursor.peek() != Some('[') => {}
            None if self.lexer.cursor.peek() == Some('[')
                || self.lexer.cursor.peek() == Some('(') && !self.may_be_factor(&name) =>
            {
                return Err(self.lexer.error(format!(
                    "{} is a call that is not run, and no variable: its brackets must close within \
                     1,024 bytes, and hold only formulas, lists and printable strings",
                    quoted(&name)
                )));
            }
            // A space before the bracket shows a product, except after the usual name of a function.
            _ if { self.lexer.cursor }.eat_spaced("(")
                && !name.ends_with([')', ']'])
                && (name == "f" || self.lexer.cursor.peek() != Some(' ')) =>
            {
                before_bracket = Some(self.lexer.start)
            }
            _ => {}
        }
        if !is_known && self.unknown_name(&name, raised)? {
            return Ok(());
        }
        let (before, rest) =
            (self.lexer.cursor.text[..self.lexer.start].trim_end(), self.lexer.cursor);
        let next = rest.chars().find(|c| !c.is_whitespace());
        let follows_digits = self.lexer.cursor.text[..self.lexer.start].ends_with(char::is_numeric);
        let has_neighbour = !follows_digits
            && before.ends_with(|c| continues_name(c) || ")]}.".contains(c))
            || next.is_some_and(|c| {
                continues_name(c) && !c.is_numeric() || c.is_ascii_digit() || "([{\\".contains(c)
            });
        let is_raised = raised.is_some() || next == Some('^') || { rest }.eat_spaced("**");
        let has_font = self.lexer.gap().peek() == Some(BLANK) && before.ends_with('{');
        let is_whole = has_font || self.lexer.source().starts_with('\\');
        let stem = name.trim_end_matches(|c: char| !c.is_alphabetic());
        let is_factor = stem.len() < 4 && stem.chars().all(|c| FACTORS.contains(c));
        self.variable(&name, raised, |usage| {
            usage.stands_alone |= before_bracket.is_none() || is_factor;
            usage.before_bracket = usage.before_bracket.or(before_bracket);
            usage.is_operand |= is_raised || !has_neighbour;
            usage.follows_digits |= follows_digits;
            usage.is_whole |= is_whole;
        })
    }

    /// Whether `name` is short enough to be a variable before a bracket, as in `x1(y + 1)`.
    fn may_be_factor(&self, name: &str) -> bool {
        let stem = head(name).trim_end_matches(|c: char| !c.is_alphabetic());
        let is_short = match stem.chars().count() {
            // `Li2` is a function.
            2 => !stem.starts_with(char::is_uppercase),
            length => {
                length < 2 || words::is_letter_name(stem) || stem.chars().all(|c| "xyz".contains(c))
            }
        };
        is_short && !words::is_known_function(stem)
    }

    /// Whether `atom` is one variable, and not its head `name` times a bracket.
    fn is_atom(&self, name: &str, atom: &Atom<'_>, is_known: bool) -> Result<bool> {
        let refuse =
            |cause: &str| Err(self.lexer.error(format!("{} {cause}", quoted(&atom.spelling))));
        let (is_round, is_one_argument) = (atom.opener == '(', !atom.has_comma);
        if atom.opener == '.' {
            return match atom.spelling.split('.').all(|side| "abxyz".contains(side)) {
                _ if atom.end.peek() == Some('(') => {
                    refuse("is a method, and programs are not run")
                }
                true if self.system().is_none() => {
                    refuse("may be a dot product, or a product: write `*`, or name the system")
                }
                _ => Ok(true),
            };
        }
        let is_factor = match self.system() {
            _ if name.ends_with(')') || is_known => true,
            Some(Products::Spaced) => true,
            None if name.ends_with(']') => atom.has_formula || atom.is_spaced,
            Some(Products::Written | Products::Short | Products::Tight) => false,
            _ => {
                let is_negative = atom.spelling[name.len() + 1..].starts_with(['-', '(']);
                (atom.has_formula || atom.is_spaced || is_negative)
                    && name != "O"
                    && (atom.has_name || !is_constructor(name))
                    && self.may_be_factor(name)
                    || atom.is_spaced && !words::is_known_function(name) && !words::is_root(name)
            }
        };
        // A textbook's `x[y + 1]` is a product too.
        let is_textbook = atom.has_formula
            && self.system().is_none()
            && name.len() == 1
            && FACTORS.contains(name);
        if is_one_argument && is_round && is_factor {
            return Ok(false);
        } else if is_one_argument && !is_round && is_textbook {
            return refuse("may be an indexed name, or a product: write `*`, or name the system");
        }
        let text = self.lexer.cursor.text;
        let is_filler = |c: char| c.is_whitespace() || "()[]".contains(c);
        let is_all = || {
            text[..self.lexer.start].chars().rev().all(is_filler)
                && text[atom.end.offset..].chars().all(is_filler)
        };
        if words::is_root(name) {
            refuse(&format!("is a function, and {NO_ROOT}"))
        } else if name == "O" {
            refuse("makes this a series, which has no factors")
        } else if words::is_known_function(name) && !words::is_program(name) {
            if atom.has_name { Ok(true) } else { refuse(OF_NUMBERS) }
        } else if !atom.has_name && is_round && is_constructor(name) {
            refuse(OF_NUMBERS)
        } else if words::is_program(name)
            && (is_round || atom.has_formula || name.starts_with(char::is_uppercase))
            || atom.has_formula
                && (words::is_word(name) || atom.spelling.contains('^') && atom.has_comma)
                && is_all()
        {
            refuse("is a call that is not run: give its value")
        } else {
            Ok(true)
        }
    }

    /// Reads an undeclared `name` that is more than a variable. False if it is not.
    fn unknown_name(&mut self, name: &str, raised: Option<u64>) -> Result<bool> {
        let wide = self.lexer.wide.expect("only the wide grammar comes here");
        let refuse = |cause: &str| Err(self.lexer.error(format!("{} {cause}", quoted(name))));
        let (stem, index) = name.split_at(head(name).len());
        let is_own_unit = name == wide.source.rules().imaginary;
        let follows_digits = self.lexer.cursor.text[..self.lexer.start].ends_with(char::is_numeric);
        let may_be_unit =
            name == "I" || is_own_unit || follows_digits && matches!(name, "i" | "j" | "im");
        if name == "i_" || is_own_unit && (name == "I" || self.system().is_some()) {
            self.survey.imaginary = ["I", "i"].into_iter().find(|own| *own == name);
            self.root(Root::imaginary())?;
            return raised.map_or(Ok(true), |_| Err(self.expected("an operator")));
        } else if may_be_unit
            && !wide.has_ring
            && self.system().is_none_or(|products| products == Products::Letters)
        {
            return refuse(
                "may be the imaginary unit, or a variable: write `%i`, give the field as `Q(I)` or \
                 `Q(i)`, declare the variables, or name the system",
            );
        } else if words::is_root(stem) && (!index.is_empty() || words::is_function(stem)) {
            return refuse(&format!("is a function, and {NO_ROOT}"));
        } else if index.starts_with('(')
            && (words::is_known_function(stem) || words::is_program(stem) || is_constructor(stem))
            || !index.is_empty()
                && stem.starts_with(char::is_uppercase)
                && words::is_known_function(stem)
        {
            return refuse(OF_NUMBERS);
        } else if index.is_empty() && words::is_function(name) {
            return refuse("is a function, which needs its argument in brackets");
        } else if words::is_constant(name) {
            return refuse("is no variable, and has no value in a field");
        } else if let Some(other) = self.other_alphabet(name) {
            return self.variable(&other, raised, |_| {}).map(|()| true);
        }
        let own = || self.names.generators().list.iter().map(|generator| generator.name.len());
        let longest = wide.declared.map_or(0, |declared| own().fold(declared.longest, usize::max));
        let is_raised = raised.is_some()
            || ["^", "**"].iter().any(|power| { self.lexer.cursor }.eat_spaced(power));
        let pieces = match split(name, longest, |piece| {
            self.is_known(piece).then(|| piece.to_owned())
        }) {
            // `x2^3` is a power of a variable that was not declared.
            Split::One(pieces) if !(is_raised && pieces[pieces.len() - 1].1 > 1) => pieces,
            Split::Several => {
                return refuse(
                    "can be split into the variables in several ways: write it with `*` and `^`",
                );
            }
            _ => self.joined.get(name).cloned().unwrap_or_default(),
        };
        for (index, (piece, own)) in pieces.iter().enumerate() {
            if index > 0 {
                self.unwritten_product()?;
            }
            let outer = raised.filter(|_| index + 1 == pieces.len());
            let note = |usage: &mut Usage| (usage.stands_alone, usage.is_operand) = (true, true);
            self.variable(piece, outer.or((*own > 1).then_some(*own)), note)?;
        }
        Ok(!pieces.is_empty())
    }

    /// The declared `α_1` for `alpha_1`, or the declared `alpha_1` for `α_1`.
    fn other_alphabet(&self, name: &str) -> Option<String> {
        self.lexer.wide?.declared?;
        let (stem, index) =
            name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
        let small = ('α'..='ω').zip(GREEK.map(str::to_lowercase));
        let mut letters = small.chain(('Α'..='Ω').zip(GREEK.map(str::to_owned)));
        let other = letters.find_map(|(letter, spelled)| match stem == spelled {
            true => Some(letter.to_string()),
            false => stem.chars().eq([letter]).then_some(spelled),
        })? + index;
        (self.is_known(&other) || self.given(&other).is_some()).then_some(other)
    }
}

const OF_NUMBERS: &str =
    "is a function of numbers, and no variable: write its value, or declare the variables";

/// Whether GAP, SymPy or Sage makes a number with it, as in `E(4)`, `Z(7)` or `S(1)`.
fn is_constructor(name: &str) -> bool {
    matches!(name, "E" | "Z" | "S" | "O" | "ZZ" | "GF")
}
