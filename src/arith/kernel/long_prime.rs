//! Sums of products modulo a prime of several words, on planes of 52-bit digits. Digits of
//! 28 bits, which AVX2 could multiply, were no quicker than words one at a time.
//!
//! An element of `n` words is in Montgomery's form for `R = 2^(64 (n + 1))`. The quotient of the
//! reduction is found whole, so both its steps are convolutions too.
//! Source: Montgomery, "Modular multiplication without trial division" (1985).

#![allow(clippy::needless_range_loop)]

use super::arithmetic::{DigitLoop, InstructionSet, VectorLoop};
use super::cpu::Kernel;
use super::lanes::{DigitLanes, Lanes};
use super::planes::{
    Element, GAP, PASS, Planar, Products, Space, Sums, UNROLLED_DIGITS, add_product, filled,
};
use super::sets::dispatch;
use crate::arith::{Int, limbs};

const BITS: usize = 52;
/// How many products a sum holds: a carry adds the high halves of one column to the low halves of
/// the next.
const CAPACITY: usize = 2048;

/// The constants of one prime for one kernel.
pub(crate) struct LongPrime {
    kernel: Kernel,
    lanes: usize,
    words: usize,
    /// The digits of `p`, and of `-1 / p` modulo `R`.
    modulus: Vec<u64>,
    inverse: Vec<u64>,
}

impl LongPrime {
    /// `None` unless `kernel` multiplies digits, and the odd prime `p` is short enough for its sums.
    pub fn new(p: &Int, kernel: Kernel) -> Option<Self> {
        let (lanes, bits) = (dispatch(kernel, OnDigits(LaneCount))?, BITS as u64);
        let words = p.bits().div_ceil(64) as usize;
        if p.bits().div_ceil(bits) as usize * (PASS + 2) > CAPACITY {
            return None;
        }
        let radix = Int::from(2).pow(64 * (words as u32 + 1));
        let inverse = &radix - &p.inverse_mod(&radix)?;
        let digits = |value: &Int, total: u64| {
            let words = value.to_limbs();
            let digit = |i| limbs::word_at(&words, i * bits) % (1 << bits);
            (0..total.div_ceil(bits)).map(digit).collect()
        };
        let (modulus, inverse) = (digits(p, p.bits()), digits(&inverse, radix.bits() - 1));
        Some(Self { kernel, lanes, words, modulus, inverse })
    }

    pub fn lanes(&self) -> usize {
        self.lanes
    }

    pub fn digits(&self) -> usize {
        self.modulus.len()
    }

    /// Each result has `n + 1` words. It is below `2 p`, and hardly ever above `p`.
    pub fn sums<E: Element>(&self, sums: Sums<E>) {
        dispatch(self.kernel, OnDigits((self, sums))).expect("the constructor tried this kernel");
    }
}

struct OnDigits<T>(T);

impl<T: DigitLoop> VectorLoop for OnDigits<T> {
    type Output = Option<T::Output>;

    #[inline(always)]
    fn run<L: InstructionSet>(self, lanes: L) -> Self::Output {
        lanes.on_digits(self.0)
    }
}

struct LaneCount;

impl DigitLoop for LaneCount {
    type Output = usize;

    fn run<L: DigitLanes>(self, _: L) -> usize {
        L::COUNT
    }
}

impl<E: Element> DigitLoop for (&LongPrime, Sums<'_, E>) {
    type Output = ();

    #[inline(always)]
    fn run<L: DigitLanes>(self, lanes: L) {
        let (prime, sums) = self;
        match prime.words {
            2 => sums.run(lanes, OnLanes::<L, 2>::new(lanes, prime, None)),
            3 => sums.run(lanes, OnLanes::<L, 3>::new(lanes, prime, None)),
            4 => sums.run(lanes, OnLanes::<L, 4>::new(lanes, prime, None)),
            _ => {
                let space = &mut (Space::new(), Space::new());
                sums.run(lanes, OnLanes::<L, 0>::new(lanes, prime, Some(space)));
            }
        }
    }
}

