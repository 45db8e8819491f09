//! Bivariate factoring through an anchor `a`, at which `f(y, a)` has been factored into local
//! factors.
//!
//! On each line through `a` the local factors lift to power series, and linear algebra finds which
//! of them form one factor of that bivariate image. Local factors that any line joins lie in one
//! factor of `f`. The lines along the axes give the partition, which is the true one for a general
//! anchor.
//! A class `h` is returned as `h * lc(f) / lc(h)`: its monic lift times the leading coefficient.
//! A trial may ask for the primitive part of that instead.
//! The variables are scaled so that the anchor is `(1, ..., 1)`.
//! Source: Algorithm 1 of Bhargava, Saraf and Volkovich (section 5.1); for the bivariate step, von
//! zur Gathen and Kaltofen, "Factorization of multivariate polynomials over finite fields" (1985),
//! sections 3 and 4.2.

use super::interpolate::{Terms, interpolate};
use super::line::Lines;
use super::trial::Trial;
use crate::bivariate::{Grid, Image, Lifted, Lifter, LocalFactor};
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::sparse::Poly;
use crate::univariate;

/// The factors to interpolate.
pub(super) struct Plan {
    /// The local factors of each factor, and their common multiplicity.
    pub classes: Vec<(Vec<usize>, u32)>,
    /// Whether all other local factors form one simple class, whose factor a division leaves for
    /// free.
    pub leaves_one: bool,
}

pub(super) struct Anchored<'a, F: FiniteField> {
    field: &'a F,
    /// `f(y, a1 x1, a2 x2, ...)`.
    scaled: Poly<F::Elem>,
    /// The first coefficient of `f`.
    first: F::Elem,
    degrees: &'a [u32],
    /// The first coordinate stands for `y`, and places the grid.
    anchor: Vec<F::Elem>,
    /// `f(y, a)`.
    pub base: Vec<F::Elem>,
    context: &'a Context,
}

impl<'a, F: FiniteField> Anchored<'a, F> {
    /// `None` if the leading coefficient vanishes at `anchor`, whose coordinates are nonzero.
    pub fn new(
        field: &'a F,
        mut f: Poly<F::Elem>,
        degrees: &'a [u32],
        anchor: Vec<F::Elem>,
        context: &'a Context,
    ) -> Result<Option<Self>> {
        let first = f.coefficients()[0].clone();
        scale_variables(field, &mut f, anchor.iter().cloned(), context)?;
        let mut base = context.filled(degrees[0] as usize + 1, field.zero())?;
        for (step, (e, c)) in f.exponents_of(0).zip(f.coefficients()).enumerate() {
            context.poll_at(step)?;
            base[e as usize] = field.add(&base[e as usize], c);
        }
        let keeps_degree = !field.is_zero(&base[degrees[0] as usize]);
        Ok(keeps_degree.then_some(Self { field, scaled: f, first, degrees, anchor, base, context }))
    }

    /// Groups `locals`, which are coprime and have their multiplicities in the base. `None` shows
    /// that the anchor is bad.
    pub fn plan(&self, locals: &[LocalFactor<F::Elem>], trial: &Trial) -> Result<Option<Plan>> {
        let Some(labels) = self.partition(locals, trial)? else { return Ok(None) };
        let mut classes = Vec::new();
        for first in (0..locals.len()).filter(|&local| labels[local] == local) {
            let class: Vec<_> = (first..locals.len()).filter(|&i| labels[i] == first).collect();
            if class.iter().any(|&local| locals[local].1 != locals[first].1) {
                return Ok(None);
            }
            classes.push((class, locals[first].1));
        }
        let degree = |class: &[usize]| class.iter().map(|&i| locals[i].0.len() - 1).sum::<usize>();
        let covered: usize = classes.iter().map(|(class, e)| degree(class) * *e as usize).sum();
        let free = (0..classes.len())
            .filter(|&index| classes[index].1 == 1 && covered == self.base.len() - 1)
            .max_by_key(|&index| degree(&classes[index].0));
        let leaves_one = free.map(|index| classes.remove(index)).is_some();
        Ok((!locals.is_empty()).then_some(Plan { classes, leaves_one }))
    }

