//! An irreducible of a denominator.

use std::cmp::Ordering;
use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::{Domain, Shared};
use crate::control::{Context, Result};
use crate::modular::{Fingerprint, Probe};
use crate::sparse::{Layout, Poly};

pub(super) struct Letter<E> {
    /// In the normal form of a factor.
    pub poly: Shared<E>,
    pub hash: u64,
    /// Each variable that it has, with its degree.
    pub degrees: Vec<(usize, u32)>,
    pub probe: Option<Probe>,
}

/// Equal polynomials in one layout have equal hashes.
pub(super) fn hash_of<E: Clone + std::hash::Hash>(poly: &Poly<E>) -> u64 {
    FxBuildHasher.hash_one((poly.packed(), poly.coefficients()))
}

impl<E: Clone + std::hash::Hash> Letter<E> {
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
        Ok(Arc::new(Self { hash: hash_of(&poly), poly, degrees, probe }))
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
