//! A Newton polygon: the convex hull of the exponents, projected onto a plane if there are more
//! than two variables.
//!
//! The polytope of a product is the Minkowski sum of its factors' polytopes (Ostrowski). Here each
//! vertex and edge of the polygon comes from a vertex and an edge of the polytope, so the edges
//! form a closed path on it. A summand takes a part of each, and those parts close up too. If only
//! none and all do, one factor projects to a point and is a monomial: the polynomial is
//! irreducible.
//! Cost: a sort of the terms; for the certificate, a meet-in-the-middle search within a budget.
//! Source: Gao and Lauder, "Decomposition of polytopes and polynomials" (2001).

use std::ops::Range;

use num_integer::Integer;

use super::pyramid::{edge, edge_gcd};
use crate::arith::Arrange;
use crate::control::meter;
use crate::field::Ring;
use crate::sparse::Poly;

/// With weights of 16 bits, a sum of degrees below this keeps a coordinate within 62 bits.
const MOST_DEGREE: u64 = 1 << 45;
/// So few points are mostly near the boundary.
const UNFILTERED_TERMS: usize = 24;

type Point = (i64, i64);
/// The lengths into which an edge falls, each with its count.
type Parts = Vec<(u64, u64)>;

pub(crate) struct Polygon {
    /// The projection of each variable.
    weights: Vec<Point>,
    /// The terms on the boundary, counterclockwise. The first comes again at the end.
    boundary: Vec<usize>,
    pub edges: Vec<Edge>,
}

pub(crate) struct Edge {
    /// Its terms' places in the boundary.
    places: Range<usize>,
    /// How many primitive steps it takes.
    pub length: u64,
    /// The projection of its direction.
    course: Point,
}

/// A fixed, well-mixed word for each index.
pub(crate) fn scrambled(index: u64) -> u64 {
    let word = index.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}

/// A linear function of an exponent vector that seldom takes one value twice.
pub(crate) fn fingerprint(vector: impl Iterator<Item = i64>) -> u64 {
    let terms = (0..).zip(vector).map(|(j, e)| scrambled(j).wrapping_mul(e as u64));
    terms.fold(0, u64::wrapping_add)
}

fn cross(a: Point, b: Point) -> i128 {
    i128::from(a.0) * i128::from(b.1) - i128::from(a.1) * i128::from(b.0)
}

fn minus(a: Point, b: Point) -> Point {
    (a.0 - b.0, a.1 - b.1)
}

/// Drops the points strictly inside the quadrilateral of the extreme ones, which are most of them
/// (Akl and Toussaint, "A fast convex hull algorithm", 1978).
fn drop_inner(points: &mut Vec<(Point, usize)>) {
    let mut corners = [points[0].0; 4];
    for &(p, _) in points.iter() {
        let [left, low, right, high] = &mut corners;
        (*left, *right) = (p.min(*left), p.max(*right));
        let turned = |(x, y): Point| (y, -x);
        *low = if turned(p) < turned(*low) { p } else { *low };
        *high = if turned(p) > turned(*high) { p } else { *high };
    }
    let sides = (0..4).map(|i| (corners[i], minus(corners[(i + 1) % 4], corners[i])));
    let sides: Vec<_> = sides.filter(|(_, course)| *course != (0, 0)).collect();
    if sides.len() > 2 {
        points.retain(|&(p, _)| sides.iter().any(|&(from, to)| cross(to, minus(p, from)) <= 0));
    }
}

