//! The postfix program that the parser produces.
//!
//! A program runs on a stack of polynomials and leaves exactly one. It can be expanded, or run on
//! the values of the variables at a point. Exponents are worked out by the parser, over Z.

use crate::arith::Int;
use crate::control::{Context, Result};

/// "The top" is the last value on the stack. A binary operation has its right operand there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Integer(Int),
    Variable(u32),
    /// A generator of the field.
    Generator(u32),
    /// A sum of plain terms.
    Terms(Box<Terms>),
    Add,
    Subtract,
    Multiply,
    /// Fails unless the top is a nonzero constant and the quotient is exact.
    Divide,
    Negate,
    Power(u64),
    /// A negative power: fails unless the top is an invertible constant.
    InversePower(u64),
    /// Replaces the `n * n` entries of a matrix, which were pushed row by row.
    Determinant(usize),
}

impl Instruction {
    /// Whether it may leave the integers.
    pub fn has_fraction(&self) -> bool {
        match &self.op {
            Op::Terms(terms) => !terms.denominators.is_empty(),
            op => matches!(op, Op::Divide | Op::InversePower(_)),
        }
    }
}

impl Op {
    pub fn has_variable(&self) -> bool {
        match self {
            Self::Terms(terms) => !terms.powers.is_empty(),
            _ => matches!(self, Self::Variable(_)),
        }
    }

    pub fn is_sum(&self) -> bool {
        match self {
            Self::Terms(terms) => terms.ends.len() > 1,
            _ => matches!(self, Self::Add | Self::Subtract),
        }
    }

    /// How many values it takes off the stack.
    pub fn operands(&self) -> usize {
        match self {
            Self::Integer(_) | Self::Variable(_) | Self::Generator(_) | Self::Terms(_) => 0,
            Self::Negate | Self::Power(_) | Self::InversePower(_) => 1,
            Self::Add | Self::Subtract | Self::Multiply | Self::Divide => 2,
            Self::Determinant(order) => order * order,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Instruction {
    pub op: Op,
    /// The byte in the text to blame if this fails.
    pub offset: usize,
}

/// One or more terms such as `-5/7*x^2*y`, in the order of the text. Most of any large file is these.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Terms {
    /// With their signs. One may be zero.
    pub coefficients: Vec<Int>,
    /// Empty if all are 1, or else one for each term. Each is positive, and has an inverse in the
    /// field, but may share a factor with its coefficient.
    pub denominators: Vec<Int>,
    /// The variables and positive exponents of all terms, end to end. A term may repeat a variable.
    pub powers: Vec<(u32, u32)>,
    /// Where each term ends in `powers`.
    pub ends: Vec<u32>,
}

impl Terms {
    /// Each term's coefficient, denominator and powers.
    pub fn iter(&self) -> impl Iterator<Item = (&Int, Option<&Int>, &[(u32, u32)])> {
        let mut start = 0;
        self.ends.iter().enumerate().map(move |(index, &end)| {
            let powers = &self.powers[std::mem::replace(&mut start, end as usize)..end as usize];
            (&self.coefficients[index], self.denominators.get(index), powers)
        })
    }

    /// The same sum in the other operations.
    pub fn plain(&self) -> Vec<Op> {
        let mut ops = Vec::new();
        for (index, (coefficient, denominator, powers)) in self.iter().enumerate() {
            let is_bare = coefficient.is_one() && denominator.is_none() && !powers.is_empty();
            ops.extend((!is_bare).then(|| Op::Integer(coefficient.clone())));
            if let Some(denominator) = denominator {
                ops.extend([Op::Integer(denominator.clone()), Op::Divide]);
            }
            for (place, &(variable, exponent)) in powers.iter().enumerate() {
                ops.push(Op::Variable(variable));
                ops.extend((exponent > 1).then_some(Op::Power(exponent.into())));
                ops.extend((place > 0 || !is_bare).then_some(Op::Multiply));
            }
            ops.extend((index > 0).then_some(Op::Add));
        }
        ops
    }
}

/// `program` without [`Op::Terms`].
pub(crate) fn plain(program: Vec<Instruction>, context: &Context) -> Result<Vec<Instruction>> {
    let mut plain = Vec::new();
    for Instruction { op, offset } in program {
        let ops = if let Op::Terms(terms) = op { terms.plain() } else { vec![op] };
        context.poll()?;
        context.reserve(&mut plain, ops.len())?;
        plain.extend(ops.into_iter().map(|op| Instruction { op, offset }));
    }
    Ok(plain)
}

/// Replaces each variable of `program` by its entry in `numbers`.
pub(crate) fn renumber(program: &mut [Instruction], numbers: &[u32]) {
    for Instruction { op, .. } in program {
        match op {
            Op::Variable(variable) => *variable = numbers[*variable as usize],
            Op::Terms(terms) => {
                terms.powers.iter_mut().for_each(|power| power.0 = numbers[power.0 as usize])
            }
            _ => {}
        }
    }
}
