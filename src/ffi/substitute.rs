//! Substitution, and the change of ring or field.

use super::guard::{array, borrow, make, or_default};
use super::options::sfac_options;
use super::poly::sfac_poly;
use super::ring::sfac_ring;
use super::several::polys;
use super::status::{sfac_error, sfac_status};

/// Puts `values[i]`, of the same ring, for the variable with the index `variables[i]`, for each
/// `i < count` at once. The others stay, so constants give a partial evaluation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_substitute(
    poly: *const sfac_poly,
    variables: *const usize,
    values: *const *const sfac_poly,
    count: usize,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            let variables = array(variables, count, "variables")?.iter().copied();
            let pairs: Vec<_> = variables.zip(polys(values, count, "values")?).collect();
            borrow(poly, "poly")?.substitute(&pairs, or_default(options))
        })
    }
}

/// The same polynomial in `ring`. Each variable or generator that occurs in it becomes the variable
/// or generator of the same name. Rational coefficients are reduced modulo p or taken into Z where
/// that is possible, and residues are lifted to 0 ... p - 1. A generator can only become a variable
/// or a root of its modulus, unless it is lifted too. A missing name, a generator that is no root
/// and two different primes give `SFAC_ERROR_RING_MISMATCH`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_to_ring(
    poly: *const sfac_poly,
    ring: *const sfac_ring,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            borrow(poly, "poly")?.to_ring(borrow(ring, "ring")?, or_default(options))
        })
    }
}

/// As `sfac_poly_to_ring`, with `values[i]`, a polynomial of `ring`, for variable i. Values for all
/// the generators of the old field may follow, which embeds it in the new one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn sfac_poly_compose(
    poly: *const sfac_poly,
    ring: *const sfac_ring,
    values: *const *const sfac_poly,
    count: usize,
    options: *const sfac_options,
    out: *mut *mut sfac_poly,
    error: *mut *mut sfac_error,
) -> sfac_status {
    // SAFETY: the caller vouches for the pointers.
    unsafe {
        make(out, error, || {
            let values = polys(values, count, "values")?;
            borrow(poly, "poly")?.compose(borrow(ring, "ring")?, &values, or_default(options))
        })
    }
}
