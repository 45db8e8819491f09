//! A polynomial over a number field, modulo one prime, seen through the power sums of its roots.
//!
//! Coefficients lie in `A = GF(p)[a] / (m)`, which need not be a field. Power sums give the norm
//! and each gcd with a factor of the norm by linear maps and Newton's identities, with no inversion
//! in `A` beyond that of the leading coefficient. A sequence over `A` is stored flat.
//! Cost: O(n^2 d^3) word products for degree `n` over a field of degree `d`.
//! Source: Bostan, Flajolet, Salvy and Schost, "Fast computation of special resultants" (2006).

use crate::arith::Int;
use crate::control::{Context, Result};
use crate::field::{Algebraic, Field, NumberField, Ring, WordPrime};
use crate::univariate::basic::{poll_after, reversed, trimmed};
use crate::univariate::integer::image;
use crate::univariate::residues::{Residues, shifts};
use crate::univariate::{Factors, inverse_mod, make_monic, mul, quotient};

pub(super) struct Image<'a> {
    ring: Residues<'a, WordPrime>,
    leading: Vec<u64>,
    /// The coefficients of the monic form, without its leading one.
    lower: Vec<u64>,
    /// `-1 / k` for `k` from 1 to the degree of the norm.
    divisors: Vec<u64>,
}

/// What one prime says about the gcds of a polynomial with the factors of its norm.
pub(super) enum Gcds {
    /// For each factor of the norm, the lower coefficients of its monic irreducible gcd.
    Found(Vec<Vec<u64>>),
    UnluckyPrime,
    /// Distinct factors have conjugate roots.
    UnluckyShift,
}

impl<'a> Image<'a> {
    /// `None` if the prime divides a denominator or a leading coefficient.
    pub fn new(
        field: &NumberField,
        f: &[Algebraic],
        prime: &'a WordPrime,
        context: &'a Context,
    ) -> Result<Option<Self>> {
        context.poll()?;
        let (d, mut modulus) = (field.degree(), image(prime, field.modulus(), context)?);
        let reduced: Option<Vec<_>> = f.iter().map(|c| field.reduce(c, prime)).collect();
        let Some(mut lower) = reduced.filter(|_| modulus.len() > d).map(|f| f.concat()) else {
            return Ok(None);
        };
        make_monic(prime, &mut modulus);
        let leading = lower.split_off(lower.len() - d);
        let Some(inverse) = inverse_mod(prime, trimmed(prime, &leading), &modulus, context)? else {
            return Ok(None);
        };
        let mut ring = Residues::new(prime, &modulus, context)?;
        let inverse = ring.residue(&inverse)?;
        lower.chunks_exact_mut(d).try_for_each(|c| ring.mul(c, &inverse))?;
        let mut divisors: Vec<u64> = (1..=lower.len() as u64).map(|k| prime.neg(&k)).collect();
        prime.invert_each(&mut divisors);
        Ok(Some(Self { ring, leading, lower, divisors }))
    }

    /// The first `count` power sums, from the zeroth, of the monic polynomial with these `lower`
    /// coefficients in `GF(p)[a] / (modulus)`.
    fn power_sums(&self, modulus: &[u64], lower: &[u64], count: usize) -> Result<Vec<u64>> {
        let (prime, context, d) = (self.ring.field, self.ring.context, modulus.len() - 1);
        let n = lower.len() / d;
        context.check_memory(lower.len() + count, 8 * d)?;
        let mut matrix = Vec::with_capacity(lower.len() * d);
        for c in lower.chunks_exact(d) {
            matrix.extend(shifts(
                prime,
                c.iter().map(|c| prime.neg(c)).collect(),
                modulus,
                context,
            )?);
        }
        let mut sums = vec![0; count * d];
        for k in 1..count {
            poll_after::<WordPrime>(lower.len(), context)?;
            // In Newton's identities the index stands in for the zeroth sum.
            sums[0] = k as u64;
            let ((known, next), terms) = (sums.split_at_mut(k * d), k.min(n) * d);
            prime.combine_rows(
                &mut next[..d],
                &known[k * d - terms..],
                &matrix[(lower.len() - terms) * d..],
                d,
            );
        }
        sums[0] = n as u64;
        Ok(sums)
    }

