//! Polynomials modulo a prime below 256, with 16 bits for a coefficient, the constant one first.
//!
//! Cost: that of the schoolbook methods, with 16 or more products in each vector instruction.

use super::Modulus;
use super::kernel::{InstructionSet, Kernel, VectorLoop, dispatch};
use crate::control::{Context, Result};

/// Coefficients in one step of a pass. Zeros after the last let a pass take whole steps.
const STEP: usize = 16;
/// A product goes so many columns at a time, which skips most zeros of its windows.
const BLOCK: usize = 8 * STEP;

/// Row `p / 2` has the inverses modulo `p`.
static INVERSES: [[u8; 256]; 128] = {
    let (mut table, mut p) = ([[1; 256]; 128], 3);
    while p < 256 {
        let mut a = 2;
        while a < p {
            table[p / 2][a] = ((p - p / a) * table[p / 2][p % a] as usize % p) as u8;
            a += 1;
        }
        p += 2;
    }
    table
};

#[derive(Clone, Copy)]
pub(crate) struct ShortPrime {
    p: u16,
    reciprocal: u16,
    /// How many products can be added to a residue.
    capacity: usize,
    kernel: Kernel,
}

/// Plain loops, to be compiled for the widest vectors.
struct InLanes<F>(F);

impl<T, F: FnOnce() -> T> VectorLoop for InLanes<F> {
    type Output = T;

    #[inline(always)]
    fn run<L: InstructionSet>(self, _: L) -> T {
        (self.0)()
    }
}

pub(crate) fn pack(a: &[u64]) -> Vec<u16> {
    a.iter().map(|&c| c as u16).collect()
}

pub(crate) fn unpack(a: &[u16]) -> Vec<u64> {
    a[..length(a)].iter().map(|&c| c.into()).collect()
}

#[inline(always)]
fn length(a: &[u16]) -> usize {
    a.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1)
}

/// `a` after one zero, and before a step of them.
fn padded(a: &[u16]) -> Vec<u16> {
    let mut padded = Vec::with_capacity(1 + a.len() + STEP);
    padded.push(0);
    padded.extend_from_slice(a);
    padded.extend_from_slice(&[0; STEP]);
    padded
}

impl ShortPrime {
    #[inline]
    pub fn new(prime: &Modulus) -> Option<Self> {
        let p = u32::from(u8::try_from(prime.get()).ok()?);
        let (reciprocal, capacity) = ((1 << 16) / p, ((1 << 16) - p) / (p - 1).pow(2));
        let (capacity, kernel) = (capacity as usize, Kernel::best());
        Some(Self { p: p as u16, reciprocal: reciprocal as u16, capacity, kernel })
    }

    pub fn get(self) -> usize {
        self.p.into()
    }

    #[inline(always)]
    fn residue(self, a: u16) -> u16 {
        // The quotient is short by one at most.
        let rest = a - ((u32::from(a) * u32::from(self.reciprocal)) >> 16) as u16 * self.p;
        rest.min(rest.wrapping_sub(self.p))
    }

    #[inline(always)]
    fn inverse(self, a: u16) -> u16 {
        INVERSES[usize::from(self.p / 2) % 128][usize::from(a) % 256].into()
    }

    /// Adds to `target` the multiples of `rows` by `weights`, for whole steps that cover `len`.
    #[inline(always)]
    fn add_rows<const N: usize>(
        self,
        target: &mut [u16],
        len: usize,
        weights: [u16; N],
        rows: [&[u16]; N],
    ) {
        let len = len.next_multiple_of(STEP);
        let (target, mut rows) = (&mut target[..len], rows);
        for row in &mut rows {
            *row = &row[..len];
        }
        for (step, target) in target.as_chunks_mut::<STEP>().0.iter_mut().enumerate() {
            // Else the compiler makes vectors across the steps, which is ten times slower.
            std::hint::black_box(());
            let mut sum = *target;
            for r in 0..N {
                for (sum, &c) in sum.iter_mut().zip(&rows[r].as_chunks::<STEP>().0[step]) {
                    *sum += weights[r] * c;
                }
            }
            for sum in &mut sum {
                *sum = self.residue(*sum);
            }
            *target = sum;
        }
    }

