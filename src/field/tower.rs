//! Products and inverses in a number field with several generators.
//!
//! An element is its integer coordinates on the products of powers of the generators, the first
//! generator running fastest. They stay short there: on the powers of a primitive element of the
//! field of six square roots, `sqrt(2)` alone takes thousands of bits for each coordinate.
//! Cost: O(2^m d^2) integer operations for a product in degree `d` with `m` generators, O(d^2) if
//! the moduli are rational, and less for each block of zeros.

use smallvec::{SmallVec, smallvec};

use super::{Field, Integers, Rational, Rationals, Ring, WordPrime, linear};
use crate::arith::Int;
use crate::control::{Context, Result};

/// One generator, over the field of the levels before it.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Level {
    degree: usize,
    /// The degree of the field before it.
    width: usize,
    /// Each lower coefficient of the modulus, negated, as `width` integers.
    tail: Vec<Int>,
    /// The leading coefficient of the modulus.
    leading: Int,
    derivative: Vec<Int>,
    /// What a product at this level is multiplied by, so that it needs no fractions.
    scale: Int,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Tower {
    levels: Vec<Level>,
    /// An element that generates the field, if its characteristic polynomial is squarefree.
    primitive: Vec<Int>,
}

impl Tower {
    /// Q, the foot of each tower.
    pub fn rationals() -> Self {
        Self { levels: Vec::new(), primitive: vec![Int::ZERO] }
    }

    /// Adds a generator of degree 2 or more, and `weight` times it to the primitive element.
    /// `modulus` has the coordinates of each coefficient in turn, and its last is an integer.
    pub fn extended(&self, modulus: &[Int], weight: &Int) -> Self {
        let width = self.primitive.len();
        let degree = modulus.len() / width - 1;
        let (leading, below) = (modulus[degree * width].clone(), scale(&self.levels));
        let slope = |(index, c): (usize, &Int)| c * &Int::from((index / width) as u64);
        let level = Level {
            degree,
            width,
            tail: modulus[..degree * width].iter().map(|c| -c).collect(),
            derivative: modulus.iter().enumerate().skip(width).map(slope).collect(),
            scale: below * &(below * &leading).pow(degree as u32 - 1),
            leading,
        };
        let mut tower = self.clone();
        tower.levels.push(level);
        tower.primitive.resize(degree * width, Int::ZERO);
        tower.primitive[width] = weight.clone();
        tower
    }

    /// The numerators and the denominator of `a * b`.
    pub fn product(&self, a: &[Int], b: &[Int]) -> (Vec<Int>, &Int) {
        (product(&self.levels, a, b), scale(&self.levels))
    }

    /// The numerators and the denominator of the inverse of the nonzero `a`.
    pub fn inverse(&self, a: &[Int]) -> (Vec<Int>, Int) {
        let (cofactor, scale) = (cofactor(&self.levels, a), scale(&self.levels));
        let norm = product(&self.levels, a, &cofactor).swap_remove(0);
        (cofactor.iter().map(|c| c * scale).collect(), norm)
    }

    pub fn primitive_element(&self) -> &[Int] {
        &self.primitive
    }

    /// That of the primitive element, the constant first, from the traces of its powers.
    pub fn characteristic_polynomial(&self, context: &Context) -> Result<Vec<Int>> {
        let degree = self.primitive.len();
        // The trace of `c` is, up to a constant, the last coordinate of `c` times the different.
        let mut power = padded(&[Int::ONE], degree);
        for level in &self.levels {
            power = product(&self.levels, &power, &padded(&level.derivative, degree));
        }
        let mut weight = Rational::new((degree as u64).into(), power[degree - 1].clone());
        let (mut traces, mut falling) = (Vec::with_capacity(degree), vec![Rationals.one()]);
        for k in 1..=degree as i64 {
            context.poll()?;
            power = product(&self.levels, &power, &self.primitive);
            let ratio = Rational::new(remove_content(&mut power), scale(&self.levels).clone());
            weight = Rationals.mul(&weight, &ratio);
            traces.insert(0, Rationals.mul(&weight, &power[degree - 1].clone().into()));
            let sum = Rationals.dot(&traces, &falling);
            falling.push(Rationals.mul(&sum, &Rational::new(Int::ONE, (-k).into())));
        }
        Rationals.normalize(&mut falling);
        Ok(falling.iter().rev().map(|c| c.numerator().clone()).collect())
    }

