//! Labels, and the memory of them that keeps one from being taken for a variable later.

use std::collections::BTreeMap;

use super::Place;
use crate::text::atom::Atom;
use crate::text::characters::{Cursor, continues_name, is_printable, starts_name};
use crate::text::words::{after_pattern, is_known_function, is_wrapper, lists, split_name};

/// What may stand before the name in an assignment.
const TYPES: &str =
    "poly ideal number def list vector Local Global local global L G let const var id Fill";
/// So many labels are remembered. Those that are numbered in a row count as one.
const MOST_LABELS: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    /// `=`, which may be that of an equation.
    Equals,
    /// `:=`, or `=` after a type.
    Defines,
    /// Maxima's `:`.
    Colon,
    /// `->`.
    Rule,
}

pub(super) struct Label {
    pub name: String,
    pub sign: Sign,
    /// That of its sign.
    pub place: Place,
    pub length: usize,
    /// Whether it is FORM's `id`, which labels the rows of a table, but changes a program's expressions.
    pub is_substitution: bool,
}

impl Label {
    /// The label that `line` starts with at `place`.
    pub fn read(line: &str, place: Place) -> Option<Self> {
        let (word, rest) = split_name(line);
        let is_typed = rest.starts_with(' ')
            && rest.trim_start().starts_with(starts_name)
            && lists(TYPES, word);
        let text = if is_typed { rest.trim_start() } else { line };
        // A LaTeX name may have a backslash, and a subscript in braces.
        let (stem, mut rest) = split_name(text.strip_prefix('\\').unwrap_or(text));
        if stem.is_empty() || !rest.contains(['=', ':', '>', '→']) {
            return None;
        } else if stem.ends_with('_') && rest.starts_with('{') {
            rest = &rest[rest.find('}')? + 1..];
        }
        let mut name = text[..text.len() - rest.len()].to_owned();
        let atom = Atom::read(&name, Cursor { text: rest, offset: 0 });
        let is_formula = atom.as_ref().is_some_and(|atom| {
            atom.opener == '(' && atom.has_formula && !atom.has_comma
                || is_wrapper(stem)
                || is_known_function(stem)
        });
        let has_arguments = atom.as_ref().is_some_and(|atom| atom.has_name || atom.opener == '(');
        if let Some(atom) = atom {
            (name, rest) = (atom.spelling, &rest[atom.end.offset..]);
        }
        let signs = [
            ("->", Sign::Rule),
            (":>", Sign::Rule),
            ("→", Sign::Rule),
            (":=", Sign::Defines),
            ("& =", Sign::Equals),
            ("=", Sign::Equals),
            (":", Sign::Colon),
        ];
        let (after, sign) = signs
            .into_iter()
            .find_map(|(text, sign)| Some((after_pattern(rest.trim_start(), text)?, sign)))?;
        let is_label = match sign {
            Sign::Equals => !is_formula,
            Sign::Colon => !is_formula && !has_arguments,
            _ => true,
        };
        let length = line.len() - after.len();
        (is_label && !after.starts_with(['=', '>', ':']) && name.chars().all(is_printable)).then(
            || Self {
                name,
                sign: if is_typed && sign == Sign::Equals { Sign::Defines } else { sign },
                place: (place.0, place.1 + line[..length].chars().count() - 1),
                length,
                is_substitution: is_typed && word == "id",
            },
        )
    }
}

/// The names that stand for earlier entries and rings.
#[derive(Default)]
pub(super) struct Labels {
    /// For a stem and the first of a row of numbers, the last.
    rows: BTreeMap<(String, u64), u64>,
    /// Their first characters.
    initials: Vec<char>,
}

/// The stem and the number of `f`, `f12` or `f[12]`.
fn key(name: &str) -> (String, u64) {
    let open = name.strip_suffix([']', ')']).unwrap_or(name);
    let stem = open.trim_end_matches(|c: char| c.is_ascii_digit());
    match open[stem.len()..].parse::<u32>() {
        Ok(number) if number == 0 || !open[stem.len()..].starts_with('0') => {
            (stem.to_owned(), u64::from(number) + 2)
        }
        _ => (name.to_owned(), 0),
    }
}

impl Labels {
    pub fn add(&mut self, name: &str) {
        let Some(initial) = name.chars().next().filter(|_| !self.contains(name)) else { return };
        let (key, room) = (key(name), self.rows.len() < MOST_LABELS);
        match self.rows.range_mut(..&key).next_back() {
            Some(((stem, _), last)) if *stem == key.0 && *last + 1 == key.1 => *last = key.1,
            _ if room => drop(self.rows.insert(key.clone(), key.1)),
            _ => return,
        }
        if !self.initials.contains(&initial) {
            self.initials.push(initial);
        }
    }

    pub fn contains(&self, name: &str) -> bool {
        if !name.starts_with(&self.initials[..]) {
            return false;
        }
        let key = key(name);
        self.rows
            .range(..=&key)
            .next_back()
            .is_some_and(|((stem, _), last)| *stem == key.0 && *last >= key.1)
    }

    /// The first use of one in `text` that `is_variable` does not excuse.
    pub fn find<'a>(
        &self,
        text: &'a str,
        is_variable: impl Fn(&str) -> bool,
    ) -> Option<(usize, &'a str)> {
        let starts = self.initials.iter().flat_map(|&initial| text.match_indices(initial));
        let uses = starts.filter_map(|(start, _)| {
            let (name, after) = split_name(&text[start..]);
            let stem = text[..start].trim_end_matches(|c: char| c.is_ascii_digit());
            (!stem.ends_with(|c| continues_name(c) || c == '"' || c == '%')).then_some(())?;
            let rest = ["[#]", "(#)"].iter().find_map(|index| after_pattern(after, index));
            let indexed = rest.map(|rest| &text[start..text.len() - rest.len()]);
            let used = indexed.into_iter().chain([name]).find(|name| self.contains(name))?;
            (!is_variable(used)).then_some((start, used))
        });
        uses.min()
    }
}
