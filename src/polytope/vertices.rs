//! Decides for each point whether it is a vertex, that is, outside the hull of the others.
//!
//! A point that is least or greatest in a coordinate can only be a combination of points that
//! share that coordinate. With low degrees, few others are left after that; a linear program
//! settles the rest.
//! Cost: at most one program for each point, each a few passes over the points.

use std::borrow::Cow;

use num_integer::Integer;

use super::{Points, simplex};
use crate::control::{Context, Result};

/// The indices of the vertices, rising; only `enough` of them if there are more.
pub(super) fn vertices(points: &Points, enough: usize, context: &Context) -> Result<Vec<usize>> {
    // Neighbours in term order are close in space. A stride near the golden section makes each
    // stretch of the list a fair sample, so the work on an inner point ends after a short one.
    let count = points.count as u128;
    let stride = (count * 618 / 1000..).find(|stride| stride.gcd(&count) == 1).unwrap_or(1);
    let mut live: Vec<_> = (0..count).map(|i| (i * stride % count) as usize).collect();
    for position in (0..live.len()).rev() {
        context.poll()?;
        // The points after `position` are known vertices.
        if live.len() - position > enough {
            live.drain(..=position);
            break;
        }
        let point = live.swap_remove(position);
        let (others, free) = face(points, point, &live, context)?;
        if others.is_empty() || !simplex::is_in_hull(points, point, &others, &free, context)? {
            live.push(point);
        }
    }
    live.sort_unstable();
    Ok(live)
}

/// Those of `others` that a combination for `point` can use, and the coordinates in which they lie
/// on both sides of it. In the other coordinates they all agree with it.
fn face<'a>(
    points: &Points,
    point: usize,
    others: &'a [usize],
    context: &Context,
) -> Result<(Cow<'a, [usize]>, Vec<usize>)> {
    let (own, mut others) = (points.get(point), Cow::Borrowed(others));
    let mut free: Vec<_> = (0..own.len()).collect();
    loop {
        let (before, mut kept) = (others.len(), Vec::with_capacity(free.len()));
        for j in free {
            context.poll()?;
            let values = || others.iter().map(|&other| points.get(other)[j]);
            let at_wall = own[j] == 0 || own[j] == points.widths[j];
            if !at_wall && values().any(|e| e < own[j]) && values().any(|e| e > own[j]) {
                kept.push(j);
            } else {
                let agrees = |other: &usize| points.get(*other)[j] == own[j];
                others = others.iter().copied().filter(agrees).collect();
            }
        }
        free = kept;
        if others.len() == before || others.is_empty() {
            return Ok((others, free));
        }
    }
}
