//! Meets each pair of terms, one [chunk](crate::sparse::chunks) of the product at a time.
//!
//! The sums of a chunk stay in cache: in an array over the box of the last variables, where bytes
//! mark the cells in use, or else in a hash table whose monomials are then sorted. Threads take
//! ranges of chunks. Cost: one multiplication for each pair of terms.

use std::ops::Range;

use super::kernel::{Price, Row, Sums};
use super::shape::Shape;
use super::table::Table;
use crate::control::{Context, Result};
use crate::sparse::chunks::{Agenda, Prefix, chunk_counts};
use crate::sparse::sort::falling_order;

/// An array of this size mostly stays in the second-level cache, as few of its lines are used.
const ARRAY_BYTES: f64 = (1 << 22) as f64;
/// Fewer products than this are one chunk, and so is a well filled box of so few cells.
const UNCUT_PRODUCTS: f64 = 1000.0;
const UNCUT_CELLS: f64 = 16384.0;
/// A hash table takes chunks whose pairs have up to this many products, and so stays in cache.
const PAIR_PRODUCTS: f64 = 1000.0;
/// Prices: a pair of chunks in the heap, a row, a byte of a new array, a mark, and a cell's mark in
/// a scan.
const PAIR: f64 = 35.0;
const ROW: f64 = 4.0;
const BYTE: f64 = 0.05;
const MARK: f64 = 0.4;
const SCAN: f64 = 0.03;
/// Prices in a hash table: each product, and each monomial that must be sorted.
const PROBE: f64 = 3.5;
const SORT: f64 = 12.0;
/// Nanoseconds between polls.
const POLL_TIME: f64 = 1e5;

/// The terms of a chunk of each side.
type Pair = [Range<usize>; 2];

pub(super) struct Plan {
    /// The digits before this one make the chunks.
    first: usize,
    in_array: bool,
    price: Price,
    pub time: f64,
    /// The keys of the chunks at which a share ends and the next one starts.
    cuts: Vec<Vec<u64>>,
}

impl Plan {
    pub fn new(shape: &Shape, price: Price, context: &Context) -> Self {
        let (products, digits) = (shape.products(), shape.digits.len());
        let threads = context.threads_for((4.0 * products * price.product) as u64);
        let counts = (products > UNCUT_PRODUCTS
            && (threads > 1 || shape.cells(0) > UNCUT_CELLS.min(products)))
        .then(|| shape.monomials.map(|monomials| chunk_counts(shape.layout, monomials)));
        let chunks = |side: usize, first: usize| match (&counts, shape.digits.get(first)) {
            (Some(counts), Some(digit)) => counts[side][digit.variable] as f64,
            (Some(_), None) => shape.terms[side] as f64,
            (None, _) => 1.0,
        };
        let share = if shape.is_square { 0.5 } else { 1.0 };
        let pairs = |first| chunks(0, first) * chunks(1, first) * share;
        let walk = |first| {
            let rows = shape.terms[0] as f64 * chunks(1, first) * share;
            PAIR * pairs(first) + ROW * rows + products * price.product
        };
        // Threads need chunks to share.
        let cuts = match counts {
            Some(_) => usize::from(threads > 1 && digits > 1)..digits,
            None => 0..1,
        };
        let is_short = |&first: &usize| products <= PAIR_PRODUCTS * pairs(first);
        let first =
            cuts.clone().find(is_short).unwrap_or(if counts.is_some() { digits } else { 0 });
        let time = walk(first) + PROBE * products + SORT * products.min(shape.cells(0));
        let mut best = Self { first, in_array: false, price, time, cuts: Vec::new() };
        for first in cuts.rev() {
            let cells = shape.cells(first);
            if cells * price.sum_bytes as f64 > ARRAY_BYTES {
                break;
            }
            let scanned = (shape.cells(0) / cells).min(pairs(first)) * cells;
            let reading = (scanned * price.empty).min(scanned * SCAN + products * MARK);
            let time = walk(first) + reading + BYTE * cells * (price.sum_bytes + 1) as f64;
            if time < best.time {
                (best.first, best.in_array, best.time) = (first, true, time);
            }
        }
        if threads > 1 && best.first > 0 {
            best.cut(shape, context.shares_for(best.work()));
        }
        best
    }

    /// Chunks from the digit `first` on, whatever that costs.
    #[cfg(test)]
    pub fn forced(
        shape: &Shape,
        price: Price,
        (first, in_array): (usize, bool),
        shares: usize,
    ) -> Self {
        let mut plan = Self { first, in_array, price, time: 1e9, cuts: Vec::new() };
        if first > 0 {
            plan.cut(shape, shares);
        }
        plan
    }

