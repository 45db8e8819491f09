//! Dense univariate and bivariate images of a black box, by interpolation.

use std::collections::HashSet;
use std::ops::Range;

use rand::{Rng, SeedableRng};

use super::batch::{AffineMap, Batch, Points};
use super::source::ReducedView;
use crate::bivariate::Image;
use crate::control::{Context, Error, ErrorKind, Random, Result};
use crate::engine::{Center, ImageSequence, ImageSource};
use crate::field::FiniteField;
use crate::sparse::solve_vandermonde;
use crate::univariate;

/// A box may decline half its points; this many in a row then happen once in 2^64 times.
const DECLINES_IN_A_ROW: usize = 64;
/// Points in one call of the box. A job can stop only between calls.
const BATCH: usize = 1024;
/// The coordinates in one call of a box that asks for large batches: 16 MiB of them.
const LARGE_BATCH_WORDS: usize = 1 << 21;
/// The nodes on a line in the first call, and what a box that asks for large batches gets: enough
/// for a degree up to 61, so that one call is usually all.
const FIRST_NODES: usize = 4;
const LARGE_FIRST_NODES: usize = 64;
/// A stand-in for the unknown cost of one value, in word multiplications.
const VALUE_WORK: u64 = 1000;

/// Interpolates a box in a finite field along lines.
pub(super) struct Interpolator<'a, F: FiniteField> {
    pub field: &'a F,
    pub view: &'a ReducedView<F::Elem>,
    pub variables: usize,
}

pub(super) enum Line<E> {
    Polynomial(Vec<E>),
    /// The values fit no polynomial of the degree allowed.
    TooHigh,
    Declined,
}

impl<F: FiniteField> Interpolator<'_, F> {
    pub fn axis(&self, origin: &[F::Elem], variable: usize) -> AffineMap<F::Elem> {
        let (mut origin, mut direction) =
            (origin.to_vec(), vec![self.field.zero(); self.variables]);
        (origin[variable], direction[variable]) = (self.field.zero(), self.field.one());
        AffineMap { origin, directions: vec![direction] }
    }

    pub fn random_point(&self, random: &mut Random) -> Vec<F::Elem> {
        (0..self.variables).map(|_| self.field.random(random)).collect()
    }

    /// The most points in one call of the box.
    fn batch(&self) -> usize {
        if !self.view.wants_large_batches() {
            return BATCH;
        }
        let coordinates = self.view.restriction.as_ref().map_or(self.variables, |r| r.origin.len());
        (LARGE_BATCH_WORDS / coordinates.max(1)).max(BATCH)
    }

    /// How many lines [`along_each`](Self::along_each) should be given at once.
    pub fn lines_at_once(&self) -> usize {
        if self.view.wants_large_batches() { self.batch() / LARGE_FIRST_NODES } else { 1 }
    }

    /// The box along `line`, if its degree there is at most `most`.
    pub fn along(
        &self,
        line: &AffineMap<F::Elem>,
        most: usize,
        context: &Context,
        random: &mut Random,
    ) -> Result<Line<F::Elem>> {
        Ok(self.along_each(std::slice::from_ref(line), most, context, random)?.remove(0))
    }

    /// The box along each of `lines`, which share their calls of it.
    pub fn along_each(
        &self,
        lines: &[AffineMap<F::Elem>],
        most: usize,
        context: &Context,
        random: &mut Random,
    ) -> Result<Vec<Line<F::Elem>>> {
        let field = self.field;
        let first = if self.view.wants_large_batches() { LARGE_FIRST_NODES } else { FIRST_NODES };
        let mut all: Vec<_> = lines.iter().map(|_| Newton::new(field)).collect();
        while all.iter().any(|newton| newton.outcome.is_none()) {
            let (mut nodes, mut parts) = (Vec::new(), Vec::new());
            for (newton, line) in all.iter().zip(lines).filter(|(n, _)| n.outcome.is_none()) {
                let known = newton.known.len();
                let count = (known + first).min(most + 3 - known).min(self.batch() / lines.len());
                let own =
                    Points { count, rows: (0..count).map(|_| field.random(random)).collect() };
                parts.push(Batch { field, context }.onto(line, &own));
                nodes.push(own.rows);
            }
            let mut values = self.view.evaluate(field, &Points::joined(parts), context)?;
            for (newton, nodes) in all.iter_mut().filter(|n| n.outcome.is_none()).zip(nodes) {
                for (node, value) in nodes.iter().zip(values.drain(..nodes.len())) {
                    context.poll()?;
                    if newton.outcome.is_none() {
                        newton.outcome = newton.take(field, node, value, most);
                    }
                }
            }
        }
        Ok(all.into_iter().filter_map(|newton| newton.outcome).collect())
    }
}

/// Newton interpolation at random nodes, until two more values agree.
struct Newton<E> {
    known: Vec<E>,
    /// Zero at each node so far.
    vanishing: Vec<E>,
    agreeing: usize,
    declined: usize,
    outcome: Option<Line<E>>,
}

