//! The order of the steps of a factorization.
//!
//! Each step proves a part irreducible, replaces it by exact divisors that start over, or passes.

use std::borrow::Cow;

use super::verdict::Verdict;
use super::{content, lifting, ratio_matching};
use crate::control::{Context, Method, Phase, Random, Result};
use crate::exponents::{self, Deflation, Substitution};
use crate::modular::Reducible;
use crate::sparse::{Poly, Powers, dense_length};

/// Where a part came from, which says what is worth trying on it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Input,
    /// Found by a split, and so most likely irreducible.
    Split,
    /// An inflated irreducible, which deflation cannot split.
    Inflation,
}

/// The irreducible factors of a nonzero `f`, in any order and scale, possibly repeated.
pub(crate) fn irreducibles<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    context: &Context,
    random: &mut Random,
) -> Result<Powers<D::Elem>> {
    context.report(Phase::Images, 0, 0)?;
    take_apart(ring, f, Origin::Input, context, random)
}

fn take_apart<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    origin: Origin,
    context: &Context,
    random: &mut Random,
) -> Result<Powers<D::Elem>> {
    let (mut found, f) = exponents::split_monomial(ring, f);
    let mut pending = vec![(f, 1, origin)];
    while let Some((part, multiplicity, origin)) = pending.pop() {
        if part.is_constant() {
            continue;
        }
        let step = context.step("part", || part.summary());
        let examined = examine(ring, &part, origin, context, random)?;
        step.end(|| examined.0.summary());
        match examined {
            (Verdict::Irreducible, _) => found.push((part.into_owned(), multiplicity)),
            (Verdict::Factors(factors), _) => {
                found.extend(factors.into_iter().map(|(g, e)| (g, e * multiplicity)));
            }
            (Verdict::Divisors(parts), origin) => {
                pending.extend(
                    parts.into_iter().map(|(g, e)| (Cow::Owned(g), e * multiplicity, origin)),
                );
            }
        }
    }
    Ok(found)
}

/// One step on `f`, which has no monomial content; and the origin of any divisors.
fn examine<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    origin: Origin,
    context: &Context,
    random: &mut Random,
) -> Result<(Verdict<D::Elem>, Origin)> {
    context.poll()?;
    let degrees = f.degrees();
    let split = |verdict| Ok((verdict, Origin::Split));
    if exponents::is_indecomposable(f, &degrees) {
        return split(Verdict::Irreducible);
    }
    if let Some((root, p)) = exponents::characteristic_root(ring, f) {
        return Ok((Verdict::Divisors(vec![(root, p)]), Origin::Input));
    }
    let mut used = (0..degrees.len()).filter(|&variable| degrees[variable] > 0);
    if let (Some(variable), None) = (used.next(), used.next()) {
        dense_length(degrees[variable])?;
        let factors = ring.factor_dense(&f.to_dense(ring, variable, context)?, context, random)?;
        let sparse = |(g, e)| (Poly::from_dense(ring, f.layout(), variable, g), u64::from(e));
        return split(Verdict::Factors(factors.into_iter().map(sparse).collect()));
    }
    if context.method() == Method::Auto
        && let Some([g, h]) = ratio_matching::split(ring, f, context, random)?
    {
        return split(Verdict::Divisors(vec![(g, 1), (h, 1)]));
    }
    if exponents::has_indecomposable_polygon(f, &degrees) {
        return split(Verdict::Irreducible);
    }
    if context.method() == Method::Auto
        && let Some(verdict) = content::split(ring, f, &degrees, context, &mut |g| {
            irreducibles(ring, g, context, random)
        })?
    {
        return split(verdict);
    }
    if let Some((substitution, smaller)) = Substitution::find(ring, f, &degrees, context)? {
        let factors = irreducibles(ring, &smaller, context, random)?.into_iter();
        let undone = factors.map(|(g, e)| Ok((substitution.undo(ring, &g, context)?, e)));
        return split(Verdict::Factors(undone.collect::<Result<_>>()?));
    }
    if origin != Origin::Inflation
        && let Some(deflation) = Deflation::find(f, &degrees)
    {
        let mut factors = Powers::new();
        let parts = irreducibles(ring, &deflation.deflate(f), context, random)?;
        inflate(ring, parts, 1, &deflation, &mut factors, context, random)?;
        return split(Verdict::Factors(factors));
    }
    split(lifting::split(ring, f, &degrees, origin != Origin::Input, context, random)?)
}

/// Adds to `found` the factors of the inflation of the irreducible `parts`, to a `multiplicity`.
fn inflate<D: Reducible>(
    ring: &D,
    parts: Powers<D::Elem>,
    multiplicity: u64,
    deflation: &Deflation,
    found: &mut Powers<D::Elem>,
    context: &Context,
    random: &mut Random,
) -> Result<()> {
    'parts: for (g, e) in parts {
        for step in deflation.steps(&g, exponents::small_characteristic(ring)) {
            let pieces = take_apart(ring, &step.inflate(&g), Origin::Inflation, context, random)?;
            if !matches!(pieces[..], [(_, 1)]) {
                let rest = deflation.after(&step);
                inflate(ring, pieces, e * multiplicity, &rest, found, context, random)?;
                continue 'parts;
            }
        }
        found.push((deflation.inflate(&g), e * multiplicity));
    }
    Ok(())
}
