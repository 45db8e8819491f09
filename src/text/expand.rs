//! Runs a postfix program on polynomials, giving the expanded result.
//!
//! A product of numbers and powers stays a bare term, which allocates nothing, until it joins a
//! [`Sum`]. So expanded text costs time linear in its length, and the memory of its result.

use super::characters::{locate, syntax};
use super::coordinates::Coordinates;
use super::determinant::{determinant, poly_bytes};
use super::names::Names;
use super::parser::Parser;
use super::program::{Instruction, Op, Terms};
use super::sum::{Sum, check_product, element, exponent_limit};
use crate::control::{Context, Result};
use crate::sparse::Poly;

/// Operations on coefficients of this total size take well under a millisecond.
const BYTES_BETWEEN_POLLS: usize = 1 << 13;

/// The polynomial that `text[start..]` denotes.
pub(crate) fn parse<R: Coordinates>(
    ring: &R,
    text: &str,
    start: usize,
    names: &Names,
    context: &Context,
) -> Result<Poly<R::Elem>> {
    let mut parser = Parser::new(text, start, names, ring.characteristic(), context);
    let generators = names.generators().values(ring);
    let mut expander = Expander::new(ring, names.variables().len(), generators, context);
    while let Some(batch) = parser.next_batch()? {
        expander.run(batch.as_slice(), text)?;
    }
    expander.pop_poly().map_err(|error| locate(error, text, start))
}

/// The polynomial that a stretch of the program of `text` leaves.
pub(crate) fn expand<R: Coordinates>(
    ring: &R,
    text: &str,
    program: &[Instruction],
    names: &Names,
    context: &Context,
) -> Result<Poly<R::Elem>> {
    if let [Instruction { op: Op::Terms(terms), offset }] = program {
        let mut sum = Sum::new(names.variables().len());
        let poly = sum.add_terms(ring, terms, context).and_then(|()| sum.into_poly(ring, context));
        return poly.map_err(|error| locate(error, text, *offset));
    }
    let generators = names.generators().values(ring);
    Expander::new(ring, names.variables().len(), generators, context).run_all(program, text)
}

enum Value<E> {
    Term(Term<E>),
    Sum(Box<Sum<E>>),
    Poly(Box<Poly<E>>),
}

struct Term<E> {
    /// `None` is 1, which most factors of a term have.
    coefficient: Option<E>,
    /// Where its monomial starts in [`Expander::powers`].
    start: usize,
}

pub(super) struct Expander<'a, R: Coordinates> {
    ring: &'a R,
    variables: usize,
    /// Whether the second half of the variables are the inverses of the first.
    pub has_twins: bool,
    generators: Vec<R::Elem>,
    context: &'a Context,
    /// Each value, with the bytes that it and those beneath it hold.
    stack: Vec<(Value<R::Elem>, usize)>,
    /// The monomials of the terms on the stack, end to end.
    powers: Vec<(u32, u32)>,
    checked_bytes: usize,
    unpolled_bytes: usize,
}

impl<'a, R: Coordinates> Expander<'a, R> {
    pub fn new(
        ring: &'a R,
        variables: usize,
        generators: Vec<R::Elem>,
        context: &'a Context,
    ) -> Self {
        let (stack, powers) = (Vec::new(), Vec::new());
        Self {
            ring,
            variables,
            has_twins: false,
            generators,
            context,
            stack,
            powers,
            checked_bytes: 0,
            unpolled_bytes: 0,
        }
    }

    pub fn run(&mut self, program: &[Instruction], text: &str) -> Result<()> {
        let mut steps = program.iter().peekable();
        while let Some(Instruction { op, offset }) = steps.next() {
            let value = match op {
                // A long sum comes in runs, which join it without being sorted by themselves.
                Op::Terms(terms)
                    if terms.ends.len() > 1
                        && steps.next_if(|next| next.op == Op::Add).is_some() =>
                {
                    let left = self.pop();
                    self.sum(left).and_then(|sum| self.with_terms(sum, terms))
                }
                _ => self.value_of(op),
            };
            value
                .and_then(|value| self.push(value))
                .map_err(|error| locate(error, text, *offset))?;
        }
        Ok(())
    }

    pub fn run_all(&mut self, program: &[Instruction], text: &str) -> Result<Poly<R::Elem>> {
        self.run(program, text)?;
        self.pop_poly()
    }

    pub fn pop_poly(&mut self) -> Result<Poly<R::Elem>> {
        let value = self.pop();
        self.poly(value)
    }

