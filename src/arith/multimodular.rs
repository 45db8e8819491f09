//! Sequences of numbers modulo a long odd `p`, each held as residues modulo primes of 28 bits, one
//! prime to a vector lane.
//!
//! A product then costs one instruction for every eight primes. A sum of products is brought back
//! below `2^36 p` without leaving that form, by one matrix product: the explicit Chinese remainder
//! theorem. It also divides by the scale of the field's words, as Montgomery's reduction would.
//! Source: Bernstein and Sorenson, "Modular exponentiation via the explicit Chinese remainder
//! theorem" (2007).

// Iterator adaptors and closures would be compiled without the vector instructions.
#![allow(clippy::needless_range_loop)]

use std::ops::{Range, RangeInclusive};

use super::kernel::{InstructionSet, Kernel, Lanes, VectorLoop, dispatch};
use super::{Int, Modulus, Reducer, inverse_of_odd, is_prime_word, limbs};

const PRIME_BITS: usize = 28;
/// Outputs that share each load, and the zeros that they need on either side of a sequence.
const TILE: usize = 4;
const PAD: usize = TILE - 1;
/// A word holds 256 products: twice this many, and a sum that has been folded.
const CHUNK: usize = 112;

/// One word for each of eight primes.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Block([u64; 8]);

/// The constants of eight primes `q`, of product `M` with all the others.
#[derive(Clone, Default)]
struct Group {
    primes: Block,
    /// `-1 / q` modulo 2^32, and 2^32 modulo `q`.
    inverses: Block,
    wraps: Block,
    /// `q / M` modulo `q`, times 2^32 and times 2^64.
    weights: [Block; 2],
    /// `2^52 / q`.
    fractions: Block,
}

pub(crate) struct Multimodular {
    kernel: Kernel,
    p: Vec<u64>,
    groups: Vec<Group>,
    /// Matrices, a group of columns at a time: from digits of 28 bits to residues; and from the
    /// multipliers of each `M / q` and of `-M`, to residues and to digits.
    entry: Vec<Block>,
    reduction: Vec<Block>,
    exit: Vec<Block>,
}

/// Numbers, or sums of their products: for each group, all of them between zeros.
#[derive(Clone)]
pub(crate) struct Sequence {
    len: usize,
    blocks: Vec<Block>,
}

impl Sequence {
    pub fn clear(&mut self) {
        self.blocks.fill(Block::default());
    }

    #[inline(always)]
    fn padded(&self, group: usize) -> &[Block] {
        &self.blocks[group * (self.len + 2 * PAD)..][..self.len + 2 * PAD]
    }

    #[inline(always)]
    fn row_mut(&mut self, group: usize) -> &mut [Block] {
        &mut self.blocks[group * (self.len + 2 * PAD) + PAD..][..self.len]
    }
}

