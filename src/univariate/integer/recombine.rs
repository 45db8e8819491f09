//! From p-adic factors to true ones.
//!
//! The p-adic factors are kept in classes such that each true factor is a union of classes, so a
//! least union that divides `f` is irreducible. The lattice merges classes until few are left, and
//! subsets finish.

use super::adic::coefficient;
use super::columns::{Column, Columns, column_bits};
use super::hensel::Lifting;
use super::knapsack::Knapsack;
use super::modular::{exact_quotient, make_primitive};
use crate::arith::Int;
use crate::control::{Context, Result};
use crate::univariate::sieve::DegreeSieve;

/// Testing the subsets of this many classes costs about as much as one lattice reduction.
const FEW_CLASSES: usize = 11;
/// Columns that screen candidates from the start. One is too few where traces cancel in pairs.
const SCREENS: usize = 3;
/// A column with fewer spare bits than this tells too little.
const LEAST_SPARE: u64 = 6;

pub(super) struct Recombination<'a> {
    f: &'a [Int],
    envelope: &'a [u64],
    sieve: DegreeSieve,
    lifting: Lifting<'a>,
    context: &'a Context,
    /// For each column seen: the top 64 bits of its fractions, and how far a true sum is from zero.
    screens: Vec<(Vec<u64>, u64)>,
    classes: Vec<Vec<usize>>,
    /// `f` without the factors found.
    rest: Vec<Int>,
    factors: Vec<Vec<Int>>,
}

impl<'a> Recombination<'a> {
    pub fn new(
        f: &'a [Int],
        envelope: &'a [u64],
        sieve: DegreeSieve,
        lifting: Lifting<'a>,
        count: usize,
        context: &'a Context,
    ) -> Self {
        let (classes, rest) = ((0..count).map(|i| vec![i]).collect(), f.to_vec());
        Self {
            f,
            envelope,
            sieve,
            lifting,
            context,
            screens: vec![],
            classes,
            rest,
            factors: vec![],
        }
    }

    pub fn run(mut self) -> Result<Vec<Vec<Int>>> {
        let (count, adic) = (self.classes.len(), self.lifting.adic);
        let spare =
            if count <= FEW_CLASSES { count as u64 + LEAST_SPARE } else { 2 * count as u64 + 20 };
        self.lifting.lift_to(adic.digits_for(column_bits(self.envelope, 1) + spare))?;
        let (mut columns, mut ready) = (Columns::new(&self.lifting, count), Vec::new());
        // Two classes are cheaper to try than to screen, if that takes no lifting.
        let screens =
            if count == 2 && self.digits_to_decide(self.f.len() / 2) == 1 { 0 } else { SCREENS };
        while ready.len() < screens
            && let Some(column) = self.next_column(&mut columns)?
        {
            ready.insert(0, column);
        }
        self.take_unions(1)?;
        if self.classes.len() > FEW_CLASSES {
            let mut knapsack = Knapsack::new(self.classes.concat(), self.context)?;
            let mut known = self.classes.len();
            while self.classes.len() > FEW_CLASSES {
                if knapsack.is_hungry() {
                    let column = if ready.is_empty() {
                        self.next_column(&mut columns)?
                    } else {
                        ready.pop()
                    };
                    let Some(column) = column else {
                        self.lifting.lift_to(2 * self.lifting.digits())?;
                        columns = Columns::new(&self.lifting, count);
                        continue;
                    };
                    knapsack.add_column(&column);
                }
                if knapsack.feed(adic, self.context)? {
                    let (mut classes, alive) = (knapsack.classes(), self.classes.concat());
                    if classes.len() < std::mem::replace(&mut known, classes.len()) {
                        classes.retain(|class| alive.contains(&class[0]));
                        self.classes = classes;
                        self.take_unions(1)?;
                    }
                }
            }
        }
        for size in 2..=FEW_CLASSES / 2 {
            self.take_unions(size)?;
        }
        self.factors.push(self.rest);
        Ok(self.factors)
    }

    fn next_column(&mut self, columns: &mut Columns) -> Result<Option<Column>> {
        let column =
            columns.next(&self.lifting, self.f, self.envelope, LEAST_SPARE, self.context)?;
        if let Some(Column { fractions, spare }) = &column {
            let top = |x: &Vec<u64>| self.lifting.adic.shift_out(&mut x.clone(), 64);
            let tolerance = (1 << 64u64.saturating_sub(*spare)) + fractions.len() as u64;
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
            if self.passes_screens(&members) && self.take(&members)? {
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

    fn degree(&self, members: &[usize]) -> usize {
        members.iter().map(|&i| self.lifting.factor(i)[0].len() - 1).sum()
    }

    fn passes_screens(&self, members: &[usize]) -> bool {
        self.screens.iter().all(|(tops, tolerance)| {
            members.iter().fold(*tolerance, |sum, &i| sum.wrapping_add(tops[i])) <= 2 * tolerance
        }) && self.sieve.allows(self.degree(members))
    }

    /// Enough digits for any factor of this degree, scaled to the leading coefficient of `f`: its
    /// coefficients are at most `2^degree` times the Euclidean norm of `f` (Mignotte).
    fn digits_to_decide(&self, degree: usize) -> usize {
        let norm =
            self.envelope.iter().max().unwrap_or(&0) + u64::from(self.f.len().ilog2() / 2 + 1);
        self.lifting.adic.digits_for(norm + degree as u64 + 1)
    }

    /// Removes the product of `members` if it is a true factor. A refusal is a proof.
    fn take(&mut self, members: &[usize]) -> Result<bool> {
        let complement = 2 * self.degree(members) >= self.rest.len();
        let mut side = members.to_vec();
        if complement {
            side = self.classes.concat();
            side.retain(|i| !members.contains(i));
        }
        let degree = self.degree(&side);
        // A factor's coefficients are seldom much longer than the top ones of `f`.
        let likely = self.envelope[..=degree].iter().max().unwrap_or(&0) + 8;
        let enough = self.digits_to_decide(degree);
        let mut digits = self.lifting.adic.digits_for(likely).min(enough);
        loop {
            let mut factor = self.candidate(&side, digits)?;
            if let Some(mut cofactor) = exact_quotient(&self.rest, &factor, self.context)? {
                if complement {
                    std::mem::swap(&mut factor, &mut cofactor);
                }
                self.factors.push(factor);
                self.rest = cofactor;
                return Ok(true);
            }
            if std::mem::replace(&mut digits, enough) == enough {
                return Ok(false);
            }
        }
    }

    fn candidate(&mut self, members: &[usize], digits: usize) -> Result<Vec<Int>> {
        self.lifting.lift_to(digits)?;
        let adic = self.lifting.adic;
        let leading = adic.expand(&self.rest[self.rest.len() - 1], digits);
        let mut product: Vec<_> = leading.into_iter().map(|digit| vec![digit]).collect();
        for &i in members {
            product = adic.mul(&product, self.lifting.factor(i), self.context)?;
        }
        let mut candidate = Vec::with_capacity(product[0].len());
        for i in 0..product[0].len() {
            self.context.poll()?;
            candidate.push(adic.symmetric(&coefficient(&product, i)));
        }
        make_primitive(&mut candidate);
        Ok(candidate)
    }
}
