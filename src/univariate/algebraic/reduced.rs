//! Polynomials over `A = GF(p)[a] / (m)`: a number field modulo a word prime.
//!
//! `A` need not be a field. A polynomial is stored flat, `d` words for each coefficient, so that a
//! multiple of it is a product of matrices.

use crate::arith::{Int, Reducer};
use crate::control::{Context, Result};
use crate::field::{Algebraic, Field, NumberField, Ring, WordPrime};
use crate::univariate::basic::trimmed;
use crate::univariate::integer::image;
use crate::univariate::residues::shifts;
use crate::univariate::{inverse_mod, make_monic, mul};

pub(super) struct Reduced<'a> {
    pub prime: WordPrime,
    field: &'a NumberField,
    context: &'a Context,
    modulus: Vec<u64>,
}

impl<'a> Reduced<'a> {
    /// `None` if `p` divides the leading coefficient of the modulus.
    pub fn new(field: &'a NumberField, p: u64, context: &'a Context) -> Result<Option<Self>> {
        context.poll()?;
        let prime = WordPrime::new(p);
        let mut modulus = image(&prime, field.modulus(), context)?;
        make_monic(&prime, &mut modulus);
        Ok((modulus.len() > field.degree()).then_some(Self { prime, field, context, modulus }))
    }

    /// All coefficients of `f`, unless the prime divides a denominator.
    pub fn image(&self, f: &[Algebraic]) -> Option<Vec<u64>> {
        let mut flat = Vec::with_capacity(f.len() * self.field.degree());
        let (mut denominator, mut inverse) = (&Int::ONE, 1);
        let mut reducer = Reducer::new(self.prime.modulus());
        for c in f {
            let start = flat.len();
            flat.extend(c.numerators().iter().map(|c| reducer.residue(c)));
            if c.denominator().is_one() {
                continue;
            }
            if c.denominator() != denominator {
                denominator = c.denominator();
                inverse = self.prime.modulus().inv(reducer.residue(denominator))?;
            }
            self.prime.scale(&mut flat[start..], &inverse);
        }
        Some(flat)
    }

    pub fn leading<'b>(&self, f: &'b [u64]) -> &'b [u64] {
        &f[f.len() - self.field.degree()..]
    }

    pub fn trim(&self, f: &mut Vec<u64>) {
        f.truncate(trimmed(&self.prime, f).len().next_multiple_of(self.field.degree()));
    }

    pub fn invert(&self, c: &[u64]) -> Result<Option<Vec<u64>>> {
        let c = trimmed(&self.prime, c);
        let mut inverse = inverse_mod(&self.prime, c, &self.modulus, self.context)?;
        inverse.iter_mut().for_each(|inverse| inverse.resize(self.field.degree(), 0));
        Ok(inverse)
    }

    /// `f` times the element `c`.
    pub fn scaled(&self, f: &[u64], c: &[u64]) -> Result<Vec<u64>> {
        let (d, mut product) = (c.len(), self.prime.zeros(f.len()));
        let matrix = shifts(&self.prime, c.to_vec(), &self.modulus, self.context)?;
        self.context.poll()?;
        self.prime.mul_matrices(&mut product, f, &matrix, f.len() / d, d, d);
        Ok(product)
    }

    /// Leaves in `a` its remainder by `b`, and returns the quotient. `inverse` is that of the leading
    /// coefficient of `b`.
    pub fn divide(&self, a: &mut Vec<u64>, b: &[u64], inverse: &[u64]) -> Result<Vec<u64>> {
        let d = inverse.len();
        let mut quotient = self.prime.zeros((a.len() + d).saturating_sub(b.len()));
        let matrix = shifts(&self.prime, inverse.to_vec(), &self.modulus, self.context)?;
        for (i, digit) in quotient.chunks_exact_mut(d).enumerate().rev() {
            self.prime.combine_rows(digit, self.leading(a), &matrix, d);
            a.truncate(a.len() - d);
            self.prime.sub_each(&mut a[i * d..], &self.scaled(&b[..b.len() - d], digit)?);
        }
        self.trim(a);
        Ok(quotient)
    }

    /// The product of some polynomials, by a balanced tree and Kronecker's substitution.
    pub fn product(&self, mut factors: Vec<Vec<u64>>) -> Result<Vec<u64>> {
        let (prime, d) = (&self.prime, self.field.degree());
        let first = self.modulus[..d].iter().map(|c| prime.neg(c)).collect();
        let table = shifts(prime, first, &self.modulus, self.context)?;
        let spread = |f: &[u64]| {
            let mut spread = prime.zeros(f.len() / d * (2 * d - 1) + 1 - d);
            let pairs = spread.chunks_mut(2 * d - 1).zip(f.chunks(d));
            pairs.for_each(|(slot, c)| slot[..d].copy_from_slice(c));
            spread
        };
        let times = |pair: &[Vec<u64>]| {
            let [a, b] = pair else { return Ok(pair[0].clone()) };
            let long = mul(prime, &spread(a), &spread(b), self.context)?;
            let mut product = prime.zeros(a.len() + b.len() - d);
            for (c, long) in product.chunks_exact_mut(d).zip(long.chunks(2 * d - 1)) {
                prime.combine_rows(c, &long[d..], &table, d);
                prime.add_each(c, long);
            }
            Ok(product)
        };
        while factors.len() > 1 {
            factors = factors.chunks(2).map(times).collect::<Result<_>>()?;
        }
        Ok(factors.remove(0))
    }
}
