//! The slice operations of a field of logarithms.
//!
//! Only the lookups go one by one. Vectors find their places beforehand, and reduce the sums of
//! coordinates afterwards. Gather instructions would be no quicker, and on some CPUs slower.

// Iterator adaptors and closures would be compiled without the vector instructions.
#![allow(clippy::needless_range_loop)]

use super::{ZERO, Zech};
use crate::arith::kernel::{InstructionSet, Kernel, Lanes, VectorLoop, dispatch};
use crate::field::{Field, Ring};

/// Sums that are kept in registers together.
const STRIP: usize = 8;
/// Terms of each whose places are found at once.
const RUN: usize = 32;
/// Below this many terms, switching to vectors costs more than it saves.
const LEAST_TERMS: usize = 24;

impl Field for Zech {
    #[inline]
    fn inv(&self, a: &u32) -> u32 {
        assert!(*a != ZERO, "zero has no inverse");
        self.wrap(self.units - a)
    }

    fn dot(&self, a: &[u32], b: &[u32]) -> u32 {
        let (len, mut parts, mut sum) = (a.len().min(b.len()), [ZERO; STRIP], self.empty_sum());
        let dealt = if len < 2 * LEAST_TERMS { 0 } else { len / STRIP };
        if dealt > 0 {
            self.sums(
                &mut parts,
                dealt,
                Pairs { a, b, first: 0, step: STRIP as isize, stride: STRIP },
            );
            parts.iter().for_each(|part| self.add_product(&mut sum, part, &self.one()));
        }
        (dealt * STRIP..len).for_each(|i| self.add_product(&mut sum, &a[i], &b[i]));
        self.take_sum(&mut sum)
    }

    fn dot_rows(&self, out: &mut [u32], rows: &[u32], stride: usize, vector: &[u32]) {
        if out.len() >= STRIP && vector.len() >= RUN / 2 && self.kernel != Kernel::Portable {
            return self.sums(out, vector.len(), Rows { rows, stride, vector });
        }
        for (r, out) in out.iter_mut().enumerate() {
            *out = self.dot(&rows[r * stride..][..vector.len()], vector);
        }
    }

    fn combine_rows(&self, out: &mut [u32], weights: &[u32], rows: &[u32], stride: usize) {
        self.sums(out, weights.len(), Columns { weights, rows, stride });
    }

    fn convolve_rows(&self, out: &mut [u32], a: &[u32], b: &[u32], count: usize, stride: usize) {
        let (first, step) = (count.saturating_sub(1) * stride, -(stride as isize));
        self.sums(out, count, Pairs { a, b, first, step, stride });
    }

    fn mul_each(&self, a: &mut [u32], b: &[u32]) {
        debug_assert!(a.len() <= b.len());
        if a.len() < LEAST_TERMS {
            return a.iter_mut().zip(b).for_each(|(a, b)| *a = self.mul(a, b));
        }
        dispatch(self.kernel, MulEach { field: self, a, b });
    }

    fn add_each(&self, a: &mut [u32], b: &[u32]) {
        self.add_scaled(a, &self.one(), b);
    }

    fn sub_each(&self, a: &mut [u32], b: &[u32]) {
        self.add_scaled(a, &(self.units / 2), b);
    }

    fn add_scaled(&self, a: &mut [u32], factor: &u32, b: &[u32]) {
        if a.len().min(b.len()) < LEAST_TERMS {
            return a.iter_mut().zip(b).for_each(|(a, b)| *a = self.add(a, &self.mul(factor, b)));
        }
        dispatch(self.kernel, AddScaled { field: self, a, factor: *factor, b });
    }
}

impl Zech {
    #[inline]
    fn sums(&self, out: &mut [u32], count: usize, terms: impl Terms) {
        if out.len() >= STRIP {
            // A strip of places fills 256 bits, and wider vectors take half as long again.
            return dispatch(
                self.kernel.min(Kernel::Avx2),
                Sums { field: self, out, count, terms },
            );
        }
        let mut sum = self.empty_sum();
        for (j, out) in out.iter_mut().enumerate() {
            for i in 0..count {
                let [a, b] = terms.factors(i, j);
                self.add_product(&mut sum, a, b);
            }
            *out = self.take_sum(&mut sum);
        }
    }
}

