//! The gcd over a number field, from Euclid's algorithm modulo word primes.
//!
//! The gcd is scaled to the leading coefficient of the first argument: made monic, its coefficients
//! would be `d` times as long. A prime at which a leading coefficient is no unit is passed over.
//! Cost: O(n^2 d^2) word products for each prime.
//! Source: Encarnación, "Computing GCDs of polynomials over algebraic number fields" (1995).

use super::integral::Houses;
use super::reduced::Reduced;
use crate::arith::{Crt, common_denominator, word_primes};
use crate::control::{Context, Result};
use crate::field::{Algebraic, NumberField, Ring};

/// A gcd of the nonzero `a` and of `b`, and their quotients by the monic one; `None` if that is 1.
pub(super) fn split_gcd(
    field: &NumberField,
    a: &[Algebraic],
    b: &[Algebraic],
    context: &Context,
) -> Result<Option<[Vec<Algebraic>; 3]>> {
    if b.is_empty() {
        return Ok(Some([a.to_vec(), vec![a[a.len() - 1].clone()], Vec::new()]));
    }
    let d = field.degree();
    context.check_memory((a.len() + b.len()) * d, 200)?;
    let (mut crts, mut len) = ([0; 3].map(Crt::new), usize::MAX);
    let (mut count, mut next_attempt) = (0, 1);
    for p in word_primes() {
        let Some(ring) = Reduced::new(field, p, context)? else { continue };
        let (Some(first), Some(second)) = (ring.image(a), ring.image(b)) else { continue };
        let Some(images) = images(&ring, first, second)? else { continue };
        if images[0].len() == d {
            break;
        }
        if images[0].len() > len {
            continue;
        }
        if images[0].len() < len {
            (crts, len) = (images.each_ref().map(|g| Crt::new(g.len())), images[0].len());
            (count, next_attempt) = (0, 1);
        }
        crts.iter_mut().zip(&images).for_each(|(crt, g)| crt.push(ring.prime.modulus(), g));
        count += 1;
        if count < next_attempt {
            continue;
        }
        next_attempt = count + count / 6 + 1;
        let Some(found) = crts.iter().map(|crt| fractions(field, crt)).collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        let [common, left, right] = <[_; 3]>::try_from(found).expect("there are three");
        let houses = Houses::new(field, context)?;
        if (left.last(), right.last()) == (a.last(), b.last())
            && !field.is_zero(&common[common.len() - 1])
            && houses.is_product(a, &[&common, &left], context)?
            && houses.is_product(b, &[&common, &right], context)?
        {
            return Ok(Some([common, left, right]));
        }
    }
    Ok(None)
}

/// A guess at the coefficients whose coordinates `crt` holds.
pub(super) fn fractions(field: &NumberField, crt: &Crt) -> Option<Vec<Algebraic>> {
    let (numerators, denominator) = common_denominator(&crt.symmetric(), crt.modulus())?;
    Some(numerators.chunks_exact(field.degree()).map(|c| field.element(c, &denominator)).collect())
}

/// The scaled gcd and the two cofactors modulo one prime.
fn images(ring: &Reduced, mut a: Vec<u64>, mut b: Vec<u64>) -> Result<Option<[Vec<u64>; 3]>> {
    if ring.invert(ring.leading(&a))?.is_none() {
        return Ok(None);
    }
    let (mut rest, mut divisor) = (a.clone(), b.clone());
    let monic = loop {
        let Some(inverse) = ring.invert(ring.leading(&divisor))? else { return Ok(None) };
        ring.divide(&mut rest, &divisor, &inverse)?;
        if rest.is_empty() {
            break ring.scaled(&divisor, &inverse)?;
        }
        std::mem::swap(&mut rest, &mut divisor);
    };
    let (scaled, one) = (ring.scaled(&monic, ring.leading(&a))?, ring.leading(&monic));
    Ok(Some([scaled, ring.divide(&mut a, &monic, one)?, ring.divide(&mut b, &monic, one)?]))
}
