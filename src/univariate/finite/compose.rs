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
/// A product of residues costs about as much as a pass over this many rows of the powers.
const PRODUCT_ROWS: usize = 100;

/// The map `a -> a(h)`, or an equal power map.
pub(super) enum Map<E> {
    Composition(Box<Composition<E>>),
    Power(Int),
}

pub(super) struct Composition<E> {
    /// The rows `h^0 .. h^(k - 1)`.
    powers: Vec<E>,
    /// `h^k` if `k` is below the degree, and its power that spans the pieces of one thread.
    strides: [(Vec<E>, Option<Prepared>); 2],
    /// How many pieces of `k` coefficients a thread takes.
    share: usize,
}

impl<E: Clone + Send + Sync> Map<E> {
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
        if by_matrix {
            let matrix = shifts(field, h.to_vec(), ring.modulus(), context)?;
            for row in 2..rows {
                poll_after::<F>(n, context)?;
                let (known, next) = powers[..(row + 1) * n].split_at_mut(row * n);
                field.combine_rows(next, &known[(row - 1) * n..], &matrix, n);
            }
        } else if rows > 2 {
            fill_powers(ring, h, &mut powers[n..])?;
        }
        let (pieces, mut strides) = (n.div_ceil(rows), [(); 2].map(|()| (Vec::new(), None)));
        let share = pieces.div_ceil(context.threads_for(work_to_apply(ring, pieces)));
        if rows < n {
            let mut stride = powers[(rows - 1) * n..].to_vec();
            ring.mul(&mut stride, h)?;
            if share < pieces {
                let jump = ring.pow(Some(&stride), &(share as u64).into())?;
                strides[1] = (jump.clone(), ring.prepare(&jump)?);
            }
            strides[0] = (stride.clone(), ring.prepare(&stride)?);
        }
        Ok(Self::Composition(Box::new(Composition { powers, strides, share })))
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
        let map = match self {
            Self::Power(exponent) => return ring.pow(Some(a), exponent),
            Self::Composition(map) => map,
        };
        let rows = map.powers.len() / ring.degree();
        if a.len() <= map.share * rows {
            return map.of(ring, a);
        }
        let mut shares: Vec<_> = a.chunks(map.share * rows).map(|a| (a, Vec::new())).collect();
        ring.share(
            &mut shares,
            work_to_apply(ring, a.len().div_ceil(rows)),
            |ring, (a, value)| map.of(ring, a).map(|found| *value = found),
        )?;
        horner(ring, shares.into_iter().flat_map(|(_, value)| value).collect(), &map.strides[1])
    }
}

impl<E: Clone> Composition<E> {
    /// `a` at `h`.
    fn of<F: FiniteField<Elem = E>>(&self, ring: &mut Residues<F>, a: &[E]) -> Result<Vec<E>> {
        let (field, n, powers) = (ring.field, ring.degree(), &self.powers);
        let rows = powers.len() / n;
        let mut parts = field.zeros(a.len().div_ceil(rows).max(1) * n);
        if has_lanes::<F>() && rows < n {
            let mut weights = a.to_vec();
            weights.resize(a.len().next_multiple_of(rows), field.zero());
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
        horner(ring, parts, &self.strides[0])
    }
}

fn work_to_apply<F: FiniteField>(ring: &Residues<F>, pieces: usize) -> u64 {
    ring.work(pieces + ring.degree() / PRODUCT_ROWS)
}

/// The value at `stride` of the polynomial whose coefficients are the residues in `parts`.
fn horner<F: FiniteField>(
    ring: &mut Residues<F>,
    mut parts: Vec<F::Elem>,
    (stride, prepared): &(Vec<F::Elem>, Option<Prepared>),
) -> Result<Vec<F::Elem>> {
    let n = ring.degree();
    while parts.len() > n {
        let top = parts.len() - n;
        let (lower, last) = parts.split_at_mut(top);
        ring.mul_prepared(last, stride, prepared.as_ref().as_slice())?;
        ring.field.add_each(&mut lower[top - n..], last);
        parts.truncate(top);
    }
    // Callers keep many such values.
    parts.shrink_to_fit();
    Ok(parts)
}

/// Continues the `powers` of `h`, of which the first is there. Each thread takes every so many.
fn fill_powers<F: FiniteField>(
    ring: &mut Residues<F>,
    h: &[F::Elem],
    powers: &mut [F::Elem],
) -> Result<()> {
    let (n, count) = (h.len(), powers.len() / h.len());
    let threads = ring.context.threads_for(ring.work(count)).min(count);
    let mut chains: Vec<Vec<&mut [F::Elem]>> = (0..threads).map(|_| Vec::new()).collect();
    let mut step = h.to_vec();
    for (index, power) in powers.chunks_exact_mut(n).enumerate() {
        if (1..threads).contains(&index) {
            ring.mul(&mut step, h)?;
            power.clone_from_slice(&step);
        }
        chains[index % threads].push(power);
    }
    let prepared = ring.prepare(&step)?;
    ring.share(&mut chains, ring.work(count), |ring, chain| {
        (1..chain.len()).try_for_each(|index| {
            let (known, next) = chain.split_at_mut(index);
            next[0].clone_from_slice(known[index - 1]);
            ring.mul_prepared(next[0], &step, prepared.as_ref().as_slice())
        })
    })
}
