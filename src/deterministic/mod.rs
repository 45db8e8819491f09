//! Factoring without a random bit, over Z, number fields and finite fields.
//!
//! This file is Algorithm 3 of the source. The leading coefficient in a main variable is factored
//! first, and trial division by its factors removes the content. Trials from a hitting set then
//! split the primitive part, until one ends in a certificate. No function here or below takes or
//! makes a source of random bits. Algorithm 2 is `split_primitive`, and Algorithm 1 is in
//! `anchor.rs`.
//! Cost: for a fixed degree in each variable, `s^O(log n)` for `s` terms in `n` variables;
//! docs/deterministic.md has the argument.
//! Source: Bhargava, Saraf and Volkovich, "Deterministic factorization of sparse polynomials with
//! bounded individual degree", section 5.

mod anchor;
mod certificate;
mod domain;
mod frame;
mod interpolate;
mod line;
mod number_field;
mod screen;
#[cfg(test)]
mod tests;
mod trial;

use crate::control::{Context, Phase, Result};
use crate::exponents::{self, Substitution};
use crate::polytope;
use crate::sparse::{Poly, Powers, dense_length};
use certificate::{Problem, Split, remove_factor};
pub(crate) use domain::Base;
use frame::Frame;

/// The irreducible factors of a nonzero `f`, in any order and scale, possibly repeated.
///
/// The recursion is shallow: a call divides the degrees, the terms or the box of exponents by two
/// or more, or makes a homogeneous polynomial inhomogeneous.
pub(crate) fn irreducibles<D: Base>(
    ring: &D,
    f: &Poly<D::Elem>,
    context: &Context,
) -> Result<Powers<D::Elem>> {
    context.report(Phase::Images, 0, 0)?;
    let (mut found, f) = exponents::split_monomial(ring, f);
    if f.is_constant() {
        return Ok(found);
    }
    let degrees = f.degrees();
    if exponents::is_indecomposable(&f, &degrees) {
        found.push((f.into_owned(), 1));
    } else if let Some((root, p)) = exponents::characteristic_root(ring, &f) {
        found.extend(irreducibles(ring, &root, context)?.into_iter().map(|(g, e)| (g, e * p)));
    } else if let Some(factors) = if_univariate(ring, &f, &degrees, context)? {
        found.extend(factors);
    } else if let Some((substitution, smaller)) = Substitution::find(ring, &f, &degrees, context)? {
        for (g, e) in irreducibles(ring, &smaller, context)? {
            found.push((substitution.undo(ring, &g, context)?, e));
        }
    } else {
        let frame = Frame::choose(&f, &degrees, context)?;
        for (g, e) in by_leading_coefficient(ring, frame.enter(ring, &f, context)?, context)? {
            found.push((frame.leave(ring, &g, context)?, e));
        }
    }
    Ok(found)
}

fn if_univariate<D: Base>(
    ring: &D,
    f: &Poly<D::Elem>,
    degrees: &[u32],
    context: &Context,
) -> Result<Option<Powers<D::Elem>>> {
    let mut used = (0..degrees.len()).filter(|&variable| degrees[variable] > 0);
    let (Some(variable), None) = (used.next(), used.next()) else { return Ok(None) };
    dense_length(degrees[variable])?;
    let factors = ring.factor_univariate(f.to_dense(ring, variable, context)?, context)?;
    let sparse = |(g, e)| (Poly::from_dense(ring, f.layout(), variable, g), u64::from(e));
    Ok(Some(factors.into_iter().map(sparse).collect()))
}

/// Factors `f`, whose main variable `y` is the first and which has no monomial content.
fn by_leading_coefficient<D: Base>(
    ring: &D,
    f: Poly<D::Elem>,
    context: &Context,
) -> Result<Powers<D::Elem>> {
    let (layout, mut rest) = (f.layout(), f.normalized(ring));
    let leading = irreducibles(ring, &frame::leading_coefficient(&rest), context)?;
    let suspects: Vec<_> =
        leading.into_iter().filter(|(w, _)| w.len() > 1).map(|(w, _)| w.normalized(ring)).collect();
    let mut found = Powers::new();
    for w in &suspects {
        match remove_factor(ring, &mut rest, w, context)? {
            0 => {}
            multiplicity => found.push((w.clone(), multiplicity)),
        }
    }
    // Trials do not see a factor that is inseparable in `y`, or whose multiplicity `p` divides.
    // Those are left as a polynomial in `y^p`, which takes the place of `y`.
    let (characteristic, mut deflations) = (exponents::small_characteristic(ring), Vec::new());
    while !rest.is_constant() {
        if let Some(p) = characteristic.filter(|&p| exponents::is_inseparable(&rest, 0, p)) {
            rest = rest.relabelled(layout, |j, e| (j, if j == 0 { e / p as u32 } else { e }));
            deflations.push(p as u32);
            continue;
        }
        let split = split_primitive(ring, &rest, &suspects, context)?;
        for (mut g, mut multiplicity) in split.irreducibles {
            // For an irreducible `g`, `g(y^p)` is irreducible or the `p`-th power of an
            // irreducible.
            for p in &deflations {
                g = g.relabelled(layout, |j, e| (j, if j == 0 { e * p } else { e }));
                if let Some((root, p)) = exponents::characteristic_root(ring, &g) {
                    (g, multiplicity) = (root, multiplicity * p);
                }
            }
            found.push((g, multiplicity));
        }
        let Some(smaller) = split.rest else { break };
        rest = smaller;
    }
    Ok(found)
}

/// Algorithm 2: finds irreducible factors of `f`, which is primitive in `y` and has a nonzero
/// derivative in it. `suspects` include the irreducible factors of its leading coefficient.
fn split_primitive<D: Base>(
    ring: &D,
    f: &Poly<D::Elem>,
    suspects: &[Poly<D::Elem>],
    context: &Context,
) -> Result<Split<D::Elem>> {
    let degrees = f.degrees();
    if degrees[0] == 1 {
        return Ok(Split { irreducibles: vec![(f.clone(), 1)], rest: None });
    }
    if let Some(irreducibles) = if_univariate(ring, f, &degrees, context)? {
        return Ok(Split { irreducibles, rest: None });
    }
    degrees.iter().try_for_each(|&degree| dense_length(degree).map(drop))?;
    // The terms stand in for the vertices, which they include.
    let ceiling = polytope::lattice_point_bound(f.len(), &degrees, context)?;
    let problem = Problem { ring, f, degrees: &degrees, suspects };
    let mut trials = trial::Trials::new(f.len(), &degrees, &ceiling);
    loop {
        context.report(Phase::Images, 0, 0)?;
        if let Some(split) = ring.attempt(&problem, &trials.advance(), context)? {
            return Ok(split);
        }
    }
}