    /// Divides the `m` coefficients of `a` by the `n` of `b`, both [`padded`], and returns the length
    /// of the remainder. `negated` gets the place and the negative of each term of the quotient.
    #[inline(always)]
    fn reduce(
        self,
        (a, mut m): (&mut [u16], usize),
        (b, n): (&[u16], usize),
        mut negated: impl FnMut(usize, u16),
    ) -> usize {
        let scale = self.p - self.inverse(b[n]);
        while m >= n {
            let high = self.residue(a[m] * scale);
            negated(m - n, high);
            // A pass waits for the one before it, so two terms in one take half the time.
            if m > n && self.capacity > 1 {
                let low = self.residue(self.residue(a[m - 1] + high * b[n - 1]) * scale);
                negated(m - n - 1, low);
                self.add_rows(&mut a[m - n..], n + 1, [high, low], [b, &b[1..]]);
                m -= 2;
            } else {
                self.add_rows(&mut a[m - n + 1..], n, [high], [&b[1..]]);
                m -= 1;
            }
        }
        length(&a[1..=m])
    }

    /// The monic gcd of two polynomials, which may have trailing zeros.
    pub fn gcd(self, a: &[u16], b: &[u16], context: &Context) -> Result<Vec<u16>> {
        let (mut m, mut n, mut a, mut b) = (length(a), length(b), padded(a), padded(b));
        let euclid = InLanes(
            #[inline(always)]
            move || {
                while n > 0 {
                    context.poll_at(m)?;
                    m = self.reduce((&mut a, m), (&b, n), |_, _| ());
                    (a, m, b, n) = (b, n, a, m);
                }
                let scale = self.inverse(a[m]);
                b.truncate(m);
                b.resize(m, 0);
                b.iter_mut().zip(&a[1..]).for_each(|(to, &c)| *to = self.residue(c * scale));
                Ok(b)
            },
        );
        dispatch(self.kernel, euclid)
    }

    /// The quotient of `a` by a `b` that is not longer. Neither has trailing zeros.
    pub fn quotient(self, a: &[u16], b: &[u16]) -> Vec<u16> {
        let (m, n, mut a, b) = (a.len(), b.len(), padded(a), padded(b));
        let division = InLanes(
            #[inline(always)]
            move || {
                let mut quotient = vec![0; m + 1 - n];
                self.reduce((&mut a, m), (&b, n), |i, c| quotient[i] = self.residue(self.p - c));
                quotient
            },
        );
        dispatch(self.kernel, division)
    }

    /// Whether `f` has a root, by Horner's rule at each element.
    pub fn has_root(self, f: &[u64]) -> bool {
        let search = InLanes(
            #[inline(always)]
            || {
                for start in (0..self.p).step_by(STEP) {
                    let (mut points, mut values) = ([0; STEP], [0; STEP]);
                    points.iter_mut().zip(start..).for_each(|(x, i)| *x = self.residue(i));
                    for &c in f.iter().rev() {
                        let mut next = *std::hint::black_box(&values);
                        for (value, x) in next.iter_mut().zip(points) {
                            *value = self.residue(*value * x + c as u16);
                        }
                        values = next;
                    }
                    if values.contains(&0) {
                        return true;
                    }
                }
                false
            },
        );
        dispatch(self.kernel, search)
    }

    /// Adds `weights[r] * rows[r * stride + c]` to `out[c]`, whose length is whole steps.
    #[inline(always)]
    fn combine(self, out: &mut [u16], weights: &[u16], rows: &[u16], stride: usize) {
        let mut done = 0;
        self.add_groups::<8>(out, weights, rows, stride, &mut done);
        self.add_groups::<4>(out, weights, rows, stride, &mut done);
        self.add_groups::<2>(out, weights, rows, stride, &mut done);
        self.add_groups::<1>(out, weights, rows, stride, &mut done);
    }

