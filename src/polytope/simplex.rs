//! Whether a point is a convex combination of others, by the simplex method in exact integers.
//!
//! The program asks for weights `λ >= 0` with `sum of λ_i (u_i, 1) = (p, 1)`, and minimizes the sum
//! of one artificial variable for each row. The inverse of the basis is kept multiplied by its
//! determinant, so each division is exact. The lexicographic ratio test rules out cycling.
//! Cost: for `m` coordinates, O(m^2) integer operations for each pivot, and `m` word
//! multiplications for each column that is priced.

use std::cmp::Ordering;

use super::Points;
use crate::arith::Int;
use crate::control::{Context, Result};

/// Columns priced before the best so far enters: they cost about as much as the pivot.
const BLOCK: usize = 256;

/// Whether `point` is in the hull of `others`, as far as the coordinates `free` tell.
pub(super) fn is_in_hull(
    points: &Points,
    point: usize,
    others: &[usize],
    free: &[usize],
    context: &Context,
) -> Result<bool> {
    let program = Program { points, free };
    let mut tableau = Tableau::new(&program.column(point), context)?;
    let mut blocks = others.chunks(BLOCK).cycle();
    while !tableau.objective()[0].is_zero() {
        let prices = &tableau.objective()[1..];
        let rounded = Rounded::new(prices, &program);
        let mut entering = None;
        for block in blocks.by_ref().take(others.len().div_ceil(BLOCK)) {
            context.poll()?;
            entering = program.improving(block, prices, &rounded);
            if entering.is_some() {
                break;
            }
        }
        // With no improving column, the prices are a hyperplane between the point and the others.
        let Some(entering) = entering else { return Ok(false) };
        tableau.pivot(&program.column(entering), context)?;
    }
    Ok(true)
}

struct Program<'a> {
    points: &'a Points,
    free: &'a [usize],
}

impl Program<'_> {
    fn column(&self, point: usize) -> Vec<Int> {
        let coordinates = self.points.get(point);
        self.free.iter().map(|&j| coordinates[j].into()).chain([Int::ONE]).collect()
    }

    /// A point of `block` whose column has a positive price, if there is one.
    fn improving(&self, block: &[usize], prices: &[Int], rounded: &Rounded) -> Option<usize> {
        let (constant, weights) = rounded.prices.split_last().expect("the row of ones");
        let (mut best, mut highest) = (None, 0);
        for &point in block {
            let coordinates = self.points.get(point);
            let products =
                self.free.iter().zip(weights).map(|(&j, w)| i64::from(coordinates[j]) * w);
            let above = constant + products.sum::<i64>();
            if above > highest
                && (above > rounded.error || dot(prices, &self.column(point)) > Int::ZERO)
            {
                (best, highest) = (Some(point), above);
            }
        }
        best
    }
}

/// Prices over a power of two, rounded up so far that a column's price fits a word.
struct Rounded {
    prices: Vec<i64>,
    /// A column's rounded price is too high by at most this, and never too low.
    error: i64,
}

impl Rounded {
    fn new(prices: &[Int], program: &Program) -> Self {
        let widths = program.free.iter().map(|&j| i64::from(program.points.widths[j]));
        let column_sum = 1 + widths.sum::<i64>();
        let room = u64::from(61 - column_sum.ilog2());
        let shift = prices.iter().map(Int::bits).max().unwrap_or(0).saturating_sub(room);
        let round = |price: &Int| match shift {
            0 => price.to_i64(),
            _ => (&(price >> shift) + &Int::ONE).to_i64(),
        };
        let prices = prices.iter().map(|price| round(price).expect("shifted to fit")).collect();
        Self { prices, error: if shift == 0 { 0 } else { column_sum } }
    }
}

/// Each row holds the value of a basic variable and then a row of the inverse of the basis. The
/// last row is the objective and the prices. All are multiplied by `determinant`, which is positive.
struct Tableau {
    rows: Vec<Vec<Int>>,
    determinant: Int,
}

impl Tableau {
    /// The artificial basis for a positive `target`.
    fn new(target: &[Int], context: &Context) -> Result<Self> {
        let size = target.len();
        context.check_memory((size + 1).saturating_mul(size + 1), size_of::<Int>())?;
        let mut rows = vec![vec![Int::ZERO; size + 1]; size];
        let mut objective = vec![Int::ONE; size + 1];
        objective[0] = target.iter().fold(Int::ZERO, |sum, value| &sum + value);
        for (i, (row, value)) in rows.iter_mut().zip(target).enumerate() {
            (row[0], row[i + 1]) = (value.clone(), Int::ONE);
        }
        rows.push(objective);
        Ok(Self { rows, determinant: Int::ONE })
    }

    fn objective(&self) -> &[Int] {
        &self.rows[self.rows.len() - 1]
    }

    /// Brings `column`, whose price is positive, into the basis.
    fn pivot(&mut self, column: &[Int], context: &Context) -> Result<()> {
        context.check_memory(self.rows.len().pow(2), self.determinant.bits() as usize / 8)?;
        let mut entries = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            context.poll()?;
            entries.push(dot(&row[1..], column));
        }
        let by_ratio = |&a: &usize, &b: &usize| {
            let pairs = self.rows[a].iter().zip(&self.rows[b]);
            let mut orders = pairs.map(|(x, y)| (x * &entries[b]).cmp(&(y * &entries[a])));
            orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
        };
        let leaving = (0..column.len()).filter(|&i| entries[i] > Int::ZERO).min_by(by_ratio);
        let leaving = leaving.expect("the objective is bounded below");
        let (pivot_row, pivot) = (std::mem::take(&mut self.rows[leaving]), &entries[leaving]);
        for (row, entry) in self.rows.iter_mut().zip(&entries) {
            context.poll()?;
            for (cell, other) in row.iter_mut().zip(&pivot_row) {
                *cell = eliminate([cell, pivot, other, entry, &self.determinant]);
            }
        }
        (self.rows[leaving], self.determinant) = (pivot_row, pivot.clone());
        Ok(())
    }
}

/// `(a b - c d) / e`, which is exact.
#[inline]
fn eliminate(operands: [&Int; 5]) -> Int {
    if let [Some(a), Some(b), Some(c), Some(d), Some(e)] = operands.map(Int::to_i64) {
        let [a, b, c, d, e] = [a, b, c, d, e].map(i128::from);
        return ((a * b - c * d) / e).into();
    }
    let [a, b, c, d, e] = operands;
    (&(a * b) - &(c * d)).quotient(e)
}

fn dot(a: &[Int], b: &[Int]) -> Int {
    a.iter().zip(b).fold(Int::ZERO, |sum, (a, b)| &sum + &(a * b))
}
