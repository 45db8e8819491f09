//! The record of a job's steps, for a caller who asks why it took so long.
//!
//! Texts are made only if someone listens, so a step otherwise costs one test of a pointer.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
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
    /// Steps that were left by unwinding, the innermost first.
    unwound: Mutex<Vec<(&'static str, Instant)>>,
}

impl Tracer {
    pub fn new(callback: TraceCallback) -> Self {
        Self { callback, depth: AtomicU32::new(0), unwound: Mutex::default() }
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

    #[cold]
    fn abandon(&self, name: &'static str, start: Instant) {
        // While the stack is unwound, a panic of the callback would end the process.
        if std::thread::panicking() {
            self.unwound.lock().unwrap_or_else(PoisonError::into_inner).push((name, start));
        } else {
            self.end(name, start, &|| "abandoned".to_owned());
        }
    }

    pub fn end_unwound_steps(&self) {
        let steps =
            std::mem::take(&mut *self.unwound.lock().unwrap_or_else(PoisonError::into_inner));
        steps.into_iter().for_each(|(name, start)| self.abandon(name, start));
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
        if let Some((tracer, name, start)) = self.0 {
            tracer.abandon(name, start);
        }
    }
}
