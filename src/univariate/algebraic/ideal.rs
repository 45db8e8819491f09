//! A power of a prime ideal of degree one, as a lattice that takes p-adic numbers back to the field.
//!
//! The lattice holds the coordinate vectors that vanish at the lifted root modulo `P^k`. A small
//! vector differs from `(c, 0, ..., 0)`, where `c` is its value, by a lattice vector, so rounding in a
//! reduced basis finds it (Babai). The basis is reduced again after each factor `p` of the index,
//! which doubles can do however long its entries are.
//! Cost: O(d^3 b) for an index of `b` bits, and as much for each word of an entry.

use crate::arith::{Arrange, Crt, Int, IntSum, lll, word_primes};
use crate::control::{Context, Result};
use crate::field::{Field, NumberField, Ring, WordPrime, linear};
use crate::univariate::padic::Adic;

pub(super) struct Ideal<'a> {
    field: &'a NumberField,
    adic: &'a Adic,
    prime: WordPrime,
    context: &'a Context,
    /// `k`, and `P^k`.
    digits: usize,
    modulus: Int,
    /// The root, and how many of its digits are right; 0 if only its residue modulo `p` is.
    root: (Int, usize),
    /// The first `d` powers of the root.
    powers: Vec<Int>,
    basis: Vec<Vec<Int>>,
    /// From the sharpest down.
    duals: Vec<Dual>,
}

/// A vector of the dual basis. Its product with any vector of value `c` is `c * multiplier / P^k`,
/// less a whole number.
pub(super) struct Dual {
    pub multiplier: Vec<u64>,
    /// The vector is no longer than `2^-exponent`.
    pub exponent: u64,
    row: usize,
}

impl<'a> Ideal<'a> {
    /// The power 0 of the ideal at which the generator is `root`.
    pub fn new(
        field: &'a NumberField,
        adic: &'a Adic,
        (prime, root): (WordPrime, u64),
        context: &'a Context,
    ) -> Self {
        let d = field.degree();
        let row = |i| (0..d).map(|j| Int::from(u32::from(i == j))).collect();
        let (basis, root) = ((0..d).map(row).collect(), (root.into(), 0));
        let (modulus, powers, duals) = (Int::ONE, Vec::new(), Vec::new());
        Self { field, adic, prime, context, digits: 0, modulus, root, powers, basis, duals }
    }

    pub fn digits(&self) -> usize {
        self.digits
    }

    pub fn duals(&self) -> &[Dual] {
        &self.duals
    }

    /// Rounding finds each vector shorter than half of two to this power.
    pub fn radius(&self) -> u64 {
        self.duals.last().map_or(0, |dual| dual.exponent)
    }

    /// The residue of the element with these coordinates.
    pub fn value(&self, coordinates: &[Int]) -> Int {
        IntSum::dot(coordinates, &self.powers).div_mod(&self.modulus).1
    }

    /// Raises the power until the radius is at least `bits`. False if doubles fail.
    pub fn widen(&mut self, bits: u64) -> Result<bool> {
        let d = self.field.degree() as u64;
        // Measured: the dual basis is about this much longer than its determinant says.
        let mut digits = self.adic.digits_for(d * (bits + 1 + d / 7));
        loop {
            if digits > self.digits && !self.raise(digits)? {
                return Ok(false);
            }
            let Some(exponents) = lll::dual_exponents(&self.basis, self.context)? else {
                return Ok(false);
            };
            let least = exponents.iter().min().copied().unwrap_or(0);
            if least >= bits as i64 {
                let multipliers = self.multipliers()?.into_iter().zip(exponents).enumerate();
                let dual = |(row, (t, exponent)): (usize, (Int, i64))| {
                    let multiplier = self.adic.expand(&t, self.digits);
                    Dual { multiplier, exponent: exponent as u64, row }
                };
                self.duals = multipliers.map(dual).collect();
                self.duals.arrange_by_key(|dual| std::cmp::Reverse(dual.exponent));
                return Ok(true);
            }
            digits = self.digits + self.adic.digits_for(d * (bits as i64 - least) as u64);
        }
    }

    fn raise(&mut self, digits: usize) -> Result<bool> {
        let (prime, context, d) = (self.prime, self.context, self.field.degree());
        context.check_memory(d * d, 200 + 16 * digits / d)?;
        let (p, modulus) = (prime.modulus().get(), Int::from(self.adic.base()).pow(digits as u32));
        self.lift_root(digits)?;
        let next = |power: &Int| Some((power * &self.root.0).div_mod(&modulus).1);
        self.powers = std::iter::successors(Some(Int::ONE), next).take(d).collect();
        let old = std::mem::replace(&mut self.modulus, modulus);
        // The value of each row, without the power of `p` that divides all.
        let mut values: Vec<_> =
            self.basis.iter().map(|row| self.value(row).quotient(&old)).collect();
        for _ in 0..(digits - self.digits) * self.adic.base().ilog(p) as usize {
            let mut weights: Vec<_> = values.iter().map(|value| prime.integer(value)).collect();
            let pivot = weights.iter().position(|&w| w != 0).expect("the index grows");
            let inverse = prime.inv(&weights[pivot]);
            prime.scale(&mut weights, &inverse);
            let weights: Vec<_> = weights.iter().map(|&w| w as i64).collect();
            let Some(matrix) = lll::sublattice(&self.basis, &weights, (pivot, p), context)? else {
                return Ok(false);
            };
            let rows: Vec<Vec<Int>> =
                matrix.iter().map(|row| row.iter().map(|&x| x.into()).collect()).collect();
            values = rows.iter().map(|row| IntSum::dot(row, &values).quotient(&p.into())).collect();
            self.basis = match short_product(&matrix, &self.basis) {
                Some(product) => product,
                None => rows.iter().map(|row| self.combination(row)).collect::<Result<_>>()?,
            };
        }
        self.digits = digits;
        Ok(true)
    }

