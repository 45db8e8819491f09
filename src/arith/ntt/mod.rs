//! Cyclic convolution modulo any number of up to 1,536 bits, by number-theoretic transforms.
//!
//! The exact integer convolution is computed modulo as many primes below 2^50 as its size needs,
//! and recombined by Garner's algorithm. Cost: O(n log n) for each prime, and O(n) for each pair.

mod butterflies;
mod long;
mod primes;

use std::ops::Range;

pub(crate) use long::LongModulus;
use primes::PRIMES;
pub(crate) use primes::{fourier_primes, transform_primes};
use smallvec::SmallVec;

use super::Modulus;
use super::kernel::{InstructionSet, Kernel, Lazy, VectorLoop, dispatch};
use crate::control::{Charge, Context, Error, Result};

/// Two registers of the widest kernel, twice over.
const LEAST_SIZE: usize = 32;

/// Tables for transforms up to some size.
pub(crate) struct Ntt {
    modulus: Target,
    kernel: Kernel,
    primes: Vec<Prime>,
}

/// The modulus of the convolution.
pub(crate) enum Target {
    Word(Modulus),
    /// Coefficients go in as its number of words, and come out unreduced in one word more.
    Long(LongModulus),
}

fn primes_for_bits(bits: usize, terms: u64) -> usize {
    // The product of k primes is above 2^(50k - 1).
    (2 * bits + terms.next_power_of_two().ilog2() as usize) / 50 + 1
}

impl Target {
    /// How many primes a sum of `terms` products of residues needs.
    pub fn primes_for(&self, terms: usize) -> usize {
        match self {
            Self::Word(modulus) if primes::is_fourier(modulus.get()) => 1,
            Self::Word(modulus) => {
                // Each of the first few primes is above this, by more than doubles round.
                const LEAST: f64 = (1023u64 << 40) as f64;
                let sum = (modulus.get() as f64).powi(2) * terms as f64;
                1 + (1..=3).filter(|&count| sum >= LEAST.powi(count)).count()
            }
            Self::Long(modulus) => primes_for_bits(modulus.bits, terms as u64),
        }
    }
}

/// Factors are stored times the power of two that the kernel's product divides by.
struct Prime {
    modulus: Modulus,
    one: u64,
    /// Multipliers, in the kernel's form.
    twiddles: Vec<u64>,
    /// 2^50.
    high: u64,
    /// The inverses of the earlier primes.
    inverses: SmallVec<[u64; 3]>,
}

/// The values of a polynomial at the roots of unity modulo each prime.
pub(crate) struct Spectrum {
    /// Numbers in the kernel's form. They start at `offset`, on a cache line.
    values: Vec<u64>,
    offset: usize,
    size: usize,
    _charge: Charge,
}

impl Spectrum {
    fn zero(size: usize, primes: usize) -> Self {
        let _charge = Charge::if_large(size * primes, 8);
        let values = vec![0u64; size * primes + 8];
        Self { offset: values.as_ptr().align_offset(64).min(8), values, size, _charge }
    }

    fn row(&self, prime: usize) -> &[u64] {
        &self.values[self.offset + prime * self.size..][..self.size]
    }

    fn rows_mut(&mut self) -> impl Iterator<Item = &mut [u64]> {
        self.values[self.offset..].chunks_exact_mut(self.size)
    }
}

impl Ntt {
    /// The least size of a transform that holds `len` coefficients.
    pub fn size_for(len: usize) -> usize {
        len.next_power_of_two().max(LEAST_SIZE)
    }

    /// The bytes of a spectrum of this size.
    pub fn spectrum_bytes(&self, size: usize) -> usize {
        8 * size * self.primes.len()
    }