    /// The same for the whole groups of `N` rows after those `done`, if a sum holds so many.
    #[inline(always)]
    fn add_groups<const N: usize>(
        self,
        out: &mut [u16],
        weights: &[u16],
        rows: &[u16],
        stride: usize,
        done: &mut usize,
    ) {
        while let Some(group) = weights[*done..].first_chunk::<N>().filter(|_| N <= self.capacity) {
            let mut starts = [rows; N];
            for (r, start) in starts.iter_mut().enumerate() {
                *start = &rows[(*done + r) * stride..];
            }
            self.add_rows(out, out.len(), *group, starts);
            *done += N;
        }
    }
}

/// The residues modulo a monic polynomial of degree `n`, at least 2. Each has zeros up to a whole
/// step.
pub(crate) struct ShortResidues {
    prime: ShortPrime,
    n: usize,
    width: usize,
    /// Row `j` is `x^(n + j)`, up to `x^(2n - 1)` or `x^(n + p - 1)`.
    overflow: Vec<u16>,
    /// Row `j` is `x^(p j)`.
    frobenius: Vec<u16>,
}

impl ShortResidues {
    /// Without `has_products`, it only knows [`x_to_the_p`](Self::x_to_the_p).
    pub fn new(
        prime: ShortPrime,
        f: &[u16],
        has_products: bool,
        context: &Context,
    ) -> Result<Self> {
        let (n, p) = (f.len() - 1, prime.get());
        let width = n.next_multiple_of(STEP);
        let (count, powers) =
            if has_products { (n.max(p), n) } else { ((p + 1).saturating_sub(n), 2) };
        let mut overflow = context.filled(count.max(1) * width, 0)?;
        let mut frobenius = context.filled(powers * width, 0)?;
        let tables = InLanes(
            #[inline(always)]
            || {
                overflow
                    .iter_mut()
                    .zip(&f[..n])
                    .for_each(|(to, c)| *to = prime.residue(prime.p - c));
                for start in (width..overflow.len()).step_by(width) {
                    let (known, row) = overflow.split_at_mut(start);
                    row[1..n].copy_from_slice(&known[start - width..][..n - 1]);
                    prime.add_rows(row, n, [known[start - width + n - 1]], [known]);
                }
                frobenius[0] = 1;
                for start in (width..frobenius.len()).step_by(width) {
                    let (known, row) = frobenius.split_at_mut(start);
                    let (low, high) = known[start - width..][..n].split_at(n.saturating_sub(p));
                    row[n - low.len()..n].copy_from_slice(low);
                    let rows = &overflow[(p - high.len()) * width..];
                    prime.combine(&mut row[..width], &high[..length(high)], rows, width);
                }
            },
        );
        dispatch(prime.kernel, tables);
        Ok(Self { prime, n, width, overflow, frobenius })
    }

    pub fn x_to_the_p(&self) -> &[u16] {
        &self.frobenius[self.width..][..self.width]
    }

    pub fn minus_x(&self, a: &[u16]) -> Vec<u16> {
        let mut difference = a.to_vec();
        difference[1] = self.prime.residue(a[1] + self.prime.p - 1);
        difference
    }

    /// `a^p`.
    pub fn frobenius(&self, a: &[u16]) -> Vec<u16> {
        let Self { prime, n, width, .. } = *self;
        let mut power = vec![0; width];
        let product = InLanes(
            #[inline(always)]
            || prime.combine(&mut power, &a[..n], &self.frobenius, width),
        );
        dispatch(prime.kernel, product);
        power
    }

