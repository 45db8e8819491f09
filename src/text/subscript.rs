//! Reads the names that other systems build from parts, each as a name of the strict grammar:
//! `\alpha`, `\mathrm{eps}`, `x_{1,2}`, `{x}_{1}`, `x[[1]]`, `Subscript[x, 1]` and `Symbol('x')`.

use super::characters::{Cursor, continues_name, starts_name};
use super::words::is_letter_name;

const FONTS: [&str; 9] = [
    "mathrm",
    "mathit",
    "mathbf",
    "mathsf",
    "mathtt",
    "boldsymbol",
    "text",
    "textit",
    "operatorname",
];

/// The letters of a LaTeX command, whose backslash has been read.
pub(super) fn command(cursor: &mut Cursor<'_>) -> String {
    std::iter::from_fn(|| cursor.next_if(|c| c.is_ascii_alphabetic())).collect()
}

/// The name that `command` and its argument stand for.
pub(super) fn of_command(command: &str, cursor: &mut Cursor<'_>) -> Option<String> {
    if is_letter_name(command) {
        return Some(command.to_owned());
    }
    let name =
        (FONTS.contains(&command) && cursor.eat_spaced("{")).then(|| parts(cursor, '}'))??;
    name.starts_with(starts_name).then_some(name)
}

/// The rest of `{x}_{1}`, up to its `_`.
pub(super) fn braced_stem(cursor: &mut Cursor<'_>) -> Option<String> {
    let mut ahead = *cursor;
    ahead.eat('\\');
    let stem = run(&mut ahead);
    let found = stem.starts_with(starts_name) && ahead.eat('}') && ahead.peek() == Some('_');
    found.then(|| {
        *cursor = ahead;
        stem
    })
}

/// Whether the next byte might start what [`extend`] reads.
#[inline]
pub(super) fn may_follow(cursor: &Cursor<'_>) -> bool {
    match cursor.text.as_bytes()[cursor.offset..] {
        [b'{' | b'[' | b'(' | b'\\' | b'_', ..] => true,
        [b'^', ref rest @ ..] => {
            rest.iter().find(|b| !matches!(b, b'{' | b'}' | b'0'..=b'9')) == Some(&b'_')
        }
        _ => false,
    }
}

/// Adds to `name` the subscript that follows it. Returns an exponent that stood between the two.
pub(super) fn extend(name: &mut String, cursor: &mut Cursor<'_>) -> Option<u64> {
    let mut ahead = *cursor;
    let mut exponent = None;
    let whole = if name == "Subscript" && ahead.eat('[') {
        parts(&mut ahead, ']').filter(|name| name.starts_with(starts_name))
    } else if name == "Symbol" && ahead.eat('(') {
        quoted_name(&mut ahead)
    } else if ahead.peek() == Some('[') && ahead.eat_spaced("[[") {
        let index = parts(&mut ahead, ']').filter(|_| ahead.eat(']'));
        let is_number = |index: &String| index.split('_').all(|part| part.parse::<u64>().is_ok());
        index.filter(is_number).map(|index| format!("{name}[{}]", index.replace('_', ",")))
    } else {
        if ahead.eat('^') {
            let braced = ahead.eat('{');
            let digits: String =
                std::iter::from_fn(|| ahead.next_if(|c| c.is_ascii_digit())).collect();
            exponent = Some(digits.parse().ok().filter(|_| !braced || ahead.eat('}'))?);
        }
        let marked = exponent.is_none() && name.ends_with('_') || ahead.eat('_');
        let stem = name.strip_suffix('_').unwrap_or(name);
        marked.then(|| subscript(&mut ahead))?.map(|subscript| format!("{stem}_{subscript}"))
    };
    (*name, *cursor) = (whole?, ahead);
    exponent
}

/// What follows `_`. Without braces that is one character, or a whole number.
fn subscript(cursor: &mut Cursor<'_>) -> Option<String> {
    match cursor.next()? {
        '{' => parts(cursor, '}'),
        '\\' => Some(command(cursor)).filter(|letter| is_letter_name(letter)),
        first @ '0'..='9' => {
            let rest = std::iter::from_fn(|| cursor.next_if(|c| c.is_ascii_digit()));
            Some(std::iter::once(first).chain(rest).collect())
        }
        letter => letter.is_alphabetic().then(|| letter.into()),
    }
}

/// Names and numbers up to `close`, joined by `_`. Fonts and further braces change nothing.
fn parts(cursor: &mut Cursor<'_>, close: char) -> Option<String> {
    let (mut joined, mut depth) = (String::new(), 0usize);
    loop {
        let mut part = run(cursor);
        if part.is_empty() {
            match cursor.next()? {
                c if c == close && depth == 0 => return (!joined.is_empty()).then_some(joined),
                '{' => depth += 1,
                '}' => depth = depth.checked_sub(1)?,
                '\\' => match command(cursor) {
                    font if FONTS.contains(&font.as_str()) => {}
                    letter => part = is_letter_name(&letter).then_some(letter)?,
                },
                c if c == ',' || c.is_whitespace() => {}
                _ => return None,
            }
        }
        if !part.is_empty() && !joined.is_empty() && !joined.ends_with('_') {
            joined.push('_');
        }
        joined += &part;
    }
}

/// The rest of `('x')`.
fn quoted_name(cursor: &mut Cursor<'_>) -> Option<String> {
    let quote = cursor.next_if(|c| c == '\'' || c == '"')?;
    let name = run(cursor);
    (name.starts_with(starts_name) && cursor.eat(quote) && cursor.eat(')')).then_some(name)
}

fn run(cursor: &mut Cursor<'_>) -> String {
    std::iter::from_fn(|| cursor.next_if(continues_name)).collect()
}
