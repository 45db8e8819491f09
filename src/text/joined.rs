//! Splits a name such as `x3y`, as Singular prints it, into known names and their exponents.
//!
//! Cost: a look-up for each stretch of the name that is no longer than the longest known name.

/// A monomial in 52 one-letter variables with ten-digit exponents fits.
const LONGEST_JOINED: usize = 1024;

/// A known name as its meaning, and its exponent.
pub(super) type Piece<T> = (T, u64);

pub(super) enum Split<T> {
    None,
    One(Vec<Piece<T>>),
    Several,
}

/// The ways to write `name` as names that `known` finds, of at most `longest` bytes. Each may have
/// an exponent of 2 or more: nobody writes `x1` for `x`.
pub(super) fn split<'a, T>(
    name: &'a str,
    longest: usize,
    known: impl Fn(&'a str) -> Option<T>,
) -> Split<T> {
    let bytes = name.as_bytes();
    if bytes.len() > LONGEST_JOINED {
        return Split::None;
    }
    // For each start: the readings of the rest, up to 2, and where a first name and its digits end.
    let mut rest = vec![(0u8, 0, 0); bytes.len() + 1];
    rest[bytes.len()].0 = 1;
    for start in (0..bytes.len()).rev() {
        for end in start + 1..=bytes.len().min(start + longest) {
            if name.get(start..end).and_then(&known).is_none() {
                continue;
            }
            let next = end + bytes[end..].iter().take_while(|b| b.is_ascii_digit()).count();
            if rest[next].0 > 0 && !matches!(bytes[end..next], [b'0', ..] | [b'1']) {
                rest[start] = ((rest[start].0 + rest[next].0).min(2), end, next);
            }
        }
    }
    match rest[0].0 {
        0 => return Split::None,
        2 => return Split::Several,
        _ => {}
    }
    let (mut pieces, mut start) = (Vec::new(), 0);
    while start < bytes.len() {
        let (_, end, next) = rest[start];
        let exponent = if end == next { 1 } else { name[end..next].parse().unwrap_or(u64::MAX) };
        pieces.extend(known(&name[start..end]).map(|meaning| (meaning, exponent)));
        start = next;
    }
    Split::One(pieces)
}
