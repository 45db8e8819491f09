//! Powers and square roots modulo a word prime at the lowest degrees, where the time is the
//! latency of a chain of squarings: operands stay in registers, in Montgomery form.

use std::convert::Infallible;

use super::windows::{by_windows, leading_part};
use crate::arith::inverse_of_odd;
use crate::arith::{Modulus, limbs};
use crate::field::WordPrime;

/// Values are times 2^64 and below `2p`. Up to degree 8, a sum of their products is below `2^64 p`
/// if `p` is below this.
const PRIME_BOUND: u64 = 1 << 58;

#[derive(Clone, Copy)]
struct Montgomery {
    p: u64,
    inverse: u64,
}

impl Montgomery {
    fn new(modulus: &Modulus) -> Option<Self> {
        let p = modulus.get();
        (p % 2 == 1 && p < PRIME_BOUND).then(|| Self { p, inverse: inverse_of_odd(p) })
    }

    #[inline(always)]
    fn reduce(self, a: u128) -> u64 {
        let multiple = wide((a as u64).wrapping_mul(self.inverse), self.p);
        (a >> 64) as u64 + self.p - (multiple >> 64) as u64
    }

    fn plain(self, a: u64) -> u64 {
        let a = self.reduce(a.into());
        a.min(a.wrapping_sub(self.p))
    }
}

#[inline(always)]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

/// `base`, or `x`, to a positive power, given the residues of `x^n .. x^(2n - 1)` in `table`.
/// Returns `None` where the degree or the prime is out of range.
pub(super) fn pow(
    field: &WordPrime,
    table: &[u64],
    base: Option<&[u64]>,
    exponent: &[u64],
) -> Option<Vec<u64>> {
    let fixed = match table.len() {
        4 => fixed_pow::<2>,
        9 => fixed_pow::<3>,
        16 => fixed_pow::<4>,
        25 => fixed_pow::<5>,
        36 => fixed_pow::<6>,
        49 => fixed_pow::<7>,
        64 => fixed_pow::<8>,
        _ => return None,
    };
    Some(fixed(field.modulus(), Montgomery::new(field.modulus())?, table, base, exponent))
}

/// A sum of three products, divided by 2^64, if the prime allows that.
pub(super) fn scaled_dot(field: &WordPrime) -> Option<impl Fn([[&u64; 2]; 3]) -> u64 + Copy> {
    let p = field.modulus().get();
    let form = Montgomery { p, inverse: inverse_of_odd(p) };
    (p % 2 == 1 && p <= u64::MAX / 3).then_some(move |[[a, b], [c, d], [e, f]]: [[&u64; 2]; 3]| {
        let sum = form.reduce(wide(*a, *b) + wide(*c, *d) + wide(*e, *f));
        sum.min(sum.wrapping_sub(p))
    })
}

fn fixed_pow<const N: usize>(
    modulus: &Modulus,
    form: Montgomery,
    table: &[u64],
    base: Option<&[u64]>,
    exponent: &[u64],
) -> Vec<u64> {
    let enter = |a: &[u64]| -> [u64; N] { std::array::from_fn(|i| modulus.reduce_pair(a[i], 0)) };
    let table: [[u64; N]; N] = std::array::from_fn(|i| enter(&table[i * N..]));
    let mut power = [0; N];
    if let Some(base) = base {
        let Ok(result) = by_windows::<_, Infallible>(enter(base), exponent, |a, b| {
            *a = match b {
                Some(b) => multiply::<N, false, 0>(form, &table, a, b),
                None => multiply::<N, true, 0>(form, &table, a, a),
            };
            Ok(())
        });
        power = result;
    } else {
        let (degree, bits) = leading_part(exponent, N);
        power[degree] = modulus.reduce_pair(1, 0);
        for bit in (0..bits).rev() {
            power = match limbs::word_at(exponent, bit) & 1 {
                0 => multiply::<N, true, 0>(form, &table, &power, &power),
                _ => multiply::<N, true, 1>(form, &table, &power, &power),
            };
        }
    }
    power.iter().map(|&a| form.plain(a)).collect()
}

/// Expands `$body` for each index below `$count`, which is at most 8. The optimizer leaves nested
/// loops of this size rolled, and then spills the sums.
macro_rules! unrolled {
    ($index:ident < $count:expr, $body:expr) => {
        unrolled!(@ $index, $count, $body, 0 1 2 3 4 5 6 7)
    };
    (@ $index:ident, $count:expr, $body:expr, $($value:literal)*) => {{$(
        let $index: usize = $value;
        if $index < $count {
            $body;
        }
    )*}};
}

