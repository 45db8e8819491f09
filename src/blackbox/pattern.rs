//! The factor pattern: the total degree and multiplicity of each irreducible factor.

use crate::factor::Factored;
use crate::field::Ring;
use crate::sparse::Powers;

/// Total degree and multiplicity of each irreducible factor, in rising order.
pub(super) type Entries = Vec<(u64, u64)>;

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
