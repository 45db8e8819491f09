//! Constructors that refuse what is not a field, and pick the representation of what is.

use super::AnyFiniteField;
use super::default_modulus::{bits, default_modulus, is_irreducible};
use crate::arith::{Int, is_prime, is_prime_word};
use crate::control::{Context, Error, ErrorKind, Result};
use crate::field::{Binary, FiniteField, Integers, Wide, WordPrime, Zech};
use crate::univariate;

// One operation in a field cannot be interrupted, so its size is bounded.
/// The largest degree of a finite field over its prime field.
pub(crate) const MAX_DEGREE: usize = 4096;
/// The order of a finite field has at most this many bits.
pub(crate) const MAX_ORDER_BITS: u64 = 65536;

/// GF(p).
pub(crate) fn prime_field(p: &Int, context: &Context) -> Result<AnyFiniteField> {
    field_of_degree(p, 1, context)
}

/// GF(p^degree) with the default modulus.
pub(crate) fn field_of_degree(p: &Int, degree: u64, context: &Context) -> Result<AnyFiniteField> {
    let degree = check_size(p, degree)?;
    check_characteristic(p, context)?;
    Ok(represent(p, &default_modulus(p, degree, context)?))
}

/// GF(order) with the default modulus.
pub(crate) fn field_of_order(order: &Int, context: &Context) -> Result<AnyFiniteField> {
    check_size(order, 1)?;
    let (mut p, mut degree, mut exponent) = (order.clone(), 1, 2);
    while !p.is_negative() && exponent < p.bits() {
        context.poll()?;
        match is_prime_word(exponent).then(|| p.exact_root(exponent as u32)).flatten() {
            Some(root) => (p, degree) = (root, degree * exponent),
            None => exponent += 1,
        }
    }
    if !is_prime(&p, context)? {
        let order = abridged(order);
        return Err(invalid(format!("the order {order} is not a prime or a power of a prime")));
    }
    Ok(represent(&p, &default_modulus(&p, check_size(&p, degree)?, context)?))
}

/// `GF(p)[a] / (modulus)`, for any integer coefficients, the constant one first. A modulus of
/// degree 1 gives the plain prime field, so [`FiniteField::modulus`] does not recall its root.
pub(crate) fn field_with_modulus(
    p: &Int,
    modulus: &[Int],
    context: &Context,
) -> Result<AnyFiniteField> {
    check_size(p, 1)?;
    check_characteristic(p, context)?;
    let mut modulus: Vec<_> = modulus.iter().map(|c| c.div_mod(p).1).collect();
    univariate::trim(&Integers, &mut modulus);
    if modulus.len() < 2 {
        return Err(invalid(format!("the modulus is a constant modulo {}", abridged(p))));
    }
    let degree = check_size(p, modulus.len() as u64 - 1)?;
    let inverse = modulus[degree].inverse_mod(p).expect("a nonzero residue has an inverse");
    modulus.iter_mut().for_each(|c| *c = (&*c * &inverse).div_mod(p).1);
    if !is_irreducible(p, &modulus, context)? {
        return Err(invalid(format!("the modulus is reducible over GF({})", abridged(p))));
    }
    Ok(represent(p, &modulus))
}

/// A field of this degree over `base`, which an [`Embedding`](super::Embedding) maps into it.
/// Draws no random bit.
pub(crate) fn extend<K: FiniteField>(
    base: &K,
    degree: usize,
    context: &Context,
) -> Result<AnyFiniteField> {
    let p = base.characteristic();
    let degree = check_size(&p, base.degree().saturating_mul(degree) as u64)?;
    let make = || Ok(represent(&p, &default_modulus(&p, degree, context)?));
    // Tables can take a hundred times as long as the job that asks for them.
    match &context.extensions {
        Some(cache) => cache.get_or_make(degree, make),
        None => make(),
    }
}

/// `GF(p)[a] / (modulus)`, for a monic irreducible modulus with coefficients in `0..p`.
pub(crate) fn represent(p: &Int, modulus: &[Int]) -> AnyFiniteField {
    let degree = modulus.len() as u32 - 1;
    match (p.to_u64(), degree) {
        (Some(p), 1) => AnyFiniteField::Word(WordPrime::new(p)),
        (None, 1) => AnyFiniteField::Wide(Wide::prime(p)),
        (Some(2), ..=64) => AnyFiniteField::Binary(Binary::new(bits(modulus))),
        (Some(p), _) if p.saturating_pow(degree) <= Zech::MAX_ORDER => {
            AnyFiniteField::Zech(Zech::new(p, modulus))
        }
        _ => AnyFiniteField::Wide(Wide::extension(p, modulus)),
    }
}

