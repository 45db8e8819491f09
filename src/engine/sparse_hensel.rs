//! Sparse Hensel lifting: recovers grouped factors in stages, one variable at a time.
//!
//! Before the stage of `y`, each factor is known in the earlier variables, with at most `s` terms
//! in any coefficient of `x`. The stage takes `s` bivariate images along a geometric sequence,
//! lifts the known factors in each, scales each lift to equal the known factor at `y = 1`, and
//! solves for the coefficients on the known support. That scaling settles the leading
//! coefficients. A support that lost a term at the center shows in a spare image.
//! Cost: for each variable, `s` images, `s` lifts and O(s^2) for each coefficient in `x` and `y`.
//! Source: von zur Gathen, "Factoring sparse multivariate polynomials" (1983), section 5, in the
//! form of Monagan and Chen, "The complexity and parallel implementation of two sparse multivariate
//! Hensel lifting algorithms for polynomial factorization" (2020). It starts from the groups of
//! `grouping.rs`, where von zur Gathen starts from the factors on a random plane.

use std::ops::Range;

use rand::{Rng, SeedableRng};
use rustc_hash::FxHashSet;

use super::{Group, ImageSequence, ImageSource};
use crate::bivariate::{Grid, Image, Lifter, LocalFactor, Shape};
use crate::control::{Context, Phase, Random, Result};
use crate::field::FiniteField;
use crate::sparse::{Buckets, Layout, Poly, scale_by_monomials, solve_vandermonde};
use crate::univariate;

/// Sequences tried in a stage before the center or the field takes the blame.
const TRIES: usize = 3;
/// Draws of steps that may go into finding distinct nodes. They evaluate no image, and let a field
/// of `q` elements serve for buckets of about `2 sqrt(q)` terms.
const DRAWS: usize = 48;
/// Smaller supports go without a spare image: a wrong one grows, and shows a stage later.
const CHECKED_SUPPORT: usize = 6;
/// The fixed cost of a small lift, about 3 µs, in vector multiplications.
pub(super) const LIFT_WORK: u64 = 30_000;

/// A factor in the variables lifted so far, with one bucket for each power of `x`.
struct Partial<E> {
    terms: Buckets<E>,
    monomials: Vec<u64>,
}

/// The monic factors that `groups` stand for; `None` if unlucky, or if one passes `most_terms`.
pub(crate) fn sparse_hensel_lift<F: FiniteField>(
    field: &F,
    source: &mut dyn ImageSource<F>,
    locals: &[LocalFactor<F::Elem>],
    groups: &[Group],
    most_terms: usize,
    context: &Context,
    random: &mut Random,
) -> Result<Option<Vec<Poly<F::Elem>>>> {
    let step = context.step("sparse Hensel lifting", || format!("{} of the factors", groups.len()));
    let factors = lift_in_stages(field, source, locals, groups, most_terms, context, random)?;
    step.end(|| match &factors {
        Some(factors) => format!("{} terms", factors.iter().map(Poly::len).sum::<usize>()),
        None => "unlucky".to_owned(),
    });
    Ok(factors)
}

