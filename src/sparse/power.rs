//! Powers of polynomials. The size of the result is estimated first, so a hopeless power is
//! refused before any work.

use std::collections::BTreeMap;

use super::chunks::{Prefix, first_difference};
use super::kronecker::ExponentBox;
use super::product::exponent_limit;
use super::{Coefficients, Layout, Poly};
use crate::arith::Int;
use crate::control::{Context, Error, Result};
use crate::field::Ring;

/// One multiplication of integers cannot be interrupted; at this size it takes about a second.
const MAX_POWER_BITS: f64 = (1u64 << 24) as f64;
/// Where a power has this share of the next one's terms, repeated products cost three times a
/// recurrence or more.
const SLOW_GROWTH: f64 = 0.75;
/// From this share, checking a power's recurrence is quicker than any way of computing it.
const CHECKED_GROWTH: f64 = 0.5;
/// With more terms than this in the base, and a term of the power in every so many cells, dense
/// squares beat a product for each term of the base and of the power.
const DENSE_TERMS: usize = 32;
const DENSE_CELLS: f64 = 8.0;
/// A power this short takes microseconds, and needs no estimate.
const UNWATCHED_BYTES: u64 = 1 << 10;

/// `base^exponent`, unless it would be absurdly long.
pub(crate) fn coefficient_power<R: Ring>(
    ring: &R,
    base: &R::Elem,
    exponent: u64,
    context: &Context,
) -> Result<R::Elem> {
    if exponent == 1 {
        return Ok(base.clone());
    } else if exponent.saturating_mul(ring.bytes(base) as u64) <= UNWATCHED_BYTES {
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

impl<E: Clone + PartialEq> Poly<E> {
    pub fn pow<R: Coefficients<Elem = E>>(
        &self,
        ring: &R,
        exponent: u64,
        context: &Context,
    ) -> Result<Self> {
        match exponent {
            0 => return Ok(Self::constant(ring, self.variables(), ring.one())),
            1 => return Ok(self.clone()),
            _ if self.is_zero() => return Ok(self.clone()),
            2 if self.len() > 1 && ring.characteristic().to_u64() != Some(2) => {
                return self.mul(ring, self, context);
            }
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
        // All lower powers together are then several times as long as this one.
        let terms = base.terms_of_power(exponent);
        let cells = base
            .degrees()
            .into_iter()
            .map(|d| f64::from(d) * exponent as f64 + 1.0)
            .product::<f64>();
        let is_dense = base.len() > DENSE_TERMS && cells <= DENSE_CELLS * terms;
        if !is_dense
            && largest < u32::MAX / 2
            && base.terms_of_power(exponent - 1) > SLOW_GROWTH * terms
            && let Some(power) = base.miller_power(ring, exponent, context)?
        {
            return Ok(power);
        }
        let half = base.terms_of_power(exponent / 2);
        if is_dense || half * half < (base.len() as u64 * exponent / 2) as f64 * half {
            let root = base.pow(ring, exponent / 2, context)?;
            let square = root.mul(ring, &root, context)?;
            return if exponent % 2 == 1 { square.mul(ring, &base, context) } else { Ok(square) };
        }
        // Powers in several variables grow so fast that squaring costs more than this.
        (1..exponent)
            .try_fold(base.clone().into_owned(), |power, _| power.mul(ring, &base, context))
    }

    /// A bound on the terms of a power: by multisets of terms, by degrees, and by total degree.
    pub(super) fn terms_of_power(&self, exponent: u64) -> f64 {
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

    /// J. C. P. Miller's recurrence, in the first variable `x` that varies. With `g = sum of g_j
    /// x^-j`, the parts of its power are `f_k = sum of ((e + 1) j - k) g_j f_(k-j) / (k g_0)`.
    /// `None` if some `k` may be zero in the ring. Cost: a product for each term of `g` and of the
    /// power.
    fn miller_power<R: Coefficients<Elem = E>>(
        &self,
        ring: &R,
        exponent: u64,
        context: &Context,
    ) -> Result<Option<Self>> {
        let x = first_difference(&self.layout, self.monomial(0), self.monomial(self.len() - 1));
        let chunks = Prefix::new(&self.layout, x + 1).chunks(self);
        let drop = |term: usize| {
            let slot = self.layout.slot(x);
            u64::from(slot.get(self.monomial(0)) - slot.get(self.monomial(term)))
        };
        let end = exponent * drop(self.len() - 1);
        if ring.characteristic().to_u64().is_some_and(|p| (1..=end).contains(&p)) {
            return Ok(None);
        }
        let part = |terms: &std::ops::Range<usize>| {
            let mut part = Self::empty(self.layout);
            terms.clone().for_each(|t| part.push(self.monomial(t), self.coefficients[t].clone()));
            (drop(terms.start), part)
        };
        let parts: Vec<_> = chunks.iter().map(part).collect();
        let (mut power, lead) = (Self::empty(self.layout), &parts[0].1);
        let mut sums: BTreeMap<u64, Self> = BTreeMap::new();
        let (mut k, mut latest) = (0, lead.pow(ring, exponent, context)?);
        loop {
            for (j, g) in parts[1..].iter().filter(|(j, _)| k + j <= end) {
                let weight = Int::from(i128::from(exponent * j) - i128::from(k));
                let product = g.scaled(ring, &ring.integer(&weight)).mul(ring, &latest, context)?;
                let sum = match sums.remove(&(k + j)) {
                    Some(sum) => sum.add(ring, &product, context)?,
                    None => product,
                };
                sums.extend((!sum.is_zero()).then_some((k + j, sum)));
            }
            let term_bytes = latest.term_bytes(ring);
            let owned = if latest.layout == self.layout {
                latest
            } else {
                latest.repacked(self.layout).into_owned()
            };
            power.append(owned, term_bytes, context)?;
            let Some((next, sum)) = sums.pop_first() else { return Ok(Some(power)) };
            let divisor = lead.scaled(ring, &ring.integer(&next.into()));
            latest = sum.div_exact(ring, &divisor, context)?.expect("the recurrence is exact");
            k = next;
        }
    }

    /// Whether `self`, which has the degrees of `g^exponent`, is a constant times that. `None` if it
    /// is quicker to compute the power.
    ///
    /// By Kronecker's substitution both are in one variable, where in characteristic zero
    /// `g f' = exponent g' f` decides. Cost: a short product for each term of `g` and of `self`.
    pub(super) fn is_multiple_of_power<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        g: &Self,
        exponent: u64,
        context: &Context,
    ) -> Result<Option<bool>> {
        let degrees = self.degrees();
        if !ring.characteristic().is_zero()
            || ExponentBox::cells(&degrees) > (1u64 << 60) as f64
            || g.terms_of_power(exponent - 1) <= CHECKED_GROWTH * g.terms_of_power(exponent)
        {
            return Ok(None);
        }
        let [whole, part] = [self, g].map(|f| ExponentBox(&degrees).places(f));
        // For each term of `g`, the next term of `self` that it meets.
        let (mut next, mut sum) = (vec![0; g.len()], ring.empty_sum());
        let product = |(&place, &term): (&usize, &usize)| Some(place + whole.get(term)?);
        let mut steps = 0..;
        while let Some(top) = part.iter().zip(&next).filter_map(product).max() {
            context.poll_at(16 * steps.next().unwrap_or(0) + 15)?;
            for ((place, term), c) in part.iter().zip(&mut next).zip(&g.coefficients) {
                if product((place, term)) == Some(top) {
                    let weight = whole[*term] as i64 - (exponent as usize * place) as i64;
                    let weight = ring.mul(c, &ring.integer(&weight.into()));
                    ring.add_product(&mut sum, &weight, &self.coefficients[*term]);
                    *term += 1;
                }
            }
            if !ring.is_zero(&ring.take_sum(&mut sum)) {
                return Ok(Some(false));
            }
        }
        Ok(Some(true))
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

#[cfg(test)]
mod tests {
    use super::super::testing::{random_poly, seeded};
    use super::*;
    use crate::field::Integers;

    #[test]
    fn the_recurrence_knows_a_power_from_one_with_any_term_changed() {
        let (ring, context, mut random) = (&Integers, &Context::default(), seeded(9));
        for (variables, exponent) in [(1, 9), (2, 6), (3, 5)] {
            let g = random_poly(ring, variables, 4, 2, &mut random);
            let f = g.pow(ring, exponent, context).unwrap().scaled(ring, &(-6).into());
            let check = |f: &Poly<Int>| f.is_multiple_of_power(ring, &g, exponent, context);
            assert_eq!(check(&f), Ok(Some(true)));
            for term in 0..f.len() {
                let mut changed = f.clone();
                changed.coefficients[term] = -&f.coefficients[term];
                assert_eq!(check(&changed), Ok(Some(false)));
            }
        }
    }
}
