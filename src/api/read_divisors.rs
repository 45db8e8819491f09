//! Works out `gcd(…)` and `lcm(…)` in a program, so that what runs it needs neither.

use super::{FieldKind, Fraction, Poly, Ring};
use crate::arith::Int;
use crate::control::{Context, Error, ErrorKind, Result};
use crate::field::{Rational, Rationals};
use crate::text::{self, Divisor, Instruction};

/// `program` with the value of each of `calls` in its place. `value` runs a stretch of it, and
/// `blame` places an error at an offset.
pub(super) fn without_divisors(
    program: Vec<Instruction>,
    calls: &[(usize, Divisor)],
    ring: &Ring,
    value: &dyn Fn(&[Instruction]) -> Result<Fraction>,
    blame: &dyn Fn(&Error, usize) -> Error,
    context: &Context,
) -> Result<Vec<Instruction>> {
    let (mut done, mut starts, mut calls) = (Vec::new(), Vec::new(), calls.iter().peekable());
    for (index, instruction) in program.into_iter().enumerate() {
        let operands = starts.split_off(starts.len() - instruction.op.operands());
        starts.push(operands.first().copied().unwrap_or(done.len()));
        let Some((_, call)) = calls.next_if(|call| call.0 == index) else {
            context.reserve(&mut done, 1)?;
            done.push(instruction);
            continue;
        };
        let (offset, flat) = (instruction.offset, ring.flat().unwrap_or(ring));
        let (f, g) = (value(&done[operands[0]..operands[1]])?, value(&done[operands[1]..])?);
        let (Some(f), Some(g)) = (f.as_poly(), g.as_poly()) else {
            let message = "`gcd` and `lcm` take polynomials, and this is a fraction";
            return Err(blame(&Error::new(ErrorKind::Parse, message), offset));
        };
        let compiled = divisor(*call, f, g, context).and_then(|result| {
            text::compile(
                &result.to_string(),
                0,
                flat.names(),
                ring.field().characteristic().0,
                context,
            )
        });
        let compiled = compiled.map_err(|error| blame(&error, offset))?;
        done.truncate(operands[0]);
        context.reserve(&mut done, compiled.len())?;
        done.extend(compiled.into_iter().map(|Instruction { op, .. }| Instruction { op, offset }));
    }
    Ok(done)
}

/// Over Q it keeps the content, so that integers have the gcd that they have over Z.
fn divisor(call: Divisor, f: &Poly, g: &Poly, context: &Context) -> Result<Poly> {
    let [gcd, _, extra] = f.cofactors(g, context)?;
    let (ring, is_gcd) = (f.ring(), call == Divisor::Gcd);
    let result =
        if is_gcd { gcd } else { f.times(&extra, context)?.gcd_with(&ring.zero(), context)? };
    if ring.field().kind() != FieldKind::Rationals || result.is_zero() {
        return Ok(result);
    }
    let [a, b] = [f.normalized(context)?, g.normalized(context)?]
        .map(|[content, _]| content.value(&Rationals));
    let lcm = |a: &Int, b: &Int| (a * b).abs().div_exact(&a.gcd(b)).expect("a gcd divides");
    let content = match is_gcd {
        true => {
            Rational::new(a.numerator().gcd(b.numerator()), lcm(a.denominator(), b.denominator()))
        }
        false => {
            Rational::new(lcm(a.numerator(), b.numerator()), a.denominator().gcd(b.denominator()))
        }
    };
    result.times(&ring.wrap_constant(&Rationals, content), context)
}