    /// A coefficient may be a sum of up to `terms` products.
    pub fn new(
        modulus: Target,
        kernel: Kernel,
        [size, terms]: [usize; 2],
        context: &Context,
    ) -> Result<Self> {
        if size.ilog2() > 32 {
            return Err(Error::limit("a dense product has a degree above the limit of 2^32"));
        }
        let own = match &modulus {
            Target::Word(n) if primes::is_fourier(n.get()) => {
                let root = primes::root_of_unity(n.get());
                Some([(n.get(), root.expect("a power of a prime is not of this form"))])
            }
            _ => None,
        };
        let count = modulus.primes_for(terms);
        let roots = own.as_ref().map_or(&PRIMES[..count], |own| own);
        // The tables and four spectra.
        context.check_memory(size * count, 36)?;
        let primes = dispatch(kernel, Tables { size, roots, context })?;
        Ok(Self { modulus, kernel, primes })
    }

    /// The transform of at most `size` residues.
    pub fn forward(&self, a: &[u64], size: usize, context: &Context) -> Result<Spectrum> {
        dispatch(self.kernel, Forward { ntt: self, a, size, context })
    }

    /// The values of a `spectrum` modulo a Fourier prime, as residues.
    pub fn values(&self, spectrum: &Spectrum) -> Vec<u64> {
        let mut values = spectrum.row(0).to_vec();
        let p = self.primes[0].modulus.get();
        dispatch(self.kernel, Convert::<false> { row: &mut values, p });
        values
    }

    /// The inverse of [`values`](Self::values).
    pub fn spectrum(&self, values: &[u64]) -> Spectrum {
        let (mut spectrum, p) = (Spectrum::zero(values.len(), 1), self.primes[0].modulus.get());
        let row = spectrum.rows_mut().next().expect("it has one row");
        row.copy_from_slice(values);
        dispatch(self.kernel, Convert::<true> { row, p });
        spectrum
    }

    /// The coefficients in `range` of a sum of products modulo `x^size - 1`. A longer spectrum
    /// serves too, since it starts with the shorter one.
    pub fn products(
        &self,
        terms: &[[&Spectrum; 2]],
        size: usize,
        range: Range<usize>,
        context: &Context,
    ) -> Result<Vec<u64>> {
        dispatch(self.kernel, Products { ntt: self, terms, size, range, context })
    }
}

/// A residue as a multiplier in each lane.
#[inline(always)]
fn multiplier<L: InstructionSet>(lanes: L, modulo: L::Lazy, residue: u64) -> L::Vector {
    modulo.multiplier(modulo.enter(lanes.splat(residue)))
}

/// Takes residues to the kernel's form if `ENTER`, and otherwise back.
struct Convert<'a, const ENTER: bool> {
    row: &'a mut [u64],
    p: u64,
}

impl<const ENTER: bool> VectorLoop for Convert<'_, ENTER> {
    type Output = ();

    #[inline(always)]
    fn run<L: InstructionSet>(self, lanes: L) {
        let modulo = L::Lazy::new(lanes, self.p);
        for x in self.row.chunks_exact_mut(L::COUNT) {
            let a = lanes.read(x);
            lanes.write(x, if ENTER { modulo.enter(a) } else { modulo.leave(modulo.shorten(a)) });
        }
    }
}

/// The multiplier that leaves values as they are.
fn unit<L: InstructionSet>(modulus: &Modulus) -> u64 {
    let one = 1u128 << L::Lazy::SHIFT;
    modulus.reduce_pair((one >> 64) as u64, one as u64)
}

struct Tables<'a> {
    size: usize,
    /// Each prime, with its root of unity.
    roots: &'a [(u64, u64)],
    context: &'a Context,
}