/// The place in the table of powers of the product of two elements.
#[inline(always)]
fn place(units: u32, a: u32, b: u32) -> u32 {
    (a + b).min((a + b).wrapping_sub(units)).min(units)
}

type Places = [u32; RUN * STRIP];

/// The terms of many sums.
trait Terms {
    /// How far apart `places` puts neighbouring terms, and neighbouring sums.
    const STEPS: [usize; 2] = [STRIP, 1];

    /// Of term `i` of sum `j`.
    fn factors(&self, i: usize, j: usize) -> [&u32; 2];
    /// The places of `len` terms from `i` on, in a strip of sums from `j` on.
    fn places(&self, places: &mut Places, units: u32, i: usize, len: usize, j: usize);
}

#[inline(always)]
fn strip(items: &[u32], start: usize) -> [u32; STRIP] {
    *items[start..].first_chunk().expect("the matrix has these columns")
}

struct Columns<'a> {
    weights: &'a [u32],
    rows: &'a [u32],
    stride: usize,
}

impl Terms for Columns<'_> {
    #[inline(always)]
    fn factors(&self, i: usize, j: usize) -> [&u32; 2] {
        [&self.weights[i], &self.rows[i * self.stride + j]]
    }

    #[inline(always)]
    fn places(&self, places: &mut Places, units: u32, i: usize, len: usize, j: usize) {
        for term in 0..len {
            let (weight, row) =
                (self.weights[i + term], strip(self.rows, (i + term) * self.stride + j));
            for c in 0..STRIP {
                places[term * STRIP + c] = place(units, weight, row[c]);
            }
        }
    }
}

/// Row `i` of `a` is at `i * stride`, and that of `b` at `first + i * step`.
struct Pairs<'a> {
    a: &'a [u32],
    b: &'a [u32],
    first: usize,
    step: isize,
    stride: usize,
}

impl Pairs<'_> {
    #[inline(always)]
    fn starts(&self, i: usize, j: usize) -> [usize; 2] {
        [i * self.stride + j, self.first.wrapping_add_signed(i as isize * self.step) + j]
    }
}

impl Terms for Pairs<'_> {
    #[inline(always)]
    fn factors(&self, i: usize, j: usize) -> [&u32; 2] {
        let [a, b] = self.starts(i, j);
        [&self.a[a], &self.b[b]]
    }

    #[inline(always)]
    fn places(&self, places: &mut Places, units: u32, i: usize, len: usize, j: usize) {
        for term in 0..len {
            let [a, b] = self.starts(i + term, j);
            let (a, b) = (strip(self.a, a), strip(self.b, b));
            for c in 0..STRIP {
                places[term * STRIP + c] = place(units, a[c], b[c]);
            }
        }
    }
}

struct Rows<'a> {
    rows: &'a [u32],
    stride: usize,
    vector: &'a [u32],
}

impl Terms for Rows<'_> {
    const STEPS: [usize; 2] = [1, RUN];

    #[inline(always)]
    fn factors(&self, i: usize, j: usize) -> [&u32; 2] {
        [&self.vector[i], &self.rows[j * self.stride + i]]
    }

    /// A whole run is quickest, even where it passes the end of a row.
    #[inline(always)]
    fn places(&self, places: &mut Places, units: u32, i: usize, len: usize, j: usize) {
        let mut vector = [0; RUN];
        vector[..len].copy_from_slice(&self.vector[i..][..len]);
        for r in 0..STRIP {
            let row = &self.rows[(j + r) * self.stride + i..];
            if let Some(row) = row.first_chunk::<RUN>() {
                for c in 0..RUN {
                    places[r * RUN + c] = place(units, vector[c], row[c]);
                }
            } else {
                for c in 0..len {
                    places[r * RUN + c] = place(units, vector[c], row[c]);
                }
            }
        }
    }
}

