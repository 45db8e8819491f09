//! Lets the sparse factors and the dense planes take turns at a pattern, so that the quicker answers.
//!
//! Planes cost a power of the degree, which is known in advance. The factors cost anything from far
//! less to exponentially more. So they go first, for a part of the time that the planes should take.
//! A side whose turn ends starts over in the next, which is longer.
//! Both sides give the same pattern, and the caller is not told which did: no result depends on the
//! clock.

use std::time::Duration;

use super::pattern::Entries;
use crate::control::{Context, Error, ErrorKind, Result, TimeSlice};

/// The factors get the planes' expected time divided by this. Where they are long, that is the
/// most that they add; where they just miss their turn, the planes take this many times as long.
const FACTORS_SHARE: u32 = 4;
/// The planes get this many times their expected time, so that they seldom start over. If they use
/// it up, they are expected to take `FACTORS_SHARE` times as long as that.
const PLANES_MARGIN: u32 = 8;
/// Shorter turns would end whenever the system holds up the thread.
const LEAST_EXPECTED: Duration = Duration::from_millis(1);
/// Factors far longer than the input show early, by their memory. They get this many bytes, and
/// `MEMORY_PER_BYTE` for each byte of input. Each round doubles that, and adds `MEMORY` for each
/// second that the planes should take.
const MEMORY: u64 = 2 << 20;
const MEMORY_PER_BYTE: u64 = 32;

/// The answer of either side. If one is refused, the other goes on alone.
pub(super) fn race(
    context: &Context,
    expected: Duration,
    input_bytes: usize,
    factors: &mut dyn FnMut() -> Result<Entries>,
    planes: &mut dyn FnMut() -> Result<Entries>,
) -> Result<Entries> {
    let mut expected = expected.max(LEAST_EXPECTED);
    let mut bytes = MEMORY + MEMORY_PER_BYTE * input_bytes as u64;
    let mut factors = |turn| take(context, "pattern from the factors", turn, factors);
    let mut planes = |turn| take(context, "pattern from planes", turn, planes);
    loop {
        bytes = bytes.saturating_mul(2).saturating_add(MEMORY.saturating_mul(expected.as_secs()));
        match factors(TimeSlice { time: expected / FACTORS_SHARE, bytes }) {
            Ok(None) => {}
            Ok(Some(entries)) => return Ok(entries),
            Err(error) if is_refusal(&error) => return alone(&mut planes),
            Err(error) => return Err(error),
        }
        match planes(TimeSlice {
            time: expected.saturating_mul(PLANES_MARGIN),
            ..TimeSlice::UNLIMITED
        }) {
            Ok(None) => {}
            Ok(Some(entries)) => return Ok(entries),
            Err(error) if is_refusal(&error) => return alone(&mut factors),
            Err(error) => return Err(error),
        }
        expected = expected.saturating_mul(PLANES_MARGIN * FACTORS_SHARE);
    }
}

fn take(
    context: &Context,
    name: &'static str,
    turn: TimeSlice,
    side: &mut dyn FnMut() -> Result<Entries>,
) -> Result<Option<Entries>> {
    let step = context.step(name, || match turn.time {
        Duration::MAX => "alone".to_owned(),
        time => format!("for up to {time:.1?}"),
    });
    let result = context.within(turn, side);
    step.end(|| match &result {
        Ok(Some(entries)) => format!("{} factors", entries.len()),
        Ok(None) => "its turn is over".to_owned(),
        Err(error) => error.to_string(),
    });
    result
}

fn alone(side: &mut dyn FnMut(TimeSlice) -> Result<Option<Entries>>) -> Result<Entries> {
    Ok(side(TimeSlice::UNLIMITED)?.expect("an unlimited turn does not end"))
}

/// A callback in a small field takes the blame for factors that are too long for that field.
fn is_refusal(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Limit | ErrorKind::Unsupported | ErrorKind::BlackBox)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::Options;

    #[test]
    fn each_side_answers_if_the_other_is_endless_or_refused() {
        let context = &Context::new(&Options::new().memory_budget(1 << 27));
        let endless = || -> Result<Entries> {
            loop {
                context.poll()?;
            }
        };
        let needing = |bytes| move || context.check_memory(bytes, 1).map(|()| vec![(1, 1)]);
        let sides: [&dyn Fn() -> Result<Entries>; 3] =
            [&needing(6 << 20), &needing(1 << 28), &endless];
        let run = |a: usize, b: usize| {
            race(context, Duration::ZERO, 0, &mut || sides[a](), &mut || sides[b]())
        };
        for (a, b) in [(0, 1), (0, 2), (1, 0), (2, 0)] {
            assert_eq!(run(a, b), Ok(vec![(1, 1)]));
        }
        assert!(run(1, 1).unwrap_err().to_string().contains("budget of 134217728 bytes"));
    }

    #[test]
    fn the_callers_time_out_ends_both() {
        let context = &Context::new(&Options::new().timeout(Duration::from_millis(20)));
        let mut endless = || loop {
            context.poll()?;
        };
        let error = race(context, Duration::ZERO, 0, &mut endless.clone(), &mut endless);
        assert_eq!(error.unwrap_err().to_string(), "time-out after 20ms");
    }
}
