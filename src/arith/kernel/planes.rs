//! Sums of products of elements that take several words, one sum in each lane.
//!
//! A block of elements is transposed into planes, each a vector with one digit of each element. A
//! product is then a convolution of planes, and a whole sum is reduced once, in all lanes together.
//! `long_prime` and `extension` say what a digit is.
//! Cost: `k (k + 3)` vector products for a block of products of `k` digits.

// Iterator adaptors and closures would be compiled without the vector instructions.
#![allow(clippy::needless_range_loop, clippy::manual_memcpy)]

use std::ops::Range;

use smallvec::SmallVec;

use super::lanes::Lanes;

/// Columns of a convolution that stay in registers together.
pub(super) const TILE: usize = 4;
/// The zero planes on either side of a right operand, which let a tile pass its ends.
pub(super) const GAP: usize = TILE - 1;
/// Terms that are transposed together, so that a tile is loaded once for all of them.
pub(super) const PASS: usize = 4;
/// The most lanes of any instruction set.
const MOST_LANES: usize = 8;

/// The most digits of an unrolled field.
pub(super) const UNROLLED_DIGITS: usize = 5;

/// Working space, which stays on the stack for elements of up to a dozen digits.
pub(super) type Space<T, const LEN: usize = 32> = SmallVec<[T; LEN]>;

/// An element of several words.
pub(crate) trait Element {
    /// Its `len` words.
    fn words(&self, len: usize) -> &[u64];
}

/// A matrix within a slice: term `i` of sum `j` is at `start + i * step + j * shift`.
pub(crate) struct Strided<'a, E> {
    pub items: &'a [E],
    pub start: usize,
    pub step: isize,
    pub shift: isize,
}

impl<'a, E> Strided<'a, E> {
    #[inline(always)]
    pub fn get(&self, i: usize, j: usize) -> &'a E {
        &self.items[self.place(i, j)]
    }

    #[inline(always)]
    fn place(&self, i: usize, j: usize) -> usize {
        self.start.wrapping_add_signed(i as isize * self.step + j as isize * self.shift)
    }

    /// The sums from `first` on.
    #[inline]
    pub fn skip(&self, first: usize) -> Self {
        Self { start: self.place(0, first), ..*self }
    }

    /// The first sum, with its terms dealt in turn to `parts` sums.
    #[inline]
    pub fn dealt(&self, parts: usize) -> Self {
        Self { step: self.step * parts as isize, shift: self.step, ..*self }
    }
}

/// Row `j` of `out` becomes the words of the sum over `i < terms` of the products of the terms `i`
/// of the sums `j` of both `operands`.
pub(crate) struct Sums<'a, E> {
    /// Rows of [`row_len`] words, for whole vectors of sums.
    pub out: &'a mut [u64],
    pub operands: [Strided<'a, E>; 2],
    pub sums: usize,
    pub terms: usize,
    /// Only this many of the sums have the last term: all, unless they fill just one vector.
    pub longest: usize,
}

/// The words in a row of results, for elements of `words` words: whole vectors, and a word to spare.
pub(crate) fn row_len(words: usize) -> usize {
    (words + 1).next_multiple_of(MOST_LANES)
}

/// Unreduced sums of products of planes.
pub(super) trait Products<L: Lanes>: Copy {
    type Sum: Copy;

    fn empty(self) -> Self::Sum;
    fn add_product(self, sum: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum;
}

/// A field whose elements are sequences of digits.
pub(super) trait Planar<L: Lanes> {
    type Products: Products<L>;
    /// Whether the lengths are small constants, so that a whole sum stays in registers.
    const UNROLLED: bool;

    fn products(&self) -> Self::Products;
    fn words(&self) -> usize;
    fn digits(&self) -> usize;
    /// How many columns a sum needs, its reduction included.
    fn columns(&self) -> usize;
    /// How many terms a sum takes before it must be relieved; at least `PASS`.
    fn capacity(&self) -> usize;

