//! Jobs of every kind stay within twice their budget, and end with a status when the address space
//! runs out.
//!
//! `SFAC_TEST_JOBS` names a file of other inputs to try, in the form of tests/cases.

#![allow(unsafe_code)]

#[path = "../common/mod.rs"]
mod common;
mod jobs;

use std::alloc::{GlobalAlloc, Layout, System};
use std::backtrace::Backtrace;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use sparsefac::{ErrorKind, Options};

const MIB: usize = 1 << 20;

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;
static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
/// The first allocation past this mark is recorded as the culprit.
static MARK: AtomicUsize = AtomicUsize::new(usize::MAX);
static CULPRIT: Mutex<Option<Backtrace>> = Mutex::new(None);

fn count(freed: usize, taken: usize) {
    let change = taken.wrapping_sub(freed);
    let live = LIVE.fetch_add(change, Relaxed).wrapping_add(change);
    PEAK.fetch_max(live, Relaxed);
    if live > MARK.load(Relaxed) && MARK.swap(usize::MAX, Relaxed) != usize::MAX {
        *CULPRIT.lock().unwrap() = Some(Backtrace::force_capture());
    }
}

// SAFETY: each call goes to the system's allocator as it came.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        // SAFETY: the same contract.
        unsafe { System.dealloc(block, layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        // SAFETY: the same contract.
        unsafe { System.realloc(block, layout, size) }
    }
}

/// Whether the job ran to its end, rather than being refused for its memory.
fn finishes(job: &jobs::Job, options: Options) -> bool {
    match (job.run)(&options.timeout(Duration::from_secs(120))) {
        Ok(()) => true,
        Err(error) if error.kind() == ErrorKind::Limit && error.reason().contains("memory") => {
            false
        }
        Err(error) => panic!("{}: {error}", job.name),
    }
}

/// Below 32 MiB, from where the library makes trial allocations that would be counted.
#[test]
#[cfg_attr(debug_assertions, ignore = "slow without optimization; scripts/test runs it")]
fn a_call_stays_within_twice_its_budget() {
    let (mut faults, mut refusals) = (0, 0);
    for job in (0..).map_while(jobs::nth) {
        for budget in [4, 5, 6, 8, 11, 16, 22, 32, 45, 64, 90].map(|quarters| quarters * MIB / 4) {
            let before = LIVE.load(Relaxed);
            PEAK.store(before, Relaxed);
            MARK.store(before + 2 * budget, Relaxed);
            let finished = finishes(&job, Options::new().memory_budget(budget as u64));
            MARK.store(usize::MAX, Relaxed);
            if let Some(culprit) = CULPRIT.lock().unwrap().take() {
                let times = (PEAK.load(Relaxed) - before) as f64 / budget as f64;
                println!("{}: {times:.1} times a budget of {budget}, at\n{culprit}", job.name);
                faults += 1;
            }
            if finished {
                break;
            }
            refusals += 1;
        }
    }
    assert!(faults == 0 && refusals > 0, "{faults} calls passed twice their budget");
}

/// Each job runs in a process of its own, which has only one heap, as a command has. The parent
/// allocates next to nothing, so it does not disturb the count of the other test.
#[cfg(target_os = "linux")]
#[test]
#[cfg_attr(debug_assertions, ignore = "slow without optimization; scripts/test runs it")]
fn a_tight_address_space_is_a_status() {
    use std::process::{Command, Stdio};
    use std::{env, fs};

    if let Ok(index) = env::var("SFAC_TEST_CHILD") {
        let Some(job) = jobs::nth(index.parse().unwrap()) else { std::process::exit(7) };
        eprintln!("{}", job.name);
        let (soft, hard) = rlimit::Resource::AS.get().unwrap();
        for room in [2, 3, 4, 6, 8, 11, 16, 23, 32, 48] {
            let status = fs::read_to_string("/proc/self/status").unwrap();
            let size = status.split_once("VmSize:").unwrap().1.split_whitespace().next().unwrap();
            let limit = (size.parse::<u64>().unwrap() << 10) + (room << 20);
            rlimit::Resource::AS.set(limit, hard).unwrap();
            let finished = finishes(&job, Options::new());
            rlimit::Resource::AS.set(soft, hard).unwrap();
            if finished {
                break;
            }
        }
        return;
    }
    let mut faults = 0;
    for index in 0.. {
        let child = Command::new(env::current_exe().unwrap())
            .args(["--include-ignored", "--nocapture", "a_tight_address_space"])
            .env("SFAC_TEST_CHILD", index.to_string())
            // Freed blocks go back to the system, so that they add nothing to the room.
            .envs([("MALLOC_ARENA_MAX", "1"), ("MALLOC_MMAP_THRESHOLD_", "131072")])
            .stdout(Stdio::null())
            .output()
            .unwrap();
        if child.status.code() == Some(7) {
            break;
        } else if !child.status.success() {
            println!("{}: {}", child.status, String::from_utf8_lossy(&child.stderr));
            faults += 1;
        }
    }
    assert_eq!(faults, 0);
}
