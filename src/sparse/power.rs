//! Powers of polynomials. The size of the result is estimated first, so a hopeless power is
//! refused before any work.

use super::multiply::exponent_limit;
use super::{Layout, Poly};
use crate::control::{Context, Error, Result};
use crate::field::Ring;

/// One multiplication of integers cannot be interrupted; at this size it takes about a second.
const MAX_POWER_BITS: f64 = (1u64 << 24) as f64;
/// A power this short takes microseconds, and needs no estimate.
const UNWATCHED_BYTES: u64 = 1 << 10;

/// `base^exponent`, unless it would be absurdly long.
pub(super) fn coefficient_power<R: Ring>(
    ring: &R,
    base: &R::Elem,
    exponent: u64,
    context: &Context,
) -> Result<R::Elem> {
    if exponent.saturating_mul(ring.bytes(base) as u64) <= UNWATCHED_BYTES {
        return Ok(ring.pow(base, exponent));
    }
    let bits = bits_of_power(ring, base, exponent);
    check_bits(bits)?;
    // A long multiplication works in about eight times the room of its result.
    context.check_memory(bits as usize / 8, 8)?;
    (0..exponent.ilog2()).rev().try_fold(base.clone(), |power, bit| {
        context.poll()?;
        let square = ring.mul(&power, &power);
        Ok(if exponent >> bit & 1 == 1 { ring.mul(&square, base) } else { square })
    })
}

fn check_bits(bits: f64) -> Result<()> {
    if bits > MAX_POWER_BITS {
        return Err(Error::limit(format!(
            "a power would have a coefficient of about {bits:.0} bits; the limit is 2^24 bits"
        )));
    }
    Ok(())
}

/// Extrapolates the length of `base^exponent` from a power of a few thousand bits.
fn bits_of_power<R: Ring>(ring: &R, base: &R::Elem, exponent: u64) -> f64 {
    if !ring.characteristic().is_zero() {
        return 0.0;
    }
    let empty = ring.bytes(&ring.one());
    let (mut power, mut reached) = (base.clone(), 1);
    while reached <= exponent / 2 && ring.bytes(&power) < empty + 1024 {
        (power, reached) = (ring.mul(&power, &power), 2 * reached);
    }
    8.0 * ring.bytes(&power).saturating_sub(empty) as f64 * (exponent / reached) as f64
}

impl<E: Clone> Poly<E> {
    pub fn pow<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        exponent: u64,
        context: &Context,
    ) -> Result<Self> {
        match exponent {
            0 => return Ok(Self::constant(ring, self.variables(), ring.one())),
            1 => return Ok(self.clone()),
            _ if self.is_zero() => return Ok(self.clone()),
            _ => {}
        }
        let largest = self.degrees().into_iter().max().unwrap_or(0);
        let largest = exponent_limit(u64::from(largest).saturating_mul(exponent))?;
        let layout = Layout::new(self.variables(), largest);
        if let [c] = &self.coefficients[..] {
            let mut power = self.relabelled(layout, |variable, e| (variable, e * exponent as u32));
            power.coefficients[0] = coefficient_power(ring, c, exponent, context)?;
            return Ok(power);
        }
        if let Some(p) = ring.characteristic().to_u64().filter(|p| (1..=exponent).contains(p)) {
            // The p-th power acts term by term; multiplying would pass through huge polynomials.
            let mut high = self.pow(ring, exponent / p, context)?;
            high = high.relabelled(layout, |variable, e| (variable, e * p as u32));
            high.coefficients.iter_mut().for_each(|c| *c = ring.pow(c, p));
            return high.mul(ring, &self.pow(ring, exponent % p, context)?, context);
        }
        self.check_size_of_power(ring, exponent, layout, context)?;
        let base = self.repacked(layout);
        if base.len() == 2 {
            return base.binomial_power(ring, exponent, context);
        }
        let half = base.terms_of_power(exponent / 2);
        if half * half < (base.len() as u64 * exponent / 2) as f64 * half {
            let root = base.pow(ring, exponent / 2, context)?;
            let square = root.mul(ring, &root, context)?;
            return if exponent % 2 == 1 { square.mul(ring, &base, context) } else { Ok(square) };
        }
        // Powers in several variables grow so fast that squaring costs more than this.
        (1..exponent)
            .try_fold(base.clone().into_owned(), |power, _| power.mul(ring, &base, context))
    }

    /// A bound on the terms of a power: by multisets of terms, by degrees, and by total degree.
    fn terms_of_power(&self, exponent: u64) -> f64 {
        let choose = |a: f64, b: f64| {
            let (few, many) = (a.min(b), a.max(b));
            (1..=few as u64).fold(1.0, |count, i| count * (many + i as f64) / i as f64)
        };
        let exponent = exponent as f64;
        let (high, low) = self.packed_bounds();
        let spans: Vec<_> = high.iter().zip(low).map(|(high, low)| high - low).collect();
        let (mut in_box, mut used) = (1.0, 0.0);
        self.layout.for_each_power(&spans, |_, span| {
            in_box *= f64::from(span) * exponent + 1.0;
            used += 1.0;
        });
        let in_simplex = choose(self.total_degree() as f64 * exponent, used);
        choose(self.len() as f64 - 1.0, exponent).min(in_box).min(in_simplex)
    }

    fn check_size_of_power<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        exponent: u64,
        layout: Layout,
        context: &Context,
    ) -> Result<()> {
        // Small powers are a few products, and each product watches its own growth.
        if exponent < 4 {
            return Ok(());
        }
        let mut bits = 0.0;
        if ring.characteristic().is_zero() {
            let longest = self.coefficients.iter().max_by_key(|c| ring.bytes(c));
            bits = longest.map_or(0.0, |c| bits_of_power(ring, c, exponent));
            bits += exponent as f64 * (self.len() as f64).log2();
        }
        check_bits(bits)?;
        let term_bytes = 8 * layout.words() + ring.bytes(&ring.one()) + bits as usize / 16;
        context.check_memory(self.terms_of_power(exponent) as usize, term_bytes)
    }

    /// The binomial theorem, for an exponent below the characteristic.
    fn binomial_power<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        exponent: u64,
        context: &Context,
    ) -> Result<Self> {
        let (a, b) = (&self.coefficients[0], &self.coefficients[1]);
        let mut c = ring.pow(a, exponent);
        let mut power = Self::empty(self.layout);
        power.reserve(exponent as usize + 1, context)?;
        for k in 0..=exponent {
            context.poll()?;
            let words = self.monomial(0).iter().zip(self.monomial(1));
            power.monomials.extend(words.map(|(u, v)| u * (exponent - k) + v * k));
            power.coefficients.push(c.clone());
            if k < exponent {
                let up = ring.mul(b, &ring.integer(&(exponent - k).into()));
                let down = ring.mul(a, &ring.integer(&(k + 1).into()));
                c = ring.divider(&down)(&ring.mul(&c, &up)).expect("binomials are integers");
            }
        }
        Ok(power)
    }
}