/// `a * b * x^SHIFT`.
#[inline(always)]
#[allow(unconditional_panic, clippy::out_of_bounds_indexing)]
fn multiply<const N: usize, const SQUARE: bool, const SHIFT: usize>(
    form: Montgomery,
    table: &[[u64; N]; N],
    a: &[u64; N],
    b: &[u64; N],
) -> [u64; N] {
    let (mut high, mut out) = ([0; N], [0; N]);
    unrolled!(k < N - 1 + SHIFT, high[k] = form.reduce(column::<N, SQUARE>(a, b, N + k - SHIFT)));
    unrolled!(k < N, {
        let low = k.checked_sub(SHIFT).map_or(0, |k| column::<N, SQUARE>(a, b, k));
        out[k] =
            form.reduce((0..N - 1 + SHIFT).fold(low, |sum, i| sum + wide(high[i], table[i][k])));
    });
    out
}

#[inline(always)]
fn column<const N: usize, const SQUARE: bool>(a: &[u64; N], b: &[u64; N], k: usize) -> u128 {
    let mut sum = 0;
    for (i, &a) in a.iter().enumerate() {
        if i <= k && k - i < N && (!SQUARE || 2 * i <= k) {
            sum += wide(if SQUARE && 2 * i < k { 2 * a } else { a }, b[k - i]);
        }
    }
    sum
}

fn scalar_pow(modulus: &Modulus, base: u64, mut exponent: u64) -> u64 {
    let Some(form) = Montgomery::new(modulus) else { return modulus.pow(base, exponent) };
    let (mut base, mut power) = (modulus.reduce_pair(base, 0), modulus.reduce_pair(1, 0));
    while exponent != 0 {
        let product = form.reduce(wide(power, base));
        power = std::hint::select_unpredictable(exponent & 1 == 1, product, power);
        (base, exponent) = (form.reduce(wide(base, base)), exponent >> 1);
    }
    form.plain(power)
}

/// Whether `a` is not a square modulo the odd prime `n`, by quadratic reciprocity.
fn is_nonresidue(mut a: u64, mut n: u64) -> bool {
    let mut negative = false;
    while a != 0 {
        negative ^= a.trailing_zeros() % 2 == 1 && matches!(n % 8, 3 | 5);
        a >>= a.trailing_zeros();
        negative ^= a % 4 == 3 && n % 4 == 3;
        (a, n) = (n % a, a);
    }
    negative
}

/// A square root modulo an odd prime, by Tonelli and Shanks with the least nonresidue.
fn square_root(modulus: &Modulus, a: u64) -> Option<u64> {
    if a == 0 {
        return Some(0);
    }
    let p = modulus.get();
    let mut order = (p - 1).trailing_zeros();
    let odd = p >> order;
    let half_power = scalar_pow(modulus, a, odd / 2);
    let mut root = modulus.mul(half_power, a);
    // `root^2 = a * error`, and `generator` has order `2^order`.
    let (mut error, mut generator) = (modulus.mul(half_power, root), None);
    while error != 1 {
        let square = |x: u64| modulus.mul(x, x);
        let powers = std::iter::successors(Some(error), |&x| Some(square(x)));
        let least = powers.take(order as usize).position(|x| x == 1)? as u32;
        let start = generator.unwrap_or_else(|| {
            let nonresidue = (2..p).find(|&z| is_nonresidue(z, p));
            scalar_pow(modulus, nonresidue.expect("half the residues are not squares"), odd)
        });
        let factor = (least + 1..order).fold(start, |x, _| square(x));
        (root, error) = (modulus.mul(root, factor), modulus.mul(error, square(factor)));
        (generator, order) = (Some(square(factor)), least);
    }
    Some(root)
}

/// The `r` and `s` with `x^2 + b x + c = (x + r)(x + s)` modulo an odd prime, if they exist.
pub(super) fn split_quadratic(field: &WordPrime, c: u64, b: u64) -> Option<[u64; 2]> {
    let modulus = field.modulus();
    let half = b / 2 + b % 2 * modulus.get().div_ceil(2);
    let root = square_root(modulus, modulus.sub(modulus.mul(half, half), c))?;
    Some([modulus.add(half, root), modulus.sub(half, root)])
}