    /// The norm of a monic polynomial, given the traces of the powers of `a`.
    fn monic_norm(&self, lower: &[u64], traces: &[u64]) -> Result<Vec<u64>> {
        let (prime, d, degree) = (self.ring.field, self.ring.degree(), lower.len());
        let (sums, mut totals) =
            (self.power_sums(self.ring.modulus(), lower, degree + 1)?, vec![0; degree]);
        prime.dot_rows(&mut totals, &sums[d..], d, traces);
        let mut norm = vec![1; degree + 1];
        for (i, divisor) in (0..degree).rev().zip(&self.divisors) {
            self.ring.context.poll_at(i)?;
            norm[i] = prime.mul(&prime.dot(&norm[i + 1..], &totals), divisor);
        }
        Ok(norm)
    }

    pub fn norm(&self) -> Result<Vec<u64>> {
        let (modulus, d) = (self.ring.modulus(), self.ring.degree());
        let traces = self.power_sums(&[0, 1], &modulus[..d], d)?;
        let mut norm = self.monic_norm(&self.lower, &traces)?;
        self.ring.field.scale(&mut norm, &self.monic_norm(&self.leading, &traces)?[0]);
        Ok(norm)
    }

    /// `factors` is the factorization of the norm over Z.
    pub fn gcds(&mut self, factors: &Factors<Int>) -> Result<Gcds> {
        let (prime, context, d) = (self.ring.field, self.ring.context, self.ring.degree());
        let (mut images, mut radical) = (Vec::new(), vec![1]);
        for (factor, _) in factors {
            let mut image = image(prime, factor, context)?;
            if image.len() < factor.len() {
                return Ok(Gcds::UnluckyPrime);
            }
            make_monic(prime, &mut image);
            radical = mul(prime, &radical, &image, context)?;
            images.push(image);
        }
        let sums = self.power_sums(
            self.ring.modulus(),
            &self.lower,
            radical.len() + self.lower.len() / d,
        )?;
        let mut gcds = Vec::new();
        for (image, &(_, multiplicity)) in images.iter().zip(factors) {
            let cofactor = quotient(prime, &radical, image, context)?;
            let Some(inverse) = inverse_mod(prime, &cofactor, image, context)? else {
                return Ok(Gcds::UnluckyPrime);
            };
            // This weighs the roots of the factor by 1 / multiplicity, and the others by zero.
            let mut weights = mul(prime, &cofactor, &inverse, context)?;
            prime.scale(&mut weights, &prime.neg(&self.divisors[multiplicity as usize - 1]));
            let degree = (image.len() - 1) / d;
            let mut own = vec![0; (degree * multiplicity as usize + 1) * d];
            for (k, sum) in own.chunks_exact_mut(d).enumerate() {
                poll_after::<WordPrime>(weights.len(), context)?;
                prime.combine_rows(sum, &weights, &sums[k * d..], d);
            }
            let lower = self.with_power_sums(&own[d..][..degree * d])?;
            // Then the roots selected are just those of this gcd, each with the multiplicity.
            if multiplicity > 1
                && (degree == 0
                    || self.power_sums(self.ring.modulus(), &lower, own.len() / d)? != own)
            {
                return Ok(Gcds::UnluckyShift);
            }
            gcds.push(lower);
        }
        Ok(Gcds::Found(gcds))
    }

    /// The lower coefficients of the monic polynomial with these power sums, from the first.
    fn with_power_sums(&mut self, sums: &[u64]) -> Result<Vec<u64>> {
        let (prime, d) = (self.ring.field, self.ring.degree());
        let (mut falling, mut term): (Vec<Vec<u64>>, _) = (Vec::new(), vec![0; d]);
        for (sum, divisor) in sums.chunks_exact(d).zip(&self.divisors) {
            self.ring.context.poll()?;
            let mut next = sum.to_vec();
            for (c, sum) in falling.iter().rev().zip(sums.chunks_exact(d)) {
                term.copy_from_slice(c);
                self.ring.mul(&mut term, sum)?;
                prime.add_each(&mut next, &term);
            }
            prime.scale(&mut next, divisor);
            falling.push(next);
        }
        Ok(reversed(&falling).concat())
    }
}
