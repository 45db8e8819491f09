//! Measures how long a job can go without hearing a stop. It reads inputs in the form of tests/cases:
//!
//! ```sh
//! cat tests/cases/*.jsonl | cargo bench --bench polls
//! ```
//!
//! Each is parsed and factored, for up to 5 seconds. The progress callback runs at the first poll after
//! 20 ms, so a gap between its calls is at most that much longer than one between polls. Gaps are in
//! the thread's processor time, which Linux tells. A long one is shown with the stack at its end.

use std::backtrace::Backtrace;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Duration;
use std::{fs, io, process};

use serde_json::Value;
use sparsefac::{Error, Field, Options, Ring};

const LONG_GAP: Duration = Duration::from_millis(100);
const MOST: Duration = Duration::from_millis(200);

/// The time of the last poll, and the longest gap so far.
static CLOCK: Mutex<(Duration, Duration)> = Mutex::new((Duration::ZERO, Duration::ZERO));

fn processor_time() -> Duration {
    let fields = fs::read_to_string("/proc/thread-self/schedstat").unwrap();
    Duration::from_nanos(fields.split(' ').next().unwrap().parse().unwrap())
}

fn note_poll(id: &str) {
    let (last, longest) = &mut *CLOCK.lock().unwrap();
    let gap = processor_time() - *last;
    if gap > LONG_GAP.max(*longest) {
        println!("{id}: a gap of {gap:.2?} before\n{}", Backtrace::force_capture());
    }
    (*last, *longest) = (processor_time(), gap.max(*longest));
}

fn run(case: &Value, options: &Options) -> Result<(), Error> {
    let names = case["vars"].as_array().unwrap().iter().map(|name| name.as_str().unwrap());
    let ring = Ring::new(&Field::parse(case["field"].as_str().unwrap(), options)?, names)?;
    let f = ring.parse(case["poly"].as_str().unwrap(), options)?;
    match case["other"].as_str() {
        Some(other) => f.gcd(&ring.parse(other, options)?, options).map(drop),
        None => f.factor(options).map(drop),
    }
}

fn main() {
    let (mut count, mut worst) = (0, (Duration::ZERO, String::new()));
    for line in io::stdin().lines() {
        let case: Value = serde_json::from_str(&line.unwrap()).unwrap();
        let id = case["id"].as_str().unwrap().to_owned();
        let name = id.clone();
        let options = Options::new().timeout(Duration::from_secs(5)).progress(move |_| {
            note_poll(&name);
            ControlFlow::Continue(())
        });
        *CLOCK.lock().unwrap() = (processor_time(), Duration::ZERO);
        if let Err(error) = run(&case, &options) {
            println!("{id}: {error}");
        }
        note_poll(&id);
        (count, worst) = (count + 1, worst.max((CLOCK.lock().unwrap().1, id)));
    }
    println!("{count} inputs; the longest gap is {:.0?}, in {}", worst.0, worst.1);
    process::exit((worst.0 > MOST).into());
}
