//! The statements of other systems that name variables or a field, or have no effect on either.
//! Any other statement is refused.

use std::sync::Arc;

use super::Place;
use super::scanner::Scanner;
use crate::text::characters::{continues_name, quoted};
use crate::text::field_spellings::{arguments, call};
use crate::text::words::{lists, names_in, split_name};

/// These load something, or change how results are printed.
const WITHOUT_EFFECT: &str = "from import using LIB load with needsPackage option restart quit exit \
    end bye Print Format ClearAll Clear default linelength interface init_printing Factorize \
    CFunction CFunctions Vector Vectors PolyRatFun Bracket Brackets On Off";
/// Settings, as in `display2d: false`. Only the last has an effect.
const SETTINGS: &str = "display2d linel short gcd printlevel modulus";
/// REDUCE's switches that have no effect.
const SWITCHES: &str = "nat echo exp time allfac div";
const SYMBOLS: &str = "Symbol Symbols symbols syms @variables @polyvar";
/// The other words that start a statement.
const KEYWORDS: &str = "ring minpoly setring use Use on off kill";
const RINGS: &str = "PolynomialRing polynomial_ring polygen ring";
const FIELDS: &str = "GF FiniteField finite_field GaloisField NumberField number_field QuadraticField \
    quadratic_field CyclotomicField cyclotomic_field Zmod ZZ QQ RationalField Rationals frac Frac \
    FractionField FunctionField RationalFunctionField Integers IntegerModRing ResidueClassRing RR CC \
    RealField ComplexField QQbar";
const RATIONALS: &str = "QQ ZZ Q Z Rationals() RationalField() Integers() IntegerRing() 0 integer";
/// As many as a ring can have, and more fields than a text names.
const MOST_VARIABLES: usize = 1 << 16;
const MOST_FIELDS: usize = 64;

/// The first word of `statement`, which may start with `@` or `.`, and the rest.
fn keyword(statement: &str) -> (&str, &str) {
    let (_, rest) = split_name(statement.strip_prefix(['@', '.']).unwrap_or(statement));
    statement.split_at(statement.len() - rest.len())
}

/// The names before `=` or `:=`, and what follows it.
fn assignment(statement: &str) -> Option<(&str, &str)> {
    let (target, value) = statement.split_once('=')?;
    let is_names = target.chars().all(|c| continues_name(c) || " ,.<>():".contains(c));
    let value = value.trim();
    is_names.then(|| {
        (
            target,
            ["sympy.", "sp."].iter().find_map(|module| value.strip_prefix(module)).unwrap_or(value),
        )
    })
}

impl Scanner {
    pub fn starts_declaration(&self, line: &str) -> bool {
        let statement = line.split([';', '$', '#']).next().unwrap_or(line).trim_end();
        let (word, rest) = keyword(statement);
        let (next, is_spaced) = (rest.trim_start(), rest.starts_with(' '));
        let is_operand = next.starts_with(['+', '-', '*', '/', '^', ':', '=', ',', '['])
            || rest.contains('^') && word != "ring";
        let is_form = self.source.is("form");
        let is_statement = match word {
            _ if self.is_declared(word) => false,
            ".sort" | ".end" | ".store" | "Print" => true,
            "minpoly" => next.starts_with('='),
            "var" | "symbols" if next.starts_with('(') => true,
            "S" => {
                is_spaced
                    && !is_operand
                    && (is_form || rest.contains(','))
                    && next.starts_with(char::is_alphabetic)
            }
            _ if next.is_empty() && word != "P" => {
                lists("restart quit exit end bye Factorize", word)
            }
            "P" => is_form && next.is_empty(),
            _ if lists(SETTINGS, word) => {
                next.starts_with([':', '=']) && !next.contains(['+', '*', '^', '('])
            }
            _ if lists(SYMBOLS, word) || lists(KEYWORDS, word) => is_spaced && !is_operand,
            _ => {
                lists(WITHOUT_EFFECT, word)
                    && !is_operand
                    && !(word == "Factorize" && next.starts_with('('))
            }
        };
        is_statement
            || assignment(statement).is_some_and(|(target, value)| {
                let (function, rest) = split_name(value);
                let is_field = lists(FIELDS, function)
                    || self.scope.fields.iter().any(|field| field.0 == function);
                // `QQ(1)/2*x` is a polynomial.
                let is_constructor = match rest.trim_start().chars().next() {
                    Some('(') => {
                        lists(FIELDS, function)
                            && !lists(RATIONALS, function)
                            && value.ends_with([')', ']', ','])
                    }
                    next => matches!(next, None | Some('[' | '/')),
                };
                target.contains('<')
                    || is_field && is_constructor
                    || rest.starts_with('(')
                        && (lists(RINGS, function)
                            || lists("symbols var", function)
                            || function == "Symbol" && call(value).is_some())
            })
    }