    /// Cuts at quantiles of a sample of the products.
    fn cut(&mut self, shape: &Shape, shares: usize) {
        const SAMPLE: usize = 32;
        let (prefix, mut keys) = (shape.prefix(self.first), Vec::<Vec<u64>>::new());
        for (i, j) in (0..SAMPLE).flat_map(|i| (0..SAMPLE).map(move |j| (i, j))) {
            let a = shape.monomial(0, (2 * i + 1) * shape.terms[0] / (2 * SAMPLE));
            let b = shape.monomial(1, (2 * j + 1) * shape.terms[1] / (2 * SAMPLE));
            keys.push(prefix.of(a).zip(prefix.of(b)).map(|(a, b)| a + b).collect());
        }
        keys.sort_unstable_by(|a, b| b.cmp(a));
        self.cuts = (1..shares).map(|share| keys[share * keys.len() / shares].clone()).collect();
        self.cuts.dedup();
    }

    pub fn shares(&self) -> usize {
        self.cuts.len() + 1
    }

    /// In vector multiplications.
    pub fn work(&self) -> u64 {
        (4.0 * self.time) as u64
    }

    /// The monomials of one share of the product. `sums` is left with their coefficients.
    pub fn run(
        &self,
        shape: &Shape,
        share: usize,
        sums: &mut dyn Sums,
        context: &Context,
    ) -> Result<Vec<u64>> {
        let mut chunks = Chunks {
            plan: self,
            shape,
            sums,
            context,
            places: Default::default(),
            marks: Vec::new(),
            table: Table::new(shape.layout.words()),
            cells: Vec::new(),
            unpolled: 0,
            monomials: Vec::new(),
        };
        if self.in_array {
            context.check_memory(shape.terms[1], 8)?;
            chunks.places = [0, 1].map(|side| shape.places(side, self.first));
        }
        match self.first {
            0 => chunks.sum(&[], &[shape.terms.map(|terms| 0..terms)])?,
            first => self.walk(shape, &shape.prefix(first), share, &mut chunks)?,
        }
        Ok(chunks.monomials)
    }

    /// Goes down the chunks of a share, with the pairs that add to each.
    fn walk(
        &self,
        shape: &Shape,
        prefix: &Prefix,
        share: usize,
        chunks: &mut Chunks,
    ) -> Result<()> {
        chunks.context.check_memory(shape.terms[1], 64)?;
        let words = shape.layout.words();
        let [rows, columns] = shape.monomials.map(|monomials| prefix.chunks_of(monomials));
        let heads = |row: usize, column: &Range<usize>| {
            [shape.monomial(0, rows[row].start), shape.monomial(1, column.start)]
        };
        let ceiling = share.checked_sub(1).map(|above| &self.cuts[above]);
        let mut next: Vec<usize> = (0..rows.len())
            .map(|row| {
                let done = columns.partition_point(|column| {
                    let [a, b] = heads(row, column);
                    let key = prefix.of(a).zip(prefix.of(b)).map(|(a, b)| a + b);
                    ceiling.is_some_and(|ceiling| key.ge(ceiling.iter().copied()))
                });
                done.max(if shape.is_square { row } else { 0 })
            })
            .collect();
        let mut agenda = Agenda::new(rows.len(), words);
        let queue = |agenda: &mut Agenda, row: usize, column: usize| {
            if let Some([a, b]) = columns.get(column).map(|column| heads(row, column)) {
                agenda.push(row, prefix, a, b);
            }
        };
        next.iter().enumerate().for_each(|(row, &column)| queue(&mut agenda, row, column));
        let (floor, mut key, mut pairs) = (self.cuts.get(share), vec![0; words], Vec::new());
        while let Some(top) =
            agenda.top().filter(|&top| floor.is_none_or(|floor| top >= &floor[..]))
        {
            key.copy_from_slice(top);
            pairs.clear();
            while let Some(row) = agenda.pop_at(&key) {
                pairs.push([rows[row].clone(), columns[next[row]].clone()]);
                next[row] += 1;
                queue(&mut agenda, row, next[row]);
            }
            chunks.sum(&key, &pairs)?;
        }
        Ok(())
    }
}

/// The state of one share.
struct Chunks<'a> {
    plan: &'a Plan,
    shape: &'a Shape<'a>,
    sums: &'a mut dyn Sums,
    context: &'a Context,
    /// For an array, the cell of each term of each side.
    places: [Vec<u32>; 2],
    marks: Vec<u8>,
    table: Table,
    cells: Vec<u32>,
    /// Products since the last poll.
    unpolled: usize,
    monomials: Vec<u64>,
}

