//! Vertices against a plain search for supporting directions, Minkowski sums, and the source's
//! examples.

use std::collections::BTreeSet;

use rand::Rng;

use super::lattice_point_bound;
use crate::arith::Int;
use crate::control::{Context, Random};
use crate::sparse::testing::seeded;
use crate::{Cancel, ErrorKind, Options, Poly, Ring};

type Points = BTreeSet<Vec<u32>>;

fn ring(field: &str, variables: usize) -> Ring {
    Ring::new(&field.parse().unwrap(), (0..variables).map(|j| format!("x{j}"))).unwrap()
}

fn parse(ring: &Ring, text: &str) -> Poly {
    ring.parse(text, &Options::new()).unwrap()
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// Signs alternate, so that terms cancel in products.
fn with_support(points: &Points) -> Poly {
    let points: Vec<&Vec<u32>> = points.iter().collect();
    let power = |i: usize, j: usize| format!("x{j}^{}", points[i][j]);
    let term = |i: usize| format!("(-1)^{i}*{}", joined(points[i].len(), "*", |j| power(i, j)));
    parse(&ring("Z", points[0].len()), &joined(points.len(), " + ", term))
}

fn vertices(f: &Poly) -> Points {
    f.newton_vertices(&Options::new()).unwrap().into_iter().collect()
}

fn bound(f: &Poly) -> u64 {
    f.factor_term_bound(&Options::new()).unwrap().to_u64().unwrap()
}

fn scattered(count: usize, variables: usize, degree: u32, random: &mut Random) -> Points {
    (0..count).map(|_| (0..variables).map(|_| random.random_range(0..=degree)).collect()).collect()
}

fn sums(a: &Points, b: &Points) -> Points {
    let sum = |u: &Vec<u32>, v: &Vec<u32>| u.iter().zip(v).map(|(u, v)| u + v).collect();
    a.iter().flat_map(|u| b.iter().map(move |v| sum(u, v))).collect()
}

/// The point that is farthest in `direction`, and of those the last: always a vertex.
fn farthest(points: &Points, direction: &[i64]) -> Vec<u32> {
    let height =
        |u: &&Vec<u32>| u.iter().zip(direction).map(|(&e, w)| i64::from(e) * w).sum::<i64>();
    points.iter().max_by_key(height).unwrap().clone()
}

#[test]
fn vertices_are_the_points_that_some_direction_singles_out() {
    // In a cube of side 3 a facet has a normal with entries up to 9, and three of them add up to a
    // direction that only their common vertex maximizes.
    let range = || -27..=27;
    let planar = || range().flat_map(move |a| range().map(move |b| [a, b]));
    let directions: Vec<_> = planar().flat_map(|[a, b]| range().map(move |c| [a, b, c])).collect();
    for seed in 0..12 {
        let points = scattered(3 + 3 * seed, 3, 3, &mut seeded(seed as u64));
        let expected = directions.iter().map(|direction| farthest(&points, direction)).collect();
        assert_eq!(vertices(&with_support(&points)), expected);
    }
}

#[test]
fn the_polytope_of_a_product_is_the_minkowski_sum() {
    for seed in 0..40 {
        let (mut random, variables) = (seeded(seed), 1 + seed as usize % 7);
        let degree = [1, 2, 5, 1000][seed as usize % 4];
        let [g, h] = [7, 12].map(|s| with_support(&scattered(s, variables, degree, &mut random)));
        let f = g.mul(&h, &Options::new()).unwrap();
        let (of_f, of_g, of_h) = (vertices(&f), vertices(&g), vertices(&h));
        assert_eq!(of_f, vertices(&with_support(&sums(&of_g, &of_h))));
        assert!(of_f.len() >= of_g.len().max(of_h.len()));
        let longest = g.term_count().max(h.term_count()) as u64;
        assert!(f.factor_term_bound(&Options::new()).unwrap() >= longest.into());
        for _ in 0..50 {
            let direction: Vec<_> = (0..variables).map(|_| random.random_range(-99..=99)).collect();
            let [u, v] = [&g, &h].map(|g| [farthest(&g.exponents().collect(), &direction)].into());
            assert!(of_f.is_superset(&sums(&u, &v)));
        }
    }
}

#[test]
fn midpoints_are_no_vertices_however_long_the_determinants() {
    for (variables, side) in [(10, 6), (12, 1000), (5, 20_000)] {
        // Points of a paraboloid are in convex position.
        let lifted = |u: Vec<u32>| [&u[..], &[u.iter().map(|e| e * e).sum()]].concat();
        let points: Points =
            scattered(25, variables, side, &mut seeded(1)).into_iter().map(lifted).collect();
        let doubled = points.iter().map(|u| u.iter().map(|e| 2 * e).collect()).collect();
        assert_eq!(vertices(&with_support(&sums(&points, &points))), doubled);
    }
}

#[test]
fn a_point_off_a_long_edge_by_a_hair_is_a_vertex() {
    let (ring, top) = (ring("Z", 2), u32::MAX - 1);
    let corners = format!("x0^{top}*x1^{} + x0^{top} + 1", top - 1);
    let count =
        |x: u32, y: u32| vertices(&parse(&ring, &format!("{corners} + x0^{x}*x1^{y}"))).len();
    assert_eq!((count(1, 1), count(top - 1, top - 2)), (4, 3));
}

#[test]
fn example_4_6_has_a_cube_and_a_factor_that_almost_fills_it() {
    for (n, d) in [(1, 7), (3, 5), (6, 3)] {
        let ring = ring("Z", n);
        let f = parse(&ring, &joined(n, "*", |i| format!("(x{i}^{d} - 1)")));
        let geometric = |i| format!("({})", joined(d, " + ", |e| format!("x{i}^{e}")));
        let g = parse(&ring, &joined(n, "*", geometric));
        assert!(f.div_exact(&g, &Options::new()).is_ok());
        assert_eq!((vertices(&f).len(), vertices(&g).len()), (1 << n, 1 << n));
        assert_eq!((g.term_count(), bound(&f)), (d.pow(n as u32), (d as u64 + 1).pow(n as u32)));
    }
}

#[test]
fn example_4_7_has_a_simplex_and_a_long_factor() {
    for (n, p, terms) in [(4, 7, 84), (10, 5, 715), (12, 3, 78)] {
        let ring = ring(&format!("GF({p})"), n);
        let f = parse(&ring, &joined(n, " + ", |i| format!("x{i}^{p}")));
        let g = parse(&ring, &format!("({})^{}", joined(n, " + ", |i| format!("x{i}")), p - 1));
        assert!(f.div_exact(&g, &Options::new()).is_ok());
        assert_eq!((vertices(&f).len(), vertices(&g).len(), g.term_count()), (n, n, terms));
        assert!(bound(&f) >= terms as u64);
    }
}

#[test]
fn the_bound_counts_multisets_of_vertices_where_the_box_is_larger() {
    let bound = |t, widths: &[u32]| lattice_point_bound(t, widths, &Context::default()).unwrap();
    // With d = 2 and n = 64, k is 7/5 * 4 * 7 rounded up.
    assert_eq!(bound(3, &[2; 64]), Int::from(42 * 41 / 2));
    assert_eq!(bound(1000, &[2; 64]), Int::from(3).pow(64));
    assert_eq!(bound(1000, &[1; 64]), Int::from(1000));
    assert_eq!(bound(2, &[u32::MAX, 0]), Int::from(1u64 << 32));
}

#[test]
fn zero_constants_and_cancellation() {
    let (ring, options) = (ring("Q", 2), Options::new());
    let (zero, term) = (parse(&ring, "0"), parse(&ring, "x1^3/2"));
    assert_eq!(vertices(&zero), Points::new());
    assert_eq!(zero.factor_term_bound(&options).unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!((vertices(&term), bound(&term)), ([vec![0, 3]].into(), 1));
    assert_eq!(vertices(&parse(&self::ring("Z", 0), "5")), [vec![]].into());
    let cancel = Cancel::new();
    cancel.cancel();
    let stopped = term.newton_vertices(&options.cancel(cancel));
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
}
