//! Works out text that divides by polynomials.
//!
//! Each longest stretch of the program that is a polynomial goes to the ordinary expander, but for
//! the products and powers at its top, which stay factored. Summands are gathered, and added at once.

use smallvec::SmallVec;

use super::characters::{locate, syntax};
use super::determinant::determinant;
use super::program::{Instruction, Op};
use crate::control::Result;
use crate::factor;
use crate::fraction::{Domain, Fractions, Term};
use crate::sparse::Poly;

/// With more divisions than this, those by single terms are left to the expander, which takes
/// linear time for a Horner form and gives each coefficient its own denominator.
const FEW_DIVISIONS: usize = 256;

/// The value of a stretch, and whether that divides by a variable.
pub(crate) type Expand<'a, E> = &'a dyn Fn(&[Instruction], bool) -> Result<Term<E>>;

/// A program, and how its stretches are expanded.
pub(crate) struct Expression<'a, D: Domain> {
    pub fractions: &'a Fractions<'a, D>,
    pub text: &'a str,
    pub program: &'a [Instruction],
    pub expand: Expand<'a, D::Elem>,
    /// The variables before this may be in no divisor.
    pub first_parameter: usize,
    /// Whether Q is computed as Z, so that a constant divisor is best kept apart too.
    pub is_cleared: bool,
}

/// A value on the stack of a program.
#[derive(Clone, Copy)]
struct Entry {
    /// Its last instruction.
    end: usize,
    has_variable: bool,
    /// Whether it is a product of constants and powers of variables.
    is_term: bool,
    /// How many of the summands are its own; 0 until it has been worked out.
    summands: usize,
    bytes: usize,
}

/// What is known of the stretch that ends at an instruction.
#[derive(Clone, Copy)]
struct Stretch {
    start: usize,
    /// Whether it divides by a variable.
    is_laurent: bool,
}

fn divides(instruction: &Instruction) -> bool {
    matches!(instruction.op, Op::Divide | Op::InversePower(_))
}

