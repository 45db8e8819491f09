//! The caller's settings for a job.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::trace::{TraceCallback, TraceEvent};

/// How to factor. Every method gives the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Shortcuts such as ratio matching where they apply, and sparse Hensel lifting elsewhere.
    #[default]
    Auto,
    /// Sparse Hensel lifting, without shortcuts such as ratio matching.
    SparseHensel,
    /// Draws no random bit; for inputs of low degree in each variable.
    Deterministic,
}

/// A switch that stops every job whose options hold it. Clones share the switch.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A handle that has not been tripped.
    pub fn new() -> Self {
        Self::default()
    }

    /// Trips the handle. This is one atomic store, so a signal handler may call it.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Makes the handle ready for another job.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the handle has been tripped.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The part of a job that is running. Phases may repeat, in any order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Reading and expanding text.
    Parse,
    /// Working on univariate and bivariate images.
    Images,
    /// Lifting factors one variable at a time.
    Lift,
    /// Recovering coefficients from their residues.
    Reconstruct,
    /// Checking a result exactly.
    Verify,
}

/// One report to a progress callback.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// What the job is doing.
    pub phase: Phase,
    /// Steps of this phase that are finished.
    pub done: u64,
    /// Steps of this phase in all, or 0 where that is not known.
    pub total: u64,
}

pub(super) type ProgressCallback = Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;

/// Settings for one call, or for many.
#[derive(Clone)]
pub struct Options {
    pub(super) threads: usize,
    pub(super) seed: Option<u64>,
    pub(super) timeout: Option<Duration>,
    pub(super) method: Method,
    pub(super) memory_budget: Option<u64>,
    pub(super) cancel: Option<Cancel>,
    pub(super) progress: Option<ProgressCallback>,
    pub(super) trace: Option<TraceCallback>,
    pub(super) error_bits: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// One thread, no seed, no time-out and the default [memory budget](Self::memory_budget).
    pub const fn new() -> Self {
        Self {
            threads: 1,
            seed: None,
            timeout: None,
            method: Method::Auto,
            memory_budget: None,
            cancel: None,
            progress: None,
            trace: None,
            error_bits: 64,
        }
    }

    /// Uses up to `threads` threads; 0 means one for each core. No result depends on it.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Seeds the random choices. No exact result depends on it.
    ///
    /// Without a seed, a Monte Carlo answer draws on the system's randomness, and its error bound
    /// holds for any input. With one, it holds for inputs chosen without knowledge of the seed.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = Some(seed);
        self
    }

    /// Ends each call with [`ErrorKind::Timeout`](super::ErrorKind) after this long.
    #[must_use]
    pub fn timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        self.timeout = timeout.into();
        self
    }

    /// Chooses the factoring method.
    #[must_use]
    pub fn method(mut self, method: Method) -> Self {
        self.method = method;
        self
    }

    /// Refuses any step whose working memory would exceed `bytes`; a whole call stays within twice
    /// that. The default is 4 GiB, or half of what the process or its container may take.
    #[must_use]
    pub fn memory_budget(mut self, bytes: u64) -> Self {
        self.memory_budget = Some(bytes);
        self
    }

    /// Lets `cancel` stop the job.
    #[must_use]
    pub fn cancel(mut self, cancel: impl Into<Option<Cancel>>) -> Self {
        self.cancel = cancel.into();
        self
    }

    /// Reports progress on the calling thread: at the first phase, then about every 20 ms.
    /// `ControlFlow::Break` stops the job.
    #[must_use]
    pub fn progress(
        mut self,
        callback: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.progress = Some(Arc::new(callback));
        self
    }

    /// Removes the progress callback.
    #[must_use]
    pub fn without_progress(mut self) -> Self {
        self.progress = None;
        self
    }

    /// Reports each step of a job on the calling thread: what was tried, on what, with which outcome
    /// and in what time. Steps that run on other threads are left out.
    ///
    /// ```
    /// use sparsefac::{Options, Ring, TraceKind};
    ///
    /// let options = Options::new().trace(|event| {
    ///     if event.kind == TraceKind::End {
    ///         eprintln!("{}: {} after {:?}", event.step, event.detail, event.elapsed);
    ///     }
    /// });
    /// Ring::new(&"Z".parse()?, ["x", "y"])?.parse("x^3 + y^3", &options)?.factor(&options)?;
    /// # Ok::<(), sparsefac::Error>(())
    /// ```
    #[must_use]
    pub fn trace(mut self, callback: impl Fn(&TraceEvent<'_>) + Send + Sync + 'static) -> Self {
        self.trace = Some(Arc::new(callback));
        self
    }

    /// Removes the trace callback.
    #[must_use]
    pub fn without_trace(mut self) -> Self {
        self.trace = None;
        self
    }

    /// Lets a Monte Carlo answer be wrong with probability at most 2^-`bits`; 64 by default.
    /// Values outside 1 to 1000 are moved into that range.
    #[must_use]
    pub fn error_bits(mut self, bits: u32) -> Self {
        self.error_bits = bits.clamp(1, 1000);
        self
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("threads", &self.threads)
            .field("seed", &self.seed)
            .field("timeout", &self.timeout)
            .field("method", &self.method)
            .field("memory_budget", &self.memory_budget)
            .field("error_bits", &self.error_bits)
            .finish_non_exhaustive()
    }
}
