//! Each finite field whose elements take more than a word, as one type, so that the algorithms
//! above are compiled once for all of them.

mod arithmetic;
mod bits;
mod montgomery;
mod packed;
mod polynomial;
mod vectors;
mod words;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::sync::{Arc, OnceLock};

use arithmetic::{Arithmetic, Fixed};
use bits::Bits;
use montgomery::Montgomery;
use packed::Packed;
use polynomial::{Polynomials, SMALL_PRIME, Word};
use vectors::{BLOCK, Plan, Rows, Vectors};
use words::Scratch;
pub(crate) use words::Words;

use super::{Field, FiniteField, Representation, Ring, Transformable};
use crate::arith::Int;
use crate::arith::kernel::{Kernel, Strided, Sums};
use crate::arith::multimodular::Multimodular;
use crate::arith::ntt::{LongModulus, Ntt, Target};
use crate::control::{Context, Random, Result, meter};

/// Word multiplications that the meter need not hear of, and the most between two reports to it.
const UNMETERED_WORK: usize = 1 << 12;
const PIECE_WORK: usize = 1 << 25;

#[derive(Clone)]
pub(crate) struct Wide(Arc<Inner>);

struct Inner {
    arithmetic: Box<dyn Arithmetic>,
    vectors: Option<Vectors>,
    characteristic: Int,
    modulus: Vec<Int>,
    one: Words,
    /// The `p`-th root of the generator.
    generator_root: OnceLock<Words>,
    /// Made for the first transform.
    long_modulus: OnceLock<LongModulus>,
    multimodular: OnceLock<Multimodular>,
    len: usize,
    capacity: usize,
}

#[derive(Clone)]
pub(crate) struct WideSum {
    words: Scratch,
    products: usize,
}

fn over_word_prime<B: Arithmetic>(base: B, modulus: &[Int]) -> Box<dyn Arithmetic> {
    match modulus.len() - 1 {
        2 => Box::new(Polynomials::new(base, Fixed::<2>, modulus)),
        3 => Box::new(Polynomials::new(base, Fixed::<3>, modulus)),
        4 => Box::new(Polynomials::new(base, Fixed::<4>, modulus)),
        degree => Box::new(Polynomials::new(base, degree, modulus)),
    }
}

impl Wide {
    /// GF(p). The caller knows that `p` is an odd prime.
    pub fn prime(p: &Int) -> Self {
        Self::extension(p, &[Int::ZERO, Int::ONE])
    }

    /// The caller knows that `modulus`, monic and reduced, is irreducible modulo the prime `p`.
    pub fn extension(p: &Int, modulus: &[Int]) -> Self {
        Self::on_kernel(p, modulus, Kernel::best())
    }

    /// This field on `kernel`, or on the best one available if that is lower.
    #[cfg(any(test, feature = "bench-internals"))]
    pub fn with_kernel(&self, kernel: Kernel) -> Self {
        Self::on_kernel(&self.0.characteristic, &self.0.modulus, kernel)
    }

