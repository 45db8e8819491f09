//! Lets benches/kernels.rs reach the private field operations. Not part of the API.

use std::hint::black_box;

use dashu_int::IBig;

use crate::arith::kernel::Kernel;
use crate::control::Context;
use crate::extension::{Embedding, extend, field_of_degree, with_finite_field};
use crate::field::FiniteField;

/// An operation and its shape; a pair is rows and columns.
#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Dot(usize),
    DotRows(usize, usize),
    CombineRows(usize, usize),
    ConvolveRows(usize, usize),
    MulSquareMatrices(usize),
    MulEach(usize),
    AddEach(usize),
    AddScaled(usize),
    /// One multiplication that waits for the one before it.
    Mul,
    Inv,
    /// Builds an extension of this degree and the embedding into it.
    Extend(usize),
}

/// Runs an operation on random elements of one field.
pub type Runner = Box<dyn FnMut(Operation)>;

/// No shape may have more entries.
const ENTRIES: usize = 1 << 14;

/// A runner for GF(p^degree) on each kernel that it has, with the kernel's name.
pub fn runners(p: IBig, degree: u64) -> Vec<(String, Runner)> {
    let name = |kernel: Kernel| format!("{kernel:?}").to_lowercase();
    let field = field_of_degree(&p.into(), degree, &Context::default()).expect("the field exists");
    with_finite_field!(field, field => {
        Kernel::available().map(|k| (name(k), runner(field.with_kernel(k)))).collect()
    })
}

fn runner<F: FiniteField + 'static>(field: F) -> Runner {
    let (context, mut random) = (Context::default(), Context::default().random());
    let [mut out, a, b] = [(); 3]
        .map(|()| (0..ENTRIES).map(|_| field.random_nonzero(&mut random)).collect::<Vec<_>>());
    let mut turn = 0;
    Box::new(move |operation| {
        match operation {
            Operation::Dot(len) => out[0] = field.dot(&a[..len], &b),
            Operation::DotRows(rows, columns) => {
                field.dot_rows(&mut out[..rows], &a, columns, &b[..columns])
            }
            Operation::CombineRows(rows, columns) => {
                field.combine_rows(&mut out[..columns], &b[..rows], &a, columns)
            }
            Operation::ConvolveRows(rows, columns) => {
                field.convolve_rows(&mut out[..columns], &a, &b, rows, columns)
            }
            Operation::MulSquareMatrices(n) => {
                field.mul_matrices(&mut out[..n * n], &a, &b, n, n, n)
            }
            Operation::MulEach(len) => field.mul_each(&mut out[..len], &a),
            Operation::AddEach(len) => field.add_each(&mut out[..len], &a),
            Operation::AddScaled(len) => field.add_scaled(&mut out[..len], &b[0], &a),
            Operation::Mul => out[0] = field.mul(&out[0], &a[0]),
            Operation::Inv => {
                turn = (turn + 1) % ENTRIES;
                out[0] = field.inv(&a[turn]);
            }
            Operation::Extend(degree) => {
                let extension = extend(&field, degree, &context).expect("the extension exists");
                with_finite_field!(&extension, extension => {
                    black_box(Embedding::new(&field, extension, &context).expect("it embeds"));
                });
            }
        }
        black_box(&mut out);
    })
}
