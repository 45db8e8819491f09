//! The irreducibility test and the pattern, in time polynomial in the terms and the degree, and
//! never much longer than the factors take.
//!
//! Random planes (`hilbert.rs`) race a full factorization. For an explicit polynomial they can only
//! suggest that it is reducible: "irreducible" is proved, by the factorization or by a grouping of
//! local factors ([`try_to_prove_irreducible`]).
//! Source of the test on planes: von zur Gathen, "Factoring sparse multivariate polynomials"
//! (1983), sections 3 and 4; Kaltofen, "Effective Hilbert irreducibility" (1985), section 4.

use std::borrow::Cow;
use std::time::Instant;

use rand::SeedableRng;

use super::monte_carlo::MonteCarlo;
use super::pattern::{Entries, Pattern, entries};
use super::race::race;
use super::source::{Source, View};
use crate::control::{Context, Error, ErrorKind, Random, Result};
use crate::exponents::{self, Substitution};
use crate::factor::{irreducibles, try_to_prove_irreducible};
use crate::modular::Reducible;
use crate::sparse::Poly;

/// Proofs tried before planes, which cost more: one modulo a prime, and one over the domain.
const EARLY_PROOFS: u32 = 2;
/// Finding the degree `d` of a box takes as long as this many times `d` values in full batches: it
/// takes four lines, in short ones.
const VALUES_PER_DEGREE: u64 = 16;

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
    let pattern = of_plain(ring, f, smaller.as_ref().map_or(f, |(_, smaller)| smaller), context)?;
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
        (rest, power) = (Cow::Owned(root), power * p);
    }
    let mut pattern = of_plain(ring, &rest, &rest, context)?;
    pattern.entries.iter_mut().for_each(|(_, multiplicity)| *multiplicity *= power);
    pattern.entries.extend(variables.into_iter().map(|(_, multiplicity)| (1, multiplicity)));
    pattern.entries.sort_unstable();
    Ok(pattern)
}

/// The pattern of `f`, which has no monomial content and is no power of the characteristic; or
/// else that of `alike`, which is such a polynomial too and is irreducible just if `f` is.
fn of_plain<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    alike: &Poly<D::Elem>,
    context: &Context,
) -> Result<Pattern> {
    let (degrees, degree) = (alike.degrees(), alike.total_degree());
    let mut monte_carlo = MonteCarlo::new(ring, context)?.with_degree(degree);
    let mut factors = || Ok(entries(ring, irreducibles(ring, f, context, &mut context.random())?));
    if degrees.iter().filter(|&&degree| degree > 0).count() <= 2 {
        return Ok(Pattern { entries: factors()?, exact: true });
    }
    let expected = monte_carlo.pattern_time(degree, alike.len(), 0.0);
    let mut planes = || {
        let (irreducible, mut random) = (vec![(degree, 1)], context.random());
        for attempt in 0.. {
            if attempt == EARLY_PROOFS {
                let entries = on_planes(&mut monte_carlo, &Source::terms(alike.clone()), degree)?;
                if entries != irreducible {
                    return Ok(entries);
                }
            }
            if try_to_prove_irreducible(ring, alike, &degrees, attempt, context, &mut random)? {
                break;
            }
        }
        Ok(irreducible)
    };
    let entries = race(context, expected, f.len() * f.term_bytes(ring), &mut factors, &mut planes)?;
    Ok(Pattern { exact: matches!(entries[..], [(_, 1)]), entries })
}

/// The pattern of a nonzero box.
pub(crate) fn pattern<D: Reducible>(
    ring: &D,
    source: &Source<D::Elem>,
    context: &Context,
) -> Result<Pattern> {
    let (mut first, start) = (MonteCarlo::new(ring, context)?, Instant::now());
    let degree = first.total_degree(&View::whole(source))?;
    let value = start.elapsed().as_nanos() as f64 / (VALUES_PER_DEGREE * (degree + 4)) as f64;
    let expected = first.pattern_time(degree, 0, value);
    let mut second = MonteCarlo::new(ring, context)?.with_degree(degree);
    second.random = Random::from_rng(&mut first.random);
    let mut factors = || Ok(entries(ring, first.factors(source, degree)?.factors));
    let mut planes = || on_planes(&mut second, source, degree);
    Ok(Pattern { entries: race(context, expected, 0, &mut factors, &mut planes)?, exact: false })
}

fn on_planes<D: Reducible>(
    monte_carlo: &mut MonteCarlo<D>,
    source: &Source<D::Elem>,
    degree: u64,
) -> Result<Entries> {
    monte_carlo.pattern(source, degree)?.ok_or_else(|| {
        Error::limit(format!("a total degree of {degree} is over the limit for a pattern"))
    })
}
