//! The safe face of the kernels: the slice operations of one field, on the arithmetic that suits
//! it. Each method has the contract of its namesake in the `Field` trait.

use super::arithmetic::{Arithmetic, FieldLoop};
use super::carryless::BinaryModulus;
use super::cpu::Kernel;
use super::elimination::Elimination;
use super::extension::InExtension;
use super::lanes::Lanes;
use super::loops::{ADD, ADD_SCALED, Columns, Dots, Each, MUL, Matrices, SCALE, SUB, SmallColumns};
use super::pieces::InPieces;
use super::planes::{Element, Sums};
use super::sets::{AnyChoice, WordField};
use crate::arith::Modulus;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slices(AnyChoice, Option<InPieces>);

impl Slices {
    pub fn of_prime(modulus: &Modulus, kernel: Kernel) -> Self {
        Self(AnyChoice::new(kernel, WordField::Prime(modulus)), InPieces::new(modulus, kernel))
    }

    pub fn of_binary(modulus: &BinaryModulus) -> Self {
        Self(AnyChoice::new(modulus.multiplier().kernel(), WordField::Binary(modulus)), None)
    }

    /// The elements in a vector.
    pub fn lanes(&self) -> usize {
        struct Count<'a>(&'a mut usize);

        impl FieldLoop for Count<'_> {
            #[inline(always)]
            fn run<A: Arithmetic>(self, _: A) {
                *self.0 = A::Lanes::COUNT;
            }
        }

        let mut lanes = 0;
        self.0.run(Count(&mut lanes));
        lanes
    }

    /// `sums` of polynomials over this prime field, which has several lanes, modulo `x^degree` less
    /// the terms of `tail`, each an exponent and a coefficient.
    pub fn sums_in_extension<E: Element>(
        &self,
        degree: usize,
        tail: &[(usize, u64)],
        sums: Sums<E>,
    ) {
        self.0.run(InExtension { degree, tail, sums });
    }

    #[inline(always)]
    fn run_columns<const SERIES: bool>(&self, body: Columns<SERIES>) {
        if body.is_small() { self.0.run(SmallColumns(body)) } else { self.0.run(body) }
    }

    /// The quicker way to sums of `terms` products that share each factor so many `times`, if any.
    #[inline(always)]
    fn in_pieces(&self, terms: usize, times: usize) -> Option<&InPieces> {
        self.1.as_ref().filter(|_| InPieces::suits(terms, times))
    }

    pub fn dot_rows(&self, out: &mut [u64], rows: &[u64], stride: usize, vector: &[u64]) {
        // Each lane has a sum of its own, which must be added up.
        if let Some(pieces) = self.in_pieces(vector.len() / 5, out.len()) {
            return pieces.dot_rows(out, rows, stride, vector);
        }
        self.0.run(Dots::new(out, rows, stride, vector));
    }

    pub fn combine_rows(&self, out: &mut [u64], weights: &[u64], rows: &[u64], stride: usize) {
        if let Some(pieces) = self.in_pieces(weights.len(), out.len()) {
            let shape = [weights.len(), out.len()];
            return pieces.product(out, weights, (rows, stride), shape);
        }
        self.run_columns(Columns::<false>::new(out, weights, rows, weights.len(), stride));
    }

    pub fn convolve_rows(
        &self,
        out: &mut [u64],
        a: &[u64],
        b: &[u64],
        count: usize,
        stride: usize,
    ) {
        self.run_columns(Columns::<true>::new(out, a, b, count, stride));
    }

    /// `shape` is the rows, the inner length and the columns.
    pub fn mul_matrices(&self, out: &mut [u64], a: &[u64], b: &[u64], shape: [usize; 3]) {
        let [rows, inner, columns] = shape;
        if let Some(pieces) = self.in_pieces(inner, columns) {
            let (out, a) = (&mut out[..rows * columns], &a[..rows * inner]);
            return pieces.product(out, a, (b, columns), [inner, columns]);
        }
        let tiled = rows - rows % Matrices::ROWS;
        if tiled > 0 {
            self.0.run(Matrices::new(out, a, b, [tiled, inner, columns]));
        }
        for r in tiled..rows {
            self.combine_rows(
                &mut out[r * columns..][..columns],
                &a[r * inner..][..inner],
                b,
                columns,
            );
        }
    }

    pub fn mul_each(&self, a: &mut [u64], b: &[u64]) {
        self.0.run(Each::<MUL> { a, b, factor: 0 });
    }

    pub fn add_each(&self, a: &mut [u64], b: &[u64]) {
        self.0.run(Each::<ADD> { a, b, factor: 0 });
    }

    pub fn sub_each(&self, a: &mut [u64], b: &[u64]) {
        self.0.run(Each::<SUB> { a, b, factor: 0 });
    }

    pub fn scale(&self, a: &mut [u64], factor: u64) {
        self.0.run(Each::<SCALE> { a, b: &[], factor });
    }

    pub fn eliminate(&self, a: &mut [u64], weights: [u64; 3], b: &[u64]) {
        self.0.run(Elimination::new(a, weights, b));
    }

    pub fn add_scaled(&self, a: &mut [u64], factor: u64, b: &[u64]) {
        self.0.run(Each::<ADD_SCALED> { a, b, factor });
    }
}
