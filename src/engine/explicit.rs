//! The images of a polynomial whose terms are known.
//!
//! Each term is evaluated at the center once. A line is then one addition for each term, and a
//! sequence one multiplication for each point and each term that is left after merging.

use std::ops::Range;

use super::shard::{Frame, Part, Shard};
use super::{Center, ImageSequence, ImageSource};
use crate::bivariate::Image;
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::sparse::{Poly, dense_length};
use crate::univariate;

/// Entries of images that are evaluated at a time, which bounds the memory of a sequence.
const BATCH_ENTRIES: usize = 1 << 19;
/// A scalar pass over one term costs about as much as this many vector multiplications.
const PASS_WORK: u64 = 24;

pub(crate) struct Explicit<'a, F: FiniteField> {
    frame: Frame<'a, F>,
    shards: Vec<Shard<'a, F::Elem>>,
    /// The work of one pass over all terms.
    pass: u64,
    base: Vec<F::Elem>,
    primitive: bool,
}

impl<'a, F: FiniteField> Explicit<'a, F> {
    /// `degrees` are those of `poly`, which has no monomial content.
    pub fn new(
        field: &'a F,
        poly: &'a Poly<F::Elem>,
        degrees: &'a [u32],
        center: Center<F::Elem>,
        context: &Context,
    ) -> Result<Self> {
        dense_length(degrees[center.main])?;
        context.check_memory(poly.len(), 6 * field.bytes(&field.one()) + 8)?;
        let frame = Frame { field, layout: poly.layout(), degrees, center };
        let (pass, words) = (PASS_WORK * poly.len() as u64, poly.layout().words());
        let length = poly.len().div_ceil(context.shares_for(pass));
        let shards = context.map(poly.len().div_ceil(length), pass, |index| {
            let terms = index * length..poly.len().min((index + 1) * length);
            let monomials = &poly.packed()[terms.start * words..terms.end * words];
            let shard = Shard::new(&frame, monomials, &poly.coefficients()[terms], context)?;
            Ok((shard.base(&frame, context)?, shard))
        })?;
        let (bases, shards): (Vec<_>, Vec<_>) = shards.into_iter().unzip();
        let sum = bases.into_iter().reduce(|(mut base, mut counts), (part, more)| {
            field.add_each(&mut base, &part);
            counts
                .iter_mut()
                .zip(more)
                .for_each(|(count, more)| *count = count.saturating_add(more));
            (base, counts)
        });
        let (mut base, counts) = sum.expect("there is a shard");
        univariate::trim(field, &mut base);
        // The content divides each coefficient, so a lone term leaves only a monomial.
        Ok(Self { frame, shards, pass, base, primitive: counts.contains(&1) })
    }

    fn blank(&self, variable: usize, context: &Context) -> Result<Image<F::Elem>> {
        let height = dense_length(self.frame.degrees[variable])?;
        Image::zero(self.frame.field, height, self.frame.width(), context)
    }
}

impl<F: FiniteField> ImageSource<F> for Explicit<'_, F> {
    fn center(&self) -> &Center<F::Elem> {
        &self.frame.center
    }

    fn degrees(&self) -> &[u32] {
        self.frame.degrees
    }

    fn base(&self) -> &[F::Elem] {
        &self.base
    }

    fn is_primitive(&self) -> bool {
        self.primitive
    }

    fn line(&mut self, variable: usize, context: &Context) -> Result<Image<F::Elem>> {
        let parts = context.map(self.shards.len(), self.pass, |index| {
            let mut line = self.blank(variable, context)?;
            self.shards[index].add_to_line(&self.frame, variable, &mut line);
            context.poll().map(|()| line)
        })?;
        let sum = parts.into_iter().reduce(|mut sum, part| {
            self.frame.field.add_each(&mut sum.cells, &part.cells);
            sum
        });
        Ok(sum.expect("there is a shard"))
    }

    fn sequence(
        &mut self,
        variable: usize,
        steps: &[(usize, F::Elem)],
        context: &Context,
    ) -> Result<Box<dyn ImageSequence<F::Elem> + '_>> {
        let (blank, frame) = (self.blank(variable, context)?, &self.frame);
        let parts = context.map_mut(&mut self.shards, self.pass, |shard| {
            shard.part(frame, variable, steps, context)
        })?;
        Ok(Box::new(Sequence { field: frame.field, blank, parts, batch: 0..0, sums: Vec::new() }))
    }
}

struct Sequence<'a, F: FiniteField> {
    field: &'a F,
    blank: Image<F::Elem>,
    parts: Vec<Part<F::Elem>>,
    /// The points that are prepared, and each part's buckets there.
    batch: Range<usize>,
    sums: Vec<Vec<F::Elem>>,
}

impl<F: FiniteField> ImageSequence<F::Elem> for Sequence<'_, F> {
    fn prepare(&mut self, points: Range<usize>, context: &Context) -> Result<Range<usize>> {
        let cells = self.parts.iter().map(|part| part.cells.len()).max().unwrap_or(1);
        let batch = points.start..points.end.min(points.start + (BATCH_ENTRIES / cells).max(8));
        let terms: usize = self.parts.iter().map(|part| part.buckets.nodes.len()).sum();
        self.sums = context.map(self.parts.len(), (terms * batch.len()) as u64, |index| {
            self.parts[index].buckets.evaluate(self.field, batch.clone(), context)
        })?;
        self.batch = batch.clone();
        Ok(batch)
    }

    fn work(&self) -> Option<u64> {
        Some(self.blank.cells.len() as u64)
    }

    fn for_each(
        &self,
        points: Range<usize>,
        _: &Context,
        visit: &mut dyn FnMut(&mut Image<F::Elem>) -> Result<bool>,
    ) -> Result<bool> {
        let mut image = self.blank.clone();
        for point in points {
            image.cells.clone_from_slice(&self.blank.cells);
            for (part, sums) in self.parts.iter().zip(&self.sums) {
                for (&cell, row) in part.cells.iter().zip(sums.chunks_exact(self.batch.len())) {
                    image.cells[cell] =
                        self.field.add(&image.cells[cell], &row[point - self.batch.start]);
                }
            }
            if !visit(&mut image)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
