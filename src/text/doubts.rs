//! Finds the names of an entry that were probably not meant as variables.
//!
//! They stay variables, as in the strict grammar. A declared name is never doubted.

use rustc_hash::FxHashMap;

use super::characters::quoted;
use super::inventory::{Inventory, Usage};
use super::joined::{Split, split};
use super::names::neutral;
use super::warning::WarningKind;
use super::wide::Wide;
use super::words::{is_letter_name, is_word};

/// Letters that are used together, so that a name made of them is a product.
const FAMILIES: [&str; 3] = ["xyzw", "abcd", "uvw"];
/// Longer pieces make a word or an abbreviation, and no product.
const LONGEST_PIECE: usize = 8;

impl Inventory {
    /// Notes the first doubt of each kind. `imaginary` gives the field that holds a name as `i`.
    pub fn note_doubts(
        &self,
        known: &dyn Fn(&str) -> bool,
        imaginary: &dyn Fn(&str) -> String,
        wide: &Wide,
    ) {
        let names = self.names.iter().filter(|(name, usage)| usage.is_variable && !known(name));
        let mut names: Vec<_> = names.collect();
        names.sort_unstable_by_key(|(name, usage)| (usage.first, *name));
        let mut spellings = FxHashMap::default();
        for (name, usage) in names {
            let (shown, first) = (|| quoted(name), usage.first);
            if self.is_title(name) {
                return wide.note(WarningKind::Words, first, || {
                    format!(
                        "{} is read as a variable: start a title or a comment with `#`",
                        shown()
                    )
                });
            } else if self.is_imaginary(name) {
                wide.note(WarningKind::Imaginary, first, || {
                    let field = imaginary(name);
                    format!(
                        "{} is read as a variable: for the imaginary unit, write `%i`{field}",
                        shown()
                    )
                });
            } else if self.is_indexed_call(name) {
                wide.note(WarningKind::Call, first, || {
                    format!("{} is read as the name of a variable: write its value", shown())
                });
            } else if let Some(offset) = call_as_product(name, usage) {
                wide.note(WarningKind::Call, offset, || {
                    format!(
                        "{} is read as a variable times the bracket after it: functions are not \
                         supported, and `*` marks a product",
                        shown()
                    )
                });
            } else if wide.has_noted(WarningKind::Name) {
            } else if let Some(pieces) = self.pieces(name, usage, known) {
                wide.note(WarningKind::Name, first, || joined_advice(name, &pieces));
            } else if name.contains(|c: char| !c.is_alphabetic())
                && let Some(other) = spellings.insert(neutral(name), name)
            {
                wide.note(WarningKind::Name, first, || {
                    let both = format!("{} and {}", quoted(other), shown());
                    format!("{both} are read as two variables: spell one variable in one way")
                });
            }
        }
    }

