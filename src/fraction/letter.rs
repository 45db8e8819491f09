//! An irreducible of a denominator.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxBuildHasher;

use super::{Domain, REPEATED_POWER, Shared, have_short_product};
use crate::control::{Context, Result};
use crate::modular::{Fingerprint, Probe};
use crate::sparse::{Layout, Poly};

/// Powers of a longer letter are not kept.
const KEPT_BYTES: usize = 256;

pub(super) struct Letter<E> {
    /// In the normal form of a factor.
    pub poly: Shared<E>,
    pub hash: u64,
    /// Each variable that it has, with its degree.
    pub degrees: Vec<(usize, u32)>,
    pub probe: Option<Probe>,
    /// Its square and further powers, as far as they are short.
    powers: OnceLock<Vec<Shared<E>>>,
}

/// Equal polynomials in one layout have equal hashes.
pub(super) fn hash_of<E: Clone + std::hash::Hash>(poly: &Poly<E>) -> u64 {
    FxBuildHasher.hash_one((poly.packed(), poly.coefficients()))
}

impl<E: Clone + PartialEq + std::hash::Hash> Letter<E> {
    pub fn new<D: Domain<Elem = E>>(
        ring: &D,
        poly: &Poly<E>,
        context: &Context,
    ) -> Result<Arc<Self>> {
        let all = poly.degrees();
        let layout = Layout::new(poly.variables(), all.iter().copied().max().unwrap_or(0));
        let poly = Arc::new(poly.repacked(layout).into_owned());
        let probe = Fingerprint::of(ring, &poly, &all, context)?.and_then(|images| images.probe());
        let degrees = all.into_iter().enumerate().filter(|(_, degree)| *degree > 0).collect();
        Ok(Arc::new(Self { hash: hash_of(&poly), poly, degrees, probe, powers: OnceLock::new() }))
    }

    /// A power of it, as the fewest powers of short polynomials.
    pub fn power<D: Domain<Elem = E>>(
        &self,
        ring: &D,
        exponent: u64,
        context: &Context,
    ) -> Result<impl Iterator<Item = (&Shared<E>, u64)> + use<'_, D, E>> {
        let is_new = exponent > 1 && self.poly.len() > 1 && self.powers.get().is_none();
        if is_new && self.poly.len() * self.poly.term_bytes(ring) <= KEPT_BYTES {
            let (mut powers, mut last) = (Vec::new(), self.poly.clone());
            while powers.len() + 1 < REPEATED_POWER as usize
                && have_short_product(&last, &self.poly)
            {
                last = Arc::new(last.mul(ring, &self.poly, context)?);
                powers.push(last.clone());
            }
            let _ = self.powers.set(powers);
        }
        let higher = self.powers.get().map_or(&[][..], Vec::as_slice);
        // A high power has a quicker way of its own.
        let top =
            if exponent <= REPEATED_POWER * REPEATED_POWER { higher.len() as u64 + 1 } else { 1 };
        let power = move |e: u64| if e <= 1 { &self.poly } else { &higher[e as usize - 2] };
        let parts =
            [(power(top), exponent / top), (power(exponent % top), (exponent % top).min(1))];
        Ok(parts.into_iter().filter(|(_, copies)| *copies > 0))
    }

    /// An order in which only equal letters tie.
    #[inline]
    pub fn compare<D: Domain<Elem = E>>(&self, ring: &D, other: &Self) -> Ordering {
        self.hash.cmp(&other.hash).then_with(|| match std::ptr::eq(self, other) {
            true => Ordering::Equal,
            false => self.poly.compare(ring, &other.poly),
        })
    }
}
