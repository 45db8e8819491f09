//! Groups the factors of a univariate image into the images of true factors.
//!
//! Each line through the center, in `x` and one other variable, is lifted and recombined. The
//! local factors of a true factor lift to a polynomial on every line, so local factors that one
//! line joins lie in one factor. Conversely a group that closes on every line through a random
//! center is a rational function of each variable in turn, hence of all, and so a factor. One line
//! alone can split more than `f` does, at every center.
//! Cost: one bivariate lift for each variable; once a single group is left, a gcd at most.

use super::ImageSource;
use crate::arith::Arrange;
use crate::bivariate::{Grid, Image, Lifter, LocalFactor, Shape};
use crate::control::{Context, Phase, Random, Result};
use crate::field::FiniteField;
use crate::univariate;

/// Coefficients beyond the degree that a first lift computes, to see whether a local factor closes.
const SPARE_PRECISION: usize = 2;

/// The local factors of one factor, and its shape in each variable.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub locals: Vec<usize>,
    pub multiplicity: u32,
    pub degree: usize,
    pub shapes: Vec<Shape>,
}

#[derive(Clone, Debug)]
pub(crate) struct Grouping {
    pub groups: Vec<Group>,
    /// Whether the local factors make up the whole base image.
    pub complete: bool,
    /// The degree in each variable of the part of `f` that is free of `x`.
    pub content: Vec<usize>,
}

impl Group {
    /// The product of this group's local factors.
    pub fn image<F: FiniteField>(
        &self,
        field: &F,
        locals: &[LocalFactor<F::Elem>],
        context: &Context,
    ) -> Result<LocalFactor<F::Elem>> {
        let mut product = locals[self.locals[0]].0.clone();
        for &local in &self.locals[1..] {
            product = univariate::mul(field, &product, &locals[local].0, context)?;
        }
        Ok((product, self.multiplicity))
    }
}

impl Grouping {
    /// Whether one simple factor has all of `f`'s degree in `x`.
    pub fn is_alone(&self) -> bool {
        self.complete && matches!(&self.groups[..], [group] if group.multiplicity == 1)
    }

    /// With irreducible local factors, a proved bound on the number of irreducible factors. The
    /// base image kept its degree and is squarefree, so each merge was right; and each line kept
    /// its degree and had no content.
    pub fn most_factors(&self) -> Option<usize> {
        let is_simple = self.complete && self.groups.iter().all(|group| group.multiplicity == 1);
        (is_simple && self.content.iter().all(|&degree| degree == 0)).then_some(self.groups.len())
    }

    /// Unites the groups of each class; false if multiplicities forbid it.
    fn merge(&mut self, classes: &[Vec<usize>]) -> bool {
        let mut merged = Vec::with_capacity(classes.len());
        for class in classes {
            let mut whole = self.groups[class[0]].clone();
            for part in class[1..].iter().map(|&index| &self.groups[index]) {
                if part.multiplicity != whole.multiplicity {
                    return false;
                }
                whole.locals.extend(&part.locals);
                whole.degree += part.degree;
                whole.shapes.iter_mut().zip(&part.shapes).for_each(|(a, b)| *a = *a + *b);
            }
            merged.push(whole);
        }
        self.groups = merged;
        true
    }
}

/// Groups `locals`, coprime factors of the base image. `effort` is how often the precision of a
/// line may double. `None` means an unlucky center.
pub(crate) fn group<F: FiniteField>(
    field: &F,
    source: &mut dyn ImageSource<F>,
    locals: &[LocalFactor<F::Elem>],
    effort: u32,
    context: &Context,
    random: &mut Random,
) -> Result<Option<Grouping>> {
    let step =
        context.step("lifting and recombination", || format!("{} local factors", locals.len()));
    let grouping = group_on_lines(field, source, locals, effort, context, random)?;
    step.end(|| match &grouping {
        Some(Grouping { groups, content, .. }) => {
            let degrees: Vec<_> = groups.iter().map(|group| group.degree).collect();
            let content =
                if content.iter().any(|&degree| degree > 0) { ", and a content" } else { "" };
            format!("groups of degrees {degrees:?}{content}")
        }
        None => "an unlucky center".to_owned(),
    });
    Ok(grouping)
}

