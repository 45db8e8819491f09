//! Polynomials modulo a monic `f` over a field with a long prime, in multimodular form.
//!
//! Each coordinate of the field has a sequence of its own. Reduction is by Barrett's method.
//! Cost: `2 (n k)^2` vector products for each eight small primes, and `3 n (2k - 1)` reductions.

use crate::arith::multimodular::{Multimodular, Sequence, Times};
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// A sequence for each coordinate.
pub(super) type Planes = Vec<Sequence>;

pub(super) struct LongResidues<'a> {
    reducer: Reducer<'a>,
    n: usize,
    reciprocal: Planes,
    negated_modulus: Planes,
    /// Unreduced products, and the top half of one and its quotient.
    sums: [Planes; 2],
    top: Planes,
    quotient: Planes,
}

struct Reducer<'a> {
    basis: &'a Multimodular,
    context: &'a Context,
    /// The nonzero coordinates of the generator's powers from `k` on, each with its place.
    powers: Vec<Vec<(usize, Sequence)>>,
    plane: Sequence,
    scratch: Vec<u64>,
}

fn enter<F: FiniteField>(basis: &Multimodular, field: &F, a: &[F::Elem]) -> Planes {
    let words = field.to_words(a);
    let (step, k) = (words.len() / a.len(), field.degree());
    (0..k).map(|j| basis.enter(&words[j * step / k..], step, a.len())).collect()
}

impl<'a> LongResidues<'a> {
    /// `reciprocal` has as many coefficients as a residue.
    pub fn new<F: FiniteField>(
        field: &F,
        basis: &'a Multimodular,
        f: &[F::Elem],
        reciprocal: &[F::Elem],
        context: &'a Context,
    ) -> Result<Self> {
        let (n, k) = (f.len() - 1, field.degree());
        context.check_memory((n + k + 6) * k * basis.width(), 64 * 24)?;
        let negated: Vec<_> = f[..n].iter().map(|c| field.neg(c)).collect();
        let mut powers = Vec::new();
        for exponent in k..2 * k - 1 {
            let power = field.pow(&field.element(&[0.into(), 1.into()]), exponent as u64);
            let coordinates = field.coordinates(&power);
            let planes = enter(basis, field, &[power]).into_iter().enumerate();
            powers.push(planes.filter(|(j, _)| !coordinates[*j].is_zero()).collect());
        }
        Ok(Self {
            reducer: Reducer { basis, context, powers, plane: basis.zeros(n), scratch: Vec::new() },
            n,
            reciprocal: enter(basis, field, reciprocal),
            negated_modulus: enter(basis, field, &negated),
            sums: [2 * n, n].map(|len| vec![basis.zeros(len); 2 * k - 1]),
            top: vec![basis.zeros(n); k],
            quotient: vec![basis.zeros(n); k],
        })
    }

    pub fn enter<F: FiniteField>(&self, field: &F, a: &[F::Elem]) -> Planes {
        enter(self.reducer.basis, field, a)
    }

    pub fn leave<F: FiniteField>(&self, field: &F, a: &Planes) -> Vec<F::Elem> {
        let len = field.characteristic().bits().div_ceil(64) as usize;
        let mut words = vec![0; self.n * a.len() * len];
        for (j, plane) in a.iter().enumerate() {
            self.reducer.basis.leave(plane, &mut words[j * len..], a.len() * len);
        }
        field.with_words(&words)
    }

    /// Multiplies `a` by `b` or by itself, and then by `x` if `shift` is set.
    pub fn multiply(&mut self, a: &mut Planes, b: Option<&Planes>, shift: bool) -> Result<()> {
        let (n, reducer, [product, estimate]) = (self.n, &mut self.reducer, &mut self.sums);
        product.iter_mut().chain(&mut *estimate).for_each(Sequence::clear);
        reducer.add_product(product, usize::from(shift), a, b, 0..2 * n - 1)?;
        reducer.reduce(product, n..2 * n, &mut self.top);
        reducer.add_product(estimate, 0, &self.top, Some(&self.reciprocal), n - 1..2 * n - 1)?;
        reducer.reduce(estimate, 0..n, &mut self.quotient);
        reducer.add_product(product, 0, &self.quotient, Some(&self.negated_modulus), 0..n)?;
        reducer.reduce(product, 0..n, a);
        Ok(())
    }
}

impl Reducer<'_> {
    fn add_product(
        &self,
        sums: &mut Planes,
        at: usize,
        a: &Planes,
        b: Option<&Planes>,
        range: std::ops::Range<usize>,
    ) -> Result<()> {
        self.context.poll()?;
        for (i, plane) in a.iter().enumerate() {
            for j in if b.is_some() { 0 } else { i }..a.len() {
                let other = match b {
                    Some(b) => Times::Once(&b[j]),
                    None if i == j => Times::Itself,
                    None => Times::Twice(&a[j]),
                };
                self.basis.add_product((&mut sums[i + j], at), plane, other, range.clone());
            }
        }
        Ok(())
    }

    fn reduce(&mut self, sums: &mut Planes, range: std::ops::Range<usize>, out: &mut Planes) {
        let (low, high) = sums.split_at_mut(out.len());
        for (sums, power) in high.iter().zip(&self.powers) {
            self.basis.reduce(sums, range.start, &mut self.plane, &mut self.scratch);
            for (j, coordinate) in power {
                let (place, other) = ((&mut low[*j], range.start), Times::Once(&self.plane));
                self.basis.add_product(place, coordinate, other, 0..range.len());
            }
        }
        for (sums, out) in low.iter().zip(out) {
            self.basis.reduce(sums, range.start, out, &mut self.scratch);
        }
    }
}
