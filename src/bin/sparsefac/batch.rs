//! Shares the entries among threads, and writes their outcomes in the order of the input.
//!
//! Each thread takes the next entry, answers it, and writes whatever has become due. None runs far
//! ahead of the output, so memory does not grow with the number of entries.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

use crate::failure::{BROKEN, Failure};
use crate::input::Input;
use crate::job::{Job, Outcome};
use crate::output::Output;

/// How many outcomes may wait for a slow entry: some tens of milliseconds of small ones.
const LEAD: usize = 1024;
/// More threads than this would only wait for each other's input and output.
const MOST_WORKERS: usize = 256;
/// That of a main thread on Linux and macOS.
const STACK_BYTES: usize = 8 << 20;

enum Step {
    Entry(Box<Outcome>),
    End(Result<(), Failure>),
}

struct Batch {
    job: Job,
    threads: usize,
    /// With the number of steps taken from it.
    input: Mutex<(Input, usize)>,
    queue: Mutex<Queue>,
    has_room: Condvar,
    has_ended: Condvar,
    workers: AtomicUsize,
    busy: AtomicUsize,
}

struct Queue {
    output: Output,
    waiting: BTreeMap<usize, Step>,
    written: usize,
    /// Whether nothing more is written.
    is_closed: bool,
    end: Option<Result<(), Failure>>,
}

pub fn run(input: Input, job: Job, output: Output) -> Result<(), Failure> {
    let threads = match job.arguments.threads {
        0 => thread::available_parallelism().map_or(1, usize::from),
        threads => threads,
    };
    let queue = Queue { output, waiting: BTreeMap::new(), written: 0, is_closed: false, end: None };
    let batch = Arc::new(Batch {
        job,
        threads,
        input: Mutex::new((input, 0)),
        queue: Mutex::new(queue),
        has_room: Condvar::new(),
        has_ended: Condvar::new(),
        workers: AtomicUsize::new(0),
        busy: AtomicUsize::new(0),
    });
    // This thread stays free, to end the run while others still work or wait for input.
    if threads == 1 || !batch.add_worker() {
        batch.work();
    }
    let queue = batch.has_ended.wait_while(locked(&batch.queue), |queue| !queue.is_closed);
    let mut queue = queue.unwrap_or_else(PoisonError::into_inner);
    let end = queue.end.take().expect("it is set when the queue is closed");
    queue.output.finish(end)
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Batch {
    fn add_worker(self: &Arc<Self>) -> bool {
        if self.threads == 1
            || self.workers.fetch_add(1, Ordering::Relaxed) >= self.threads.min(MOST_WORKERS)
        {
            return false;
        }
        let batch = self.clone();
        let work = move || {
            if catch_unwind(AssertUnwindSafe(|| batch.work())).is_err() {
                batch.close(&mut locked(&batch.queue), Err(Failure(BROKEN, String::new())));
            }
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn(work).is_ok()
    }

    fn work(self: &Arc<Self>) {
        loop {
            let mut input = locked(&self.input);
            let (index, next, ready) = (input.1, input.0.next(), input.0.ready());
            input.1 += 1;
            let entry = match next {
                Ok(Some(entry)) => entry,
                end => {
                    drop(input);
                    self.deliver(index, Step::End(end.map(drop)));
                    return;
                }
            };
            // An entry that is alone gets all threads.
            let rivals = self.busy.fetch_add(1, Ordering::Relaxed) + ready;
            drop(input);
            self.add_worker();
            let mut outcome = self.job.run(&entry, (self.threads / (rivals + 1)).max(1));
            outcome.is_awaited = ready == 0;
            drop(entry);
            self.busy.fetch_sub(1, Ordering::Relaxed);
            if !self.deliver(index, Step::Entry(Box::new(outcome))) {
                return;
            }
        }
    }

    /// Returns whether the run goes on, once there is room for it to.
    fn deliver(&self, index: usize, step: Step) -> bool {
        let mut queue = locked(&self.queue);
        queue.waiting.insert(index, step);
        let was_full = queue.waiting.len() > LEAD;
        while !queue.is_closed {
            let due = queue.written;
            match queue.waiting.remove(&due) {
                Some(Step::Entry(outcome)) => match queue.output.write(*outcome) {
                    Ok(()) => queue.written += 1,
                    failure => self.close(&mut queue, failure),
                },
                Some(Step::End(end)) => self.close(&mut queue, end),
                None => break,
            }
        }
        if was_full {
            self.has_room.notify_all();
        }
        let is_full = |queue: &mut Queue| !queue.is_closed && queue.waiting.len() > LEAD;
        !self.has_room.wait_while(queue, is_full).unwrap_or_else(PoisonError::into_inner).is_closed
    }

    fn close(&self, queue: &mut Queue, end: Result<(), Failure>) {
        if !std::mem::replace(&mut queue.is_closed, true) {
            queue.end = Some(end);
            self.has_ended.notify_all();
        }
    }
}