fn lift_in_stages<F: FiniteField>(
    field: &F,
    source: &mut dyn ImageSource<F>,
    locals: &[LocalFactor<F::Elem>],
    groups: &[Group],
    most_terms: usize,
    context: &Context,
    random: &mut Random,
) -> Result<Option<Vec<Poly<F::Elem>>>> {
    let (variables, main) = (source.degrees().len(), source.center().main);
    let degree = source.degrees()[main] as usize;
    let layout = layout_for(source.degrees());
    let mut partials = Vec::with_capacity(groups.len());
    for group in groups {
        partials.push(Partial::new(field, layout, main, group.image(field, locals, context)?.0));
    }
    let involves = |group: &Group, variable: usize| group.shapes[variable].degree > 0;
    let stages: Vec<_> =
        (0..variables).filter(|&j| groups.iter().any(|g| involves(g, j))).collect();
    let mut steps: Vec<(usize, F::Elem)> = Vec::new();
    'stages: for (done, &variable) in stages.iter().enumerate() {
        context.report(Phase::Lift, done, stages.len())?;
        let active: Vec<_> =
            (0..groups.len()).filter(|&i| involves(&groups[i], variable)).collect();
        for tried in 0..TRIES {
            if !separate(
                field,
                &mut partials,
                &mut steps,
                tried > 0,
                source.degrees(),
                context,
                random,
            )? {
                context.note(|| "the field is too small to tell the monomials apart");
                return Ok(None);
            }
            let known = active
                .iter()
                .map(|&i| (&partials[i], groups[i].multiplicity, groups[i].shapes[variable]));
            let stage = Stage { field, context, layout, variable, degree, known: known.collect() };
            let step = field.random_nonzero(random);
            if let Some(lifted) = stage.run(source, &steps, &step, random)? {
                active.iter().zip(lifted).for_each(|(&i, partial)| partials[i] = partial);
                if partials.iter().any(|partial| partial.terms.nodes.len() > most_terms) {
                    context.note(|| "a factor outgrows the input: another prime may not split it");
                    return Ok(None);
                }
                steps.push((variable, step));
                continue 'stages;
            }
        }
        return Ok(None);
    }

    let mut inverses: Vec<_> = stages.iter().map(|&j| source.center().point[j].clone()).collect();
    field.invert_each(&mut inverses);
    let unscale: Vec<_> = stages.into_iter().zip(inverses).collect();
    let mut factors = Vec::with_capacity(partials.len());
    for Partial { terms, monomials } in partials {
        let mut factor = Poly::from_terms(field, layout, monomials, terms.coefficients, context)?;
        let mut coefficients = factor.coefficients().to_vec();
        factor.scale_by_monomials(
            field,
            &mut coefficients,
            &unscale,
            &factor.degrees(),
            context,
        )?;
        factor.coefficients_mut().clone_from_slice(&coefficients);
        factors.push(factor.normalized(field));
    }
    Ok(Some(factors))
}

/// Draws `steps` again, at least once if `afresh`, until the nodes of each bucket differ.
fn separate<F: FiniteField>(
    field: &F,
    partials: &mut [Partial<F::Elem>],
    steps: &mut [(usize, F::Elem)],
    afresh: bool,
    degrees: &[u32],
    context: &Context,
    random: &mut Random,
) -> Result<bool> {
    for draw in usize::from(!afresh)..DRAWS {
        if draw > 0 && !partials.iter().any(Partial::has_collision) {
            return Ok(true);
        }
        // Nodes that the last stage kept apart can collide only through the newest step.
        let kept = if draw % 8 == 0 { 0 } else { steps.len().saturating_sub(1) };
        steps[kept..].iter_mut().for_each(|(_, step)| *step = field.random_nonzero(random));
        for Partial { terms, monomials } in partials.iter_mut() {
            terms.nodes.fill(field.one());
            scale_by_monomials(
                field,
                layout_for(degrees),
                monomials,
                &mut terms.nodes,
                steps,
                degrees,
                context,
            )?;
        }
    }
    Ok(false)
}

fn layout_for(degrees: &[u32]) -> Layout {
    Layout::new(degrees.len(), degrees.iter().copied().max().unwrap_or(0))
}

impl<E: Clone + Eq + std::hash::Hash> Partial<E> {
    fn empty() -> Self {
        Self {
            terms: Buckets { bounds: vec![0], coefficients: vec![], nodes: vec![] },
            monomials: vec![],
        }
    }

    fn new<F: FiniteField<Elem = E>>(
        field: &F,
        layout: Layout,
        main: usize,
        image: Vec<E>,
    ) -> Self {
        let (mut partial, mut monomial) = (Self::empty(), vec![0; layout.words()]);
        for (power, c) in (0..).zip(image) {
            if !field.is_zero(&c) {
                layout.slot(main).set(&mut monomial, power);
                partial.push(&monomial, c, field.one());
            }
            partial.terms.bounds.push(partial.terms.nodes.len());
        }
        partial
    }

    fn push(&mut self, monomial: &[u64], coefficient: E, node: E) {
        self.monomials.extend_from_slice(monomial);
        self.terms.coefficients.push(coefficient);
        self.terms.nodes.push(node);
    }

    fn buckets(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.terms.count()).map(|power| self.terms.terms(power))
    }

    /// Whether two nodes coincide in a bucket.
    fn has_collision(&self) -> bool {
        self.buckets().map(|terms| &self.terms.nodes[terms]).any(|nodes| match nodes.len() {
            ..64 => (1..nodes.len()).any(|index| nodes[..index].contains(&nodes[index])),
            _ => nodes.iter().collect::<FxHashSet<_>>().len() < nodes.len(),
        })
    }
}

struct Stage<'a, F: FiniteField> {
    field: &'a F,
    context: &'a Context,
    layout: Layout,
    variable: usize,
    /// The degree of the images in `x`.
    degree: usize,
    /// The factors that involve `variable`, each with its multiplicity and shape.
    known: Vec<(&'a Partial<F::Elem>, u32, Shape)>,
}

