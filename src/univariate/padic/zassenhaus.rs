//! From p-adic factors to true ones.
//!
//! The p-adic factors are kept in classes such that each true factor is a union of classes, so a
//! least union that divides `f` is irreducible. Van Hoeij's lattice merges classes until few are
//! left, and Zassenhaus's search through subsets finishes.
//! Source: Zassenhaus, "On Hensel factorization, I" (1969).

use super::columns::Column;
use super::hensel::Lifting;
use super::van_hoeij::Knapsack;
use crate::control::{Context, Result};
use crate::univariate::sieve::DegreeSieve;

/// Testing the subsets of this many classes costs about as much as one lattice reduction.
const FEW_CLASSES: usize = 11;

/// The spare bits to start with, for `count` p-adic factors.
pub(in crate::univariate) fn first_spare(count: usize) -> u64 {
    (if count <= FEW_CLASSES { count } else { 2 * count + 14 }) as u64
}

/// A polynomial with its p-adic factors, over the ring in which the true ones are wanted.
pub(in crate::univariate) trait Factoring {
    fn lifting(&self) -> &Lifting<'_>;

    /// Lifts until the first columns have about `spare` bits between them. Returns how many should
    /// screen candidates from the start.
    fn start(&mut self, spare: u64) -> Result<usize>;

    /// Raises the precision, and starts the columns again. False abandons the search.
    fn sharpen(&mut self) -> Result<bool>;

    /// The next column that this precision gives.
    fn next_column(&mut self) -> Result<Option<Column>>;

    /// Keeps the product of `members`, some of the `classes` that remain, if it is a true factor. A
    /// refusal is a proof.
    fn take(&mut self, members: &[usize], classes: &[Vec<usize>]) -> Result<bool>;
}

struct Recombination<'a> {
    job: &'a mut dyn Factoring,
    sieve: &'a DegreeSieve,
    context: &'a Context,
    /// For each column seen: the top 64 bits of its fractions, and how far a true sum is from zero.
    screens: Vec<(Vec<u64>, u64)>,
    classes: Vec<Vec<usize>>,
}

/// Has `job` take all irreducible factors but one, whose share of the `count` p-adic ones it returns.
pub(in crate::univariate) fn recombine(
    job: &mut dyn Factoring,
    count: usize,
    sieve: &DegreeSieve,
    context: &Context,
) -> Result<Vec<usize>> {
    let classes = (0..count).map(|i| vec![i]).collect();
    let step = context.step("p-adic recombination", || format!("{count} modular factors"));
    let last = Recombination { job, sieve, context, screens: Vec::new(), classes }.run()?;
    step.end(|| format!("{} digits of precision", job.lifting().digits()));
    Ok(last)
}

impl Recombination<'_> {
    fn run(mut self) -> Result<Vec<usize>> {
        let (count, mut ready) = (self.classes.len(), Vec::new());
        let screens = self.job.start(first_spare(count))?;
        while ready.len() < screens
            && let Some(column) = self.next_column()?
        {
            ready.insert(0, column);
        }
        self.take_unions(1)?;
        if self.classes.len() > FEW_CLASSES {
            let step = self.context.step("van Hoeij", || format!("{} factors", self.classes.len()));
            self.merge_classes(ready)?;
            step.end(|| format!("{} classes left", self.classes.len()));
        }
        for size in 2..=FEW_CLASSES / 2 {
            self.take_unions(size)?;
        }
        Ok(self.classes.concat())
    }

    /// Feeds the lattice, first with the columns that are `ready`, until few classes are left.
    fn merge_classes(&mut self, mut ready: Vec<Column>) -> Result<()> {
        let mut knapsack = Knapsack::new(self.classes.concat(), self.context)?;
        let mut known = self.classes.len();
        while self.classes.len() > FEW_CLASSES {
            if knapsack.is_hungry() {
                let column = if ready.is_empty() { self.next_column()? } else { ready.pop() };
                let Some(column) = column else {
                    if !self.job.sharpen()? {
                        self.classes.clear();
                    }
                    continue;
                };
                if !knapsack.add_column(&column, self.job.lifting().adic) {
                    continue;
                }
            }
            if knapsack.feed(self.context)? {
                let (mut classes, alive) = (knapsack.classes(), self.classes.concat());
                if classes.len() < std::mem::replace(&mut known, classes.len()) {
                    classes.retain(|class| alive.contains(&class[0]));
                    self.classes = classes;
                    self.take_unions(1)?;
                }
            }
        }
        Ok(())
    }

    fn next_column(&mut self) -> Result<Option<Column>> {
        let column = self.job.next_column()?;
        if let Some(Column { fractions, spare }) = &column {
            let top = |x: &Vec<u64>| self.job.lifting().adic.binary(x, 1)[0];
            let tolerance = (1 << 64u64.saturating_sub(*spare)) + 2 * fractions.len() as u64;
            self.screens.push((fractions.iter().map(top).collect(), tolerance));
        }
        Ok(column)
    }

    /// Removes each true factor that is a union of `size` classes, and no more than half of them.
    fn take_unions(&mut self, size: usize) -> Result<()> {
        if 2 * size > self.classes.len() {
            return Ok(());
        }
        let (mut chosen, mut members): (Vec<usize>, _) = ((0..size).collect(), Vec::new());
        while 2 * size <= self.classes.len() && chosen[size - 1] < self.classes.len() {
            // Half of the classes and the other half are the same split.
            if 2 * size == self.classes.len() && chosen[0] > 0 {
                break;
            }
            members.clear();
            members.extend(chosen.iter().flat_map(|&i| &self.classes[i]));
            if self.passes_screens(&members) && self.job.take(&members, &self.classes)? {
                chosen.iter().rev().for_each(|&i| drop(self.classes.remove(i)));
                // The unions that start earlier have all failed.
                chosen = (chosen[0]..chosen[0] + size).collect();
                continue;
            }
            let moving =
                (0..size).rfind(|&i| chosen[i] + size - i < self.classes.len()).unwrap_or(0);
            let start = chosen[moving] + 1;
            chosen[moving..].iter_mut().zip(start..).for_each(|(slot, i)| *slot = i);
        }
        Ok(())
    }

    fn passes_screens(&self, members: &[usize]) -> bool {
        self.screens.iter().all(|(tops, tolerance)| {
            members.iter().fold(*tolerance, |sum, &i| sum.wrapping_add(tops[i])) <= 2 * tolerance
        }) && self.sieve.allows(self.job.lifting().degree(members))
    }
}
