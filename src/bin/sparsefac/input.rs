//! The entries of the input, read as they are needed, and Ctrl-C while they are awaited.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use encoding_rs::{Encoding, UTF_8};
use encoding_rs_io::DecodeReaderBytesBuilder;
use sparsefac::{Cancel, Entry, Splitter};

use crate::arguments::Source;
use crate::failure::{BAD_INPUT, Failure, INTERRUPTED, tell};
use crate::sink::Sink;

/// What a pipe holds. A piece of tiny entries takes about a megabyte once it is split.
const PIECE_BYTES: usize = 1 << 16;

/// The bytes of the input, and its name for a message.
pub struct Stream(Box<dyn Read + Send>, String);

pub fn open(source: &Source) -> Result<Stream, Failure> {
    Ok(match source {
        Source::Argument(text) => {
            Stream(Box::new(io::Cursor::new(text.as_encoded_bytes().to_vec())), String::new())
        }
        Source::File(path) => {
            let name = path.to_string_lossy().into_owned();
            Stream(Box::new(File::open(path).map_err(|error| unreadable(&name, &error))?), name)
        }
        Source::StandardInput => Stream(Box::new(io::stdin()), "standard input".to_owned()),
    })
}

fn unreadable(name: &str, error: &io::Error) -> Failure {
    Failure(BAD_INPUT, format!("cannot read {name}: {error}"))
}

pub struct Input {
    stream: Stream,
    encoding: &'static Encoding,
    piece: Vec<u8>,
    /// That of the end of the text so far.
    line: usize,
    splitter: Splitter,
    interrupt: Interrupt,
    /// How the input has ended, once it has. A failure is handed out after the entries before it.
    end: Option<Option<Failure>>,
}

impl Input {
    pub fn new(
        Stream(bytes, name): Stream,
        encoding: Option<&'static Encoding>,
        splitter: Splitter,
        interrupt: Interrupt,
    ) -> Result<Self, Failure> {
        let mut bytes = BufReader::with_capacity(PIECE_BYTES, bytes);
        // The decoder waits for three bytes, but a first line from a pipe may have only two.
        let is_short = interrupt.waiting(|| {
            bytes.fill_buf().map(|start| encoding.is_none() && start.len() < 3 && start.is_ascii())
        });
        let mark =
            if is_short.map_err(|error| unreadable(&name, &error))? { "\u{feff}" } else { "" };
        let encoding = encoding.unwrap_or(UTF_8);
        let text = DecodeReaderBytesBuilder::new()
            .encoding(Some(encoding))
            .bom_override(true)
            .build_with_buffer(mark.as_bytes().chain(bytes), vec![0; PIECE_BYTES]);
        let stream = Stream(Box::new(text.expect("the buffer is long enough")), name);
        Ok(Self {
            stream,
            encoding,
            piece: vec![0; PIECE_BYTES],
            line: 1,
            splitter,
            interrupt,
            end: None,
        })
    }

    pub fn next(&mut self) -> Result<Option<Entry>, Failure> {
        while self.splitter.ready() == 0 && self.end.is_none() {
            if let Err(failure) = self.interrupt.clone().waiting(|| self.read_piece()) {
                self.end = Some(Some(failure));
            }
        }
        match self.splitter.next_entry() {
            None => self.end.as_mut().and_then(Option::take).map_or(Ok(None), Err),
            entry => Ok(entry),
        }
    }

    /// How many entries can be had without waiting.
    pub fn ready(&self) -> usize {
        self.splitter.ready()
    }

    fn read_piece(&mut self) -> Result<(), Failure> {
        if self.interrupt.cancel.is_cancelled() {
            return Err(Failure::interrupted());
        }
        let length = match self.stream.0.read(&mut self.piece) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(()),
            length => length.map_err(|error| unreadable(&self.stream.1, &error))?,
        };
        let text =
            str::from_utf8(&self.piece[..length]).expect("the decoder gives whole characters");
        // The decoder puts U+FFFD for what it cannot read, and UTF-16 without a mark has zeros.
        let fault = [text.find('\0'), text.find('\u{fffd}')].into_iter().flatten().min();
        let text = &text[..fault.unwrap_or(length)];
        self.line += text.matches('\n').count();
        self.splitter.push(text)?;
        if fault.is_some() {
            return Err(Failure(
                BAD_INPUT,
                format!(
                    "line {}: the text is not valid {}: name its encoding, as in `--encoding \
                 windows-1252` or `--encoding utf-16le`",
                    self.line,
                    self.encoding.name()
                ),
            ));
        }
        if length == 0 {
            self.splitter.finish();
            self.end = Some(None);
        }
        Ok(())
    }
}

#[derive(Clone, Default)]
pub struct Interrupt {
    cancel: Cancel,
    /// No job sees the cancel handle while the command waits for input.
    is_waiting: Arc<AtomicBool>,
}

impl Interrupt {
    pub fn watch(sink: Sink) -> Self {
        let interrupt = Self::default();
        let Self { cancel, is_waiting } = interrupt.clone();
        // If no handler can be set, Ctrl-C still ends the process.
        let _ = ctrlc::set_handler(move || {
            if cancel.is_cancelled() {
                std::process::exit(INTERRUPTED.into());
            }
            cancel.cancel();
            if is_waiting.load(Ordering::SeqCst) {
                // The lock keeps the last result whole.
                let mut out = sink.lock();
                let _ = out.flush();
                tell(&Failure::interrupted().1);
                std::process::exit(INTERRUPTED.into());
            }
        });
        interrupt
    }

    fn waiting<T>(&self, read: impl FnOnce() -> T) -> T {
        self.is_waiting.store(true, Ordering::SeqCst);
        let result = read();
        self.is_waiting.store(false, Ordering::SeqCst);
        result
    }

    pub fn cancel(&self) -> Cancel {
        self.cancel.clone()
    }
}
