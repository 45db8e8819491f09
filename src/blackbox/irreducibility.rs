//! The irreducibility test and the pattern of an explicit polynomial, in time polynomial in its
//! terms and degree. Only an input in two variables or fewer, which is its own image, is factored.

use super::inquiry::Inquiry;
use super::pattern::{Pattern, entries};
use super::source::Source;
use crate::control::{Context, Error, ErrorKind, Result};
use crate::exponents::{self, Substitution};
use crate::factor::{irreducibles, try_to_prove_irreducible};
use crate::modular::Reducible;
use crate::sparse::Poly;

/// Proofs tried before planes, which cost more: one modulo a prime, and one over the domain.
const EARLY_PROOFS: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Irreducibility {
    Irreducible,
    Reducible,
    ProbablyReducible,
}

/// Whether a nonconstant `f` has exactly one irreducible factor, of multiplicity 1.
pub(crate) fn irreducibility<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    context: &Context,
) -> Result<Irreducibility> {
    if f.is_constant() {
        return Err(Error::new(
            ErrorKind::InvalidArgument,
            "a constant is neither reducible nor irreducible",
        ));
    }
    let proved = |irreducible| {
        if irreducible { Irreducibility::Irreducible } else { Irreducibility::Reducible }
    };
    if !exponents::split_monomial(ring, f).0.is_empty() {
        return Ok(proved(f.total_degree() == 1));
    } else if exponents::characteristic_root(ring, f).is_some() {
        return Ok(Irreducibility::Reducible);
    }
    let smaller = Substitution::find(ring, f, &f.degrees(), context)?;
    let pattern =
        pattern_of_terms(ring, smaller.as_ref().map_or(f, |(_, smaller)| smaller), context)?;
    Ok(match (matches!(pattern.entries[..], [(_, 1)]), pattern.exact) {
        (false, false) => Irreducibility::ProbablyReducible,
        (irreducible, _) => proved(irreducible),
    })
}

/// The pattern of a nonzero `f`. One with a single simple factor is always exact.
pub(crate) fn pattern_of_terms<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    context: &Context,
) -> Result<Pattern> {
    if f.is_zero() {
        return Err(Error::new(ErrorKind::InvalidArgument, "zero has no factorization"));
    }
    let (variables, mut rest) = exponents::split_monomial(ring, f);
    let mut power = 1;
    while let Some((root, p)) = Some(&rest)
        .filter(|f| !f.is_constant())
        .and_then(|f| exponents::characteristic_root(ring, f))
    {
        (rest, power) = (std::borrow::Cow::Owned(root), power * p);
    }
    let mut pattern = of_plain(ring, &rest, context)?;
    pattern.entries.iter_mut().for_each(|(_, multiplicity)| *multiplicity *= power);
    pattern.entries.extend(variables.into_iter().map(|(_, multiplicity)| (1, multiplicity)));
    pattern.entries.sort_unstable();
    Ok(pattern)
}

/// For `f` without monomial content that is no power of the characteristic.
fn of_plain<D: Reducible>(ring: &D, f: &Poly<D::Elem>, context: &Context) -> Result<Pattern> {
    let (degrees, degree) = (f.degrees(), f.total_degree());
    let mut inquiry = Inquiry::new(ring, context)?.with_degree(degree);
    if degrees.iter().filter(|&&degree| degree > 0).count() <= 2 {
        let factors = irreducibles(ring, f, context, &mut inquiry.random)?;
        return Ok(Pattern { entries: entries(ring, factors), exact: true });
    }
    let irreducible = Pattern { entries: vec![(degree, 1)], exact: true };
    if exponents::is_indecomposable(f, &degrees)
        || exponents::has_indecomposable_polygon(f, &degrees)
    {
        return Ok(irreducible);
    }
    for attempt in 0.. {
        if attempt == EARLY_PROOFS {
            let too_high = || {
                Error::limit(format!("a total degree of {degree} is over the limit for a pattern"))
            };
            let entries =
                inquiry.pattern(&Source::terms(f.clone()), degree)?.ok_or_else(too_high)?;
            if entries != irreducible.entries {
                return Ok(Pattern { entries, exact: false });
            }
        }
        if try_to_prove_irreducible(ring, f, &degrees, attempt, context, &mut inquiry.random)? {
            break;
        }
    }
    Ok(irreducible)
}