fn group_on_lines<F: FiniteField>(
    field: &F,
    source: &mut dyn ImageSource<F>,
    locals: &[LocalFactor<F::Elem>],
    effort: u32,
    context: &Context,
    random: &mut Random,
) -> Result<Option<Grouping>> {
    let (degrees, main) = (source.degrees(), source.center().main);
    let degree = degrees[main] as usize;
    if source.base().len() != degree + 1 || locals.is_empty() {
        return Ok(None);
    }
    let groups: Vec<_> = (0..)
        .zip(locals)
        .map(|(index, (local, multiplicity))| Group {
            locals: vec![index],
            multiplicity: *multiplicity,
            degree: local.len() - 1,
            shapes: vec![Shape::default(); degrees.len()],
        })
        .collect();
    let complete =
        groups.iter().map(|g| g.degree * g.multiplicity as usize).sum::<usize>() == degree;
    let grouping = Grouping { groups, complete, content: vec![0; degrees.len()] };
    // The first line has the most local factors to lift, so it should be the shortest.
    let mut pending: Vec<_> = (0..degrees.len()).filter(|&j| j != main && degrees[j] > 0).collect();
    pending.arrange_by_key(|&j| std::cmp::Reverse(degrees[j]));
    let lines = pending.len();
    let mut grouper = Grouper {
        field,
        source,
        context,
        effort,
        grouping,
        pending,
        lines,
        fresh: true,
        current: None,
    };

    if !grouper.grouping.is_alone() && lines > 0 {
        let size =
            Lifter::<F>::grid_size(degree, locals.iter().map(|(local, e)| (local.len() - 1, *e)));
        let Some(grid) = Grid::random(
            field,
            size,
            (degree, roots_to_avoid(field, grouper.source.base())),
            context,
            random,
        )?
        else {
            return Ok(None);
        };
        while !grouper.grouping.is_alone() && !grouper.pending.is_empty() {
            if !grouper.lift_until_merge(&grid, locals, random)? {
                return Ok(None);
            }
        }
    }
    Ok(grouper.measure_content(random)?.then_some(grouper.grouping))
}

/// The shapes of the factor whose image is the one local factor; `None` means an unlucky center.
pub(crate) fn measure<F: FiniteField>(
    field: &F,
    source: &mut dyn ImageSource<F>,
    locals: &[LocalFactor<F::Elem>; 1],
    context: &Context,
    random: &mut Random,
) -> Result<Option<Group>> {
    Ok(group(field, source, locals, 0, context, random)?
        .and_then(|mut grouping| grouping.groups.pop()))
}

/// `base`, unless the field is so large that a grid meets its roots too seldom to pay for looking.
fn roots_to_avoid<'a, F: FiniteField>(field: &F, base: &'a [F::Elem]) -> &'a [F::Elem] {
    if field.order().bits() > u64::from(base.len().ilog2()) + 10 { &[] } else { base }
}

/// An image, and its content.
type Line<E> = (Image<E>, Vec<E>);

struct Grouper<'a, F: FiniteField> {
    field: &'a F,
    source: &'a mut dyn ImageSource<F>,
    context: &'a Context,
    effort: u32,
    grouping: Grouping,
    /// Variables whose line has not closed, the next one last.
    pending: Vec<usize>,
    lines: usize,
    /// Whether no line has been lifted yet.
    fresh: bool,
    /// The next line, centered, if a merge interrupted it.
    current: Option<Image<F::Elem>>,
}

