//! Writes the outcome of each entry: its answer, its warnings, or its failure.

use std::collections::HashMap;
use std::io::{self, BufWriter, IsTerminal, Write};

use sparsefac::WarningKind;

use crate::arguments::Arguments;
use crate::failure::{BAD_INPUT, BROKEN, Failure, LIMIT, tell};
use crate::job::Outcome;
use crate::meter::Meter;

/// More of one kind would hide the others.
const WARNINGS_OF_A_KIND: usize = 10;

pub struct Output {
    json: bool,
    keep_going: bool,
    meter: Meter,
    is_terminal: bool,
    warnings: HashMap<WarningKind, usize>,
    entries: usize,
    failures: usize,
    /// That of the first failure.
    status: u8,
}

impl Output {
    pub fn new(arguments: &Arguments, meter: Meter) -> Self {
        let Arguments { json, keep_going, .. } = *arguments;
        let (is_terminal, warnings) = (io::stdout().is_terminal(), HashMap::new());
        Self { json, keep_going, meter, is_terminal, warnings, entries: 0, failures: 0, status: 0 }
    }

    /// Fails if the run must end here.
    pub fn write(&mut self, outcome: Outcome) -> Result<(), Failure> {
        let Outcome { answer, field, mut warnings, story } = outcome;
        self.entries += 1;
        warnings.retain(|warning| {
            let count = self.warnings.entry(warning.kind()).or_default();
            *count += 1;
            *count <= WARNINGS_OF_A_KIND
        });
        let note = answer.as_ref().ok().and_then(|answer| answer.note()).filter(|_| !self.json);
        let is_quiet = answer.is_ok() && warnings.is_empty() && note.is_none() && story.is_none();
        let meter = self.meter.clone();
        let _pause = meter.count(self.is_terminal || !is_quiet);
        warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
        if let Ok(answer) = &answer {
            emit(|out| match self.json {
                true => answer.write_json(field.as_ref(), out),
                false => answer.write_plain(out),
            })?;
        }
        note.inspect(|note| tell(note));
        story.inspect(|story| story.tell());
        match answer {
            Err(Failure(status @ (BAD_INPUT | LIMIT), message)) if self.keep_going => {
                self.failures += 1;
                self.status = if self.status == 0 { status } else { self.status };
                tell(&message);
                emit(|out| match self.json {
                    true => {
                        writeln!(out, r#"{{"error": "{}", "status": {status}}}"#, escaped(&message))
                    }
                    false => writeln!(out, "error: {message}"),
                })
            }
            answer => answer.map(drop),
        }
    }

    /// How the run ends, if nothing else has ended it.
    pub fn finish(&self, end: Result<(), Failure>) -> Result<(), Failure> {
        self.meter.clear();
        let hidden: usize =
            self.warnings.values().map(|count| count.saturating_sub(WARNINGS_OF_A_KIND)).sum();
        if hidden > 0 {
            tell(&format!("warning: {hidden} more warnings of the same kinds are not shown"));
        }
        end?;
        match self.failures {
            0 => Ok(()),
            failures => {
                Err(Failure(self.status, format!("{failures} of {} entries failed", self.entries)))
            }
        }
    }
}

/// `text` as the inside of a JSON string.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ..' ' => format!("\\u{:04x}", c as u32),
        _ => c.into(),
    };
    text.chars().map(escape).collect()
}

pub fn emit(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).map_err(|error| match error.kind() {
        // The reader, such as `head`, has all it wants.
        io::ErrorKind::BrokenPipe => Failure(0, String::new()),
        _ => Failure(BROKEN, format!("cannot write the result: {error}")),
    })
}