impl<D: Domain> Expression<'_, D> {
    /// `None` if the program divides by no variable, and is quicker to expand as it is.
    pub fn value(&self) -> Result<Option<Term<D::Elem>>> {
        let context = self.fractions.context;
        let has_few = self.program.iter().filter(|step| divides(step)).count() <= FEW_DIVISIONS;
        let (mut stack, mut stretches) = (Vec::<Entry>::new(), Vec::<Stretch>::new());
        // The summands of all entries, in the order of the stack.
        let (mut terms, mut held) = (Vec::new(), 0);
        context.reserve(&mut stretches, self.program.len())?;
        for (index, step @ Instruction { op, offset }) in self.program.iter().enumerate() {
            context.poll_at(index)?;
            let first = stack.len() - op.operands();
            let operands = &stack[first..];
            let divisor = operands.last().filter(|_| divides(step));
            let is_apart = |divisor: &Entry| match divisor.has_variable {
                true => has_few || !divisor.is_term || self.first_parameter > 0,
                false => has_few && self.is_cleared && !operands[0].is_term,
            };
            let has_variable = op.has_variable() || operands.iter().any(|entry| entry.has_variable);
            let is_sum = has_variable && op.is_sum() || matches!(op, Op::Determinant(_));
            let is_term = !is_sum && operands.iter().all(|entry| entry.is_term);
            let mut entry = Entry { end: index, has_variable, is_term, summands: 0, bytes: 0 };
            let stretch = Stretch {
                start: operands.first().map_or(index, |entry| stretches[entry.end].start),
                is_laurent: divisor.is_some_and(|divisor| divisor.has_variable)
                    || operands.iter().any(|entry| stretches[entry.end].is_laurent),
            };
            if operands.iter().any(|entry| entry.summands > 0) || divisor.is_some_and(is_apart) {
                held -= operands.iter().map(|entry| entry.bytes).sum::<usize>();
                context.reserve(&mut terms, 2)?;
                let value = self.apply(op, operands, &stretches, &mut terms);
                (entry.summands, entry.bytes) =
                    value.map_err(|error| locate(error, self.text, *offset))?;
                held += entry.bytes;
                context.check_memory(held, 1)?;
            }
            stretches.push(stretch);
            stack.truncate(first);
            context.reserve(&mut stack, 1)?;
            stack.push(entry);
        }
        let entry = stack.pop().expect("a program has a value");
        let is_fraction = entry.summands > 0 || stretches[entry.end].is_laurent;
        is_fraction.then(|| self.total(entry, &stretches, &mut terms)).transpose()
    }

    /// Replaces the summands of `operands` by those of the result. Returns their number, and about how
    /// many bytes they hold.
    fn apply(
        &self,
        op: &Op,
        operands: &[Entry],
        stretches: &[Stretch],
        terms: &mut Vec<Term<D::Elem>>,
    ) -> Result<(usize, usize)> {
        let fractions = self.fractions;
        if let (Op::Add | Op::Subtract, &[left, right]) = (op, operands) {
            let (mut count, mut bytes) = (0, 0);
            for (entry, is_negated) in [(right, *op == Op::Subtract), (left, false)] {
                if entry.summands > 0 && !is_negated {
                    (count, bytes) = (count + entry.summands, bytes + entry.bytes);
                    continue;
                }
                let term = self.total(entry, stretches, terms)?;
                (count, bytes) = (count + 1, bytes + term.bytes());
                terms.push(if is_negated { fractions.negated(term) } else { term });
            }
            return Ok((count, bytes));
        }
        // The last operand is on top.
        let mut values = operands.iter().rev().map(|&entry| {
            let term = self.total(entry, stretches, terms)?;
            // Cancelling now keeps a continued fraction, or any nest of sums, from swelling.
            if entry.summands > 1 {
                Ok(fractions.of_lowest(fractions.lowest(term)?))
            } else {
                Ok(term)
            }
        });
        let mut value = || values.next().expect("the parser supplies each operand");
        let term = match op {
            Op::Negate => fractions.negated(value()?),
            Op::Multiply => fractions.times(value()?, value()?)?,
            Op::Divide => fractions.times(self.inverse(value()?)?, value()?)?,
            Op::Power(exponent) => fractions.power(value()?, *exponent)?,
            Op::InversePower(exponent) => fractions.power(self.inverse(value()?)?, *exponent)?,
            // Reversing the rows and the columns keeps a determinant.
            _ => self.determinant(values.collect::<Result<_>>()?)?,
        };
        let bytes = term.bytes();
        terms.push(term);
        Ok((1, bytes))
    }

    /// Takes the value of `entry`, whose summands are the last.
    fn total(
        &self,
        entry: Entry,
        stretches: &[Stretch],
        terms: &mut Vec<Term<D::Elem>>,
    ) -> Result<Term<D::Elem>> {
        match entry.summands {
            0 => self.product(entry.end, stretches),
            1 => Ok(terms.pop().expect("it has a summand")),
            count => self.fractions.sum(terms.split_off(terms.len() - count)),
        }
    }

    /// The stretch that ends at `end`, as a product.
    fn product(&self, end: usize, stretches: &[Stretch]) -> Result<Term<D::Elem>> {
        let (fractions, mut product) = (self.fractions, None);
        // The end of a factor, its exponent, and the division that it is the divisor of.
        let (mut next, mut waiting) = (Some((end, 1u64, None)), SmallVec::<[_; 4]>::new());
        while let Some((end, exponent, division)) = next.take().or_else(|| waiting.pop()) {
            let (Instruction { op, offset }, stretch) = (&self.program[end], stretches[end]);
            let is_whole = division.is_some() || stretch.is_laurent;
            match *op {
                Op::Multiply | Op::Divide
                    if !is_whole && (*op == Op::Multiply || self.is_cleared) =>
                {
                    waiting.push((end - 1, exponent, (*op == Op::Divide).then_some(*offset)));
                    next = Some((stretches[end - 1].start - 1, exponent, None));
                }
                Op::Power(power @ 1..) if !is_whole && power <= u64::from(u32::MAX) / exponent => {
                    next = Some((end - 1, exponent * power, None));
                }
                _ => {
                    let mut factor = match op {
                        Op::Integer(value) => fractions.constant(fractions.ring.integer(value)),
                        _ => (self.expand)(&self.program[stretch.start..=end], stretch.is_laurent)?,
                    };
                    if let Some(offset) = division {
                        factor = self
                            .inverse(factor)
                            .map_err(|error| locate(error, self.text, offset))?;
                    }
                    let factor = fractions.power(factor, exponent)?;
                    product = Some(match product {
                        Some(product) => fractions.times(product, factor)?,
                        None => factor,
                    });
                }
            }
        }
        Ok(product.expect("a product has a factor"))
    }

    fn inverse(&self, divisor: Term<D::Elem>) -> Result<Term<D::Elem>> {
        let has_variable = |f: &Poly<_>| f.degrees()[..self.first_parameter].iter().any(|&d| d > 0);
        if self.fractions.is_zero(&divisor) {
            return Err(syntax("division by zero"));
        } else if self.first_parameter > 0 && divisor.factors().any(|(f, _)| has_variable(f)) {
            return Err(syntax("division by a polynomial that is not a constant"));
        }
        Ok(divisor.inverse())
    }

    /// Clears the denominators of each row.
    fn determinant(&self, entries: Vec<Term<D::Elem>>) -> Result<Term<D::Elem>> {
        let fractions @ &Fractions { ring, context, variables, .. } = self.fractions;
        let (order, one) = (entries.len().isqrt(), Poly::constant(ring, variables, ring.one()));
        let parts = entries.into_iter().map(|entry| {
            let lowest = fractions.lowest(entry)?;
            let below =
                lowest.inverse.map(|inverse| fractions.denominator(&inverse)).transpose()?;
            Ok((lowest.numerator, below.as_deref().unwrap_or(&one).scaled(ring, &lowest.scale)))
        });
        let (mut cleared, mut below) = (Vec::new(), fractions.one());
        for row in parts.collect::<Result<Vec<_>>>()?.chunks(order) {
            let common = row.iter().try_fold(one.clone(), |common, (_, below)| {
                common.mul(
                    ring,
                    &factor::gcd_with_cofactors(ring, &common, below, context)?[2],
                    context,
                )
            })?;
            for (numerator, below) in row {
                let extra =
                    ring.exact_quotient(&common, below, context)?.expect("it is a multiple");
                cleared.push(numerator.mul(ring, &extra, context)?);
            }
            below = fractions.times(below, fractions.whole(common))?;
        }
        let numerator = fractions.whole(determinant(ring, &cleared, order, context)?);
        fractions.times(numerator, below.inverse())
    }
}