/// Refuses GF(p^degree) if it is over a limit.
pub(crate) fn check_size(p: &Int, degree: u64) -> Result<usize> {
    if degree == 0 {
        return Err(invalid("the degree of a finite field is at least 1".into()));
    }
    if degree > MAX_DEGREE as u64 {
        return Err(Error::limit(format!(
            "the degree {degree} is over the limit of {MAX_DEGREE} for a finite field"
        )));
    }
    // The estimate comes first so that the power is short when it is computed.
    let too_long = |bits| bits > MAX_ORDER_BITS;
    if too_long(p.bits() * degree)
        && (too_long((p.bits() - 1) * degree) || too_long(p.pow(degree as u32).bits()))
    {
        return Err(Error::limit(format!(
            "the order of the field is over the limit of {MAX_ORDER_BITS} bits"
        )));
    }
    Ok(degree as usize)
}

fn check_characteristic(p: &Int, context: &Context) -> Result<()> {
    if is_prime(p, context)? {
        return Ok(());
    }
    let reason = if *p > Int::ONE { "composite, not prime" } else { "not prime" };
    Err(invalid(format!("the characteristic {} is {reason}", abridged(p))))
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidField, message)
}

/// A number in a form that fits a message.
fn abridged(n: &Int) -> String {
    let digits = n.to_string();
    match digits.len() {
        ..=80 => digits,
        len => format!("{}...{}", &digits[..20], &digits[len - 20..]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::extension::with_finite_field;

    fn integers(values: &[i64]) -> Vec<Int> {
        values.iter().map(|&value| value.into()).collect()
    }

    fn assert_refused<T: std::fmt::Debug>(result: Result<T>, kind: ErrorKind, cause: &str) {
        let error = result.unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
    }

    #[test]
    fn each_order_gets_its_representation() {
        let (context, long) = (Context::default(), &Int::from(2).pow(127) - &Int::ONE);
        let small =
            [(2, 1, "Word"), (2, 64, "Binary"), (2, 65, "Wide"), (3, 11, "Zech"), (3, 12, "Wide")];
        let cases = small.map(|(p, k, name)| (Int::from(p), k, name));
        for (p, k, name) in cases.into_iter().chain([(long.clone(), 1, "Wide"), (long, 3, "Wide")])
        {
            let field = field_of_order(&p.pow(k), &context).unwrap();
            assert!(format!("{field:?}").starts_with(name));
            assert_eq!(field_of_degree(&p, k.into(), &context).as_ref(), Ok(&field));
            let (order, modulus) =
                with_finite_field!(&field, f => (f.order(), FiniteField::modulus(f)));
            assert_eq!(order, p.pow(k));
            let negated: Vec<_> = modulus.iter().map(|c| -c).chain([p.clone()]).collect();
            assert_eq!(field_with_modulus(&p, &negated, &context), Ok(field));
        }
    }

    #[test]
    fn what_is_no_field_is_refused_with_its_cause() {
        let (context, kind) = (&Context::default(), ErrorKind::InvalidField);
        for n in [-7, 0, 1, 6, 36, 561].map(Int::from) {
            assert_refused(prime_field(&n, context), kind, "not prime");
            assert_refused(field_of_order(&n, context), kind, "not a prime");
            assert_refused(field_with_modulus(&n, &integers(&[1, 1]), context), kind, "not prime");
        }
        assert_refused(field_of_degree(&2.into(), 0, context), kind, "at least 1");
        for (modulus, cause) in
            [(&[1, 0, 1][..], "reducible"), (&[0, 0, 1], "reducible"), (&[1, 10], "constant")]
        {
            for p in [2, 5].map(Int::from) {
                assert_refused(field_with_modulus(&p, &integers(modulus), context), kind, cause);
            }
        }
    }

    #[test]
    fn absurd_sizes_name_their_limit() {
        let (context, kind) = (&Context::default(), ErrorKind::Limit);
        assert_refused(field_of_degree(&2.into(), 1_000_000_000, context), kind, "4096");
        assert_refused(field_of_order(&Int::from(2).pow(5000), context), kind, "4096");
        assert_refused(field_of_degree(&65537.into(), 4096, context), kind, "65536 bits");
        assert_refused(prime_field(&Int::from(3).pow(50_000), context), kind, "65536 bits");
    }
}
