//! Factoring by linear algebra over a very small prime field, where a byte holds an entry.
//!
//! The residues with `v^p = v` are those that lie in GF(p) modulo each factor. They are the kernel
//! of a matrix of order `n k` over GF(p^k), and their values tell the factors apart. No choice is
//! random. Cost: O((n k)^3) byte additions, and a few gcds for each factor.
//! Source: Berlekamp, "Factoring polynomials over finite fields" (1967).

use crate::arith::byte_matrix::{ByteMatrix, MAX_PRIME};
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::univariate::basic::{poll_after, trimmed};
use crate::univariate::residues::Residues;
use crate::univariate::{gcd, quotient, rem, trim};

/// Measured: below this order the distinct degrees are as quick. Tests use less.
const LEAST_ORDER: usize = if cfg!(test) { 64 } else { 160 };
/// Measured: GF(2^8) is quicker without the matrix, and GF(4) and GF(9) with it.
const MOST_COORDINATES: usize = 3;
/// By counts of operations, the matrix wins while `n k^2` is below this, times the rows that a table
/// combines.
const WORK_FOR_EACH_DIGIT: usize = 6000;
/// The matrix then takes 64 MiB.
const MOST_ORDER: usize = 8192;
/// Elements go through a table of their coordinates.
const MOST_ELEMENTS: u64 = 1 << 10;
/// More factors have low degrees, which the search by degree reaches sooner than gcds split them.
const MOST_FACTORS: usize = 48;
/// Columns that are written together, since one alone would touch a cache line for each entry.
const BAND: usize = 32;

/// Whether the matrix is the quicker way to the factors of a polynomial of degree `n`, and fits.
pub(super) fn suits<F: FiniteField>(field: &F, n: usize, context: &Context) -> bool {
    let k = field.degree();
    if !(LEAST_ORDER..=MOST_ORDER).contains(&(n * k)) || k > MOST_COORDINATES {
        return false;
    }
    field.characteristic().to_u64().is_some_and(|p| {
        p <= MAX_PRIME
            && field.order() <= MOST_ELEMENTS.into()
            && n * k * k <= WORK_FOR_EACH_DIGIT * ByteMatrix::digits(p as u8)
            && context.check_memory(n * k + 256, n * k + 256).is_ok()
    })
}

/// The irreducible factors of the monic squarefree `f`, unless they are many. Its degree is at least
/// the characteristic.
pub(super) fn factor<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
) -> Result<Option<Vec<Vec<F::Elem>>>> {
    let (n, p) = (f.len() - 1, field.characteristic().to_u64().expect("the prime is small"));
    let Some(basis) = matrix(field, f, p, context)?.kernel(MOST_FACTORS, context)? else {
        return Ok(None);
    };
    let mut factors = vec![f.to_vec()];
    for vector in &basis {
        let index = |i| vector[i..].iter().step_by(n).rev().fold(0, |j, &c| j * p + u64::from(c));
        let mut v: Vec<_> = (0..n).map(|i| field.nth(index(i))).collect();
        trim(field, &mut v);
        let mut pending: Vec<_> = factors.drain(..).map(|g| (g, v.clone())).collect();
        while pending.len() + factors.len() < basis.len()
            && let Some((g, v)) = pending.pop()
        {
            let v = rem(field, &v, &g, context)?;
            if v.len() < 2 {
                factors.push(g);
                continue;
            }
            let divisor = divisor(field, &g, &v, p, context)?;
            pending.push((quotient(field, &g, &divisor, context)?, v.clone()));
            pending.push((divisor, v));
        }
        factors.extend(pending.into_iter().map(|(g, _)| g));
    }
    Ok(Some(factors))
}

