//! The gcd over Z, from its images modulo word primes.
//!
//! The gcd is rebuilt or, if it has most of the degree, a cofactor, whichever settles first. Exact
//! division checks it and gives the other two. Short inputs go by their values instead, in
//! [`heuristic`].
//! Source: Brown, "On Euclid's algorithm and the computation of polynomial greatest common
//! divisors" (1971).

use super::heuristic;
use super::modular::{exact_quotient, fields_for, image, make_primitive};
use crate::arith::{Crt, Int, common_denominator};
use crate::control::{Context, Result};
use crate::field::{Field, Ring};
use crate::univariate::{gcd, make_monic, quotient};

/// For nonzero `a` and `b`: their gcd over Q, primitive and with a positive leading coefficient,
/// and their quotients by it.
pub(crate) fn gcd_with_cofactors(a: &[Int], b: &[Int], context: &Context) -> Result<[Vec<Int>; 3]> {
    Ok(split_gcd(a, b, context)?.unwrap_or_else(|| [vec![Int::ONE], a.to_vec(), b.to_vec()]))
}

/// The same, or `None` if the gcd is 1. `b` may be zero if `a` is primitive.
pub(super) fn split_gcd(a: &[Int], b: &[Int], context: &Context) -> Result<Option<[Vec<Int>; 3]>> {
    let Some(other_leading) = b.last() else {
        return Ok(Some([a.to_vec(), vec![Int::ONE], vec![]]));
    };
    if b.len() < a.len() {
        return Ok(split_gcd(b, a, context)?.map(|[common, b, a]| [common, a, b]));
    }
    context.check_memory(3 * b.len(), 80 + other_leading.bits() as usize / 8)?;
    let width = heuristic::width(a, b);
    if suits_values(b.len(), width)
        && let Some(found) = heuristic::gcd(a, b, width)
    {
        return Ok((found[0].len() > 1).then_some(found));
    }
    let (mut crt, mut cofactor, mut len, mut leading) = (Crt::new(0), None, usize::MAX, None);
    let (mut count, mut next_attempt) = (0, 1);
    for field in fields_for(b) {
        let first = image(&field, a, context)?;
        if first.len() < a.len() {
            continue;
        }
        let mut common = gcd(&field, &first, &image(&field, b, context)?, context)?;
        if common.len() == 1 {
            break;
        }
        context.poll()?;
        if common.len() > len {
            continue;
        }
        if common.len() < len {
            (crt, len) = (Crt::new(common.len()), common.len());
            // Fractions need twice the bits, and the length of coefficients follows the degree.
            cofactor = Some(a.len() - len + 1).filter(|rest| 2 * rest < len).map(Crt::new);
        }
        count += 1;
        if let Some(cofactor) = &mut cofactor {
            let mut rest = quotient(&field, &first, &common, context)?;
            make_monic(&field, &mut rest);
            cofactor.push(field.modulus(), &rest);
            if count >= next_attempt {
                next_attempt = count + count / 4 + 1;
                if let Some(found) = from_cofactor(a, b, cofactor, context)? {
                    return Ok(Some(found));
                }
            }
        }
        let leading = leading.get_or_insert_with(|| a[a.len() - 1].gcd(other_leading));
        field.scale(&mut common, &field.integer(leading));
        crt.push(field.modulus(), &common);
        // Unfinished coefficients fill the modulus, except by a small chance.
        if crt.height() + 8 > crt.modulus().bits() {
            continue;
        }
        let mut divisor = crt.symmetric();
        make_primitive(&mut divisor);
        if let Some(a) = exact_quotient(a, &divisor, context)?
            && let Some(b) = exact_quotient(b, &divisor, context)?
        {
            return Ok(Some([divisor, a, b]));
        }
    }
    Ok(None)
}

/// Whether the gcd of values with `len` digits of this `width` costs about as little as the first
/// prime, which settles a coprime pair. Times are nanoseconds, fitted to random inputs.
fn suits_values(len: usize, width: u64) -> bool {
    let (len, bits) = (len as f64, len as f64 * width as f64);
    bits * (3.0 + bits / 1500.0) < 300.0 + len * (120.0 + len.min(1000.0) / 4.0)
}

/// All three, if `crt` has settled on the monic cofactor of `a`.
fn from_cofactor(
    a: &[Int],
    b: &[Int],
    crt: &Crt,
    context: &Context,
) -> Result<Option<[Vec<Int>; 3]>> {
    let Some((mut cofactor, _)) = common_denominator(&crt.symmetric(), crt.modulus()) else {
        return Ok(None);
    };
    make_primitive(&mut cofactor);
    let Some(mut common) = exact_quotient(a, &cofactor, context)? else { return Ok(None) };
    let leading = common[common.len() - 1].clone();
    make_primitive(&mut common);
    let content = leading.quotient(&common[common.len() - 1]);
    cofactor.iter_mut().for_each(|c| *c = &*c * &content);
    Ok(exact_quotient(b, &common, context)?.map(|other| [common, cofactor, other]))
}