    #[inline]
    fn value_of(&mut self, op: &Op) -> Result<Value<R::Elem>> {
        match *op {
            Op::Integer(ref value) => Ok(self.constant(self.ring.integer(value))),
            Op::Generator(index) => Ok(self.constant(self.generators[index as usize].clone())),
            Op::Variable(variable) => {
                self.context.reserve(&mut self.powers, 1)?;
                self.powers.push((variable, 1));
                Ok(Value::Term(Term { coefficient: None, start: self.powers.len() - 1 }))
            }
            Op::Terms(ref terms) => self.terms(terms),
            Op::Add => {
                let (right, left) = (self.pop(), self.pop());
                self.add(left, right)
            }
            Op::Subtract => {
                let (right, left) = (self.pop(), self.pop());
                self.add(left, self.negated(right))
            }
            Op::Multiply => {
                let (right, left) = (self.pop(), self.pop());
                self.multiply(left, right)
            }
            Op::Divide if self.has_twins => {
                let (monomial, divisor) = self.pop_inverted()?;
                let dividend = self.pop();
                match self.multiply(dividend, monomial)? {
                    product if divisor == self.ring.one() => Ok(product),
                    product => self.divide(product, &divisor),
                }
            }
            Op::InversePower(exponent) if self.has_twins => {
                let (monomial, divisor) = self.pop_inverted()?;
                let inverse = self.divide(monomial, &divisor)?;
                self.power(inverse, exponent)
            }
            Op::Divide => {
                let divisor =
                    self.pop_divisor("division by a polynomial that is not a constant")?;
                let dividend = self.pop();
                self.divide(dividend, &divisor)
            }
            Op::Negate => {
                let value = self.pop();
                Ok(self.negated(value))
            }
            Op::Power(exponent) => {
                let base = self.pop();
                self.power(base, exponent)
            }
            Op::InversePower(exponent) => {
                let base = self.pop_divisor("a variable cannot have a negative exponent")?;
                let inverse = self.divide(self.constant(self.ring.one()), &base)?;
                self.power(inverse, exponent)
            }
            Op::Determinant(order) => self.determinant(order),
        }
    }

    fn terms(&mut self, terms: &Terms) -> Result<Value<R::Elem>> {
        if terms.ends.len() > 1 {
            return self.with_terms(Box::new(Sum::new(self.variables)), terms);
        }
        let start = self.powers.len();
        self.context.reserve(&mut self.powers, terms.powers.len())?;
        self.powers.extend(&terms.powers);
        let coefficient = element(self.ring, &terms.coefficients[0], terms.denominators.first());
        Ok(Value::Term(Term { coefficient: Some(coefficient), start }))
    }

    fn with_terms(&self, mut sum: Box<Sum<R::Elem>>, terms: &Terms) -> Result<Value<R::Elem>> {
        sum.add_terms(self.ring, terms, self.context)?;
        Ok(Value::Sum(sum))
    }

    #[inline]
    fn pop(&mut self) -> Value<R::Elem> {
        self.stack.pop().expect("the parser supplies each operand").0
    }

    #[inline]
    fn push(&mut self, value: Value<R::Elem>) -> Result<()> {
        let (bytes, work) = match &value {
            Value::Term(term) => {
                let bytes = term.coefficient.as_ref().map_or(0, |c| self.ring.bytes(c));
                (bytes, bytes)
            }
            Value::Sum(sum) => (sum.bytes(), self.variables),
            Value::Poly(poly) => (poly_bytes(self.ring, poly), BYTES_BETWEEN_POLLS),
        };
        self.unpolled_bytes += work;
        if self.unpolled_bytes >= BYTES_BETWEEN_POLLS {
            self.unpolled_bytes = 0;
            self.context.poll()?;
        }
        let held = bytes + self.stack.last().map_or(0, |(_, beneath)| *beneath);
        if held > self.checked_bytes {
            self.context.check_memory(held, 1)?;
            self.checked_bytes = held + held / 8;
        }
        self.context.reserve(&mut self.stack, 1)?;
        self.stack.push((value, held));
        Ok(())
    }

    #[inline]
    fn constant(&self, value: R::Elem) -> Value<R::Elem> {
        Value::Term(Term { coefficient: Some(value), start: self.powers.len() })
    }

    #[inline]
    fn or_one(&self, coefficient: Option<R::Elem>) -> R::Elem {
        coefficient.unwrap_or_else(|| self.ring.one())
    }

    // Of two terms off the stack, the right one must be used up first: its powers come last.

    fn sum(&mut self, value: Value<R::Elem>) -> Result<Box<Sum<R::Elem>>> {
        if let Value::Sum(sum) = value {
            return Ok(sum);
        }
        let mut sum = Box::new(Sum::new(self.variables));
        self.add_to(&mut sum, value)?;
        Ok(sum)
    }

