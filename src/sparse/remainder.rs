//! A dividend less the products of a divisor and a growing quotient, one chunk at a time.
//!
//! Once the quotient is complete, the chunks that are left are independent, so threads share them.

use std::ops::Range;

use super::Poly;
use super::accumulator::{Accumulator, Run};
use super::chunks::{Agenda, Prefix};
use crate::control::{Context, Result};
use crate::field::Ring;

/// A product of two terms costs about as much as this many vector multiplications.
const PRODUCT_WORK: f64 = 16.0;

pub(super) struct Remainder<'a, R: Ring> {
    terms: Terms<'a, R::Elem>,
    sweep: Sweep<'a, R>,
}

/// The polynomials, each with the cells of its terms.
struct Terms<'a, E> {
    prefix: Prefix,
    dividend: (&'a Poly<E>, Vec<u32>),
    one: (Poly<E>, Vec<u32>),
    negated_divisor: (Poly<E>, Vec<u32>),
    quotient: (Poly<E>, Vec<u32>),
    /// The chunks of the divisor. The first is left to the caller.
    rows: Vec<Range<usize>>,
    /// The chunks of the quotient.
    columns: Vec<Range<usize>>,
}

/// A place in the walk down the chunks.
struct Sweep<'a, R: Ring> {
    sums: Accumulator<'a, R>,
    agenda: Agenda,
    /// The next column of each row.
    next: Vec<usize>,
    /// Rows that have met each column so far.
    idle: Vec<usize>,
    /// The next term of the dividend.
    start: usize,
    /// The prefix of the latest chunk.
    key: Vec<u64>,
}

impl<'a, R: Ring> Remainder<'a, R> {
    pub fn new(
        ring: &R,
        dividend: &'a Poly<R::Elem>,
        divisor: &Poly<R::Elem>,
        prefix: Prefix,
        sums: Accumulator<'a, R>,
    ) -> Self {
        let cells = |poly: &Poly<R::Elem>| {
            let mut cells = Vec::new();
            sums.locate(poly, &mut cells);
            cells
        };
        let one = Poly::from_dense(ring, dividend.layout, 0, vec![ring.one()]);
        let terms = Terms {
            dividend: (dividend, cells(dividend)),
            one: (one.clone(), cells(&one)),
            negated_divisor: (divisor.neg(ring), cells(divisor)),
            quotient: (Poly::empty(dividend.layout), Vec::new()),
            rows: prefix.chunks(divisor),
            columns: Vec::new(),
            prefix,
        };
        Self { sweep: Sweep::new(&terms, sums, 0, Vec::new()), terms }
    }

    pub fn quotient(&self) -> &Poly<R::Elem> {
        &self.terms.quotient.0
    }

    pub fn into_quotient(self) -> Poly<R::Elem> {
        self.terms.quotient.0
    }

    /// The next chunk that is not zero.
    pub fn next(&mut self, context: &Context) -> Result<Option<Poly<R::Elem>>> {
        self.sweep.next(&self.terms, &[], context)
    }

    /// Extends the quotient by the latest chunk over the divisor's leading one.
    pub fn extend(&mut self, ring: &R, chunk: Poly<R::Elem>, context: &Context) -> Result<()> {
        let (quotient, cells) = &mut self.terms.quotient;
        self.terms.columns.push(quotient.len()..quotient.len() + chunk.len());
        let term_bytes = chunk.term_bytes(ring);
        quotient.append(chunk, term_bytes, context)?;
        self.sweep.sums.locate(quotient, cells);
        while let Some(row) = self.sweep.idle.pop() {
            self.sweep.queue(&self.terms, row);
        }
        Ok(())
    }

