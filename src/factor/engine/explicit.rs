//! The images of a polynomial whose terms are known.
//!
//! Each term is evaluated at the center once. A line is then one addition for each term, and a
//! sequence one multiplication for each point and each term that is left after merging.

use std::ops::Range;

use super::{Center, ImageSequence, ImageSource};
use crate::bivariate::Image;
use crate::control::{Context, Error, Result};
use crate::field::FiniteField;
use crate::sparse::{Buckets, Poly, Prefix, scale_by_monomials};
use crate::univariate;

/// Entries of images that are evaluated at a time, which bounds the memory of a sequence.
const BATCH_ENTRIES: usize = 1 << 19;
/// Fewer terms cost less to scan at each stage than to copy.
const COPIED_TERMS: usize = 4096;
/// Factoring a dense polynomial of this degree already takes years.
const MAX_DENSE_DEGREE: u32 = 1 << 24;

pub(crate) struct Explicit<'a, F: FiniteField> {
    field: &'a F,
    poly: &'a Poly<F::Elem>,
    degrees: &'a [u32],
    center: Center<F::Elem>,
    /// Each term's value at the center.
    values: Vec<F::Elem>,
    base: Vec<F::Elem>,
    primitive: bool,
    /// Ever shorter copies of the terms for the early stages, the shortest last; made when needed.
    coarser: Option<Vec<Merged<F::Elem>>>,
    /// Each monomial of the copy in use at `steps`, kept because the next sequence usually adds one step.
    nodes: Vec<F::Elem>,
    steps: Vec<(usize, F::Elem)>,
}

/// The terms with each variable from `kept` on, other than `x`, at the center. One monomial stands
/// for all that were merged with it.
struct Merged<E> {
    kept: usize,
    monomials: Vec<u64>,
    values: Vec<E>,
}

/// The number of coefficients of a dense polynomial of this degree, if that is within the limit.
pub(crate) fn dense_length(degree: u32) -> Result<usize> {
    if degree > MAX_DENSE_DEGREE {
        return Err(Error::limit(format!(
            "this needs a dense image of degree {degree}; the limit on dense degree is 2^24"
        )));
    }
    Ok(degree as usize + 1)
}

impl<'a, F: FiniteField> Explicit<'a, F> {
    /// `degrees` are those of `poly`.
    pub fn new(
        field: &'a F,
        poly: &'a Poly<F::Elem>,
        degrees: &'a [u32],
        center: Center<F::Elem>,
        context: &Context,
    ) -> Result<Self> {
        let width = dense_length(degrees[center.main])?;
        context.check_memory(poly.len(), 4 * field.bytes(&field.one()) + 8)?;
        let mut values = poly.coefficients().to_vec();
        let others = center.point.iter().cloned().enumerate().filter(|(j, _)| *j != center.main);
        poly.scale_by_monomials(field, &mut values, &others.collect::<Vec<_>>(), degrees, context)?;
        let (mut base, mut counts) = (context.filled(width, field.zero())?, vec![0u32; width]);
        for (exponent, value) in poly.exponents_of(center.main).zip(&values) {
            base[exponent as usize] = field.add(&base[exponent as usize], value);
            counts[exponent as usize] += 1;
        }
        univariate::trim(field, &mut base);
        // The content divides each coefficient, so a lone term leaves only a monomial.
        let primitive = counts.contains(&1);
        Ok(Self {
            field,
            poly,
            degrees,
            center,
            values,
            base,
            primitive,
            coarser: None,
            nodes: vec![],
            steps: vec![],
        })
    }