    fn combination(&self, weights: &[Int]) -> Result<Vec<Int>> {
        self.context.poll()?;
        let entry = |j| IntSum::dot(weights, self.basis.iter().map(|row| &row[j]));
        Ok((0..weights.len()).map(entry).collect())
    }

    /// Newton's iteration.
    fn lift_root(&mut self, digits: usize) -> Result<()> {
        let p = self.prime.modulus().get();
        let per_digit = self.adic.base().ilog(p) as usize;
        let (mut known, wanted) = ((self.root.1 * per_digit).max(1), digits * per_digit);
        while known < wanted {
            // Rounded so that the last step is a doubling too.
            known = wanted.div_ceil(wanted.div_ceil(2 * known).next_power_of_two());
            let (modulus, root) = (Int::from(p).pow(known as u32), &self.root.0);
            let (mut value, mut slope) = (Int::ZERO, Int::ZERO);
            for c in self.field.modulus().iter().rev() {
                self.context.poll()?;
                slope = (&(&slope * root) + &value).div_mod(&modulus).1;
                value = (&(&value * root) + c).div_mod(&modulus).1;
            }
            let inverse = slope.inverse_mod(&modulus).expect("the root is simple");
            self.root.0 = (root - &(&value * &inverse)).div_mod(&modulus).1;
        }
        self.root.1 = digits;
        Ok(())
    }

    /// The combination of the rows that is `(P^k, 0, ..., 0)`, from its images modulo word primes.
    fn multipliers(&self) -> Result<Vec<Int>> {
        let (d, mut crt) = (self.field.degree(), Crt::new(self.field.degree()));
        // They are at most `P^k` times the lengths of the dual vectors, which are below 1.
        for prime in word_primes().map(WordPrime::new) {
            self.context.poll()?;
            let mut system = Vec::with_capacity(d * (d + 1));
            for j in 0..d {
                system.extend(self.basis.iter().map(|row| prime.integer(&row[j])));
                system.push(if j == 0 { prime.integer(&self.modulus) } else { 0 });
            }
            linear::row_reduce(&prime, &mut system, d + 1);
            let solution: Vec<_> = system.chunks_exact(d + 1).map(|row| row[d]).collect();
            crt.push(prime.modulus(), &solution);
            if crt.modulus().bits() > self.modulus.bits() + 1 {
                break;
            }
        }
        Ok(crt.symmetric())
    }

    /// The vector with this value whose products with the dual basis are below `2^-margin`, if any.
    pub fn small_vector(&self, value: &[u64], margin: u64) -> Result<Option<Vec<Int>>> {
        let (adic, d) = (self.adic, self.field.degree());
        // Enough digits of each product for the rounding of their combination to be exact.
        let kept = adic.digits_for(lll::entry_bits(&self.basis) + u64::from(d.ilog2()) + 3);
        let mut products = vec![Int::ZERO; d];
        for dual in &self.duals {
            let mut fraction = adic.product(value, &dual.multiplier, self.context)?;
            fraction.splice(..0, std::iter::repeat_n(0, kept));
            let top = &fraction[fraction.len() - kept..];
            if top[kept - 1].min(adic.base() - top[kept - 1]) > adic.base() >> margin {
                return Ok(None);
            }
            products[dual.row] = adic.symmetric(top);
        }
        let scale = Int::from(adic.base()).pow(kept as u32);
        Ok(Some(self.combination(&products)?.iter().map(|x| x.div_nearest(&scale)).collect()))
    }
}

/// `matrix * basis`, if no sum leaves a word.
fn short_product(matrix: &[Vec<i64>], basis: &[Vec<Int>]) -> Option<Vec<Vec<Int>>> {
    let weight = matrix.iter().map(|row| row.iter().map(|x| x.abs()).sum::<i64>()).max()?;
    if u64::from(weight.ilog2()) + 1 + lll::entry_bits(basis) > 63 {
        return None;
    }
    let column = |j: usize| basis.iter().map(|row| row[j].to_i64()).collect();
    let columns: Vec<Vec<i64>> = (0..basis.len()).map(column).collect::<Option<_>>()?;
    let dot = |a: &[i64], b: &[i64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<i64>().into();
    Some(matrix.iter().map(|row| columns.iter().map(|column| dot(row, column)).collect()).collect())
}
