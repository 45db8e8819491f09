//! Runs a call of the library: under its options, without the GIL, and hearing signals.
//!
//! The library reports progress about every 20 ms, on the calling thread. That is when the thread
//! takes the GIL back to run signal handlers and callbacks. The first exception of any of them
//! stops the job, and replaces its outcome.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Display, Write};
use std::ops::ControlFlow;
use std::process;
use std::sync::LazyLock;
use std::time::Duration;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyString;
use sparsefac::{Error, ErrorKind, Method, Options, Phase, Progress, TraceEvent, TraceKind};

use crate::interpreter::{Object, call, failure, imported, invalid, raised};
use crate::numbers::unsigned;

/// Python's `Options`, or `None`.
pub type Given<'a, 'py> = Option<&'a Object<'py>>;

/// Work on this many bytes ends long before Python would have switched threads.
pub const BRIEF_BYTES: usize = 1 << 16;

thread_local! {
    static FAILURE: RefCell<Option<PyErr>> = const { RefCell::new(None) };
    /// Whether the job has yet to make its first report, which comes at once.
    static JUST_STARTED: Cell<bool> = const { Cell::new(false) };
    /// The process in which this thread is known to hear no signals. After a `fork` it does.
    static DEAF_IN: Cell<Option<u32>> = const { Cell::new(None) };
}

/// Only read with the GIL held, so no `fork` can meet it half made.
static LISTENING: LazyLock<Options> = LazyLock::new(|| Options::new().progress(|_| listen()));

/// Runs a call that has no options, and takes about as long as copying its values.
#[inline]
pub fn direct<T>(py: Python<'_>, body: impl FnOnce() -> Result<T, Error>) -> PyResult<T> {
    sparsefac::guarded(body).map_err(|error| raised(py, &error))
}

/// Runs a call that may be long.
pub fn run<T: Send>(
    py: Python<'_>,
    given: Given<'_, '_>,
    body: impl FnOnce(&Options) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let configured = given.map(configure).transpose()?;
    let options = configured.as_ref().unwrap_or(&LISTENING);
    JUST_STARTED.set(true);
    let outcome = py.detach(|| sparsefac::guarded(|| body(options)));
    match FAILURE.take() {
        Some(failure) => Err(failure),
        None => outcome.map_err(|error| raised(py, &error)),
    }
}

/// Runs a call that works on at most about so many `bytes`. A brief one keeps the GIL: it could
/// wait thousands of times as long to get it back.
#[inline]
pub fn run_sized<T: Send>(
    py: Python<'_>,
    given: Given<'_, '_>,
    bytes: usize,
    body: impl FnOnce(&Options) -> Result<T, Error> + Send,
) -> PyResult<T> {
    if given.is_none() && bytes <= BRIEF_BYTES {
        return direct(py, || body(&Options::new()));
    }
    run(py, given, body)
}

/// The text of a value of so many `bytes`.
pub fn printed<'py>(
    py: Python<'py>,
    value: &(impl Display + Sync),
    bytes: usize,
) -> PyResult<Bound<'py, PyString>> {
    let text = run_sized(py, None, bytes, |_| {
        let mut text = Text(String::new());
        Ok(write!(text, "{value}").map(|()| text.0))
    })?;
    let no_room = "memory limit reached: the system has no room for the text";
    let stopped = |_| FAILURE.take().unwrap_or_else(|| failure(py, ErrorKind::Limit, no_room));
    PyString::from_bytes(py, text.map_err(stopped)?.as_bytes())
}

/// A string that fails rather than abort, and hears signals after each mebibyte.
struct Text(String);

impl Write for Text {
    #[inline]
    fn write_str(&mut self, piece: &str) -> fmt::Result {
        let length = self.0.len();
        self.0.try_reserve(piece.len()).map_err(|_| fmt::Error)?;
        self.0.push_str(piece);
        if length >> 20 != self.0.len() >> 20 && listen().is_break() {
            return Err(fmt::Error);
        }
        Ok(())
    }
}

