//! The methods whose cost does not grow with the degrees, in the order in which they are worth
//! their share of a [`Budget`]. Each may give up, which proves nothing.

use std::collections::BTreeMap;

use super::cost::Budget;
use super::divisor_images;
use super::perfect_power::{self, PerfectPower};
use super::polytope_lifting::{MOST_LENGTH, PolytopeLifting};
use super::segments::Segments;
use super::verdict::Verdict;
use crate::control::{Context, Random, Result};
use crate::exponents::{self, Edge, Polygon};
use crate::modular::Reducible;
use crate::sparse::{ExponentBox, Layout, Poly, Powers};
use crate::univariate::Factors;

/// Nanoseconds for each term: of a hull in two variables, whose terms are sorted already; of one in
/// more; of a reduction to a finite field; and of the heap that starts a polytope lift.
const SORTED_HULL_TIME: f64 = 15.0;
const HULL_TIME: f64 = 45.0;
const REDUCTION_TIME: f64 = 10.0;
const HEAP_TIME: f64 = 80.0;
/// Nanoseconds for each sum that the search for a summand lists.
const SUM_TIME: f64 = 20.0;
/// More would leave the cache, and not be interrupted.
const MOST_SUMS: f64 = 1e6;
/// The first polygon of so few terms costs less than any image.
const FREE_TERMS: usize = 64;
/// Each of these projections fails an irreducible polytope about as often as not, at worst.
const PROJECTIONS: u64 = 12;
/// Edges that polytope lifting tries whole, and parts of edges that it tries after factoring them.
const LIFTS: usize = 4;
/// With a term in every so many cells of its box, a factor has several on each line.
const CELLS_PER_TERM: f64 = 16.0;
/// The fractions of a factor of shorter coefficients come back from a prime or two.
const LONG_BITS: u64 = 100;

pub(super) struct Shortcuts<'a, D: Reducible> {
    pub ring: &'a D,
    /// Has two variables or more, and no monomial content.
    pub f: &'a Poly<D::Elem>,
    pub degrees: &'a [u32],
    pub budget: Budget,
    pub context: &'a Context,
    /// The first projection, once it is made.
    polygon: Option<Polygon>,
}

impl<'a, D: Reducible> Shortcuts<'a, D> {
    pub fn new(
        ring: &'a D,
        f: &'a Poly<D::Elem>,
        degrees: &'a [u32],
        budget: Budget,
        context: &'a Context,
    ) -> Self {
        Self { ring, f, degrees, budget, context, polygon: None }
    }

    /// Whether a Newton polygon proves `f` irreducible.
    pub fn is_indecomposable(&mut self) -> Result<bool> {
        let Self { f, degrees, context, .. } = *self;
        let is_plane = degrees.iter().filter(|&&degree| degree > 0).count() <= 2;
        let time = if is_plane { SORTED_HULL_TIME } else { HULL_TIME };
        // A product fails them all, so they leave most of the budget to the other methods.
        let reserve = 0.5 * self.budget.left();
        for projection in 0..if is_plane { 1 } else { PROJECTIONS } {
            let is_free = projection == 0 && f.len() <= FREE_TERMS;
            if !is_free && (self.budget.left() < reserve || !self.budget.spend_on_terms(time)) {
                break;
            }
            context.poll()?;
            let Some(polygon) = Polygon::new(f, degrees, projection) else { continue };
            let steps = polygon.steps();
            let sums = Polygon::search_size(&steps);
            let affords = is_free && sums <= 256.0
                || sums <= MOST_SUMS
                    && SUM_TIME * sums < reserve
                    && self.budget.spend(SUM_TIME * sums);
            if affords && polygon.is_indecomposable(f, &steps) {
                context.note(|| {
                    format!("a Newton polygon of {} edges is no sum", polygon.edges.len())
                });
                return Ok(true);
            }
            self.polygon.get_or_insert(polygon);
        }
        Ok(false)
    }

    /// The root, if `f` is a power.
    pub fn root(&mut self, random: &mut Random) -> Result<Option<Verdict<D::Elem>>> {
        let Self { ring, f, degrees, context, .. } = *self;
        let p = exponents::small_characteristic(ring);
        let multiple = perfect_power::multiple_of_order(f, degrees, p);
        let budget = (multiple > 1).then(|| self.budget.spend_in_field(REDUCTION_TIME, 2.0));
        let Some(budget) = budget.flatten() else { return Ok(None) };
        let step = context.step("root", || format!("of an order that divides {multiple}"));
        let method = (&PerfectPower { multiple, budget }, &[][..]);
        let root = divisor_images::split(ring, f, degrees, method, context, random)?;
        step.end(|| if root.is_some() { "found" } else { "none" });
        Ok(root.map(Verdict::Divisors))
    }

    /// Divisors from the edges of the polygon that [`is_indecomposable`](Self::is_indecomposable)
    /// has made.
    pub fn split_by_edges(&mut self, random: &mut Random) -> Result<Option<Verdict<D::Elem>>> {
        let Some(polygon) = self.polygon.take() else { return Ok(None) };
        let mut divisors = self.segments(&polygon, random)?;
        if ExponentBox::cells(self.degrees) > CELLS_PER_TERM * self.f.len() as f64 {
            // An edge that has no opposite mostly belongs to one factor; then it needs no
            // factoring.
            for edge in shortest_first(&polygon).into_iter().take(LIFTS) {
                if divisors.is_none() {
                    let whole = polygon.edge_polynomial(self.ring, self.f, edge);
                    divisors = self.lift_edge(&polygon, edge, &whole, random)?;
                }
            }
            self.polygon = Some(polygon);
        }
        Ok(divisors.map(Verdict::Divisors))
    }

