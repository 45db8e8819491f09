//! The statements of other systems that hold no polynomial, but may name variables or a field.

use super::labels::after_pattern;
use crate::text::characters::{continues_name, starts_name};
use crate::text::field_spellings::{arguments, call};

/// Statements that start with one of these set an option or load something.
const COMMANDS: [&str; 27] = [
    "from",
    "import",
    "using",
    "LIB",
    "load",
    "with",
    "needsPackage",
    "option",
    "setring",
    "restart",
    "quit",
    "exit",
    "end",
    "bye",
    "kill",
    "on",
    "off",
    "On",
    "Off",
    "Print",
    "Format",
    "ClearAll",
    "Clear",
    "default",
    "linelength",
    "interface",
    "init_printing",
];
const FIELDS: [&str; 14] = [
    "GF",
    "FiniteField",
    "finite_field",
    "GaloisField",
    "NumberField",
    "number_field",
    "QuadraticField",
    "quadratic_field",
    "CyclotomicField",
    "cyclotomic_field",
    "Zmod",
    "ZZ",
    "QQ",
    "RationalField",
];
const RATIONALS: [&str; 10] = [
    "QQ",
    "ZZ",
    "Q",
    "Z",
    "Rationals()",
    "RationalField()",
    "Integers()",
    "IntegerRing()",
    "0",
    "integer",
];

#[derive(Default)]
pub(super) struct Declaration {
    /// The name of the ring or the field.
    pub name: Option<String>,
    pub variables: Vec<String>,
    pub field: FieldChange,
}

#[derive(Default)]
pub(super) enum FieldChange {
    #[default]
    None,
    /// Q or Z, which a text needs no declaration for.
    Rationals,
    To(String),
    /// Singular's `minpoly`, for the parameter of the last field.
    Modulus(String),
}

/// What `statement` declares. `field_name` stands for the field that was declared last.
pub(super) fn declaration(statement: &str, field_name: &str) -> Option<Declaration> {
    let statement = statement.trim();
    let (word, rest) =
        statement.split_at(statement.find(|c| !continues_name(c)).unwrap_or(statement.len()));
    let declares =
        |list: &str| Some(Declaration { variables: names(list), ..Declaration::default() });
    let is_names =
        rest.starts_with(' ') && rest.chars().all(|c| continues_name(c) || ", .".contains(c));
    match word {
        "Symbol" | "Symbols" | "symbols" | "syms" if is_names => return declares(rest),
        "S" if is_names && rest.contains(',') => return declares(rest),
        "" if after_pattern(rest, "@variables ").or(after_pattern(rest, "@polyvar ")).is_some() => {
            return declares(rest.split_once(' ')?.1);
        }
        "" if [".sort", ".end", ".store"].contains(&rest) => return declares(""),
        "minpoly" => {
            let field = FieldChange::Modulus(after_pattern(rest, " =")?.trim().to_owned());
            return Some(Declaration { field, ..Declaration::default() });
        }
        "ring" if rest.starts_with(' ') => return singular_ring(rest),
        "display2d" | "linel" | "short" if rest.trim_start().starts_with([':', '=']) => {
            return declares("")
                .filter(|_| rest.trim_matches([' ', ':', '=']).chars().all(continues_name));
        }
        _ if COMMANDS.contains(&word) => {
            let is_formula = rest.trim_start().starts_with(['+', '-', '*', '/', ':', '='])
                || rest.contains(['+', '^']);
            return declares("").filter(|_| !is_formula || word == "Print");
        }
        _ => {}
    }
    let (target, value) = statement.split_once('=').unwrap_or(("", statement));
    let value = value.trim();
    let called = call(value.trim_start_matches("sp.").trim_start_matches("sympy."));
    if let Some(("symbols" | "Symbol" | "var", list)) = called {
        return declares(list.first().filter(|names| names.starts_with(['\'', '"', '(', '[']))?);
    }
    let mut targets = names(target);
    let name = (!targets.is_empty()).then(|| targets.remove(0))?;
    let (base, variables) = match called {
        Some(("PolynomialRing" | "polynomial_ring", list)) => {
            let listed = list
                .iter()
                .skip(1)
                .filter(|list| list.contains(['\'', '"', ':']) && !list.contains("order"));
            (
                *list.first()?,
                if targets.is_empty() {
                    listed.flat_map(|list| names(list)).collect()
                } else {
                    targets
                },
            )
        }
        _ => match value.strip_suffix(']').and_then(|ring| ring.split_once('[')) {
            Some((base, list)) if is_field(base) || !base.is_empty() && base == field_name => {
                let list = arguments(list).into_iter().filter(|name| !name.contains("=>"));
                (base, targets.into_iter().chain(list.flat_map(names)).collect())
            }
            _ if is_field(value) => {
                let field = field_change(if targets.is_empty() { value } else { statement });
                return Some(Declaration { name: Some(name), variables: Vec::new(), field });
            }
            _ => return None,
        },
    };
    let field = if base == field_name { FieldChange::None } else { field_change(base) };
    Some(Declaration { name: Some(name), variables, field })
}

