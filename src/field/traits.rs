//! What algorithms may ask of a ring.
//!
//! Hot loops are written in the slice operations of [`Field`], whose default bodies are the
//! portable path; a field overrides them with vector kernels.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt::Debug;
use std::hash::Hash;

use crate::arith::Int;
use crate::arith::multimodular::Multimodular;
use crate::arith::ntt::Ntt;
use crate::control::{Context, Random, Result, meter};

/// An integral domain. Each element has one form, so `==` is equality in the ring.
pub(crate) trait Ring: Clone + Debug + Send + Sync {
    type Elem: Clone + Debug + Eq + Hash + Send + Sync;
    /// A sum of products whose reduction is put off.
    type Sum: Clone + Send;
    /// Whether a quotient can be many times longer than its operands.
    const QUOTIENTS_SWELL: bool = false;

    fn characteristic(&self) -> Int;
    fn zero(&self) -> Self::Elem;
    fn one(&self) -> Self::Elem;
    /// The image of an integer.
    fn integer(&self, value: &Int) -> Self::Elem;
    fn is_zero(&self, a: &Self::Elem) -> bool;
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    #[inline]
    fn zeros(&self, count: usize) -> Vec<Self::Elem> {
        meter::filled(count, self.zero())
    }

    fn empty_sum(&self) -> Self::Sum;
    fn add_product(&self, sum: &mut Self::Sum, a: &Self::Elem, b: &Self::Elem);
    /// Returns the value of `sum` and leaves it empty.
    fn take_sum(&self, sum: &mut Self::Sum) -> Self::Elem;

    /// Adds `factor * values[i]` to `sums[places[i]]`: the inner loop of a dense product.
    #[inline]
    fn add_products_at(
        &self,
        sums: &mut [Self::Sum],
        places: &[u32],
        factor: &Self::Elem,
        values: &[Self::Elem],
    ) {
        for (&place, value) in places.iter().zip(values) {
            self.add_product(&mut sums[place as usize], factor, value);
        }
    }

    /// A function that divides by the nonzero `divisor`, or gives `None` where that is inexact.
    /// A field inverts once here, and multiplies in each call.
    fn divider(&self, divisor: &Self::Elem) -> impl Fn(&Self::Elem) -> Option<Self::Elem>;

    /// Divides `coefficients`, the first of them nonzero, into the normal form of a factor and
    /// returns the divisor: coprime integers with a positive first over Z, a first of 1 in a field.
    fn normalize(&self, coefficients: &mut [Self::Elem]) -> Self::Elem {
        let leading = coefficients[0].clone();
        if leading != self.one() {
            let divide = self.divider(&leading);
            for c in coefficients {
                *c = divide(c).expect("a field divides exactly");
            }
        }
        leading
    }

    /// True if `a * b == c * d`, and seldom otherwise.
    #[inline]
    fn products_may_be_equal(&self, [a, b]: [&Self::Elem; 2], [c, d]: [&Self::Elem; 2]) -> bool {
        self.mul(a, b) == self.mul(c, d)
    }

    /// The documented order of coefficients, which no choice of representation changes.
    fn compare(&self, a: &Self::Elem, b: &Self::Elem) -> Ordering;

    /// About how many bytes `a` occupies, heap included.
    fn bytes(&self, _a: &Self::Elem) -> usize {
        size_of::<Self::Elem>()
    }

    /// The `p`-th root of `a` in a finite field of characteristic `p`; `a` in other rings.
    fn characteristic_root(&self, a: &Self::Elem) -> Self::Elem {
        a.clone()
    }

    #[inline]
    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.sub(&self.zero(), a)
    }

    fn pow(&self, base: &Self::Elem, exponent: u64) -> Self::Elem {
        let Some(top) = exponent.checked_ilog2() else { return self.one() };
        (0..top).rev().fold(base.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, base) } else { square }
        })
    }

    /// `pow` for a nonnegative exponent of any size. It does not poll.
    fn pow_integer(&self, base: &Self::Elem, exponent: &Int) -> Self::Elem {
        if let Some(word) = exponent.to_u64() {
            return self.pow(base, word);
        }
        (0..exponent.bits() - 1).rev().fold(base.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent.bit(bit) { self.mul(&square, base) } else { square }
        })
    }

    /// `base^0 .. base^(count - 1)`.
    fn powers(&self, base: &Self::Elem, count: usize) -> Vec<Self::Elem> {
        meter::claim(count, size_of::<Self::Elem>());
        let mut powers = Vec::with_capacity(count);
        powers.extend([self.one(), base.clone()].into_iter().take(count));
        for i in 2..count {
            // Halving keeps the multiplications independent, so they overlap in the pipeline.
            powers.push(self.mul(&powers[i / 2], &powers[i - i / 2]));
        }
        powers
    }
}

/// A ring in which each nonzero element has an inverse.
///
/// A matrix is a slice in which row `r` starts at `r * stride`; the last row may stop short of
/// the stride.
pub(crate) trait Field: Ring {
    /// The inverse of the nonzero `a`.
    fn inv(&self, a: &Self::Elem) -> Self::Elem;