    /// `words` has a zero plane after its last.
    fn split(&self, digits: &mut [L::Vector], words: &[L::Vector]);
    /// Makes room in a sum that took `terms` terms since it was empty or relieved.
    fn relieve(&mut self, columns: &mut [Sum<L, Self>], terms: usize);
    /// The value of such a sum. Leaves anything in `columns`.
    fn reduce(&mut self, words: &mut [L::Vector], columns: &mut [Sum<L, Self>], terms: usize);
}

pub(super) type Sum<L, F> = <<F as Planar<L>>::Products as Products<L>>::Sum;

/// The digits of the left operand that `width` columns from `column` on multiply.
#[inline(always)]
pub(super) fn reach(column: usize, width: usize, [left, right]: [usize; 2]) -> Range<usize> {
    (column + 1).saturating_sub(right)..left.min(column + width)
}

/// Adds one product to `columns` in `range`, and perhaps beyond it. `b` starts with a gap.
#[inline(always)]
pub(super) fn add_product<L: Lanes, F: Planar<L>>(
    products: F::Products,
    columns: &mut [Sum<L, F>],
    range: Range<usize>,
    [a, b]: [&[L::Vector]; 2],
    lens: [usize; 2],
) {
    if !F::UNROLLED {
        return convolve(products, columns, range, [a, b], lens, 1);
    }
    for i in 0..lens[0] {
        for j in 0..lens[1] {
            if range.start <= i + j && i + j < range.end {
                columns[i + j] = products.add_product(columns[i + j], a[i], b[GAP + j]);
            }
        }
    }
}

/// Adds `terms` products to the tiles of `columns` that start in `range`. `a` holds operands of
/// `lens[0]` planes. `b` holds operands of `lens[1]` planes, with a gap before and after each.
#[inline(always)]
fn convolve<L: Lanes, P: Products<L>>(
    products: P,
    columns: &mut [P::Sum],
    range: Range<usize>,
    [a, b]: [&[L::Vector]; 2],
    lens: [usize; 2],
    terms: usize,
) {
    assert!(a.len() >= terms * lens[0] && b.len() >= terms * (lens[1] + GAP) + GAP);
    let mut column = range.start;
    while column < range.end {
        let tile = columns[column..].first_chunk_mut::<TILE>().expect("the last tile has room");
        let (mut sums, reach) = (*tile, reach(column, TILE, lens));
        for term in 0..terms {
            for i in reach.start..reach.end {
                let first = term * (lens[1] + GAP) + GAP + column - i;
                // SAFETY: `i` is a digit of `a`, and `column - i` lies in `-GAP..lens[1]`.
                unsafe {
                    let a = *a.get_unchecked(term * lens[0] + i);
                    for c in 0..TILE {
                        sums[c] = products.add_product(sums[c], a, *b.get_unchecked(first + c));
                    }
                }
            }
        }
        (*tile, column) = (sums, column + TILE);
    }
}

/// Transposes the first `COUNT` vectors.
#[inline(always)]
fn transpose<L: Lanes>(lanes: L, rows: &mut [L::Vector; MOST_LANES]) {
    for level in 0..L::COUNT.ilog2() {
        for pair in 0..L::COUNT / 2 {
            let low = pair + (pair >> level << level);
            let high = low + (1 << level);
            [rows[low], rows[high]] = lanes.unzip(level, rows[low], rows[high]);
        }
    }
}

/// The terms of one operand, for one vector of sums.
struct Cursor<'a, E> {
    items: &'a [E],
    /// The place of the next term in the first lane, and how far from it each lane's term is.
    place: usize,
    offsets: [isize; MOST_LANES],
    step: isize,
    shift: isize,
}

impl<E: Element> Cursor<'_, E> {
    /// Lets the last of `count` lanes stand in for those beyond it.
    #[inline(always)]
    fn narrow(&mut self, count: usize) {
        for lane in 0..MOST_LANES {
            self.offsets[lane] = lane.min(count - 1) as isize * self.shift;
        }
    }

    /// The digits of the next term.
    #[inline(always)]
    fn next<L: Lanes, F: Planar<L>>(
        &mut self,
        (lanes, field): (L, &F),
        digits: &mut [L::Vector],
        words: &mut [L::Vector],
    ) {
        let (len, first, mut start) = (field.words(), &self.items[self.place], 0);
        assert!(self.place.wrapping_add_signed(self.offsets[L::COUNT - 1]) < self.items.len());
        if self.shift == 0 {
            let item = first.words(len);
            for word in 0..len {
                words[word] = lanes.splat(item[word]);
            }
            start = len;
        }
        while start < len {
            let (mut rows, end) = ([lanes.splat(0); MOST_LANES], len.min(start + L::COUNT));
            let (mask, first) =
                (lanes.mask(end - start), self.items.as_ptr().wrapping_add(self.place));
            for lane in 0..L::COUNT {
                // SAFETY: each lane's item lies between those of the first and the last, which
                // were checked. The mask selects just the words of the slice.
                unsafe {
                    let words = &(*first.offset(self.offsets[lane])).words(len)[start..end];
                    rows[lane] = lanes.load(words.as_ptr(), Some(mask));
                }
            }
            transpose(lanes, &mut rows);
            let words = &mut words[start..start + L::COUNT];
            for word in 0..if F::UNROLLED { end - start } else { L::COUNT } {
                words[word] = rows[word];
            }
            start = end;
        }
        field.split(&mut digits[..field.digits()], words);
        self.place = self.place.wrapping_add_signed(self.step);
    }
}

