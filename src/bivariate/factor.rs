//! Factors a dense bivariate polynomial over a finite field of any size.
//!
//! The powers of the local factors are lifted to a rising precision. A lift that closes, times the
//! leading coefficient, is a candidate. Otherwise the logarithmic derivatives join some lifts, as
//! in [`recombine`](super::recombine); their top coefficients in `x` do so at a low precision,
//! because the Newton polygon bounds their degrees. So the long lift is one of the true factors,
//! and only as far as their own degrees.
//! Source: von zur Gathen and Kaltofen, "Factorization of multivariate polynomials over finite
//! fields" (1985). Their Newton iteration on one root and its linear system (QUICK FACTORING) are
//! replaced by the lift in `relaxed.rs` and the recombination of Lecerf, "Sharp precision in Hensel
//! lifting for bivariate polynomial factorization" (2006).

use rand::Rng;

use super::recombine::classes_of;
use super::series::{inverse_series, length};
use super::{Image, LocalFactor, relaxed};
use crate::control::{Context, Phase, Random, Result};
use crate::field::FiniteField;
use crate::univariate;

/// A lift closes, or an equation holds, by chance with a probability of about 2^-this.
const CHANCE_BITS: u64 = 20;
/// Top coefficients that give equations at a low precision. Each costs a product with all above it.
const TOP_COLUMNS: usize = 3;
/// Centers that a small field compares. A field of this many bits has a good one at once.
const CENTERS: u64 = 6;
const AMPLE_BITS: u64 = 12;

/// A factor, centered, whose image is the product of the powers of these local factors.
pub(crate) struct Candidate<E> {
    pub locals: Vec<usize>,
    pub image: Image<E>,
}

pub(crate) struct Candidates<E> {
    pub closed: Vec<Candidate<E>>,
    /// How many classes the local factors are in. Each class lies in one irreducible factor, if the
    /// local factors are irreducible and simple.
    pub classes: usize,
    /// That of the last lift.
    pub precision: usize,
}

/// The precision of the first lift.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    /// The least at which lifts may close or be joined.
    Lowest,
    /// Where they close, for local factors that are likely the images of true factors.
    Closing,
    Known(usize),
    /// The degree, trusting nothing lower; it may double this often.
    Full {
        doublings: u32,
    },
}

/// A value of `y`, and the image of `f` there, which keeps its degree and is as nearly squarefree
/// as a few tries allow. Zero needs no Taylor shift, but is special for a sparse `f`.
#[allow(clippy::type_complexity)]
pub(crate) fn choose_center<F: FiniteField>(
    field: &F,
    f: &Image<F::Elem>,
    prefers_zero: bool,
    context: &Context,
    random: &mut Random,
) -> Result<Option<(F::Elem, Vec<F::Elem>)>> {
    let order = field.order().to_u64().filter(|order| order >> AMPLE_BITS == 0);
    let mut centers = Vec::from_iter(prefers_zero.then(|| field.zero()));
    match order {
        None => centers.push(field.random_nonzero(random)),
        Some(order) => {
            let start = random.random_range(0..order - 1);
            centers.extend(
                (0..CENTERS.min(order - 1)).map(|i| field.nth(1 + (start + i) % (order - 1))),
            );
            centers.extend((!prefers_zero && order <= CENTERS).then(|| field.zero()));
        }
    }
    let (mut best, mut least, only) = (None, usize::MAX, centers.len() == 1);
    for center in centers {
        let mut base = f.row(0).to_vec();
        if !field.is_zero(&center) {
            field.combine_rows(&mut base, &field.powers(&center, f.height()), &f.cells, f.width);
        }
        if length(field, &base) < f.width {
            continue;
        }
        let derivative = || univariate::derivative(field, &base);
        let repeated =
            if only { 1 } else { univariate::gcd(field, &base, &derivative(), context)?.len() };
        if repeated < least {
            (best, least) = (Some((center, base)), repeated);
        }
        if least == 1 {
            break;
        }
    }
    Ok(best)
}

