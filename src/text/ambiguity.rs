//! Settles what the undeclared names of one entry stand for, from that entry alone.
//!
//! Where every product is written out, a name is a whole word. A number against letters shows that
//! the writer leaves out `*`; then `xy` is a product if that is plain, and is refused if it is not.

use super::characters::{locate, quoted, superscript_digit, syntax};
use super::dialect::Products;
use super::wide::{Joined, Survey, Usage, Wide};
use super::words::{head, is_letter_name, is_word};
use crate::control::Result;

/// The letters that textbooks multiply without a sign.
const COMMON: &str = "abcduvwxyz";

/// How an entry is written.
struct Style<'a> {
    names: &'a [(&'a str, &'a Usage)],
    wide: Wide<'a>,
    is_terse: bool,
    writes_products: bool,
    /// Whether digits after a letter may be exponents.
    may_be_short: bool,
    /// Whether it is a sum without spaces, which this library never prints, or one term.
    is_tight_sum: bool,
    is_one_term: bool,
}

/// The names of `text` that are products. `is_known` holds for declared names and the field's.
pub(super) fn settle(
    text: &str,
    survey: &Survey,
    wide: Wide<'_>,
    is_known: &dyn Fn(&str) -> bool,
) -> Result<Joined> {
    let mut joined = Joined::default();
    let is_written_out = !survey.is_terse
        && !wide.is_tex
        && wide.source.given() != Some(Products::Letters)
        && writes_star(text);
    let is_plain = |(name, usage): (&String, &Usage)| {
        usage.before_bracket.is_none()
            && (name.len() == 1 || is_written_out && usage.is_operand && !usage.may_be_product)
    };
    if survey.names.iter().all(is_plain) {
        return Ok(joined);
    }
    let names = survey.in_order();
    let style = Style::of(text, &names, survey, wide);
    let is_variable = |name: &str| {
        is_known(name) || survey.names.get(name).is_some_and(|usage| usage.stands_alone)
    };
    for &(name, usage) in names.iter().filter(|(name, _)| !is_known(name)) {
        let refuse = |offset, message: String| Err(locate(syntax(message), text, offset));
        let call = usage.before_bracket.filter(|_| !usage.stands_alone);
        let product = (usage.may_be_product && is_variable(head(name))).then_some(usage.first);
        if let Some(offset) = call.or(product) {
            let name = quoted(head(name));
            return refuse(
                offset,
                format!(
                    "{name} may be a function, or a variable times the bracket after it: write `*`, or \
                 name the system"
                ),
            );
        } else if !usage.is_operand
            && wide.source.given() != Some(Products::Spaced)
            && is_word(name)
        {
            return refuse(
                usage.first,
                format!(
                    "{} may be a word of prose, or a variable: start a comment with `#`, write `*`, or \
                 declare the variables",
                    quoted(name)
                ),
            );
        }
        let Some(parts) = parts(name).filter(|_| !usage.is_whole) else { continue };
        match style.reading(&parts, usage, &is_variable) {
            Reading::Whole => {}
            Reading::Product => drop(joined.insert(name.to_owned(), style.factors(&parts))),
            Reading::Doubtful => {
                let factors = style.factors(&parts).into_iter().map(|(name, power)| match power {
                    1 => name,
                    _ => format!("{name}^{power}"),
                });
                return refuse(
                    usage.first,
                    format!(
                        "{} may be one variable, or {}: write `*` and `^`, declare the variables, or \
                     name the system",
                        quoted(name),
                        quoted(&factors.collect::<Vec<_>>().join("*"))
                    ),
                );
            }
        }
    }
    Ok(joined)
}

/// Whether a `*` that is no power follows a name or a number.
fn writes_star(text: &str) -> bool {
    text.as_bytes().windows(3).any(|w| w[1] == b'*' && w[0].is_ascii_alphanumeric() && w[2] != b'*')
}

enum Reading {
    Whole,
    Product,
    Doubtful,
}

/// A letter with any digits after it, and those digits.
type Part<'a> = (&'a str, &'a str);

/// `name` cut before each letter, unless it is one letter, spells one, or holds other characters.
fn parts(name: &str) -> Option<Vec<Part<'_>>> {
    let (mut parts, mut rest) = (Vec::new(), name);
    while let Some(letter) = rest.chars().next() {
        let after = &rest[letter.len_utf8()..];
        let index = &after[..after.find(char::is_alphabetic).unwrap_or(after.len())];
        let digits = index.strip_prefix('_').filter(|digits| !digits.is_empty()).unwrap_or(index);
        (letter.is_alphabetic() && digits.chars().all(char::is_numeric)).then_some(())?;
        let (part, after) = rest.split_at(letter.len_utf8() + index.len());
        parts.push((part, index));
        rest = after;
    }
    let stem = name.trim_end_matches(|c: char| !c.is_alphabetic());
    (name.chars().count() > 1 && !is_letter_name(stem)).then_some(parts)
}

fn letter<'a>((part, index): &Part<'a>) -> &'a str {
    &part[..part.len() - index.len()]
}

