//! Rewrites a field as Sage, Magma, Oscar or SymPy construct or print it, in this library's words.
//!
//! Their finite fields have Conway's modulus, which `FiniteField` keeps and our `GF` does not.

use super::characters::continues_name;
use super::words::names_in;

/// Towers of calls are no deeper than this in practice, and each level recurses.
const MAX_DEPTH: usize = 16;

/// The stretches of `list` between the commas outside brackets and quotation marks.
pub(super) fn arguments(list: &str) -> Vec<&str> {
    let (mut depth, mut is_quoted) = (0i64, false);
    let separates = |c| {
        is_quoted ^= matches!(c, '\'' | '"');
        depth += i64::from(matches!(c, '(' | '[' | '{')) - i64::from(matches!(c, ')' | ']' | '}'));
        c == ',' && depth == 0 && !is_quoted
    };
    list.split(separates).map(str::trim).filter(|argument| !argument.is_empty()).collect()
}

/// The function and the arguments, if `text` is one call.
pub(super) fn call(text: &str) -> Option<(&str, Vec<&str>)> {
    let (name, list) = text.trim().strip_suffix(')')?.split_once('(')?;
    let mut depth = 0i64;
    let stays_open = list.chars().all(|c| {
        depth += i64::from(c == '(') - i64::from(c == ')');
        depth >= 0
    });
    (stays_open && name.trim().chars().all(continues_name)).then(|| (name.trim(), arguments(list)))
}

/// `text` in the grammar of fields, if it is in another system's words.
pub(crate) fn respelled(text: &str) -> Option<String> {
    let statement = text.trim().trim_end_matches(';').trim();
    let target = statement.split_once('=').filter(|(target, _)| !target.contains('('));
    // `K.<a> =`, `K<a> :=` and `K, a =` name the generator.
    let (names, value) = target.map_or((Vec::new(), statement), |(target, value)| {
        (names_in(target).skip(1).collect(), value.trim())
    });
    let field = rewritten(value, &names, 0).unwrap_or_else(|| value.to_owned());
    (field != text.trim()).then_some(field)
}

fn rewritten(text: &str, names: &[&str], depth: usize) -> Option<String> {
    let inner = |text: &str| match depth < MAX_DEPTH {
        true => rewritten(text, &[], depth + 1).unwrap_or_else(|| text.to_owned()),
        false => text.to_owned(),
    };
    if let Some(field) = printed(text) {
        return Some(field);
    } else if let Some(list) = text.strip_prefix("ext<").and_then(|list| list.strip_suffix('>')) {
        let (base, modulus) = list.split_once('|')?;
        return extension(&inner(base.trim()), modulus, names.first().copied());
    }
    let (function, list) = call(text)?;
    let (mut plain, mut named, mut modulus) = (Vec::new(), names.to_vec(), None);
    for argument in list {
        let (key, value) =
            argument.split_once('=').map_or(("", argument), |(k, v)| (k.trim(), v.trim()));
        match key {
            "modulus" => modulus = Some(value),
            "" if !value.starts_with(['\'', '"', ':', '[']) => plain.push(value),
            "" | "name" | "names" => named.extend(names_in(value)),
            "impl" | "repr" | "proof" | "cached" | "check" | "symmetric" => {}
            _ => return None,
        }
    }
    let name = named.first().copied();
    let suffix = name.map_or(String::new(), |name| format!(",{name}"));
    Some(match (function.replace('_', "").to_lowercase().as_str(), &plain[..]) {
        ("gf" | "ff" | "finitefield" | "galoisfield", [_] | [_, _]) => {
            let size = plain.join(",");
            match modulus.map(|modulus| modulus.trim_matches(['\'', '"'])) {
                // SymPy's `FF(9)` is the ring of residues.
                None if function == "FF" => format!("Z/({size})"),
                None => format!("FiniteField({size}{suffix})"),
                Some("conway") => format!("Conway({size}{suffix})"),
                Some(modulus) => finite_with_modulus(&size, modulus, name)?,
            }
        }
        ("numberfield", [modulus]) => extension("Q", modulus, name)?,
        ("quadraticfield", [radicand]) => format!("Q[{0}]/({0}^2-({radicand}))", name?),
        ("cyclotomicfield", [order]) => format!("CyclotomicField({order}{suffix})"),
        ("residuering", ["ZZ", order]) | ("residueclassring" | "residuefield", [order]) => {
            format!("Z/({order})")
        }
        ("functionfield" | "rationalfunctionfield", [base, ..]) => {
            format!(
                "{}({})",
                inner(base),
                if named.is_empty() { "t".to_owned() } else { named.join(",") }
            )
        }
        ("frac" | "fractionfield" | "fieldoffractions", [ring]) => match call(ring) {
            Some(("PolynomialRing" | "polynomial_ring", list)) => {
                let names: Vec<_> = list.iter().skip(1).flat_map(|list| names_in(list)).collect();
                format!("{}({})", inner(list.first()?), names.join(","))
            }
            _ => {
                let (base, list) = ring.strip_suffix(']')?.rsplit_once('[')?;
                let base = if base == "ZZ" { "Q".to_owned() } else { inner(base) };
                format!("{base}({})", names_in(list).collect::<Vec<_>>().join(","))
            }
        },
        _ => return None,
    })
}

