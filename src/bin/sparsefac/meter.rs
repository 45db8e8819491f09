//! The progress line that a long job shows on a terminal.

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use sparsefac::{Options, Phase, Progress};

/// A job shorter than this shows nothing.
const QUIET: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);
/// Returns to the start of the line and erases it.
const ERASE: &str = "\r\x1b[K";

#[derive(Clone)]
pub struct Meter(Arc<Mutex<State>>);

struct State {
    started: Instant,
    drawn: Option<Instant>,
}

impl Meter {
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(State { started: Instant::now(), drawn: None })))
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
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if state.drawn.take().is_some() {
            show("");
        }
        state.started = Instant::now();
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
        show(&format!("{:.1} s: {phase}{count}", elapsed.as_secs_f64()));
    }
}

fn show(line: &str) {
    // A terminal that has gone away is no reason to stop the job.
    let _ = io::stderr().write_all(format!("{ERASE}{line}").as_bytes());
}