    /// The sum of `a[i] * b[i]` over the shorter slice.
    fn dot(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Self::Elem {
        let mut sum = self.empty_sum();
        a.iter().zip(b).for_each(|(a, b)| self.add_product(&mut sum, a, b));
        self.take_sum(&mut sum)
    }

    /// Matrix times vector: `out[r]` becomes the sum of `rows[r * stride + c] * vector[c]`.
    fn dot_rows(
        &self,
        out: &mut [Self::Elem],
        rows: &[Self::Elem],
        stride: usize,
        vector: &[Self::Elem],
    ) {
        for (r, out) in out.iter_mut().enumerate() {
            *out = self.dot(&rows[r * stride..][..vector.len()], vector);
        }
    }

    /// Vector times matrix: `out[c]` becomes the sum of `weights[r] * rows[r * stride + c]`.
    /// Rows may overlap: a stride of 1 gives a convolution.
    fn combine_rows(
        &self,
        out: &mut [Self::Elem],
        weights: &[Self::Elem],
        rows: &[Self::Elem],
        stride: usize,
    ) {
        let mut sum = self.empty_sum();
        for (c, out) in out.iter_mut().enumerate() {
            for (r, weight) in weights.iter().enumerate() {
                self.add_product(&mut sum, weight, &rows[r * stride + c]);
            }
            *out = self.take_sum(&mut sum);
        }
    }

    /// `out = a * b` for dense matrices: `a` is `rows` by `inner`, `b` is `inner` by `columns`.
    fn mul_matrices(
        &self,
        out: &mut [Self::Elem],
        a: &[Self::Elem],
        b: &[Self::Elem],
        rows: usize,
        inner: usize,
        columns: usize,
    ) {
        for r in 0..rows {
            let weights = &a[r * inner..][..inner];
            self.combine_rows(&mut out[r * columns..][..columns], weights, b, columns);
        }
    }

    /// One coefficient of many products of series: `out[c]` becomes the sum over `r < count` of
    /// `a[r * stride + c] * b[(count - 1 - r) * stride + c]`.
    fn convolve_rows(
        &self,
        out: &mut [Self::Elem],
        a: &[Self::Elem],
        b: &[Self::Elem],
        count: usize,
        stride: usize,
    ) {
        let mut sum = self.empty_sum();
        for (c, out) in out.iter_mut().enumerate() {
            for r in 0..count {
                self.add_product(&mut sum, &a[r * stride + c], &b[(count - 1 - r) * stride + c]);
            }
            *out = self.take_sum(&mut sum);
        }
    }

    /// `a[i] *= b[i]` for each `i` of `a`.
    fn mul_each(&self, a: &mut [Self::Elem], b: &[Self::Elem]) {
        debug_assert!(a.len() <= b.len());
        a.iter_mut().zip(b).for_each(|(a, b)| *a = self.mul(a, b));
    }

    /// `a[i] += b[i]` over the shorter slice.
    fn add_each(&self, a: &mut [Self::Elem], b: &[Self::Elem]) {
        a.iter_mut().zip(b).for_each(|(a, b)| *a = self.add(a, b));
    }

    /// `a[i] -= b[i]` over the shorter slice.
    fn sub_each(&self, a: &mut [Self::Elem], b: &[Self::Elem]) {
        a.iter_mut().zip(b).for_each(|(a, b)| *a = self.sub(a, b));
    }

    /// `a[i] *= factor`.
    fn scale(&self, a: &mut [Self::Elem], factor: &Self::Elem) {
        a.iter_mut().for_each(|a| *a = self.mul(a, factor));
    }

    /// `a[i] += factor * b[i]` over the shorter slice.
    fn add_scaled(&self, a: &mut [Self::Elem], factor: &Self::Elem, b: &[Self::Elem]) {
        a.iter_mut().zip(b).for_each(|(a, b)| *a = self.add(a, &self.mul(factor, b)));
    }

    /// A step of Euclid's algorithm: `a[i] = u * a[i] + v * b[i + 1] + w * b[i]` for each `i` of `a`.
    fn eliminate(&self, a: &mut [Self::Elem], [u, v, w]: [&Self::Elem; 3], b: &[Self::Elem]) {
        let mut sum = self.empty_sum();
        for (a, b) in a.iter_mut().zip(b.windows(2)) {
            for (x, y) in [(u, &*a), (v, &b[1]), (w, &b[0])] {
                self.add_product(&mut sum, x, y);
            }
            *a = self.take_sum(&mut sum);
        }
    }

    /// Inverts each of `values` with one inversion. Returns false, changing nothing, if one is zero.
    fn invert_each(&self, values: &mut [Self::Elem]) -> bool {
        let mut product = self.one();
        let mut prefixes = Vec::with_capacity(values.len());
        for value in values.iter() {
            let next = self.mul(&product, value);
            prefixes.push(std::mem::replace(&mut product, next));
        }
        if self.is_zero(&product) {
            return false;
        }
        let mut inverse = self.inv(&product);
        for (value, prefix) in values.iter_mut().zip(&prefixes).rev() {
            (*value, inverse) = (self.mul(&inverse, prefix), self.mul(&inverse, value));
        }
        true
    }
}

/// The implementations of [`FiniteField`].
#[derive(Clone, Copy)]
pub(crate) enum Representation {
    Word,
    Binary,
    Zech,
    Wide,
}

impl Representation {
    /// Whether a field of this kind can have an extension of the `other`.
    pub const fn extends_to(self, other: Self) -> bool {
        matches!((self, other), (Self::Word, _) | (_, Self::Wide)) || self as u8 == other as u8
    }
}

/// GF(p^k), as polynomials of degree below `k` in a generator.
pub(crate) trait FiniteField: Field {
    const REPRESENTATION: Representation;