    /// Modulo a prime, the matrix whose rows write the basis in powers of the primitive element.
    /// `None` if the prime divides a denominator of it.
    pub fn basis_in_powers(
        &self,
        prime: &WordPrime,
        context: &Context,
    ) -> Result<Option<Vec<u64>>> {
        let degree = self.primitive.len();
        let Some(inverse) = prime.modulus().inv(prime.integer(scale(&self.levels))) else {
            return Ok(None);
        };
        context.check_memory(degree * degree, 4 * size_of::<u64>())?;
        let (mut step, mut unit) = (Vec::with_capacity(degree * degree), padded(&[], degree));
        for index in 0..degree {
            context.poll()?;
            unit[index] = Int::ONE;
            let row = product(&self.levels, &unit, &self.primitive);
            step.extend(row.iter().map(|c| prime.integer(c)));
            unit[index] = Int::ZERO;
        }
        prime.scale(&mut step, &inverse);
        let mut powers = vec![0; degree * degree];
        powers[0] = 1;
        for row in 1..degree {
            context.poll()?;
            let (known, next) = powers.split_at_mut(row * degree);
            prime.combine_rows(&mut next[..degree], &known[(row - 1) * degree..], &step, degree);
        }
        linear::inverse(prime, &powers, degree, context)
    }
}

fn scale(levels: &[Level]) -> &Int {
    static ONE: Int = Int::ONE;
    levels.last().map_or(&ONE, |level| &level.scale)
}

fn is_zero(a: &[Int]) -> bool {
    a.iter().all(Int::is_zero)
}

fn padded(a: &[Int], length: usize) -> Vec<Int> {
    a.iter().cloned().chain(std::iter::repeat(Int::ZERO)).take(length).collect()
}

/// Divides `a` by a rational number that leaves it primitive, and returns that number.
fn remove_content(a: &mut [Int]) -> Int {
    let first = a.iter().position(|c| !c.is_zero());
    first.map_or(Int::ONE, |first| Integers.normalize(&mut a[first..]))
}

/// `a * b`, times the scale of `levels`.
fn product(levels: &[Level], a: &[Int], b: &[Int]) -> Vec<Int> {
    let mut out = padded(&[], a.len());
    add_product(levels, &mut out, a, b);
    out
}

fn add_product(levels: &[Level], out: &mut [Int], a: &[Int], b: &[Int]) {
    if let Some((rational, other)) = [(a, b), (b, a)].into_iter().find(|(a, _)| is_zero(&a[1..])) {
        let factor = &rational[0] * scale(levels);
        for (out, c) in out.iter_mut().zip(other).filter(|(_, c)| !c.is_zero()) {
            *out = &*out + &(c * &factor);
        }
        return;
    }
    let (level, below) = levels.split_last().expect("an irrational element has a generator");
    let (degree, width) = (level.degree, level.width);
    let mut long: SmallVec<[Int; 12]> = smallvec![Int::ZERO; (2 * degree - 1) * width];
    for (i, a) in blocks(a, width) {
        for (j, b) in blocks(b, width) {
            add_product(below, &mut long[(i + j) * width..][..width], a, b);
        }
    }
    let step = &level.leading * scale(below);
    for top in (degree..2 * degree - 1).rev() {
        let (lower, upper) = long.split_at_mut(top * width);
        if !step.is_one() {
            lower.iter_mut().for_each(|c| *c = &*c * &step);
        }
        if !is_zero(&upper[..width]) {
            for (i, c) in blocks(&level.tail, width) {
                let target = &mut lower[(top - degree + i) * width..][..width];
                add_product(below, target, c, &upper[..width]);
            }
        }
    }
    out.iter_mut().zip(&long).for_each(|(out, c)| *out = &*out + c);
}

/// The nonzero coefficients in the last generator, with their exponents.
fn blocks(a: &[Int], width: usize) -> impl Iterator<Item = (usize, &[Int])> {
    a.chunks_exact(width).enumerate().filter(|(_, block)| !is_zero(block))
}

/// A nonzero element whose product with the nonzero `a` is rational. Faddeev and LeVerrier's
/// recurrence gives one whose product lies a level down, and divides by nothing irrational.
fn cofactor(levels: &[Level], a: &[Int]) -> Vec<Int> {
    let mut adjugate = padded(&[Int::ONE], a.len());
    let Some((level, below)) = levels.split_last() else { return adjugate };
    let mut multiple = a.to_vec();
    for k in 1..level.degree as u64 {
        if is_zero(&multiple[level.width..]) {
            break;
        }
        // The last coefficient of the product with the derivative is the trace.
        let trace = product(levels, &multiple, &level.derivative).split_off(a.len() - level.width);
        let weight = &(&level.scale * &level.leading) * &k.into();
        adjugate = multiple.iter().map(|c| c * &weight).collect();
        adjugate.iter_mut().zip(&trace).for_each(|(c, trace)| *c = &*c - trace);
        remove_content(&mut adjugate);
        multiple = product(levels, a, &adjugate);
    }
    multiple.truncate(level.width);
    remove_content(&mut multiple);
    let mut whole = product(levels, &adjugate, &padded(&cofactor(below, &multiple), a.len()));
    remove_content(&mut whole);
    whole
}
