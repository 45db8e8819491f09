//! The `sparsefac` command: factors each polynomial of its input. See docs/command.md.

mod answer;
mod arguments;
mod explain;
mod input;
mod meter;
mod polytope;

use std::io::{self, BufWriter, ErrorKind as IoErrorKind, Write};
use std::process::ExitCode;
use std::time::Instant;

use sparsefac::{BlackBox, Cancel, Error, ErrorKind, Field, Options, Ring};

use answer::Answer;
use arguments::{Arguments, Request};
use explain::Story;
use input::Statement;
use meter::Meter;
use polytope::Polytope;

const BROKEN: u8 = 1;
const BAD_INPUT: u8 = 2;
const LIMIT: u8 = 3;
/// What a shell reports for a command that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

/// An exit status, and a message for standard error unless it is empty.
struct Failure(u8, String);

impl Failure {
    fn within(self, place: &str) -> Self {
        Self(self.0, format!("{place}: {}", self.1))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Cancelled => return Self(INTERRUPTED, "interrupted".to_owned()),
            ErrorKind::Limit | ErrorKind::Timeout => LIMIT,
            ErrorKind::Internal => BROKEN,
            _ => BAD_INPUT,
        };
        Self(status, error.to_string())
    }
}

fn main() -> ExitCode {
    let outcome = arguments::read().and_then(|request| match request {
        Request::Show(text) => emit(|out| out.write_all(text.as_bytes())),
        Request::Run(arguments) => run(&arguments),
    });
    let Err(Failure(status, message)) = outcome else { return ExitCode::SUCCESS };
    if !message.is_empty() {
        tell(&message);
    }
    ExitCode::from(status)
}

fn tell(message: &str) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "sparsefac: {message}");
}

fn run(arguments: &Arguments) -> Result<(), Failure> {
    // Ctrl-C keeps its usual meaning while the command waits for input.
    let text = input::read(&arguments.source)?;
    let meter = Meter::new();
    let mut options = meter.watch(arguments.options.clone().cancel(cancel_on_interrupt()));
    let story = Story::default();
    if arguments.explain {
        options = story.listen(options);
    }
    let clock = Clock { options, arguments };

    let field = Field::parse(&arguments.field, &clock.options_since(Instant::now()));
    meter.clear();
    let field = field.map_err(|error| Failure::from(error).within("--field"))?;
    let declared = arguments.variables.as_ref().map(|names| Ring::new(&field, names));
    let declared = declared.transpose().map_err(|error| Failure::from(error).within("--vars"))?;

    for statement in input::statements(&text) {
        let result = answer(&statement, &field, declared.as_ref(), &clock);
        meter.clear();
        let result = result.inspect_err(|_| story.tell()).map_err(|error| {
            match (error.kind(), error.position()) {
                (ErrorKind::Timeout, _) => clock.expired(),
                (_, Some(position)) => {
                    let (line, column) = statement.position_in_input(position);
                    let message = format!("line {line}, column {column}: {}", error.reason());
                    Failure(Failure::from(error).0, message)
                }
                _ => error.into(),
            }
        })?;
        emit(|out| if arguments.json { result.write_json(out) } else { result.write_plain(out) })?;
        if let Some(note) = result.note().filter(|_| !arguments.json) {
            // With standard error closed there is nobody left to tell.
            let _ = writeln!(io::stderr(), "sparsefac: {note}");
        }
        story.tell();
    }
    Ok(())
}

/// Spreads one time-out over the several calls that a polynomial takes.
struct Clock<'a> {
    options: Options,
    arguments: &'a Arguments,
}

impl Clock<'_> {
    fn options_since(&self, start: Instant) -> Options {
        let left = self.arguments.timeout.map(|limit| limit.saturating_sub(start.elapsed()));
        self.options.clone().timeout(left)
    }

    fn expired(&self) -> Failure {
        Failure(LIMIT, format!("time-out after {:?}", self.arguments.timeout.unwrap_or_default()))
    }
}

fn answer(
    statement: &Statement<'_>,
    field: &Field,
    declared: Option<&Ring>,
    clock: &Clock<'_>,
) -> Result<Answer, Error> {
    let start = Instant::now();
    let ring = match declared {
        Some(ring) => ring.clone(),
        None => Ring::for_text(field, statement.text, &clock.options_since(start))?,
    };
    let (question, options) = (clock.arguments.question, || clock.options_since(start));
    match clock.arguments.black_box {
        true => {
            question.of_black_box(&BlackBox::parse(&ring, statement.text, &options())?, &options())
        }
        false if clock.arguments.polytope => {
            Polytope::of(&ring.parse(statement.text, &options())?, options).map(Answer::Polytope)
        }
        false if clock.arguments.absolute => {
            question.over_the_closure(&ring.parse(statement.text, &options())?, &options())
        }
        false => question.of_poly(&ring.parse(statement.text, &options())?, &options()),
    }
}

fn cancel_on_interrupt() -> Cancel {
    let cancel = Cancel::new();
    let switch = cancel.clone();
    // If no handler can be set, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        if switch.is_cancelled() {
            std::process::exit(INTERRUPTED.into());
        }
        switch.cancel();
    });
    cancel
}

fn emit(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        // The reader, such as `head`, has all it wants.
        IoErrorKind::BrokenPipe => Failure(0, String::new()),
        _ => Failure(BROKEN, format!("cannot write the result: {error}")),
    })
}
