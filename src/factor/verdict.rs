//! What a step of a factorization finds out about a part.

use crate::control::Result;
use crate::sparse::{Poly, Powers};

/// Gives a step the irreducible factors of a smaller polynomial.
pub(super) type Factorer<'a, E> = dyn FnMut(&Poly<E>) -> Result<Powers<E>> + 'a;

pub(super) enum Verdict<E> {
    Irreducible,
    /// The part is a constant times this product of irreducibles.
    Factors(Powers<E>),
    /// The part is a constant times this product of smaller parts.
    Divisors(Powers<E>),
}

impl<E: Clone> Verdict<E> {
    /// For a trace.
    pub fn summary(&self) -> String {
        match self {
            Self::Irreducible => "irreducible".to_owned(),
            Self::Factors(factors) => summary("irreducible factor", factors),
            Self::Divisors(divisors) => summary("divisor", divisors),
        }
    }
}

/// Counts `powers`, each of which is a `noun`, and gives the lengths of the first few.
pub(super) fn summary<E: Clone>(noun: &str, powers: &Powers<E>) -> String {
    const LISTED: usize = 8;
    let mut lengths: Vec<_> =
        powers.iter().take(LISTED).map(|(g, _)| g.len().to_string()).collect();
    lengths.extend((powers.len() > LISTED).then(|| "...".to_owned()));
    match powers.len() {
        0 => format!("no {noun}"),
        1 => format!("1 {noun} of {} terms", lengths[0]),
        count => format!("{count} {noun}s of {} terms", lengths.join(", ")),
    }
}
