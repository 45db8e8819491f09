//! The images of a polynomial whose terms are known.
//!
//! Each term is evaluated at the center once. A line is then one addition for each term, and a
//! sequence one multiplication for each point and each term that is left after merging.

use std::ops::Range;

use super::{Center, ImageSequence, ImageSource};
use crate::bivariate::Image;
use crate::control::{Context, Error, Result};
use crate::field::FiniteField;
use crate::sparse::{Buckets, Poly, Prefix};
use crate::univariate;

/// Entries of images that are evaluated at a time, which bounds the memory of a sequence.
const BATCH_ENTRIES: usize = 1 << 19;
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
    /// Each term's monomial at `steps`, kept because the next sequence usually adds one step.
    nodes: Vec<F::Elem>,
    steps: Vec<(usize, F::Elem)>,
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
            nodes: vec![],
            steps: vec![],
        })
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
        let (field, poly) = (self.field, self.poly);
        if self.nodes.is_empty() || !steps.starts_with(&self.steps) {
            (self.nodes, self.steps) = (vec![field.one(); poly.len()], Vec::new());
        }
        poly.scale_by_monomials(
            field,
            &mut self.nodes,
            &steps[self.steps.len()..],
            self.degrees,
            context,
        )?;
        self.steps = steps.to_vec();

        // Terms that agree up to `variable` are adjacent, and merge if they agree in `x` too.
        let blank = self.blank(variable, context)?;
        let layout = poly.layout();
        let (x, y) = (layout.slot(self.center.main), layout.slot(variable));
        let prefix = Prefix::new(&layout, variable + 1);
        let mut merged: Vec<(usize, usize, F::Elem)> = Vec::new();
        let mut latest = vec![0; blank.width];
        let mut sizes = context.filled(blank.cells.len(), 0)?;
        let (mut run, mut previous) = (0, poly.monomial(0));
        for (term, (monomial, value)) in poly.monomials().zip(&self.values).enumerate() {
            context.poll_at(term)?;
            if !prefix.agree(previous, monomial) {
                (run, previous) = (merged.len(), monomial);
            }
            let power = x.get(monomial) as usize;
            if latest[power] > run {
                let sum = &mut merged[latest[power] - 1].2;
                *sum = field.add(sum, value);
            } else {
                let cell = y.get(monomial) as usize * blank.width + power;
                sizes[cell] += 1;
                merged.push((cell, term, value.clone()));
                latest[power] = merged.len();
            }
        }
        let (mut cells, mut bounds) = (Vec::new(), vec![0]);
        for (cell, size) in sizes.iter_mut().enumerate().filter(|(_, size)| **size > 0) {
            let start = bounds[cells.len()];
            bounds.push(start + std::mem::replace(size, start));
            cells.push(cell);
        }
        let mut coefficients = vec![field.zero(); merged.len()];
        let mut nodes = coefficients.clone();
        for (cell, term, value) in merged {
            (coefficients[sizes[cell]], nodes[sizes[cell]]) = (value, self.nodes[term].clone());
            sizes[cell] += 1;
        }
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
