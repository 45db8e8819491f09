//! Van Hoeij's lattice, fed a few bits at a time so that doubles can reduce it.
//!
//! A row has a multiplier for each p-adic factor, then for each column the sum of the multiplied
//! fractions, less a whole number, scaled. Invariant: the 0-1 vector of each true factor extends to
//! a lattice vector no longer than the bound.
//! Sources: van Hoeij, "Factoring polynomials and the knapsack problem" (2002); van Hoeij and
//! Novocin, "Gradual sub-lattice reduction and a new complexity for factoring polynomials" (2010).

use super::columns::Column;
use super::digits::Adic;
use crate::arith::lll::{self, EXACT_BITS};
use crate::arith::{Arrange, Int, IntSum, limbs};
use crate::control::{Context, Result};

/// Bits for each reduction. More would leave too few of a double's 53 for the orthogonalization.
const FEED_BITS: u64 = 24;
/// A feed on which doubles fail is taken back and halved, as far as this. Exact reduction is forty
/// times slower.
const LEAST_FEED_BITS: u64 = 6;
/// Room for the entries to grow during a reduction.
const HEADROOM_BITS: u64 = 6;

pub(super) struct Knapsack {
    basis: Vec<Vec<Int>>,
    /// The p-adic factors that the multipliers stand for.
    members: Vec<usize>,
    /// Multipliers are stored times `2^scale`, which outweighs the truncation of the fractions.
    scale: u32,
    width: usize,
    squared_bound: f64,
    /// The fractions of the last column in binary, how many of their bits are below those fed, and
    /// how many of these are to come.
    fractions: Vec<Vec<u64>>,
    position: u64,
    unfed: u64,
    feed_bits: u64,
}

impl Knapsack {
    pub fn new(members: Vec<usize>, context: &Context) -> Result<Self> {
        let (width, scale) = (members.len(), members.len().ilog2() + 3);
        context.check_memory(width * width, size_of::<Int>())?;
        let row = |i| (0..width).map(|j| Int::from(u64::from(i == j) << scale)).collect();
        let (basis, squared_bound) = ((0..width).map(row).collect(), (width << (2 * scale)) as f64);
        Ok(Self {
            basis,
            members,
            scale,
            width,
            squared_bound,
            fractions: Vec::new(),
            position: 0,
            unfed: 0,
            feed_bits: FEED_BITS,
        })
    }

    pub fn is_hungry(&self) -> bool {
        self.unfed == 0
    }

    /// Declines a column on which each row is already as small as a true factor would be.
    pub fn add_column(&mut self, column: &Column, adic: &Adic) -> bool {
        let binary =
            |words| self.members.iter().map(move |&i| adic.binary(&column.fractions[i], words));
        let tops: Vec<_> = binary(1).map(|words| words[0]).collect();
        let is_silent = |row: &Vec<Int>| {
            let terms = row
                .iter()
                .zip(&tops)
                .map(|(c, &top)| Some(((c.to_i64()? >> self.scale) as u64).wrapping_mul(top)));
            let sum = terms.into_iter().try_fold(0, |sum: u64, term| Some(sum.wrapping_add(term?)));
            sum.is_some_and(|sum| (sum as i64).unsigned_abs() >> (64 - column.spare.min(32)) == 0)
        };
        if self.basis.iter().all(is_silent) {
            return false;
        }
        let unfed = column.spare + u64::from(self.scale) - 1;
        let words = unfed as usize / 64 + 2;
        let reversed = |words: Vec<u64>| words.into_iter().rev().collect();
        self.fractions = binary(words).map(reversed).collect();
        (self.position, self.unfed) = (64 * words as u64, unfed);
        // Each truncated fraction adds less than 1 to the entry of a true factor, or a hair more.
        self.squared_bound += (((1 << (self.scale - 1)) + self.members.len()) as f64).powi(2);
        self.width += 1;
        self.basis.insert(0, Vec::new());
        self.basis.iter_mut().for_each(|row| row.resize(self.width, Int::ZERO));
        self.basis[0][self.width - 1] = Int::ONE;
        true
    }

    /// Feeds bits of the last column until the rows need reducing, and reduces them. Returns whether
    /// rows were discarded.
    pub fn feed(&mut self, context: &Context) -> Result<bool> {
        let (rows, last, bound) =
            (self.basis.len(), self.width - 1, self.squared_bound.sqrt() * 1.001);
        while self.feed_bits > LEAST_FEED_BITS {
            let column: Vec<_> = self.basis.iter().map(|row| row[last].clone()).collect();
            let (before, careful) = ((self.position, self.unfed), self.feed_bits < FEED_BITS);
            self.shift_in(context)?;
            if lll::reduce_in_doubles(&mut self.basis, bound, careful, context)? {
                return Ok(self.basis.len() < rows);
            }
            context.note(|| "doubles lost this lattice: feeding it fewer bits");
            self.basis.iter_mut().zip(column).for_each(|(row, entry)| row[last] = entry);
            ((self.position, self.unfed), self.feed_bits) = (before, self.feed_bits / 2);
        }
        self.shift_in(context)?;
        lll::reduce(&mut self.basis, bound, context)?;
        Ok(self.basis.len() < rows)
    }

    fn shift_in(&mut self, context: &Context) -> Result<()> {
        let (last, count) = (self.width - 1, self.members.len());
        let size = lll::entry_bits(&self.basis);
        // Past the reach of doubles the reduction is exact, and takes any number of bits.
        let room = match (u64::from(EXACT_BITS) - HEADROOM_BITS).saturating_sub(size) {
            ..4 => FEED_BITS,
            room => room.min(self.feed_bits),
        };
        let unit = Int::from(1u64 << self.scale);
        let multipliers = size.saturating_sub(self.scale.into()) + u64::from(count.ilog2());
        while self.unfed > 0 {
            context.poll()?;
            // An entry and the sum of the multipliers both grow by the bits fed.
            let used = self.basis.iter().map(|row| row[last].bits()).fold(multipliers, u64::max);
            let bits = (size + room).saturating_sub(used).min(self.unfed);
            if 2 * bits < room && bits < self.unfed {
                break;
            }
            self.position -= bits;
            let next = |x: &Vec<u64>| (limbs::word_at(x, self.position) % (1 << bits)).into();
            let digits: Vec<Int> = self.fractions.iter().map(next).collect();
            for row in &mut self.basis {
                let shifted = &row[last] * &(1u64 << bits).into();
                row[last] = &shifted + &IntSum::dot(row, &digits).quotient(&unit);
            }
            self.unfed -= bits;
        }
        Ok(())
    }

    /// The sets of factors that no row tells apart. Each true factor is a union of them.
    pub fn classes(&self) -> Vec<Vec<usize>> {
        let multipliers = |i: usize| self.basis.iter().map(move |row| &row[i]);
        let mut order: Vec<usize> = (0..self.members.len()).collect();
        order.arrange_by(|&i, &j| multipliers(i).cmp(multipliers(j)));
        let classes = order.chunk_by(|&i, &j| multipliers(i).eq(multipliers(j)));
        classes.map(|class| class.iter().map(|&i| self.members[i]).collect()).collect()
    }
}