    fn on_kernel(p: &Int, modulus: &[Int], kernel: Kernel) -> Self {
        let (degree, words) = (modulus.len() - 1, p.bits().div_ceil(64) as usize);
        let arithmetic: Box<dyn Arithmetic> = match (p.to_u64(), degree, words) {
            (Some(2), ..) => Box::new(Bits::new(modulus)),
            // Up to degree 4 a word for each coefficient stays off the heap as it is.
            (Some(p), 5.., _) if packed::capacity(p, degree) >= 2 => match degree.div_ceil(4) {
                2 => Box::new(Packed::new(Fixed::<2>, p, modulus)),
                3 => Box::new(Packed::new(Fixed::<3>, p, modulus)),
                4 => Box::new(Packed::new(Fixed::<4>, p, modulus)),
                5 => Box::new(Packed::new(Fixed::<5>, p, modulus)),
                len => Box::new(Packed::new(len, p, modulus)),
            },
            (Some(p @ ..SMALL_PRIME), ..) => over_word_prime(Word::<true>::new(p), modulus),
            (Some(p), ..) => over_word_prime(Word::<false>::new(p), modulus),
            // Unrolled as far as 521 bits, the longest of the usual cryptographic primes.
            (None, 1, 2) => Box::new(Montgomery::new(Fixed::<2>, p)),
            (None, 1, 3) => Box::new(Montgomery::new(Fixed::<3>, p)),
            (None, 1, 4) => Box::new(Montgomery::new(Fixed::<4>, p)),
            (None, 1, 5) => Box::new(Montgomery::new(Fixed::<5>, p)),
            (None, 1, 6) => Box::new(Montgomery::new(Fixed::<6>, p)),
            (None, 1, 7) => Box::new(Montgomery::new(Fixed::<7>, p)),
            (None, 1, 8) => Box::new(Montgomery::new(Fixed::<8>, p)),
            (None, 1, 9) => Box::new(Montgomery::new(Fixed::<9>, p)),
            (None, 1, _) => Box::new(Montgomery::new(words, p)),
            (None, ..) => Box::new(Polynomials::new(Montgomery::new(words, p), degree, modulus)),
        };
        let (len, capacity) = (arithmetic.len(), arithmetic.capacity());
        let vectors = match p.to_u64() {
            None if degree == 1 => Vectors::of_prime(p, kernel),
            Some(p @ 3..) if len == degree => Vectors::of_extension(p, modulus, kernel),
            _ => None,
        };
        let one = Words::build(len, |out| arithmetic.element_into(out, &[Int::ONE]));
        let (characteristic, modulus, generator_root) =
            (p.clone(), modulus.to_vec(), OnceLock::new());
        Self(Arc::new(Inner {
            arithmetic,
            vectors,
            characteristic,
            modulus,
            one,
            generator_root,
            long_modulus: OnceLock::new(),
            multimodular: OnceLock::new(),
            len,
            capacity,
        }))
    }

    /// Runs `task` on pieces of `out`, each with its start, so that a job can stop between them. Each
    /// element takes this many `products`.
    #[inline]
    fn in_pieces(
        &self,
        out: &mut [Words],
        products: usize,
        mut task: impl FnMut(&mut [Words], usize),
    ) {
        let each = products.saturating_mul(self.0.len * self.0.len + 8);
        let is_short = out.len().saturating_mul(each) <= UNMETERED_WORK;
        let len = if is_short { out.len() } else { PIECE_WORK / each }.max(1);
        for (index, piece) in out.chunks_mut(len).enumerate() {
            if !is_short {
                meter::spend(piece.len() * each);
            }
            task(piece, index * len);
        }
    }

    /// `out[j]` becomes the sum of the products of the first `terms` terms of the sums `j`.
    fn dots(&self, out: &mut [Words], a: &Strided<Words>, b: &Strided<Words>, terms: usize) {
        self.in_pieces(out, terms, |out, start| {
            self.dots_at_once(out, &a.skip(start), &b.skip(start), terms)
        });
    }

    fn dots_at_once(
        &self,
        out: &mut [Words],
        a: &Strided<Words>,
        b: &Strided<Words>,
        terms: usize,
    ) {
        let Some((vectors, plan)) = self.plan(out.len(), terms) else {
            return self.0.arithmetic.dots(out, a, b, terms);
        };
        let mut rows = Rows::new();
        let row_len = vectors.make_room(&mut rows, out.len());
        if plan == Plan::SumInEachLane {
            for (block, out) in out.chunks_mut(BLOCK).enumerate() {
                let (operands, sums) = ([a.skip(block * BLOCK), b.skip(block * BLOCK)], out.len());
                vectors.run(Sums { out: &mut rows, operands, sums, terms, longest: sums });
                self.0.arithmetic.take_rows(out, &mut rows, row_len, false);
            }
            return;
        }
        let sums = vectors.lanes();
        let (terms, longest) = (terms.div_ceil(sums), (terms - 1) % sums + 1);
        for (j, out) in out.chunks_mut(1).enumerate() {
            let operands = [a.skip(j).dealt(sums), b.skip(j).dealt(sums)];
            vectors.run(Sums { out: &mut rows, operands, sums, terms, longest });
            for (lane, row) in rows.chunks_exact_mut(row_len).take(sums).enumerate() {
                self.0.arithmetic.take_rows(out, row, row_len, lane > 0);
            }
        }
    }

