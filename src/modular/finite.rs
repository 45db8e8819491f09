//! Finite fields serve as they are, or through an extension if they have too few elements.
//!
//! With [`Effort::coprime_to`], a caller can ask for an extension that splits no irreducible.
//! Source: von zur Gathen, "Factoring sparse multivariate polynomials" (1983), Theorem 4.A.

use std::borrow::Cow;

use num_integer::Integer;

use super::dense::{self, Density};
use super::{
    Effort, ModularAlgorithm, ModularResult, Prices, Reducible, Reduction, screened_quotient,
};
use crate::arith::Modulus;
use crate::control::{Context, Error, ErrorKind, Random, Result};
use crate::extension::{Embedding, extend, with_extension};
use crate::field::{FiniteField, Zech};
use crate::sparse::{Poly, Quotient};
use crate::univariate::{self, Factors};

/// Binary fields cost the same up to a word, so they get this many bits to spare.
const SPARE_BINARY_BITS: u32 = 6;

impl<K: FiniteField> Reducible for K {
    fn name(&self) -> String {
        let p = self.characteristic();
        let p = if p.bits() <= 64 { p.to_string() } else { format!("p{}", p.bits()) };
        match self.degree() {
            1 => format!("GF({p})"),
            degree => format!("GF({p}^{degree})"),
        }
    }

    fn factor_dense(
        &self,
        f: &[K::Elem],
        context: &Context,
        random: &mut Random,
    ) -> Result<Factors<K::Elem>> {
        let factors = univariate::factor(self, f, context, random)?;
        let mut product = vec![self.one()];
        for bit in (0..factors.iter().map(|(_, e)| e.ilog2() + 1).max().unwrap_or(0)).rev() {
            product = univariate::mul(self, &product, &product, context)?;
            for (g, _) in factors.iter().filter(|(_, e)| e >> bit & 1 == 1) {
                product = univariate::mul(self, &product, g, context)?;
            }
        }
        self.scale(&mut product, &f[f.len() - 1]);
        match product == f {
            true => Ok(factors),
            false => Err(Error::new(ErrorKind::Internal, "univariate factors failed their check")),
        }
    }

    fn gcd_dense(
        &self,
        a: &[K::Elem],
        b: &[K::Elem],
        context: &Context,
    ) -> Result<Option<[Vec<K::Elem>; 3]>> {
        Ok(Some([univariate::gcd(self, a, b, context)?, Vec::new(), Vec::new()]))
    }

    fn quotient(
        &self,
        f: &Poly<K::Elem>,
        g: &Poly<K::Elem>,
        terms: usize,
        context: &Context,
    ) -> Result<Quotient<K::Elem>> {
        if let Some(quotient) = dense::quotient_on_simplex(self, f, g, context)? {
            return Ok(quotient);
        }
        match Density::of_quotient(f, g).suits_field(self) {
            true => Ok(f
                .div_exact_dense(self, g, context)?
                .map_or(Quotient::Remainder, Quotient::Exact)),
            false => screened_quotient(self, f, g, terms, context),
        }
    }

    fn word_residues(&self, elements: &[K::Elem]) -> Option<(Modulus, Vec<u64>)> {
        self.as_word_prime().map(|view| (*view.field.modulus(), (view.words)(elements).to_vec()))
    }

    /// From the benchmarks of the kernels. A small field is taken to be extended.
    fn prices(&self) -> Prices {
        let bits = self.characteristic().bits() as f64 * self.degree() as f64;
        let product = match size_of::<K::Elem>() {
            8 if bits > 8.0 && self.degree() == 1 => 1.0,
            8 => 3.0,
            ..8 => 8.0,
            _ => 20.0 + (bits / 64.0).powi(2) * 4.0,
        };
        Prices { product, bits, setup: 0.0 }
    }

