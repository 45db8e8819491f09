//! Terms in and out as arrays.

use std::iter;

use smallvec::SmallVec;

use super::guard::{array, borrow, fill, guard, invalid, make, or_default};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::ring::sfac_ring;
use super::status::{sfac_error, sfac_status};
use crate::api::{Integer, Poly, Ring};
use crate::control::{Error, ErrorKind, Result};

/// The numerators of a polynomial's coordinates.
pub const SFAC_NUMERATORS: i32 = 0;
/// Their denominators: positive, coprime to the numerators, and 1 except over Q and number fields.
pub const SFAC_DENOMINATORS: i32 = 1;

/// The exponents of `terms` terms, and the number of their coordinates.
///
/// # Safety
/// `exponents` is null or holds those of `terms` terms.
unsafe fn shape<'a>(
    ring: &Ring,
    terms: usize,
    exponents: *const u32,
) -> Result<(&'a [u32], usize)> {
    let count = terms.saturating_mul(ring.variables().len());
    // SAFETY: the same contract.
    let exponents = unsafe { array(exponents, count, "exponents") }?;
    Ok((exponents, terms.saturating_mul(ring.field().degree())))
}

/// # Safety
/// `sizes` is null or has `count` items, and `limbs` is null or has as many as they add up to.
unsafe fn integers<'a>(
    sizes: *const i64,
    limbs: *const u64,
    count: usize,
) -> Result<impl Iterator<Item = Integer> + 'a> {
    let length = |size: i64| usize::try_from(size.unsigned_abs()).unwrap_or(usize::MAX);
    // SAFETY: the same contract.
    let sizes = unsafe { array(sizes, count, "sizes") }?;
    let total = sizes.iter().map(|&size| length(size)).fold(0, usize::saturating_add);
    // SAFETY: the same contract.
    let mut limbs = unsafe { array(limbs, total, "limbs") }?;
    Ok(sizes.iter().map(move |&size| {
        let own;
        (own, limbs) = limbs.split_at(length(size));
        Integer::from_limbs(size < 0, own)
    }))
}

fn part_of(poly: &Poly, part: i32) -> Result<impl Iterator<Item = Integer>> {
    if part != SFAC_NUMERATORS && part != SFAC_DENOMINATORS {
        return Err(invalid("`part` is neither SFAC_NUMERATORS nor SFAC_DENOMINATORS"));
    }
    if !poly.ring().field().parameters().is_empty() {
        let message = "a rational function has no coordinates: read those of its numerator and its \
                       denominator";
        return Err(Error::new(ErrorKind::Unsupported, message));
    }
    Ok(poly
        .coordinates()
        .map(move |(above, below)| if part == SFAC_NUMERATORS { above } else { below }))
}

fn misfit(value_type: &str) -> Error {
    Error::limit(format!("a coordinate is outside the limits of {value_type}: read it as limbs"))
}

/// Builds a polynomial from `terms` terms in any order. Repeats are summed and zeros dropped.
///
/// With n variables and a field of degree k, term t has the exponents `exponents[t * n ...]`, and
/// its coefficient is the sum over j < k of `numerators[t * k + j] / denominators[t * k + j]` times
/// the j-th power of the generator; for several, see `sfac_field_generator_degree`. `denominators`
/// may be NULL, for all ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_from_int64(
    ring: *const sfac_ring,
    terms: usize,
    exponents: *const u32,
    numerators: *const i64,
    denominators: *const i64,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            let ring = borrow(ring, "ring")?;
            let (exponents, count) = shape(ring, terms, exponents)?;
            let above = array(numerators, count, "numerators")?.iter().copied();
            let given = if denominators.is_null() { 0 } else { count };
            let below = array(denominators, given, "denominators")?.iter().copied();
            ring.poly_from_fractions(
                exponents,
                above.zip(below.chain(iter::repeat(1))),
                or_default(options),
            )
        })
    }
}

/// As `sfac_poly_from_int64`, for unsigned whole coordinates, such as residues of a 64-bit prime.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_from_uint64(
    ring: *const sfac_ring,
    terms: usize,
    exponents: *const u32,
    coordinates: *const u64,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            let ring = borrow(ring, "ring")?;
            let (exponents, count) = shape(ring, terms, exponents)?;
            let coordinates = array(coordinates, count, "coordinates")?.iter().copied();
            ring.poly_from_integers(exponents, coordinates, or_default(options))
        })
    }
}

