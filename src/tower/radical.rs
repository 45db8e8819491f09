//! A rational power of a rational number, and the multiplicative relations among several.
//!
//! Over pairwise coprime integers that are no powers, a product of rational powers is rational only
//! if each exponent is an integer. Such a base comes from gcds: no integer is factored.
//! Source: Bach, Driscoll and Shallit, "Factor refinement" (1993).

use crate::arith::{Int, prime_divisors};
use crate::control::{Context, Result};
use crate::field::{Field, Rational, Rationals, Ring};

/// The principal value of `radicand^exponent`: positive for a positive radicand, and otherwise with
/// the argument `exponent * pi`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Radical {
    /// Not zero.
    pub radicand: Rational,
    /// Its numerator and denominator are below 2^32.
    pub exponent: Rational,
}

impl Radical {
    /// `exp(2 pi i / order)`.
    pub fn root_of_unity(order: u32) -> Self {
        Self { radicand: Int::from(-1).into(), exponent: Rational::new(2.into(), order.into()) }
    }

    /// The least power of it that is an integer power of the radicand.
    pub fn index(&self) -> u64 {
        self.exponent.denominator().to_u64().expect("an index is short")
    }

    /// Whether it lies on the real or the imaginary axis.
    pub(super) fn is_on_an_axis(&self) -> bool {
        !self.radicand.numerator().is_negative() || self.index() <= 2
    }

    /// Its order, if it is a power of -1.
    pub(super) fn order(&self) -> Option<u64> {
        let doubled = if self.exponent.numerator().is_odd() { 2 } else { 1 };
        (self.radicand == Int::from(-1).into()).then(|| doubled * self.index())
    }
}

/// -1, and then pairwise coprime integers above 1.
pub(super) struct CoprimeBase(Vec<Int>);

impl CoprimeBase {
    /// A base for all of `radicals`, in which no integer is a power that their indices could undo.
    pub fn new(radicals: &[&Radical], context: &Context) -> Result<Self> {
        let parts = |r: &&Radical| [r.radicand.numerator().abs(), r.radicand.denominator().clone()];
        let (mut pending, mut base): (Vec<_>, Vec<Int>) =
            (radicals.iter().flat_map(parts).collect(), Vec::new());
        while let Some(next) = pending.pop() {
            context.poll()?;
            match base.iter().position(|known| !known.gcd(&next).is_one()) {
                _ if next.is_one() => {}
                None => base.push(next),
                Some(index) => {
                    let known = base.swap_remove(index);
                    let shared = known.gcd(&next);
                    pending.extend([known, next].map(|n| remove(n, &shared).0));
                    pending.push(shared);
                }
            }
        }
        for prime in radicals.iter().flat_map(|radical| prime_divisors(radical.index())) {
            for n in &mut base {
                while prime < n.bits() {
                    context.poll()?;
                    let Some(root) = n.exact_root(prime as u32) else { break };
                    *n = root;
                }
            }
        }
        base.insert(0, Int::from(-1));
        Ok(Self(base))
    }

    /// The exponent of each element of the base in `radical`.
    pub fn exponents(&self, radical: &Radical) -> Vec<Rational> {
        let (above, below) = (radical.radicand.numerator(), radical.radicand.denominator());
        let valuation = |n: &Int| remove(above.abs(), n).1 - remove(below.clone(), n).1;
        let whole =
            [above.is_negative().into()].into_iter().chain(self.0[1..].iter().map(valuation));
        whole.map(|e: i64| Rationals.mul(&Int::from(e).into(), &radical.exponent)).collect()
    }

    /// The product with these exponents, which are integers.
    pub fn product(&self, exponents: &[Rational]) -> Rational {
        self.0.iter().zip(exponents).fold(Rationals.one(), |product, (n, exponent)| {
            let power = Rationals.pow_integer(&n.clone().into(), &exponent.numerator().abs());
            match exponent.numerator().is_negative() {
                true => Rationals.mul(&product, &Rationals.inv(&power)),
                false => Rationals.mul(&product, &power),
            }
        })
    }

    /// The natural logarithm of the product with these exponents: its real part, and its imaginary
    /// part over pi.
    pub fn logarithm(&self, exponents: &[Rational]) -> (f64, f64) {
        let value = |e: &Rational| {
            let size = (log(e.numerator()) - log(e.denominator())).exp();
            if e.numerator().is_negative() { -size } else { size }
        };
        let real = self.0.iter().zip(exponents).skip(1).map(|(n, e)| log(n) * value(e)).sum();
        (real, value(&exponents[0]))
    }
}

/// `n` without its factors `divisor`, and how many they were.
fn remove(mut n: Int, divisor: &Int) -> (Int, i64) {
    let mut count = 0;
    while let Some(quotient) = n.div_exact(divisor) {
        (n, count) = (quotient, count + 1);
    }
    (n, count)
}

/// The natural logarithm of the absolute value.
pub(super) fn log(n: &Int) -> f64 {
    let dropped = n.bits().saturating_sub(63);
    let top = crate::arith::limbs::word_at(&n.magnitude(), dropped);
    (top as f64).ln() + dropped as f64 * std::f64::consts::LN_2
}
