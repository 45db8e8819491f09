//! The total degree and multiplicity of each factor, from random planes. No factor is built.
//!
//! On a plane whose coordinates are drawn from a set S, a polynomial of total degree `d` keeps its
//! pattern with probability at least `1 - 4 d^4 / |S|`. A plane that keeps the degree can only split
//! factors or make two of them equal, so the coarsest of several patterns is the best.
//! Cost: O(d^2) values, and one exact bivariate factorization, for each plane.
//! Source: the effective Hilbert irreducibility theorem, as in Sudan's lecture on black-box
//! factoring; von zur Gathen (1983), sections 3 and 4; Kaltofen (1985), section 4.

use rand::Rng;

use super::inquiry::{ATTEMPTS, Inquiry, Reply, SPARE_BITS, misbehaved};
use super::query::{Answer, Query};
use super::source::{Flat, Source, View};
use crate::arith::Int;
use crate::control::{Context, Result};
use crate::factor::{Factored, irreducibles};
use crate::field::Ring;
use crate::modular::{Effort, Reducible};
use crate::sparse::Powers;

/// Bits that each plane from an extension field should contribute: enough for a few planes to
/// do, and few enough for a binary field to stay within a word.
const BITS_PER_PLANE: u32 = 20;

/// Total degree and multiplicity of each irreducible factor, in rising order.
pub(super) type Entries = Vec<(u64, u64)>;

/// A plane, and the distinct factors there.
type FactoredPlane<E> = (Flat<E>, Powers<E>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pattern {
    pub entries: Entries,
    /// Whether it was proved, rather than found with high probability.
    pub exact: bool,
}

pub(super) fn entries<R: Ring>(ring: &R, factors: Powers<R::Elem>) -> Entries {
    let distinct = Factored::distinct(ring, factors);
    let mut entries: Entries = distinct.iter().map(|(g, e)| (g.total_degree(), *e)).collect();
    entries.sort_unstable();
    entries
}

/// The pattern of a nonzero box.
pub(crate) fn pattern<D: Reducible>(
    ring: &D,
    source: &Source<D::Elem>,
    context: &Context,
) -> Result<Pattern> {
    let mut inquiry = Inquiry::new(ring, context)?;
    let degree = inquiry.total_degree(&View::whole(source))?;
    let entries = match inquiry.pattern(source, degree)? {
        Some(entries) => entries,
        None => entries(ring, inquiry.factors(source, degree)?.factors),
    };
    Ok(Pattern { entries, exact: false })
}

/// The size of the set from which one plane has an even chance.
fn bits_to_break_even(degree: u64) -> f64 {
    4.0 * (degree as f64).log2() + 2.0
}

impl<D: Reducible> Inquiry<'_, D> {
    /// `None` if the box can be evaluated only in a field that is too small for the theorem.
    pub(super) fn pattern(
        &mut self,
        source: &Source<D::Elem>,
        degree: u64,
    ) -> Result<Option<Entries>> {
        if degree == 0 {
            return Ok(Some(Vec::new()));
        }
        if self.ring.characteristic().is_zero() {
            let plane = self.integer_plane(source, degree)?;
            return Ok(Some(entries(self.ring, plane.1)));
        }
        let view = View::whole(source);
        let wanted = f64::from(self.context.error_bits().saturating_add(SPARE_BITS));
        let field_bits = bits_to_break_even(degree) as u32 + BITS_PER_PLANE;
        let (mut best, mut bits, mut least_prime, mut failures) = (None::<Entries>, 0.0, 0, 0);
        while bits < wanted {
            let effort = Effort { least_prime, ..self.effort(&view, field_bits, 0)? };
            let reply = self.ask_once(&view, Query::Pattern(degree as usize), None, &effort)?;
            let Some(Reply {
                answer: Answer::Pattern(found), order_bits, extension_degree, ..
            }) = reply
            else {
                failures += 1;
                if failures > ATTEMPTS + bits as u32 {
                    return Err(misbehaved());
                }
                continue;
            };
            let gain = order_bits - bits_to_break_even(degree);
            if gain < 1.0 {
                return Ok(None);
            }
            // An extension splits a factor into equal ones, as many as a divisor of its degree.
            let alike = found.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
            if (2..=alike).any(|count| extension_degree.is_multiple_of(count)) {
                least_prime = alike as u32 + 1;
                continue;
            }
            let fineness =
                |e: &Entries| (e.iter().map(|(_, e)| e).sum::<u64>(), usize::MAX - e.len());
            best = best.into_iter().chain([found]).min_by_key(fineness);
            bits += gain;
        }
        Ok(best)
    }

    /// One plane over Z, from a range so wide that no second is needed, and the factors there.
    pub(super) fn integer_plane(
        &mut self,
        source: &Source<D::Elem>,
        degree: u64,
    ) -> Result<FactoredPlane<D::Elem>> {
        // One more bit for the planes that lose degree, and two for the other questions.
        let bits = (bits_to_break_even(degree).ceil() as u32)
            .saturating_add(self.context.error_bits())
            .saturating_add(3);
        self.context.check_memory((degree * degree * degree) as usize, bits as usize / 8)?;
        for _ in 0..ATTEMPTS {
            let mut coordinate = |_| {
                let digit = |value: Int, _| {
                    &(&value * &256.into()) + &Int::from(self.random.random_range(0..256))
                };
                self.ring.integer(&(0..bits.div_ceil(8)).fold(Int::ZERO, digit))
            };
            let [origin, u, v] =
                [(); 3].map(|()| (0..source.variables).map(&mut coordinate).collect());
            let flat = Flat { origin, directions: vec![u, v] };
            if let Some(factors) = self.factors_on(source, &flat, degree)? {
                return Ok((flat, factors));
            }
        }
        Err(misbehaved())
    }

    /// The distinct factors on a plane, if its first direction keeps the total `degree`.
    pub(super) fn factors_on(
        &mut self,
        source: &Source<D::Elem>,
        plane: &Flat<D::Elem>,
        degree: u64,
    ) -> Result<Option<Powers<D::Elem>>> {
        let view = View { flat: Some(plane.clone()), ..View::whole(source) };
        let image = self.dense(&view, degree as usize)?;
        let Some(image) = image.filter(|image| u64::from(image.degrees()[0]) == degree) else {
            return Ok(None);
        };
        let factors = irreducibles(self.ring, &image, self.context, &mut self.random)?;
        Ok(Some(Factored::distinct(self.ring, factors)))
    }
}
