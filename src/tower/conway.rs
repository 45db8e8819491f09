//! Conway polynomials, from their definition.
//!
//! That of GF(p^n) is the least primitive polynomial whose root has, as its norm to each subfield, a
//! root of the subfield's. Polynomials are ordered by their coefficients from the highest power
//! down, each in `0..p` once the signs are made to alternate. Where such roots are many, polynomials
//! are tried in order; where they are few, all are listed. Either takes about `sqrt(p^n)` steps.
//! Source: Heath and Loehr, "New algorithms for generating Conway polynomials over finite fields"
//! (2004).

use num_integer::Integer;

use crate::arith::{Int, is_prime_word, prime_divisors};
use crate::control::{Context, Error, ErrorKind, Result};
use crate::extension::{field_of_degree, with_finite_field};
use crate::field::{FiniteField, Ring, WordPrime};
use crate::univariate;

/// Each field up to this order takes well under a second.
const MAX_ORDER: u64 = 1 << 32;

/// The characteristic of GF(base^exponent) and its Conway polynomial, the constant first.
pub(crate) fn conway_polynomial(
    base: &Int,
    exponent: u64,
    context: &Context,
) -> Result<(Int, Vec<Int>)> {
    let not_a_field = || {
        let message = "the order of a Conway field is a prime or a power of a prime";
        Error::new(ErrorKind::InvalidField, message)
    };
    if *base <= Int::ONE || exponent == 0 {
        return Err(not_a_field());
    }
    let order = base.to_u64().and_then(|base| base.checked_pow(exponent.try_into().ok()?));
    let order = order.filter(|&order| order <= MAX_ORDER).ok_or_else(|| {
        Error::limit(
            "the order is over the limit of 2^32 for a Conway polynomial: take the modulus from a \
             table and give it, as in `GF(2)[a]/(a^8+a^4+a^3+a^2+1)`",
        )
    })?;
    let primes = if is_prime_word(order) { vec![order] } else { prime_divisors(order) };
    let [p] = primes[..] else { return Err(not_a_field()) };
    let modulus = conway(&WordPrime::new(p), order.ilog(p), context)?;
    Ok((p.into(), modulus.into_iter().map(Int::from).collect()))
}

fn conway(prime: &WordPrime, degree: u32, context: &Context) -> Result<Vec<u64>> {
    let (p, mut subfields) = (prime.modulus().get(), Vec::new());
    for r in prime_divisors(degree.into()) {
        let below = degree / r as u32;
        subfields.push((p.pow(below) - 1, conway(prime, below, context)?));
    }
    let units = p.pow(degree) - 1;
    let search = Search { prime, degree, units, primes: prime_divisors(units), subfields, context };
    let period = search.subfields.iter().fold(1, |period, (units, _)| period.lcm(units));
    // One polynomial in `period / (p - 1)` has the right norms, if it is irreducible.
    if period / (p - 1) * u64::from(degree) <= units / period {
        return search.in_order();
    }
    with_finite_field!(&field_of_degree(&p.into(), degree.into(), context)?, field => {
        search.among_roots(field)
    })
}

struct Search<'a> {
    prime: &'a WordPrime,
    degree: u32,
    /// The order of the multiplicative group, and the primes that divide it.
    units: u64,
    primes: Vec<u64>,
    /// The order of the group of each maximal subfield, and its Conway polynomial.
    subfields: Vec<(u64, Vec<u64>)>,
    context: &'a Context,
}

