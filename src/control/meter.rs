//! Lets code that has no context and returns no `Result` count its memory and be stopped.
//!
//! Arithmetic on coefficients, clones and constructors tell this thread's meter what they allocate
//! and how much they work. Every [`FUEL`] units it polls the running job and checks its memory. If
//! the job must end, the stack is unwound to [`catching`], which returns the error. That is no
//! panic: no hook runs and nothing is printed. Outside a job, in a host's callback, and in a program
//! built with `panic = "abort"`, nothing is unwound.
//!
//! Cost: an addition or two on a thread-local word.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::panic::{self, AssertUnwindSafe};

use super::{Error, Result};

/// In bytes allocated or words multiplied: some tenths of a millisecond of either.
const FUEL: i64 = 256 << 10;
/// Below this a request is covered by the room that a job always keeps free.
const SMALL_BYTES: usize = 4 << 10;
/// Fresh memory takes some milliseconds for these bytes.
pub(super) const FILLED_AT_ONCE: usize = 16 << 20;

/// Hears of a change in charged bytes and of bytes about to be allocated, and says if the running job
/// may go on.
pub(super) type Checkpoint = fn(i64, usize) -> Result<()>;

struct Meter {
    fuel: Cell<i64>,
    /// Bytes charged less bytes freed, since the job was last told.
    held: Cell<i64>,
    job: Cell<Option<Checkpoint>>,
}

thread_local!(static METER: Meter =
    const { Meter { fuel: Cell::new(FUEL), held: Cell::new(0), job: Cell::new(None) } });

/// What the stack is unwound with.
struct Stop(Error);

/// Heap memory that counts against the budget until this is dropped. As a field of the value that
/// owns the memory, it follows clones, and is left out of comparisons.
#[derive(Debug, Default)]
pub(crate) struct Charge(usize);

impl Charge {
    #[inline]
    pub fn new(bytes: usize) -> Self {
        if bytes != 0 {
            take(bytes);
        }
        Self(bytes)
    }

    /// For memory that has grown.
    #[inline]
    pub fn raise_to(&mut self, bytes: usize) {
        if bytes > self.0 {
            take(bytes - self.0);
            self.0 = bytes;
        }
    }

    /// For `count` items of `size` bytes in a container of which there are few, so that a small one
    /// need not count.
    #[inline]
    pub fn if_large(count: usize, size: usize) -> Self {
        let bytes = count.saturating_mul(size).min(isize::MAX as usize);
        Self::new(if bytes < SMALL_BYTES { 0 } else { bytes })
    }
}

impl Clone for Charge {
    #[inline]
    fn clone(&self) -> Self {
        Self::new(self.0)
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        if self.0 != 0 {
            give_back(self.0);
        }
    }
}