/// Splits the primitive, centered `f`, whose first row has full degree and the coprime `locals`.
/// Each of the `groups` of those lies in one factor. `None` means an unlucky center.
pub(crate) fn factor<F: FiniteField>(
    field: &F,
    f: &Image<F::Elem>,
    (locals, groups): (&[LocalFactor<F::Elem>], Vec<Vec<usize>>),
    start: Start,
    context: &Context,
    random: &mut Random,
) -> Result<Option<Candidates<F::Elem>>> {
    let mut parts = Vec::with_capacity(groups.len());
    for group in groups {
        let (local, multiplicity) = &locals[group[0]];
        let mut cells = local.clone();
        for bit in (0..multiplicity.ilog2()).rev() {
            cells = univariate::mul(field, &cells, &cells, context)?;
            if multiplicity >> bit & 1 == 1 {
                cells = univariate::mul(field, &cells, local, context)?;
            }
        }
        for &index in &group[1..] {
            debug_assert_eq!(locals[index].1, 1);
            cells = univariate::mul(field, &cells, &locals[index].0, context)?;
        }
        parts.push(Candidate { locals: group, image: Image { width: cells.len(), cells } });
    }
    let bits = (field.order().bits() - 1).max(1);
    let mut search = Search { field, context, f, leading: f.leading(field), bits, parts };
    let full = |search: &Search<F>| f.height() + search.spare(1) + search.parts.len();
    let (mut precision, mut doublings) = match start {
        Start::Lowest => {
            let lowest = search.closing_precision().min(search.joining_precision());
            // Just short of the degree, the risk of a second lift outweighs what is saved.
            let is_near = lowest < f.height() && 6 * lowest > 5 * f.height();
            let past = f.height() + 1 + (search.parts.len() + search.spare(1)) / 2;
            (if is_near { past } else { lowest }.min(full(&search)), 1)
        }
        Start::Closing => (search.closing_precision().min(full(&search)), 1),
        Start::Known(precision) => (precision, 1),
        Start::Full { doublings } => (full(&search), doublings),
    };
    while search.parts.len() > 1 {
        context.report(Phase::Lift, 0, 0)?;
        if search.parts[0].image.height() < precision && !search.lift(precision)? {
            return Ok(None);
        }
        let (closed, classes) = (search.closed()?, search.parts.len());
        if closed.len() + 1 >= classes {
            return Ok(Some(Candidates { closed, classes, precision }));
        }
        if search.join(random)? {
            precision = precision.max(search.closing_precision());
        } else if precision < full(&search) {
            let next =
                (2 * precision).max(search.closing_precision().min(search.joining_precision()));
            precision = if 3 * next > 2 * full(&search) { full(&search) } else { next };
        } else if closed.is_empty() && doublings > 0 {
            (precision, doublings) = (2 * precision, doublings - 1);
        } else {
            return Ok((!closed.is_empty()).then_some(Candidates { closed, classes, precision }));
        }
    }
    let whole = Candidate { locals: (0..locals.len()).collect(), image: f.clone() };
    Ok(Some(Candidates { closed: vec![whole], classes: 1, precision }))
}

struct Search<'a, F: FiniteField> {
    field: &'a F,
    context: &'a Context,
    f: &'a Image<F::Elem>,
    leading: Vec<F::Elem>,
    /// About the logarithm of the field's order.
    bits: u64,
    /// The classes so far, each with its monic lift.
    parts: Vec<Candidate<F::Elem>>,
}