/// Whether nobody would write `digits` for an exponent.
fn is_index(digits: &str) -> bool {
    digits == "1" || !digits.is_empty() && !digits.starts_with(|c| matches!(c, '1'..='9'))
}

impl<'a> Style<'a> {
    fn of(text: &str, names: &'a [(&str, &Usage)], survey: &Survey, wide: Wide<'a>) -> Self {
        let bytes = text.as_bytes();
        let is_written_out = bytes
            .windows(2)
            .any(|w| w[0].is_ascii_alphanumeric() && b"*^".contains(&w[1]))
            || text
                .contains(|c: char| c == '\\' || !c.is_ascii() && superscript_digit(c).is_some());
        let has_indices = || {
            let parts: Vec<_> = names.iter().filter_map(|(name, _)| parts(name)).collect();
            // Powers are printed falling.
            let rises = |pair: &[Vec<Part<'_>>]| match (&pair[0][..], &pair[1][..]) {
                ([a], [b]) => letter(a) == letter(b) && (a.1.len(), a.1) < (b.1.len(), b.1),
                _ => false,
            };
            parts.iter().flatten().any(|part| is_index(part.1))
                || !survey.is_terse && parts.windows(2).any(rises)
        };
        Self {
            names,
            wide,
            is_terse: survey.is_terse || wide.is_tex,
            writes_products: writes_star(text)
                || text.contains(")*") && !text.contains(")**")
                || text.contains(" * ")
                || survey.has_spaced_product,
            may_be_short: !is_written_out && !has_indices(),
            is_one_term: !bytes
                .iter()
                .skip_while(|byte| !byte.is_ascii_alphanumeric())
                .any(|byte| b"+-".contains(byte)),
            is_tight_sum: bytes
                .windows(2)
                .any(|w| w[0].is_ascii_alphanumeric() && b"+-".contains(&w[1])),
        }
    }

    fn reading(
        &self,
        parts: &[Part<'_>],
        usage: &Usage,
        is_variable: &dyn Fn(&str) -> bool,
    ) -> Reading {
        let has_digits = parts.iter().any(|part| !part.1.is_empty());
        let is_common = |part: &Part<'_>| COMMON.contains(letter(part));
        // `dx` is a differential.
        let all_common = parts.iter().all(is_common) && (has_digits || parts[0].0 != "d");
        let is_short = self.may_be_short
            && parts.len() <= 52
            && (1..parts.len())
                .all(|i| parts[..i].iter().all(|part| letter(part) != letter(&parts[i])));
        match self.wide.source.given() {
            Some(Products::Short) if is_short => return Reading::Product,
            Some(Products::Letters) if parts.len() > 1 => return Reading::Product,
            Some(_) => return Reading::Whole,
            None => {}
        }
        let is_marked = self.wide.source.rules().products == Products::Short;
        let has_inner_digits = parts[..parts.len() - 1].iter().any(|part| !part.1.is_empty());
        let looks_short = match self.is_terse {
            true => has_digits,
            // One term such as `x2` or `xy` is a variable as this library prints it.
            false => {
                let is_tight =
                    self.is_tight_sum || self.is_one_term && has_digits && parts.len() > 1;
                is_marked || is_tight && (all_common || has_inner_digits)
            }
        };
        if is_short && looks_short {
            return Reading::Doubtful;
        } else if parts.len() == 1 {
            return Reading::Whole;
        } else if !self.is_terse {
            let own = |c: char| parts.iter().any(|part| part.0.starts_with(c));
            let shares_a_letter =
                || self.names.iter().filter(|(name, _)| name.contains(own)).nth(1).is_some();
            let is_doubtful =
                !self.writes_products && all_common && (has_inner_digits || shares_a_letter());
            return if is_doubtful { Reading::Doubtful } else { Reading::Whole };
        }
        let all_variables = parts.iter().all(|part| is_variable(part.0));
        let is_sorted = parts.is_sorted_by(|a, b| letter(a) < letter(b));
        let is_plain = all_variables && parts.windows(2).all(|pair| pair[0] != pair[1])
            || parts.iter().all(|part| !part.1.is_empty())
            || is_sorted
                && (all_common
                    || parts.iter().all(|part| is_variable(part.0) || "xyz".contains(part.0)));
        if !self.writes_products
            && is_plain
            && parts.iter().all(|part| !matches!(part.0, "i" | "I"))
        {
            Reading::Product
        } else if !self.writes_products || usage.follows_digits || all_variables || all_common {
            Reading::Doubtful
        } else {
            Reading::Whole
        }
    }

    fn factors(&self, parts: &[Part<'_>]) -> Vec<(String, u64)> {
        let is_short = self.may_be_short && self.wide.source.given() != Some(Products::Letters);
        let factor = |part: &Part<'_>| match is_short && !part.1.is_empty() {
            true => (letter(part).to_owned(), part.1.parse().unwrap_or(u64::MAX)),
            false => (part.0.to_owned(), 1),
        };
        parts.iter().map(factor).collect()
    }
}