impl<E: Clone> Newton<E> {
    fn new<F: FiniteField<Elem = E>>(field: &F) -> Self {
        let vanishing = vec![field.one()];
        Self { known: Vec::new(), vanishing, agreeing: 0, declined: 0, outcome: None }
    }

    /// The outcome, if this value settles it.
    fn take<F: FiniteField<Elem = E>>(
        &mut self,
        field: &F,
        node: &E,
        value: Option<E>,
        most: usize,
    ) -> Option<Line<E>> {
        let Self { known, vanishing, agreeing, declined, .. } = self;
        let powers = field.powers(node, vanishing.len());
        let basis = field.dot(vanishing, &powers);
        let Some(value) = value.filter(|_| !field.is_zero(&basis)) else {
            *declined += 1;
            return (*declined == DECLINES_IN_A_ROW).then_some(Line::Declined);
        };
        *declined = 0;
        let miss = field.sub(&value, &field.dot(known, &powers));
        *agreeing = if field.is_zero(&miss) { *agreeing + 1 } else { 0 };
        if *agreeing == 2 {
            univariate::trim(field, known);
            return Some(Line::Polynomial(std::mem::take(known)));
        } else if *agreeing == 0 && known.len() > most {
            return Some(Line::TooHigh);
        }
        known.push(field.zero());
        field.add_scaled(known, &field.mul(&miss, &field.inv(&basis)), vanishing);
        let before = vanishing.clone();
        vanishing.insert(0, field.zero());
        field.add_scaled(vanishing, &field.neg(node), &before);
        None
    }
}

/// Distinct random nodes, and the matrix whose row `k` takes values there to coefficient `k`.
struct Nodes<E> {
    nodes: Vec<E>,
    inverse: Vec<E>,
}

impl<E: Clone + Eq + std::hash::Hash> Nodes<E> {
    fn new<F: FiniteField<Elem = E>>(
        field: &F,
        count: usize,
        context: &Context,
        random: &mut Random,
    ) -> Result<Self> {
        context.check_memory(count.saturating_mul(count), 6 * field.bytes(&field.one()))?;
        let mut seen = HashSet::new();
        let fresh = (0..8 * count + 64)
            .map(|_| field.random(random))
            .filter(|node| seen.insert(node.clone()));
        let nodes: Vec<_> = fresh.take(count).collect();
        let mut identity = field.zeros(count * count);
        identity.iter_mut().step_by(count + 1).for_each(|entry| *entry = field.one());
        let solved = (nodes.len() == count)
            .then(|| solve_vandermonde(field, &nodes, &identity, count, context));
        let too_small =
            || Error::new(ErrorKind::Unsupported, "the field is too small for this black box");
        Ok(Self { inverse: solved.transpose()?.flatten().ok_or_else(too_small)?, nodes })
    }
}

/// Images in the variables `x` and `y` of a box whose other variables follow a geometric sequence.
pub(super) struct Planes<'a, F: FiniteField> {
    interpolator: &'a Interpolator<'a, F>,
    axes: [usize; 2],
    /// The first point. The entry of `y` scales that variable.
    start: Vec<F::Elem>,
    steps: Vec<(usize, F::Elem)>,
    x_nodes: Nodes<F::Elem>,
    y_nodes: Nodes<F::Elem>,
    seed: u64,
}

impl<'a, F: FiniteField> Planes<'a, F> {
    pub fn new(
        interpolator: &'a Interpolator<'a, F>,
        axes: [usize; 2],
        degrees: [usize; 2],
        start: Vec<F::Elem>,
        context: &Context,
        random: &mut Random,
    ) -> Result<Self> {
        let mut x_nodes = Nodes::new(interpolator.field, degrees[0] + 1, context, random)?;
        let width = x_nodes.nodes.len();
        // Transposed, since it multiplies from the right.
        let columns =
            (0..width).flat_map(|column| x_nodes.inverse.iter().skip(column).step_by(width));
        x_nodes.inverse = columns.cloned().collect();
        let y_nodes = Nodes::new(interpolator.field, degrees[1] + 1, context, random)?;
        Ok(Self {
            interpolator,
            axes,
            start,
            steps: Vec::new(),
            x_nodes,
            y_nodes,
            seed: random.random(),
        })
    }

    /// The first image, unless the box declined too much.
    pub fn first(&self, context: &Context) -> Result<Option<Image<F::Elem>>> {
        let mut first = None;
        self.for_each(0..1, context, &mut |image| Ok(first.replace(image.clone()).is_none()))?;
        Ok(first)
    }

    /// The base point of each line in `x` of image `k`.
    fn origins(&self, k: usize) -> impl Iterator<Item = Vec<F::Elem>> {
        let (field, mut point) = (self.interpolator.field, self.start.clone());
        for (variable, step) in &self.steps {
            point[*variable] = field.mul(&point[*variable], &field.pow(step, k as u64));
        }
        self.y_nodes.nodes.iter().map(move |node| {
            let mut origin = point.clone();
            origin[self.axes[1]] = field.mul(&point[self.axes[1]], node);
            origin
        })
    }