/// `base` with a root of `modulus`, which has one variable. The root is `name`, or else `a`.
fn extension(base: &str, modulus: &str, name: Option<&str>) -> Option<String> {
    // A lone name stands for a polynomial that was defined elsewhere.
    let variable = names_in(modulus).next().filter(|name| *name != modulus.trim())?;
    let name = name.unwrap_or(if variable == "x" { "a" } else { variable });
    let pieces = modulus.split_inclusive(|c| !continues_name(c)).map(|piece| {
        match piece.strip_prefix(variable).filter(|rest| !rest.starts_with(continues_name)) {
            Some(rest) => format!("{name}{rest}"),
            None => piece.to_owned(),
        }
    });
    Some(format!("{base}[{name}]/({})", pieces.collect::<String>()))
}

/// Sage's `GF(p^k, modulus=...)`, if the modulus starts with its term of degree `k`.
fn finite_with_modulus(size: &str, modulus: &str, name: Option<&str>) -> Option<String> {
    let number = |text: &str| text.trim().parse::<u64>().ok();
    let power = |text: &str| {
        text.replace("**", "^").split_once(['^', ',']).map(|(a, b)| (a.to_owned(), b.to_owned()))
    };
    let leading = power(modulus)?.1;
    let degree = number(leading.split(['+', '-']).next()?)?;
    let prime = match power(size) {
        Some((prime, exponent)) => (number(&exponent)? == degree).then_some(prime)?,
        None => {
            let order = number(size)?;
            let root = (order as f64).powf(1.0 / degree as f64).round() as u64;
            (root.checked_pow(degree.try_into().ok()?)? == order).then(|| root.to_string())?
        }
    };
    extension(&format!("GF({prime})"), modulus, name)
}

/// A field as a system prints it.
fn printed(text: &str) -> Option<String> {
    let lower = text.to_ascii_lowercase();
    let after = |start: &str| lower.starts_with(start).then(|| text[start.len()..].trim());
    let primes = [
        "finite field of size ",
        "finite field of order ",
        "finite field of characteristic ",
        "prime field of characteristic ",
        "galois field with characteristic ",
    ];
    let residues =
        ["ring of integers modulo ", "integers modulo ", "residue class ring of integers modulo "];
    if let Some(order) = primes.into_iter().find_map(after) {
        return Some(format!("FiniteField({order})"));
    } else if let Some(order) = residues.into_iter().find_map(after) {
        return Some(format!("Z/({order})"));
    } else if let Some(rest) = after("finite field in ") {
        let (name, order) = rest.split_once(" of size ")?;
        return Some(format!("FiniteField({order},{name})"));
    } else if let Some(rest) = after("finite field of degree ") {
        let (degree, prime) = rest.split_once(" and characteristic ")?;
        return Some(format!("FiniteField({prime},{degree})"));
    } else if let Some(rest) = after("number field in ") {
        let (name, modulus) = rest.split_once(" with defining polynomial ")?;
        return extension("Q", modulus.split(" with ").next()?, Some(name));
    } else if let Some(rest) = after("cyclotomic field of order ") {
        return Some(format!("CyclotomicField({})", rest.split(' ').next()?));
    }
    match lower.as_str() {
        "rational field" => Some("Q".to_owned()),
        "integer ring" => Some("Z".to_owned()),
        "qq_i" | "gaussianrationals" => Some("Q(I)".to_owned()),
        _ => Some(format!("Q({})", text.strip_prefix("QQ<")?.strip_suffix('>')?)),
    }
}