    fn poly(&mut self, value: Value<R::Elem>) -> Result<Poly<R::Elem>> {
        match value {
            Value::Poly(poly) => Ok(*poly),
            _ => self.sum(value)?.into_poly(self.ring, self.context),
        }
    }

    #[inline]
    fn add_to(&mut self, sum: &mut Sum<R::Elem>, value: Value<R::Elem>) -> Result<()> {
        let Value::Term(Term { coefficient, start }) = value else {
            return sum.add_poly(self.ring, &self.poly(value)?, self.context);
        };
        sum.add_term(self.ring, &self.powers[start..], self.or_one(coefficient), self.context)?;
        self.powers.truncate(start);
        Ok(())
    }

    #[inline]
    fn add(&mut self, left: Value<R::Elem>, right: Value<R::Elem>) -> Result<Value<R::Elem>> {
        let length = |value: &Value<R::Elem>| match value {
            Value::Term(_) => 0,
            Value::Sum(sum) => sum.len(),
            Value::Poly(poly) => poly.len(),
        };
        let (longer, shorter) = match (left, right) {
            (Value::Term(a), Value::Term(b)) if a.start == self.powers.len() => {
                let sum = self.ring.add(&self.or_one(a.coefficient), &self.or_one(b.coefficient));
                return Ok(self.constant(sum));
            }
            (Value::Term(a), Value::Term(b)) => {
                // Left first, so that text in falling order needs no sorting.
                let mut sum = Box::new(Sum::new(self.variables));
                let powers = &self.powers[a.start..b.start];
                sum.add_term(self.ring, powers, self.or_one(a.coefficient), self.context)?;
                self.add_to(&mut sum, Value::Term(b))?;
                self.powers.truncate(a.start);
                return Ok(Value::Sum(sum));
            }
            (left, right) if length(&left) < length(&right) => (right, left),
            pair => pair,
        };
        let mut sum = self.sum(longer)?;
        self.add_to(&mut sum, shorter)?;
        Ok(Value::Sum(sum))
    }

    #[inline]
    fn negated(&self, value: Value<R::Elem>) -> Value<R::Elem> {
        match value {
            Value::Term(Term { coefficient, start }) => {
                let coefficient = Some(self.ring.neg(&self.or_one(coefficient)));
                Value::Term(Term { coefficient, start })
            }
            Value::Sum(mut sum) => {
                sum.negate();
                Value::Sum(sum)
            }
            Value::Poly(poly) => Value::Poly(Box::new(poly.neg(self.ring))),
        }
    }

    #[inline]
    fn multiply(&mut self, left: Value<R::Elem>, right: Value<R::Elem>) -> Result<Value<R::Elem>> {
        match (left, right) {
            (Value::Term(a), Value::Term(b)) => {
                let coefficient = match (a.coefficient, b.coefficient) {
                    (Some(a), Some(b)) => {
                        check_product(self.ring.bytes(&a) + self.ring.bytes(&b))?;
                        Some(self.ring.mul(&a, &b))
                    }
                    (a, b) => a.or(b),
                };
                Ok(Value::Term(Term { coefficient, start: a.start }))
            }
            (Value::Term(Term { coefficient, start }), Value::Sum(mut sum))
            | (Value::Sum(mut sum), Value::Term(Term { coefficient, start }))
                if coefficient.as_ref().is_none_or(|c| Sum::scales_at_once(self.ring, c)) =>
            {
                if let Some(coefficient) = coefficient {
                    sum.scale(self.ring, &coefficient);
                }
                sum.multiply_by_monomial(self.ring, &self.powers[start..], self.context)?;
                self.powers.truncate(start);
                Ok(Value::Sum(sum))
            }
            (left, right) => {
                let (right, left) = (self.poly(right)?, self.poly(left)?);
                let longest = |poly: &Poly<R::Elem>| {
                    poly.coefficients().iter().map(|c| self.ring.bytes(c)).max().unwrap_or(0)
                };
                check_product(longest(&left) + longest(&right))?;
                Ok(Value::Poly(Box::new(left.mul(self.ring, &right, self.context)?)))
            }
        }
    }