    /// Multiplies each of `out` by its `factor`, or adds to it the product of that and its `term`.
    /// Returns false, having done nothing, where vectors would not repay.
    fn products(&self, out: &mut [Words], factor: &Strided<Words>, term: Option<&[Words]>) -> bool {
        let Some((vectors, _)) = self.plan(out.len(), 1) else { return false };
        let mut rows = Rows::new();
        let row_len = vectors.make_room(&mut rows, out.len());
        for (block, out) in out.chunks_mut(BLOCK).enumerate() {
            let other = strided(term.map_or(&*out, |term| &term[block * BLOCK..]), 0, 1);
            let (operands, sums) = ([other, factor.skip(block * BLOCK)], out.len());
            vectors.run(Sums { out: &mut rows, operands, sums, terms: 1, longest: sums });
            self.0.arithmetic.take_rows(out, &mut rows, row_len, term.is_some());
        }
        true
    }

    #[inline]
    fn plan(&self, sums: usize, terms: usize) -> Option<(&Vectors, Plan)> {
        let vectors = self.0.vectors.as_ref()?;
        Some((vectors, vectors.plan(sums, terms)?))
    }
}

fn strided(items: &[Words], step: usize, shift: usize) -> Strided<'_, Words> {
    Strided { items, start: 0, step: step as isize, shift: shift as isize }
}

impl fmt::Debug for Wide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Wide({}, {:?})", self.0.characteristic, self.0.modulus)
    }
}

impl PartialEq for Wide {
    fn eq(&self, other: &Self) -> bool {
        self.0.characteristic == other.0.characteristic && self.0.modulus == other.0.modulus
    }
}

impl Eq for Wide {}

impl Ring for Wide {
    type Elem = Words;
    type Sum = WideSum;

    fn characteristic(&self) -> Int {
        self.0.characteristic.clone()
    }

    #[inline]
    fn zero(&self) -> Words {
        Words::build(self.0.len, |_| {})
    }

    #[inline]
    fn one(&self) -> Words {
        self.0.one.clone()
    }

    fn integer(&self, value: &Int) -> Words {
        self.element(std::slice::from_ref(value))
    }

    #[inline]
    fn is_zero(&self, a: &Words) -> bool {
        match a {
            Words::Inline(words) => words.iter().fold(0, |any, word| any | word) == 0,
            Words::Heap(words, _) => words.iter().all(|&word| word == 0),
        }
    }

    #[inline]
    fn add(&self, a: &Words, b: &Words) -> Words {
        self.0.arithmetic.add(a, b)
    }

    #[inline]
    fn sub(&self, a: &Words, b: &Words) -> Words {
        self.0.arithmetic.sub(a, b)
    }

    #[inline]
    fn mul(&self, a: &Words, b: &Words) -> Words {
        self.0.arithmetic.mul(a, b)
    }

    fn empty_sum(&self) -> WideSum {
        WideSum { words: Scratch::new(self.0.arithmetic.sum_len()), products: 0 }
    }

    #[inline]
    fn add_product(&self, sum: &mut WideSum, a: &Words, b: &Words) {
        if let Words::Heap(words, _) = a {
            meter::spend(words.len() * words.len());
        }
        if sum.products == self.0.capacity {
            let value = self.take_sum(sum);
            self.0.arithmetic.add_product(&mut sum.words, &value, &self.0.one);
            sum.products = 1;
        }
        self.0.arithmetic.add_product(&mut sum.words, a, b);
        sum.products += 1;
    }

