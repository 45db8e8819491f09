//! Proves irreducibility, over every field, from the Newton polytope.
//!
//! The polytope of a product is the Minkowski sum of its factors' polytopes. The summands of a
//! pyramid are scaled copies of it, so it has no integer summand if the coordinates of its edges
//! have no common divisor. Segments and triangles are pyramids too.
//! Source: Gao, "Absolute irreducibility of polynomials via Newton polytopes" (2001).

use num_integer::Integer;

use crate::sparse::Poly;

/// Looking for an apex takes a pass for each variable, which longer inputs seldom repay.
const SEARCHED_TERMS: usize = 64;

/// True only if `f`, nonconstant and without monomial content, is irreducible.
pub(crate) fn is_indecomposable<E: Clone>(f: &Poly<E>, degrees: &[u32]) -> bool {
    let last = f.len() - 1;
    match f.len() {
        2 => return edge_gcd(f, 0, 1) == 1,
        3 if !is_collinear(f) => return edge_gcd(f, 0, 1).gcd(&edge_gcd(f, 0, 2)) == 1,
        _ => {}
    }
    let worthwhile = |degree: u32| f.len() <= SEARCHED_TERMS || degree as usize > f.len();
    if !degrees.iter().any(|&degree| worthwhile(degree)) {
        return false;
    }
    (0..degrees.len()).filter(|&variable| degrees[variable] > 0).any(|variable| {
        apex(f, variable, degrees[variable]).is_some_and(|apex| {
            // The first and last of the other terms are vertices of the base.
            let corners = [usize::from(apex == 0), last - usize::from(apex == last)];
            edge_gcd(f, apex, corners[0]).gcd(&edge_gcd(f, apex, corners[1])) == 1
        })
    })
}

/// The term whose exponent of `variable` differs from one that all other terms share.
fn apex<E: Clone>(f: &Poly<E>, variable: usize, degree: u32) -> Option<usize> {
    let (mut counts, mut latest) = ([0, 0], [0, 0]);
    for (term, exponent) in f.exponents_of(variable).enumerate() {
        let side = usize::from(exponent == degree);
        (counts[side], latest[side]) = (counts[side] + 1, term);
        if exponent != 0 && side == 0 || counts[0] > 1 && counts[1] > 1 {
            return None;
        }
    }
    Some(latest[usize::from(counts[1] == 1)])
}

pub(super) fn edge<E: Clone>(f: &Poly<E>, from: usize, to: usize) -> impl Iterator<Item = i64> {
    (0..f.variables()).map(move |variable| {
        let slot = f.layout().slot(variable);
        i64::from(slot.get(f.monomial(to))) - i64::from(slot.get(f.monomial(from)))
    })
}

pub(super) fn edge_gcd<E: Clone>(f: &Poly<E>, from: usize, to: usize) -> i64 {
    edge(f, from, to).fold(0, |gcd, coordinate| gcd.gcd(&coordinate))
}

/// Whether all exponents of `f`, which has two terms or more, lie on one line.
pub(crate) fn is_collinear<E: Clone>(f: &Poly<E>) -> bool {
    (2..f.len()).all(|term| is_on_line(f, 0, 1, term))
}

/// Whether `term` lies on the line through two different terms.
pub(super) fn is_on_line<E: Clone>(f: &Poly<E>, from: usize, to: usize, term: usize) -> bool {
    let pairs = || edge(f, from, to).map(i128::from).zip(edge(f, from, term).map(i128::from));
    pairs().find(|(a, _)| *a != 0).is_some_and(|(a, b)| pairs().all(|(c, d)| a * d == b * c))
}