    /// What the factors of those edges say, after [`split_by_edges`](Self::split_by_edges).
    pub fn by_factors_of_edges(&mut self, random: &mut Random) -> Result<Option<Verdict<D::Elem>>> {
        let Some(polygon) = self.polygon.take() else { return Ok(None) };
        if let Some(divisors) = self.lift_parts_of_edges(&polygon, random)? {
            return Ok(Some(Verdict::Divisors(divisors)));
        }
        let is_proved = self.has_rigid_edges(&polygon, random)?;
        if is_proved {
            self.context.note(|| "the factors of the edges of a Newton polygon make no summand");
        }
        Ok(is_proved.then_some(Verdict::Irreducible))
    }

    /// The irreducible factors of the terms on `edge`, if the budget allows.
    fn factors_of_edge(
        &mut self,
        polygon: &Polygon,
        edge: &Edge,
        random: &mut Random,
    ) -> Result<Option<Factors<D::Elem>>> {
        let Self { ring, f, context, .. } = *self;
        let terms = polygon.terms(edge).len();
        if edge.length > MOST_LENGTH || !self.budget.spend_on_dense(ring, edge.length, terms) {
            return Ok(None);
        }
        ring.factor_dense(&polygon.edge_polynomial(ring, f, edge), context, random).map(Some)
    }

    /// Whether `f` is irreducible because a factor takes whole factors of each edge.
    fn has_rigid_edges(&mut self, polygon: &Polygon, random: &mut Random) -> Result<bool> {
        let (mut parts, mut is_finer) = (polygon.steps(), false);
        for (edge, parts) in polygon.edges.iter().zip(&mut parts).filter(|(e, _)| e.length > 1) {
            if let Some(factors) = self.factors_of_edge(polygon, edge, random)? {
                let mut counts = BTreeMap::new();
                for (g, multiplicity) in factors {
                    *counts.entry(g.len() as u64 - 1).or_insert(0) += u64::from(multiplicity);
                }
                is_finer |= counts.keys().any(|&degree| degree > 1);
                *parts = counts.into_iter().collect();
            }
        }
        let sums = Polygon::search_size(&parts);
        Ok(is_finer
            && sums <= MOST_SUMS
            && self.budget.spend(SUM_TIME * sums)
            && polygon.is_indecomposable(self.f, &parts))
    }

    fn segments(
        &mut self,
        polygon: &Polygon,
        random: &mut Random,
    ) -> Result<Option<Powers<D::Elem>>> {
        let Self { ring, f, degrees, context, .. } = *self;
        let Some(segments) = Segments::new(f, polygon) else { return Ok(None) };
        let products = self.budget.spend_in_field(REDUCTION_TIME, 8.0);
        if products.is_none_or(|products| products < segments.products()) {
            return Ok(None);
        }
        let step = context.step("factors along opposite edges", String::new);
        // Long coefficients take many primes, and the edges alone spare each a pass over `f`.
        let is_long = ring.height(f.coefficients()) > LONG_BITS;
        let gcds = if is_long { segments.gcds_of_edges(ring, f, context)? } else { None };
        let (mut divisors, is_hopeless) = (None, gcds.as_ref().is_some_and(Vec::is_empty));
        if let Some(gcds) = gcds.filter(|_| !is_hopeless) {
            divisors = divisor_images::checked(ring, f, gcds, context)?;
        }
        if divisors.is_none() && !is_hopeless {
            divisors = divisor_images::split(ring, f, degrees, (&segments, &[]), context, random)?;
        }
        step.end(|| if divisors.is_some() { "found" } else { "none" });
        Ok(divisors)
    }

    fn lift_parts_of_edges(
        &mut self,
        polygon: &Polygon,
        random: &mut Random,
    ) -> Result<Option<Powers<D::Elem>>> {
        let (ring, context, edges) = (self.ring, self.context, shortest_first(polygon));
        let mut lifts = LIFTS;
        for edge in edges.iter().filter(|edge| edge.length > 1).take(LIFTS) {
            let Some(mut factors) = self.factors_of_edge(polygon, edge, random)? else { break };
            factors.truncate(if factors.len() > 2 { 2 } else { factors.len() - 1 }.min(lifts));
            for (g, e) in factors {
                let part = Poly::from_dense(ring, Layout::new(1, u32::MAX), 0, g).pow(
                    ring,
                    e.into(),
                    context,
                )?;
                let part = part.to_dense(ring, 0, context)?;
                if let Some(divisors) = self.lift_edge(polygon, edge, &part, random)? {
                    return Ok(Some(divisors));
                }
                lifts -= 1;
            }
        }
        Ok(None)
    }

    fn lift_edge(
        &mut self,
        polygon: &Polygon,
        edge: &Edge,
        part: &[D::Elem],
        random: &mut Random,
    ) -> Result<Option<Powers<D::Elem>>> {
        let Self { ring, f, degrees, context, .. } = *self;
        let Some(budget) = self.budget.spend_in_field(HEAP_TIME, 0.5) else { return Ok(None) };
        let step = context.step("polytope lifting", || {
            format!("{} of the {} steps of an edge", part.len() - 1, edge.length)
        });
        let method = (&PolytopeLifting { polygon, edge, budget }, part);
        let divisors = divisor_images::split(ring, f, degrees, method, context, random)?;
        step.end(|| if divisors.is_some() { "a split" } else { "no split" });
        Ok(divisors)
    }
}

/// Lines hold fewest terms where the edge's direction is long, and so its length short.
fn shortest_first(polygon: &Polygon) -> Vec<&Edge> {
    let mut edges: Vec<_> = polygon.edges.iter().filter(|e| e.length <= MOST_LENGTH).collect();
    edges.sort_unstable_by_key(|edge| edge.length);
    edges
}
