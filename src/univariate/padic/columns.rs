//! Coefficients of `f g' / g` for the p-adic factors `g` of `f`.
//!
//! They add when factors multiply, and for a true factor they are small integers. So, divided by
//! the modulus, those of the p-adic factors of a true factor sum to almost a whole number.
//! Source: Hart, van Hoeij and Novocin, "Practical polynomial factoring in polynomial time" (2011).

use super::digits::{Adic, coefficient};
use super::hensel::Lifting;
use crate::arith::Int;
use crate::control::{Context, Result};

/// A column with fewer spare bits than this tells too little.
pub(in crate::univariate) const LEAST_SPARE: u64 = 6;

/// The least concave function above the `lengths` of the coefficients, from the leading one
/// down. The constant coefficient, whose length comes first, is not zero.
pub(in crate::univariate) fn envelope(lengths: impl DoubleEndedIterator<Item = u64>) -> Vec<u64> {
    let mut corners: Vec<(i128, i128)> = Vec::new();
    for (x, y) in (0..).zip(lengths.rev().map(i128::from)).filter(|&(_, y)| y > 0) {
        while let [.., (x0, y0), (x1, y1)] = corners[..]
            && (y1 - y0) * (x - x0) <= (y - y0) * (x1 - x0)
        {
            corners.pop();
        }
        corners.push((x, y));
    }
    let mut envelope = Vec::with_capacity(corners[corners.len() - 1].0 as usize + 1);
    envelope.push(corners[0].1 as u64);
    for (&(x0, y0), &(x1, y1)) in corners.iter().zip(&corners[1..]) {
        let weighted = |x: i128| (y0 * (x1 - x) + y1 * (x - x0)) as u64;
        envelope.extend((x0 + 1..=x1).map(|x| weighted(x).div_ceil((x1 - x0) as u64)));
    }
    envelope
}

/// A bound on the length of the coefficient of `x^(n - 1 - m)` in `f g' / g`, for any factor `g`.
///
/// For a root `r`, that coefficient of `f / (x - r)` is the sum of `f_i r^(i - n + m)` over
/// `i >= n - m`, and also minus that sum over the other `i`. On either side of the radius that the
/// envelope's slope at `m` gives, one of these has each term below the envelope.
pub(in crate::univariate) fn column_bits(envelope: &[u64], m: usize) -> u64 {
    envelope[m] + u64::from((envelope.len() as u128).pow(2).ilog2()) + 1
}

/// One coefficient for each factor.
pub(in crate::univariate) struct Column {
    /// Digits, read as fractions of the modulus.
    pub fractions: Vec<Vec<u64>>,
    /// The sum for a true factor is within `2^-spare` of a whole number.
    pub spare: u64,
}

/// The quotients `f g' / g` at one precision, from the top down as far as they are asked for.
pub(in crate::univariate) struct LogarithmicDerivatives<'a> {
    adic: &'a Adic,
    digits: usize,
    /// The coefficients of `f` reached so far, falling.
    f: Vec<Vec<u64>>,
    series: Vec<Series>,
}

/// Falling coefficients for one factor `g`, as far as they are needed.
#[derive(Clone, Default)]
struct Series {
    negated: Vec<Vec<u64>>,
    derivative: Vec<Vec<u64>>,
    quotient: Vec<Vec<u64>>,
}

impl<'a> LogarithmicDerivatives<'a> {
    pub fn new(lifting: &Lifting<'a>, count: usize) -> Self {
        let series = vec![Series::default(); count];
        Self { adic: lifting.adic, digits: lifting.digits(), f: Vec::new(), series }
    }

    /// The digits of the coefficient of `x^(n - 1 - m)`, for each factor.
    pub fn coefficients(
        &mut self,
        m: usize,
        lifting: &Lifting,
        f: &[Int],
        context: &Context,
    ) -> Result<impl Iterator<Item = &Vec<u64>>> {
        context.check_memory(3 * (m + 1) * self.series.len(), 8 * self.digits + 40)?;
        while self.f.len() <= m {
            self.advance(lifting, f, context)?;
        }
        Ok(self.series.iter().map(move |series| &series.quotient[m]))
    }

    /// One step of the long division of `f g'` by `g`.
    fn advance(&mut self, lifting: &Lifting, f: &[Int], context: &Context) -> Result<()> {
        let (adic, m, mut sums) = (self.adic, self.f.len(), vec![0; self.digits]);
        self.f.push(adic.expand(&f[f.len() - 1 - m], self.digits));
        for (index, series) in self.series.iter_mut().enumerate() {
            let g = &lifting.factor(index)[..self.digits];
            if let Some(power) = (g[0].len() - 1).checked_sub(m) {
                let c = coefficient(g, power);
                series
                    .derivative
                    .push(adic.normalize(c.iter().map(|&d| u128::from(d) * power as u128)));
                if m > 0 {
                    series.negated.push(adic.negated(&c));
                }
            }
            sums.fill(0);
            let dividend = series.derivative.iter().zip(self.f.iter().rev());
            for (a, b) in dividend.chain(series.negated.iter().zip(series.quotient.iter().rev())) {
                adic.add_long_product(&mut sums, a, b, context)?;
            }
            series.quotient.push(adic.normalize(sums.iter().copied()));
        }
        context.poll()
    }
}
