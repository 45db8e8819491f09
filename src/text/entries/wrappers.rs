//! The field that an entry names for itself: in the options of a wrapper, or by `mod 7` after it.

use super::scanner::Scanner;
use super::state::Draft;
use crate::text::characters::{BLANK, continues_name, quoted};
use crate::text::field_spellings::arguments;

impl Scanner {
    /// Reads and blanks the further arguments of `wrapper`, whose bracket is about to close.
    pub fn read_options(&mut self, wrapper: &str) {
        let Some((offset, place)) = self.draft.options.take() else { return };
        let options = self.draft.text.split_off(offset);
        self.draft.text.extend(options.chars().map(|c| if c == '\n' { c } else { BLANK }));
        match field_of(wrapper, &options) {
            Ok(field) => self.draft.field = field.map(|field| (field.into(), place)).or(self.draft.field.take()),
            Err(option) => self.draft.fail(place, format!(
                "the argument {} is not understood: give one polynomial, and its field by itself",
                quoted(option)
            )),
        }
    }

    /// Reads and drops `mod 7`, `(mod 7)` or `\pmod{7}` at the end of `draft`.
    pub fn read_modulus(&self, draft: &mut Draft) {
        let closed = draft.text.trim_end();
        let open = closed.strip_suffix([')', '}']).unwrap_or(closed).trim_end();
        let stem = open.trim_end_matches(|c: char| c.is_ascii_digit());
        let Some(before) = stem.trim_end().trim_end_matches('{').strip_suffix("mod") else {
            return;
        };
        let opener =
            ["\\p", "\\b", "\\", "("].iter().find_map(|opener| before.strip_suffix(opener));
        let is_matched = before.ends_with('(') == closed.ends_with(')') && stem.len() < open.len();
        if !is_matched
            || opener.is_none() && (!before.ends_with([' ', ')']) || stem.ends_with("mod"))
        {
            return;
        }
        let (field, length) =
            (format!("Z/({})", &open[stem.len()..]), opener.unwrap_or(before).len());
        draft.text.truncate(length);
        if draft.field.replace((field.into(), draft.origin)).is_some() || self.follows_comma {
            draft.fail(
                draft.origin,
                "`mod` may apply to this entry, or to more: give the field by itself",
            );
        }
    }
}

/// The field that the further arguments of `wrapper` name, or else one that is not understood.
fn field_of<'a>(wrapper: &str, options: &'a str) -> Result<Option<String>, &'a str> {
    let (mut base, mut adjoined) = (None, None);
    for option in arguments(options) {
        let named = option.split_once("->").or_else(|| option.split_once('='));
        let (key, value) = named.map_or(("", option), |(key, value)| (key.trim(), value.trim()));
        let value = value.trim_matches(['\'', '"']);
        let listed = value.strip_prefix(['[', '{']).and_then(|list| list.strip_suffix([']', '}']));
        let is_name = |name: &str| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| continues_name(c) || "[]".contains(c))
        };
        let is_factoring = wrapper.to_ascii_lowercase().starts_with("factor");
        let is_root =
            value == "I" || value.to_ascii_lowercase().contains("sqrt") || value.contains("^(");
        match (key.to_ascii_lowercase().as_str(), value) {
            ("modulus", "0") | ("order" | "symmetric" | "evaluate", _) => {}
            ("modulus", _) => base = Some(format!("Z/({value})")),
            ("", _) if wrapper == "factormod" => base = Some(format!("Z/({value})")),
            ("gaussian" | "gaussianintegers", "True") | ("domain", "ZZ_I" | "QQ_I") => {
                adjoined = Some("I");
            }
            ("gaussian" | "gaussianintegers", "False")
            | ("extension", "True" | "Automatic" | "None") => {}
            ("extension", _) => adjoined = Some(listed.unwrap_or(value)),
            ("", _) if is_factoring && is_root => adjoined = Some(listed.unwrap_or(value)),
            ("domain", _) if value.starts_with("GF(") || value.starts_with("FF(") => {
                base = Some(format!("Z/{}", &value[2..]));
            }
            ("domain", _) if value.starts_with("QQ<") => {
                adjoined = Some(value[3..].trim_end_matches('>'));
            }
            ("domain", _)
                if ["ZZ", "QQ", "RR", "EX"].iter().any(|ring| value.starts_with(ring)) => {}
            ("", "1" | "2") if wrapper == "factorize" => {}
            ("", _)
                if arguments(listed.unwrap_or(value).trim_matches(['(', ')']))
                    .into_iter()
                    .all(is_name)
                    && !is_factoring => {}
            ("", _) if is_name(value) && value.len() < 3 && value != "i" => {}
            _ => return Err(option),
        }
    }
    Ok(match adjoined {
        Some(roots) => Some(format!("{}({roots})", base.as_deref().unwrap_or("Q"))),
        None => base,
    })
}