    fn solve<A: ModularAlgorithm<K>>(
        &self,
        algorithm: &mut A,
        effort: &Effort,
        context: &Context,
        random: &mut Random,
    ) -> Result<Option<A::Answer>> {
        let is_small = |order: &u64| {
            order.ilog2() < effort.tolerable_bits.min(60) && *order < effort.hopeful_order
        };
        let found = match self.order().to_u64().filter(is_small) {
            Some(order) if A::NEEDS_POINTS => {
                let bits = effort.field_bits + if order % 2 == 0 { SPARE_BINARY_BITS } else { 0 };
                let least = (f64::from(bits) / (order as f64).log2()).ceil() as u32;
                let suits = |degree: &u32| {
                    degree.gcd(&effort.coprime_to) == 1
                        && (2..effort.least_prime).all(|p| !degree.is_multiple_of(&p))
                };
                let mut degree = (least..).find(suits).unwrap_or(least) as usize;
                // A field too large for tables of logarithms is several times slower again.
                let tabled = Zech::MAX_ORDER.ilog(order).min(degree as u32);
                if order % 2 == 1 && tabled > 1 && order.pow(tabled) / 4 >= effort.hopeful_order {
                    degree = tabled as usize;
                }
                context.note(|| {
                    let wanted = effort.tolerable_bits;
                    format!("fewer than 2^{wanted} elements: extending by degree {degree}")
                });
                with_extension!(K, &extend(self, degree, context)?, field => {
                    let embedding = Embedding::new(self, field, context)?;
                    Extension { field, embedding, order, degree }.run(self, algorithm, context, random)?
                })
            }
            _ => algorithm.in_field(&Identity(self), context, random)?,
        };
        match found {
            ModularResult::Answer(answer) => Ok(Some(answer)),
            ModularResult::Images(candidates) => algorithm.accept(candidates, context),
            ModularResult::BadPrime | ModularResult::Unlucky => Ok(None),
        }
    }
}

struct Identity<'a, F>(&'a F);

impl<F: FiniteField> Reduction<F::Elem, F> for Identity<'_, F> {
    fn field(&self) -> &F {
        self.0
    }

    fn reduce(&self, c: &F::Elem) -> Option<F::Elem> {
        Some(c.clone())
    }

    fn poly<'a>(&self, f: &'a Poly<F::Elem>) -> Option<Cow<'a, Poly<F::Elem>>> {
        Some(Cow::Borrowed(f))
    }
}

struct Extension<'a, K: FiniteField, F: FiniteField> {
    field: &'a F,
    embedding: Embedding<K, F>,
    /// The order of the subfield `K`.
    order: u64,
    degree: usize,
}

impl<K: FiniteField, F: FiniteField> Reduction<K::Elem, F> for Extension<'_, K, F> {
    fn field(&self) -> &F {
        self.field
    }

    fn extension_degree(&self) -> usize {
        self.degree
    }

    fn reduce(&self, c: &K::Elem) -> Option<F::Elem> {
        Some(self.embedding.up(c))
    }
}

impl<K: FiniteField, F: FiniteField> Extension<'_, K, F> {
    fn run<A: ModularAlgorithm<K>>(
        &self,
        base: &K,
        algorithm: &mut A,
        context: &Context,
        random: &mut Random,
    ) -> Result<ModularResult<A::Answer, K::Elem>> {
        let images = match algorithm.in_field(self, context, random)? {
            ModularResult::Images(images) => images,
            ModularResult::Answer(answer) => return Ok(ModularResult::Answer(answer)),
            ModularResult::BadPrime | ModularResult::Unlucky => return Ok(ModularResult::Unlucky),
        };
        let mut candidates = Vec::with_capacity(images.len());
        for image in &images {
            let norm = product_of_conjugates(self.field, image, self.order, context)?;
            let down = |c| self.embedding.down(c).expect("Frobenius fixes a norm");
            candidates.push(
                norm.with_coefficients(norm.coefficients().iter().map(down).collect())
                    .normalized(base),
            );
        }
        Ok(ModularResult::Images(candidates))
    }
}

/// The product of the distinct images of `g` under the Frobenius map of a subfield of this order.
pub(crate) fn product_of_conjugates<F: FiniteField>(
    field: &F,
    g: &Poly<F::Elem>,
    order: u64,
    context: &Context,
) -> Result<Poly<F::Elem>> {
    let (mut product, mut conjugate) = (g.clone(), g.clone());
    loop {
        conjugate = conjugate.map(field, |c| field.pow(c, order));
        if conjugate == *g {
            return Ok(product);
        }
        product = product.mul(field, &conjugate, context)?;
    }
}