impl VectorLoop for Tables<'_> {
    type Output = Result<Vec<Prime>>;

    #[inline(always)]
    fn run<L: InstructionSet>(self, lanes: L) -> Self::Output {
        let mut primes = Vec::with_capacity(self.roots.len());
        for (index, &(p, root)) in self.roots.iter().enumerate() {
            let (modulus, modulo) = (Modulus::new(p), L::Lazy::new(lanes, p));
            let one = unit::<L>(&modulus);
            // `roots[k]` has order 2^k.
            let mut roots = [root; 33];
            for k in (2..32).rev() {
                roots[k] = modulus.mul(roots[k + 1], roots[k + 1]);
            }
            let mut twiddles = vec![one; self.size / 2];
            for k in 0..L::COUNT.ilog2() as usize {
                (0..1 << k)
                    .for_each(|i| twiddles[i + (1 << k)] = modulus.mul(twiddles[i], roots[k + 2]));
            }
            let first = modulo.multiplier(modulo.enter(lanes.read(&twiddles)));
            lanes.write(&mut twiddles, first);
            for k in L::COUNT.ilog2()..twiddles.len().ilog2() {
                let (known, next) = twiddles.split_at_mut(1 << k);
                let root = multiplier(lanes, modulo, modulus.mul(roots[k as usize + 2], one));
                for (w, v) in next.chunks_exact_mut(L::COUNT).zip(known.chunks_exact(L::COUNT)) {
                    lanes.write(w, modulo.multiplier(modulo.mul(lanes.read(v), root)));
                }
            }
            let inverse = |&(q, _): &(u64, u64)| modulus.inv(q - p).expect("distinct primes");
            let inverses = PRIMES[..index].iter().map(|q| modulus.mul(inverse(q), one)).collect();
            let high = modulus.mul((1 << 50) - p, one);
            primes.push(Prime { modulus, one, twiddles, high, inverses });
            self.context.poll()?;
        }
        Ok(primes)
    }
}

struct Forward<'a> {
    ntt: &'a Ntt,
    a: &'a [u64],
    size: usize,
    context: &'a Context,
}

impl VectorLoop for Forward<'_> {
    type Output = Result<Spectrum>;

    #[inline(always)]
    fn run<L: InstructionSet>(self, lanes: L) -> Self::Output {
        let Self { ntt, a, size, context } = self;
        let mut spectrum = Spectrum::zero(size, ntt.primes.len());
        // The first levels of a short input only copy it.
        let (len, digits) = match &ntt.modulus {
            Target::Word(_) => (Ntt::size_for(a.len()), Vec::new()),
            Target::Long(modulus) => {
                let len = Ntt::size_for(a.len() / modulus.words);
                (len, modulus.split(a, len, context)?)
            }
        };
        for (row, prime) in spectrum.rows_mut().zip(&ntt.primes) {
            let modulo = L::Lazy::new(lanes, prime.modulus.get());
            let high = multiplier(lanes, modulo, prime.high);
            match &ntt.modulus {
                Target::Word(modulus) => {
                    row[..a.len()].copy_from_slice(a);
                    let (filled, mask) = (a.len().next_multiple_of(L::COUNT), (1 << 50) - 1);
                    for x in row[..filled].chunks_exact_mut(L::COUNT) {
                        let word = lanes.read(x);
                        let mut value = modulo.enter(lanes.and(word, lanes.splat(mask)));
                        if modulus.get() > mask {
                            let top = modulo.mul(modulo.enter(lanes.shr(word, 50)), high);
                            value = modulo.add(top, value);
                        }
                        lanes.write(x, value);
                    }
                }
                // Horner's rule.
                Target::Long(_) => {
                    context.poll()?;
                    for (index, next) in digits.chunks_exact(len).enumerate() {
                        let pairs = row.chunks_exact_mut(L::COUNT).zip(next.chunks_exact(L::COUNT));
                        for (x, digit) in pairs {
                            let mut value = modulo.enter(lanes.read(digit));
                            if index > 0 {
                                value = modulo.add(modulo.mul(lanes.read(x), high), value);
                            }
                            lanes.write(x, value);
                        }
                    }
                }
            }
            for start in (len..size).step_by(len) {
                row.copy_within(..len, start);
            }
            let done = (size / len).ilog2();
            butterflies::forward(lanes, modulo, row, done, &prime.twiddles, context)?;
        }
        Ok(spectrum)
    }
}

struct Products<'a> {
    ntt: &'a Ntt,
    terms: &'a [[&'a Spectrum; 2]],
    size: usize,
    range: Range<usize>,
    context: &'a Context,
}

