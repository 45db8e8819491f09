//! The postfix program that the parser produces.
//!
//! A program runs on a stack of polynomials and leaves exactly one. It can be expanded, or run on
//! the values of the variables at a point. Exponents are worked out by the parser, over Z.

use crate::arith::Int;

/// "The top" is the last value on the stack. A binary operation has its right operand there.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Integer(Int),
    Variable(u32),
    /// A generator of the field.
    Generator(u32),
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
        matches!(self.op, Op::Divide | Op::InversePower(_))
    }
}

impl Op {
    pub fn has_variable(&self) -> bool {
        matches!(self, Self::Variable(_))
    }

    pub fn is_sum(&self) -> bool {
        matches!(self, Self::Add | Self::Subtract)
    }

    /// How many values it takes off the stack.
    pub fn operands(&self) -> usize {
        match self {
            Self::Integer(_) | Self::Variable(_) | Self::Generator(_) => 0,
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