impl<F: FiniteField> Search<'_, F> {
    /// Rows of this many elements that are all zero only for a reason.
    fn spare(&self, width: usize) -> usize {
        CHANCE_BITS.div_ceil(self.bits * width as u64) as usize
    }

    /// Where all classes but a much larger one close, if their degrees are in proportion.
    fn closing_precision(&self) -> usize {
        let (degree, height, own) = (self.f.width - 1, self.f.height() - 1, self.leading.len() - 1);
        let need = |part: &Candidate<F::Elem>| {
            let share = part.image.width - 1;
            own + ((height - own) * share).div_ceil(degree) + 1 + self.spare(share)
        };
        let mut needs: Vec<_> = self.parts.iter().map(need).collect();
        needs.sort_unstable();
        match needs[..] {
            [.., second, first] if 4 * first > 5 * second => second,
            _ => needs[needs.len() - 1],
        }
    }

    /// Where the top coefficients give a few more equations than there are classes.
    fn joining_precision(&self) -> usize {
        let bound = self.degree_bounds(TOP_COLUMNS).into_iter().max().unwrap_or(0);
        bound + 2 + (self.parts.len() + self.spare(1)) / 2
    }

    /// The height of the Newton polygon over each of the `count` columns below the leading one.
    fn degree_bounds(&self, count: usize) -> Vec<usize> {
        let (f, degree) = (self.f, self.f.width - 1);
        let height = |c: usize| (0..f.height()).rfind(|&k| !self.field.is_zero(&f.row(k)[c]));
        let heights: Vec<_> = (0..=degree).map(|step| height(degree - step).unwrap_or(0)).collect();
        let bound = |j: usize| {
            let chords = (0..j).flat_map(|i| (j..=degree).map(move |l| (i, l)));
            chords.map(|(i, l)| (heights[i] * (l - j) + heights[l] * (j - i)) / (l - i)).max()
        };
        (1..=count.min(degree - 1)).filter_map(bound).collect()
    }

    /// False if the classes' images are not coprime.
    fn lift(&mut self, precision: usize) -> Result<bool> {
        let Self { field, context, .. } = *self;
        let step = context.step("Hensel lifting", || {
            format!("{} factors to precision {precision}", self.parts.len())
        });
        let inverse = inverse_series(field, &self.leading, precision, context)?;
        let monic = self.f.times(field, &inverse, precision, context)?;
        let images: Vec<_> = self.parts.iter().map(|part| part.image.row(0)).collect();
        let Some(lifts) = relaxed::lift(field, monic, &images, context)? else { return Ok(false) };
        self.parts.iter_mut().zip(lifts).for_each(|(part, lift)| part.image = lift);
        step.end(|| "done");
        Ok(true)
    }

    /// The primitive polynomials that some of the lifts stand for.
    fn closed(&self) -> Result<Vec<Candidate<F::Elem>>> {
        let Self { field, context, leading, .. } = self;
        let precision = self.parts[0].image.height();
        let mut cleared = Vec::new();
        for part in &self.parts {
            let most =
                self.f.height().min(precision.saturating_sub(self.spare(part.image.width - 1)));
            if leading.len() > most {
                continue;
            }
            // One column is enough to refute most.
            let mut column =
                univariate::mul(*field, &part.image.coefficient(*field, 0), leading, context)?;
            column.truncate(precision);
            if length(*field, &column) <= most {
                let mut image = part.image.times(*field, leading, precision, context)?;
                image.trim(*field);
                cleared.extend((image.height() <= most).then_some((part, image)));
            }
        }
        let mut closed = Vec::with_capacity(cleared.len());
        for (part, image) in cleared {
            let image = image.primitive(*field, leading, context)?;
            closed.push(Candidate { locals: part.locals.clone(), image });
        }
        let total: usize = closed.iter().map(|part| part.image.height() - 1).sum();
        let degree = self.f.height() - 1;
        if total > degree || total < degree && closed.len() == self.parts.len() {
            closed.clear();
        }
        Ok(closed)
    }

    /// Unites the classes that must share a factor, and says whether there were any.
    fn join(&mut self, random: &mut Random) -> Result<bool> {
        let Self { field, context, f, .. } = *self;
        let (count, precision) = (self.parts.len(), self.parts[0].image.height());
        let mut equations = Vec::new();
        let mut equate = |series: Vec<Vec<F::Elem>>, bound: usize| {
            // Far more equations than unknowns only cost time.
            for k in (bound + 1..precision).rev().take(2 * count + 2 * CHANCE_BITS as usize) {
                equations
                    .extend(series.iter().map(|s| s.get(k).map_or(field.zero(), Clone::clone)));
            }
        };
        let is_full = precision > f.height();
        // A small field has few points, so the top coefficients must do more.
        let columns = if is_full && self.bits < 4 { 3 * TOP_COLUMNS } else { TOP_COLUMNS };
        let mut bounds = self.degree_bounds(columns);
        while bounds.pop_if(|bound| *bound + 1 >= precision).is_some() {}
        let tops = self.parts.iter().map(|part| self.top_of_derivative(&part.image, bounds.len()));
        let mut tops = tops.collect::<Result<Vec<_>>>()?;
        for (j, bound) in bounds.into_iter().enumerate() {
            equate(tops.iter_mut().map(|top| std::mem::take(&mut top[j])).collect(), bound);
        }
        for _ in 0..if is_full { 1 + self.spare(4) } else { 0 } {
            let powers = field.powers(&field.random(random), f.width);
            if !field.is_zero(&field.dot(f.row(0), &powers)) {
                equate(self.derivatives_at(&powers)?, f.height() - 1);
            }
        }
        let classes = classes_of(field, &equations, count);
        context.note(|| format!("recombination leaves {} of {count} classes", classes.len()));
        if classes.len() == count {
            return Ok(false);
        }
        let mut parts: Vec<_> = self.parts.drain(..).map(Some).collect();
        // Products are worth having only if they can close; otherwise the next lift makes them.
        let height =
            if precision > self.leading.len() && classes.len() > 1 { precision } else { 1 };
        for class in classes {
            let mut members = class.into_iter().filter_map(|index| parts[index].take());
            let mut whole = members.next().expect("a class is not empty");
            for part in members {
                let other = (&part.image, 0..height);
                whole.image =
                    whole.image.product_of_rows(field, 0..height, other, 0..height, context)?;
                whole.locals.extend(part.locals);
            }
            whole.image.cells.truncate(height * whole.image.width);
            self.parts.push(whole);
        }
        Ok(true)
    }

    fn times(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let precision = self.parts[0].image.height();
        let (a, b) = (&a[..a.len().min(precision)], &b[..b.len().min(precision)]);
        let mut product = univariate::mul(self.field, a, b, self.context)?;
        product.resize(precision, self.field.zero());
        Ok(product)
    }

    /// The `count` coefficients below the leading one of `f G' / G`, for the monic lift `G`. With
    /// `G' / G` as the sum of `p_j x^-(j+1)`, Newton's identities give the power sums `p_j`.
    fn top_of_derivative(&self, lift: &Image<F::Elem>, count: usize) -> Result<Vec<Vec<F::Elem>>> {
        let (field, precision) = (self.field, lift.height());
        let below_top = |image: &Image<F::Elem>, j: usize| match image.width.checked_sub(j + 1) {
            Some(c) => image.column(c).take(precision).cloned().collect(),
            None => Vec::new(),
        };
        let degree = field.integer(&(lift.width as u64 - 1).into());
        let (mut sums, mut top) = (Vec::<Vec<_>>::new(), Vec::new());
        for j in 1..=count {
            let mut sum = field.zeros(precision);
            field.add_scaled(&mut sum, &field.integer(&(-(j as i64)).into()), &below_top(lift, j));
            for i in 1..j {
                field.sub_each(&mut sum, &self.times(&below_top(lift, i), &sums[j - i - 1])?);
            }
            sums.push(sum);
            let mut coefficient = field.zeros(precision);
            field.add_scaled(&mut coefficient, &degree, &below_top(self.f, j));
            for i in 0..j {
                field.add_each(
                    &mut coefficient,
                    &self.times(&below_top(self.f, i), &sums[j - i - 1])?,
                );
            }
            top.push(coefficient);
        }
        Ok(top)
    }

    /// `f G' / G` for each lift `G`, at the point that has these `powers`.
    fn derivatives_at(&self, powers: &[F::Elem]) -> Result<Vec<Vec<F::Elem>>> {
        let field = self.field;
        let values = |image: &Image<F::Elem>, weights: &[F::Elem]| {
            let mut values = field.zeros(image.height());
            field.dot_rows(&mut values, &image.cells, image.width, &weights[..image.width]);
            values
        };
        let mut slopes = vec![field.zero()];
        slopes.extend(
            (1u64..).zip(powers).map(|(j, power)| field.mul(power, &field.integer(&j.into()))),
        );
        let whole = values(self.f, powers);
        let derivative = |Candidate { image, .. }: &Candidate<F::Elem>| {
            let inverse =
                inverse_series(field, &values(image, powers), image.height(), self.context)?;
            self.times(&self.times(&whole, &inverse)?, &values(image, &slopes))
        };
        self.parts.iter().map(derivative).collect()
    }
}
