//! A run of the terms of an explicit polynomial. An image is the sum of its shards' images, so each
//! thread can work on a shard of its own.

use std::hint::select_unpredictable;

use super::Center;
use crate::bivariate::Image;
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::sparse::{Buckets, Layout, Prefix, chunk_counts, scale_by_monomials};

/// Fewer terms cost less to scan at each stage than to copy.
const COPIED_TERMS: usize = 4096;

/// What all shards share.
pub(super) struct Frame<'a, F: FiniteField> {
    pub field: &'a F,
    pub layout: Layout,
    pub degrees: &'a [u32],
    pub center: Center<F::Elem>,
}

pub(super) struct Shard<'a, E> {
    monomials: &'a [u64],
    /// Each term's value at the center.
    values: Vec<E>,
    /// Ever shorter copies of the terms for the early stages, the shortest last; made when needed.
    coarser: Option<Vec<Merged<E>>>,
    /// Each monomial of the copy in use at `steps`; the next sequence usually adds one step.
    nodes: Vec<E>,
    steps: Vec<(usize, E)>,
}

/// The terms with each variable from `kept` on, other than `x`, at the center. One monomial stands
/// for all that were merged with it.
struct Merged<E> {
    kept: usize,
    monomials: Vec<u64>,
    values: Vec<E>,
}

/// A shard's part of a sequence of images: one bucket of terms for each of `cells`.
pub(super) struct Part<E> {
    pub cells: Vec<usize>,
    pub buckets: Buckets<E>,
}

impl<F: FiniteField> Frame<'_, F> {
    /// The length of a polynomial in `x`.
    pub fn width(&self) -> usize {
        self.degrees[self.center.main] as usize + 1
    }

    /// Finds a monomial's cell in an image in `x` and `variable`.
    fn cell(&self, variable: usize) -> impl Fn(&[u64]) -> usize + use<F> {
        let (x, y, width) =
            (self.layout.slot(self.center.main), self.layout.slot(variable), self.width());
        move |monomial| y.get(monomial) as usize * width + x.get(monomial) as usize
    }

    /// Merges the terms that agree in `x` and in the first `kept` variables, which are adjacent
    /// but for `x`. Gives the first term of each class, and the sum of its values.
    fn merge(
        &self,
        (monomials, values): (&[u64], &[F::Elem]),
        kept: usize,
        context: &Context,
    ) -> Result<Vec<(usize, F::Elem)>> {
        let (layout, words) = (self.layout, self.layout.words());
        let (x, prefix) = (layout.slot(self.center.main), Prefix::new(&layout, kept));
        let mut merged: Vec<(usize, F::Elem)> = Vec::with_capacity(values.len());
        let mut latest = vec![0; self.width()];
        let (mut run, mut previous) = (0, &monomials[..words]);
        for (term, (monomial, value)) in monomials.chunks_exact(words).zip(values).enumerate() {
            context.poll_at(term)?;
            run = select_unpredictable(prefix.agree(previous, monomial), run, merged.len());
            previous = monomial;
            let latest = &mut latest[x.get(monomial) as usize];
            if *latest > run {
                let sum = &mut merged[*latest - 1].1;
                *sum = self.field.add(sum, value);
            } else {
                merged.push((term, value.clone()));
                *latest = merged.len();
            }
        }
        Ok(merged)
    }
}

impl<'a, E: Clone + PartialEq> Shard<'a, E> {
    pub fn new<F: FiniteField<Elem = E>>(
        frame: &Frame<F>,
        monomials: &'a [u64],
        coefficients: &[E],
        context: &Context,
    ) -> Result<Self> {
        let Frame { field, layout, degrees, center } = frame;
        let others = center.point.iter().cloned().enumerate().filter(|(j, _)| *j != center.main);
        let mut values = coefficients.to_vec();
        scale_by_monomials(
            *field,
            *layout,
            monomials,
            &mut values,
            &others.collect::<Vec<_>>(),
            degrees,
            context,
        )?;
        Ok(Self { monomials, values, coarser: None, nodes: Vec::new(), steps: Vec::new() })
    }

    /// The sum and the number of the terms at each power of `x`.
    pub fn base<F: FiniteField<Elem = E>>(
        &self,
        frame: &Frame<F>,
        context: &Context,
    ) -> Result<(Vec<E>, Vec<u32>)> {
        let mut base = context.filled(frame.width(), frame.field.zero())?;
        let mut counts = vec![0u32; base.len()];
        let x = frame.layout.slot(frame.center.main);
        for (monomial, value) in self.monomials.chunks_exact(frame.layout.words()).zip(&self.values)
        {
            let power = x.get(monomial) as usize;
            base[power] = frame.field.add(&base[power], value);
            counts[power] = counts[power].saturating_add(1);
        }
        Ok((base, counts))
    }

