//! The calls that other systems put around a polynomial, and what their options say of its field.

use crate::text::characters::continues_name;
use crate::text::field_spellings::arguments;

/// Functions whose value is their first argument, or its factors.
pub(super) const WRAPPERS: [&str; 36] = [
    "factor",
    "Factor",
    "factorize",
    "Factorize",
    "Factorization",
    "Factorisation",
    "factors",
    "Factors",
    "factor_list",
    "FactorList",
    "factormod",
    "expand",
    "Expand",
    "ExpandAll",
    "ratexpand",
    "ratsimp",
    "simplify",
    "Simplify",
    "FullSimplify",
    "together",
    "Together",
    "cancel",
    "Cancel",
    "normal",
    "collect",
    "Collect",
    "Poly",
    "PurePoly",
    "poly",
    "sympify",
    "parse_expr",
    "print",
    "InputForm",
    "toString",
    "horner",
    "HornerForm",
];

/// Functions whose arguments are a list.
pub(super) const LISTS: [&str; 5] = ["ideal", "Ideal", "list", "List", "vector"];

/// The field that the further arguments of `wrapper` name, or else one that is not understood.
pub(super) fn field_of<'a>(wrapper: &str, options: &'a str) -> Result<Option<String>, &'a str> {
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
            ("modulus", _) => base = Some(format!("GF({value})")),
            ("", _) if wrapper == "factormod" => base = Some(format!("GF({value})")),
            ("gaussian" | "gaussianintegers", "True") | ("domain", "ZZ_I" | "QQ_I") => {
                adjoined = Some("I");
            }
            ("gaussian" | "gaussianintegers", "False")
            | ("extension", "True" | "Automatic" | "None") => {}
            ("extension", _) => adjoined = Some(listed.unwrap_or(value)),
            ("", _) if is_factoring && is_root => adjoined = Some(listed.unwrap_or(value)),
            ("domain", _) if value.starts_with("GF(") || value.starts_with("FF(") => {
                base = Some(format!("GF{}", &value[2..]));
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