/// Runs signal handlers and then `body` from within a job, which is to stop if either raises.
pub fn call_back(body: impl FnOnce(Python<'_>) -> PyResult<()>) -> ControlFlow<()> {
    if FAILURE.with_borrow(Option::is_some) {
        return ControlFlow::Break(());
    }
    // Once Python is shutting down, nothing is called.
    let Some(Err(failure)) = Python::try_attach(|py| py.check_signals().and_then(|()| body(py)))
    else {
        return ControlFlow::Continue(());
    };
    FAILURE.set(Some(failure));
    ControlFlow::Break(())
}

/// Gives signal handlers their turn. A thread that has none does not compete for the GIL.
fn listen() -> ControlFlow<()> {
    if JUST_STARTED.replace(false) || DEAF_IN.get() == Some(process::id()) {
        return ControlFlow::Continue(());
    }
    call_back(|py| {
        if !call(imported!(py, "sparsefac._job", "hears_signals"), ())?.is_truthy()? {
            DEAF_IN.set(Some(process::id()));
        }
        Ok(())
    })
}

fn configure(given: &Object<'_>) -> PyResult<Options> {
    let py = given.py();
    let setting = |name| given.getattr(name).map(|value| Some(value).filter(|v| !v.is_none()));
    let threads: u32 = unsigned("threads", &given.getattr(intern!(py, "threads"))?)?;
    let method = match given.getattr(intern!(py, "method"))?.extract()? {
        0 => Method::Auto,
        1 => Method::SparseHensel,
        2 => Method::Deterministic,
        other => return Err(invalid(py, format!("{other} is no method"))),
    };
    let mut options = LISTENING.clone().threads(threads as usize).method(method);
    if let Some(seed) = setting(intern!(py, "seed"))? {
        options = options.seed(unsigned("seed", &seed)?);
    }
    if let Some(timeout) = setting(intern!(py, "timeout"))? {
        let seconds: f64 = timeout.extract()?;
        if seconds.is_nan() {
            return Err(invalid(py, "timeout is not a number"));
        }
        options = options.timeout(Duration::try_from_secs_f64(seconds.max(0.0)).ok());
    }
    if let Some(budget) = setting(intern!(py, "memory_budget"))? {
        let bytes: u64 = unsigned("memory_budget", &budget)?;
        options = options.memory_budget(if bytes == 0 { u64::MAX } else { bytes });
    }
    if let Some(bits) = setting(intern!(py, "error_bits"))? {
        options = options.error_bits(unsigned("error_bits", &bits)?);
    }
    let traces = setting(intern!(py, "trace"))?.is_some();
    if traces {
        let given = given.clone().unbind();
        options = options.trace(move |event| _ = call_back(|py| trace(given.bind(py), event)));
    }
    // A trace can stop the job only through the next report, on whatever thread.
    if traces
        || setting(intern!(py, "progress"))?.is_some()
        || setting(intern!(py, "cancel"))?.is_some()
    {
        let given = given.clone().unbind();
        options = options.progress(move |done| call_back(|py| report(given.bind(py), done)));
    }
    Ok(options)
}

fn report(given: &Object<'_>, progress: Progress) -> PyResult<()> {
    let phase = match progress.phase {
        Phase::Parse => "parse",
        Phase::Images => "images",
        Phase::Lift => "lift",
        Phase::Reconstruct => "reconstruct",
        Phase::Verify => "verify",
        _ => "unknown",
    };
    let report = imported!(given.py(), "sparsefac._job", "report");
    call(report, (given, phase, progress.done, progress.total)).map(drop)
}

fn trace(given: &Object<'_>, event: &TraceEvent<'_>) -> PyResult<()> {
    let kind = match event.kind {
        TraceKind::Begin => "begin",
        TraceKind::End => "end",
        TraceKind::Note => "note",
        _ => "unknown",
    };
    let py = given.py();
    let fields = (kind, event.depth, event.step, event.detail, event.elapsed.as_secs_f64());
    let event = call(imported!(py, "sparsefac._job", "TraceEvent"), fields)?;
    call(&given.getattr(intern!(py, "trace"))?, (event,)).map(drop)
}