    fn has(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    fn is_title(&self, name: &str) -> bool {
        let is_prose = self.has_adjacent_names && is_word(name, 3)
            || self.tokens == 1 && (is_word(name, 4) || ["and", "end", "bye"].contains(&name));
        is_prose && !self.has_formula && !self.has_product_sign
    }

    /// Among its neighbours in the alphabet, `i` is a letter like them.
    fn is_imaginary(&self, name: &str) -> bool {
        match name {
            "I" => !(self.has("H") && self.has("J")),
            "i" => !["h", "j", "k", "n"].iter().any(|other| self.has(other)),
            "im" => !self.has("re"),
            _ => name == "ⅈ",
        }
    }

    /// `x(1)` and `alpha[2]` are names; `binomial(4,2)`, `Zeta[3]` and SymPy's `S(1)` are calls.
    fn is_indexed_call(&self, name: &str) -> bool {
        let Some(bracket) = name.find(['(', '[']) else { return false };
        let (stem, index) = name.split_at(bracket);
        let is_special = ["gamma", "zeta"].iter().any(|name| name.eq_ignore_ascii_case(stem));
        match index.starts_with('(') {
            true if stem == "S" => !self.has("S(2)") || !self.has("S(1)"),
            true => is_special || is_word(stem, 3) || ["QQ", "ZZ"].contains(&stem),
            false => stem.starts_with(char::is_uppercase) && (is_special || is_word(stem, 3)),
        }
    }

    /// The factors that `name` probably stands for.
    fn pieces<'a>(
        &self,
        name: &'a str,
        usage: &Usage,
        known: &dyn Fn(&str) -> bool,
    ) -> Option<Vec<(&'a str, u64)>> {
        let one = |split| match split {
            Split::One(pieces) => Some(pieces),
            _ => None,
        };
        if name.len() == 1 || is_letter_name(name.trim_end_matches(|c: char| !c.is_alphabetic())) {
            return None;
        }
        let is_other = |piece: &str| piece != name && (self.has(piece) || known(piece));
        let of_others = one(split(name, LONGEST_PIECE, |piece| is_other(piece).then_some(piece)));
        let is_letter = |piece: &str| piece.chars().count() == 1 && is_word(piece, 1);
        let letters = one(split(name, 2, |piece| is_letter(piece).then_some(piece)));
        let is_distinct = |pieces: &Vec<(&str, u64)>| {
            (1..pieces.len()).all(|i| pieces[..i].iter().all(|other| other.0 != pieces[i].0))
        };
        let terse = !self.has_product_sign;
        if let Some(pieces) = of_others.filter(is_distinct) {
            // `x2` beside `x` is a square only where nothing else is written out.
            let is_power = terse && !self.has(&format!("{}1", pieces[0].0));
            return (pieces.len() > 1 || is_power && usage.follows_digits).then_some(pieces);
        }
        let Some(pieces) = letters.filter(|pieces| pieces.len() > 1).filter(is_distinct) else {
            return indexed_pieces(name).filter(|_| terse);
        };
        let of_a_family =
            FAMILIES.iter().any(|family| pieces.iter().all(|(letter, _)| family.contains(letter)));
        let has_inner_exponent = pieces[..pieces.len() - 1].iter().any(|piece| piece.1 > 1);
        let is_short = pieces.len() <= 3;
        let shares_a_letter = pieces.iter().any(|(letter, _)| is_other(letter));
        let is_product = of_a_family
            || terse
                && (has_inner_exponent || is_short && (usage.follows_digits || shares_a_letter));
        is_product.then_some(pieces)
    }
}

/// `x1x2` or `x_1y_1` as several names of one letter and an index.
fn indexed_pieces(name: &str) -> Option<Vec<(&str, u64)>> {
    let starts: Vec<_> = name.match_indices(char::is_alphabetic).map(|(start, _)| start).collect();
    let ends = starts.iter().skip(1).copied().chain([name.len()]);
    let pieces: Vec<_> =
        starts.iter().zip(ends).map(|(&start, end)| (&name[start..end], 1)).collect();
    let is_indexed = |(piece, _): &(&str, u64)| piece.ends_with(char::is_numeric);
    (starts.len() > 1 && starts[0] == 0 && pieces.iter().all(is_indexed)).then_some(pieces)
}

/// Where `name` looks like a function: `f(x + 1)` and `expand (x + 1)` do, and `x(y + 1)` does not.
fn call_as_product(name: &str, usage: &Usage) -> Option<usize> {
    let (offset, spaced) = usage.before_bracket?;
    let letter = name.chars().next()?;
    let is_call = match spaced {
        true => !usage.stands_alone && (is_word(name, 3) || ["f", "gamma", "zeta"].contains(&name)),
        false => "fgh".contains(letter) || !usage.stands_alone && !"abcdstuvwxyz".contains(letter),
    };
    is_call.then_some(offset)
}

fn joined_advice(name: &str, pieces: &[(&str, u64)]) -> String {
    let factors = pieces.iter().map(|(name, exponent)| match exponent {
        1 => (*name).to_owned(),
        _ => format!("{name}^{exponent}"),
    });
    let names: Vec<_> = pieces.iter().map(|(name, _)| *name).collect();
    format!(
        "{} is read as one variable: write {}, or declare all variables, as in `--vars {}`",
        quoted(name),
        quoted(&factors.collect::<Vec<_>>().join("*")),
        names.join(",")
    )
}