/// Exact sums of products of digits.
#[derive(Clone, Copy)]
struct Digits<L>(L);

impl<L: DigitLanes> Products<L> for Digits<L> {
    type Sum = Sum<L>;

    #[inline(always)]
    fn empty(self) -> Sum<L> {
        [self.0.splat(0); 2]
    }

    #[inline(always)]
    fn add_product(self, [low, high]: Sum<L>, a: L::Vector, b: L::Vector) -> Sum<L> {
        [self.0.plus_low(low, a, b), self.0.plus_high(high, a, b)]
    }
}

/// The last digit of `sum + carry`, and the number above it.
#[inline(always)]
fn last_digit<L: Lanes>(l: L, [low, high]: Sum<L>, carry: L::Vector) -> [L::Vector; 2] {
    let total = l.add(low, carry);
    [l.and(total, l.splat((1 << BITS) - 1)), l.add(high, l.shr(total, BITS as u32))]
}

/// The low halves of the products, and their high halves.
type Sum<L> = [<L as Lanes>::Vector; 2];
type Planes<L> = [<L as Lanes>::Vector];
type Spaces<L> = (Space<<L as Lanes>::Vector, 64>, Space<Sum<L>>);

/// The planes that a reduction needs: `p` and `-1 / p` between gaps, then the digits of a sum.
const fn planes_for(k: usize, m: usize) -> usize {
    3 * GAP + 2 * (k + m) + 1
}

/// `WORDS` is 0 unless the code is unrolled for that length.
struct OnLanes<'a, L: DigitLanes, const WORDS: usize> {
    lanes: L,
    prime: &'a LongPrime,
    /// Working space, unless the code is unrolled.
    planes: &'a mut Planes<L>,
    low: &'a mut [Sum<L>],
}

impl<'a, L: DigitLanes, const WORDS: usize> OnLanes<'a, L, WORDS> {
    #[inline(always)]
    fn new(lanes: L, prime: &'a LongPrime, space: Option<&'a mut Spaces<L>>) -> Self {
        let mut field = Self { lanes, prime, planes: &mut [], low: &mut [] };
        if let Some((planes, low)) = space {
            let (k, m) = (field.digits(), field.radix_digits());
            let planes = filled(planes, planes_for(k, m), lanes.splat(0));
            field.spread_constants(planes);
            (field.planes, field.low) = (planes, filled(low, m + GAP, field.products().empty()));
        }
        field
    }

    #[inline(always)]
    fn radix_digits(&self) -> usize {
        (64 * (self.words() + 1)).div_ceil(BITS)
    }

    #[inline(always)]
    fn spread_constants(&self, planes: &mut Planes<L>) {
        for i in 0..self.digits() {
            planes[GAP + i] = self.lanes.splat(*self.prime.modulus.get(i).unwrap_or(&0));
        }
        for i in 0..self.radix_digits() {
            planes[2 * GAP + self.digits() + i] = self.lanes.splat(self.prime.inverse[i]);
        }
    }