fn is_field(text: &str) -> bool {
    let word = text.split(|c| !continues_name(c)).next().unwrap_or_default();
    let rest = text[word.len()..].trim_start();
    // `QQ(1)/2*x` is a polynomial.
    FIELDS.contains(&word)
        && (rest.is_empty()
            || rest.starts_with('/')
            || call(text).is_some() && !RATIONALS.contains(&word))
}

fn field_change(text: &str) -> FieldChange {
    match text.trim() {
        text if RATIONALS.contains(&text) => FieldChange::Rationals,
        text => FieldChange::To(text.replace("GF(", "FiniteField(")),
    }
}

/// The rest of `ring r = 7, (x, y), dp` or `ring r = (0, a), x, lp`.
fn singular_ring(rest: &str) -> Option<Declaration> {
    let (name, value) = rest.split_once('=')?;
    let [coefficients, variables, ..] = arguments(value)[..] else {
        return declaration(rest, "");
    };
    let list = coefficients.strip_prefix('(').and_then(|list| list.strip_suffix(')'));
    let (order, parameters) =
        list.map_or((coefficients, ""), |list| list.split_once(',').unwrap_or((list, "")));
    let base = match order.trim() {
        order if RATIONALS.contains(&order) => "Q".to_owned(),
        order if order.starts_with(|c: char| c.is_ascii_digit()) => format!("GF({order})"),
        other => other.to_owned(),
    };
    // An order that is no prime makes the parameter a generator, with Conway's modulus.
    let is_power = order.contains('^')
        || order.trim().parse::<u16>().is_ok_and(|q| (2..q).any(|divisor| q % divisor == 0));
    let field = match parameters.trim() {
        "" => field_change(&base),
        generator if is_power => FieldChange::To(format!("Conway({order},{generator})")),
        parameters => FieldChange::To(format!("{base}({parameters})")),
    };
    Some(Declaration { name: Some(name.trim().to_owned()), variables: names(variables), field })
}

/// The names in `list`. A range such as `a..e` or `a:e` gives its letters.
fn names(list: &str) -> Vec<String> {
    let mut found = Vec::new();
    for item in list.split([',', ' ', '(', ')', '[', ']', '<', '>', '\'', '"']) {
        let ends = item.split_once("..").or_else(|| item.split_once(':'));
        match ends.map(|(first, last)| (first.as_bytes(), last.as_bytes())) {
            Some((&[first], &[last]))
                if first.is_ascii_alphabetic() && last.is_ascii_alphabetic() =>
            {
                found.extend(
                    (first..=last)
                        .filter(u8::is_ascii_alphabetic)
                        .map(|b| char::from(b).to_string()),
                );
            }
            _ => {
                let name = item.trim_matches([':', '.']);
                let is_name = name.starts_with(starts_name) && name.chars().all(continues_name);
                found.extend(is_name.then(|| name.to_owned()));
            }
        }
    }
    found
}

/// `field`, which has one parameter, with `modulus` for it. Singular writes `a2` for `a^2`.
pub(super) fn with_modulus(field: &str, modulus: &str) -> Option<String> {
    let (base, name) = field.strip_suffix(')')?.rsplit_once('(')?;
    let mut parts = modulus.split(name);
    let start = parts.next()?.to_owned();
    let spelled = parts.fold(start, |text, part| {
        let power = if part.starts_with(|c: char| c.is_ascii_digit()) { "^" } else { "" };
        format!("{text}{name}{power}{part}")
    });
    Some(format!("{base}[{name}]/({spelled})"))
}
