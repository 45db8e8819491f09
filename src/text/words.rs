//! The words that mean something of their own, and what tells prose from the names of variables.

use super::characters::{GREEK, continues_name, starts_name};

/// Names in common use that are no Greek letters.
const ORDINARY: &str = "ep eps lam lamda hbar ell varphi varrho vartheta varepsilon";
/// Never variables unless declared: `sin x` is no product.
const ELEMENTARY: &str = "abs cos cosh exp ln log mod rational sin sinh sqrt tan tanh";
/// Their value at numbers is a number, which may be rational.
const SPECIAL: &str = "acos arccos arcsin arctan asin atan bernoulli bernoullib binom binomial cbrt \
    ceiling choose conjugate cot csc erf euler factorial fac_ fibonacci floor gamma harmonic \
    harmonicnumber log10 log2 max min pochhammer polylog sec sign zeta";
/// Their value is algebraic over their argument, so it is no new variable.
const ROOTS: &str = "sqrt sqrt_ cbrt cuberoot surd root rootof crootof algebraicnumber";
/// They compute with polynomials. To take such a call for a variable would answer another question.
const PROGRAMS: &str = "apart charpoly coeff coefficient coefficientlist content degree denom \
    denominator deriv derivative det determinant diff disc discriminant div eval evalf factorff \
    factorint factorsquarefree frac functionfield gfactor groebner groebnerbasis integrate \
    irreduc irreduciblepolynomialq isirreducible is_irreducible lift matdet matrix nffactor num \
    numer numerator poldisc polisirreducible polresultant polynomialmod polynomialquotient \
    polynomialremainder prod product quo rem resultant roots series solve sqf sqf_list sqfr \
    sqrfree std sub subs subst substitute sum table taylor";
/// Their value is their first argument, or its factors.
const WRAPPERS: &str = "factor Factor factorize Factorize Factorization Factorisation factors \
    Factors factor_list FactorList factormod expand Expand ExpandAll ratexpand ratsimp simplify \
    Simplify FullSimplify together Together cancel Cancel normal collect Collect Poly PurePoly \
    poly sympify parse_expr print InputForm toString horner HornerForm";
/// Values that are no variables, and lie in no field here.
const CONSTANTS: &str = "Infinity ComplexInfinity Indeterminate infinity inf oo zoo nan NaN Null \
    None True False true false GoldenRatio";
/// English words that are too short to be told from names by their looks.
const SHORT_WORDS: &str = "by if in is of on or to";

/// Splits bytes, which for words this short is quicker than a search for a character.
fn words_of(list: &str) -> impl Iterator<Item = &[u8]> {
    list.as_bytes().split(|&byte| byte == b' ')
}

pub(super) fn lists(list: &str, word: &str) -> bool {
    words_of(list).any(|own| own == word.as_bytes())
}

fn lists_in_any_case(list: &str, word: &str) -> bool {
    word.len() > 1 && words_of(list).any(|own| own.eq_ignore_ascii_case(word.as_bytes()))
}

/// `name` without an index in brackets.
pub(super) fn head(name: &str) -> &str {
    name.split(['(', '[']).next().unwrap_or(name)
}

pub(super) fn is_function(name: &str) -> bool {
    lists_in_any_case(ELEMENTARY, head(name))
}

pub(super) fn is_known_function(name: &str) -> bool {
    is_function(name) || lists_in_any_case(SPECIAL, name)
}

pub(super) fn is_root(name: &str) -> bool {
    lists_in_any_case(ROOTS, name)
}

pub(super) fn is_program(name: &str) -> bool {
    lists_in_any_case(PROGRAMS, name)
}

pub(super) fn is_wrapper(name: &str) -> bool {
    name.len() > 3 && lists(WRAPPERS, name)
}

pub(super) fn is_constant(name: &str) -> bool {
    name.starts_with('%') && !matches!(name, "%pi" | "%e" | "%gamma")
        || (name.len() > 2 || name == "oo") && lists(CONSTANTS, name)
}

/// Whether `name` spells a Greek letter or its like.
pub(super) fn is_letter_name(name: &str) -> bool {
    GREEK.iter().any(|letter| letter.eq_ignore_ascii_case(name))
        || lists_in_any_case(ORDINARY, name)
}

/// Whether `name` looks like a word of prose, as `over` does and `mt`, `msq` and `alpha` do not.
pub(super) fn is_word(name: &str) -> bool {
    let is_vowel = |c: char| "aeiouAEIOU".contains(c) || !c.is_ascii();
    match name.chars().count() {
        0..3 => lists(SHORT_WORDS, name),
        _ => {
            name.chars().all(char::is_alphabetic)
                && name.contains(is_vowel)
                && !is_letter_name(name)
        }
    }
}

/// The name that `text` starts with, which may be empty, and what follows it.
pub(super) fn split_name(text: &str) -> (&str, &str) {
    let end = text.find(|c| !continues_name(c)).unwrap_or(text.len());
    text.split_at(if text.starts_with(starts_name) { end } else { 0 })
}

pub(super) fn names_in(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c| !continues_name(c)).filter(|name| name.starts_with(starts_name))
}

/// What follows `pattern` at the start of `text`. In it `#` stands for a number, a space for any
/// spaces or none, and `_` after its start for at least one.
pub(super) fn after_pattern<'a>(text: &'a str, pattern: &str) -> Option<&'a str> {
    let shorter = |rest: &'a str, text: &str| (rest.len() < text.len()).then_some(rest);
    pattern.char_indices().try_fold(text, |text, (index, wanted)| match wanted {
        '#' => shorter(text.trim_start_matches(|c: char| c.is_ascii_digit()), text),
        '_' if index > 0 => shorter(text.trim_start(), text),
        ' ' => Some(text.trim_start()),
        _ => text.strip_prefix(wanted),
    })
}
