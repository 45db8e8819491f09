//! Lifts a factorization of one edge of the Newton polytope, term by term, whatever the degrees.
//!
//! The terms of `f` lie on lines parallel to the edge, at rising depths. If the edge is `g0 * h0`
//! with coprime parts, the first line of `f - g * h` is `g0 * dh + h0 * dg`, and that gives the
//! next terms of `g` and `h`. It does so up to a multiple of `g0` in `dg`; sparse factors have so
//! few terms on a line that the sparsest solution is nearly always theirs. A wrong choice soon
//! leaves the box of the degrees. This is a shortcut: it proves nothing when it gives up.
//! Cost: a heap operation for each pair of a term of `g` and a term of `h`.
//! Source: Abu Salem, Gao and Lauder, "Factoring polynomials via polytopes" (2004).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::divisor_images::DivisorImages;
use crate::control::{Context, Result};
use crate::exponents::{Edge, Polygon, fingerprint};
use crate::field::FiniteField;
use crate::sparse::{Poly, Powers};
use crate::univariate;

/// No edge or line of terms is made dense beyond this length.
pub(super) const MOST_LENGTH: u64 = 1 << 12;
/// A heap operation costs about as much as this many scalar products.
const PRODUCTS_PER_PAIR: f64 = 40.0;

/// Takes as its `part` the `g0` of this edge.
pub(super) struct PolytopeLifting<'a> {
    pub polygon: &'a Polygon,
    pub edge: &'a Edge,
    /// In products of the field.
    pub budget: f64,
}

/// Linear functions of a term's exponents: the first two name its line, and the third its place
/// there.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    depth: i128,
    line: u64,
    offset: i64,
}

/// A term of the error: the product of these terms of the factors, or a term of `f` and [`INPUT`].
type Pending = Reverse<(Place, [u32; 2])>;
const INPUT: u32 = u32::MAX;

/// The terms of a factor so far. Exponents count from the start of its edge.
struct Partial<E> {
    places: Vec<Place>,
    exponents: Vec<i64>,
    coefficients: Vec<E>,
    /// The least and the greatest exponent of each variable.
    bounds: Vec<(i64, i64)>,
}

impl<E: Clone> Partial<E> {
    /// Appends the terms of a dense `line` that starts at `place` and `start`.
    fn extend<F: FiniteField<Elem = E>>(
        &mut self,
        field: &F,
        line: &[E],
        (place, start): (Place, &[i64]),
        (direction, step): (&[i64], i64),
    ) {
        for (k, c) in (0..).zip(line).filter(|(_, c)| !field.is_zero(c)) {
            self.places.push(Place { offset: place.offset + k * step, ..place });
            self.coefficients.push(c.clone());
            for ((e, v), (low, high)) in start.iter().zip(direction).zip(&mut self.bounds) {
                let exponent = e + k * v;
                (*low, *high) = (exponent.min(*low), exponent.max(*high));
                self.exponents.push(exponent);
            }
        }
    }
}

impl DivisorImages for PolytopeLifting<'_> {
    fn images<F: FiniteField>(
        &self,
        field: &F,
        f: &Poly<F::Elem>,
        part: &[F::Elem],
        context: &Context,
    ) -> Result<Powers<F::Elem>> {
        let whole = self.polygon.edge_polynomial(field, f, self.edge);
        let (scale, part) = (&part[part.len() - 1], &mut part.to_vec()[..]);
        field.scale(part, &field.inv(scale));
        let other = univariate::quotient(field, &whole, part, context)?;
        let Some(edge) = Fractions::new(field, [part, &other], context)? else { return Ok(vec![]) };
        let Some([g, h]) = self.lift(field, f, &edge, context)? else { return Ok(vec![]) };
        let (mut shorter, scale) = if g.places.len() <= h.places.len() {
            (g, scale.clone())
        } else {
            (h, field.inv(scale))
        };
        field.scale(&mut shorter.coefficients, &scale);
        if shorter.places.len() < 2 {
            return Ok(vec![]);
        }
        let lowest = shorter.bounds.iter().map(|(low, _)| low).cycle();
        let exponents: Vec<_> =
            shorter.exponents.iter().zip(lowest).map(|(e, low)| (e - low) as u32).collect();
        let g =
            Poly::from_exponents(field, f.variables(), &exponents, shorter.coefficients, context)?;
        Ok(vec![(g, 1)])
    }
}

