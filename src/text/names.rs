//! The names of a ring: checking them, looking them up, and finding them in a text.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::atom::Atom;
use super::characters::{continues_name, locate, quoted, subscript_digit};
use super::generators::Generators;
use super::lexer::{Lexer, Token};
use super::words::is_function;
use crate::control::{Context, Error, ErrorKind, Result};

/// A monomial in this many variables takes at least 16 KiB.
const MAX_VARIABLES: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Variable(u32),
    Generator(u32),
}

/// The variables of a ring, and the generators of its field.
#[derive(Debug)]
pub(crate) struct Names {
    variables: Vec<String>,
    generators: Arc<Generators>,
    meanings: FxHashMap<String, Meaning>,
    /// By [`neutral`] spelling; `None` where two names share it.
    by_neutral_spelling: FxHashMap<String, Option<Meaning>>,
    /// Whether a name is an [`Atom`].
    pub(super) has_atoms: bool,
}

impl Names {
    pub fn new<S: AsRef<str>>(
        variables: impl IntoIterator<Item = S>,
        generators: &Arc<Generators>,
    ) -> Result<Self> {
        let named = generators.list.iter().map(|generator| generator.name.clone());
        let mut names = Self {
            variables: Vec::new(),
            generators: generators.clone(),
            meanings: named.zip((0..).map(Meaning::Generator)).collect(),
            by_neutral_spelling: FxHashMap::default(),
            has_atoms: false,
        };
        for (index, name) in variables.into_iter().enumerate() {
            check_count(index + 1)?;
            let name = checked_name(name.as_ref())?;
            if let Some(clash) =
                names.meanings.insert(name.clone(), Meaning::Variable(index as u32))
            {
                let message = match clash {
                    Meaning::Generator(_) => {
                        format!("the variable {} is the field's generator", quoted(&name))
                    }
                    Meaning::Variable(_) => format!("duplicate variable {}", quoted(&name)),
                };
                return Err(Error::new(ErrorKind::InvalidArgument, message));
            }
            names.has_atoms |= !is_indexed(&name);
            names.variables.push(name);
        }
        for (name, &meaning) in &names.meanings {
            let entry = names.by_neutral_spelling.entry(neutral(name));
            entry.and_modify(|shared| *shared = None).or_insert(Some(meaning));
        }
        Ok(names)
    }

    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    pub fn generators(&self) -> &Generators {
        &self.generators
    }

    #[inline]
    pub(super) fn meaning(&self, name: &str) -> Option<Meaning> {
        self.meanings
            .get(name)
            .copied()
            .or_else(|| *self.by_neutral_spelling.get(&neutral(name))?)
    }

    /// The meaning of exactly this spelling.
    pub(super) fn exact_meaning(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name).copied()
    }

    /// The number of the variable with exactly this spelling.
    pub fn index(&self, name: &str) -> Option<u32> {
        match self.exact_meaning(name)? {
            Meaning::Variable(index) => Some(index),
            Meaning::Generator(_) => None,
        }
    }

    pub fn declares(&self, name: &str) -> bool {
        self.meanings.contains_key(name)
    }

    /// Whether `name` cannot be a further variable. A radical's name has several spellings, as
    /// `zeta5` and `zeta_5`.
    pub fn reserves(&self, name: &str) -> bool {
        let is_radical =
            |index: u32| self.generators.radicals.generators[index as usize].0.is_some();
        self.declares(name)
            || self.generators.has_radicals()
                && matches!(self.meaning(name), Some(Meaning::Generator(index)) if is_radical(index))
    }

    /// Says why `name` is unknown, as nearly as can be guessed.
    pub(super) fn explain_unknown(&self, name: &str, called: bool) -> String {
        let shown = quoted(name);
        if is_function(name) {
            return format!("{shown} is a function, which a polynomial cannot contain");
        }
        let is_known = |c: char| self.meanings.contains_key(&*c.encode_utf8(&mut [0; 4]));
        let hint = if called {
            ": functions are not supported, and a product needs `*` before the bracket"
        } else if name.chars().all(|c| is_known(c) || c.is_ascii_digit()) {
            ": write products with `*` and powers with `^`"
        } else {
            ""
        };
        format!("unknown variable {shown}{hint}")
    }
}

