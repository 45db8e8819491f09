//! The factor pattern from random planes, by the effective Hilbert irreducibility theorem. No
//! factor is built.
//!
//! On a plane whose coordinates are drawn from a set S, a polynomial of total degree `d` keeps its
//! pattern with probability at least `1 - d^4 / |S|`; docs/black-boxes.md has the proof. A plane
//! that keeps the degree can only split factors or make two of them equal, so the coarsest of
//! several patterns is the best.
//! Cost: O(d^2) values, and one exact bivariate factorization, for each plane.
//! Source: Sudan's lecture on black-box factoring, section 3, for the plane and the bound; von zur
//! Gathen (1983), sections 3 and 4; Kaltofen, "Effective Hilbert irreducibility" (1985), section 4.

use std::time::Duration;

use rand::Rng;

use super::batch::AffineMap;
use super::monte_carlo::{ATTEMPTS, MonteCarlo, Reply, SPARE_BITS, misbehaved};
use super::pattern::{Entries, entries};
use super::query::{Answer, Query};
use super::source::{Source, View};
use crate::arith::Int;
use crate::control::Result;
use crate::factor::{Factored, irreducibles};
use crate::modular::{Effort, Reducible};
use crate::sparse::Powers;

/// Bits that each plane from an extension field should contribute: enough for a few planes to
/// do, and few enough for a binary field to stay within a word.
const BITS_PER_PLANE: u32 = 20;

/// A plane, and the distinct factors there.
type FactoredPlane<E> = (AffineMap<E>, Powers<E>);

/// The bits of `4 d^4`. A plane is drawn again if it loses degree or is declined, and the chance
/// that it is kept is over a quarter.
fn bits_to_break_even(degree: u64) -> f64 {
    4.0 * (degree as f64).log2() + 2.0
}

impl<D: Reducible> MonteCarlo<'_, D> {
    /// About how long [`pattern`](Self::pattern) takes, for a box whose value costs `terms`
    /// multiplications and `value` nanoseconds. Fitted to Example 6.A and to determinants.
    pub(super) fn pattern_time(&self, degree: u64, terms: usize, value: f64) -> Duration {
        let (d, wanted) = (degree as f64, f64::from(self.context.error_bits()));
        let (p, bits) = (self.ring.characteristic(), bits_to_break_even(degree.max(1)));
        let products = terms as f64 / 2.0 + 10.0 * d;
        let nanoseconds = if p.is_zero() {
            let primes = d * (bits + wanted) / 25.0;
            primes * d * d * (value + products + primes)
        } else {
            let is_extended = p > 2.into() && (p.bits() as f64) < bits + f64::from(BITS_PER_PLANE);
            let is_wide = is_extended || self.ring.bytes(&self.ring.one()) > 8;
            let slowness = if is_wide { 15.0 } else { 1.0 };
            (1.0 + wanted / f64::from(BITS_PER_PLANE)) * d * d * (value + slowness * products)
        };
        Duration::from_nanos(nanoseconds as u64)
    }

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
        self.starts += 1;
        let field_bits = bits_to_break_even(degree) as u32 + BITS_PER_PLANE;
        let (mut best, mut bits, mut least_prime, mut failures) = (None::<Entries>, 0.0, 0, 0);
        while bits < f64::from(self.context.error_bits() + SPARE_BITS + self.starts) {
            let step = self.context.step("random plane", || format!("total degree {degree}"));
            let effort = Effort { least_prime, ..self.effort(&view, field_bits, 0)? };
            let reply = self.ask_once(&view, Query::Pattern(degree as usize), None, &effort)?;
            let Some(Reply {
                answer: Answer::Pattern(found), order_bits, extension_degree, ..
            }) = reply
            else {
                step.end(|| "declined, or of lower degree");
                failures += 1;
                if failures > ATTEMPTS + bits as u32 {
                    return Err(misbehaved());
                }
                continue;
            };
            step.end(|| format!("{} factors", found.len()));
            let gain = order_bits - bits_to_break_even(degree);
            if gain < 1.0 {
                return Ok(None);
            }
            // An extension splits a factor into equal ones, as many as a divisor of its degree.
            let alike = found.chunk_by(|a, b| a == b).map(<[_]>::len).max().unwrap_or(0);
            if (2..=alike).any(|count| extension_degree.is_multiple_of(count)) {
                self.context.note(|| "the extension may have split a factor: taking another");
                (least_prime, bits, self.starts) = (alike as u32 + 1, 0.0, self.starts + 1);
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
        self.starts += 1;
        // All starts together take half the error allowed, and leave the rest to other questions.
        let bits =
            bits_to_break_even(degree).ceil() as u32 + self.context.error_bits() + self.starts + 1;
        self.context.check_memory((degree as usize).saturating_pow(3), bits as usize / 8)?;
        for _ in 0..ATTEMPTS {
            let subject = || format!("total degree {degree}, coordinates of {bits} bits");
            let step = self.context.step("random plane", subject);
            let mut coordinate = |_| {
                let digit = |value: Int, _| {
                    &(&value * &256.into()) + &Int::from(self.random.random_range(0..256))
                };
                self.ring.integer(&(0..bits.div_ceil(8)).fold(Int::ZERO, digit))
            };
            let [origin, u, v] =
                [(); 3].map(|()| (0..source.variables).map(&mut coordinate).collect());
            let plane = AffineMap { origin, directions: vec![u, v] };
            if let Some(factors) = self.factors_on(source, &plane, degree)? {
                step.end(|| format!("{} factors", factors.len()));
                return Ok((plane, factors));
            }
            step.end(|| "of lower degree");
        }
        Err(misbehaved())
    }

    /// The distinct factors on a plane, if its first direction keeps the total `degree`.
    pub(super) fn factors_on(
        &mut self,
        source: &Source<D::Elem>,
        plane: &AffineMap<D::Elem>,
        degree: u64,
    ) -> Result<Option<Powers<D::Elem>>> {
        let view = View { restriction: Some(plane.clone()), ..View::whole(source) };
        let image = self.dense(&view, degree as usize)?;
        let Some(image) = image.filter(|image| u64::from(image.degrees()[0]) == degree) else {
            return Ok(None);
        };
        let factors = irreducibles(self.ring, &image, self.context, &mut self.random)?;
        Ok(Some(Factored::distinct(self.ring, factors)))
    }
}