impl Search<'_> {
    /// Turns coefficients into the digits that order them, and back.
    fn alternate(&self, f: &[u64]) -> Vec<u64> {
        let signed =
            |(i, c)| if (self.degree as usize - i) % 2 == 1 { self.prime.neg(c) } else { *c };
        f.iter().enumerate().map(signed).collect()
    }

    fn in_order(&self) -> Result<Vec<u64>> {
        let (p, mut digits) = (self.prime.modulus().get(), vec![0; self.degree as usize]);
        digits.push(1);
        // The last digit is the norm to the prime field, which the subfields have fixed.
        let fixed = self.subfields.first().map(|(_, f)| match f.len() % 2 {
            0 => self.prime.neg(&f[0]),
            _ => f[0],
        });
        digits[0] = fixed.unwrap_or(1);
        loop {
            let f = self.alternate(&digits);
            if self.qualifies(&f)? {
                return Ok(f);
            }
            for digit in &mut digits[usize::from(fixed.is_some())..] {
                *digit = (*digit + 1) % p;
                if *digit != 0 {
                    break;
                }
            }
        }
    }

    fn qualifies(&self, f: &[u64]) -> Result<bool> {
        let (prime, context) = (self.prime, self.context);
        context.poll()?;
        if f.len() > 2 && !univariate::is_irreducible(prime, f, context)? {
            return Ok(false);
        }
        let product = |a: &[u64], b: &[u64]| {
            univariate::rem(prime, &univariate::mul(prime, a, b, context)?, f, context)
        };
        let root_to = |exponent: u64| {
            (0..=exponent.ilog2()).rev().try_fold(vec![1], |power, bit| {
                let square = product(&power, &power)?;
                if exponent >> bit & 1 == 1 { product(&square, &[0, 1]) } else { Ok(square) }
            })
        };
        for (units, modulus) in &self.subfields {
            let (norm, mut value) = (root_to(self.units / units)?, Vec::new());
            for c in modulus.iter().rev() {
                value = product(&value, &norm)?;
                value.resize(value.len().max(1), 0);
                value[0] = prime.add(&value[0], c);
                univariate::trim(prime, &mut value);
            }
            if !value.is_empty() {
                return Ok(false);
            }
        }
        for r in &self.primes {
            if root_to(self.units / r)? == [1] {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn among_roots<F: FiniteField>(&self, field: &F) -> Result<Vec<u64>> {
        let p = self.prime.modulus().get();
        let generates =
            |a: &F::Elem| self.primes.iter().all(|r| field.pow(a, self.units / r) != field.one());
        let generator = (p..).map(|i| field.nth(i)).find(generates).expect("the group is cyclic");
        let (first, period) = self.logarithms(field, &generator)?;
        let mut least: Option<Vec<u64>> = None;
        for logarithm in (first..self.units).step_by(period as usize) {
            self.context.poll()?;
            if self.primes.iter().any(|&r| logarithm.is_multiple_of(r)) {
                continue;
            }
            let (mut root, mut f) = (field.pow(&generator, logarithm), vec![field.one()]);
            for _ in 0..self.degree {
                let lower = f.clone();
                f.insert(0, field.zero());
                field.add_scaled(&mut f, &field.neg(&root), &lower);
                root = field.pow(&root, p);
            }
            let residues: Vec<_> = f.iter().flat_map(|c| field.index(c)).collect();
            let digits = self.alternate(&residues);
            if least.as_ref().is_none_or(|least| digits.iter().rev().lt(least.iter().rev())) {
                least = Some(digits);
            }
        }
        Ok(self.alternate(&least.expect("a Conway polynomial exists")))
    }

    /// A residue class of exponents of `generator` that holds a conjugate of each element with the
    /// right norms, and its modulus.
    fn logarithms<F: FiniteField>(&self, field: &F, generator: &F::Elem) -> Result<(u64, u64)> {
        let (p, mut first, mut period) = (self.prime.modulus().get(), 0, 1);
        for (units, modulus) in &self.subfields {
            let modulus: Vec<_> = modulus.iter().map(|&c| field.nth(c)).collect();
            let step = field.pow(generator, self.units / units);
            let (mut logarithm, mut norm) = (0, field.one());
            while !field.is_zero(&univariate::evaluate(field, &modulus, &norm)) {
                self.context.poll_at(logarithm as usize)?;
                (logarithm, norm) = (logarithm + 1, field.mul(&norm, &step));
            }
            // Some conjugate agrees with the earlier subfields where it meets them.
            let shared = period.gcd(units);
            while logarithm % shared != first % shared {
                logarithm = logarithm * p % units;
            }
            while first % units != logarithm {
                first += period;
            }
            period = period.lcm(units);
        }
        Ok((first, period))
    }
}