pub(crate) fn check_count(variables: usize) -> Result<()> {
    if variables > MAX_VARIABLES {
        return Err(Error::limit(format!("over the limit of {MAX_VARIABLES} variables")));
    }
    Ok(())
}

/// `name` as the lexer spells it, if it is one name and nothing else.
pub(super) fn checked_name(name: &str) -> Result<String> {
    let context = Context::default();
    let mut lexer = Lexer::new(name, &context);
    let spelling = (lexer.next() == Ok(Token::Name)).then(|| {
        let Some(atom) = Atom::read(lexer.name(), lexer.cursor) else {
            return lexer.name().to_owned();
        };
        lexer.cursor = atom.end;
        atom.spelling
    });
    spelling.filter(|_| lexer.next() == Ok(Token::End)).ok_or_else(|| {
        let message = format!(
            "{} is not a name: use a letter, then letters, digits, `_` or an index such as `[1]`",
            quoted(name)
        );
        Error::new(ErrorKind::InvalidArgument, message)
    })
}

/// Whether `name` has nothing but whole numbers in any brackets.
fn is_indexed(name: &str) -> bool {
    let index = name.trim_start_matches(continues_name);
    !index.contains("((")
        && !index.contains("[[")
        && index.chars().all(|c| c.is_ascii_digit() || "[](),".contains(c))
}

/// One spelling for `x1`, `x_1`, `x[1]`, `x(1)` and `x₁`. Separate indices stay separate.
fn neutral(name: &str) -> String {
    if !is_indexed(name) {
        return name.to_owned();
    }
    let mut spelling = String::with_capacity(name.len());
    let mut separated = false;
    for c in name.chars().map(|c| subscript_digit(c).unwrap_or(c)) {
        if c == '_' || !continues_name(c) {
            separated = true;
            continue;
        }
        let starts_index = c.is_ascii_digit() && spelling.ends_with(char::is_alphabetic);
        if std::mem::take(&mut separated) && !starts_index {
            spelling.push('_');
        }
        spelling.push(c);
    }
    if separated && name.ends_with('_') {
        spelling.push('_');
    }
    spelling
}

/// The variables that `text` mentions beyond the `known` names, in natural order. What looks like a function is left out,
/// so that parsing refuses it.
pub(crate) fn variables_in(text: &str, known: &Names, context: &Context) -> Result<Vec<String>> {
    let mut lexer = Lexer::new(text, context);
    lexer.reads_roots = known.generators.has_radicals();
    lexer.skip_label();
    let mut found = FxHashSet::default();
    for step in 0.. {
        context.poll_at(step)?;
        match lexer.next()? {
            Token::End => break,
            Token::Name => {
                let name = lexer.name();
                if !found.contains(name) && !known.reserves(name) && !is_call(&lexer) {
                    found.insert(name.to_owned());
                    check_count(found.len()).map_err(|error| locate(error, text, lexer.start))?;
                }
            }
            _ => {}
        }
    }
    let mut variables: Vec<_> = found.into_iter().collect();
    variables.sort_by_cached_key(|name| natural_key(name));
    Ok(variables)
}

/// `x(y + 1)` is a product; `f(x)`, `f(x, y)` and `gamma(x + 1)` are calls.
fn is_call(lexer: &Lexer<'_>) -> bool {
    let (name, mut ahead) = (lexer.name(), lexer.cursor);
    if is_function(name) || name == "det" && ahead.eat_spaced("(") {
        return true;
    }
    if !ahead.eat('(') {
        return false;
    }
    while ahead.next_if(|c| continues_name(c) || c.is_whitespace()).is_some() {}
    name.chars().filter(|c| c.is_alphabetic()).count() > 1 || ahead.eat(')') || ahead.eat(',')
}

/// Orders runs of digits by value, so that `x2` comes before `x10`.
pub(crate) fn natural_key(name: &str) -> (Vec<(bool, usize, String)>, String) {
    let plain: Vec<_> = name.chars().map(|c| subscript_digit(c).unwrap_or(c)).collect();
    let runs = plain.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
        let value: String = run.iter().skip_while(|&&c| c == '0').collect();
        let is_number = run[0].is_ascii_digit();
        (!is_number, if is_number { value.len() } else { 0 }, value)
    });
    (runs.collect(), name.to_owned())
}