/// A proper divisor of `g`, modulo whose factors `v` has values in GF(p) that are not all equal.
fn divisor<F: FiniteField>(
    field: &F,
    g: &[F::Elem],
    v: &[F::Elem],
    p: u64,
    context: &Context,
) -> Result<Vec<F::Elem>> {
    let mut ring = Residues::new(field, g, context)?;
    let mut shifted = ring.residue(v)?;
    // No shift maps the nonzero squares to themselves, so one separates any two values.
    loop {
        let mut character = ring.pow(Some(&shifted), &(p / 2).into())?;
        character[0] = field.sub(&character[0], &field.one());
        let divisor = gcd(field, g, trimmed(field, &character), context)?;
        if divisor.len() > 1 && divisor.len() < g.len() {
            return Ok(divisor);
        }
        shifted[0] = field.add(&shifted[0], &field.one());
    }
}

/// The matrix of `v -> v^p - v`. Coordinate `j` of coefficient `i` has the index `j n + i`.
fn matrix<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    p: u64,
    context: &Context,
) -> Result<ByteMatrix> {
    let (n, k, mut powers) = (f.len() - 1, field.degree(), Powers::new(field, f, p as usize));
    let index = |c: &F::Elem| field.index(c).expect("the field is small");
    // For each two coordinates, what a coefficient of a power of `x` puts in their block.
    let mut tables = Vec::with_capacity(k * k);
    for column in 0..k as u32 {
        let scale = field.pow(&field.nth(p.pow(column)), p);
        let products: Vec<_> =
            (0..p.pow(k as u32)).map(|i| index(&field.mul(&scale, &field.nth(i)))).collect();
        for place in (0..k as u32).map(|row| p.pow(row)) {
            tables.push(products.iter().map(|c| (c / place % p) as u8).collect::<Vec<_>>());
        }
    }
    let (mut matrix, mut band) = (ByteMatrix::zero(p as u8, n * k, context)?, vec![[0; BAND]; n]);
    for start in (0..n).step_by(BAND) {
        let width = BAND.min(n - start);
        for column in 0..width {
            poll_after::<F>(n, context)?;
            band.iter_mut().zip(&powers.current).for_each(|(row, c)| row[column] = index(c) as u16);
            powers.advance();
        }
        for (block, table) in tables.iter().enumerate() {
            for (i, indices) in band.iter().enumerate() {
                let entries = &mut matrix.row_mut(block % k * n + i)[block / k * n + start..];
                let pairs = entries.iter_mut().zip(&indices[..width]);
                match k {
                    1 => pairs.for_each(|(entry, &index)| *entry = index as u8),
                    _ => pairs.for_each(|(entry, &index)| *entry = table[usize::from(index)]),
                }
            }
        }
    }
    for i in 0..n * k {
        let entry = &mut matrix.row_mut(i)[i];
        *entry = (*entry + p as u8 - 1) % p as u8;
    }
    Ok(matrix)
}

/// The powers of `x^p` modulo `f`, from 1 on.
struct Powers<'a, F: FiniteField> {
    field: &'a F,
    /// The residues of `x^n` to `x^(n + p - 1)`.
    overflow: Vec<F::Elem>,
    current: Vec<F::Elem>,
    spare: Vec<F::Elem>,
}

impl<'a, F: FiniteField> Powers<'a, F> {
    fn new(field: &'a F, f: &[F::Elem], p: usize) -> Self {
        let n = f.len() - 1;
        let mut overflow: Vec<_> = f[..n].iter().map(|c| field.neg(c)).collect();
        for start in (n..p * n).step_by(n) {
            let top = field.neg(&overflow[start - 1]);
            overflow.push(field.zero());
            overflow.extend_from_within(start - n..start - 1);
            field.add_scaled(&mut overflow[start..], &top, f);
        }
        let mut current = field.zeros(n);
        current[0] = field.one();
        Self { field, overflow, current, spare: field.zeros(n) }
    }

    fn advance(&mut self) {
        let (n, p) = (self.current.len(), self.overflow.len() / self.current.len());
        self.field.combine_rows(&mut self.spare, &self.current[n - p..], &self.overflow, n);
        self.field.add_each(&mut self.spare[p..], &self.current);
        std::mem::swap(&mut self.current, &mut self.spare);
    }
}
