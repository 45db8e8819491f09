//! Quotients whose whole box of exponents fits one array of sums.
//!
//! Chunks, heaps and tables take microseconds to set up, which is most of the time of a small job.
//! Cost: one multiplication for each pair of terms, and a pass over the box.

use super::Poly;
use super::accumulator::empty_sums;
use super::kronecker::ExponentBox;
use crate::control::{Context, Result};
use crate::field::Ring;

/// More sums than this leave the second-level cache.
const MOST_CELLS: f64 = 16384.0;
/// A pass over this many cells costs as much as setting up the chunks.
const FREE_CELLS: f64 = 200.0;
/// An empty cell costs about as much as this share of a term in a chunk.
const CELLS_PER_TERM: f64 = 6.0;

/// Whether the box of these `degrees` suits a job that passes over this many terms.
pub(super) fn suits<R: Ring>(degrees: &[u32], terms: usize) -> bool {
    // A long sum is costly even when it is zero.
    let spare = if size_of::<R::Sum>() <= 32 {
        FREE_CELLS + CELLS_PER_TERM * terms as f64
    } else {
        2.0 * terms as f64
    };
    ExponentBox::cells(degrees) <= MOST_CELLS.min(spare)
}

fn places<E: Clone>(cells: &ExponentBox, f: &Poly<E>) -> Vec<u32> {
    cells.places(f).into_iter().map(|place| place as u32).collect()
}

/// `f / g` if that is exact. `f` has these `degrees`, and the quotient at most `room`. `divide`
/// divides by the leading coefficient of `g`.
pub(super) fn quotient<R: Ring>(
    ring: &R,
    [f, g]: [&Poly<R::Elem>; 2],
    [degrees, room]: [&[u32]; 2],
    divide: impl Fn(&R::Elem) -> Option<R::Elem>,
    context: &Context,
) -> Result<Option<Poly<R::Elem>>> {
    let cells = ExponentBox(degrees);
    let (whole, part) = (places(&cells, f), places(&cells, g));
    let mut sums = empty_sums(ring, whole[0] as usize + 1);
    ring.add_products_at(&mut sums, &whole, &ring.one(), &f.coefficients);
    let Some(length) = sums.len().checked_sub(part[0] as usize).filter(|&length| length > 0) else {
        return Ok(None);
    };
    let is_inside = |mut place: usize| {
        degrees.iter().zip(room).rev().filter(|(degree, _)| **degree > 0).all(|(&degree, &most)| {
            let exponent = place as u32 % (degree + 1);
            place = (place as u32 / (degree + 1)) as usize;
            exponent <= most
        })
    };
    let mut dense = ring.zeros(length);
    for place in (0..length).rev() {
        let rest = ring.take_sum(&mut sums[place + part[0] as usize]);
        if !ring.is_zero(&rest) {
            context.poll()?;
            let Some(c) = divide(&rest).filter(|_| is_inside(place)) else { return Ok(None) };
            ring.add_products_at(
                &mut sums[place..],
                &part[1..],
                &ring.neg(&c),
                &g.coefficients[1..],
            );
            dense[place] = c;
        }
    }
    let is_exact =
        sums[..part[0] as usize].iter_mut().rev().all(|sum| ring.is_zero(&ring.take_sum(sum)));
    Ok(is_exact.then(|| cells.unflatten(ring, f.layout, dense, room)).flatten())
}
