//! Chooses the main variable by estimated cost.
//!
//! A variable of high degree spreads the terms of a factor over many coefficients, which takes
//! fewer images, but makes each image dearer.

use crate::sparse::Poly;

/// Terms sampled to see how a variable's exponents are spread.
const SAMPLE: usize = 48;

/// The cheapest of `candidates`, which is not empty, for lifting the factors of `f`.
pub(super) fn for_lifting<E: Clone>(f: &Poly<E>, degrees: &[u32], candidates: &[usize]) -> usize {
    let used = degrees.iter().filter(|&&degree| degree > 0).count() as f64;
    let total: f64 = degrees.iter().map(|&degree| f64::from(degree)).sum();
    let terms = f.len() as f64;
    let cost = |variable: usize| {
        let mut counts = [0u8; 64];
        let (slot, sample) =
            (f.layout().slot(variable), (0..f.len()).step_by(f.len().div_ceil(SAMPLE)));
        let size = sample.len() as f64;
        sample.for_each(|term| counts[slot.get(f.monomial(term)) as usize % 64] += 1);
        let share = f64::from(counts.into_iter().max().unwrap_or(1)) / size;
        // A factor has about sqrt(terms) terms, and they crowd somewhat more than its multiple's.
        let images = if used > 2.0 { (terms.sqrt() * share.powf(0.7)).max(2.0) } else { 2.0 };
        // Rough cycle counts, from profiles: of all stages at one point, and of the base image.
        let degree = f64::from(degrees[variable]);
        let per_image = (used - 1.0) * (4000.0 + 300.0 * degree + 0.2 * terms)
            + (total - degree)
                * (200.0 + 0.4 * degree * degree + 0.1 * degree * (total - degree) / used);
        images * per_image + degree * degree * (30.0 + degree / 4.0)
    };
    let costs = candidates.iter().map(|&variable| (cost(variable), variable));
    costs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a candidate").1
}

/// The cheapest of `candidates` for a proof of irreducibility.
pub(super) fn for_proving(degrees: &[u32], candidates: &[usize]) -> usize {
    *candidates.iter().min_by_key(|&&variable| degrees[variable]).expect("there is a candidate")
}