impl VectorLoop for Products<'_> {
    type Output = Result<Vec<u64>>;

    #[inline(always)]
    fn run<L: InstructionSet>(self, lanes: L) -> Self::Output {
        let Self { ntt, terms, size, range, context } = self;
        let mut sum = Spectrum::zero(size, ntt.primes.len());
        let wide = range.start / 8 * 8..range.end.next_multiple_of(8);
        // The digits of each coefficient in the mixed radix of the primes.
        let mut digits = SmallVec::<[&[u64]; 4]>::new();
        for (index, (row, prime)) in sum.rows_mut().zip(&ntt.primes).enumerate() {
            let (modulus, p) = (&prime.modulus, prime.modulus.get());
            let modulo = L::Lazy::new(lanes, p);
            for (term, [a, b]) in terms.iter().enumerate() {
                let pairs =
                    a.row(index).chunks_exact(L::COUNT).zip(b.row(index).chunks_exact(L::COUNT));
                for (x, (a, b)) in row.chunks_exact_mut(L::COUNT).zip(pairs) {
                    let mut sum = modulo.mul(lanes.read(a), modulo.multiplier(lanes.read(b)));
                    if term > 0 {
                        sum = modulo.shorten(modulo.add(lanes.read(x), sum));
                    }
                    lanes.write(x, sum);
                }
                // Smaller products end within milliseconds.
                if size * ntt.primes.len() > 1 << 16 {
                    context.poll()?;
                }
            }
            butterflies::backward(lanes, modulo, row, &prime.twiddles, context)?;
            let row = &mut row[wide.clone()];
            let scale = modulus.mul(modulus.mul(prime.one, prime.one), p - (p >> size.ilog2()));
            let scale = multiplier(lanes, modulo, scale);
            for x in row.chunks_exact_mut(L::COUNT) {
                let scaled = modulo.mul(lanes.read(x), scale);
                lanes.write(x, if index == 0 { modulo.leave(scaled) } else { scaled });
            }
            for (done, (earlier, &inverse)) in digits.iter().zip(&prime.inverses).enumerate() {
                let pairs = row.chunks_exact_mut(L::COUNT).zip(earlier.chunks_exact(L::COUNT));
                let inverse = multiplier(lanes, modulo, inverse);
                for (x, earlier) in pairs {
                    let difference = modulo.sub(lanes.read(x), modulo.enter(lanes.read(earlier)));
                    let digit = modulo.mul(difference, inverse);
                    lanes.write(x, if done + 1 == index { modulo.leave(digit) } else { digit });
                }
            }
            digits.push(row);
        }
        let (mut result, words) = match &ntt.modulus {
            Target::Word(modulus) => (recombine(lanes, modulus, &digits, context)?, 1),
            Target::Long(modulus) => (modulus.recombine(&digits, context)?, modulus.words + 1),
        };
        result.drain(..(range.start - wide.start) * words);
        result.truncate(range.len() * words);
        Ok(result)
    }
}

