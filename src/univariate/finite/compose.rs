//! Modular composition with a fixed inner polynomial, and the Frobenius map built on it.
//!
//! Source: Brent and Kung, "Fast algorithms for manipulating formal power series" (1978).

use crate::arith::Int;
use crate::control::Result;
use crate::field::FiniteField;
use crate::univariate::basic::{check_elements, poll_after};
use crate::univariate::multiply::has_lanes;
use crate::univariate::residues::{Prepared, Residues, shifts};

/// The stored powers take at most 256 MiB of words.
const MOST_ENTRIES: usize = 1 << 25;
/// Products in one call of a word kernel: a few milliseconds between polls.
const SLICE: usize = 1 << 23;

/// The map `a -> a(h)`, or an equal power map.
pub(super) enum Map<E> {
    /// The rows `h^0 .. h^(k - 1)`, and `h^k` if `k` is below the degree.
    Composition {
        powers: Vec<E>,
        stride: Vec<E>,
        prepared: Option<Prepared>,
    },
    Power(Int),
}

impl<E: Clone> Map<E> {
    /// Composition with `h`, prepared for about `uses` applications.
    pub fn new<F: FiniteField<Elem = E>>(
        ring: &mut Residues<F>,
        h: &[E],
        uses: usize,
    ) -> Result<Self> {
        let (field, context, n) = (ring.field, ring.context, ring.degree());
        // A row from the matrix costs a third of a product.
        let by_matrix = ring.prefers_matrices() && n <= 9 * uses.max(2);
        let rows = if by_matrix { n } else { (n * uses).isqrt().min(MOST_ENTRIES / n).clamp(2, n) };
        check_elements(field, (rows + n / rows) * n, &h[0], context)?;
        let mut powers = field.zeros(rows * n);
        powers[0] = field.one();
        powers[n..2 * n].clone_from_slice(h);
        let matrix =
            if by_matrix { shifts(field, h.to_vec(), ring.modulus(), context)? } else { vec![] };
        let prepared = ring.prepare(h)?;
        for row in 2..rows {
            let (known, next) = powers[..(row + 1) * n].split_at_mut(row * n);
            if by_matrix {
                poll_after::<F>(n, context)?;
                field.combine_rows(next, &known[(row - 1) * n..], &matrix, n);
            } else {
                next.clone_from_slice(&known[(row - 1) * n..]);
                ring.mul_prepared(next, h, prepared.as_ref().as_slice())?;
            }
        }
        let mut stride = Vec::new();
        if rows < n {
            stride = powers[(rows - 1) * n..].to_vec();
            ring.mul(&mut stride, h)?;
        }
        let prepared = if rows < n { ring.prepare(&stride)? } else { None };
        Ok(Self::Composition { powers, stride, prepared })
    }

    /// The map `a -> a^(q^steps)`, given its value `h` at `x`: by powering, where the field is small.
    pub fn frobenius<F: FiniteField<Elem = E>>(
        ring: &mut Residues<F>,
        h: &[E],
        steps: usize,
        uses: usize,
    ) -> Result<Self> {
        let (order, n) = (ring.field.order(), ring.degree());
        let composing =
            (2 * (n * uses).isqrt()).min(if ring.prefers_matrices() { (n + uses) / 3 } else { n });
        if 2 * order.bits() as usize * steps * uses < composing {
            return Ok(Self::Power(order.pow(steps as u32)));
        }
        Self::new(ring, h, uses)
    }

    pub fn apply<F: FiniteField<Elem = E>>(
        &self,
        ring: &mut Residues<F>,
        a: &[E],
    ) -> Result<Vec<E>> {
        let (powers, stride, prepared) = match self {
            Self::Power(exponent) => return ring.pow(Some(a), exponent),
            Self::Composition { powers, stride, prepared } => (powers, stride, prepared),
        };
        let (field, n) = (ring.field, ring.degree());
        let rows = powers.len() / n;
        let mut parts = field.zeros(n.div_ceil(rows) * n);
        if has_lanes::<F>() && rows < n {
            let mut weights = a.to_vec();
            weights.resize(n.next_multiple_of(rows), field.zero());
            let band = (SLICE / (rows * n)).max(1).next_multiple_of(4);
            for (parts, weights) in parts.chunks_mut(band * n).zip(weights.chunks(band * rows)) {
                ring.context.poll()?;
                field.mul_matrices(parts, weights, powers, weights.len() / rows, rows, n);
            }
        } else {
            // A strip of columns stays in the cache while each piece of `a` passes over it.
            let strip = if has_lanes::<F>() { (SLICE / rows).max(1) } else { 8 };
            for start in (0..n).step_by(strip) {
                for (part, weights) in parts.chunks_exact_mut(n).zip(a.chunks(rows)) {
                    poll_after::<F>(rows, ring.context)?;
                    let part = &mut part[start..n.min(start + strip)];
                    field.combine_rows(part, weights, &powers[start..], n);
                }
            }
        }
        while parts.len() > n {
            let top = parts.len() - n;
            let (lower, last) = parts.split_at_mut(top);
            ring.mul_prepared(last, stride, prepared.as_ref().as_slice())?;
            field.add_each(&mut lower[top - n..], last);
            parts.truncate(top);
        }
        Ok(parts)
    }
}