impl PolytopeLifting<'_> {
    fn lift<F: FiniteField>(
        &self,
        field: &F,
        f: &Poly<F::Elem>,
        edge: &Fractions<F>,
        context: &Context,
    ) -> Result<Option<[Partial<F::Elem>; 2]>> {
        let (count, degrees) = (f.variables(), f.degrees());
        let direction: Vec<_> = self.polygon.direction(f, self.edge).collect();
        let pivot = (0..count).max_by_key(|&j| direction[j].abs()).unwrap_or(0);
        let (step, sign) = (direction[pivot].abs(), direction[pivot].signum());
        let origin = f.exponents(self.polygon.terms(self.edge)[0]);
        let relative = |term: usize, j: usize| {
            i64::from(f.layout().slot(j).get(f.monomial(term))) - i64::from(origin[j])
        };
        let along = fingerprint(direction.iter().copied());
        context.check_memory(f.len(), 2 * size_of::<Pending>())?;
        let place = |term: usize| {
            let (depth, offset) =
                (self.polygon.depth(f, self.edge, term), sign * relative(term, pivot));
            let key = fingerprint((0..count).map(|j| relative(term, j))).wrapping_mul(step as u64);
            let line = key.wrapping_sub(along.wrapping_mul(offset as u64));
            (depth > 0).then_some(Reverse((Place { depth, line, offset }, [term as u32, INPUT])))
        };
        let mut heap: BinaryHeap<Pending> = (0..f.len()).filter_map(place).collect();

        let mut start = vec![0; count];
        let mut factors = edge.parts.map(|part| {
            let (places, exponents, coefficients) = (Vec::new(), Vec::new(), Vec::new());
            let mut factor =
                Partial { places, exponents, coefficients, bounds: vec![(0, 0); count] };
            let place = Place { depth: 0, line: 0, offset: 0 };
            factor.extend(field, part, (place, &start), (&direction, step));
            factor
        });
        let on_edge = factors.each_ref().map(|factor| factor.places.len());
        let (mut error, mut spent) = (Vec::new(), 0.0);
        while let Some(&Reverse((first, [i, j]))) = heap.peek() {
            context.poll()?;
            error.clear();
            while let Some(&Reverse((place, [i, j]))) = heap.peek()
                && (place.depth, place.line) == (first.depth, first.line)
            {
                heap.pop();
                let k = ((place.offset - first.offset) / step) as usize;
                if k as u64 > 2 * MOST_LENGTH {
                    return Ok(None);
                }
                error.resize(k + 1, field.zero());
                error[k] = match (i as usize, j) {
                    (term, INPUT) => field.add(&error[k], &f.coefficients()[term]),
                    (i, j) => {
                        let [g, h] = &factors;
                        field.sub(
                            &error[k],
                            &field.mul(&g.coefficients[i], &h.coefficients[j as usize]),
                        )
                    }
                };
            }
            let skipped = error.iter().take_while(|c| field.is_zero(c)).count();
            if skipped == error.len() {
                continue;
            }
            univariate::trim(field, &mut error);
            let (i, skipped) = (i as usize, skipped as i64);
            for (v, e) in start.iter_mut().enumerate() {
                let own = |side: usize, term: usize| factors[side].exponents[term * count + v];
                *e = if j == INPUT { relative(i, v) } else { own(0, i) + own(1, j as usize) };
                *e += skipped * direction[v];
            }
            let place = Place { offset: first.offset + skipped * step, ..first };
            let lines = edge.sparsest(&error[skipped as usize..], context)?;
            spent += 8.0 * (error.len() + self.edge.length as usize) as f64;
            for (side, line) in lines.iter().enumerate() {
                let known = factors[side].places.len();
                factors[side].extend(field, line, (place, &start), (&direction, step));
                let (new, partners) = (&factors[side].places, &factors[1 - side].places);
                let pairs = (new.len() - known) * (partners.len() - on_edge[1 - side]);
                spent += PRODUCTS_PER_PAIR * pairs as f64;
                if spent > self.budget {
                    return Ok(None);
                }
                context.check_memory(heap.len() + pairs, 2 * size_of::<Pending>())?;
                for (own, a) in (0..).zip(new).skip(known) {
                    for (other, b) in (0..).zip(partners).skip(on_edge[1 - side]) {
                        let (depth, line) = (a.depth + b.depth, a.line.wrapping_add(b.line));
                        let terms = if side == 0 { [own, other] } else { [other, own] };
                        heap.push(Reverse((
                            Place { depth, line, offset: a.offset + b.offset },
                            terms,
                        )));
                    }
                }
            }
            let span =
                |side: usize, v: usize| factors[side].bounds[v].1 - factors[side].bounds[v].0;
            if (0..count).any(|v| span(0, v) + span(1, v) > i64::from(degrees[v])) {
                return Ok(None);
            }
        }
        Ok(Some(factors))
    }
}

