//! Newton polytopes: their exact vertices, and a bound on the terms of any factor.
//!
//! The polytope of a polynomial is the convex hull of its exponents. That of a product is the
//! Minkowski sum of those of its factors.
//! Source: Bhargava, Saraf and Volkovich, "Deterministic factorization of sparse polynomials with
//! bounded individual degree", sections 3 and 4.

mod bound;
mod simplex;
#[cfg(test)]
mod tests;
mod vertices;

use crate::arith::Int;
use crate::control::{Context, Result};
use crate::sparse::{Layout, Poly};
pub(crate) use bound::lattice_point_bound;

/// The exponents of a nonzero polynomial, less the least exponent of each variable. Variables in
/// which all terms agree are left out.
struct Points {
    count: usize,
    /// The largest value of each coordinate.
    widths: Vec<u32>,
    coordinates: Vec<u32>,
}

impl Points {
    fn of<E: Clone>(f: &Poly<E>, context: &Context) -> Result<Self> {
        let (high, low) = f.packed_bounds();
        Self::new(f.layout(), f.packed(), &high, &low, context)
    }

    fn new(
        layout: Layout,
        monomials: &[u64],
        high: &[u64],
        low: &[u64],
        context: &Context,
    ) -> Result<Self> {
        let (high, low) = (layout.unpack(high), layout.unpack(low));
        let used: Vec<_> = (0..high.len()).filter(|&j| high[j] > low[j]).collect();
        let (count, mut coordinates) = (monomials.len() / layout.words(), Vec::new());
        context.check_memory(count, 4 * used.len() + 2 * size_of::<usize>())?;
        context.reserve(&mut coordinates, count * used.len())?;
        for monomial in monomials.chunks_exact(layout.words()) {
            context.poll()?;
            coordinates.extend(used.iter().map(|&j| layout.slot(j).get(monomial) - low[j]));
        }
        Ok(Self { count, widths: used.iter().map(|&j| high[j] - low[j]).collect(), coordinates })
    }

    #[inline]
    fn get(&self, point: usize) -> &[u32] {
        &self.coordinates[point * self.widths.len()..][..self.widths.len()]
    }
}

/// The terms of `f` whose exponents are vertices of its polytope, in order; none for zero.
pub(crate) fn vertex_terms<E: Clone>(f: &Poly<E>, context: &Context) -> Result<Vec<usize>> {
    vertices::vertices(&Points::of(f, context)?, usize::MAX, context)
}

/// No divisor of the nonzero `f`, over any field, has more terms than this.
pub(crate) fn factor_term_bound<E: Clone>(f: &Poly<E>, context: &Context) -> Result<Int> {
    // A translate of a divisor's exponents lies in the polytope of `f`.
    let points = Points::of(f, context)?;
    let bound = |vertices| lattice_point_bound(vertices, &points.widths, context);
    // The bound soon stops growing with the vertices, and then the others need not be found.
    let (highest, mut enough) = (bound(points.count)?, 1);
    while bound(enough)? < highest {
        enough *= 2;
    }
    bound(vertices::vertices(&points, enough, context)?.len())
}
