//! The `sparsefac` command: factors each polynomial of its input. See docs/command.md.

mod answer;
mod arguments;
mod batch;
mod decode;
mod explain;
mod failure;
mod input;
mod job;
mod meter;
mod output;
mod polytope;

use std::process::ExitCode;

use arguments::{Arguments, Request};
use failure::{Failure, tell};
use input::{Input, Interrupt};
use job::Job;
use meter::Meter;
use output::{Output, emit};

fn main() -> ExitCode {
    let outcome = arguments::read().and_then(|request| match request {
        Request::Show(text) => emit(|out| out.write_all(text.as_bytes())),
        Request::Run(arguments) => run(*arguments),
    });
    let Err(Failure(status, message)) = outcome else { return ExitCode::SUCCESS };
    if !message.is_empty() {
        tell(&message);
    }
    ExitCode::from(status)
}

fn run(arguments: Arguments) -> Result<(), Failure> {
    let (source, meter) = (input::open(&arguments.source)?, Meter::new());
    let interrupt = Interrupt::watch();
    let output = Output::new(&arguments, meter.clone());
    let options = meter.watch(arguments.options.clone().cancel(interrupt.cancel()));
    let job = Job::new(arguments, options);
    meter.clear();
    let job = job?;
    batch::run(Input::new(source, job.reader.splitter(), interrupt), job, output)
}
