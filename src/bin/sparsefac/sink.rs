//! Standard output. Results are written in batches, as a system call costs more than a small entry.

use std::io::{self, BufWriter, Stdout, Write};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, Once, PoisonError};
use std::thread;
use std::time::Duration;

use crate::failure::{BROKEN, Failure};

/// A result waits no longer than this for a slow entry after it.
const DELAY: Duration = Duration::from_millis(20);
/// What a pipe holds.
const BUFFER_BYTES: usize = 1 << 16;

#[derive(Clone)]
pub struct Sink(Arc<Shared>);

struct Shared {
    out: Mutex<BufWriter<Stdout>>,
    has_text: Condvar,
    flusher: Once,
}

impl Sink {
    pub fn new() -> Self {
        let out = Mutex::new(BufWriter::with_capacity(BUFFER_BYTES, io::stdout()));
        Self(Arc::new(Shared { out, has_text: Condvar::new(), flusher: Once::new() }))
    }

    /// No result is half written while the guard lives.
    pub fn lock(&self) -> MutexGuard<'_, BufWriter<Stdout>> {
        self.0.out.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes a result: at once if it `is_urgent`, and otherwise soon.
    pub fn emit(
        &self,
        is_urgent: bool,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let mut out = self.lock();
        if !is_urgent && out.buffer().is_empty() {
            self.0.flusher.call_once(|| {
                let sink = self.clone();
                // Without this thread, results still come whenever the input must be awaited.
                let _ = thread::Builder::new().spawn(move || sink.flush_late_results());
            });
            self.0.has_text.notify_one();
        }
        write(&mut *out).and_then(|()| if is_urgent { out.flush() } else { Ok(()) }).map_err(
            |error| match error.kind() {
                // The reader, such as `head`, has all it wants.
                io::ErrorKind::BrokenPipe => Failure(0, String::new()),
                _ => Failure(BROKEN, format!("cannot write the result: {error}")),
            },
        )
    }

    fn flush_late_results(&self) {
        loop {
            drop(self.0.has_text.wait_while(self.lock(), |out| out.buffer().is_empty()));
            thread::sleep(DELAY);
            // What could not be written stays, and the next flush reports the cause.
            let _ = self.lock().flush();
        }
    }
}