    /// Whether all further chunks are zero.
    pub fn vanishes(&mut self, context: &Context) -> Result<bool> {
        let (terms, Sweep { sums, start, key, .. }) = (&self.terms, &self.sweep);
        let (f, left) = (terms.dividend.0, terms.dividend.0.len() - start);
        let products = terms.negated_divisor.0.len() as f64 * terms.quotient.0.len() as f64;
        let work = (PRODUCT_WORK * products * left as f64 / f.len() as f64) as u64;
        let shares = context.shares_for(work);
        if shares == 1 {
            return Ok(self.next(context)?.is_none());
        }

        let ends =
            (1..shares).map(|share| terms.prefix.chunk_end(f, start + share * left / shares));
        let mut bounds = vec![(*start, key.clone())];
        bounds.extend(ends.map(|end| (end, terms.prefix.of(f.monomial(end - 1)).collect())));
        let mut tables: Vec<_> = (0..shares).map(|share| (share, Some(sums.clone()))).collect();
        let zero = context.map_mut(&mut tables, work, |(share, sums)| {
            let (start, key) = bounds[*share].clone();
            let mut sweep = Sweep::new(terms, sums.take().expect("a share runs once"), start, key);
            let floor = bounds.get(*share + 1).map_or(&[][..], |(_, key)| key);
            Ok(sweep.next(terms, floor, context)?.is_none())
        })?;
        Ok(zero.into_iter().all(|zero| zero))
    }
}

impl<'a, R: Ring> Sweep<'a, R> {
    /// Just below the chunk `key`, after which the dividend goes on at `start`.
    fn new(terms: &Terms<R::Elem>, sums: Accumulator<'a, R>, start: usize, key: Vec<u64>) -> Self {
        let (Terms { prefix, rows, columns, .. }, layout) = (terms, terms.dividend.0.layout);
        let columns_done = |row: &Range<usize>| {
            columns.partition_point(|column| {
                let row = prefix.of(terms.negated_divisor.0.monomial(row.start));
                let column = prefix.of(terms.quotient.0.monomial(column.start));
                row.zip(column).map(|(a, b)| a + b).ge(key.iter().copied())
            })
        };
        let next = rows.iter().map(columns_done).collect();
        let agenda = Agenda::new(rows.len(), layout.words());
        let mut sweep =
            Self { sums, agenda, next, idle: Vec::with_capacity(rows.len()), start, key };
        (1..rows.len()).for_each(|row| sweep.queue(terms, row));
        sweep
    }

    #[inline]
    fn queue(&mut self, terms: &Terms<R::Elem>, row: usize) {
        let Some(column) = terms.columns.get(self.next[row]) else { return self.idle.push(row) };
        let factor = terms.negated_divisor.0.monomial(terms.rows[row].start);
        self.agenda.push(row, &terms.prefix, factor, terms.quotient.0.monomial(column.start));
    }

    /// The next chunk that is not zero, unless its prefix is below `floor`.
    fn next(
        &mut self,
        terms: &Terms<R::Elem>,
        floor: &[u64],
        context: &Context,
    ) -> Result<Option<Poly<R::Elem>>> {
        let Terms { prefix, dividend: (f, cells), one, negated_divisor, quotient, .. } = terms;
        loop {
            self.key.clear();
            if self.start < f.len() {
                self.key.extend(prefix.of(f.monomial(self.start)));
            }
            let product = self.agenda.top().filter(|top| *top > &self.key[..]);
            product.inspect(|top| top[..].clone_into(&mut self.key));
            if self.key.is_empty() || self.key[..] < *floor {
                return Ok(None);
            }
            if product.is_none() {
                let own = self.start..prefix.chunk_end(f, self.start);
                self.start = own.end;
                let unit = Run::new(&one.0, &one.1, 0..1);
                self.sums.add_products(&unit, &Run::new(f, cells, own), context)?;
            }
            while let Some(row) = self.agenda.pop_at(&self.key) {
                let column = terms.columns[self.next[row]].clone();
                self.sums.add_products(
                    &Run::new(&negated_divisor.0, &negated_divisor.1, terms.rows[row].clone()),
                    &Run::new(&quotient.0, &quotient.1, column),
                    context,
                )?;
                self.next[row] += 1;
                self.queue(terms, row);
            }
            let chunk = self.sums.take(&self.key, context)?;
            if !chunk.is_zero() {
                return Ok(Some(chunk));
            }
        }
    }
}
