//! Van Hoeij's lattice, fed a few bits at a time so that its entries stay in doubles.
//!
//! A row has a multiplier for each p-adic factor, then for each column the sum of the multiplied
//! fractions, less a whole number, scaled. Invariant: the 0-1 vector of each true factor extends to
//! a lattice vector no longer than the bound.
//! Sources: van Hoeij, "Factoring polynomials and the knapsack problem" (2002); van Hoeij and
//! Novocin, "Gradual sub-lattice reduction and a new complexity for factoring polynomials" (2010).

use super::adic::Adic;
use super::columns::Column;
use crate::arith::lll::{self, Basis, EXACT_BITS, height};
use crate::control::{Context, Error, Result};

/// Bits for each reduction. More would leave too few of a double's 53 for the orthogonalization.
const FEED_BITS: u32 = 24;
/// Room for the entries to grow during a reduction.
const HEADROOM_BITS: u32 = 6;

pub(super) struct Knapsack {
    basis: Basis,
    /// The p-adic factors that the multipliers stand for.
    members: Vec<usize>,
    /// Multipliers are stored times `2^scale`, which outweighs the truncation of the fractions.
    scale: u32,
    width: usize,
    squared_bound: f64,
    /// The fractions of the last column, without the bits already fed, and how many are to come.
    fractions: Vec<Vec<u64>>,
    unfed: u64,
}

impl Knapsack {
    pub fn new(members: Vec<usize>, context: &Context) -> Result<Self> {
        let (width, scale) = (members.len(), members.len().ilog2() + 3);
        context.check_memory(width * width, 8)?;
        let unit = (1u64 << scale) as f64;
        let row =
            |i| (0..width.next_multiple_of(8)).map(|j| if i == j { unit } else { 0.0 }).collect();
        let (basis, squared_bound) = ((0..width).map(row).collect(), width as f64 * unit * unit);
        Ok(Self { basis, members, scale, width, squared_bound, fractions: Vec::new(), unfed: 0 })
    }

    pub fn is_hungry(&self) -> bool {
        self.unfed == 0
    }

    pub fn add_column(&mut self, column: &Column) {
        self.fractions = self.members.iter().map(|&i| column.fractions[i].clone()).collect();
        self.unfed = column.spare + u64::from(self.scale) - 1;
        // Each truncated fraction adds less than 1 to the entry of a true factor.
        self.squared_bound += (((1 << (self.scale - 1)) + self.members.len()) as f64).powi(2);
        self.width += 1;
        self.basis.insert(0, Vec::new());
        self.basis.iter_mut().for_each(|row| row.resize(self.width.next_multiple_of(8), 0.0));
        self.basis[0][self.width - 1] = 1.0;
    }

    /// Feeds bits of the last column until the rows need reducing, and reduces them. Returns whether
    /// rows were discarded.
    pub fn feed(&mut self, adic: &Adic, context: &Context) -> Result<bool> {
        let (last, count) = (self.width - 1, self.members.len());
        let size = self.basis.iter().map(|row| height(row)).fold(1.0, f64::max) as u64;
        let room = (EXACT_BITS - HEADROOM_BITS).saturating_sub(size.ilog2() + 1);
        if room < 2 {
            return Err(Error::limit(format!("{count} modular factors are too many to recombine")));
        }
        let target = size.ilog2() + 1 + room.min(FEED_BITS);
        while self.unfed > 0 {
            context.poll()?;
            // An entry and the sum of the multipliers both grow by the bits fed.
            let growing = |row: &Vec<f64>| {
                let multipliers =
                    row[..count].iter().map(|&x| (x as i64 >> self.scale).unsigned_abs());
                multipliers.sum::<u64>() + row[last].abs() as u64
            };
            let used = self.basis.iter().map(growing).fold(1, u64::max).ilog2() + 1;
            let bits = u64::from(target.saturating_sub(used)).min(self.unfed) as u32;
            if 2 * bits < room.min(FEED_BITS) && u64::from(bits) < self.unfed {
                break;
            }
            let digits: Vec<i64> =
                self.fractions.iter_mut().map(|x| adic.shift_out(x, bits) as i64).collect();
            for row in &mut self.basis {
                let terms =
                    row.iter().zip(&digits).map(|(&x, digit)| (x as i64 >> self.scale) * digit);
                row[last] = (((row[last] as i64) << bits) + terms.sum::<i64>()) as f64;
            }
            self.unfed -= u64::from(bits);
        }
        let rows = self.basis.len();
        lll::reduce(&mut self.basis, self.squared_bound.sqrt() * 1.001, context)?;
        Ok(self.basis.len() < rows)
    }

    /// The sets of factors that no row tells apart. Each true factor is a union of them.
    pub fn classes(&self) -> Vec<Vec<usize>> {
        let multipliers = |i: usize| self.basis.iter().map(move |row| row[i] as i64);
        let mut order: Vec<usize> = (0..self.members.len()).collect();
        order.sort_by(|&i, &j| multipliers(i).cmp(multipliers(j)));
        let classes = order.chunk_by(|&i, &j| multipliers(i).eq(multipliers(j)));
        classes.map(|class| class.iter().map(|&i| self.members[i]).collect()).collect()
    }
}