    /// Applies `statement`, or says why it cannot.
    pub fn declare(&mut self, statement: &str, place: Place) -> Result<(), String> {
        let statement = statement.replace(char::is_whitespace, " ");
        let (word, rest) = keyword(statement.trim());
        let setting = rest.trim_matches([' ', ':', '=']);
        let is_applied = match word {
            "modulus" => {
                let field =
                    if setting == "false" { "Q".to_owned() } else { format!("Z/({setting})") };
                self.set_field(&field, place);
                true
            }
            "on" | "off" => names_in(rest).all(|switch| lists(SWITCHES, switch)),
            "setring" | "use" => self.scope.ring.as_deref() == Some(setting),
            "minpoly" => {
                let field =
                    self.scope.field.as_ref().and_then(|field| with_modulus(&field.0, setting));
                field.map(|field| self.set_field(&field, place)).is_some()
            }
            "ring" => self.singular_ring(rest, place).is_some(),
            _ if rest.starts_with(' ')
                && !rest.contains('=')
                && (word == "S" || lists(SYMBOLS, word)) =>
            {
                if word == "S" {
                    self.source.notice("Symbols ");
                }
                self.add_variables(names(rest));
                true
            }
            _ if word.starts_with('.')
                || word == "P" && setting.is_empty()
                || lists(WITHOUT_EFFECT, word)
                || lists(SETTINGS, word) =>
            {
                true
            }
            _ => {
                let (target, value) = assignment(&statement).unwrap_or(("", &statement));
                self.assign(target, value.trim(), place).is_some()
            }
        };
        match is_applied {
            true => Ok(()),
            false => Err(format!(
                "{} is a statement that is not run: give the field and the variables by themselves",
                quoted(statement.trim())
            )),
        }
    }

    fn assign(&mut self, target: &str, value: &str, place: Place) -> Option<()> {
        let mut targets = names(target);
        let (base, listed) = match call(value) {
            Some(("symbols" | "Symbol" | "var", list)) => {
                self.add_variables(targets.into_iter().chain(names(list.first()?)).collect());
                return Some(());
            }
            Some(("polygen", list)) => {
                targets.insert(0, String::new());
                (*list.first()?, Vec::new())
            }
            Some(("ring", list)) => (*list.get(1)?, Vec::new()),
            Some(("PolynomialRing" | "polynomial_ring", list)) => {
                let is_names =
                    |list: &&&str| list.contains(['\'', '"', ':']) && !list.contains("order");
                (
                    *list.first()?,
                    list.iter().skip(1).filter(is_names).flat_map(|list| names(list)).collect(),
                )
            }
            _ => match value.strip_suffix(']').and_then(|ring| ring.split_once('[')) {
                Some((base, list)) => (
                    base,
                    arguments(list)
                        .into_iter()
                        .filter(|name| !name.contains("=>"))
                        .flat_map(names)
                        .collect(),
                ),
                None => {
                    let name = targets.first()?.clone();
                    // A call keeps its target, which names its generator.
                    let value = self.with_fields_named(value);
                    let field =
                        if targets.len() > 1 { format!("{target}= {value}") } else { value };
                    match self.scope.ring {
                        Some(_) => self.scope.unused_field = Some(place),
                        None => self.set_field(&field, place),
                    }
                    self.labels.add(&name);
                    self.scope.fields.truncate(MOST_FIELDS);
                    self.scope.fields.insert(0, (name, field));
                    return Some(());
                }
            },
        };
        let name = (!targets.is_empty()).then(|| targets.remove(0))?;
        let field = self
            .scope
            .fields
            .iter()
            .find(|field| field.0 == base.trim())
            .map(|field| field.1.clone());
        self.set_ring(
            name,
            &field.unwrap_or_else(|| base.to_owned()),
            [targets, listed].concat(),
            place,
        );
        Some(())
    }