    pub fn add_to_line<F: FiniteField<Elem = E>>(
        &self,
        frame: &Frame<F>,
        variable: usize,
        line: &mut Image<E>,
    ) {
        let (field, cell, cells) = (frame.field, frame.cell(variable), &mut line.cells[..]);
        for (monomial, value) in self.monomials.chunks_exact(frame.layout.words()).zip(&self.values)
        {
            let sum = &mut cells[cell(monomial)];
            *sum = field.add(sum, value);
        }
    }

    /// The monomials and values of the last of `coarser`, or the shard's own.
    fn terms<'t>(&'t self, coarser: &'t [Merged<E>]) -> (&'t [u64], &'t [E]) {
        coarser
            .last()
            .map_or((self.monomials, &self.values), |copy| (&copy.monomials, &copy.values))
    }

    /// A copy wherever that about halves the terms, so that all stages together scan the shard a
    /// few times rather than once each.
    fn coarser_copies<F: FiniteField<Elem = E>>(
        &self,
        frame: &Frame<F>,
        context: &Context,
    ) -> Result<Vec<Merged<E>>> {
        let (mut copies, words, mut length) = (Vec::new(), frame.layout.words(), self.values.len());
        if length < COPIED_TERMS {
            return Ok(copies);
        }
        let counts = chunk_counts(frame.layout, self.monomials);
        for kept in (2..frame.degrees.len()).rev() {
            let spread = if kept <= frame.center.main { 2 } else { 1 };
            if length >= COPIED_TERMS && 2 * spread * counts[kept] <= length {
                let terms = self.terms(&copies);
                let merged = frame.merge(terms, kept, context)?;
                let mut monomials = Vec::with_capacity(merged.len() * words);
                merged
                    .iter()
                    .for_each(|(term, _)| monomials.extend(&terms.0[term * words..][..words]));
                length = merged.len().min(length / 2);
                copies.push(Merged {
                    kept,
                    monomials,
                    values: merged.iter().map(|(_, value)| value.clone()).collect(),
                });
            }
        }
        Ok(copies)
    }

    /// The shard's part of a [sequence](super::ImageSource::sequence).
    pub fn part<F: FiniteField<Elem = E>>(
        &mut self,
        frame: &Frame<F>,
        variable: usize,
        steps: &[(usize, E)],
        context: &Context,
    ) -> Result<Part<E>> {
        let Frame { field, layout, degrees, .. } = *frame;
        let mut coarser =
            self.coarser.take().map_or_else(|| self.coarser_copies(frame, context), Ok)?;
        let mut known = std::mem::take(&mut self.nodes);
        while coarser.pop_if(|copy| copy.kept <= variable).is_some() {
            known.clear();
        }
        let (monomials, values) = self.terms(&coarser);
        let mut done = self.steps.len();
        if known.is_empty() || !steps.starts_with(&self.steps) {
            (known, done) = (vec![field.one(); values.len()], 0);
        }
        scale_by_monomials(field, layout, monomials, &mut known, &steps[done..], degrees, context)?;

        let merged = frame.merge((monomials, values), variable + 1, context)?;
        let locate = frame.cell(variable);
        let cell = |term: usize| locate(&monomials[term * layout.words()..]);
        let mut next = context.filled((degrees[variable] as usize + 1) * frame.width(), 0)?;
        merged.iter().for_each(|(term, _)| next[cell(*term)] += 1);
        let (mut cells, mut bounds) = (Vec::new(), vec![0]);
        for (cell, size) in next.iter_mut().enumerate().filter(|(_, size)| **size > 0) {
            let start = bounds[cells.len()];
            bounds.push(start + std::mem::replace(size, start));
            cells.push(cell);
        }
        context.poll()?;
        let mut coefficients = field.zeros(merged.len());
        let mut nodes = coefficients.clone();
        for (term, value) in merged {
            let next = &mut next[cell(term)];
            (coefficients[*next], nodes[*next]) = (value, known[term].clone());
            *next += 1;
        }
        (self.coarser, self.nodes, self.steps) = (Some(coarser), known, steps.to_vec());
        Ok(Part { cells, buckets: Buckets { bounds, coefficients, nodes } })
    }
}
