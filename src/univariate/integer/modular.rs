//! Products and exact division over Z, from images modulo word primes.

use crate::arith::convolve::contributors;
pub(super) use crate::arith::height;
use crate::arith::{Crt, Int, IntSum, Reducer, transform_primes};
use crate::control::{Context, Result};
use crate::field::{Integers, Ring, WordPrime};
use crate::univariate::basic::poll_after;
use crate::univariate::{div_rem, mul, trim};

/// The largest prime whose products take one instruction on any vectors.
const SHORT_PRIME: u64 = (1 << 26) - 5;
/// That prime alone mostly holds the divisors of a polynomial with coefficients of so many bits.
const SHORT_BITS: u64 = 18;
/// Beyond this length transforms count most, and a Fourier prime takes half as many.
const SHORT_LEN: usize = 1500;

/// The fields in which to look for divisors of `f`, the quickest first.
pub(super) fn fields_for(f: &[Int]) -> impl Iterator<Item = WordPrime> + use<> {
    let is_short = f.len() <= SHORT_LEN && height(f) <= SHORT_BITS;
    is_short.then_some(SHORT_PRIME).into_iter().chain(transform_primes()).map(WordPrime::new)
}

/// Divides the nonzero `f` into coprime coefficients of which the leading one is positive.
pub(in crate::univariate) fn make_primitive(f: &mut [Int]) {
    f.reverse();
    Integers.normalize(f);
    f.reverse();
}

pub(in crate::univariate) fn image(
    field: &WordPrime,
    f: &[Int],
    context: &Context,
) -> Result<Vec<u64>> {
    let (mut image, mut reducer) = (Vec::with_capacity(f.len()), Reducer::new(field.modulus()));
    for chunk in f.chunks(1024) {
        image.extend(chunk.iter().map(|c| reducer.residue(c)));
        poll_after::<WordPrime>(chunk.len() + chunk[0].bits() as usize / 8, context)?;
    }
    trim(field, &mut image);
    Ok(image)
}

/// The product of one or more nonzero polynomials.
pub(super) fn product(factors: &[Vec<Int>], context: &Context) -> Result<Vec<Int>> {
    let size = |g: &Vec<Int>| g.iter().fold(Int::ZERO, |sum, c| &sum + &c.abs()).bits();
    let bits: u64 = factors.iter().map(size).sum();
    let len = factors.iter().map(|g| g.len() - 1).sum::<usize>() + 1;
    context.check_memory(2 * len, 80 + bits as usize / 8)?;
    let (mut crt, mut primes) = (Crt::new(len), transform_primes().map(WordPrime::new));
    while crt.modulus().bits() <= bits + 1 {
        let field = primes.next().expect("the primes do not run out");
        let mut images: Vec<_> =
            factors.iter().map(|g| image(&field, g, context)).collect::<Result<_>>()?;
        while images.len() > 1 {
            let times = |pair: &[Vec<u64>]| match pair {
                [a, b] => mul(&field, a, b, context),
                _ => Ok(pair[0].clone()),
            };
            images = images.chunks(2).map(times).collect::<Result<_>>()?;
        }
        images[0].resize(len, 0);
        crt.push(field.modulus(), &images[0]);
    }
    Ok(crt.symmetric())
}

/// `a / b` for a primitive `b`, if the division is exact.
///
/// Modulo primes whose product exceeds the coefficients of `a - q b`, a zero remainder is a proof.
pub(super) fn exact_quotient(a: &[Int], b: &[Int], context: &Context) -> Result<Option<Vec<Int>>> {
    if a.len() < b.len() {
        return Ok(a.is_empty().then(Vec::new));
    }
    let (len, least, slack) =
        (a.len() - b.len() + 1, height(a), height(b) + u64::from(b.len().ilog2()));
    context.check_memory(2 * len, 80 + least as usize / 8)?;
    let mut crt = Crt::new(len);
    for field in fields_for(a) {
        let divisor = image(&field, b, context)?;
        if divisor.len() < b.len() {
            continue;
        }
        let (mut quotient, rest) = div_rem(&field, &image(&field, a, context)?, &divisor, context)?;
        if !rest.is_empty() {
            break;
        }
        quotient.resize(len, 0);
        crt.push(field.modulus(), &quotient);
        if crt.modulus().bits() > (least + 1).max(crt.height() + slack + 2) {
            return Ok(Some(crt.symmetric()));
        }
        if b.len().min(len) as u64 <= long_division_terms(least, height(b)) {
            return long_division(a, b, context);
        }
        context.poll()?;
    }
    Ok(None)
}

/// Up to how many terms of the divisor or the quotient long division beats more primes.
///
/// Measured: a prime costs each coefficient at least as much as one term, and all primes as much as
/// 24 terms whose factors have half the dividend's bits, or about 50 where one has a thirteenth.
fn long_division_terms(dividend_bits: u64, divisor_bits: u64) -> u64 {
    let shorter = divisor_bits.min(dividend_bits.saturating_sub(divisor_bits)).max(64);
    (dividend_bits / 50).min(18 + 3 * dividend_bits / shorter)
}

fn long_division(a: &[Int], b: &[Int], context: &Context) -> Result<Option<Vec<Int>>> {
    let (n, mut sum) = (b.len() - 1, IntSum::default());
    let mut quotient = vec![Int::ZERO; a.len() - n];
    // Mignotte's bound stops a false quotient from growing.
    let longest = height(a) + 2 * a.len() as u64;
    for k in (0..a.len()).rev() {
        context.poll()?;
        for i in contributors(k..k + 1, quotient.len(), b.len()) {
            sum.add_product(&quotient[i], &b[k - i]);
        }
        let rest = &a[k] - &sum.take();
        if k >= n
            && let Some(digit) = rest.div_exact(&b[n]).filter(|digit| digit.bits() <= longest)
        {
            quotient[k - n] = digit;
        } else if !rest.is_zero() {
            return Ok(None);
        }
    }
    Ok(Some(quotient))
}
