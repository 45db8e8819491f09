//! Works out an exponent such as `2*3` or `2^10`, over Z whatever the field is.

use super::characters::syntax;
use super::program::Op;
use crate::control::{Error, Result};

/// Runs the operations that stand inside exponents.
#[derive(Default)]
pub(super) struct Exponents(Vec<i128>);

impl Exponents {
    #[inline]
    pub fn run(&mut self, op: Op) -> Result<()> {
        let value = match op {
            Op::Integer(value) => value.to_i128(),
            Op::Variable(_) | Op::Generator(_) | Op::Terms(_) | Op::Determinant(_) => {
                return Err(not_an_integer());
            }
            Op::Negate => self.pop().checked_neg(),
            Op::Power(exponent) | Op::InversePower(exponent) => match self.pop() {
                -1 if exponent % 2 == 0 => Some(1),
                unit @ (1 | -1) => Some(unit),
                _ if matches!(op, Op::InversePower(_)) => return Err(not_an_integer()),
                base => base.checked_pow(exponent.min(128) as u32),
            },
            Op::Add => self.pop().checked_add(self.pop()),
            Op::Multiply => self.pop().checked_mul(self.pop()),
            Op::Subtract => {
                let right = self.pop();
                self.pop().checked_sub(right)
            }
            Op::Divide => match (self.pop(), self.pop()) {
                (0, _) => return Err(syntax("division by zero")),
                (divisor, dividend) if dividend.checked_rem(divisor).is_some_and(|r| r != 0) => {
                    return Err(not_an_integer());
                }
                (divisor, dividend) => dividend.checked_div(divisor),
            },
        };
        self.0.push(value.ok_or_else(too_large)?);
        Ok(())
    }

    /// The operation that raises to the exponent just finished.
    #[inline]
    pub fn finish(&mut self) -> Result<Op> {
        let exponent = self.pop();
        let size = u64::try_from(exponent.unsigned_abs()).map_err(|_| too_large())?;
        Ok(if exponent < 0 { Op::InversePower(size) } else { Op::Power(size) })
    }

    fn pop(&mut self) -> i128 {
        self.0.pop().expect("the parser supplies each operand")
    }
}

fn not_an_integer() -> Error {
    syntax("an exponent must be an integer")
}

fn too_large() -> Error {
    Error::limit("an exponent is over the limit of 2^32 - 1 on a variable, 2^64 - 1 on a constant")
}