/// The second operand of a product.
#[derive(Clone, Copy)]
pub(crate) enum Times<'a> {
    Once(&'a Sequence),
    Twice(&'a Sequence),
    /// The first operand, for all coefficients of the square.
    Itself,
}

impl Multimodular {
    /// Longer numbers need more primes than a word has room for products.
    pub const BITS: RangeInclusive<u64> = 65..=3072;
    /// How many products a sum may have.
    pub const TERMS: usize = 1024;

    /// `one` starts with the words that stand for 1.
    pub fn new(p: &Int, one: &[u64], kernel: Kernel) -> Self {
        let mut candidates = (0..1 << PRIME_BITS).rev().filter(|&q| is_prime_word(q));
        let (mut primes, mut product) = (Vec::new(), Int::ONE);
        let largest = |count: usize| p * &((count as u64 + 1) << PRIME_BITS).into();
        while product <= &largest(primes.len()).pow(2) * &(2 * Self::TERMS as u64).into() {
            for q in candidates.by_ref().take(8) {
                primes.push(Modulus::new(q));
                product = &product * &q.into();
            }
        }
        let mut groups = vec![Group::default(); primes.len() / 8];
        let mut rows = Vec::new();
        for (i, prime) in primes.iter().enumerate() {
            let (group, lane, q) = (&mut groups[i / 8], i % 8, prime.get());
            rows.push(product.quotient(&q.into()));
            let weight = prime.inv(rows[i].residue(prime)).expect("the primes are distinct");
            group.primes.0[lane] = q;
            group.inverses.0[lane] = inverse_of_odd(q).wrapping_neg() % (1 << 32);
            group.wraps.0[lane] = prime.reduce(1 << 32);
            group.weights[0].0[lane] = prime.reduce(weight << 32);
            group.weights[1].0[lane] = prime.reduce_pair(weight, 0);
            group.fractions.0[lane] = (1 << 52) / q;
        }
        rows.push(-&product);
        let words = p.to_limbs().into_vec();
        let unscale = Int::from_limbs(false, &one[..words.len()]).inverse_mod(p).expect("a unit");
        let times = |factor: &Int| rows.iter().map(|row| (row * factor).div_mod(p).1).collect();
        let residues = |rows: Vec<Int>| {
            let mut matrix = vec![Block::default(); groups.len() * rows.len()];
            for (i, prime) in primes.iter().enumerate() {
                let mut reducer = Reducer::new(prime);
                for (block, row) in matrix[i / 8 * rows.len()..].iter_mut().zip(&rows) {
                    block.0[i % 8] = prime.reduce(reducer.residue(row) << 32);
                }
            }
            matrix
        };
        let digits = (p.bits() as usize).div_ceil(PRIME_BITS);
        let entry =
            residues((0..digits).map(|i| Int::from(2).pow((PRIME_BITS * i) as u32)).collect());
        let reduction = residues(times(&unscale));
        let mut exit = vec![Block::default(); digits.div_ceil(8) * rows.len()];
        for (j, row) in times(&Int::from(1i128 << 64)).iter().map(Int::to_limbs).enumerate() {
            (0..digits).for_each(|i| exit[i / 8 * rows.len() + j].0[i % 8] = digit(&row, i));
        }
        Self { kernel, p: words, groups, entry, reduction, exit }
    }

    /// The vectors of eight words that a number takes.
    pub fn width(&self) -> usize {
        self.groups.len()
    }

    pub fn zeros(&self, len: usize) -> Sequence {
        Sequence { len, blocks: vec![Block::default(); self.width() * (len + 2 * PAD)] }
    }

    /// The numbers that start at every `step` words, of which there are `len`.
    pub fn enter(&self, words: &[u64], step: usize, len: usize) -> Sequence {
        let (terms, mut out) = (self.entry.len() / self.width(), self.zeros(len));
        let mut digits = vec![0; len.next_multiple_of(TILE) * terms];
        for (row, number) in digits.chunks_exact_mut(terms).zip(words.chunks(step)) {
            row.iter_mut().enumerate().for_each(|(i, d)| *d = digit(&number[..self.p.len()], i));
        }
        let (multipliers, matrix) = (&mut digits, &self.entry[..]);
        let body =
            Convert { basis: self, from: None, multipliers, matrix, out: &mut out, raw: false };
        dispatch(self.kernel, body);
        out
    }

    /// Writes the numbers, below `p`, at every `step` words.
    pub fn leave(&self, a: &Sequence, words: &mut [u64], step: usize) {
        let (n, groups) = (self.p.len(), self.exit.len() / (8 * self.width() + 1));
        let mut sums =
            Sequence { len: a.len, blocks: vec![Block::default(); groups * (a.len + 2 * PAD)] };
        let (multipliers, matrix, from) = (&mut Vec::new(), &self.exit[..], Some((a, 0)));
        let body = Convert { basis: self, from, multipliers, matrix, out: &mut sums, raw: true };
        dispatch(self.kernel, body);
        let (mut number, inverse) = (vec![0; 4 * groups + 3], inverse_of_odd(self.p[0]));
        for (i, out) in words.chunks_mut(step).enumerate() {
            let (mut carry, mut shift, mut filled) = (0u128, 0, 0);
            for sum in (0..groups).flat_map(|group| sums.padded(group)[PAD + i].0) {
                (carry, shift) = (carry + (u128::from(sum) << shift), shift + PRIME_BITS);
                if shift >= 64 {
                    (number[filled], carry, shift) = (carry as u64, carry >> 64, shift - 64);
                    filled += 1;
                }
            }
            number[filled..filled + 2].copy_from_slice(&[carry as u64, (carry >> 64) as u64]);
            // Subtracting a multiple of `p` clears the low word, and leaves a number above `-p`.
            let (multiple, mut high, mut borrow) = (number[0].wrapping_mul(inverse), 0, 0i128);
            for (j, &word) in self.p.iter().chain(&[0]).enumerate() {
                let product = u128::from(multiple) * u128::from(word) + high;
                let difference = i128::from(number[j]) - i128::from(product as u64) + borrow;
                (number[j], high, borrow) = (difference as u64, product >> 64, difference >> 64);
            }
            let mut carry = 0;
            for (out, (&word, &p)) in out[..n].iter_mut().zip(number[1..].iter().zip(&self.p)) {
                let sum = u128::from(word) + u128::from(p & borrow as u64) + carry;
                (*out, carry) = (sum as u64, sum >> 64);
            }
        }
    }

    /// Fills `out` with the reductions of the `sums` from `start` on.
    pub fn reduce(
        &self,
        sums: &Sequence,
        start: usize,
        out: &mut Sequence,
        scratch: &mut Vec<u64>,
    ) {
        let (from, matrix) = (Some((sums, start)), &self.reduction[..]);
        let body = Convert { basis: self, from, multipliers: scratch, matrix, out, raw: false };
        dispatch(self.kernel, body);
    }

    /// Adds the coefficients in `range` of `a * b` to the `sums` from `at` on.
    pub fn add_product(
        &self,
        (sums, at): (&mut Sequence, usize),
        a: &Sequence,
        b: Times,
        range: Range<usize>,
    ) {
        dispatch(self.kernel, Product { groups: &self.groups, sums, at, a, b, range });
    }
}

fn digit(words: &[u64], index: usize) -> u64 {
    limbs::word_at(words, (PRIME_BITS * index) as u64) % (1 << PRIME_BITS)
}

/// The lanes of a block from `lane` on.
#[derive(Clone, Copy)]
struct Part<L> {
    lanes: L,
    lane: usize,
}

impl<L: Lanes> Part<L> {
    #[inline(always)]
    fn read(self, block: &Block) -> L::Vector {
        self.lanes.read(&block.0[self.lane..])
    }

    #[inline(always)]
    fn write(self, block: &mut Block, value: L::Vector) {
        self.lanes.write(&mut block.0[self.lane..], value);
    }

    #[inline(always)]
    fn plus_product(self, sum: L::Vector, a: L::Vector, b: &Block) -> L::Vector {
        self.lanes.add(sum, self.lanes.mul32(a, self.read(b)))
    }

    /// A congruent word below 2^61.
    #[inline(always)]
    fn fold(self, sum: L::Vector, group: &Group) -> L::Vector {
        let low = self.lanes.and(sum, self.lanes.splat(u32::MAX.into()));
        self.plus_product(low, self.lanes.shr(sum, 32), &group.wraps)
    }

    /// The residue of a word below 2^61, over 2^32.
    #[inline(always)]
    fn residue(self, sum: L::Vector, group: &Group) -> L::Vector {
        let (l, q) = (self.lanes, self.read(&group.primes));
        let multiple = l.mul32(sum, self.read(&group.inverses));
        l.lower(l.lower(l.shr(l.add(sum, l.mul32(multiple, q)), 32), l.add(q, q)), q)
    }
}

struct Product<'a> {
    groups: &'a [Group],
    sums: &'a mut Sequence,
    at: usize,
    a: &'a Sequence,
    b: Times<'a>,
    range: Range<usize>,
}

