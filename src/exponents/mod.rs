//! What the exponents alone reveal: monomial factors, powers, and smaller equivalent problems.

mod deflation;
mod freiman;
mod lattice;
mod newton_polygon;
mod pyramid;
mod sublattice;
mod substitution;

use std::borrow::Cow;

use crate::field::Ring;
use crate::sparse::{Poly, Powers};
pub(crate) use deflation::Deflation;
pub(crate) use freiman::FreimanModel;
pub(crate) use newton_polygon::{Edge, Polygon, fingerprint, scrambled};
pub(crate) use pyramid::{is_collinear, is_indecomposable};
pub(crate) use substitution::Substitution;

/// The variables that divide `f`, with their multiplicities, and what is left.
pub(crate) fn split_monomial<'a, R: Ring>(
    ring: &R,
    f: &'a Poly<R::Elem>,
) -> (Powers<R::Elem>, Cow<'a, Poly<R::Elem>>) {
    let (layout, mut variables) = (f.layout(), Vec::new());
    if f.monomial(f.len() - 1).iter().all(|&word| word == 0) {
        return (variables, Cow::Borrowed(f));
    }
    let lowest = f.packed_bounds().1;
    layout.for_each_power(&lowest, |variable, exponent| {
        let power = Poly::from_dense(ring, layout, variable, vec![ring.zero(), ring.one()]);
        variables.push((power, u64::from(exponent)));
    });
    let mut rest = Cow::Borrowed(f);
    if !variables.is_empty() {
        rest.to_mut().divide_by_monomial(&lowest);
    }
    (variables, rest)
}

/// Whether the derivative of `f` in `variable` is zero, for a positive `characteristic`.
pub(crate) fn is_inseparable<E: Clone>(f: &Poly<E>, variable: usize, characteristic: u64) -> bool {
    f.exponents_of(variable).all(|exponent| u64::from(exponent) % characteristic == 0)
}

/// The characteristic, if it is small enough to divide a nonzero exponent.
pub(crate) fn small_characteristic<R: Ring>(ring: &R) -> Option<u64> {
    ring.characteristic().to_u64().filter(|p| (1..=u64::from(u32::MAX)).contains(p))
}

/// The `p`-th root of a nonconstant `f` and the characteristic `p`, if `f` is such a power.
pub(crate) fn characteristic_root<R: Ring>(
    ring: &R,
    f: &Poly<R::Elem>,
) -> Option<(Poly<R::Elem>, u64)> {
    let p = small_characteristic(ring)?;
    (0..f.variables()).all(|variable| is_inseparable(f, variable, p)).then(|| {
        let root = f.relabelled(f.layout(), |variable, exponent| (variable, exponent / p as u32));
        (root.map(ring, |c| ring.characteristic_root(c)), p)
    })
}
