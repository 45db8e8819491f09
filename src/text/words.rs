//! Tells the words of a title or a comment from the names of variables.

use super::characters::GREEK;

/// Names in common use that are no Greek letters.
const ORDINARY: [&str; 11] = [
    "ep",
    "eps",
    "lam",
    "lamda",
    "hbar",
    "ell",
    "omicron",
    "varphi",
    "varrho",
    "vartheta",
    "varepsilon",
];

/// Whether `name` spells a Greek letter or its like.
pub(super) fn is_letter_name(name: &str) -> bool {
    GREEK.iter().chain(&ORDINARY).any(|letter| letter.eq_ignore_ascii_case(name))
}

/// Whether `name` is at least `least` letters and nothing else, and names no letter.
pub(super) fn is_word(name: &str, least: usize) -> bool {
    name.chars().all(char::is_alphabetic) && name.chars().count() >= least && !is_letter_name(name)
}
