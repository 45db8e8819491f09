//! Mends lines that a terminal or PARI's `linewrap` has cut at a fixed width, even within a number.
//!
//! Only breaks that the strict grammar refuses are mended.

use super::scanner::Scanner;
use crate::text::characters::continues_name;
use crate::text::warning::WarningKind;

/// The widths that leave a terminal of 80 columns full, or nearly.
const USUAL_WIDTHS: [usize; 3] = [78, 79, 80];
/// No system cuts its lines shorter.
const LEAST_WIDTH: usize = 60;
/// A polynomial seldom ends in a number of this many digits at just the width of a terminal.
const LONG_NUMBER: usize = 20;
/// How far back a name is looked for.
const RECENT_BYTES: usize = 1024;

/// What the break before a line may be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cut {
    None,
    /// One between entries, though the line before is as wide as a cut one.
    Suspected,
    /// One within a token, which has been mended.
    Mended,
}

impl Scanner {
    /// Looks at the break before the line that starts with `rest`. It `is_tied` if an operator or a
    /// bracket shows that the entry goes on.
    pub fn mend_cut(&mut self, rest: &str, is_tied: bool) -> Cut {
        let [width, earlier] = self.line.widths;
        let repeats = width == earlier && self.draft.origin.0 + 2 <= self.place.0;
        let next_width = self.place.1 - 1 + rest.chars().count();
        let is_full = !self.line.follows_blank
            && width >= LEAST_WIDTH.max(self.widest)
            && (USUAL_WIDTHS.contains(&width) || repeats || self.cut_width == width)
            && next_width <= width;
        if !is_full || self.line.is_tied {
            return Cut::None;
        } else if is_tied || repeats {
            self.cut_width = width;
        }
        let before = self.draft.text.strip_suffix('\n').unwrap_or_default();
        let head = &before[before.trim_end_matches(continues_name).len()..];
        let tail = &rest[..rest.len() - rest.trim_start_matches(continues_name).len()];
        let is_number = head.starts_with(|c: char| c.is_ascii_digit());
        if head.is_empty() || tail.is_empty() || is_number && !tail.starts_with(char::is_numeric) {
            return Cut::None;
        }
        let is_known_name = || {
            let start = before.len().saturating_sub(RECENT_BYTES);
            let (recent, name) = (&before.as_bytes()[start..], [head, tail].concat());
            recent.windows(name.len()).any(|window| window == name.as_bytes())
        };
        let is_sure = is_tied || self.draft.is_labelled;
        let is_likely = match is_number {
            true => [self.cut_width, next_width].contains(&width) || head.len() >= LONG_NUMBER,
            false => is_known_name(),
        };
        if !is_sure && !is_likely {
            return if self.cut_width == width || width > self.widest {
                Cut::Suspected
            } else {
                Cut::None
            };
        } else if !is_sure {
            let reason = format!(
                "this line is joined to the one before, which looks cut at {width} columns: if each \
                 line is a polynomial, use `--lines`"
            );
            self.draft.warn(WarningKind::Lines, self.place, reason);
        }
        self.cut_width = width;
        self.draft.undo_line_break("\\");
        Cut::Mended
    }
}