    pub fn mul(&self, a: &[u16], b: &[u16]) -> Vec<u16> {
        let Self { prime, n, width, .. } = *self;
        // The product, `a` reversed, and `b` between zeros, so that each row is a window.
        let (mut scratch, mut rest) = (vec![0; 6 * width], vec![0; width]);
        let (product, operands) = scratch.split_at_mut(2 * width);
        let (weights, windows) = operands.split_at_mut(n);
        let multiplication = InLanes(
            #[inline(always)]
            || {
                weights.iter_mut().zip(a[..n].iter().rev()).for_each(|(to, &c)| *to = c);
                windows[n - 1..2 * n - 1].copy_from_slice(&b[..n]);
                let len = (2 * n - 1).next_multiple_of(STEP);
                for (index, out) in product[..len].chunks_mut(BLOCK).enumerate() {
                    let start = index * BLOCK;
                    let rows = n.saturating_sub(start + out.len())..n.min(2 * n - 1 - start);
                    prime.combine(out, &weights[rows.clone()], &windows[start + rows.start..], 1);
                }
                rest[..n].copy_from_slice(&product[..n]);
                prime.combine(&mut rest, &product[n..2 * n - 1], &self.overflow, width);
            },
        );
        dispatch(prime.kernel, multiplication);
        rest
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    fn times(a: &[u16], b: &[u16], p: u64) -> Vec<u16> {
        let mut sums = vec![0; a.len() + b.len() - 1];
        for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
            sums[i + j] = (sums[i + j] + u64::from(a[i]) * u64::from(b[j])) % p;
        }
        pack(&sums)
    }

    fn remainder(a: &[u16], monic: &[u16], p: u64) -> Vec<u64> {
        let mut a = unpack(a);
        while let Some(shift) = a.len().checked_sub(monic.len()) {
            let factor = p - a[a.len() - 1];
            a[shift..]
                .iter_mut()
                .zip(monic)
                .for_each(|(a, &b)| *a = (*a + factor * u64::from(b)) % p);
            a.pop();
        }
        unpack(&pack(&a))
    }

    #[test]
    fn each_kernel_matches_the_schoolbook_at_the_largest_sums_too() {
        let (context, mut random) = (&Context::default(), Context::default().random());
        let shapes = [2, 3, 31, 181, 191, 251].map(|p| [2, 5, 15, 16, 17, 48, 81].map(|n| (p, n)));
        for (round, &(p, n)) in shapes.as_flattened().iter().enumerate() {
            let least = if round % 3 == 0 { p as u16 - 1 } else { 0 };
            let mut draw =
                |len| Vec::from_iter((0..len).map(|_| random.random_range(least..p as u16)));
            let (mut f, width) = (draw(n), usize::next_multiple_of(n, STEP));
            f.push(1);
            let [a, b] = [(); 2].map(|()| [draw(n), vec![0; width - n]].concat());
            let cofactor = [draw(n / 2), vec![p as u16 - 1]].concat();
            let multiple = times(&f, &cofactor, p);
            // Its cofactor differs by 1.
            let mut neighbour = multiple.clone();
            neighbour.iter_mut().zip(&f).for_each(|(c, d)| *c = (*c + d) % p as u16);
            let power = (1..p).fold(a.clone(), |power, _| {
                [pack(&remainder(&times(&power, &a, p), &f, p)), vec![0]].concat()
            });
            for kernel in Kernel::available() {
                let prime = ShortPrime { kernel, ..ShortPrime::new(&Modulus::new(p)).unwrap() };
                let ring = ShortResidues::new(prime, &f, true, context).unwrap();
                assert_eq!(unpack(&ring.mul(&a, &b)), remainder(&times(&a, &b, p), &f, p));
                assert_eq!(unpack(&ring.frobenius(&a)), unpack(&power));
                let bare = ShortResidues::new(prime, &f, false, context).unwrap();
                let monomial = [vec![0; p as usize], vec![1]].concat();
                assert_eq!(unpack(bare.x_to_the_p()), remainder(&monomial, &f, p));
                let value = |x| f.iter().rev().fold(0, |value, &c| (value * x + u64::from(c)) % p);
                assert_eq!(prime.has_root(&unpack(&f)), (0..p).any(|x| value(x) == 0));
                assert_eq!(prime.quotient(&multiple, &f), cofactor);
                assert_eq!(prime.gcd(&multiple, &neighbour, context).unwrap(), f);
                assert_eq!(prime.gcd(&[], &f, context).unwrap(), f);
            }
        }
    }
}
