//! Proves irreducibility from a projection of the Newton polytope onto a plane.
//!
//! The projection of a sum is the sum of the projections. If the polygon is no sum of two smaller
//! ones, one factor projects to a point; and if a vertex of the polygon comes from a single term,
//! that factor is a monomial. A summand of a polygon takes a part of each edge, and those parts
//! close up.
//! Cost: a sort of the terms, and a bounded search.
//! Source: Gao and Lauder, "Decomposition of polytopes and polynomials" (2001).

use num_integer::Integer;

use crate::sparse::Poly;

/// Sorting more terms than this costs more than a proof from images, unless the degrees are high.
const SORTED_TERMS: usize = 128;
/// Choices of parts of edges that are listed on each side, for each term or unit of degree.
const CHOICES_PER_UNIT: usize = 4;
const MOST_CHOICES: usize = 1 << 14;
/// Keeps a projected coordinate within 62 bits, with exponents of 32.
const MOST_VARIABLES: usize = 1 << 16;

type Point = (i64, i64);

/// True only if `f`, nonconstant and without monomial content, is irreducible over every field.
pub(crate) fn has_indecomposable_polygon<E: Clone>(f: &Poly<E>, degrees: &[u32]) -> bool {
    let largest = degrees.iter().copied().max().unwrap_or(0) as usize;
    if f.len() > SORTED_TERMS.max(largest.min(1 << 16)) || degrees.len() > MOST_VARIABLES {
        return false;
    }
    // Two variables project onto themselves. More get weights that are unlikely to be special.
    let mut weights = vec![(0, 0); degrees.len()];
    let used: Vec<_> = (0..degrees.len()).filter(|&variable| degrees[variable] > 0).collect();
    for (index, &variable) in (0u64..).zip(&used) {
        let mixed = (index + 1).pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) as i64;
        weights[variable] = match used.len() {
            2 => (1 - index as i64, index as i64),
            _ => (mixed >> 52, mixed << 20 >> 52),
        };
    }
    let project = |monomial| {
        let mut point = (0, 0);
        f.layout().for_each_power(monomial, |variable, exponent| {
            let (across, up) = weights[variable];
            point = (point.0 + across * i64::from(exponent), point.1 + up * i64::from(exponent));
        });
        point
    };
    let mut points: Vec<Point> = f.monomials().map(project).collect();
    points.sort_unstable();
    if points[0] == points[1] {
        return false;
    }
    let budget = MOST_CHOICES.min(CHOICES_PER_UNIT * (f.len() + largest));
    let lower = partial_sums(&chain(points.iter().copied()), budget);
    let upper = partial_sums(&chain(points.iter().rev().copied()), budget);
    let (Some(mut lower), Some(upper)) = (lower, upper) else { return false };
    lower.sort_unstable();
    let ways_back = |&(across, up): &Point| {
        let start = lower.partition_point(|sum| *sum < (-across, -up));
        lower[start..].iter().take_while(|sum| **sum == (-across, -up)).take(3).count()
    };
    // Taking nothing and taking everything always close up.
    upper.iter().map(ways_back).sum::<usize>() == 2
}

/// The edges of one side of the hull of sorted `points`, each as a primitive step and a count.
fn chain(points: impl Iterator<Item = Point>) -> Vec<(Point, i64)> {
    let minus = |a: Point, b: Point| (a.0 - b.0, a.1 - b.1);
    let turns_left =
        |a: Point, b: Point| i128::from(a.0) * i128::from(b.1) > i128::from(a.1) * i128::from(b.0);
    let mut hull: Vec<Point> = Vec::with_capacity(16);
    for point in points {
        while let [.., before, last] = hull[..]
            && !turns_left(minus(last, before), minus(point, last))
        {
            hull.pop();
        }
        if hull.last() != Some(&point) {
            hull.push(point);
        }
    }
    let edge = |pair: &[Point]| {
        let (across, up) = minus(pair[1], pair[0]);
        let steps = across.gcd(&up);
        ((across / steps, up / steps), steps)
    };
    hull.windows(2).map(edge).collect()
}

/// The sum of each choice of a part of each edge, unless there are more than `budget`.
fn partial_sums(edges: &[(Point, i64)], budget: usize) -> Option<Vec<Point>> {
    let mut sums = Vec::with_capacity(budget.min(32));
    sums.push((0, 0));
    for &((across, up), steps) in edges {
        let more =
            sums.len().checked_mul(usize::try_from(steps).ok()?).filter(|more| *more < budget)?;
        for index in 0..more {
            sums.push((sums[index].0 + across, sums[index].1 + up));
        }
    }
    Some(sums)
}

#[cfg(test)]
mod tests {
    use super::super::is_indecomposable;
    use super::*;
    use crate::control::Context;
    use crate::field::WordPrime;
    use crate::sparse::testing::{random_poly, seeded};

    #[test]
    fn certificates_pass_no_product_and_most_thin_polynomials() {
        let (field, context, mut random) = (&WordPrime::new(3), &Context::default(), seeded(7));
        let mut certified = 0;
        for round in 0..3000 {
            let (variables, degree) = (1 + round % 4, [1, 2, 5, 1 << 30][round / 4 % 4]);
            let mut draw = |terms| {
                random_poly(field, variables, terms, degree, &mut random).without_monomial_content()
            };
            let (g, h) = (draw(2 + round % 3), draw(2 + round % 5));
            if !g.is_constant() && !h.is_constant() {
                let f = g.mul(field, &h, context).unwrap();
                assert!(!has_indecomposable_polygon(&f, &f.degrees()), "{f:?}");
                assert!(!is_indecomposable(&f, &f.degrees()), "{f:?}");
                certified +=
                    usize::from(variables > 1 && has_indecomposable_polygon(&h, &h.degrees()));
            }
        }
        assert!(certified > 800, "{certified}");
    }
}
