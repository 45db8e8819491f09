//! What Hensel lifting would cost, and so what the cheaper methods may spend to avoid it.
//!
//! A shortcut that fails should be a small part of the whole, and one that can save a long lift
//! deserves a long try. So each draws on one budget, a share of the lift's estimated time. Only the
//! part of that time that grows with the degrees counts: passes over the terms cost all methods
//! alike. Times are nanoseconds on a core of about 3 GHz, fitted to profiles within a factor of two
//! or so.

use crate::modular::{Prices, Reducible};
use crate::sparse::Poly;

/// What the shortcuts together may cost, as a share of the lift.
const SHARE: f64 = 0.25;
/// A product in vector lanes, and the fixed cost of a small lift.
const PRODUCT: f64 = 0.25;
const SMALL_LIFT: f64 = 4000.0;

pub(super) struct Budget {
    left: f64,
    terms: f64,
    /// A product in the field that the work goes to, over one of words in lanes.
    weight: f64,
    /// The time to reach that field.
    setup: f64,
}

impl Budget {
    pub fn for_factoring<D: Reducible>(ring: &D, f: &Poly<D::Elem>, degrees: &[u32]) -> Self {
        let (lift, main) = lift_time(f.len(), degrees);
        let prices = ring.prices();
        let image = image_time(main, &prices);
        Self::new(ring, f, SHARE * ((lift + image) * prices.product + prices.setup))
    }

    /// A gcd factors no image, and Brown's method is quicker than a lift.
    pub fn for_gcd<D: Reducible>(ring: &D, f: &Poly<D::Elem>, degrees: &[u32]) -> Self {
        let prices = ring.prices();
        let lift = lift_time(f.len(), degrees).0 / 2.0;
        Self::new(ring, f, SHARE * (lift * prices.product + prices.setup))
    }

    fn new<D: Reducible>(ring: &D, f: &Poly<D::Elem>, left: f64) -> Self {
        let (terms, prices) = (f.len() as f64, ring.prices());
        // A shortcut that works is polynomial in the terms, however high the degrees are.
        let most = (1e7 + 1e3 * terms * terms) * prices.product;
        Self { left: left.min(most), terms, weight: prices.product, setup: prices.setup }
    }

    pub fn left(&self) -> f64 {
        self.left
    }

    /// Takes `time` if that much is left.
    pub fn spend(&mut self, time: f64) -> bool {
        let affords = time <= self.left;
        self.left -= if affords { time } else { 0.0 };
        affords
    }

    /// The same for a pass that takes `time` for each term.
    pub fn spend_on_terms(&mut self, time: f64) -> bool {
        self.spend(1000.0 + time * self.terms)
    }

    /// The same for factoring a univariate polynomial. Over Z a binomial has Capelli's criterion.
    pub fn spend_on_dense<D: Reducible>(&mut self, ring: &D, degree: u64, terms: usize) -> bool {
        let (degree, prices) = (degree as f64, ring.prices());
        let time = match terms == 2 && !ring.is_field() {
            true => 100.0 * degree,
            false => image_time(degree, &prices) * prices.product + prices.setup,
        };
        self.spend(SMALL_LIFT + time)
    }

    /// The same for the lift of a smaller problem.
    pub fn spend_on_factoring<D: Reducible>(&mut self, ring: &D, f: &Poly<D::Elem>) -> bool {
        self.spend(Self::for_factoring(ring, f, &f.degrees()).left / SHARE)
    }

    /// The same for a pass in a finite field; and how many scalar products there are then worth a
    /// `share` of what is left. Few failures come near that, so it is not taken.
    pub fn spend_in_field(&mut self, time: f64, share: f64) -> Option<f64> {
        let affords = self.spend(self.setup) && self.spend_on_terms(time);
        affords.then(|| share * self.left / (2.0 + self.weight / 4.0))
    }
}

/// How many images of this `degree` are worth factoring, against a bivariate lift to this
/// `precision`. Over Z they are modulo a short prime, and also save the lift's own image.
pub(super) fn images_before_lift<D: Reducible>(
    ring: &D,
    degree: usize,
    precision: usize,
    likely_irreducible: bool,
) -> usize {
    let (n, rows, prices) = (degree as f64, precision as f64 + 4.0, ring.prices());
    let own = 3000.0 + n * n * (10.0 + n / 12.0 + prices.bits) * prices.product;
    let cell = 150.0 + (10.0 + 2.0 * n + 0.8 * rows.min(100.0)) * prices.product;
    let mut saved = SMALL_LIFT + (n + 1.0) * rows * cell;
    let mut image = own + prices.setup / 4.0;
    if !ring.is_field() {
        (saved, image) = (saved + own, 1000.0 + 220.0 * n + n * n * n / 16.0);
    }
    let share = if likely_irreducible { 2.0 * SHARE } else { SHARE };
    (share * saved / (image + rows * (5.0 + prices.product))) as usize
}

/// Distinct-degree factorization: the Frobenius map, and then its powers.
fn image_time(degree: f64, prices: &Prices) -> f64 {
    degree * degree * (10.0 + degree / 12.0 + prices.bits) + 100.0 * prices.bits
}

/// The time of the bivariate lifts, and the degree of the main variable.
fn lift_time(terms: usize, degrees: &[u32]) -> (f64, f64) {
    let used = || degrees.iter().filter(|&&degree| degree > 0).map(|&degree| f64::from(degree));
    let main = used().fold(f64::INFINITY, f64::min);
    let line = |degree: f64| SMALL_LIFT + PRODUCT * 2.0 * main * degree * (main + degree);
    let lines = used().map(line).sum::<f64>() - line(main);
    // A factor has about sqrt(terms) terms, spread over the powers of the main variable.
    let images = if used().count() > 2 { 2.0 + (terms as f64).sqrt() / main } else { 1.0 };
    (lines * images, main)
}
