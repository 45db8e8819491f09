//! One job's memory: its budget, and the room that the system has left for it.
//!
//! Two things are each held to the budget: the working set that a step declares, and all that is
//! charged to the meter at one time. Together they may take one and a half budgets, which leaves half
//! of one for what nobody counts, and holds a job to twice its budget.
//!
//! Rust ends the process when an allocation fails. So under a limit on the address space a job goes
//! on only while there is room for the worst that it can allocate before it looks again. Whatever it
//! does not declare is a copy or a part of something that it did.

use std::sync::OnceLock;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicI64, AtomicU64};
use std::time::Instant;

use super::system::{self, ProcessLimits};
use super::{Error, Result, meter};

const DEFAULT_BUDGET: u64 = 4 << 30;
/// A job whose steps stay below this makes no system call.
const UNWATCHED_BYTES: u64 = 64 << 10;
/// From here on a job repays the reading of its container's files.
const CONTAINED_BYTES: u64 = 4 << 20;
/// From here on a trial allocation is made even if no limit is known.
const PROBED_BYTES: u64 = 32 << 20;
/// Room for small allocations, for the stack, and for the steps in which `malloc` grows its heap.
const SLACK_BYTES: u64 = 3 << 19;
/// The address space that glibc takes for a new thread's heap, and a stack.
const THREAD_BYTES: u64 = 136 << 20;
/// Faster than memory is filled, so the room that is to spare lasts until the next look.
const BYTES_PER_NANOSECOND: u64 = 16;
const NANOSECONDS_BETWEEN_LOOKS: [u64; 2] = [50_000, 20_000_000];

pub(super) struct Memory {
    chosen_budget: Option<u64>,
    default_budget: OnceLock<u64>,
    /// A step of up to this size needs no further check.
    granted: AtomicU64,
    largest_step: AtomicU64,
    held: AtomicI64,
    watch: OnceLock<Option<Watch>>,
}

struct Watch {
    limits: ProcessLimits,
    start: Instant,
    /// In nanoseconds from the start.
    next_look: AtomicU64,
}

impl Memory {
    #[inline]
    pub fn new(chosen_budget: Option<u64>) -> Self {
        Self {
            chosen_budget,
            default_budget: OnceLock::new(),
            granted: AtomicU64::new(chosen_budget.unwrap_or(u64::MAX).min(UNWATCHED_BYTES)),
            largest_step: AtomicU64::new(0),
            held: AtomicI64::new(0),
            watch: OnceLock::new(),
        }
    }

    #[inline]
    pub fn is_granted(&self, bytes: u64) -> bool {
        bytes <= self.granted.load(Relaxed)
    }

    /// Makes any step of more than `bytes` ask again, and gives the largest so far.
    pub fn start_turn(&self, bytes: u64) -> u64 {
        self.granted.fetch_min(bytes, Relaxed);
        self.largest_step.load(Relaxed)
    }

    /// Forgets the steps of a turn, which have freed their memory.
    pub fn end_turn(&self, largest_step: u64) {
        self.granted.fetch_min(largest_step.max(UNWATCHED_BYTES), Relaxed);
        self.largest_step.store(largest_step, Relaxed);
    }

    /// The budget, if `bytes` are within it.
    pub fn within_budget(&self, bytes: u64) -> Result<u64> {
        let budget = match self.chosen_budget {
            Some(budget) => budget,
            None if bytes <= CONTAINED_BYTES => CONTAINED_BYTES,
            None => *self.default_budget.get_or_init(|| {
                let limits =
                    [self.watch().map(|watch| watch.limits.least()), system::container_room()];
                limits
                    .into_iter()
                    .flatten()
                    .fold(DEFAULT_BUDGET, |least, limit| least.min(limit / 2))
            }),
        };
        if bytes <= budget {
            return Ok(budget);
        }
        let message =
            format!("a step needs {bytes} bytes, over the memory budget of {budget} bytes");
        Err(Error::limit(message))
    }

    /// Asks the system for a step of `bytes`, and of a little more if that stays within `most`.
    pub fn grant(&self, bytes: u64, most: u64) -> Result<()> {
        let bytes = bytes.saturating_add(bytes / 8).min(most);
        self.check_together(bytes)?;
        match self.watch() {
            Some(watch) => self.look(watch, bytes.max(self.largest_step.load(Relaxed)))?,
            None if bytes >= PROBED_BYTES => probe(bytes)?,
            None => {}
        }
        self.largest_step.fetch_max(bytes, Relaxed);
        self.granted.fetch_max(bytes, Relaxed);
        Ok(())
    }

    /// Records a change in what is charged.
    pub fn add_held(&self, bytes: i64) {
        self.held.fetch_add(bytes, Relaxed);
    }

    pub fn check_held(&self) -> Result<()> {
        self.watch();
        self.within_budget(self.held())?;
        self.check_together(self.largest_step.load(Relaxed))
    }

    fn check_together(&self, step: u64) -> Result<()> {
        self.within_budget(step.saturating_add(self.held()) / 3 * 2).map(drop)
    }

    fn held(&self) -> u64 {
        (self.held.load(Relaxed) + meter::unreported()).max(0) as u64
    }

    /// Fails if the address space is running out. Costs a load, or a clock reading under a limit.
    #[inline]
    pub fn poll(&self) -> Result<()> {
        match self.watch.get() {
            Some(Some(watch)) => self.look_if_due(watch),
            _ => Ok(()),
        }
    }

    /// How many more threads the address space has room for.
    pub fn spare_threads(&self) -> usize {
        let Some(watch) = self.watch() else { return usize::MAX };
        let need = self.need(self.largest_step.load(Relaxed));
        (watch.limits.room().unwrap_or(0).saturating_sub(need) / THREAD_BYTES) as usize
    }

    fn watch(&self) -> Option<&Watch> {
        let start = |limits| Watch { limits, start: Instant::now(), next_look: AtomicU64::new(0) };
        self.watch.get_or_init(|| ProcessLimits::get().map(start)).as_ref()
    }

    #[inline(never)]
    fn look_if_due(&self, watch: &Watch) -> Result<()> {
        if (watch.start.elapsed().as_nanos() as u64) < watch.next_look.load(Relaxed) {
            return Ok(());
        }
        self.look(watch, self.largest_step.load(Relaxed))
    }

    fn need(&self, step: u64) -> u64 {
        step.saturating_mul(2).saturating_add(self.held() / 2 + SLACK_BYTES)
    }

    fn look(&self, watch: &Watch, step: u64) -> Result<()> {
        let need = self.need(step);
        let spare = watch.limits.room().and_then(|room| room.checked_sub(need));
        if spare.is_none() {
            probe(need)?;
        }
        let [least, most] = NANOSECONDS_BETWEEN_LOOKS;
        let wait = (spare.unwrap_or(0) / BYTES_PER_NANOSECOND).clamp(least, most);
        watch.next_look.store(watch.start.elapsed().as_nanos() as u64 + wait, Relaxed);
        Ok(())
    }
}

/// A trial allocation, which touches no memory.
fn probe(bytes: u64) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|n| probe.try_reserve_exact(n).is_ok());
    std::hint::black_box(&probe);
    if granted { Ok(()) } else { Err(refused(bytes)) }
}

pub(super) fn refused(bytes: u64) -> Error {
    Error::limit(format!("memory limit reached: the system refused {bytes} bytes"))
}
