//! The record of a job's steps, for a caller who asks why it took so long.
//!
//! Texts are made only if someone listens, so a step otherwise costs one test of a pointer.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::{Duration, Instant};

use super::float_state::as_host;

/// What a [`TraceEvent`] tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TraceKind {
    /// A step starts, and the detail says on what.
    Begin,
    /// The innermost open step ends, and the detail is its outcome.
    End,
    /// A remark within a step, such as why an attempt is repeated.
    Note,
}

/// One report to a trace callback. Its words are for people, and may change with any release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TraceEvent<'a> {
    /// Whether a step begins or ends, or this is a note.
    pub kind: TraceKind,
    /// How many steps enclose this one.
    pub depth: u32,
    /// The name of the step; empty for a note.
    pub step: &'a str,
    /// The subject, the outcome or the remark.
    pub detail: &'a str,
    /// The time that the step took, at its end; otherwise zero.
    pub elapsed: Duration,
}

pub(super) type TraceCallback = Arc<dyn Fn(&TraceEvent<'_>) + Send + Sync>;

/// One job's listener.
pub(super) struct Tracer {
    callback: TraceCallback,
    depth: AtomicU32,
}

impl Tracer {
    pub fn new(callback: TraceCallback) -> Self {
        Self { callback, depth: AtomicU32::new(0) }
    }

    #[cold]
    pub fn begin(&self, name: &'static str, subject: &dyn Fn() -> String) -> Step<'_> {
        self.tell(TraceKind::Begin, name, &subject(), Duration::ZERO);
        self.depth.fetch_add(1, Ordering::Relaxed);
        Step(Some((self, name, Instant::now())))
    }

    #[cold]
    pub fn note(&self, remark: &dyn Fn() -> String) {
        self.tell(TraceKind::Note, "", &remark(), Duration::ZERO);
    }

    #[cold]
    fn end(&self, name: &str, start: Instant, outcome: &dyn Fn() -> String) {
        let elapsed = start.elapsed();
        self.depth.fetch_sub(1, Ordering::Relaxed);
        self.tell(TraceKind::End, name, &outcome(), elapsed);
    }

    fn tell(&self, kind: TraceKind, step: &str, detail: &str, elapsed: Duration) {
        let depth = self.depth.load(Ordering::Relaxed);
        as_host(|| (self.callback)(&TraceEvent { kind, depth, step, detail, elapsed }));
    }
}

/// An open step. If it is dropped without an outcome, as by an error, it reads "abandoned".
#[must_use]
pub(crate) struct Step<'a>(Option<(&'a Tracer, &'static str, Instant)>);

impl Step<'_> {
    pub(super) const UNHEARD: Self = Self(None);

    #[inline]
    pub fn end<T: Into<String>>(mut self, outcome: impl Fn() -> T) {
        if let Some((tracer, name, start)) = self.0.take() {
            tracer.end(name, start, &|| outcome().into());
        }
    }
}

impl Drop for Step<'_> {
    #[inline]
    fn drop(&mut self) {
        // A second panic, from the callback, would end the process.
        if let Some((tracer, name, start)) = self.0.filter(|_| !std::thread::panicking()) {
            tracer.end(name, start, &|| "abandoned".to_owned());
        }
    }
}
