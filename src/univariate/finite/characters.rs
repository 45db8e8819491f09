//! Splits a polynomial many ways with one power.
//!
//! Let `a` have a value in GF(r) modulo each factor, and let `L` divide `r - 1`. Then `a^((r - 1) / L)`
//! has `L` nonzero values, which gcds tell apart one prime of `L` at a time.
//! Source: Moenck, "On the efficiency of algorithms for polynomial factoring" (1977).

use crate::arith::{Int, is_prime_word};
use crate::control::{Context, Random, Result};
use crate::field::FiniteField;
use crate::univariate::basic::{subtract, trimmed};
use crate::univariate::residues::Residues;
use crate::univariate::windows::by_windows;
use crate::univariate::{gcd, quotient, rem};

pub(super) struct Characters<E> {
    order: Int,
    /// The primes of `L`, rising, with repeats.
    primes: Vec<u64>,
    /// For each, `a` to `r - 1` over the product of the primes so far.
    powers: Vec<Vec<E>>,
}

/// Roots of unity whose orders are the products of the first primes, each a power of the next. They
/// serve all characters of one order.
pub(super) type Unity<E> = Vec<E>;

impl<E: Clone + PartialEq> Characters<E> {
    /// Of `a`, or of `x`, for an odd `order` and about `count` factors.
    pub fn new<F: FiniteField<Elem = E>>(
        ring: &mut Residues<F>,
        a: Option<&[E]>,
        order: &Int,
        count: usize,
    ) -> Result<Self> {
        let (mut exponent, mut primes, mut values) = (order - &Int::ONE, Vec::new(), 1);
        // A prime costs as many gcds, where each bit of it saves one power. Beyond the square of the
        // count, values seldom collide.
        let enough = if order.bits() <= 64 && count <= 4 { 2 } else { 4 * (count as u64).pow(2) };
        for prime in (2..=(3 + order.bits() / 8).min(64)).filter(|&n| is_prime_word(n)) {
            while values < enough
                && let Some(rest) = exponent.div_exact(&prime.into())
            {
                (exponent, values) = (rest, values * prime);
                primes.push(prime);
            }
        }
        let mut powers = vec![ring.pow(a, &exponent)?];
        for &prime in primes[1..].iter().rev() {
            powers.insert(0, ring.pow(Some(&powers[0]), &prime.into())?);
        }
        Ok(Self { order: order.clone(), primes, powers })
    }

    /// The power `(r - 1) / 2`.
    pub fn quadratic(&self) -> &[E] {
        &self.powers[0]
    }

    /// Splits `f`, a divisor of the modulus whose factors have one `degree`, by their values.
    pub fn separate<F: FiniteField<Elem = E>>(
        self,
        field: &F,
        (f, degree): (Vec<E>, usize),
        unity: &mut Unity<E>,
        context: &Context,
        random: &mut Random,
    ) -> Result<Vec<Vec<E>>> {
        if unity.len() < self.primes.len() {
            *unity = self.roots_of_unity(field, context, random)?;
        }
        // A piece has the powers still to use, and its value's logarithm modulo the primes used.
        let (mut pending, mut pieces) = (vec![(f, self.powers, 0, 1)], Vec::new());
        while let Some((mut rest, mut powers, logarithm, used)) = pending.pop() {
            if rest.len() <= degree + 1 || powers.is_empty() {
                pieces.push(rest);
                continue;
            }
            for power in &mut powers {
                *power = rem(field, trimmed(field, power), &rest, context)?;
            }
            let level = self.primes.len() - powers.len();
            let (mut power, prime, root) = (powers.remove(0), self.primes[level], &unity[level]);
            let (mut value, step) = (field.pow(root, logarithm), field.pow(root, used));
            subtract(field, &mut power, std::slice::from_ref(&value));
            // The last value takes what is left, and so do the factors of `a`.
            for digit in 0..prime - 1 {
                let part = gcd(field, &rest, &power, context)?;
                if part.len() > 1 {
                    rest = quotient(field, &rest, &part, context)?;
                    pending.push((part, powers.clone(), logarithm + digit * used, used * prime));
                }
                if rest.len() <= degree + 1 {
                    break;
                }
                let next = field.mul(&value, &step);
                subtract(field, &mut power, &[field.sub(&next, &value)]);
                value = next;
            }
            if rest.len() > 1 {
                pending.push((rest, powers, logarithm + (prime - 1) * used, used * prime));
            }
        }
        Ok(pieces)
    }

    fn roots_of_unity<F: FiniteField<Elem = E>>(
        &self,
        field: &F,
        context: &Context,
        random: &mut Random,
    ) -> Result<Unity<E>> {
        if self.primes.len() == 1 {
            return Ok(vec![field.neg(&field.one())]);
        }
        let order: u64 = self.primes.iter().product();
        let exponent = (&self.order - &Int::ONE).quotient(&order.into());
        let (mut missing, mut root): (Vec<_>, _) =
            (self.primes.chunk_by(|a, b| a == b).collect(), field.one());
        while !missing.is_empty() {
            let base = random_in(field, &self.order, random);
            let base = power(field, &base, &exponent, context)?;
            missing.retain(|primes| {
                let part = field.pow(&base, order / primes.iter().product::<u64>());
                let least = field.pow(&part, primes[1..].iter().product());
                let serves = least != field.one() && !field.is_zero(&least);
                if serves {
                    root = field.mul(&root, &part);
                }
                !serves
            });
        }
        let mut roots = vec![root];
        for &prime in self.primes[1..].iter().rev() {
            roots.insert(0, field.pow(&roots[0], prime));
        }
        Ok(roots)
    }
}

/// A random element of the subfield of this order, which is the field or its prime field.
pub(super) fn random_in<F: FiniteField>(field: &F, order: &Int, random: &mut Random) -> F::Elem {
    let element = field.random(random);
    if field.degree() > 1 && *order == field.characteristic() {
        return field.element(&field.coordinates(&element)[..1]);
    }
    element
}

/// A power of an element that polls, as a field's order can be long.
pub(super) fn power<F: FiniteField>(
    field: &F,
    base: &F::Elem,
    exponent: &Int,
    context: &Context,
) -> Result<F::Elem> {
    if let Some(word) = exponent.to_u64() {
        return Ok(field.pow(base, word));
    }
    by_windows(base.clone(), &exponent.to_limbs(), |a, b| {
        *a = field.mul(a, b.unwrap_or(a));
        context.poll()
    })
}