    fn take_sum(&self, sum: &mut WideSum) -> Words {
        let value = self.0.arithmetic.reduce(&mut sum.words);
        sum.words.fill(0);
        sum.products = 0;
        value
    }

    fn divider(&self, divisor: &Words) -> impl Fn(&Words) -> Option<Words> {
        let inverse = self.inv(divisor);
        move |a| Some(self.mul(a, &inverse))
    }

    fn compare(&self, a: &Words, b: &Words) -> Ordering {
        if a == b {
            return Ordering::Equal;
        }
        self.coordinates(a).iter().rev().cmp(self.coordinates(b).iter().rev())
    }

    fn bytes(&self, a: &Words) -> usize {
        size_of::<Words>() + if let Words::Heap(words, _) = a { 16 + 8 * words.len() } else { 0 }
    }

    /// Writes `a` as the sum over `j < p` of `x^j` times a polynomial in `x^p`, whose root is that
    /// polynomial in `x`.
    fn characteristic_root(&self, a: &Words) -> Words {
        let (p, degree) = (&self.0.characteristic, self.degree());
        if degree == 1 {
            return a.clone();
        }
        let root = self.0.generator_root.get_or_init(|| {
            let generator = self.element(&[Int::ZERO, Int::ONE]);
            (1..degree).fold(generator, |conjugate, _| self.pow_integer(&conjugate, p))
        });
        let (coordinates, step) = (self.coordinates(a), p.min(&(degree as u64).into()).to_u64());
        let step = step.expect("a degree fits a word") as usize;
        (0..step).rev().fold(self.zero(), |sum, j| {
            let part: Vec<_> = coordinates[j..].iter().step_by(step).cloned().collect();
            self.add(&self.mul(&sum, root), &self.element(&part))
        })
    }
}

impl Field for Wide {
    fn inv(&self, a: &Words) -> Words {
        Words::build(self.0.len, |out| self.0.arithmetic.invert_into(out, a.first(self.0.len)))
    }

    fn dot(&self, a: &[Words], b: &[Words]) -> Words {
        let mut out = self.zero();
        self.dot_rows(std::slice::from_mut(&mut out), a, 0, &b[..a.len().min(b.len())]);
        out
    }

    fn dot_rows(&self, out: &mut [Words], rows: &[Words], stride: usize, vector: &[Words]) {
        self.dots(out, &strided(rows, 1, stride), &strided(vector, 1, 0), vector.len());
    }

    fn combine_rows(&self, out: &mut [Words], weights: &[Words], rows: &[Words], stride: usize) {
        self.dots(out, &strided(weights, 1, 0), &strided(rows, stride, 1), weights.len());
    }

    fn convolve_rows(
        &self,
        out: &mut [Words],
        a: &[Words],
        b: &[Words],
        count: usize,
        stride: usize,
    ) {
        let start = count.saturating_sub(1) * stride;
        let falling = Strided { items: b, start, step: -(stride as isize), shift: 1 };
        self.dots(out, &strided(a, stride, 1), &falling, count);
    }

    fn mul_each(&self, a: &mut [Words], b: &[Words]) {
        self.in_pieces(a, 1, |a, start| {
            if !self.products(a, &strided(&b[start..], 0, 1), None) {
                self.0.arithmetic.mul_each(a, &b[start..], 1);
            }
        });
    }

    fn add_each(&self, a: &mut [Words], b: &[Words]) {
        self.0.arithmetic.add_each(a, b);
    }

    fn sub_each(&self, a: &mut [Words], b: &[Words]) {
        self.0.arithmetic.sub_each(a, b);
    }

    fn scale(&self, a: &mut [Words], factor: &Words) {
        let factor = std::slice::from_ref(factor);
        self.in_pieces(a, 1, |a, _| {
            if !self.products(a, &strided(factor, 0, 0), None) {
                self.0.arithmetic.mul_each(a, factor, 0);
            }
        });
    }