    /// Divides by `R` modulo `p`. `low` is empty, and is left so.
    #[inline(always)]
    fn divide(
        &self,
        words: &mut Planes<L>,
        columns: &mut [Sum<L>],
        planes: &mut Planes<L>,
        low: &mut [Sum<L>],
    ) {
        let (l, products, bits) = (self.lanes, self.products(), BITS);
        let (k, m, len) = (self.digits(), self.radix_digits(), self.columns());
        let (constants, digits) = planes.split_at_mut(3 * GAP + k + m);
        let radix_bits = 64 * (self.words() + 1);
        let (mask, top_mask) = ((1 << bits) - 1, (1 << (radix_bits - (m - 1) * bits)) - 1);
        carry(l, &mut digits[..m], columns);
        add_product::<L, Self>(products, low, 0..m, [digits, &constants[GAP + k..]], [m, m]);
        carry(l, &mut digits[..m], low);
        low.fill(products.empty());
        digits[m - 1] = l.and(digits[m - 1], l.splat(top_mask));
        // The total is a multiple of `R`, and the columns below `first` hold less than `R`. So they
        // are left out, and the rest is rounded up.
        let first = (64 * self.words() - 1) / bits;
        add_product::<L, Self>(products, columns, first..m + k - 1, [digits, constants], [m, k]);
        for i in first..m {
            let ones = if i == m - 1 { top_mask } else { mask };
            columns[i][0] = l.add(columns[i][0], l.splat(ones));
        }
        carry(l, &mut digits[first..len], &columns[first..]);
        for word in 0..self.words() + 1 {
            let (i, shift) = ((radix_bits + 64 * word) / bits, (radix_bits + 64 * word) % bits);
            words[word] = if i < len { l.shr(digits[i], shift as u32) } else { l.splat(0) };
            for next in 1..64 / bits + 2 {
                if i + next < len && next * bits - shift < 64 {
                    let part = l.shl(digits[i + next], (next * bits - shift) as u32);
                    words[word] = l.xor(words[word], part);
                }
            }
        }
    }
}

/// Carries `columns` into `digits`, and drops what is carried out of the last.
#[inline(always)]
fn carry<L: DigitLanes>(lanes: L, digits: &mut [L::Vector], columns: &[Sum<L>]) {
    let (columns, mut carry) = (&columns[..digits.len()], lanes.splat(0));
    for i in 0..digits.len() {
        [digits[i], carry] = last_digit(lanes, columns[i], carry);
    }
}

impl<L: DigitLanes, const WORDS: usize> Planar<L> for OnLanes<'_, L, WORDS> {
    type Products = Digits<L>;
    const UNROLLED: bool = WORDS > 0;

    #[inline(always)]
    fn products(&self) -> Digits<L> {
        Digits(self.lanes)
    }

    #[inline(always)]
    fn words(&self) -> usize {
        if Self::UNROLLED { WORDS } else { self.prime.words }
    }

    #[inline(always)]
    fn digits(&self) -> usize {
        if Self::UNROLLED { (64 * WORDS).div_ceil(BITS) } else { self.prime.digits() }
    }

    /// Enough for `2 p R`.
    #[inline(always)]
    fn columns(&self) -> usize {
        self.radix_digits() + self.digits() + 1
    }

    /// The reduction adds as much as a term does, and the carries less.
    #[inline(always)]
    fn capacity(&self) -> usize {
        CAPACITY / self.digits() - 2
    }

    #[inline(always)]
    fn split(&self, digits: &mut [L::Vector], words: &[L::Vector]) {
        let (l, bits) = (self.lanes, BITS);
        for i in 0..digits.len() {
            let (word, shift) = (i * bits / 64, (i * bits % 64) as u32);
            let joined = l.xor(l.shr(words[word], shift), l.shl(words[word + 1], 64 - shift));
            digits[i] = l.and(joined, l.splat((1 << bits) - 1));
        }
    }

    #[inline(always)]
    fn relieve(&mut self, columns: &mut [Sum<L>], _: usize) {
        let (zero, mut carry) = (self.lanes.splat(0), self.lanes.splat(0));
        for i in 0..self.columns() {
            [columns[i][0], carry] = last_digit(self.lanes, columns[i], carry);
            columns[i][1] = zero;
        }
    }

    #[inline(always)]
    fn reduce(&mut self, words: &mut Planes<L>, columns: &mut [Sum<L>], _: usize) {
        if Self::UNROLLED {
            const RADIX_DIGITS: usize = UNROLLED_DIGITS + 2;
            let planes = &mut [self.lanes.splat(0); planes_for(UNROLLED_DIGITS, RADIX_DIGITS)];
            self.spread_constants(planes);
            return self.divide(
                words,
                columns,
                planes,
                &mut [self.products().empty(); RADIX_DIGITS],
            );
        }
        let (planes, low) = (std::mem::take(&mut self.planes), std::mem::take(&mut self.low));
        self.divide(words, columns, planes, low);
        (self.planes, self.low) = (planes, low);
    }
}
