//! Reads one entry and answers the command's question about it.

use std::time::Instant;

use sparsefac::{Entry, Error, ErrorKind, Field, FieldKind, Options, Reader, Ring, Warning};

use crate::answer::{Answer, Question};
use crate::arguments::Arguments;
use crate::explain::Story;
use crate::failure::{BAD_INPUT, Failure, INTERRUPTED, LIMIT};
use crate::polytope::Polytope;

pub struct Job {
    pub reader: Reader,
    pub arguments: Arguments,
    options: Options,
}

pub struct Outcome {
    pub answer: Result<Answer, Failure>,
    /// The field, if the text has chosen it.
    pub field: Option<Field>,
    pub warnings: Vec<Warning>,
    pub story: Option<Story>,
    pub label: Option<String>,
    /// What stands before and after the answer in a list of rules.
    pub rule: Option<(String, String)>,
    /// Whether no further entry had come, so that its writer may be waiting for this answer.
    pub is_awaited: bool,
}

impl Job {
    pub fn new(arguments: Arguments, options: Options) -> Result<Self, Failure> {
        let mut reader = Reader::new().lines(arguments.lines);
        let text = arguments.field.as_deref().unwrap_or("Q");
        let field = Field::parse(text, &options.clone().timeout(arguments.timeout));
        let field = field.map_err(|error| Failure::from(error).within("--field"))?;
        if arguments.field.is_some() {
            reader = reader.field(&field);
        }
        if let Some(dialect) = arguments.dialect {
            reader = reader.dialect(dialect);
        }
        if let Some(names) = &arguments.variables {
            let ring =
                Ring::new(&field, names).map_err(|error| Failure::from(error).within("--vars"))?;
            reader = reader.variables(ring.variables());
        }
        Ok(Self { reader, arguments, options })
    }

    pub fn run(&self, entry: &Entry, threads: usize) -> Outcome {
        let (start, story) = (Instant::now(), self.arguments.explain.then(Story::default));
        let options = self.options.clone().threads(threads);
        let options = story.iter().fold(options, |options, story| story.listen(options));
        // One time-out is spread over the several calls that a polynomial takes.
        let left = || self.arguments.timeout.map(|limit| limit.saturating_sub(start.elapsed()));
        let (mut field, mut warnings) = (None, Vec::new());
        let answer =
            self.answer(entry, &|| options.clone().timeout(left()), &mut field, &mut warnings);
        let is_news =
            |field: &Field| self.arguments.field.is_none() && field.kind() != FieldKind::Rationals;
        let label = entry.label().map(str::to_owned);
        let rule = entry.rule().map(|(before, after)| (before.to_owned(), after.to_owned()));
        Outcome {
            answer,
            field: field.filter(is_news),
            warnings,
            story,
            label,
            rule,
            is_awaited: true,
        }
    }

    fn answer(
        &self,
        entry: &Entry,
        options: &dyn Fn() -> Options,
        field: &mut Option<Field>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Answer, Failure> {
        let Arguments { question, absolute, black_box, polytope, .. } = self.arguments;
        let failed = |error| self.failure(error, entry);
        if black_box {
            let (black_box, doubts) =
                self.reader.read_black_box(entry, &options()).map_err(failed)?;
            (*field, *warnings) = (Some(black_box.ring().field().clone()), doubts);
            return match question.of_black_box(&black_box, &options()) {
                Err(error) if error.reason() == "zero has no factorization" => {
                    Ok(Answer::Zero((-f64::from(self.arguments.error_bits)).exp2()))
                }
                answer => answer.map_err(failed),
            };
        }
        let reading = self.reader.read_entry(entry, &options()).map_err(failed)?;
        (*field, *warnings) = (Some(reading.field().clone()), reading.warnings().to_vec());
        let fraction = &reading.fractions()[0];
        if let Some(heads) = &self.arguments.collected {
            return question.of_coefficients(fraction, heads, options).map_err(failed);
        }
        let answer = match fraction.as_poly() {
            _ if question == Question::Cancel => Ok(Answer::Cancelled(fraction.clone())),
            Some(poly) if poly.is_zero() => Ok(Answer::Zero(0.0)),
            Some(poly) if polytope => Polytope::of(poly, options).map(Answer::Polytope),
            Some(poly) if absolute => question.over_the_closure(poly, &options()),
            Some(poly) => question.of_poly(poly, &options()),
            None if polytope || question == Question::Irreducible => {
                let flag = if polytope { "--newton-polytope" } else { "--irreducible" };
                let message = format!("{flag} takes a polynomial, and this is a fraction");
                return Err(at(entry, Failure(BAD_INPUT, message)));
            }
            None => question.of_fraction(fraction, absolute, options),
        };
        answer.map_err(failed)
    }

    fn failure(&self, error: Error, entry: &Entry) -> Failure {
        match (error.kind(), error.position()) {
            (ErrorKind::Timeout, _) => {
                let limit = self.arguments.timeout.unwrap_or_default();
                at(entry, Failure(LIMIT, format!("time-out after {limit:?}")))
            }
            (_, None) => at(entry, error.into()),
            _ => with_flags(error.into()),
        }
    }
}

/// Adds to the library's advice the options by which the command takes it.
fn with_flags(Failure(status, message): Failure) -> Failure {
    let flags = [
        ("declare the variables", "--vars"),
        ("name the system", "--from"),
        ("read by lines", "--lines"),
        ("give the field", "--field"),
    ];
    let add =
        |message: String, (advice, flag)| message.replace(advice, &format!("{advice} ({flag})"));
    Failure(status, flags.into_iter().fold(message, add))
}

/// Says which entry has failed, unless it is at the start of the input.
fn at(entry: &Entry, failure: Failure) -> Failure {
    match entry.position() {
        (line, column) if (line, column) != (1, 1) && failure.0 != INTERRUPTED => {
            failure.within(&format!("line {line}, column {column}"))
        }
        _ => failure,
    }
}