impl VectorLoop for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: InstructionSet>(self, lanes: L) {
        let Self { groups, sums, at, a, b, range } = self;
        let (other, doubled, square) = match b {
            Times::Once(b) => (b, false, false),
            Times::Twice(b) => (b, true, false),
            Times::Itself => (a, true, true),
        };
        for (index, group) in groups.iter().enumerate() {
            let (x, y) = (&a.padded(index)[PAD..], other.padded(index));
            let sums = &mut sums.row_mut(index)[at..at + range.len()];
            for lane in 0..8 / L::COUNT {
                let part = Part { lanes, lane: lane * L::COUNT };
                for (tile, out) in sums.chunks_mut(TILE).enumerate() {
                    let first = range.start + tile * TILE;
                    // A square has each product below the diagonal twice.
                    let end = if square { first / 2 } else { a.len.min(first + TILE) };
                    let mut start = (first + 1).saturating_sub(other.len).min(end);
                    loop {
                        let (stop, mut new) = (end.min(start + CHUNK), [lanes.splat(0); TILE]);
                        let mut rows = &y[..y.len().min(first + PAD + TILE - start)];
                        for weight in &x[start..stop] {
                            let (weight, window) = (part.read(weight), &rows[rows.len() - TILE..]);
                            for t in 0..TILE {
                                new[t] = part.plus_product(new[t], weight, &window[t]);
                            }
                            rows = &rows[..rows.len() - 1];
                        }
                        let diagonal = square && stop == end;
                        if diagonal {
                            for t in 1..TILE {
                                new[t] = part.plus_product(new[t], part.read(&x[end]), &x[end + t]);
                            }
                            new[3] = part.plus_product(new[3], part.read(&x[end + 1]), &x[end + 2]);
                        }
                        for t in 0..TILE {
                            if doubled {
                                new[t] = lanes.add(new[t], new[t]);
                            }
                            if diagonal && t % 2 == 0 {
                                let middle = &x[end + t / 2];
                                new[t] = part.plus_product(new[t], part.read(middle), middle);
                            }
                            if let Some(out) = out.get_mut(t) {
                                part.write(
                                    out,
                                    lanes.add(part.fold(part.read(out), group), new[t]),
                                );
                            }
                        }
                        if stop == end {
                            break;
                        }
                        start = stop;
                    }
                }
            }
        }
    }
}