impl Polygon {
    /// One of the projections of `f`, which has two terms or more; in two variables all are the
    /// same. `None` if it hides a larger face of the polytope behind a vertex or an edge.
    pub fn new<E: Clone>(f: &Poly<E>, degrees: &[u32], projection: u64) -> Option<Self> {
        if degrees.iter().map(|&degree| u64::from(degree)).sum::<u64>() >= MOST_DEGREE {
            return None;
        }
        let mut weights = vec![(0, 0); degrees.len()];
        let used = || (0..degrees.len()).filter(|&variable| degrees[variable] > 0);
        let is_plane = used().count() <= 2;
        for (index, variable) in (0..).zip(used()) {
            let mixed = scrambled(projection << 32 | index as u64) as i64;
            weights[variable] =
                if is_plane { (1 - index, index) } else { (mixed >> 48, mixed << 16 >> 48) };
        }
        let mut polygon = Self { weights, boundary: Vec::with_capacity(32), edges: Vec::new() };
        meter::claim(f.len(), size_of::<(Point, usize)>());
        let mut points: Vec<_> = (0..f.len()).map(|term| (polygon.point(f, term), term)).collect();
        if points.len() > UNFILTERED_TERMS {
            drop_inner(&mut points);
        }
        points.sort_unstable();
        const SHARED: usize = usize::MAX;
        points.dedup_by(|next, kept| {
            kept.1 = if next.0 == kept.0 { SHARED } else { kept.1 };
            next.0 == kept.0
        });
        let mut path = chain(points.iter().copied());
        path.extend(&chain(points.iter().rev().copied())[1..]);
        if path.iter().any(|(_, term)| *term == SHARED) {
            return None;
        }
        polygon.boundary.extend(path.iter().map(|(_, term)| term));
        let mut start = 0;
        for end in 1..path.len() {
            let course = minus(path[end].0, path[start].0);
            let goes_on = path.get(end + 1).is_some_and(|next| {
                let step = minus(next.0, path[end].0);
                cross(course, step) == 0 && (step > (0, 0)) == (course > (0, 0))
            });
            if goes_on {
                continue;
            }
            let (from, to) = (path[start].1, path[end].1);
            let mut inner = path[start + 1..end].iter();
            if !is_plane && !inner.all(|(_, term)| super::pyramid::is_on_line(f, from, to, *term)) {
                return None;
            }
            let length = edge_gcd(f, from, to);
            let course = (course.0 / length, course.1 / length);
            polygon.edges.push(Edge { places: start..end + 1, length: length as u64, course });
            start = end;
        }
        Some(polygon)
    }

    #[inline]
    fn point<E: Clone>(&self, f: &Poly<E>, term: usize) -> Point {
        let mut point = (0, 0);
        f.layout().for_each_power(f.monomial(term), |variable, exponent| {
            let (across, up) = self.weights[variable];
            point = (point.0 + across * i64::from(exponent), point.1 + up * i64::from(exponent));
        });
        point
    }

    /// The terms on `edge`, from its start to its end.
    pub fn terms(&self, edge: &Edge) -> &[usize] {
        &self.boundary[edge.places.clone()]
    }

    /// The primitive vector of exponents along `side`.
    pub fn direction<E: Clone>(&self, f: &Poly<E>, side: &Edge) -> impl Iterator<Item = i64> {
        let (from, to) = (self.boundary[side.places.start], self.boundary[side.places.end - 1]);
        edge(f, from, to).map(|coordinate| coordinate / side.length as i64)
    }

    /// The terms on `side` as a dense polynomial in the monomial of its direction.
    pub fn edge_polynomial<R: Ring>(
        &self,
        ring: &R,
        f: &Poly<R::Elem>,
        side: &Edge,
    ) -> Vec<R::Elem> {
        let (terms, mut dense) = (self.terms(side), ring.zeros(side.length as usize + 1));
        for &term in terms {
            dense[edge_gcd(f, terms[0], term) as usize] = f.coefficients()[term].clone();
        }
        dense
    }

    /// A linear function of the exponents of `term` that is 0 on `edge` and positive off it.
    pub fn depth<E: Clone>(&self, f: &Poly<E>, edge: &Edge, term: usize) -> i128 {
        cross(edge.course, minus(self.point(f, term), self.point(f, self.terms(edge)[0])))
    }