impl<'a, E: Element> Sums<'a, E> {
    #[inline(always)]
    fn cursor(&self, side: usize, first: usize) -> Cursor<'a, E> {
        let operand @ &Strided { items, step, shift, .. } = &self.operands[side];
        assert!(shift.unsigned_abs() <= isize::MAX as usize / MOST_LANES);
        let (place, offsets) = (operand.place(0, first), [0; MOST_LANES]);
        let mut cursor = Cursor { items, place, offsets, step, shift };
        cursor.narrow(self.sums - first);
        cursor
    }

    /// The digits of both operands of `term`, the next one of the cursors.
    #[inline(always)]
    fn load<L: Lanes, F: Planar<L>>(
        &self,
        (lanes, field): (L, &F),
        [left, right]: &mut [Cursor<E>; 2],
        [a, b, words]: [&mut [L::Vector]; 3],
        term: usize,
    ) {
        let is_ragged = term + 1 == self.terms && self.longest < self.sums;
        if is_ragged {
            left.narrow(self.longest);
            right.narrow(self.longest);
        }
        left.next((lanes, field), a, words);
        right.next((lanes, field), b, words);
        if is_ragged {
            const WINDOW: [[u64; MOST_LANES]; 2] = [[u64::MAX; MOST_LANES], [0; MOST_LANES]];
            let kept = lanes.read(&WINDOW.as_flattened()[MOST_LANES - self.longest..]);
            for i in 0..field.digits() {
                a[i] = lanes.and(a[i], kept);
            }
        }
    }

    /// Writes the results of the vector of sums from `first` on.
    #[inline(always)]
    fn store<L: Lanes>(&mut self, lanes: L, result: &[L::Vector], first: usize, len: usize) {
        let out = &mut self.out[first * row_len(len)..][..L::COUNT * row_len(len)];
        for chunk in 0..(len + 1).div_ceil(L::COUNT) {
            let (mut rows, start) = ([lanes.splat(0); MOST_LANES], chunk * L::COUNT);
            for word in 0..L::COUNT {
                rows[word] = result[start + word];
            }
            transpose(lanes, &mut rows);
            for lane in 0..L::COUNT {
                lanes.write(&mut out[lane * row_len(len) + start..], rows[lane]);
            }
        }
    }

    #[inline(always)]
    pub(super) fn run<L: Lanes, F: Planar<L>>(self, lanes: L, field: F) {
        // A frame for each field keeps unoptimized code from taking their sum in stack.
        lanes.enter(
            #[inline(always)]
            move || match F::UNROLLED {
                true => self.run_unrolled(lanes, field),
                false => self.run_tiled(lanes, field),
            },
        );
    }

    #[inline(always)]
    fn run_unrolled<L: Lanes, F: Planar<L>>(mut self, lanes: L, mut field: F) {
        let (k, products, zero, mut first) = (field.digits(), field.products(), lanes.splat(0), 0);
        while first < self.sums {
            let (mut columns, mut held) = ([products.empty(); 3 * UNROLLED_DIGITS], 0);
            let mut words = [zero; MOST_LANES];
            let cursors = &mut [self.cursor(0, first), self.cursor(1, first)];
            for term in 0..self.terms {
                if held == field.capacity() {
                    field.relieve(&mut columns, std::mem::take(&mut held));
                }
                let [mut a, mut b] = [[zero; GAP + UNROLLED_DIGITS]; 2];
                self.load((lanes, &field), cursors, [&mut a, &mut b[GAP..], &mut words], term);
                add_product::<L, F>(products, &mut columns, 0..2 * k - 1, [&a, &b], [k, k]);
                held += 1;
            }
            field.reduce(&mut words, &mut columns, held);
            self.store(lanes, &words, first, field.words());
            first += L::COUNT;
        }
    }

    #[inline(always)]
    fn run_tiled<L: Lanes, F: Planar<L>>(mut self, lanes: L, mut field: F) {
        let (k, products, zero, mut first) = (field.digits(), field.products(), lanes.splat(0), 0);
        let (pass, row_len) = (PASS.min(self.terms), row_len(field.words()));
        let (planes, columns) = (&mut Space::<_, 160>::new(), &mut <Space<_>>::new());
        let planes = filled(planes, 2 * row_len + pass * (2 * k + GAP) + GAP, zero);
        let (words, planes) = planes.split_at_mut(row_len);
        let (result, planes) = planes.split_at_mut(row_len);
        let (a, b) = planes.split_at_mut(pass * k);
        let columns = filled(columns, field.columns() + GAP, products.empty());
        while first < self.sums {
            let (mut done, mut held) = (0, 0);
            let cursors = &mut [self.cursor(0, first), self.cursor(1, first)];
            while done < self.terms {
                let pass = PASS.min(self.terms - done);
                for term in 0..pass {
                    let (a, b) = (&mut a[term * k..], &mut b[term * (k + GAP) + GAP..]);
                    self.load((lanes, &field), cursors, [a, b, words], done + term);
                }
                if held + pass > field.capacity() {
                    field.relieve(columns, std::mem::take(&mut held));
                }
                convolve(products, columns, 0..2 * k - 1, [a, b], [k, k], pass);
                (done, held) = (done + pass, held + pass);
            }
            field.reduce(result, columns, held);
            columns.fill(products.empty());
            self.store(lanes, result, first, field.words());
            first += L::COUNT;
        }
    }
}

#[inline(always)]
pub(super) fn filled<T: Copy, const LEN: usize>(
    space: &mut Space<T, LEN>,
    len: usize,
    value: T,
) -> &mut [T] {
    space.reserve_exact(len);
    // SAFETY: there is room for `len` items, and each is written before it counts.
    unsafe {
        let items = space.as_mut_ptr();
        for i in 0..len {
            items.add(i).write(value);
        }
        space.set_len(len);
    }
    space
}
