//! Drops the codes that colour text on a terminal, which PARI writes even to a file. Columns then
//! count what the reader sees. Each kind of line break becomes `\n`.

const ESCAPE: char = '\u{1b}';
/// Two colours of 24 bits and a few styles fit in this many bytes.
const LONGEST: usize = 64;

/// Holds the start of a code that the next piece of text may finish.
#[derive(Default)]
pub(super) struct Colours {
    held: String,
    follows_return: bool,
}

impl Colours {
    /// Appends `piece` to `plain` without each `ESC [ parameters m`. Any other code stays.
    pub fn strip(&mut self, mut piece: &str, plain: &mut String) {
        while let Some(next) = piece.chars().next() {
            let goes_on = match self.held.len() {
                0 => next == ESCAPE,
                1 => next == '[',
                length => length < LONGEST && matches!(next, '0'..='9' | ';' | ':' | 'm'),
            };
            if goes_on {
                self.held.push(next);
                piece = &piece[1..];
                if next == 'm' {
                    self.held.clear();
                }
            } else {
                self.finish(plain);
                let (text, rest) = piece.split_at(piece.find(ESCAPE).unwrap_or(piece.len()));
                self.push_lines(text, plain);
                piece = rest;
            }
        }
    }

    fn push_lines(&mut self, text: &str, plain: &mut String) {
        let rest = text.strip_prefix('\n').filter(|_| self.follows_return).unwrap_or(text);
        self.follows_return = text.ends_with('\r');
        // Ctrl-Z ends a file of DOS.
        if rest.is_ascii() && !rest.contains('\r') && !rest.contains('\u{1a}') {
            return plain.push_str(rest);
        }
        let is_break = |c| matches!(c, '\r' | '\u{1a}' | '\u{85}' | '\u{2028}' | '\u{2029}');
        plain.push_str(&rest.replace("\r\n", "\n").replace(is_break, "\n"));
    }

    pub fn finish(&mut self, plain: &mut String) {
        plain.push_str(&self.held);
        self.held.clear();
    }
}