    /// For each local factor, the first local factor that the axes join it to.
    fn partition(
        &self,
        locals: &[LocalFactor<F::Elem>],
        trial: &Trial,
    ) -> Result<Option<Vec<usize>>> {
        let (context, mut labels) = (self.context, (0..locals.len()).collect::<Vec<_>>());
        if locals.len() < 2 {
            return Ok(Some(labels));
        }
        let grid = self.grid(locals)?;
        let Some(lifter) = Lifter::new(self.field, &grid, &self.base, locals, context)? else {
            return Ok(None);
        };
        for axis in self.axes() {
            // A variable that occurs in powers of `p` leaves gaps as long as its degree.
            let degree = self.degrees[axis] as usize;
            let precision = degree + 1 + degree.max(2) * (trial.level as usize + 1);
            let lifted = lifter.lift(&self.axis_image(axis)?, precision, context)?;
            for class in lifted.classes(degree, context)? {
                let joined: Vec<_> = class.iter().map(|&local| labels[local]).collect();
                let least = joined.iter().copied().min().unwrap_or(0);
                labels.iter_mut().filter(|l| joined.contains(l)).for_each(|l| *l = least);
            }
            if labels.iter().all(|&label| label == 0) {
                break;
            }
        }
        Ok(Some(labels))
    }

    /// For each class of `plan`, a polynomial with the first coefficient of `f` whose value at
    /// the anchor is a constant times the product of the class. `None` if the trial has failed.
    pub fn multiples(
        &self,
        locals: &[LocalFactor<F::Elem>],
        plan: &Plan,
        trial: &Trial,
    ) -> Result<Option<Vec<Poly<F::Elem>>>> {
        let (field, context) = (self.field, self.context);
        let mut merged = Vec::with_capacity(plan.classes.len());
        for (class, multiplicity) in &plan.classes {
            let mut product = vec![field.one()];
            for &local in class {
                product = univariate::mul(field, &product, &locals[local].0, context)?;
            }
            merged.push((product, *multiplicity));
        }
        if merged.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let grid = self.grid(&merged)?;
        let Some(lifter) = Lifter::new(field, &grid, &self.base, &merged, context)? else {
            return Ok(None);
        };
        let lists = match self.axes().collect::<Vec<_>>()[..] {
            [axis] => self.bivariate_terms(&lifter, &merged, axis)?,
            _ => {
                let lines = Lines::new(field, &self.scaled, context)?;
                let oracle = |point: &[F::Elem]| {
                    self.evaluate_factors(&lifter, &merged, &lines, point, trial.primitive)
                };
                interpolate(field, &oracle, &self.degrees[1..], trial, context)?
            }
        };
        let Some(mut lists) = lists.map(Vec::into_iter) else { return Ok(None) };
        let assemble =
            |(local, _): &LocalFactor<_>| self.assemble(lists.by_ref().take(local.len()));
        merged.iter().map(assemble).collect::<Result<_>>().map(Some)
    }

    /// Algorithm 1: the value at `point` of each coefficient of each multiple.
    /// `None` if a local factor does not lift to a factor on the line from the anchor to `point`.
    fn evaluate_factors(
        &self,
        lifter: &Lifter<F>,
        locals: &[LocalFactor<F::Elem>],
        lines: &Lines<F>,
        point: &[F::Elem],
        primitive: bool,
    ) -> Result<Option<Vec<F::Elem>>> {
        let (field, image) = (self.field, lines.image(point, self.context)?);
        let (leading, height) = (image.leading(field), image.height());
        let lifted = lifter.lift(&image, height + 1, self.context)?;
        let mut values = Vec::new();
        for local in 0..locals.len() {
            let Some(multiple) = self.cleared(&lifted, local, &leading)? else { return Ok(None) };
            let mut own = field.zeros(multiple.width);
            (0..multiple.height()).for_each(|k| field.add_each(&mut own, multiple.row(k)));
            if primitive {
                // The content is scaled to 1 at the anchor, which is the same on every line.
                let content = self.content(&multiple)?;
                let at_point = univariate::evaluate(field, &content, &field.one());
                if field.is_zero(&at_point) {
                    return Ok(None);
                }
                field.scale(&mut own, &field.mul(&content[0], &field.inv(&at_point)));
            }
            values.extend(own);
        }
        Ok(Some(values))
    }

    fn content(&self, image: &Image<F::Elem>) -> Result<Vec<F::Elem>> {
        let mut content = image.leading(self.field);
        for power in 0..image.width - 1 {
            let mut column: Vec<_> = image.column(power).cloned().collect();
            univariate::trim(self.field, &mut column);
            if content.len() > 1 && !column.is_empty() {
                content = univariate::gcd(self.field, &column, &content, self.context)?;
            }
        }
        Ok(content)
    }