    /// The monomials and values of the last of `coarser`, or of `f` itself.
    fn terms<'t>(&'t self, coarser: &'t [Merged<F::Elem>]) -> (&'t [u64], &'t [F::Elem]) {
        coarser
            .last()
            .map_or((self.poly.packed(), &self.values), |copy| (&copy.monomials, &copy.values))
    }

    /// Merges the terms that agree in `x` and in the first `kept` variables, which are adjacent
    /// but for `x`. Gives the first term of each class, and the sum of its values.
    fn merge(
        &self,
        (monomials, values): (&[u64], &[F::Elem]),
        kept: usize,
        context: &Context,
    ) -> Result<Vec<(usize, F::Elem)>> {
        let layout = self.poly.layout();
        let (x, prefix) = (layout.slot(self.center.main), Prefix::new(&layout, kept));
        let mut merged: Vec<(usize, F::Elem)> = Vec::new();
        let mut latest = vec![0; self.degrees[self.center.main] as usize + 1];
        let (mut run, mut previous) = (0, &monomials[..layout.words()]);
        for (term, (monomial, value)) in
            monomials.chunks_exact(layout.words()).zip(values).enumerate()
        {
            context.poll_at(term)?;
            run = std::hint::select_unpredictable(
                prefix.agree(previous, monomial),
                run,
                merged.len(),
            );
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

    /// A copy wherever that about halves the terms, so that all stages together scan `f` a few times
    /// rather than once each.
    fn coarser_copies(&self, context: &Context) -> Result<Vec<Merged<F::Elem>>> {
        let (mut copies, words) = (Vec::new(), self.poly.layout().words());
        if self.poly.len() < COPIED_TERMS {
            return Ok(copies);
        }
        let counts = self.poly.chunk_counts();
        let mut length = self.poly.len();
        for kept in (2..self.degrees.len()).rev() {
            let spread = if kept <= self.center.main { 2 } else { 1 };
            if length >= COPIED_TERMS && 2 * spread * counts[kept] <= length {
                let terms = self.terms(&copies);
                let merged = self.merge(terms, kept, context)?;
                let mut monomials = Vec::with_capacity(merged.len() * words);
                merged
                    .iter()
                    .for_each(|(term, _)| monomials.extend(&terms.0[term * words..][..words]));
                length = merged.len().min(length / 2);
                copies.push(Merged {
                    kept,
                    monomials,
                    values: merged.into_iter().map(|(_, value)| value).collect(),
                });
            }
        }
        Ok(copies)
    }

    fn blank(&self, variable: usize, context: &Context) -> Result<Image<F::Elem>> {
        let width = self.degrees[self.center.main] as usize + 1;
        Image::zero(self.field, dense_length(self.degrees[variable])?, width, context)
    }
}

impl<F: FiniteField> ImageSource<F> for Explicit<'_, F> {
    fn center(&self) -> &Center<F::Elem> {
        &self.center
    }

    fn degrees(&self) -> &[u32] {
        self.degrees
    }

    fn base(&self) -> &[F::Elem] {
        &self.base
    }

    /// The caller has removed the monomial content.
    fn is_primitive(&self) -> bool {
        self.primitive
    }

    fn line(&mut self, variable: usize, context: &Context) -> Result<Image<F::Elem>> {
        let mut image = self.blank(variable, context)?;
        let layout = self.poly.layout();
        let (x, y) = (layout.slot(self.center.main), layout.slot(variable));
        for (monomial, value) in self.poly.monomials().zip(&self.values) {
            let cell =
                &mut image.cells[y.get(monomial) as usize * image.width + x.get(monomial) as usize];
            *cell = self.field.add(cell, value);
        }
        context.poll()?;
        Ok(image)
    }

    fn sequence(
        &mut self,
        variable: usize,
        steps: &[(usize, F::Elem)],
        context: &Context,
    ) -> Result<Box<dyn ImageSequence<F::Elem> + '_>> {
        let (field, layout) = (self.field, self.poly.layout());
        let mut coarser = self.coarser.take().map_or_else(|| self.coarser_copies(context), Ok)?;
        let mut known = std::mem::take(&mut self.nodes);
        while coarser.pop_if(|copy| copy.kept <= variable).is_some() {
            known.clear();
        }
        let (monomials, values) = self.terms(&coarser);
        let mut done = self.steps.len();
        if known.is_empty() || !steps.starts_with(&self.steps) {
            (known, done) = (vec![field.one(); values.len()], 0);
        }
        scale_by_monomials(
            field,
            layout,
            monomials,
            &mut known,
            &steps[done..],
            self.degrees,
            context,
        )?;

        let merged = self.merge((monomials, values), variable + 1, context)?;
        let blank = self.blank(variable, context)?;
        let (x, y) = (layout.slot(self.center.main), layout.slot(variable));
        let cell = |term: usize| {
            let monomial = &monomials[term * layout.words()..];
            y.get(monomial) as usize * blank.width + x.get(monomial) as usize
        };
        let mut sizes = context.filled(blank.cells.len(), 0)?;
        merged.iter().for_each(|(term, _)| sizes[cell(*term)] += 1);
        let (mut cells, mut bounds) = (Vec::new(), vec![0]);
        for (cell, size) in sizes.iter_mut().enumerate().filter(|(_, size)| **size > 0) {
            let start = bounds[cells.len()];
            bounds.push(start + std::mem::replace(size, start));
            cells.push(cell);
        }
        let mut coefficients = vec![field.zero(); merged.len()];
        let mut nodes = coefficients.clone();
        for (term, value) in merged {
            let next = &mut sizes[cell(term)];
            (coefficients[*next], nodes[*next]) = (value, known[term].clone());
            *next += 1;
        }
        (self.coarser, self.nodes, self.steps) = (Some(coarser), known, steps.to_vec());
        let buckets = Buckets { bounds, coefficients, nodes };
        Ok(Box::new(Sequence { field, blank, cells, buckets }))
    }
}

struct Sequence<'a, F: FiniteField> {
    field: &'a F,
    blank: Image<F::Elem>,
    /// The cell of the image that each bucket fills.
    cells: Vec<usize>,
    buckets: Buckets<F::Elem>,
}

impl<F: FiniteField> ImageSequence<F::Elem> for Sequence<'_, F> {
    fn work(&self) -> Option<u64> {
        Some(self.buckets.nodes.len() as u64)
    }

    fn for_each(
        &self,
        points: Range<usize>,
        context: &Context,
        visit: &mut dyn FnMut(&mut Image<F::Elem>) -> Result<bool>,
    ) -> Result<bool> {
        let mut image = self.blank.clone();
        let batch = (BATCH_ENTRIES / self.cells.len()).max(8);
        for start in points.clone().step_by(batch) {
            let count = batch.min(points.end - start);
            let sums = self.buckets.evaluate(self.field, start..start + count, context)?;
            for point in 0..count {
                image.clone_from(&self.blank);
                for (&cell, row) in self.cells.iter().zip(sums.chunks_exact(count)) {
                    image.cells[cell] = row[point].clone();
                }
                if !visit(&mut image)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
