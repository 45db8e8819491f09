//! The progress line that a long job shows on a terminal.

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use sparsefac::{Options, Phase, Progress};

/// A job shorter than this shows nothing.
const QUIET: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
/// Returns to the start of the line and erases it. A Windows console may know no escape codes.
const ERASE: &str = match cfg!(windows) {
    true => "\r                                                                \r",
    false => "\r\x1b[K",
};

#[derive(Clone)]
pub struct Meter(Arc<Mutex<State>>);

pub struct State {
    /// When the line was last erased, and when an entry was last finished.
    started: Instant,
    counted: Instant,
    entries: usize,
    drawn: Option<Instant>,
}

impl Meter {
    pub fn new() -> Self {
        let now = Instant::now();
        Self(Arc::new(Mutex::new(State { started: now, counted: now, entries: 0, drawn: None })))
    }

    /// Has `options` report here, if standard error is a terminal.
    pub fn watch(&self, options: Options) -> Options {
        if !io::stderr().is_terminal() || std::env::var_os("TERM").is_some_and(|t| t == "dumb") {
            return options;
        }
        let meter = self.clone();
        options.progress(move |progress| {
            meter.draw(progress);
            ControlFlow::Continue(())
        })
    }

    /// Erases the line, and starts the clock for the next job.
    pub fn clear(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// Counts an entry, and erases the line if asked to. Nothing is drawn while the guard lives.
    pub fn count(&self, erase: bool) -> MutexGuard<'_, State> {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        (state.entries, state.counted) = (state.entries + 1, Instant::now());
        if erase {
            state.clear();
        }
        state
    }

    fn draw(&self, progress: Progress) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let elapsed = state.started.elapsed();
        if elapsed < QUIET || state.drawn.is_some_and(|drawn| drawn.elapsed() < REDRAW) {
            return;
        }
        state.drawn = Some(Instant::now());
        let phase = match progress.phase {
            Phase::Parse => "expanding",
            Phase::Images => "factoring images",
            Phase::Lift => "lifting",
            Phase::Reconstruct => "reconstructing",
            Phase::Verify => "checking",
            _ => "working",
        };
        let count = match progress.total {
            0 => String::new(),
            total => format!(" {}/{total}", progress.done),
        };
        let state = match state.entries {
            0 => format!("{phase}{count}"),
            entries if state.counted.elapsed() < QUIET => format!("{entries} done"),
            entries => format!("{entries} done, {phase}{count}"),
        };
        show(&format!("{:.1} s: {state}", elapsed.as_secs_f64()));
    }
}

impl State {
    fn clear(&mut self) {
        if self.drawn.take().is_some() {
            show("");
        }
        self.started = Instant::now();
    }
}

fn show(line: &str) {
    // A terminal that has gone away is no reason to stop the job.
    let _ = io::stderr().write_all(format!("{ERASE}{line}").as_bytes());
}