#[inline(always)]
fn recombine<L: InstructionSet>(
    lanes: L,
    modulus: &Modulus,
    digits: &[&[u64]],
    context: &Context,
) -> Result<Vec<u64>> {
    // The products of the earlier primes. A word needs four primes at most.
    let (n, mut weights) = (modulus.get(), [1; 4]);
    for k in 1..digits.len() {
        weights[k] = modulus.mul(weights[k - 1], modulus.reduce(PRIMES[k - 1].0));
    }
    if primes::is_fourier(n) {
        return Ok(digits[0].to_vec());
    }
    let mut result = vec![0; digits[0].len()];
    if n % 2 == 1 && n < 1 << 50 {
        let (modulo, one) = (L::Lazy::new(lanes, n), unit::<L>(modulus));
        for (row, weight) in digits.iter().zip(weights) {
            let weight = multiplier(lanes, modulo, modulus.mul(weight, one));
            for (x, digit) in result.chunks_exact_mut(L::COUNT).zip(row.chunks_exact(L::COUNT)) {
                let term = modulo.leave(modulo.mul(modulo.enter(lanes.read(digit)), weight));
                lanes.write(x, lanes.lower(lanes.add(lanes.read(x), term), lanes.splat(n)));
            }
        }
        return Ok(result);
    }
    // A digit has 50 bits, so the high word of a sum is below the modulus. Missing rows weigh zero.
    weights[digits.len()..].fill(0);
    for (block, result) in result.chunks_mut(1024).enumerate() {
        context.poll()?;
        let row = |k: usize| &digits[k.min(digits.len() - 1)][1024 * block..][..result.len()];
        let (a, b, c, d) = (row(0), row(1), row(2), row(3));
        for (i, x) in result.iter_mut().enumerate() {
            let term = |digit: u64, k: usize| u128::from(digit) * u128::from(weights[k]);
            let sum = u128::from(a[i]) + term(b[i], 1) + term(c[i], 2) + term(d[i], 3);
            *x = modulus.reduce_pair((sum >> 64) as u64, sum as u64);
        }
    }
    Ok(result)
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::arith::Int;

    #[test]
    fn long_residues_match_big_integers_on_each_kernel() {
        let context = Context::default();
        let mut random = context.random();
        for bits in [65, 100, 128, 255, 521, 1536] {
            let (n, words) = (&Int::from(2).pow(bits) - &Int::ONE, bits.div_ceil(64) as usize);
            let mut draw = |len| -> Vec<Int> {
                let any = |_| match random.random() {
                    true => &n - &Int::ONE,
                    false => Int::from(random.random::<u64>()).pow(words as u32).div_mod(&n).1,
                };
                (0..len).map(any).collect()
            };
            let (a, b) = (draw(64), draw(21));
            let direct = (3..62).map(|k| {
                let terms = b.iter().enumerate().map(|(i, b)| b * &a[(k + 64 - i) % 64]);
                terms.fold(Int::ZERO, |sum, term| &sum + &term).div_mod(&n).1
            });
            let direct: Vec<_> = direct.collect();
            let padded = |c: &Int| c.to_limbs().into_iter().chain([0; 24]).take(words);
            for kernel in Kernel::available() {
                let modulus = Target::Long(LongModulus::new(&n));
                let ntt = Ntt::new(modulus, kernel, [64, 128], &context).unwrap();
                let [x, y] = [&a, &b].map(|a| {
                    ntt.forward(&a.iter().flat_map(padded).collect::<Vec<_>>(), 64, &context)
                });
                let terms = [[&x.unwrap(), &y.unwrap()]];
                let product = ntt.products(&terms, 64, 3..62, &context).unwrap();
                let product =
                    product.chunks(words + 1).map(|c| Int::from_limbs(false, c).div_mod(&n).1);
                assert_eq!(product.collect::<Vec<_>>(), direct, "{bits} {kernel:?}");
            }
        }
    }

    #[test]
    fn each_kernel_matches_the_direct_convolution() {
        let context = Context::default();
        let mut random = context.random();
        let moduli = [2, 3, 65521, (1 << 31) - 1, (1 << 50) - 27, (1 << 52) - 47, u64::MAX - 58];
        let moduli = moduli.into_iter().chain(fourier_primes().step_by(35).take(3));
        for (n, size) in moduli.flat_map(|n| [32, 256, 8192].map(|size| (n, size))) {
            let modulus = Modulus::new(n);
            let mut draw = |_| if random.random() { n - 1 } else { random.random_range(0..n) };
            let a: Vec<u64> = (0..size).map(&mut draw).collect();
            let b: Vec<u64> = (0..size.min(100)).map(&mut draw).collect();
            let direct = (3..size - 2).map(|k| {
                let terms =
                    b.iter().enumerate().map(|(i, &b)| modulus.mul(b, a[(k + size - i) % size]));
                terms.fold(0, |sum, term| modulus.add(sum, term))
            });
            let direct: Vec<u64> = direct.collect();
            for kernel in Kernel::available() {
                let ntt =
                    Ntt::new(Target::Word(modulus), kernel, [size, 2 * size], &context).unwrap();
                let [x, y] = [&a, &b].map(|a| ntt.forward(a, size, &context).unwrap());
                let product = ntt.products(&[[&x, &y]], size, 3..size - 2, &context).unwrap();
                assert_eq!(product, direct, "{n} {size} {kernel:?}");
            }
        }
    }
}