    /// `value`, a call, with the text of a field in the place of its name as the first argument.
    fn with_fields_named(&self, value: &str) -> String {
        let named = value.split_once('(').and_then(|(function, rest)| {
            let (name, rest) = split_name(rest);
            let field =
                self.scope.fields.iter().find(|field| field.0 == name && !field.1.contains('='))?;
            (field.1.len() < super::LOOKAHEAD).then(|| format!("{function}({}{rest}", field.1))
        });
        named.unwrap_or_else(|| value.to_owned())
    }

    /// The rest of `ring r = 7, (x, y), dp` or `ring r = (0, a), x, lp`.
    fn singular_ring(&mut self, rest: &str, place: Place) -> Option<()> {
        let (name, value) = rest.split_once('=')?;
        let [coefficients, variables, ..] = arguments(value)[..] else {
            return self.assign(name, value.trim(), place);
        };
        let list = coefficients.strip_prefix('(').and_then(|list| list.strip_suffix(')'));
        let (order, parameters) =
            list.map_or((coefficients, ""), |list| list.split_once(',').unwrap_or((list, "")));
        let base = match order.trim() {
            order if lists(RATIONALS, order) => "Q".to_owned(),
            order if order.starts_with(|c: char| c.is_ascii_digit()) => format!("Z/({order})"),
            other => other.to_owned(),
        };
        // An order that is no prime makes the parameter a generator, with Conway's modulus.
        let is_power = order.contains('^')
            || order.trim().parse::<u16>().is_ok_and(|q| (2..q).any(|divisor| q % divisor == 0));
        let field = match parameters.trim() {
            "" => base,
            generator if is_power => format!("Conway({order},{generator})"),
            parameters => format!("{base}({parameters})"),
        };
        self.set_ring(name.trim().to_owned(), &field, names(variables), place);
        Some(())
    }

    fn set_field(&mut self, text: &str, place: Place) {
        // Each system that declares a finite field gives it Conway's modulus.
        let field = (!lists(RATIONALS, text.trim())).then(|| text.replace("GF(", "FiniteField("));
        self.scope.field = field.map(|field| (field.into(), place));
    }

    fn set_ring(&mut self, name: String, field: &str, variables: Vec<String>, place: Place) {
        let earlier = self.scope.field.take().map(|field| field.0);
        self.set_field(field, place);
        let variables_before = self.scope.variables.take();
        // The variables of a ring over another field still belong to that ring.
        if self.scope.ring.is_some()
            && earlier.as_ref() != self.scope.field.as_ref().map(|field| &field.0)
        {
            variables_before
                .iter()
                .flat_map(|own| &own.names)
                .for_each(|name| self.labels.add(name));
        }
        self.labels.add(&name);
        (self.scope.ring, self.scope.unused_field) = (Some(name), None);
        self.add_variables(variables);
    }

    fn add_variables(&mut self, names: Vec<String>) {
        let declared = Arc::make_mut(self.scope.variables.get_or_insert_default());
        names
            .iter()
            .take(MOST_VARIABLES - declared.names.len())
            .for_each(|name| declared.add(name));
    }
}

/// The names in `list`. A range such as `a..e` or `a:e` gives its letters.
fn names(list: &str) -> Vec<String> {
    let items = list.split([',', ' ', '(', ')', '[', ']', '<', '>', '\'', '"']);
    let names = items.flat_map(|item| {
        let letters = match item.as_bytes() {
            &[first, b':', last] | &[first, b'.', b'.', last] if first.is_ascii_alphabetic() => {
                first..=last
            }
            _ => {
                let name = item.trim_matches([':', '.']);
                return Vec::from_iter(
                    (!name.is_empty() && split_name(name).1.is_empty()).then(|| name.to_owned()),
                );
            }
        };
        letters
            .filter(u8::is_ascii_alphabetic)
            .map(|letter| char::from(letter).to_string())
            .collect()
    });
    names.collect()
}

/// `field`, which has one parameter, with `modulus` for it. Singular writes `a2` for `a^2`.
fn with_modulus(field: &str, modulus: &str) -> Option<String> {
    let (base, name) = field.strip_suffix(')')?.rsplit_once('(')?;
    let mut parts = modulus.split(name);
    let start = parts.next()?.to_owned();
    let spelled = parts.fold(start, |text, part| {
        let power = if part.starts_with(|c: char| c.is_ascii_digit()) { "^" } else { "" };
        format!("{text}{name}{power}{part}")
    });
    Some(format!("{base}[{name}]/({spelled})"))
}
