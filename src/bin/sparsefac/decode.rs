//! Decodes the input piece by piece, and finds its encoding from the first bytes that show it.

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::failure::{BAD_INPUT, Failure, tell};

/// Text that is valid in two encodings for this long is taken for UTF-8.
const MOST_HELD_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Decoding {
    /// `None` while the text has been ASCII.
    decoder: Option<Decoder>,
    held: Vec<u8>,
    has_started: bool,
    has_warned: bool,
    /// The lines and the further characters that have been decoded, as the library counts them.
    lines: usize,
    columns: usize,
    ends_in_return: bool,
}

impl Decoding {
    /// Appends to `text` what `bytes` complete, up to any fault. No bytes are the end.
    pub fn decode(&mut self, bytes: &[u8], text: &mut String) -> Result<(), Failure> {
        let is_last = bytes.is_empty();
        self.held.extend_from_slice(bytes);
        if !self.has_started {
            if self.held.len() < 4 && !is_last && !self.held.ends_with(b"\n") {
                return Ok(());
            } else if self.held.starts_with(b"\xff\xfe\0\0")
                || self.held.starts_with(b"\0\0\xfe\xff")
            {
                return Err(Failure(BAD_INPUT, "the input is UTF-32: save it as UTF-8".to_owned()));
            }
            let marked = Encoding::for_bom(&self.held).map(|(encoding, _)| encoding);
            let encoding = marked.or_else(|| unmarked_utf16(&self.held));
            (self.decoder, self.has_started) =
                (encoding.map(Encoding::new_decoder_with_bom_removal), true);
        }
        if self.decoder.is_none() && !self.held.is_ascii() {
            let Some(encoding) = self.narrow_encoding(is_last) else { return Ok(()) };
            self.decoder = Some(encoding.new_decoder_without_bom_handling());
        }
        let held = std::mem::take(&mut self.held);
        let fault = match &mut self.decoder {
            None => {
                text.push_str(&String::from_utf8_lossy(&held));
                None
            }
            // Text with some real UTF-8 in it is damaged UTF-8, which a code page would misread.
            Some(decoder) if decoder.encoding() == WINDOWS_1252 && has_real_utf8(&held) => {
                Some(UTF_8)
            }
            Some(decoder) => {
                text.reserve(
                    decoder.max_utf8_buffer_length_without_replacement(held.len()).unwrap_or(0),
                );
                let (result, _) =
                    decoder.decode_to_string_without_replacement(&held, text, is_last);
                (result != DecoderResult::InputEmpty).then(|| decoder.encoding())
            }
        };
        self.count(text);
        self.warn_of_letters(text);
        fault.map_or(Ok(()), |encoding| {
            let (line, column) = (self.lines + 1, self.columns + 1);
            Err(Failure(
                BAD_INPUT,
                format!("line {line}, column {column}: invalid {}", encoding.name()),
            ))
        })
    }

    /// UTF-8 or Windows-1252, unless the held bytes may be either.
    fn narrow_encoding(&self, is_last: bool) -> Option<&'static Encoding> {
        let fault = str::from_utf8(&self.held).err();
        let is_invalid = fault.is_some_and(|fault| is_last || fault.error_len().is_some());
        if has_real_utf8(&self.held)
            || !is_invalid && (is_last || self.held.len() > MOST_HELD_BYTES)
        {
            return Some(UTF_8);
        }
        is_invalid.then_some(WINDOWS_1252)
    }

    fn count(&mut self, text: &str) {
        for byte in text.bytes() {
            match byte {
                b'\n' if self.ends_in_return => {}
                b'\n' | b'\r' => (self.lines, self.columns) = (self.lines + 1, 0),
                0x80..0xc0 => {}
                _ => self.columns += 1,
            }
            self.ends_in_return = byte == b'\r';
        }
    }

    /// Code pages mostly agree on symbols, but not on letters: this `á` may be a Greek `α`.
    fn warn_of_letters(&mut self, text: &str) {
        if !self.has_warned
            && self.decoder.as_ref().is_some_and(|decoder| decoder.encoding() == WINDOWS_1252)
            && let Some(letter) = text.chars().find(|c| !c.is_ascii() && c.is_alphabetic())
        {
            self.has_warned = true;
            tell(&format!(
                "warning: the input is not UTF-8, and as Windows-1252 it has the letter `{letter}`; \
                 if that is wrong, save it as UTF-8"
            ));
        }
    }
}

/// The code page's `×` before a no-break space happens to be a Hebrew letter in UTF-8.
fn has_real_utf8(bytes: &[u8]) -> bool {
    let is_real = |c: char| !c.is_ascii() && !('\u{5c0}'..='\u{5ff}').contains(&c);
    bytes.utf8_chunks().any(|chunk| chunk.valid().contains(is_real))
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
