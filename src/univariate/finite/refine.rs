//! Sorts by degree the factors that a block of a distinct-degree factorization has found.
//!
//! Cost: one gcd with `f`, and a search by halves on what that finds.

use crate::control::Result;

/// Moves the factors of `f` whose degrees the `probes` cover to `parts`, and returns the rest.
///
/// `f` has no factor of degree below `first`, and `probes[i]` is divisible by just those of degree
/// up to `first + i`. `divide` gives a gcd and the cofactor of its first argument.
pub(super) fn refine<P>(
    f: P,
    first: usize,
    probes: &[P],
    degree: impl Fn(&P) -> usize,
    divide: impl Fn(&P, &P) -> Result<(P, P)>,
    parts: &mut Vec<(P, usize)>,
) -> Result<P> {
    let (found, rest) = divide(&f, &probes[probes.len() - 1])?;
    let mut pending = vec![(found, first, first + probes.len() - 1)];
    while let Some((g, low, high)) = pending.pop() {
        match degree(&g) {
            0 => {}
            n if n < 2 * low => parts.push((g, n)),
            _ if low == high => parts.push((g, low)),
            n => {
                // Degree d has density 1/d, so the split leans low.
                let middle = (2 * low - 1).min(low.midpoint(high.min(n / 2)));
                let (below, above) = divide(&g, &probes[middle - first])?;
                pending.extend([(above, middle + 1, high), (below, low, middle)]);
            }
        }
    }
    Ok(rest)
}
