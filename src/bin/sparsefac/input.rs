//! The entries of the input, read as they are needed, and Ctrl-C while they are awaited.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use sparsefac::{Cancel, Entry, Splitter};

use crate::arguments::Source;
use crate::decode::Decoding;
use crate::failure::{BAD_INPUT, Failure, INTERRUPTED, tell};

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
    decoding: Decoding,
    splitter: Splitter,
    interrupt: Interrupt,
    /// How the input has ended, once it has. A failure is handed out after the entries before it.
    end: Option<Option<Failure>>,
}

impl Input {
    pub fn new(stream: Stream, splitter: Splitter, interrupt: Interrupt) -> Self {
        Self { stream, decoding: Decoding::default(), splitter, interrupt, end: None }
    }

    pub fn next(&mut self) -> Result<Option<Entry>, Failure> {
        while self.splitter.ready() == 0 && self.end.is_none() {
            self.interrupt.is_waiting.store(true, Ordering::SeqCst);
            let piece = self.read_piece();
            self.interrupt.is_waiting.store(false, Ordering::SeqCst);
            if let Err(failure) = piece {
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
        let (mut bytes, mut text) = (vec![0; PIECE_BYTES], String::new());
        let length = match self.stream.0.read(&mut bytes) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(()),
            length => length.map_err(|error| unreadable(&self.stream.1, &error))?,
        };
        let decoded = self.decoding.decode(&bytes[..length], &mut text);
        self.splitter.push(&text)?;
        decoded?;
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
    pub fn watch() -> Self {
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
                let _output = io::stdout().lock();
                tell(&Failure::interrupted().1);
                std::process::exit(INTERRUPTED.into());
            }
        });
        interrupt
    }

    pub fn cancel(&self) -> Cancel {
        self.cancel.clone()
    }
}
