//! Writes the outcome of each entry: its answer, its warnings, or its failure.

use std::collections::HashMap;
use std::io::{self, IsTerminal, Write};

use sparsefac::WarningKind;

use crate::arguments::Arguments;
use crate::failure::{BAD_INPUT, Failure, LIMIT, tell};
use crate::job::Outcome;
use crate::json::Quoted;
use crate::meter::Meter;
use crate::sink::Sink;

/// More of one kind would hide the others.
const WARNINGS_OF_A_KIND: usize = 10;

pub struct Output {
    json: bool,
    keep_going: bool,
    sink: Sink,
    meter: Meter,
    is_terminal: bool,
    warnings: HashMap<WarningKind, usize>,
    entries: usize,
    failures: usize,
    /// That of the first failure.
    status: u8,
}

impl Output {
    pub fn new(arguments: &Arguments, sink: Sink, meter: Meter) -> Self {
        let Arguments { json, keep_going, .. } = *arguments;
        let (is_terminal, warnings) = (io::stdout().is_terminal(), HashMap::new());
        Self {
            json,
            keep_going,
            sink,
            meter,
            is_terminal,
            warnings,
            entries: 0,
            failures: 0,
            status: 0,
        }
    }

    /// Fails if the run must end here.
    pub fn write(&mut self, outcome: Outcome) -> Result<(), Failure> {
        let Outcome { answer, field, mut warnings, story, label, rule, is_awaited } = outcome;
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
        let is_urgent = is_awaited || self.is_terminal || !is_quiet;
        if !is_quiet {
            // Messages come after the results before them.
            self.sink.emit(true, |_| Ok(()))?;
        }
        warnings.iter().for_each(|warning| tell(&format!("warning: {warning}")));
        let (before, after) = rule.unwrap_or_default();
        let end_json = |out: &mut dyn Write| match &label {
            Some(label) => writeln!(out, r#", "label": {}}}"#, Quoted(label)),
            None => writeln!(out, "}}"),
        };
        if let Ok(answer) = &answer {
            self.sink.emit(is_urgent, |out| {
                if self.json {
                    answer.write_json(field.as_ref(), out)?;
                    return end_json(out);
                }
                out.write_all(before.as_bytes())?;
                answer.write_plain(out)?;
                writeln!(out, "{after}")
            })?;
        }
        note.inspect(|note| tell(note));
        story.inspect(|story| story.tell());
        match answer {
            Err(Failure(status @ (BAD_INPUT | LIMIT), message)) if self.keep_going => {
                self.failures += 1;
                self.status = if self.status == 0 { status } else { self.status };
                tell(&message);
                self.sink.emit(true, |out| match self.json {
                    true => {
                        write!(out, r#"{{"error": {}, "status": {status}"#, Quoted(&message))?;
                        end_json(out)
                    }
                    false => writeln!(out, "{before}error: {message}{after}"),
                })
            }
            answer => answer.map(drop),
        }
    }

    /// How the run ends, if nothing else has ended it.
    pub fn finish(&self, end: Result<(), Failure>) -> Result<(), Failure> {
        self.meter.clear();
        let flushed = self.sink.emit(true, |_| Ok(()));
        let hidden: usize =
            self.warnings.values().map(|count| count.saturating_sub(WARNINGS_OF_A_KIND)).sum();
        if hidden > 0 {
            tell(&format!("warning: {hidden} more warnings of the same kinds are not shown"));
        }
        end.and(flushed)?;
        match self.failures {
            0 => Ok(()),
            failures => {
                Err(Failure(self.status, format!("{failures} of {} entries failed", self.entries)))
            }
        }
    }
}