    /// `k`.
    fn degree(&self) -> usize;

    /// The generator's monic minimal polynomial, the constant first; `[0, 1]` for a prime field.
    fn modulus(&self) -> Vec<Int>;

    /// The `k` coefficients of `a`, each in `0..p`, the constant one first.
    fn coordinates(&self, a: &Self::Elem) -> Vec<Int>;

    /// The element with these coefficients: at most `k` integers, reduced here.
    fn element(&self, coordinates: &[Int]) -> Self::Elem;

    /// A uniformly random element.
    fn random(&self, random: &mut Random) -> Self::Elem;

    /// `p^k`.
    fn order(&self) -> Int {
        self.characteristic().pow(self.degree() as u32)
    }

    /// The element whose coordinates are the digits of `index` in base `p`. Indices below the
    /// order give distinct elements.
    fn nth(&self, index: u64) -> Self::Elem {
        let (p, mut rest) = (self.characteristic(), Int::from(index));
        if rest < p {
            return self.integer(&rest);
        }
        let mut digits = Vec::new();
        while !rest.is_zero() && digits.len() < self.degree() {
            let (quotient, digit) = rest.div_mod(&p);
            digits.push(digit);
            rest = quotient;
        }
        self.element(&digits)
    }

    /// The inverse of [`nth`](Self::nth), where the index fits a word.
    fn index(&self, a: &Self::Elem) -> Option<u64> {
        let p = self.characteristic();
        self.coordinates(a).iter().rev().fold(Int::ZERO, |index, c| &(&index * &p) + c).to_u64()
    }

    fn random_nonzero(&self, random: &mut Random) -> Self::Elem {
        loop {
            let a = self.random(random);
            if !self.is_zero(&a) {
                return a;
            }
        }
    }

    /// The coordinates of each of `a`, in as many words as `p` has. For a `p` of several words they
    /// are all times one constant, that of the words of 1.
    fn to_words(&self, a: &[Self::Elem]) -> Vec<u64> {
        let word = |c: Int| c.to_u64().expect("a field with a long prime has its own method");
        a.iter().flat_map(|a| self.coordinates(a)).map(word).collect()
    }

    /// The inverse of [`to_words`](Self::to_words).
    fn with_words(&self, words: &[u64]) -> Vec<Self::Elem> {
        let integers: Vec<Int> = words.iter().map(|&word| word.into()).collect();
        integers.chunks_exact(self.degree()).map(|c| self.element(c)).collect()
    }

    /// Arithmetic on the words of a long prime, in vector lanes.
    fn multimodular(&self) -> Option<&Multimodular> {
        None
    }

    /// How this field multiplies polynomials by transforms, if it can.
    fn transformable(&self) -> Option<&dyn Transformable<Self::Elem>> {
        None
    }

    /// This field as a word prime field, for the fast paths that only those have.
    fn as_word_prime(&self) -> Option<WordView<'_, Self>> {
        None
    }
}

/// A prime field whose elements go through an [`Ntt`].
pub(crate) trait Transformable<E> {
    /// The operand length from which a transform with ready tables is the quickest product. It
    /// is above 16, as half a transform for a modulus of that degree must be a transform too.
    fn least_len(&self) -> usize;
    /// Tables for transforms up to this size, and coefficients that sum up to `terms` products.
    fn tables(&self, size: usize, terms: usize, context: &Context) -> Result<Ntt>;
    /// The input of [`Ntt::forward`].
    fn words<'a>(&self, a: &'a [E]) -> Cow<'a, [u64]>;
    /// The output of [`Ntt::products`], as elements.
    fn elements(&self, words: Vec<u64>) -> Vec<E>;
}

/// Proof that a generic field is a [`WordPrime`](super::WordPrime), with casts for its elements.
pub(crate) struct WordView<'a, F: Ring> {
    pub field: &'a super::WordPrime,
    pub words: fn(&[F::Elem]) -> &[u64],
    pub elements: fn(Vec<u64>) -> Vec<F::Elem>,
}