    fn add_scaled(&self, a: &mut [Words], factor: &Words, b: &[Words]) {
        let len = a.len().min(b.len());
        let factors = &strided(std::slice::from_ref(factor), 0, 0);
        self.in_pieces(&mut a[..len], 1, |a, start| {
            if !self.products(a, factors, Some(&b[start..])) {
                self.0.arithmetic.add_scaled(a, factor, &b[start..]);
            }
        });
    }
}

impl FiniteField for Wide {
    const REPRESENTATION: Representation = Representation::Wide;

    fn degree(&self) -> usize {
        self.0.modulus.len() - 1
    }

    fn modulus(&self) -> Vec<Int> {
        self.0.modulus.clone()
    }

    fn coordinates(&self, a: &Words) -> Vec<Int> {
        meter::spend(16 * self.degree());
        self.0.arithmetic.coordinates(a.first(self.0.len))
    }

    fn element(&self, coordinates: &[Int]) -> Words {
        debug_assert!(coordinates.len() <= self.degree());
        Words::build(self.0.len, |out| self.0.arithmetic.element_into(out, coordinates))
    }

    fn random(&self, random: &mut Random) -> Words {
        Words::build(self.0.len, |out| self.0.arithmetic.random_into(out, random))
    }

    fn to_words(&self, a: &[Words]) -> Vec<u64> {
        let width = self.degree() * self.0.characteristic.bits().div_ceil(64) as usize;
        meter::claim(a.len(), 8 * width);
        let mut words = vec![0; a.len() * width];
        for (words, a) in words.chunks_exact_mut(width).zip(a) {
            self.0.arithmetic.unpack_into(words, a.first(self.0.len));
        }
        words
    }

    fn with_words(&self, words: &[u64]) -> Vec<Words> {
        let width = self.degree() * self.0.characteristic.bits().div_ceil(64) as usize;
        let pack = |words| Words::build(self.0.len, |out| self.0.arithmetic.pack_into(out, words));
        words.chunks_exact(width).map(pack).collect()
    }

    fn multimodular(&self) -> Option<&Multimodular> {
        let (p, kernel) = (&self.0.characteristic, Kernel::best());
        let new = || Multimodular::new(p, &self.to_words(&[self.one()]), kernel);
        let suits = kernel != Kernel::Portable && Multimodular::BITS.contains(&p.bits());
        suits.then(|| self.0.multimodular.get_or_init(new))
    }

    fn transformable(&self) -> Option<&dyn Transformable<Words>> {
        let suits = self.degree() == 1 && LongModulus::BITS.contains(&self.0.characteristic.bits());
        suits.then_some(self)
    }
}

/// The words of Montgomery's form go in as they are, so a sum of their products comes out as one
/// that `add_product` could have made.
impl Transformable<Words> for Wide {
    /// Measured against the schoolbook, for primes of 127 to 1,279 bits.
    fn least_len(&self) -> usize {
        (128 / self.0.len).max(24)
    }

    fn tables(&self, size: usize, terms: usize, context: &Context) -> Result<Ntt> {
        let modulus = self.0.long_modulus.get_or_init(|| LongModulus::new(&self.0.characteristic));
        Ntt::new(Target::Long(modulus.clone()), Kernel::best(), [size, terms], context)
    }

    fn words<'a>(&self, a: &'a [Words]) -> Cow<'a, [u64]> {
        meter::claim(a.len(), 8 * self.0.len);
        let mut words = Vec::with_capacity(a.len() * self.0.len);
        a.iter().for_each(|a| words.extend_from_slice(a.first(self.0.len)));
        words.into()
    }

    fn elements(&self, words: Vec<u64>) -> Vec<Words> {
        let mut sum = self.empty_sum();
        let element = |number: &[u64]| {
            sum.words[..number.len()].copy_from_slice(number);
            self.take_sum(&mut sum)
        };
        words.chunks_exact(self.0.len + 1).map(element).collect()
    }
}