    /// The inverse of the monomial of the divisor on top, in the twins, and its coefficient.
    fn pop_inverted(&mut self) -> Result<(Value<R::Elem>, R::Elem)> {
        let mut monomial = Vec::new();
        if let Some((Value::Term(term), _)) = self.stack.last() {
            monomial = self.powers.split_off(term.start);
        }
        let (divisor, start) = (self.pop_divisor("division by a sum")?, self.powers.len());
        // Merging keeps a tower of divisions from inverting an ever longer list.
        monomial.sort_unstable();
        for powers in monomial.chunk_by(|a, b| a.0 == b.0) {
            let exponent = powers.iter().try_fold(0u32, |sum, power| sum.checked_add(power.1));
            let twin = (powers[0].0 + self.variables as u32 / 2) % self.variables as u32;
            self.powers.push((twin, exponent.ok_or_else(exponent_limit)?));
        }
        self.unpolled_bytes += 8 * monomial.len();
        Ok((Value::Term(Term { coefficient: None, start }), divisor))
    }

    fn pop_divisor(&mut self, if_not_constant: &str) -> Result<R::Elem> {
        let divisor = match self.pop() {
            Value::Term(term) if term.start == self.powers.len() => self.or_one(term.coefficient),
            value => match self.poly(value)? {
                poly if !poly.is_constant() => return Err(syntax(if_not_constant)),
                poly => poly.coefficients().first().cloned().unwrap_or_else(|| self.ring.zero()),
            },
        };
        if !self.ring.is_zero(&divisor) {
            return Ok(divisor);
        }
        Err(match self.ring.characteristic() {
            p if p.is_zero() => syntax("division by zero"),
            p => syntax(format!("division by zero: the divisor vanishes in characteristic {p}")),
        })
    }

    fn divide(&mut self, dividend: Value<R::Elem>, divisor: &R::Elem) -> Result<Value<R::Elem>> {
        let (ring, context) = (self.ring, self.context);
        let divider = ring.divider(divisor);
        let divide = |c: &R::Elem| {
            context.poll()?;
            divider(c)
                .ok_or_else(|| syntax("the quotient is not an integer: use the field Q, not Z"))
        };
        if let Value::Term(Term { coefficient, start }) = dividend {
            let coefficient = Some(divide(&self.or_one(coefficient))?);
            return Ok(Value::Term(Term { coefficient, start }));
        }
        let dividend = match (dividend, divider(&ring.one())) {
            (Value::Sum(mut sum), Some(inverse)) if Sum::scales_at_once(ring, &inverse) => {
                sum.scale(ring, &inverse);
                return Ok(Value::Sum(sum));
            }
            (dividend, _) => dividend,
        };
        let mut poly = self.poly(dividend)?;
        context.check_memory(poly.len(), ring.bytes(divisor))?;
        for c in poly.coefficients_mut() {
            *c = divide(c)?;
        }
        Ok(Value::Poly(Box::new(poly)))
    }

    #[inline]
    fn power(&mut self, base: Value<R::Elem>, exponent: u64) -> Result<Value<R::Elem>> {
        let (ring, context) = (self.ring, self.context);
        match base {
            _ if exponent == 1 => Ok(base),
            Value::Term(Term { start, .. }) if exponent == 0 => {
                self.powers.truncate(start);
                Ok(Value::Term(Term { coefficient: None, start }))
            }
            Value::Term(Term { coefficient, start }) => {
                for (_, power) in &mut self.powers[start..] {
                    let raised = u64::from(*power).saturating_mul(exponent);
                    *power = u32::try_from(raised).map_err(|_| exponent_limit())?;
                }
                let coefficient = coefficient.map(|c| self.constant_power(c, exponent));
                Ok(Value::Term(Term { coefficient: coefficient.transpose()?, start }))
            }
            _ => Ok(Value::Poly(Box::new(self.poly(base)?.pow(ring, exponent, context)?))),
        }
    }

    fn constant_power(&self, base: R::Elem, exponent: u64) -> Result<R::Elem> {
        self.context.poll()?;
        if exponent <= 64 {
            check_product(self.ring.bytes(&base) * exponent as usize)?;
            return Ok(self.ring.pow(&base, exponent));
        }
        let power = Poly::constant(self.ring, 0, base).pow(self.ring, exponent, self.context)?;
        Ok(power.coefficients().first().cloned().unwrap_or_else(|| self.ring.zero()))
    }

    fn determinant(&mut self, order: usize) -> Result<Value<R::Elem>> {
        self.context.check_memory(order * order, 256 + self.variables / 4)?;
        let entries = (0..order * order).map(|step| {
            self.context.poll_at(step)?;
            self.pop_poly()
        });
        let mut entries = entries.collect::<Result<Vec<_>>>()?;
        entries.reverse();
        Ok(Value::Poly(Box::new(determinant(self.ring, &entries, order, self.context)?)))
    }
}
