//! Products over Z.
//!
//! A bound on the result picks the narrowest sums that hold it, which then need no check for
//! overflow: they are right modulo a power of two, and so right.

use super::digits::Digits;
use super::heights::Heights;
use super::kernel::{Kernel, Plain, Price};
use super::pairs::Plan;
use super::transform::Transforms;
use super::{Coefficients, Product};
use crate::arith::{Int, IntSum, limbs};
use crate::control::Result;
use crate::field::Integers;
use crate::sparse::Poly;

type Method = fn(&Product<Int>, &Plan) -> Result<Poly<Int>>;

impl Heights {
    /// The kernels that hold the product, the quickest first.
    pub fn kernels(self) -> impl Iterator<Item = (Price, Method)> {
        // A square doubles its factors.
        let in_words = self.sides[0].max(self.sides[1]) < 63;
        let [a, b] = self.sides.map(|bits| bits.div_ceil(64) as f64);
        let price = |product, sum_bytes| Price { product, empty: 3.0, sum_bytes };
        let kernels: [(bool, Price, Method); 7] = [
            (self.product < 64, price(0.7, 8), fixed::<Word>),
            (in_words && self.product < 128, price(0.9, 16), fixed::<DoubleWord>),
            (in_words, price(1.3, 32), fixed::<TripleWord>),
            (self.product < 128, price(1.5, 16), fixed::<Wrapping<2>>),
            (self.product < 256, price(4.5, 32), fixed::<Wrapping<4>>),
            (
                Digits::suit(self),
                price(40.0 + 0.25 * a * b, 40 * (a + b) as usize),
                fixed::<Digits>,
            ),
            (true, price(12.0 + 0.5 * a * b, 8 * size_of::<IntSum>()), |job, plan| {
                job.by_pairs(plan, &Plain(&Integers), job.coefficients)
            }),
        ];
        kernels.into_iter().filter(|(holds, ..)| *holds).map(|(_, price, method)| (price, method))
    }
}

impl Coefficients for Integers {
    fn product(&self, job: &Product<Int>) -> Result<Poly<Int>> {
        let heights = Heights::of(job.coefficients);
        let (price, method) = heights.kernels().next().expect("the last kernel holds any product");
        let plan = Plan::new(job.shape, price, job.context);
        match Transforms::within(plan.time, job.shape, heights) {
            Some(transforms) => job.unflattened(self, transforms.product(job)?),
            None => method(job, &plan),
        }
    }
}

/// A kernel on plain numbers.
trait Fixed: Kernel<Elem = Int> + Default {
    fn factor(c: &Int) -> Self::Factor;
}

fn fixed<K: Fixed>(job: &Product<Int>, plan: &Plan) -> Result<Poly<Int>> {
    let ([a, b], mut factors) = (job.coefficients, Vec::new());
    job.context.reserve(&mut factors, a.len() + b.len())?;
    factors.extend(a.iter().map(K::factor));
    factors.extend(b.iter().map(K::factor));
    job.by_pairs(plan, &K::default(), factors.split_at(a.len()).into())
}

impl Fixed for Digits {
    fn factor(c: &Int) -> Self::Factor {
        Self::of(c)
    }
}

/// Declares a kernel whose factors are single words.
macro_rules! word_kernel {
    ($name:ident, $sum:ty, $add:expr, $value:expr) => {
        #[derive(Default)]
        struct $name;

        impl Fixed for $name {
            fn factor(c: &Int) -> i64 {
                c.low_word() as i64
            }
        }

        impl Kernel for $name {
            type Factor = i64;
            type Sum = $sum;
            type Elem = Int;

            fn doubled(&self, a: &i64) -> i64 {
                2 * a
            }

            fn empty_sum(&self) -> $sum {
                Default::default()
            }

            #[inline]
            fn add_product(&self, sum: &mut $sum, a: &i64, b: &i64) {
                *sum = $add(*sum, i128::from(*a) * i128::from(*b));
            }

            #[inline]
            fn take(&self, sum: &mut $sum) -> Int {
                $value(std::mem::take(sum))
            }

            #[inline]
            fn is_zero(&self, a: &Int) -> bool {
                a.is_zero()
            }
        }
    };
}

word_kernel!(Word, i64, |sum: i64, product| sum + product as i64, Int::from);
word_kernel!(DoubleWord, i128, |sum: i128, product: i128| sum + product, Int::from);
word_kernel!(
    TripleWord,
    (u128, i64),
    |(low, high): (u128, i64), product: i128| {
        let (low, carry) = low.overflowing_add(product as u128);
        (low, high + (product >> 127) as i64 + i64::from(carry))
    },
    |(low, high): (u128, i64)| Int::from_complement(&mut [
        low as u64,
        (low >> 64) as u64,
        high as u64
    ])
);

/// Two's complement in `N` limbs.
#[derive(Default)]
struct Wrapping<const N: usize>;

impl<const N: usize> Fixed for Wrapping<N> {
    #[inline]
    fn factor(c: &Int) -> [u64; N] {
        if let Some(short) = c.to_i128() {
            return std::array::from_fn(|i| (short >> (64 * i).min(127)) as u64);
        }
        let size = c.magnitude();
        let mut factor = std::array::from_fn(|i| size.get(i).copied().unwrap_or(0));
        if c.is_negative() {
            limbs::negate(&mut factor);
        }
        factor
    }
}

impl<const N: usize> Kernel for Wrapping<N> {
    type Factor = [u64; N];
    type Sum = [u64; N];
    type Elem = Int;

    fn doubled(&self, a: &[u64; N]) -> [u64; N] {
        std::array::from_fn(|i| a[i] << 1 | if i > 0 { a[i - 1] >> 63 } else { 0 })
    }

    fn empty_sum(&self) -> [u64; N] {
        [0; N]
    }

    #[inline]
    fn add_product(&self, sum: &mut [u64; N], a: &[u64; N], b: &[u64; N]) {
        let mut total = *sum;
        for (i, &a) in a.iter().enumerate() {
            let mut carry = 0;
            for (limb, &b) in total[i..].iter_mut().zip(b) {
                let next = u128::from(a) * u128::from(b) + u128::from(*limb) + u128::from(carry);
                (*limb, carry) = (next as u64, (next >> 64) as u64);
            }
        }
        *sum = total;
    }

    #[inline]
    fn take(&self, sum: &mut [u64; N]) -> Int {
        Int::from_complement(&mut std::mem::replace(sum, [0; N]))
    }

    #[inline]
    fn is_zero(&self, a: &Int) -> bool {
        a.is_zero()
    }
}
