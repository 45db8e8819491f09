//! Works out text that divides by polynomials.
//!
//! Each longest stretch of the program that is a polynomial or a Laurent polynomial goes to the
//! ordinary expander, so text without a division by a sum costs what it always does.

use super::domain::with_domain;
use super::quotient::{Quotient, product};
use super::{Poly, Ring};
use crate::control::{Context, Error, ErrorKind, Result};
use crate::text::{self, Instruction, Op};

/// A value on the stack of a program.
struct Entry {
    /// Where its instructions start.
    start: usize,
    has_variable: bool,
    /// Whether it is a product of constants and powers of variables.
    is_term: bool,
    /// Whether it divides by a variable.
    is_laurent: bool,
    /// Its summands, once it has been worked out.
    terms: Option<Vec<Quotient>>,
    bytes: usize,
}

struct Reader<'a> {
    ring: &'a Ring,
    text: &'a str,
    program: &'a [Instruction],
    /// The variables before this may be in no divisor.
    first_parameter: usize,
    context: &'a Context,
}

impl Ring {
    /// The value of `program`, which was compiled from `text` for this ring without parameters. It
    /// may divide by polynomials in the variables from `first_parameter` on.
    pub(super) fn quotient_of(
        &self,
        text: &str,
        program: &[Instruction],
        first_parameter: usize,
        context: &Context,
    ) -> Result<Quotient> {
        let reader = Reader { ring: self, text, program, first_parameter, context };
        let (mut stack, mut held) = (Vec::<Entry>::new(), 0);
        for (index, Instruction { op, offset }) in program.iter().enumerate() {
            context.poll_at(index)?;
            let first = stack.len() - op.operands();
            let operands = &stack[first..];
            let divides = matches!(op, Op::Divide | Op::InversePower(_));
            let divisor = operands.last().filter(|divisor| divides && divisor.has_variable);
            let is_quotient = operands.iter().any(|entry| entry.terms.is_some())
                || divisor.is_some_and(|divisor| !divisor.is_term || first_parameter > 0);
            let has_variable =
                matches!(op, Op::Variable(_)) || operands.iter().any(|entry| entry.has_variable);
            let is_sum = has_variable && matches!(op, Op::Add | Op::Subtract);
            let mut entry = Entry {
                start: operands.first().map_or(index, |entry| entry.start),
                has_variable,
                is_term: !is_sum
                    && !matches!(op, Op::Determinant(_))
                    && operands.iter().all(|entry| entry.is_term),
                is_laurent: divisor.is_some() || operands.iter().any(|entry| entry.is_laurent),
                terms: None,
                bytes: 0,
            };
            if is_quotient {
                held -= operands.iter().map(|entry| entry.bytes).sum::<usize>();
                let value = reader.apply(op, stack.split_off(first), index);
                let (terms, bytes) = value.map_err(|error| text::locate(error, text, *offset))?;
                (entry.terms, entry.bytes, held) = (Some(terms), bytes, held + bytes);
                context.check_memory(held, 1)?;
            }
            stack.truncate(first);
            context.reserve(&mut stack, 1)?;
            stack.push(entry);
        }
        let (terms, _) =
            reader.summands(stack.pop().expect("a program has a value"), program.len())?;
        reader.sum(terms)
    }
}

/// Summands, and about how many bytes they hold.
type Summands = (Vec<Quotient>, usize);

/// What a quotient holds besides its terms: two polynomials, each with its vectors.
const QUOTIENT_BYTES: usize = 400;

fn alone(quotient: Quotient) -> Summands {
    let bytes = quotient.numerator.memory_size() + quotient.denominator.memory_size();
    (vec![quotient], QUOTIENT_BYTES + bytes)
}

