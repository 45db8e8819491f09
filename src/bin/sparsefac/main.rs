//! The `sparsefac` command: factors each polynomial of its input. See docs/command.md.

mod answer;
mod arguments;
mod batch;
mod explain;
mod failure;
mod input;
mod job;
mod json;
mod meter;
mod output;
mod polytope;
mod sink;

use std::process::ExitCode;

use arguments::{Arguments, Request};
use failure::{Failure, tell};
use input::{Input, Interrupt};
use job::Job;
use meter::Meter;
use output::Output;
use sink::Sink;

fn main() -> ExitCode {
    let outcome = arguments::read().and_then(|request| match request {
        Request::Show(text) => Sink::new().emit(true, |out| out.write_all(text.as_bytes())),
        Request::Run(arguments) => run(*arguments),
    });
    let Err(Failure(status, message)) = outcome else { return ExitCode::SUCCESS };
    if !message.is_empty() {
        tell(&message);
    }
    ExitCode::from(status)
}

fn run(arguments: Arguments) -> Result<(), Failure> {
    // Once it has freed a block of this size, glibc keeps what one entry frees for the next. Fresh
    // pages would otherwise take a tenth of the time of a file with long lines.
    let mut block = Vec::<u8>::new();
    let _ = block.try_reserve_exact(8 << 20);
    drop(std::hint::black_box(block));
    let (source, meter) = (input::open(&arguments.source)?, Meter::new());
    let sink = Sink::new();
    let interrupt = Interrupt::watch(sink.clone());
    let output = Output::new(&arguments, sink, meter.clone());
    let options = meter.watch(arguments.options.clone().cancel(interrupt.cancel()));
    let job = Job::new(arguments, options);
    meter.clear();
    let job = job?;
    batch::run(
        Input::new(source, job.arguments.encoding, job.reader.splitter(), interrupt)?,
        job,
        output,
    )
}
