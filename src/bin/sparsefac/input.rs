//! Reads the input, decodes it, and splits it into polynomials.

use std::fs;
use std::io::{self, Read};

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::arguments::Source;
use crate::{BAD_INPUT, Failure, LIMIT, tell};

pub fn read(source: &Source) -> Result<String, Failure> {
    let unreadable = |name: &str, error: io::Error| match error.kind() {
        io::ErrorKind::OutOfMemory => no_room(),
        _ => Failure(BAD_INPUT, format!("cannot read {name}: {error}")),
    };
    decode(match source {
        Source::Argument(text) => text.as_encoded_bytes().to_vec(),
        Source::File(path) => fs::read(path).map_err(|e| unreadable(&path.to_string_lossy(), e))?,
        Source::StandardInput => {
            let mut bytes = Vec::new();
            io::stdin().read_to_end(&mut bytes).map_err(|e| unreadable("standard input", e))?;
            bytes
        }
    })
}

fn no_room() -> Failure {
    Failure(LIMIT, "memory limit reached: the system has no room for the input".to_owned())
}

fn decode(bytes: Vec<u8>) -> Result<String, Failure> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Failure(BAD_INPUT, "the input is UTF-32: save it as UTF-8".to_owned()));
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    if let Some(encoding) = marked.filter(|&e| e != UTF_8).or_else(|| unmarked_utf16(&bytes)) {
        return convert(&bytes, encoding);
    }
    String::from_utf8(bytes).or_else(|error| {
        // Text with some real UTF-8 in it is damaged UTF-8, which a code page would misread.
        // The code page's `×` before a no-break space happens to be a Hebrew letter in UTF-8.
        let is_real = |c: char| !c.is_ascii() && !('\u{5c0}'..='\u{5ff}').contains(&c);
        let bytes = error.as_bytes();
        let mixed = bytes.utf8_chunks().any(|chunk| chunk.valid().contains(is_real));
        let text = convert(bytes, if mixed { UTF_8 } else { WINDOWS_1252 })?;
        // Code pages mostly agree on symbols, but not on letters: this `á` may be a Greek `α`.
        if let Some(letter) = text.chars().find(|c| !c.is_ascii() && c.is_alphabetic()) {
            tell(&format!(
                "warning: the input is not UTF-8, and as Windows-1252 it has the letter `{letter}`; \
                 if that is wrong, save it as UTF-8"
            ));
        }
        Ok(text)
    })
}

/// In UTF-16 every other byte of ASCII text is zero, and a polynomial is mostly ASCII.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = bytes.chunks_exact(2).take(256);
    let mostly_zero =
        |side: usize| 3 * pairs.clone().filter(|p| p[side] == 0).count() > pairs.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

fn convert(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Failure> {
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let mut text = String::new();
    let longest = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
    longest.and_then(|length| text.try_reserve(length).ok()).ok_or_else(no_room)?;
    if decoder.decode_to_string_without_replacement(bytes, &mut text, true).0
        != DecoderResult::InputEmpty
    {
        let (line, column) = end_of(&text);
        let message = format!("line {line}, column {column}: invalid {}", encoding.name());
        return Err(Failure(BAD_INPUT, message));
    }
    Ok(text)
}

/// The line and column that follow `text`, counted as the library counts them.
fn end_of(text: &str) -> (usize, usize) {
    let text = text.trim_start_matches('\u{feff}');
    let breaks = text.matches(['\n', '\r']).count() - text.matches("\r\n").count();
    (breaks + 1, text.rsplit(['\n', '\r']).next().unwrap_or_default().chars().count() + 1)
}

/// The text of one polynomial.
pub struct Statement<'a> {
    pub text: &'a str,
    before: &'a str,
}

impl Statement<'_> {
    pub fn position_in_input(&self, (line, column): (usize, usize)) -> (usize, usize) {
        let (first_line, first_column) = end_of(self.before);
        (first_line + line - 1, if line == 1 { first_column + column - 1 } else { column })
    }
}

/// The parts between semicolons that are not blank. If all are, one empty part, which is an error.
pub fn statements(input: &str) -> impl Iterator<Item = Statement<'_>> {
    // Editors of the DOS line end a file with Ctrl-Z.
    let input = input.strip_suffix('\u{1a}').unwrap_or(input);
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
    let parts = input.split(';').scan(0, |start, text| {
        let before = &input[..*start];
        *start += text.len() + 1;
        Some(Statement { text, before })
    });
    let mut parts = parts.filter(move |part| !part.text.chars().all(is_blank)).peekable();
    let empty = parts.peek().is_none().then_some(Statement { text: "", before: "" });
    parts.chain(empty)
}