    /// With one variable beside `y` the image is all of `f`, and nothing needs interpolating.
    fn bivariate_terms(
        &self,
        lifter: &Lifter<F>,
        locals: &[LocalFactor<F::Elem>],
        axis: usize,
    ) -> Result<Option<Vec<Terms<F::Elem>>>> {
        let (field, context, image) = (self.field, self.context, self.axis_image(axis)?);
        let (leading, height) = (image.leading(field), image.height());
        let (lifted, mut lists) = (lifter.lift(&image, height + 1, context)?, Vec::new());
        for local in 0..locals.len() {
            let Some(mut multiple) = self.cleared(&lifted, local, &leading)? else {
                return Ok(None);
            };
            multiple.uncenter(field, context)?;
            let term = |(e, c): (u32, &F::Elem)| {
                let exponents = (1..self.degrees.len()).map(|j| if j == axis { e } else { 0 });
                (!field.is_zero(c)).then(|| (exponents.collect(), c.clone()))
            };
            let list = |power| (0..).zip(multiple.column(power)).filter_map(term).collect();
            lists.extend((0..multiple.width).map(list));
        }
        Ok(Some(lists))
    }

    /// `leading` times a local factor's lift. `None` unless its last known row is zero, as for a
    /// factor.
    fn cleared(
        &self,
        lifted: &Lifted<F>,
        local: usize,
        leading: &[F::Elem],
    ) -> Result<Option<Image<F::Elem>>> {
        let (field, degree) = (self.field, lifted.coefficients(local, 0).len());
        let mut product = Image::zero(field, lifted.precision(), degree + 1, self.context)?;
        for (i, c) in leading.iter().enumerate() {
            self.context.poll()?;
            product.row_mut(i)[degree] = c.clone();
            for k in i..lifted.precision() {
                field.add_scaled(
                    &mut product.row_mut(k)[..degree],
                    c,
                    lifted.coefficients(local, k - i),
                );
            }
        }
        let last = product.cells.split_off(product.cells.len() - product.width);
        Ok(last.iter().all(|c| field.is_zero(c)).then_some(product))
    }

    /// The multiple with these coefficients of `1, y, ...`, in the variables of `f`.
    fn assemble(&self, lists: impl Iterator<Item = Terms<F::Elem>>) -> Result<Poly<F::Elem>> {
        let (field, context) = (self.field, self.context);
        let (mut exponents, mut coefficients, mut power) = (Vec::new(), Vec::new(), 0);
        for list in lists {
            context.reserve(&mut exponents, list.len() * self.degrees.len())?;
            for (monomial, c) in list {
                exponents.push(power);
                exponents.extend(monomial);
                coefficients.push(c);
            }
            power += 1;
        }
        let mut multiple =
            Poly::from_exponents(field, self.degrees.len(), &exponents, coefficients, context)?;
        scale_variables(field, &mut multiple, self.anchor.iter().map(|a| field.inv(a)), context)?;
        Ok(multiple.normalized(field).scaled(field, &self.first))
    }

    fn axes(&self) -> impl Iterator<Item = usize> {
        (1..self.degrees.len()).filter(|&axis| self.degrees[axis] > 0)
    }

    /// The image on the line along `axis`, centered at the anchor.
    fn axis_image(&self, axis: usize) -> Result<Image<F::Elem>> {
        let (field, f, context) = (self.field, &self.scaled, self.context);
        let height = self.degrees[axis] as usize + 1;
        let mut image = Image::zero(field, height, self.base.len(), context)?;
        let places = f.exponents_of(axis).zip(f.exponents_of(0));
        for (step, ((row, column), c)) in places.zip(f.coefficients()).enumerate() {
            context.poll_at(step)?;
            let cell = &mut image.row_mut(row as usize)[column as usize];
            *cell = field.add(cell, c);
        }
        image.center(field, context)?;
        Ok(image)
    }

    /// The first points from the anchor's own `y` on at which the base is nonzero.
    fn grid(&self, locals: &[LocalFactor<F::Elem>]) -> Result<Grid<F::Elem>> {
        let (field, degree) = (self.field, self.base.len() - 1);
        let size = Lifter::<F>::grid_size(degree, locals.iter().map(|(g, e)| (g.len() - 1, *e)));
        self.context
            .check_memory(size.saturating_mul(degree + 1), 3 * field.bytes(&field.one()))?;
        let (mut points, mut offset) = (Vec::with_capacity(size), 0);
        while points.len() < size {
            self.context.poll()?;
            let point = field.add(&self.anchor[0], &field.nth(offset));
            if !field.is_zero(&univariate::evaluate(field, &self.base, &point)) {
                points.push(point);
            }
            offset += 1;
        }
        Grid::new(field, points, degree, self.context)
    }
}

/// Multiplies each variable but the first by its entry of `scales`, none of them zero.
fn scale_variables<F: FiniteField>(
    field: &F,
    f: &mut Poly<F::Elem>,
    scales: impl Iterator<Item = F::Elem>,
    context: &Context,
) -> Result<()> {
    let (point, mut values): (Vec<_>, _) =
        (scales.enumerate().skip(1).collect(), f.coefficients().to_vec());
    f.scale_by_monomials(field, &mut values, &point, &f.degrees(), context)?;
    f.coefficients_mut().swap_with_slice(&mut values);
    Ok(())
}
