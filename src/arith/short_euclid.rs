//! Euclid's algorithm on polynomials modulo a prime below 256, with 16 bits for a coefficient.
//!
//! Cost: about `n^2` products, 16 or more in each vector instruction.

use super::Modulus;
use super::kernel::{InstructionSet, Kernel, VectorLoop, dispatch};
use crate::control::{Context, Result};

/// Coefficients in one step of a pass. Zeros after the last let a pass take whole steps.
const STEP: usize = 16;

/// Whether this is the quickest gcd for a longer operand of `len` coefficients. Below the range,
/// copying costs more than it saves; above it, the half-gcd catches up.
#[inline]
pub(crate) fn suits(prime: &Modulus, len: usize) -> bool {
    prime.get() < 256 && (48..16_384).contains(&len)
}

/// A gcd, in any scale, of two polynomials without trailing zeros.
pub(crate) fn gcd(prime: &Modulus, a: &[u64], b: &[u64], context: &Context) -> Result<Vec<u64>> {
    dispatch(Kernel::best(), Euclid { prime, operands: [a, b], context })
}

/// A vector loop, so that its plain loops are compiled for the widest vectors.
struct Euclid<'a> {
    prime: &'a Modulus,
    operands: [&'a [u64]; 2],
    context: &'a Context,
}

impl VectorLoop for Euclid<'_> {
    type Output = Result<Vec<u64>>;

    #[inline(always)]
    fn run<L: InstructionSet>(self, _: L) -> Self::Output {
        let Self { prime, operands, context } = self;
        let (p, reciprocal) = (prime.get() as u16, ((1 << 16) / prime.get()) as u16);
        // The quotient is short by one at most.
        let residue = |x: u16| {
            let rest = x - ((u32::from(x) * u32::from(reciprocal)) >> 16) as u16 * p;
            rest.min(rest.wrapping_sub(p))
        };
        let padded = |a: &[u64]| a.iter().map(|&c| c as u16).chain([0; STEP]).collect::<Vec<_>>();
        let ([mut a, mut b], [mut m, mut n]) = (operands.map(padded), operands.map(<[_]>::len));
        let mut negated_inverses = [0; 256];
        while n > 0 {
            let scale = &mut negated_inverses[usize::from(b[n - 1])];
            if *scale == 0 {
                *scale = p - prime.inv(b[n - 1].into()).expect("the modulus is prime") as u16;
            }
            while m >= n {
                context.poll_at(m)?;
                let (factor, len) = (residue(a[m - 1] * *scale), n.next_multiple_of(STEP));
                let targets = a[m - n..][..len].as_chunks_mut::<STEP>().0;
                for (target, source) in targets.iter_mut().zip(b[..len].as_chunks::<STEP>().0) {
                    let (mut sum, source) = (*target, *source);
                    for i in 0..STEP {
                        sum[i] = residue(sum[i] + factor * source[i]);
                    }
                    *target = sum;
                }
                m = a[..m - 1].iter().rposition(|&c| c != 0).map_or(0, |top| top + 1);
            }
            (a, m, b, n) = (b, n, a, m);
        }
        Ok(a[..m].iter().map(|&c| c.into()).collect())
    }
}
