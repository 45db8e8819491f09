//! One running job: its deadline, cancellation, memory budget and threads.
//!
//! The random source travels apart from the context, as `&mut Random`, so a function's signature
//! shows whether it draws random bits.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use rand::SeedableRng;

use super::memory::{Memory, refused};
use super::trace::{Step, Tracer};
use super::{
    Cache, Error, ErrorKind, Method, Options, Phase, Progress, Result, float_state, meter, quiet,
};

pub(crate) type Random = rand_chacha::ChaCha8Rng;

/// A fifth of the 100 ms within which a stop must take effect.
const REPORT_INTERVAL: Duration = Duration::from_millis(20);
/// Word multiplications that repay starting a thread, which takes about 50 µs.
const PARALLEL_WORK: u64 = 1 << 20;
/// The last share then leaves two threads idle for about 3% of a loop.
const SHARES_PER_THREAD: usize = 8;

#[cfg(test)]
thread_local!(static RANDOM_SOURCES: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

// The job to which this thread's meter reports.
scoped_tls::scoped_thread_local!(static JOB: Context);

pub(crate) struct Context {
    options: Options,
    deadline: Option<Instant>,
    /// The start of the first [`TimeSlice`], and the nanoseconds from it to the end of the current one.
    epoch: OnceLock<Instant>,
    turn_end: AtomicU64,
    /// The most memory for one step of the current turn.
    turn_bytes: AtomicU64,
    memory: Memory,
    reporter: Option<Reporter>,
    tracer: Option<Tracer>,
    /// Set while worker threads run, so that nested parallel loops start no more of them.
    forked: AtomicBool,
    stopped_by_callback: AtomicBool,
    /// Finite fields of the job's characteristic, by their degree.
    pub extensions: Option<Cache>,
    _float_state: float_state::Guard,
}

/// What a method may spend before another has its turn.
#[derive(Clone, Copy)]
pub(crate) struct TimeSlice {
    pub time: Duration,
    /// The most memory for one step.
    pub bytes: u64,
}

impl TimeSlice {
    pub const UNLIMITED: Self = Self { time: Duration::MAX, bytes: u64::MAX };
}

struct Reporter {
    caller: usize,
    state: Mutex<(Progress, Option<Instant>)>,
}

impl Default for Context {
    fn default() -> Self {
        Self::new(&Options::default())
    }
}

impl Context {
    /// Starts the clock. The thread has the default floating-point state while the context lives.
    pub fn new(options: &Options) -> Self {
        let start = Progress { phase: Phase::Images, done: 0, total: 0 };
        Self {
            _float_state: float_state::Guard::new(),
            options: options.clone(),
            deadline: options.timeout.and_then(|limit| Instant::now().checked_add(limit)),
            epoch: OnceLock::new(),
            turn_end: AtomicU64::new(u64::MAX),
            turn_bytes: AtomicU64::new(u64::MAX),
            memory: Memory::new(options.memory_budget),
            reporter: options
                .progress
                .as_ref()
                .map(|_| Reporter { caller: this_thread(), state: Mutex::new((start, None)) }),
            tracer: options.trace.clone().map(Tracer::new),
            forked: AtomicBool::new(false),
            stopped_by_callback: AtomicBool::new(false),
            extensions: None,
        }
    }

    /// Runs `task` as a job, as each call of the API does. It polls first, so that a tripped cancel
    /// handle stops even the shortest job.
    #[inline]
    pub fn run<T>(options: &Options, task: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        Self::new(options).enter(|context| context.poll().and_then(|()| task(context)))
    }

    /// Runs `task` with this thread's [meter] reporting to this job.
    #[inline]
    pub fn enter<T>(&self, task: impl FnOnce(&Self) -> Result<T>) -> Result<T> {
        erased(|| task(self), |task| self.metered(task).0)
    }

    /// Also gives the change in charged bytes that the meter has not reported.
    fn metered(&self, task: &mut dyn FnMut() -> Result<()>) -> (Result<()>, i64) {
        let _meter =
            meter::Fresh::new(Some(|held, bytes| JOB.with(|job| job.checkpoint(held, bytes))));
        (JOB.set(self, || self.catching(task)), meter::unreported())
    }

    fn catching(&self, task: &mut dyn FnMut() -> Result<()>) -> Result<()> {
        meter::catching(task).inspect_err(|_| self.tracer().map_or((), Tracer::end_unwound_steps))
    }

    /// What the meter does now and then. `held` is the change in charged memory, and `bytes` are
    /// about to be allocated.
    fn checkpoint(&self, held: i64, bytes: usize) -> Result<()> {
        self.memory.add_held(held);
        self.check_memory(bytes, 1)?;
        self.memory.check_held()?;
        self.poll()
    }

    /// A fresh random source from the caller's seed, or else from a fixed one.
    pub fn random(&self) -> Random {
        #[cfg(test)]
        RANDOM_SOURCES.set(RANDOM_SOURCES.get() + 1);
        Random::seed_from_u64(self.options.seed.unwrap_or(0))
    }

    /// A random source for the checks of a Monte Carlo answer, whose error bound holds only if the
    /// input cannot depend on them: the system's, unless the caller set a seed.
    pub fn unpredictable_random(&self) -> Result<Random> {
        if self.options.seed.is_some() {
            return Ok(self.random());
        }
        Random::try_from_os_rng().map_err(|cause| {
            let message = format!("the system gives no random bits ({cause}): set a seed");
            Error::new(ErrorKind::Unsupported, message)
        })
    }

    /// How often this thread has called [`random`](Self::random).
    #[cfg(test)]
    pub fn random_sources_made() -> usize {
        RANDOM_SOURCES.get()
    }

    pub fn method(&self) -> Method {
        self.options.method
    }

    pub fn error_bits(&self) -> u32 {
        self.options.error_bits
    }

    /// Fails once the job should stop. Costs a few loads, or a clock reading under a time-out.
    pub fn poll(&self) -> Result<()> {
        if self.options.cancel.is_some() || self.deadline.is_some() || self.reporter.is_some() {
            self.poll_watched()?;
        }
        self.memory.poll()?;
        match self.turn_end.load(Ordering::Relaxed) {
            u64::MAX => Ok(()),
            end => self.poll_turn(end),
        }
    }

    /// Polls on every 1,024th `step` of a loop whose body is too short to poll each time.
    #[inline]
    pub fn poll_at(&self, step: usize) -> Result<()> {
        if step % 1024 == 1023 { self.poll() } else { Ok(()) }
    }

    fn poll_watched(&self) -> Result<()> {
        if self.options.cancel.as_ref().is_some_and(|cancel| cancel.is_cancelled()) {
            return Err(Error::new(ErrorKind::Cancelled, "the job was cancelled"));
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            let limit = self.options.timeout.unwrap_or_default();
            return Err(Error::new(ErrorKind::Timeout, format!("time-out after {limit:?}")));
        }
        self.call_back_if_due();
        if self.stopped_by_callback.load(Ordering::Relaxed) {
            return Err(Error::new(ErrorKind::Cancelled, "the progress callback stopped the job"));
        }
        Ok(())
    }

    fn poll_turn(&self, end: u64) -> Result<()> {
        if self.turn_clock() < end { Ok(()) } else { Err(end_of_turn()) }
    }

    fn turn_clock(&self) -> u64 {
        self.epoch.get_or_init(Instant::now).elapsed().as_nanos() as u64
    }

    /// Runs `task` until it ends, or gives `None` once it has spent its `turn`. Which of these
    /// happens depends on the clock, so no result may. Not for use within a parallel loop.
    pub fn within<T>(
        &self,
        turn: TimeSlice,
        task: impl FnOnce() -> Result<T>,
    ) -> Result<Option<T>> {
        let time = u64::try_from(turn.time.as_nanos()).unwrap_or(u64::MAX);
        let end = self.turn_clock().saturating_add(time);
        let outer_end = self.turn_end.fetch_min(end, Ordering::Relaxed);
        let outer_budget = self.turn_bytes.fetch_min(turn.bytes, Ordering::Relaxed);
        let largest_step = self.memory.start_turn(turn.bytes);
        let result = erased(task, |task| self.catching(task));
        self.memory.end_turn(largest_step);
        self.turn_end.store(outer_end, Ordering::Relaxed);
        self.turn_bytes.store(outer_budget, Ordering::Relaxed);
        match result {
            Err(error) if error == end_of_turn() => self.poll().map(|()| None),
            result => result.map(Some),
        }
    }

    fn call_back_if_due(&self) {
        let (Some(reporter), Some(callback)) = (&self.reporter, &self.options.progress) else {
            return;
        };
        let mut state = reporter.state.lock().unwrap_or_else(PoisonError::into_inner);
        let (progress, last) = *state;
        let due = last.is_none_or(|last| last.elapsed() >= REPORT_INTERVAL);
        if due && this_thread() == reporter.caller {
            state.1 = Some(Instant::now());
            drop(state);
            if float_state::as_host(|| callback(progress)).is_break() {
                self.stopped_by_callback.store(true, Ordering::Relaxed);
            }
        }
    }

    /// Records where the job stands, then polls.
    pub fn report(&self, phase: Phase, done: usize, total: usize) -> Result<()> {
        if let Some(reporter) = &self.reporter {
            let mut state = reporter.state.lock().unwrap_or_else(PoisonError::into_inner);
            state.0 = Progress { phase, done: done as u64, total: total as u64 };
        }
        self.poll()
    }

    /// Opens a step of the trace. `subject` runs only if someone listens.
    #[inline]
    pub fn step(&self, name: &'static str, subject: impl Fn() -> String) -> Step<'_> {
        self.tracer().map_or(Step::UNHEARD, |tracer| tracer.begin(name, &subject))
    }

    /// Adds a remark to the open step. `remark` runs only if someone listens.
    #[inline]
    pub fn note<T: Into<String>>(&self, remark: impl Fn() -> T) {
        if let Some(tracer) = self.tracer() {
            tracer.note(&|| remark().into());
        }
    }

    /// The steps of a parallel loop would interleave, and reach the callback on other threads.
    #[inline]
    fn tracer(&self) -> Option<&Tracer> {
        self.tracer.as_ref().filter(|_| !self.forked.load(Ordering::Relaxed))
    }

    /// Fails unless `count` items of `size` bytes fit the budget and the system can supply them.
    /// A step calls this with its whole working set before it allocates.
    #[inline]
    pub fn check_memory(&self, count: usize, size: usize) -> Result<()> {
        let bytes = (count as u64).saturating_mul(size as u64);
        if self.memory.is_granted(bytes) { Ok(()) } else { self.check_large(bytes) }
    }

    #[inline(never)]
    fn check_large(&self, bytes: u64) -> Result<()> {
        let most = self.memory.within_budget(bytes)?.min(self.turn_bytes.load(Ordering::Relaxed));
        if bytes <= most { self.memory.grant(bytes, most) } else { Err(end_of_turn()) }
    }

    /// `vec![value; count]`, within the budget and with polls.
    pub fn filled<T: Clone>(&self, count: usize, value: T) -> Result<Vec<T>> {
        self.check_memory(count, size_of::<T>())?;
        let is_long = count * size_of::<T>() > meter::FILLED_AT_ONCE;
        Ok(if is_long { meter::filled(count, value) } else { vec![value; count] })
    }

    /// Makes room for `more` items, within the budget and without aborting.
    #[inline]
    pub fn reserve<T>(&self, items: &mut Vec<T>, more: usize) -> Result<()> {
        if items.capacity() - items.len() >= more {
            return Ok(());
        }
        let count = items.len().saturating_add(more).max(2 * items.capacity());
        // A vector that grows is seldom alone, and may be copied as it does.
        self.check_memory(count, 2 * size_of::<T>())?;
        items.try_reserve(more).map_err(|_| refused(count.saturating_mul(size_of::<T>()) as u64))
    }

    /// How many threads to give a loop that does about `work` word multiplications.
    pub fn threads_for(&self, work: u64) -> usize {
        if work < PARALLEL_WORK || self.forked.load(Ordering::Relaxed) {
            return 1;
        }
        let wanted = match self.options.threads {
            0 => thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        wanted.min(usize::try_from(2 * (work / PARALLEL_WORK)).unwrap_or(usize::MAX))
    }

    /// How many parts to cut such a loop into: several for each thread, since neither parts nor
    /// cores are equally quick.
    pub fn shares_for(&self, work: u64) -> usize {
        match self.threads_for(work) {
            1 => 1,
            threads => SHARES_PER_THREAD * threads,
        }
    }

    /// Runs `task(0..count)`, which cost about `work` word multiplications in all, and returns the
    /// results in order. Threads live only inside this call, which keeps `fork` safe.
    pub fn map<T: Send>(
        &self,
        count: usize,
        work: u64,
        task: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let threads = self.threads_for(work).min(count);
        if threads <= 1 {
            return (0..count).map(task).collect();
        }
        let slots: Vec<_> = (0..count).map(|_| Mutex::new(None)).collect();
        self.share(count, threads, &|index| {
            let result = task(index)?;
            *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
            Ok(())
        })?;
        Ok(slots.into_iter().filter_map(|slot| slot.into_inner().ok().flatten()).collect())
    }

    /// As [`map`](Self::map), for a task that changes one of `items`.
    pub fn map_mut<I: Send, T: Send>(
        &self,
        items: &mut [I],
        work: u64,
        task: impl Fn(&mut I) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let items: Vec<_> = items.iter_mut().map(Mutex::new).collect();
        self.map(items.len(), work, |index| {
            task(&mut items[index].lock().unwrap_or_else(PoisonError::into_inner))
        })
    }

    fn share(
        &self,
        count: usize,
        threads: usize,
        task: &(dyn Fn(usize) -> Result<()> + Sync),
    ) -> Result<()> {
        let taken: Vec<_> = (0..count).map(|_| AtomicBool::new(false)).collect();
        let threads = threads.min(self.memory.spare_threads().saturating_add(1));
        // Each thread has its own run of indices, so that from loop to loop their data stays in one
        // cache. Then it helps the others, from the far end.
        let drain = |thread: usize| {
            let own = thread * count / threads..(thread + 1) * count / threads;
            let order = own.clone().chain((0..own.start).rev()).chain((own.end..count).rev());
            let mut free = order.filter(|&index| !taken[index].swap(true, Ordering::Relaxed));
            let (outcome, held) = self.metered(&mut || free.try_for_each(task));
            self.memory.add_held(held);
            outcome.inspect_err(|_| {
                taken.iter().for_each(|taken| taken.store(true, Ordering::Relaxed))
            })
        };
        self.forked.store(true, Ordering::Relaxed);
        let outcome = thread::scope(|scope| {
            // A thread that the system refuses leaves its share to the others.
            let workers: Vec<_> = (1..threads)
                .map(|thread| quiet::inherited(float_state::inherited(move || drain(thread))))
                .filter_map(|work| thread::Builder::new().spawn_scoped(scope, work).ok())
                .collect();
            workers.into_iter().fold(drain(0), |outcome, worker| {
                outcome.and(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
        });
        self.forked.store(false, Ordering::Relaxed);
        outcome.and_then(|()| self.memory.check_held())
    }
}

/// Hands `task` to a `runner` that is compiled once for all tasks.
#[inline]
fn erased<T>(
    task: impl FnOnce() -> Result<T>,
    runner: impl FnOnce(&mut dyn FnMut() -> Result<()>) -> Result<()>,
) -> Result<T> {
    let (mut task, mut result) = (Some(task), None);
    runner(&mut || task.take().map(|task| task()).transpose().map(|value| result = value))?;
    Ok(result.expect("a runner calls its task"))
}

/// Tells running threads apart. `thread::current` would leave an allocation behind on a C program's
/// main thread, which leak checkers report.
fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

/// Only [`Context::within`] sees this error.
fn end_of_turn() -> Error {
    Error::new(ErrorKind::Timeout, "the turn is over")
}