    /// The pairs of edges that run against each other.
    pub fn opposite_edges<'a, E: Clone>(
        &'a self,
        f: &'a Poly<E>,
    ) -> impl Iterator<Item = [&'a Edge; 2]> {
        self.edges.iter().enumerate().filter_map(move |(index, a)| {
            let mut later = self.edges[index + 1..].iter();
            let b = later.find(|b| b.course == (-a.course.0, -a.course.1))?;
            self.direction(f, a).eq(self.direction(f, b).map(|e| -e)).then_some([a, b])
        })
    }

    /// The gcd of the 2 by 2 minors of the edges. If a lattice of prime index `p` makes the
    /// polytope `p` times another, `p` divides this.
    pub fn minor_gcd<E: Clone>(&self, f: &Poly<E>) -> i128 {
        let vector = |side: &Edge| -> Vec<i128> {
            self.direction(f, side).map(|e| i128::from(e) * i128::from(side.length)).collect()
        };
        let (vectors, mut gcd) = (self.edges.iter().map(vector).collect::<Vec<_>>(), 0i128);
        for (index, a) in vectors.iter().enumerate() {
            let used: Vec<_> = (0..a.len()).filter(|&i| a[i] != 0).collect();
            for (b, &i) in vectors[..index].iter().flat_map(|b| used.iter().map(move |i| (b, i))) {
                gcd = (0..a.len()).fold(gcd, |gcd, j| gcd.gcd(&(a[i] * b[j] - a[j] * b[i])));
                if gcd == 1 {
                    return gcd;
                }
            }
        }
        gcd
    }

    /// The parts of each edge, as far as the exponents tell: its primitive steps.
    pub fn steps(&self) -> Vec<Parts> {
        self.edges.iter().map(|edge| vec![(1, edge.length)]).collect()
    }

    /// About how many sums [`is_indecomposable`](Self::is_indecomposable) lists.
    pub fn search_size(parts: &[Parts]) -> f64 {
        let choices = parts.iter().flatten().map(|&(_, count)| count as f64 + 1.0);
        2.0 * choices.clone().product::<f64>().sqrt().max(choices.fold(0.0, f64::max))
    }

    /// True only if `f`, which has no monomial content, has no factor that takes whole `parts` of
    /// each edge. With the [`steps`](Self::steps), it is then irreducible over every field; with
    /// the degrees of each edge's irreducible factors, over its own.
    pub fn is_indecomposable<E: Clone>(&self, f: &Poly<E>, parts: &[Parts]) -> bool {
        let mut choices = Vec::with_capacity(parts.len());
        for (edge, parts) in self.edges.iter().zip(parts) {
            let step = fingerprint(self.direction(f, edge));
            choices.extend(parts.iter().map(|&(length, count)| (count, step.wrapping_mul(length))));
        }
        choices.sort_unstable_by_key(|&(count, _)| std::cmp::Reverse(count));
        // Fingerprints that agree by chance only add ways to close.
        let mut halves = [vec![0u64], vec![0]];
        for (count, step) in choices {
            let sums = &mut halves[usize::from(halves[1].len() < halves[0].len())];
            meter::claim(sums.len().saturating_mul(count as usize + 1), 16);
            sums.reserve_exact(sums.len() * count as usize);
            for index in 0..sums.len() * count as usize {
                sums.push(sums[index].wrapping_add(step));
            }
        }
        halves.arrange_by_key(Vec::len);
        let [mut short, long] = halves;
        short.sort_unstable();
        let ways_back = |sum: &u64| {
            let rest = &short[short.partition_point(|other| *other < sum.wrapping_neg())..];
            rest.iter().take(3).filter(|other| **other == sum.wrapping_neg()).count()
        };
        // Taking nothing and taking everything always close up.
        long.iter().map(ways_back).try_fold(0, |ways, more| Some(ways + more).filter(|w| *w <= 2))
            == Some(2)
    }
}

/// One side of the hull of sorted `points`, with the points inside its edges.
fn chain(points: impl Iterator<Item = (Point, usize)>) -> Vec<(Point, usize)> {
    let mut hull: Vec<(Point, usize)> = Vec::with_capacity(32);
    for point in points {
        while let [.., before, last] = hull[..]
            && cross(minus(last.0, before.0), minus(point.0, last.0)) < 0
        {
            hull.pop();
        }
        hull.push(point);
    }
    hull
}

#[cfg(test)]
mod tests {
    use super::super::is_indecomposable;
    use super::*;
    use crate::control::Context;
    use crate::field::WordPrime;
    use crate::sparse::testing::{random_poly, seeded};

    fn is_certified(f: &Poly<u64>, projection: u64) -> bool {
        let polygon = Polygon::new(f, &f.degrees(), projection);
        polygon.is_some_and(|polygon| {
            let steps = &polygon.steps();
            Polygon::search_size(steps) < 4096.0 && polygon.is_indecomposable(f, steps)
        })
    }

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
                assert!(!is_certified(&f, round as u64), "{f:?}");
                assert!(!is_indecomposable(&f, &f.degrees()), "{f:?}");
                certified += usize::from(variables > 1 && is_certified(&h, round as u64));
            }
        }
        assert!(certified > 800, "{certified}");
    }
}