impl<F: FiniteField> Grouper<'_, F> {
    /// The line of `variable`, with its content recorded; `None` if it has lost degree.
    fn line(&mut self, variable: usize, random: &mut Random) -> Result<Option<Line<F::Elem>>> {
        let (field, context) = (self.field, self.context);
        context.report(Phase::Images, self.lines - self.pending.len(), self.lines)?;
        let line = self.source.line(variable, context)?;
        if line.row(line.height() - 1).iter().all(|c| field.is_zero(c)) {
            return Ok(None);
        }
        let content = match self.source.is_primitive() {
            true => vec![field.one()],
            false => line.content(field, context, random)?,
        };
        self.grouping.content[variable] = content.len() - 1;
        Ok(Some((line, content)))
    }

    /// Closes pending lines with the present groups, until one merges some. False if unlucky.
    fn lift_until_merge(
        &mut self,
        grid: &Grid<F::Elem>,
        locals: &[LocalFactor<F::Elem>],
        random: &mut Random,
    ) -> Result<bool> {
        let (field, context) = (self.field, self.context);
        let images = self.grouping.groups.iter().map(|group| group.image(field, locals, context));
        let images = images.collect::<Result<Vec<_>>>()?;
        let Some(lifter) = Lifter::new(field, grid, self.source.base(), &images, context)? else {
            return Ok(false);
        };
        while let Some(&variable) = self.pending.last() {
            let line = match self.current.take() {
                Some(line) => line,
                None => {
                    let Some((mut line, _)) = self.line(variable, random)? else {
                        return Ok(false);
                    };
                    line.center(field, context)?;
                    line
                }
            };
            let Some(classes) = self.close(&lifter, &line, variable)? else { return Ok(false) };
            if classes.len() < images.len() {
                self.current = Some(line);
                return Ok(self.grouping.merge(&classes));
            }
            self.pending.pop();
        }
        Ok(true)
    }

    /// Records each group's shape on a line and returns the groups as they are, or else returns
    /// fewer classes. `None` if neither happens within the effort.
    fn close(
        &mut self,
        lifter: &Lifter<F>,
        line: &Image<F::Elem>,
        variable: usize,
    ) -> Result<Option<Vec<Vec<usize>>>> {
        let (context, grouping) = (self.context, &mut self.grouping);
        let (count, degree, leading) =
            (grouping.groups.len(), line.height() - 1, line.leading(self.field));
        let mut precision = degree + 1 + SPARE_PRECISION;
        // Most merges happen on the first line, where a short lift often finds them all.
        if std::mem::take(&mut self.fresh) && count > 1 {
            let bound = line.trace_bound(self.field);
            let short = bound + count + SPARE_PRECISION;
            if 3 * short <= 2 * precision {
                let classes = lifter.lift(line, short, context)?.classes_by_traces(&leading, bound);
                if classes.len() < count {
                    return Ok(Some(classes));
                }
            }
        }
        for _ in 0..=self.effort {
            let lifted = lifter.lift(line, precision, context)?;
            let shapes = (0..count).map(|group| lifted.shape(group, &leading, degree, context));
            let shapes: Vec<_> = shapes.filter_map(Result::transpose).collect::<Result<_>>()?;
            let powers = shapes
                .iter()
                .zip(&grouping.groups)
                .map(|((s, _), g)| s.degree * g.multiplicity as usize);
            let total = powers.sum::<usize>() + grouping.content[variable];
            if shapes.len() == count && (total == degree || total < degree && !grouping.complete) {
                for (index, (shape, _)) in shapes.into_iter().enumerate() {
                    grouping.groups[index].shapes[variable] = shape;
                }
                return Ok(Some((0..count).map(|group| vec![group]).collect()));
            }
            // Any split of three local factors or fewer has a single local factor on one side.
            let classes = match shapes.is_empty() && count <= 3 && grouping.complete {
                true => vec![(0..count).collect()],
                false => lifted.classes(degree, context)?,
            };
            if classes.len() < count {
                return Ok(Some(classes));
            }
            precision *= 2;
        }
        Ok(None)
    }

    /// Finishes the lines that are left once one group is alone. False if unlucky.
    fn measure_content(&mut self, random: &mut Random) -> Result<bool> {
        // A proof needs no shapes, but a lone local factor that its caller will lift does.
        if self.source.is_primitive() && self.effort > 0 {
            return Ok(true);
        }
        while let Some(&variable) = self.pending.last() {
            let Some((line, content)) = self.line(variable, random)? else { return Ok(false) };
            let own =
                univariate::div_rem(self.field, &line.leading(self.field), &content, self.context)?
                    .0;
            self.grouping.groups[0].shapes[variable] =
                Shape::new(self.field, line.height() - content.len(), &own);
            self.pending.pop();
        }
        Ok(true)
    }
}