/// Solves `error = g0 * dh + h0 * dg`.
struct Fractions<'a, F: FiniteField> {
    field: &'a F,
    parts: [&'a [F::Elem]; 2],
    /// The inverse of the other part modulo each.
    inverses: [Vec<F::Elem>; 2],
}

impl<'a, F: FiniteField> Fractions<'a, F> {
    /// `None` unless the parts are coprime.
    fn new(field: &'a F, parts: [&'a [F::Elem]; 2], context: &Context) -> Result<Option<Self>> {
        let mut inverses = [Vec::new(), Vec::new()];
        for side in (0..2).filter(|&side| parts[side].len() > 1) {
            let other = univariate::rem(field, parts[1 - side], parts[side], context)?;
            if other.is_empty() {
                return Ok(None);
            }
            match univariate::inverse_mod(field, &other, parts[side], context)? {
                Some(inverse) => inverses[side] = inverse,
                None => return Ok(None),
            }
        }
        Ok(Some(Self { field, parts, inverses }))
    }

    /// `[dg, dh]`: the one that starts where the error does is shorter than its part.
    fn sparsest(&self, error: &[F::Elem], context: &Context) -> Result<[Vec<F::Elem>; 2]> {
        let field = self.field;
        let reduced_in = |side: usize| -> Result<[Vec<F::Elem>; 2]> {
            let own = univariate::mul(field, error, &self.inverses[side], context)?;
            let own = univariate::rem(field, &own, self.parts[side], context)?;
            let mut rest = univariate::mul(field, &own, self.parts[1 - side], context)?;
            rest.resize(rest.len().max(error.len()), field.zero());
            rest.iter_mut().for_each(|c| *c = field.neg(c));
            field.add_each(&mut rest, error);
            univariate::trim(field, &mut rest);
            let other = univariate::quotient(field, &rest, self.parts[side], context)?;
            Ok(if side == 0 { [own, other] } else { [other, own] })
        };
        let terms = |lines: &[Vec<F::Elem>; 2]| {
            lines.iter().flatten().filter(|c| !field.is_zero(c)).count()
        };
        let first = reduced_in(0)?;
        if error.len() + 2 <= self.parts[0].len() + self.parts[1].len() {
            return Ok(first);
        }
        let second = reduced_in(1)?;
        Ok(if terms(&second) < terms(&first) { second } else { first })
    }
}
