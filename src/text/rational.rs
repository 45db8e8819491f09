//! Works out text that divides by polynomials.
//!
//! Each longest stretch of the program that is a polynomial goes to the ordinary expander, but for
//! the products and powers at its top, which stay factored. Summands are gathered, and added at once.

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
struct Entry<E> {
    /// Its last instruction.
    end: usize,
    has_variable: bool,
    /// Whether it is a product of constants and powers of variables.
    is_term: bool,
    /// Its summands, once it has been worked out.
    terms: Option<Vec<Term<E>>>,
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
        let (mut stack, mut stretches, mut held) =
            (Vec::<Entry<_>>::new(), Vec::<Stretch>::new(), 0);
        context.reserve(&mut stretches, self.program.len())?;
        for (index, step @ Instruction { op, offset }) in self.program.iter().enumerate() {
            context.poll_at(index)?;
            let first = stack.len() - op.operands();
            let operands = &stack[first..];
            let divisor = operands.last().filter(|_| divides(step));
            let is_apart = |divisor: &Entry<_>| match divisor.has_variable {
                true => has_few || !divisor.is_term || self.first_parameter > 0,
                false => has_few && self.is_cleared && !operands[0].is_term,
            };
            let has_variable = op.has_variable() || operands.iter().any(|entry| entry.has_variable);
            let is_sum = has_variable && op.is_sum() || matches!(op, Op::Determinant(_));
            let is_term = !is_sum && operands.iter().all(|entry| entry.is_term);
            let mut entry = Entry { end: index, has_variable, is_term, terms: None, bytes: 0 };
            let stretch = Stretch {
                start: operands.first().map_or(index, |entry| stretches[entry.end].start),
                is_laurent: divisor.is_some_and(|divisor| divisor.has_variable)
                    || operands.iter().any(|entry| stretches[entry.end].is_laurent),
            };
            if operands.iter().any(|entry| entry.terms.is_some()) || divisor.is_some_and(is_apart) {
                held -= operands.iter().map(|entry| entry.bytes).sum::<usize>();
                let value = self.apply(op, &mut stack[first..], &stretches, &mut entry.bytes);
                entry.terms = Some(value.map_err(|error| locate(error, self.text, *offset))?);
                held += entry.bytes;
                context.check_memory(held, 1)?;
            }
            stretches.push(stretch);
            stack.truncate(first);
            context.reserve(&mut stack, 1)?;
            stack.push(entry);
        }
        let mut entry = stack.pop().expect("a program has a value");
        match entry.terms.is_some() || stretches[entry.end].is_laurent {
            true => self.total(&mut entry, &stretches).map(Some),
            false => Ok(None),
        }
    }

    /// Sets `bytes` to about what the result holds.
    fn apply(
        &self,
        op: &Op,
        operands: &mut [Entry<D::Elem>],
        stretches: &[Stretch],
        bytes: &mut usize,
    ) -> Result<Vec<Term<D::Elem>>> {
        let fractions = self.fractions;
        if let (Op::Add | Op::Subtract, [left, right]) = (op, &mut *operands) {
            let mut sides = [Vec::new(), Vec::new()];
            for (side, entry) in sides.iter_mut().zip([left, right]) {
                *side = self.summands(entry, stretches)?;
                *bytes += entry.bytes;
            }
            if *op == Op::Subtract {
                sides[1] = vec![fractions.negated(fractions.sum(std::mem::take(&mut sides[1]))?)];
            }
            sides.sort_by_key(Vec::len);
            let [mut shorter, mut longer] = sides;
            fractions.context.reserve(&mut longer, shorter.len())?;
            longer.append(&mut shorter);
            return Ok(longer);
        }
        let mut value = |index: usize| self.total(&mut operands[index], stretches);
        let term = match op {
            Op::Negate => fractions.negated(value(0)?),
            Op::Multiply => fractions.times(value(0)?, value(1)?)?,
            Op::Divide => fractions.times(value(0)?, self.inverse(value(1)?)?)?,
            Op::Power(exponent) => fractions.power(value(0)?, *exponent)?,
            Op::InversePower(exponent) => fractions.power(self.inverse(value(0)?)?, *exponent)?,
            _ => self.determinant((0..op.operands()).map(value).collect::<Result<_>>()?)?,
        };
        *bytes = term.bytes();
        Ok(vec![term])
    }

    fn summands(
        &self,
        entry: &mut Entry<D::Elem>,
        stretches: &[Stretch],
    ) -> Result<Vec<Term<D::Elem>>> {
        if let Some(terms) = entry.terms.take() {
            return Ok(terms);
        }
        let term = self.product(entry.end, stretches)?;
        entry.bytes = term.bytes();
        Ok(vec![term])
    }

    fn total(&self, entry: &mut Entry<D::Elem>, stretches: &[Stretch]) -> Result<Term<D::Elem>> {
        match entry.terms.take() {
            Some(mut terms) if terms.len() == 1 => Ok(terms.swap_remove(0)),
            // Cancelling now keeps a continued fraction, or any nest of sums, from swelling.
            Some(terms) => {
                Ok(self.fractions.of_lowest(self.fractions.lowest(self.fractions.sum(terms)?)?))
            }
            None => self.product(entry.end, stretches),
        }
    }

    /// The stretch that ends at `end`, as a product.
    fn product(&self, end: usize, stretches: &[Stretch]) -> Result<Term<D::Elem>> {
        let (fractions, mut product) = (self.fractions, None);
        // The end of a factor, its exponent, and the division that it is the divisor of.
        let (mut next, mut waiting) = (Some((end, 1u64, None)), Vec::new());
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
                    let mut factor =
                        (self.expand)(&self.program[stretch.start..=end], stretch.is_laurent)?;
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