impl Reader<'_> {
    /// `end` is where the instructions of `entry` end.
    fn summands(&self, entry: Entry, end: usize) -> Result<Summands> {
        if let Some(terms) = entry.terms {
            return Ok((terms, entry.bytes));
        }
        let (program, names) = (&self.program[entry.start..end], self.ring.names());
        if entry.is_laurent {
            let [above, below] = with_domain!(self.ring.field(), domain => {
                let parts = text::expand_laurent(domain, self.text, program, names, self.context)?;
                parts.map(|part| self.ring.wrap(part))
            });
            return Ok(alone(Quotient::new(&above, &below, self.context)?));
        }
        let poly = with_domain!(self.ring.field(), domain => {
            self.ring.wrap(text::expand(domain, self.text, program, names, self.context)?)
        });
        Ok(alone(poly.into()))
    }

    fn sum(&self, mut terms: Vec<Quotient>) -> Result<Quotient> {
        match terms.len() {
            1 => Ok(terms.swap_remove(0)),
            _ => Quotient::sum(self.ring, terms, self.context),
        }
    }

    fn apply(&self, op: &Op, operands: Vec<Entry>, index: usize) -> Result<Summands> {
        let context = self.context;
        let ends: Vec<_> = operands[1..].iter().map(|entry| entry.start).chain([index]).collect();
        let operands = operands.into_iter().zip(ends).map(|(entry, end)| self.summands(entry, end));
        let mut operands = operands.collect::<Result<Vec<_>>>()?;
        if let Op::Subtract | Op::Negate = op {
            let last = operands.pop().expect("it has an operand");
            operands.push(alone(self.sum(last.0)?.negated(context)?));
        }
        if let Op::Add | Op::Subtract | Op::Negate = op {
            operands.sort_by_key(|(terms, _)| std::cmp::Reverse(terms.len()));
            let joined = operands.into_iter().reduce(|(mut terms, bytes), (more, extra)| {
                terms.extend(more);
                (terms, bytes + extra)
            });
            return Ok(joined.expect("it has an operand"));
        }
        let values = operands.into_iter().map(|(terms, _)| self.sum(terms));
        let values = values.collect::<Result<Vec<_>>>()?;
        Ok(alone(match op {
            Op::Multiply => values[0].times(&values[1], context)?,
            Op::Divide => values[0].times(&self.inverse(&values[1])?, context)?,
            Op::Power(exponent) => values[0].power(*exponent, context)?,
            Op::InversePower(exponent) => self.inverse(&values[0])?.power(*exponent, context)?,
            _ => self.determinant(&values)?,
        }))
    }

    fn inverse(&self, divisor: &Quotient) -> Result<Quotient> {
        let degrees = || divisor.numerator.degrees();
        let cause = if divisor.numerator.is_zero() {
            "division by zero"
        } else if self.first_parameter > 0
            && degrees()[..self.first_parameter].iter().any(|&d| d > 0)
        {
            "division by a polynomial that is not a constant"
        } else {
            return divisor.inverse(self.context);
        };
        Err(Error::new(ErrorKind::Parse, cause))
    }

    /// Clears the denominators of each row.
    fn determinant(&self, entries: &[Quotient]) -> Result<Quotient> {
        let (context, order) = (self.context, entries.len().isqrt());
        let (mut cleared, mut denominator): (Vec<Poly>, _) = (Vec::new(), self.ring.one());
        for row in entries.chunks(order) {
            let common = row.iter().try_fold(self.ring.one(), |common, entry| {
                product(&common, &common.cofactors(&entry.denominator, context)?[2], context)
            })?;
            for entry in row {
                let extra = common.divided(&entry.denominator, context)?;
                cleared.push(product(&entry.numerator, &extra, context)?);
            }
            denominator = product(&denominator, &common, context)?;
        }
        let numerator = with_domain!(self.ring.field(), domain => {
            let entries: Vec<_> = cleared.iter().map(|entry| entry.terms(domain).clone()).collect();
            self.ring.wrap(text::determinant(domain, &entries, order, context)?)
        });
        Quotient::new(&numerator, &denominator, context)
    }
}
