//! The prompts and labels that other systems put before a polynomial.

use crate::text::characters::{continues_name, starts_name};

/// These may also start a line that goes on with the one before.
const LINE_PROMPTS: [&str; 4] = [">>>", ">", "...", "....:"];
/// `#` stands for a number, and a space for any spaces or none.
const PROMPTS: [&str; 16] = [
    "(%i#)",
    "(%o#) /R/",
    "(%o#)",
    "(%t#)",
    "In [#] :=",
    "In [#] :",
    "Out [#] :",
    "i# :",
    "[#] :",
    "# :",
    "#) ",
    "(#:#) gp >",
    "gp >",
    "sage:",
    "julia>",
    "?",
];
/// What may stand before the name in an assignment.
const TYPES: [&str; 15] = [
    "poly", "ideal", "number", "def", "list", "vector", "Local", "Global", "local", "global", "L",
    "G", "let", "const", "var",
];
/// An index or a list of arguments in a label is no longer than this.
const LONGEST_INDEX: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    /// A prompt or a numbered result, after which a statement starts.
    Prompt,
    /// `=`, which may be that of an equation.
    Equals,
    /// `:=`, or `=` after a type.
    Defines,
    /// Maxima's `:`.
    Colon,
}

pub(super) struct Label<'a> {
    pub length: usize,
    /// The name, unless it has an index.
    pub name: Option<&'a str>,
    pub sign: Sign,
    /// Whether the strict grammar has it too.
    pub is_strict: bool,
}

/// The length of a prompt that any line may start with.
pub(super) fn line_prompt(rest: &str) -> Option<usize> {
    LINE_PROMPTS.iter().filter(|prompt| rest.starts_with(**prompt)).map(|prompt| prompt.len()).max()
}

/// What follows `pattern` at the start of `text`.
pub(super) fn after_pattern<'a>(text: &'a str, pattern: &str) -> Option<&'a str> {
    pattern.chars().try_fold(text, |text, wanted| match wanted {
        '#' => Some(text.trim_start_matches(|c: char| c.is_ascii_digit()))
            .filter(|rest| rest.len() < text.len()),
        ' ' => Some(text.trim_start()),
        _ => text.strip_prefix(wanted),
    })
}

/// The label that `text` starts with. `is_enclosed` tells whether a round bracket is open.
pub(super) fn label(text: &str, is_enclosed: bool) -> Option<Label<'_>> {
    let prompt = |rest: &str, is_strict| Label {
        length: text.len() - rest.len(),
        name: None,
        sign: Sign::Prompt,
        is_strict,
    };
    let is_possible = |pattern: &&&str| !is_enclosed || **pattern != "#) ";
    let after_prompt = PROMPTS.iter().filter(is_possible).find_map(|pattern| {
        // A number before a last `:` is a constant with Maple's terminator.
        after_pattern(text, pattern).filter(|rest| {
            !pattern.starts_with('#') || !rest.starts_with('=') && !rest.trim().is_empty()
        })
    });
    if let Some(rest) = after_prompt {
        return Some(prompt(rest, false));
    } else if let Some(rest) = after_pattern(text, "Out [#] ") {
        let form = rest.strip_prefix("//").map(|form| form.trim_start_matches(continues_name));
        return Some(prompt(after_pattern(form.unwrap_or(rest), " =")?, form.is_none()));
    } else if let Some(rest) = text.strip_prefix('%') {
        return Some(prompt(after_pattern(rest.trim_start_matches(continues_name), " =")?, true));
    }
    let (word, rest) = split_name(text)?;
    let typed =
        split_name(rest.trim_start()).filter(|_| TYPES.contains(&word) && rest.starts_with(' '));
    let (name, rest) = typed.unwrap_or((word, rest));
    let after_index = after_indices(rest);
    let (name, rest) =
        (Some(name).filter(|_| after_index.len() == rest.len()), after_index.trim_start());
    let (sign, rest) = if let Some(rest) = rest.strip_prefix(":=") {
        (Sign::Defines, rest)
    } else if let Some(rest) = after_pattern(rest.trim_start_matches('&'), "=") {
        (if typed.is_some() { Sign::Defines } else { Sign::Equals }, rest)
    } else {
        (Sign::Colon, rest.strip_prefix(':')?)
    };
    let is_strict = typed.is_none()
        && name.is_some()
        && (sign == Sign::Defines || sign == Sign::Equals && rest.is_empty());
    (!rest.starts_with(['=', '>'])).then_some(Label {
        length: text.len() - rest.len(),
        name,
        sign,
        is_strict,
    })
}

/// A name, perhaps with a backslash, and what follows it.
fn split_name(text: &str) -> Option<(&str, &str)> {
    let letters = text.strip_prefix('\\').unwrap_or(text);
    let rest = letters.trim_start_matches(continues_name);
    letters.starts_with(starts_name).then(|| text.split_at(text.len() - rest.len()))
}

/// Skips the like of `[1]`, `(x, y)`, `[x_]` and `{2}(x)`.
fn after_indices(mut text: &str) -> &str {
    while let Some(inner) = text.strip_prefix(['[', '(', '{']) {
        let is_inner = |c: char| continues_name(c) || ", \\".contains(c);
        let length: usize = inner
            .chars()
            .take(LONGEST_INDEX)
            .take_while(|&c| is_inner(c))
            .map(char::len_utf8)
            .sum();
        match inner[length..].strip_prefix([']', ')', '}']) {
            Some(rest) => text = rest,
            None => break,
        }
    }
    text
}