impl Chunks<'_> {
    /// Appends the chunk that `pairs` add up to.
    fn sum(&mut self, key: &[u64], pairs: &[Pair]) -> Result<()> {
        let products = pairs.iter().map(|[rows, columns]| rows.len() * columns.len()).sum();
        if self.plan.in_array {
            self.in_array(key, pairs, products)
        } else {
            self.in_table(pairs, products)
        }
    }

    #[inline(always)]
    fn for_each_row(
        &mut self,
        pairs: &[Pair],
        mut visit: impl FnMut(&mut Self, Row) -> Result<()>,
    ) -> Result<()> {
        let between_polls = (POLL_TIME / self.plan.price.product) as usize;
        for [rows, columns] in pairs {
            let is_doubled = self.shape.is_square;
            for term in rows.clone() {
                let mut columns = columns.clone();
                if is_doubled && rows.start == columns.start {
                    visit(self, Row { term, is_doubled: false, columns: term..term + 1 })?;
                    columns.start = term + 1;
                }
                self.unpolled += columns.len() + 16;
                visit(self, Row { term, is_doubled, columns })?;
                if self.unpolled > between_polls {
                    self.unpolled = 0;
                    self.context.poll()?;
                }
            }
        }
        Ok(())
    }

    fn in_array(&mut self, key: &[u64], pairs: &[Pair], products: usize) -> Result<()> {
        const BLOCK: usize = 32;
        let (context, [row_places, column_places]) = (self.context, &self.places);
        let cell = |row: usize, column: usize| (row_places[row] + column_places[column]) as usize;
        let end = pairs.iter().map(|[r, c]| cell(r.start, c.start) + 1).max().unwrap_or(0);
        let start = pairs.iter().map(|[r, c]| cell(r.end - 1, c.end - 1)).min().unwrap_or(0);
        self.sums.make_room(end, context)?;
        let span = (end - start) as f64;
        let is_marked = span * SCAN + products as f64 * MARK < span * self.plan.price.empty;
        if is_marked && self.marks.len() < end {
            self.marks.resize(end.next_multiple_of(BLOCK), 0);
        }
        self.for_each_row(pairs, |this, row| {
            let (offset, cells) =
                (this.places[0][row.term] as usize, &this.places[1][row.columns.clone()]);
            this.sums.add(&row, offset, cells);
            if is_marked {
                let marks = &mut this.marks[offset..];
                cells.iter().for_each(|&cell| marks[cell as usize] = 1);
            }
            Ok(())
        })?;
        self.cells.clear();
        self.cells.reserve((end - start).min(if is_marked { products } else { usize::MAX }));
        if is_marked {
            let blocks = self.marks.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate();
            for (index, block) in blocks.take(end.div_ceil(BLOCK)).skip(start / BLOCK).rev() {
                if *block == [0; BLOCK] {
                    continue;
                }
                // A product gathers the low bits of eight bytes in one.
                let gather = |set: u32, bytes: &[u8; 8]| {
                    set << 8
                        | (u64::from_le_bytes(*bytes).wrapping_mul(0x0102_0408_1020_4080) >> 56)
                            as u32
                };
                let mut set = block.as_chunks().0.iter().rev().fold(0, gather);
                *block = [0; BLOCK];
                while let Some(bit) = set.checked_ilog2() {
                    self.cells.push((index * BLOCK) as u32 + bit);
                    set ^= 1 << bit;
                }
            }
        } else {
            self.cells.extend((start as u32..end as u32).rev());
        }
        self.sums.take(&mut self.cells, context)?;
        self.shape.push_monomials(self.plan.first, key, &self.cells, &mut self.monomials, context)
    }

    fn in_table(&mut self, pairs: &[Pair], products: usize) -> Result<()> {
        /// Room for so many sums is made before any is known to be needed.
        const FIRST_SUMS: usize = 1 << 12;
        let (context, shape, words) = (self.context, self.shape, self.shape.layout.words());
        self.table.clear();
        let room = self.table.make_room(products.min(FIRST_SUMS), context)?;
        self.sums.make_room(room.unwrap_or(0), context)?;
        self.for_each_row(pairs, |this, row| {
            if let Some(room) = this.table.make_room(row.columns.len(), context)? {
                this.sums.make_room(room, context)?;
            }
            let run = &shape.monomials[1][row.columns.start * words..row.columns.end * words];
            this.table.locate(shape.monomial(0, row.term), run, &mut this.cells);
            this.sums.add(&row, 0, &this.cells);
            Ok(())
        })?;
        let known = self.table.monomials();
        let mut order = falling_order(known, words, context)?;
        self.sums.take(&mut order, context)?;
        context.reserve(&mut self.monomials, order.len() * words)?;
        match words {
            1 => self.monomials.extend(order.iter().map(|&index| known[index as usize])),
            _ => order.iter().for_each(|&index| {
                self.monomials.extend_from_slice(&known[index as usize * words..][..words]);
            }),
        }
        Ok(())
    }
}