/// A matrix product. Its `multipliers` are given, or express the numbers of `from`.
struct Convert<'a> {
    basis: &'a Multimodular,
    from: Option<(&'a Sequence, usize)>,
    multipliers: &'a mut Vec<u64>,
    matrix: &'a [Block],
    out: &'a mut Sequence,
    /// Leaves the sums unreduced.
    raw: bool,
}

impl VectorLoop for Convert<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: InstructionSet>(self, lanes: L) {
        let Self { basis, from, multipliers, matrix, out, raw } = self;
        let terms =
            if from.is_some() { 8 * basis.width() + 1 } else { matrix.len() / basis.width() };
        if let Some((sums, start)) = from {
            multipliers.resize(out.len.next_multiple_of(TILE) * terms, 0);
            for i in 0..out.len {
                let (row, mut total) = (&mut multipliers[i * terms..][..terms], lanes.splat(0));
                for (index, group) in basis.groups.iter().enumerate() {
                    for lane in 0..8 / L::COUNT {
                        let part = Part { lanes, lane: lane * L::COUNT };
                        let sum = part.read(&sums.padded(index)[PAD + start + i]);
                        let low = lanes.mul32(sum, part.read(&group.weights[0]));
                        let weighted =
                            part.plus_product(low, lanes.shr(sum, 32), &group.weights[1]);
                        let multiplier = part.residue(weighted, group);
                        lanes.write(&mut row[8 * index + part.lane..], multiplier);
                        total = part.plus_product(total, multiplier, &group.fractions);
                    }
                }
                // The multiple of `M` to take off: the number is below `M / 2`.
                let mut words = [0; 8];
                lanes.write(&mut words, total);
                row[terms - 1] = (words.iter().sum::<u64>() + (1 << 50)) >> 52;
            }
        }
        for index in 0..matrix.len() / terms {
            let columns = &matrix[index * terms..][..terms];
            for lane in 0..8 / L::COUNT {
                let part = Part { lanes, lane: lane * L::COUNT };
                for (tile, out) in out.row_mut(index).chunks_mut(TILE).enumerate() {
                    let rows = &multipliers[tile * TILE * terms..];
                    let rows: [_; TILE] = std::array::from_fn(|t| &rows[t * terms..][..terms]);
                    let mut sums = [lanes.splat(0); TILE];
                    for j in 0..terms {
                        for t in 0..TILE {
                            sums[t] =
                                part.plus_product(sums[t], lanes.splat(rows[t][j]), &columns[j]);
                        }
                    }
                    for t in 0..TILE {
                        if let Some(out) = out.get_mut(t) {
                            if !raw {
                                let group = &basis.groups[index];
                                sums[t] = part.residue(part.fold(sums[t], group), group);
                            }
                            part.write(out, sums[t]);
                        }
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::control::Context;

    #[test]
    fn products_and_their_products_match_big_integers_on_each_kernel() {
        let mut random = Context::default().random();
        for (bits, len) in [(65, 1), (127, 250), (128, 5), (255, 18), (521, 7), (3072, 2)] {
            let (p, n) = (&Int::from(2).pow(bits) - &Int::ONE, bits.div_ceil(64) as usize);
            let mut draw = |_| match random.random() {
                true => &p - &Int::ONE,
                false => Int::from(random.random::<u64>()).pow(n as u32).div_mod(&p).1,
            };
            let a: Vec<Int> = (0..len).map(&mut draw).collect();
            let padded = |c: &Int| c.to_limbs().into_iter().chain(std::iter::repeat(0)).take(n);
            let words = |a: &[Int]| a.iter().flat_map(padded).collect::<Vec<_>>();
            let times = |a: &[Int], b: &[Int], k: usize| {
                let terms = (0..=k).filter_map(|i| Some(a.get(i)? * b.get(k - i)?));
                terms.fold(Int::ZERO, |sum, term| &sum + &term).div_mod(&p).1
            };
            let square: Vec<_> = (0..2 * len - 1).map(|k| times(&a, &a, k)).collect();
            let cube: Vec<_> = (len - 1..2 * len).map(|k| times(&square, &a, k)).collect();
            // The words of 1 are 2, so each reduction halves, and a doubled product undoes that.
            let half = |c: &Int| if c.is_odd() { c + &p } else { c.clone() }.quotient(&2.into());
            let expected = words(&cube.iter().map(half).collect::<Vec<_>>());
            for kernel in Kernel::available() {
                let basis = Multimodular::new(&p, &words(&[2.into()]), kernel);
                let (x, scratch) = (basis.enter(&words(&a), n, len), &mut Vec::new());
                let [mut sums, mut y, mut z] =
                    [2 * len, 2 * len - 1, len + 1].map(|n| basis.zeros(n));
                basis.add_product((&mut sums, 1), &x, Times::Itself, 0..2 * len - 1);
                basis.reduce(&sums, 1, &mut y, scratch);
                sums.clear();
                basis.add_product((&mut sums, 0), &y, Times::Twice(&x), len - 1..2 * len);
                basis.reduce(&sums, 0, &mut z, scratch);
                let mut found = vec![0; expected.len()];
                basis.leave(&z, &mut found, n);
                assert_eq!(found, expected, "{bits} {kernel:?}");
            }
        }
    }
}