/// As `sfac_poly_from_int64`, for integers of any size. Integer i has the sign of `sizes[i]`, and
/// the next `|sizes[i]|` of `limbs` as its digits, the least significant first: what
/// `mpz_export(limbs, &count, -1, 8, 0, 0, z)` writes. `denominator_sizes` may be NULL, for all
/// ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_from_limbs(
    ring: *const sfac_ring,
    terms: usize,
    exponents: *const u32,
    sizes: *const i64,
    limbs: *const u64,
    denominator_sizes: *const i64,
    denominator_limbs: *const u64,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            let ring = borrow(ring, "ring")?;
            let (exponents, count) = shape(ring, terms, exponents)?;
            let given = if denominator_sizes.is_null() { 0 } else { count };
            let below = integers(denominator_sizes, denominator_limbs, given)?;
            let fractions = integers(sizes, limbs, count)?.zip(below.chain(iter::repeat(1.into())));
            ring.poly_from_fractions(exponents, fractions, or_default(options))
        })
    }
}

/// Writes the exponents of each term, in falling lex order. `capacity` must be at least the number
/// of terms times the number of variables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_exponents(
    poly: *const sfac_poly,
    exponents: *mut u32,
    capacity: usize,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            let values = borrow(poly, "poly")?.exponents().flatten().map(Ok);
            fill(exponents, capacity, "exponents", values)
        })
    }
}

/// Writes `SFAC_NUMERATORS` or `SFAC_DENOMINATORS` in the layout of `sfac_poly_from_int64`.
/// `capacity` must be at least the number of terms times the field's degree. Residues are in
/// 0 ... p - 1. A value that does not fit gives `SFAC_ERROR_LIMIT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_to_int64(
    poly: *const sfac_poly,
    part: i32,
    values: *mut i64,
    capacity: usize,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            let integers = part_of(borrow(poly, "poly")?, part)?;
            fill(
                values,
                capacity,
                "values",
                integers.map(|n| n.to_i64().ok_or_else(|| misfit("int64_t"))),
            )
        })
    }
}

/// As `sfac_poly_to_int64`, for values that are not negative.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_to_uint64(
    poly: *const sfac_poly,
    part: i32,
    values: *mut u64,
    capacity: usize,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            let integers = part_of(borrow(poly, "poly")?, part)?;
            fill(
                values,
                capacity,
                "values",
                integers.map(|n| n.to_u64().ok_or_else(|| misfit("uint64_t"))),
            )
        })
    }
}

/// Writes to `*count` how many limbs `sfac_poly_to_limbs` writes for this part.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_limb_count(
    poly: *const sfac_poly,
    part: i32,
    count: *mut usize,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            let total = part_of(borrow(poly, "poly")?, part)?.map(|n| n.limbs().count()).sum();
            fill(count, 1, "count", iter::once(Ok(total)))
        })
    }
}

/// As `sfac_poly_to_int64`, in the layout of `sfac_poly_from_limbs`: read each integer with
/// `mpz_import(z, |size|, -1, 8, 0, 0, limbs)`. Zero has no limbs, and no top limb is zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_to_limbs(
    poly: *const sfac_poly,
    part: i32,
    sizes: *mut i64,
    size_capacity: usize,
    limbs: *mut u64,
    limb_capacity: usize,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        guard(error, || {
            let poly = borrow(poly, "poly")?;
            let size =
                |n: Integer| Ok(n.limbs().count() as i64 * if n.is_negative() { -1 } else { 1 });
            fill(sizes, size_capacity, "sizes", part_of(poly, part)?.map(size))?;
            let own_limbs = |n: Integer| n.limbs().collect::<SmallVec<[u64; 4]>>();
            fill(limbs, limb_capacity, "limbs", part_of(poly, part)?.flat_map(own_limbs).map(Ok))
        })
    }
}

/// `poly` times its denominator, in the ring over the field's constants that has the parameters
/// after the variables. Its terms can be read as arrays, and `sfac_poly_to_ring` takes it back. Over
/// a field without parameters it is `poly`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_numerator(
    poly: *const sfac_poly,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || Ok(borrow(poly, "poly")?.numerator())) }
}

/// The least common denominator of the coefficients as functions of the parameters, in the ring of
/// the numerator and the normal form of a factor. Over a field without parameters it is 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_denominator(
    poly: *const sfac_poly,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe { make(out, error, || Ok(borrow(poly, "poly")?.denominator())) }
}