    /// Appends the polynomial in `x` at each of `origins`; false if the box declined too much.
    fn lines(
        &self,
        origins: &[Vec<F::Elem>],
        rows: &mut Vec<F::Elem>,
        context: &Context,
        random: &mut Random,
    ) -> Result<bool> {
        let (interpolator, field, width) =
            (self.interpolator, self.interpolator.field, self.x_nodes.nodes.len());
        let mut points = Points { count: origins.len() * width, rows: Vec::new() };
        context.reserve(&mut points.rows, points.count * interpolator.variables)?;
        for variable in 0..interpolator.variables {
            for origin in origins {
                match variable == self.axes[0] {
                    true => points.rows.extend_from_slice(&self.x_nodes.nodes),
                    false => {
                        points.rows.resize(points.rows.len() + width, origin[variable].clone())
                    }
                }
            }
        }
        let values = interpolator.view.evaluate(field, &points, context)?;
        for (origin, values) in origins.iter().zip(values.chunks_exact(width)) {
            let start = rows.len();
            if let Some(values) = values.iter().cloned().collect::<Option<Vec<_>>>() {
                rows.resize(start + width, field.zero());
                field.combine_rows(&mut rows[start..], &values, &self.x_nodes.inverse, width);
                continue;
            }
            match interpolator.along(
                &interpolator.axis(origin, self.axes[0]),
                width - 1,
                context,
                random,
            )? {
                Line::Polynomial(row) => rows.extend(row),
                Line::TooHigh | Line::Declined => return Ok(false),
            }
            rows.resize(start + width, field.zero());
        }
        Ok(true)
    }
}

impl<F: FiniteField> ImageSequence<F::Elem> for Planes<'_, F> {
    fn work(&self) -> Option<u64> {
        let values = (self.x_nodes.nodes.len() * self.y_nodes.nodes.len()) as u64;
        self.interpolator.view.is_thread_safe().then_some(values * VALUE_WORK)
    }

    fn for_each(
        &self,
        points: Range<usize>,
        context: &Context,
        visit: &mut dyn FnMut(&mut Image<F::Elem>) -> Result<bool>,
    ) -> Result<bool> {
        let (field, width, height) =
            (self.interpolator.field, self.x_nodes.nodes.len(), self.y_nodes.nodes.len());
        let mut random = Random::seed_from_u64(self.seed.wrapping_add(points.start as u64));
        let mut origins = points.flat_map(|k| self.origins(k));
        let lines_in_batch = (self.interpolator.batch() / width).max(1);
        let (mut image, mut rows) = (Image::zero(field, height, width, context)?, Vec::new());
        loop {
            let batch: Vec<_> = origins.by_ref().take(lines_in_batch).collect();
            if batch.is_empty() {
                return Ok(true);
            } else if !self.lines(&batch, &mut rows, context, &mut random)? {
                return Ok(false);
            }
            for lines in rows.chunks_exact(height * width) {
                for (k, weights) in self.y_nodes.inverse.chunks_exact(height).enumerate() {
                    context.poll()?;
                    field.combine_rows(image.row_mut(k), weights, lines, width);
                }
                if !visit(&mut image)? {
                    return Ok(false);
                }
            }
            rows.drain(..rows.len() - rows.len() % (height * width));
        }
    }
}

/// A box as a source of images for the engine.
pub(super) struct BoxImages<'a, F: FiniteField> {
    pub interpolator: &'a Interpolator<'a, F>,
    pub degrees: &'a [u32],
    pub center: Center<F::Elem>,
    pub base: Vec<F::Elem>,
    pub random: Random,
}

impl<'a, F: FiniteField> BoxImages<'a, F> {
    fn planes(&mut self, variable: usize, context: &Context) -> Result<Planes<'a, F>> {
        let axes = [self.center.main, variable];
        let degrees = axes.map(|axis| self.degrees[axis] as usize);
        Planes::new(
            self.interpolator,
            axes,
            degrees,
            self.center.point.clone(),
            context,
            &mut self.random,
        )
    }
}

impl<F: FiniteField> ImageSource<F> for BoxImages<'_, F> {
    fn center(&self) -> &Center<F::Elem> {
        &self.center
    }

    fn degrees(&self) -> &[u32] {
        self.degrees
    }

    fn base(&self) -> &[F::Elem] {
        &self.base
    }

    fn is_primitive(&self) -> bool {
        false
    }

    /// A line that the box declines comes out as zero, which the engine takes for bad luck.
    fn line(&mut self, variable: usize, context: &Context) -> Result<Image<F::Elem>> {
        let declined = Image::zero(self.interpolator.field, 1, 1, context)?;
        Ok(self.planes(variable, context)?.first(context)?.unwrap_or(declined))
    }

    fn sequence(
        &mut self,
        variable: usize,
        steps: &[(usize, F::Elem)],
        context: &Context,
    ) -> Result<Box<dyn ImageSequence<F::Elem> + '_>> {
        Ok(Box::new(Planes { steps: steps.to_vec(), ..self.planes(variable, context)? }))
    }
}