impl PartialEq for Charge {
    #[inline]
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Charge {}

impl Hash for Charge {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[inline(never)]
fn take(bytes: usize) {
    let is_due = METER.with(|meter| {
        meter.held.set(meter.held.get().wrapping_add(bytes as i64));
        meter.burn(bytes)
    });
    if is_due {
        // If this unwinds, the charge is never made, and so never dropped.
        let charge = Charge(bytes);
        checkpoint(bytes);
        std::mem::forget(charge);
    }
}

#[inline(never)]
fn give_back(bytes: usize) {
    METER.with(|meter| meter.held.set(meter.held.get().wrapping_sub(bytes as i64)));
}

/// As `Context::check_memory`, before an allocation where there is no context.
#[inline]
pub(crate) fn claim(count: usize, size: usize) {
    #[inline(never)]
    fn claim_large(bytes: usize) {
        METER.with(|meter| meter.burn(bytes)).then(|| checkpoint(bytes));
    }
    let bytes = count.saturating_mul(size);
    if bytes >= SMALL_BYTES {
        claim_large(bytes);
    }
}

/// As `Context::poll`, before about `work` word multiplications where there is no context.
#[inline]
pub(crate) fn spend(work: usize) {
    if METER.with(|meter| meter.burn(work)) {
        checkpoint(0);
    }
}

/// `count` copies of `value`, with polls between the pieces of a long vector.
#[inline]
pub(crate) fn filled<T: Clone>(count: usize, value: T) -> Vec<T> {
    #[inline(never)]
    fn fill<T: Clone>(items: &mut Vec<T>, count: usize, value: T) {
        while items.len() < count {
            spend(FILLED_AT_ONCE);
            items.resize(count.min(items.len() + FILLED_AT_ONCE / size_of::<T>()), value.clone());
        }
    }
    claim(count, size_of::<T>());
    let mut items = Vec::with_capacity(count);
    if count * size_of::<T>() > FILLED_AT_ONCE {
        fill(&mut items, count, value);
    } else {
        // `vec![0; count]` is a `calloc`, which glibc serves several times slower than a small `malloc`.
        std::hint::black_box(&mut items).resize(count, value);
    }
    items
}

impl Meter {
    #[inline]
    fn burn(&self, units: usize) -> bool {
        self.fuel.set(self.fuel.get() - units.min(2 * FUEL as usize) as i64);
        self.fuel.get() < 0
    }
}

#[cold]
fn checkpoint(bytes: usize) {
    let (held, job) = METER.with(|meter| {
        meter.fuel.set(FUEL);
        (meter.held.take(), meter.job.get())
    });
    if let Some(Err(error)) = job.map(|job| job(held, bytes))
        && cfg!(panic = "unwind")
        && !std::thread::panicking()
    {
        panic::resume_unwind(Box::new(Stop(error)));
    }
}

/// The change in charged bytes of which this thread's job has not heard.
#[inline]
pub(super) fn unreported() -> i64 {
    METER.with(|meter| meter.held.get())
}

/// A fresh meter for this thread, until this is dropped.
pub(super) struct Fresh(i64, i64, Option<Checkpoint>);

impl Fresh {
    /// Without a job, as for the host's code, it never unwinds.
    #[inline]
    pub fn new(job: Option<Checkpoint>) -> Self {
        METER.with(|m| Self(m.fuel.replace(FUEL), m.held.take(), m.job.replace(job)))
    }
}

impl Drop for Fresh {
    #[inline]
    fn drop(&mut self) {
        METER.with(|m| (m.fuel.set(self.0), m.held.set(self.1), m.job.set(self.2)));
    }
}

/// Runs `task`, and returns the error with which the meter stopped it. Values are immutable, so a
/// stop leaves none half changed.
pub(super) fn catching(task: &mut dyn FnMut() -> Result<()>) -> Result<()> {
    panic::catch_unwind(AssertUnwindSafe(task)).unwrap_or_else(|cause| {
        let stop = cause.downcast::<Stop>().unwrap_or_else(|panic| panic::resume_unwind(panic));
        Err(stop.0)
    })
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use super::super::{Cancel, Context, ErrorKind, Options, TraceKind, float_state};
    use super::*;

    fn budget() -> Options {
        Options::new().memory_budget(1 << 20).threads(2)
    }

    fn charges(count: usize) -> Vec<Charge> {
        vec![Charge::new(1000); count]
    }

    #[test]
    fn only_what_is_held_at_once_counts() {
        let rounds = |count| {
            Context::run(&budget(), |_| Ok((0..100).map(|_| charges(count).len()).sum::<usize>()))
        };
        assert_eq!(rounds(900), Ok(90_000));
        assert_eq!(rounds(1500).unwrap_err().kind(), ErrorKind::Limit);
        assert_eq!(charges(1500).len(), 1500, "outside a job nothing stops");
    }

    #[test]
    fn the_threads_of_a_job_share_its_budget() {
        let job = |each| Context::run(&budget(), |job| job.map(20, 1 << 40, |_| Ok(charges(each))));
        assert!(job(40).is_ok());
        assert_eq!(job(100).unwrap_err().kind(), ErrorKind::Limit);
    }

    #[test]
    fn a_stop_ends_the_open_steps_and_spares_the_host() {
        let (cancel, heard) = (Cancel::new(), Arc::new(Mutex::new(Vec::new())));
        let log = Arc::clone(&heard);
        let options = Options::new()
            .cancel(cancel.clone())
            .trace(move |event| log.lock().unwrap().push((event.kind, event.depth)));
        let mut host_returned = false;
        let result = Context::run(&options, |job| {
            let _steps = (job.step("outer", String::new), job.step("inner", String::new));
            cancel.cancel();
            float_state::as_host(|| spend(usize::MAX));
            host_returned = true;
            spend(usize::MAX);
            Ok(())
        });
        assert!(host_returned && result.unwrap_err().kind() == ErrorKind::Cancelled);
        let (begin, end) = (TraceKind::Begin, TraceKind::End);
        assert_eq!(*heard.lock().unwrap(), [(begin, 0), (begin, 1), (end, 1), (end, 0)]);
    }
}