/// At least a strip of sums, of `count` terms each.
struct Sums<'a, T> {
    field: &'a Zech,
    out: &'a mut [u32],
    count: usize,
    terms: T,
}

impl<T: Terms> VectorLoop for Sums<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: InstructionSet>(self, lanes: L) {
        let Self { field, out, count, terms } = self;
        let (powers, logarithms) = (&field.tables.powers[..], &field.tables.logarithms[..]);
        let (packing, places) = (field.packing, &mut [0; RUN * STRIP]);
        for index in 0..out.len().div_ceil(STRIP) {
            // The last strip overlaps the one before it.
            let j = (index * STRIP).min(out.len() - STRIP);
            let (mut sums, mut room, mut i) = ([0; STRIP], packing.room as usize, 0);
            while i < count {
                let len = RUN.min(count - i).min(packing.room as usize);
                terms.places(places, field.units, i, len, j);
                if room < len {
                    (sums, room) = (read(lanes, field, sums, false), packing.room as usize);
                }
                for term in 0..len {
                    for c in 0..STRIP {
                        sums[c] += powers[places[term * T::STEPS[0] + c * T::STEPS[1]] as usize];
                    }
                }
                (i, room) = (i + len, room - len);
            }
            let indices = read(lanes, field, sums, true);
            for c in 0..STRIP {
                out[j + c] = logarithms[indices[c] as usize];
            }
        }
    }
}

/// The reduced coordinates of each sum, as an index or else packed again.
#[inline(always)]
fn read<L: Lanes>(l: L, field: &Zech, mut sums: [u64; STRIP], as_index: bool) -> [u64; STRIP] {
    let super::Packing { p, degree, width, reciprocal, .. } = field.packing;
    for part in 0..STRIP / L::COUNT {
        let (mut packed, mut value, mut place) = (l.read(&sums[part * L::COUNT..]), l.splat(0), 1);
        for i in 0..degree {
            let digit = l.and(packed, l.splat((1 << width) - 1));
            let digit =
                l.sub(digit, l.mul32(l.shr(l.mul32(digit, l.splat(reciprocal)), 32), l.splat(p)));
            let placed = match as_index {
                true => l.mul32(digit, l.splat(place)),
                false => l.shl(digit, i * width),
            };
            (packed, value, place) = (l.shr(packed, width), l.add(value, placed), place * p);
        }
        l.write(&mut sums[part * L::COUNT..], value);
    }
    sums
}

struct MulEach<'a> {
    field: &'a Zech,
    a: &'a mut [u32],
    b: &'a [u32],
}

/// As [`Zech::mul`], in a form that the compiler vectorizes.
#[inline(always)]
fn product(units: u32, a: u32, b: u32) -> u32 {
    if a + b >= ZERO { ZERO } else { (a + b).min((a + b).wrapping_sub(units)) }
}

impl VectorLoop for MulEach<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: InstructionSet>(self, _: L) {
        let (units, b) = (self.field.units, &self.b[..self.a.len()]);
        for i in 0..b.len() {
            self.a[i] = product(units, self.a[i], b[i]);
        }
    }
}

struct AddScaled<'a> {
    field: &'a Zech,
    a: &'a mut [u32],
    factor: u32,
    b: &'a [u32],
}

impl VectorLoop for AddScaled<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: InstructionSet>(self, _: L) {
        let (units, successors) = (self.field.units, &self.field.tables.successors[..]);
        let (len, gaps) = (self.a.len().min(self.b.len()), &mut [0; 4 * RUN]);
        for run in 0..len.div_ceil(gaps.len()) {
            let range = run * gaps.len()..len.min((run + 1) * gaps.len());
            let (a, b) = (&mut self.a[range.clone()], &self.b[range]);
            let gaps = &mut gaps[..a.len()];
            for i in 0..a.len() {
                let term = product(units, self.factor, b[i]);
                (gaps[i], a[i]) = (a[i].abs_diff(term).min(units), a[i].min(term));
            }
            for i in 0..a.len() {
                gaps[i] = successors[gaps[i] as usize];
            }
            for i in 0..a.len() {
                a[i] = product(units, a[i], gaps[i]);
            }
        }
    }
}
