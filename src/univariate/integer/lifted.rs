//! The p-adic factors of a polynomial over Z, and the test of a product of them by exact division.

use super::modular::{exact_quotient, make_primitive};
use crate::arith::Int;
use crate::control::{Context, Result};
use crate::univariate::padic::{
    Column, Factoring, LEAST_SPARE, Lifting, LogarithmicDerivatives, column_bits, recombine,
};
use crate::univariate::sieve::DegreeSieve;

/// Columns that screen candidates from the start. One is too few where traces cancel in pairs.
const SCREENS: usize = 3;

struct Lifted<'a> {
    f: &'a [Int],
    envelope: &'a [u64],
    lifting: Lifting<'a>,
    count: usize,
    context: &'a Context,
    derivatives: LogarithmicDerivatives<'a>,
    /// The precision of the columns, and how many have been given at it.
    columns: (usize, usize),
    /// `f` without the factors found.
    rest: Vec<Int>,
    factors: Vec<Vec<Int>>,
}

/// The irreducible factors of `f`, from its `count` factors in `lifting`.
pub(super) fn true_factors<'a>(
    f: &'a [Int],
    envelope: &'a [u64],
    sieve: &DegreeSieve,
    lifting: Lifting<'a>,
    count: usize,
    context: &'a Context,
) -> Result<Vec<Vec<Int>>> {
    let (derivatives, rest) = (LogarithmicDerivatives::new(&lifting, 0), f.to_vec());
    let (columns, factors) = ((0, 0), Vec::new());
    let mut job =
        Lifted { f, envelope, lifting, count, context, derivatives, columns, rest, factors };
    recombine(&mut job, count, sieve, context)?;
    job.factors.push(job.rest);
    Ok(job.factors)
}

impl Lifted<'_> {
    fn restart_columns(&mut self, digits: usize) -> Result<()> {
        self.lifting.lift_to(digits, self.f)?;
        self.derivatives = LogarithmicDerivatives::new(&self.lifting, self.count);
        self.columns = (self.lifting.digits(), 0);
        Ok(())
    }

    /// Enough digits for any factor of this degree, scaled to the leading coefficient of `f`: its
    /// coefficients are at most `2^degree` times the Euclidean norm of `f` (Mignotte).
    fn digits_to_decide(&self, degree: usize) -> usize {
        let norm =
            self.envelope.iter().max().unwrap_or(&0) + u64::from(self.f.len().ilog2() / 2 + 1);
        self.lifting.adic.digits_for(norm + degree as u64 + 1)
    }

    fn candidate(&mut self, members: &[usize], digits: usize) -> Result<Vec<Int>> {
        self.lifting.lift_to(digits, self.f)?;
        let adic = self.lifting.adic;
        let leading = adic.expand(&self.rest[self.rest.len() - 1], digits);
        let mut candidate = Vec::new();
        for digits in self.lifting.product(members, leading)? {
            self.context.poll()?;
            candidate.push(adic.symmetric(&digits));
        }
        make_primitive(&mut candidate);
        Ok(candidate)
    }
}

impl Factoring for Lifted<'_> {
    fn lifting(&self) -> &Lifting<'_> {
        &self.lifting
    }

    fn start(&mut self, spare: u64) -> Result<usize> {
        let bits = column_bits(self.envelope, 1) + spare + LEAST_SPARE;
        self.restart_columns(self.lifting.adic.digits_for(bits))?;
        // Two classes are cheaper to try than to screen, if that takes no lifting.
        Ok(if self.count == 2 && self.digits_to_decide(self.f.len() / 2) == 1 {
            0
        } else {
            SCREENS
        })
    }

    fn sharpen(&mut self) -> Result<bool> {
        self.restart_columns(2 * self.lifting.digits()).map(|()| true)
    }

    fn next_column(&mut self) -> Result<Option<Column>> {
        let (digits, m) = (self.columns.0, self.columns.1 + 1);
        let spare = self.lifting.adic.bits(digits).saturating_sub(column_bits(self.envelope, m));
        if m + 1 == self.f.len() || spare < LEAST_SPARE {
            return Ok(None);
        }
        self.columns.1 = m;
        let coefficients = self.derivatives.coefficients(m, &self.lifting, self.f, self.context)?;
        Ok(Some(Column { fractions: coefficients.cloned().collect(), spare }))
    }

    fn take(&mut self, members: &[usize], classes: &[Vec<usize>]) -> Result<bool> {
        let complement = 2 * self.lifting.degree(members) >= self.rest.len();
        let mut side = members.to_vec();
        if complement {
            side = classes.concat();
            side.retain(|i| !members.contains(i));
        }
        let degree = self.lifting.degree(&side);
        // A factor's coefficients are seldom much longer than the top ones of `f`.
        let likely = self.envelope[..=degree].iter().max().unwrap_or(&0) + 8;
        let enough = self.digits_to_decide(degree);
        let mut digits = self.lifting.adic.digits_for(likely).min(enough);
        loop {
            let mut factor = self.candidate(&side, digits)?;
            if let Some(mut cofactor) = exact_quotient(&self.rest, &factor, self.context)? {
                if complement {
                    std::mem::swap(&mut factor, &mut cofactor);
                }
                self.factors.push(factor);
                self.rest = cofactor;
                return Ok(true);
            }
            if std::mem::replace(&mut digits, enough) == enough {
                return Ok(false);
            }
        }
    }
}