impl<F: FiniteField> Stage<'_, F> {
    /// The known factors with one more variable, whose step in later sequences is `step`.
    fn run(
        &self,
        source: &mut dyn ImageSource<F>,
        steps: &[(usize, F::Elem)],
        step: &F::Elem,
        random: &mut Random,
    ) -> Result<Option<Vec<Partial<F::Elem>>>> {
        let (field, context) = (self.field, self.context);

        let buckets = self.known.iter().flat_map(|(partial, ..)| partial.buckets());
        let support = buckets.map(|terms| terms.len()).max().unwrap_or(1);
        let points = support + usize::from(support >= CHECKED_SUPPORT);
        let trace = context.step("stage", || {
            format!("variable {}, {points} bivariate Hensel lifts", self.variable + 1)
        });
        let cells = self.known.iter().map(|(p, _, shape)| p.terms.count() * (shape.degree + 1));
        context.check_memory(points.saturating_mul(cells.sum()), 2 * field.bytes(&field.one()))?;
        let Some(grid) = self.grid(&[], random)? else { return Ok(None) };
        let mut sequence = source.sequence(self.variable, steps, context)?;
        let lift = LIFT_WORK + 8 * (self.precision() * grid.size().pow(2)) as u64;
        let (mut lifts, mut done, seed) = (Vec::new(), 0, random.random());
        while done < points {
            let batch = sequence.prepare(done..points, context)?;
            let work = sequence.work().map_or(0, |image| batch.len() as u64 * (image + lift));
            let shares = context.shares_for(work).min(batch.len());
            let bound = |share: usize| batch.start + share * batch.len() / shares;
            let lift_share =
                |share| self.lift_all(&*sequence, bound(share)..bound(share + 1), &grid, seed);
            for share in context.map(shares, work, lift_share)? {
                let Some(share) = share else {
                    trace.end(|| "an image did not lift");
                    return Ok(None);
                };
                lifts.extend(share);
            }
            done = batch.end;
        }
        drop(sequence);
        let solved = (0..self.known.len()).map(|index| {
            let images: Vec<_> = lifts.iter().skip(index).step_by(self.known.len()).collect();
            self.solve(self.known[index].0, &images, step)
        });
        let solved: Option<Vec<_>> = solved.collect::<Result<_>>()?;
        trace.end(|| match &solved {
            Some(all) => {
                format!("{} terms", all.iter().map(|p| p.terms.nodes.len()).sum::<usize>())
            }
            None => "a term was missing at the center".to_owned(),
        });
        Ok(solved)
    }

    fn precision(&self) -> usize {
        self.known.iter().map(|(.., shape)| shape.precision()).max().unwrap_or(1)
    }

    fn grid(&self, base: &[F::Elem], random: &mut Random) -> Result<Option<Grid<F::Elem>>> {
        let locals = self.known.iter().map(|(partial, e, _)| (partial.terms.count() - 1, *e));
        Grid::random(
            self.field,
            Lifter::<F>::grid_size(self.degree, locals),
            (self.degree, base),
            self.context,
            random,
        )
    }

    /// The centered image of each factor at each of `points`, point after point.
    fn lift_all(
        &self,
        sequence: &dyn ImageSequence<F::Elem>,
        points: Range<usize>,
        grid: &Grid<F::Elem>,
        seed: u64,
    ) -> Result<Option<Vec<Image<F::Elem>>>> {
        let (field, context, count) = (self.field, self.context, points.len());
        // One row for each power of x, made monic at all points at once.
        let mut known = Vec::with_capacity(self.known.len());
        for (partial, ..) in &self.known {
            let mut rows = partial.terms.evaluate(field, points.clone(), context)?;
            let leading = rows[rows.len() - count..].to_vec();
            let mut inverses = leading.clone();
            if !field.invert_each(&mut inverses) {
                return Ok(None);
            }
            rows.chunks_exact_mut(count).for_each(|row| field.mul_each(row, &inverses));
            known.push((Image { width: count, cells: rows }, leading));
        }
        let mut locals: Vec<_> = self.known.iter().map(|(_, e, _)| (Vec::new(), *e)).collect();
        let (mut lifts, mut point) = (Vec::with_capacity(count * known.len()), 0);
        let lucky = sequence.for_each(points.clone(), context, &mut |image| {
            for ((local, _), (rows, _)) in locals.iter_mut().zip(&known) {
                local.clear();
                local.extend(rows.column(point).cloned());
            }
            let scales: Vec<_> = known.iter().map(|(_, leading)| &leading[point]).collect();
            image.center(field, context)?;
            let mut factors = self.lift(image, grid, &locals, &scales)?;
            if factors.is_none() {
                // In a small field some image will have a root on the shared grid.
                let mut random =
                    Random::seed_from_u64(seed.wrapping_add((points.start + point) as u64));
                if let Some(grid) = self.grid(image.row(0), &mut random)? {
                    factors = self.lift(image, &grid, &locals, &scales)?;
                }
            }
            point += 1;
            Ok(factors.map(|factors| lifts.extend(factors)).is_some())
        })?;
        Ok(lucky.then_some(lifts))
    }

    fn lift(
        &self,
        image: &Image<F::Elem>,
        grid: &Grid<F::Elem>,
        locals: &[LocalFactor<F::Elem>],
        scales: &[&F::Elem],
    ) -> Result<Option<Vec<Image<F::Elem>>>> {
        let (field, context) = (self.field, self.context);
        let mut base = image.row(0).to_vec();
        univariate::trim(field, &mut base);
        if base.len() != self.degree + 1 {
            return Ok(None);
        }
        let Some(lifter) = Lifter::new(field, grid, &base, locals, context)? else {
            return Ok(None);
        };
        let lifted = lifter.lift(image, self.precision(), context)?;
        let shapes = self.known.iter().map(|(.., shape)| *shape).zip(scales).enumerate();
        shapes.map(|(index, (shape, scale))| lifted.factor(index, shape, scale, context)).collect()
    }

    /// Extends `partial` by the new variable, given its centered image at each point.
    fn solve(
        &self,
        partial: &Partial<F::Elem>,
        images: &[&Image<F::Elem>],
        step: &F::Elem,
    ) -> Result<Option<Partial<F::Elem>>> {
        let (field, context, words) = (self.field, self.context, self.layout.words());
        let (height, slot) = (images[0].height(), self.layout.slot(self.variable));
        let step_powers = field.powers(step, height);
        // Where one bucket has most of the terms, its own system has better use for the threads.
        let (total, longest) =
            (partial.terms.nodes.len(), partial.buckets().map(|b| b.len()).max());
        let work = longest.filter(|&l| 2 * l <= total).map_or(0, |l| l * total * (height + 4) / 2);
        let solutions = context.map(partial.terms.count(), work as u64, |power| {
            let nodes = &partial.terms.nodes[partial.terms.terms(power)];
            self.solve_bucket(nodes, images, power)
        })?;
        let (mut next, mut monomial) = (Partial::empty(), Vec::new());
        for (terms, solution) in partial.buckets().zip(solutions) {
            let Some(solution) = solution else { return Ok(None) };
            context
                .check_memory(next.terms.nodes.len() + solution.cells.len(), 16 * (words + 2))?;
            for (exponent, step_power) in step_powers.iter().enumerate() {
                let row = terms.clone().zip(solution.row(exponent));
                for (term, c) in row.filter(|(_, c)| !field.is_zero(c)) {
                    partial.monomials[term * words..][..words].clone_into(&mut monomial);
                    slot.set(&mut monomial, exponent as u32);
                    next.push(
                        &monomial,
                        c.clone(),
                        field.mul(&partial.terms.nodes[term], step_power),
                    );
                }
            }
            next.terms.bounds.push(next.terms.nodes.len());
        }
        Ok(Some(next))
    }

    /// The coefficient of each new power at each of `nodes`, from the images' coefficients of
    /// `x^power`.
    fn solve_bucket(
        &self,
        nodes: &[F::Elem],
        images: &[&Image<F::Elem>],
        power: usize,
    ) -> Result<Option<Image<F::Elem>>> {
        let mut solution = Image { width: nodes.len(), cells: Vec::new() };
        if !nodes.is_empty() {
            let (height, width) = (images[0].height(), images.len().min(nodes.len() + 1));
            let mut values = Vec::with_capacity(height * width);
            for k in 0..height {
                values.extend(images[..width].iter().map(|image| image.row(k)[power].clone()));
            }
            let cells = solve_vandermonde(self.field, nodes, &values, width, self.context)?;
            let Some(cells) = cells else { return Ok(None) };
            solution.cells = cells;
            solution.uncenter(self.field, self.context)?;
        }
        Ok(Some(solution))
    }
}
