//! Factors of `g(x^k)` for an irreducible `g`, where theory gives them away.

use crate::arith::{Int, prime_divisors};
use crate::control::{Context, Result};

/// `g(x^k)`.
pub(super) fn inflate(g: &[Int], k: usize, context: &Context) -> Result<Vec<Int>> {
    let mut f = context.filled((g.len() - 1) * k + 1, Int::ZERO)?;
    f.iter_mut().step_by(k).zip(g).for_each(|(slot, c)| *slot = c.clone());
    Ok(f)
}

/// Whether `g(x^q)` can be reducible, for a prime `q`. By Capelli's theorem a root of `g` is then a
/// `q`-th power in its field, so its norm is one in Q.
pub(super) fn may_split(g: &[Int], q: u32) -> bool {
    let (constant, leading) = (&g[0], &g[g.len() - 1]);
    let negative_norm = constant.is_negative() != g.len().is_multiple_of(2);
    let common = constant.gcd(leading);
    let is_power = |c: &Int| c.quotient(&common).abs().exact_root(q).is_some();
    !(q == 2 && negative_norm) && is_power(constant) && is_power(leading)
}

fn totient(n: u64) -> u64 {
    prime_divisors(n).iter().fold(n, |count, p| count / p * (p - 1))
}

/// The cyclotomic polynomial of order `n`: the product of `(x^(n/d) - 1)^mu(d)` as a power series.
pub(in crate::univariate) fn cyclotomic(n: u64, context: &Context) -> Result<Vec<Int>> {
    if n == 1 {
        return Ok(vec![Int::from(-1), Int::ONE]);
    }
    let primes = prime_divisors(n);
    let radical: u64 = primes.iter().product();
    let mut series = context.filled(totient(radical) as usize + 1, Int::ZERO)?;
    series[0] = Int::ONE;
    for subset in 0..1u32 << primes.len() {
        let divisors = primes.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1);
        let (gap, len) = (divisors.fold(radical, |n, (_, p)| n / p) as usize, series.len());
        for step in gap..len {
            context.poll_at(step)?;
            if subset.count_ones() % 2 == 0 {
                let i = len - 1 + gap - step;
                series[i] = &series[i] - &series[i - gap];
            } else {
                series[step] = &series[step] + &series[step - gap];
            }
        }
    }
    inflate(&series, (n / radical) as usize, context)
}

/// The `n` for which `g` is the cyclotomic polynomial of order `n`.
pub(in crate::univariate) fn cyclotomic_order(g: &[Int], context: &Context) -> Result<Option<u64>> {
    let degree = g.len() as u64 - 1;
    if !g[g.len() - 1].is_one() || g[0].bits() != 1 || (degree > 1 && !g.iter().eq(g.iter().rev()))
    {
        return Ok(None);
    }
    // Orders below 2^32 are less than seven times their totients.
    for order in degree..7 * degree {
        context.poll_at(order as usize)?;
        if totient(order) == degree && cyclotomic(order, context)? == g {
            return Ok(Some(order));
        }
    }
    Ok(None)
}

/// The factors of `g(x^k)`, if `g` is cyclotomic.
pub(super) fn cyclotomic_factors(
    g: &[Int],
    k: usize,
    context: &Context,
) -> Result<Option<Vec<Vec<Int>>>> {
    let Some(order) = cyclotomic_order(g, context)? else { return Ok(None) };
    // A root of unity of order n has a k-th power of order n / gcd(n, k).
    let k = k as u64;
    let divisors = (1..=k.isqrt()).filter(|&d| k.is_multiple_of(d));
    let mut orders: Vec<u64> = divisors.flat_map(|d| [order * d, order * (k / d)]).collect();
    orders.dedup();
    orders.retain(|&n| n / num_integer::gcd(n, k) == order);
    orders.into_iter().map(|n| cyclotomic(n, context).map(Some)).collect()
}
