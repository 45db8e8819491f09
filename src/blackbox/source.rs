//! The kinds of black box, and the boxes that are derived from them.

use std::sync::Arc;

use super::batch::{AffineMap, Batch, Points, Values};
use crate::control::{Context, Error, ErrorKind, Result};
use crate::field::FiniteField;
use crate::modular::Reduction;
use crate::sparse::{Poly, Powers};
use crate::text::{Instruction, Op};

/// The highest total degree that is searched for: interpolating it takes about a second.
pub(super) const MAX_DEGREE: u64 = 1 << 14;

/// Evaluates a caller's polynomial modulo a word prime.
pub(crate) trait Callback: Send + Sync {
    /// `points` holds one row for each value. A value that is left `None` is declined.
    fn evaluate(&self, prime: u64, points: &[u64], values: &mut [Option<u64>]) -> Result<()>;
    fn is_thread_safe(&self) -> bool;
    fn wants_large_batches(&self) -> bool;
    fn degree_bound(&self) -> Option<u64>;
}

#[derive(Clone)]
enum Kind<E> {
    Terms(Arc<Poly<E>>),
    Program { program: Arc<[Instruction]>, generators: Vec<E> },
    Callback(Arc<dyn Callback>),
}

/// A black box over a domain with elements `E`. Over Z it may have rational coefficients.
#[derive(Clone)]
pub(crate) struct Source<E> {
    kind: Kind<E>,
    pub(super) variables: usize,
    /// A bound on the total degree, where one is known.
    pub(super) bound: Option<u64>,
}

impl<E: Clone> Source<E> {
    pub fn terms(f: Poly<E>) -> Self {
        Self {
            variables: f.variables(),
            bound: Some(f.total_degree()),
            kind: Kind::Terms(Arc::new(f)),
        }
    }

    pub fn callback(variables: usize, callback: Arc<dyn Callback>) -> Self {
        Self { variables, bound: callback.degree_bound(), kind: Kind::Callback(callback) }
    }

    /// Fails, with the offset to blame, if `program` divides by something that has a variable.
    pub fn program(
        variables: usize,
        program: Vec<Instruction>,
        generators: Vec<E>,
    ) -> std::result::Result<Self, usize> {
        let bound = Some(degree_bound(&program)?);
        Ok(Self { variables, bound, kind: Kind::Program { program: program.into(), generators } })
    }

    /// A callback takes no points from an extension of its field.
    pub(super) fn is_callback(&self) -> bool {
        matches!(self.kind, Kind::Callback(_))
    }

    pub(super) fn known_degree(&self) -> Option<u64> {
        self.bound.filter(|_| matches!(self.kind, Kind::Terms(_)))
    }
}

fn degree_bound(program: &[Instruction]) -> std::result::Result<u64, usize> {
    let mut stack: Vec<u64> = Vec::new();
    for Instruction { op, offset } in program {
        let mut pop = || stack.pop().unwrap_or(0);
        let degree = match op {
            Op::Integer(_) | Op::Generator(_) => 0,
            Op::Variable(_) => 1,
            Op::Terms(_) => unreachable!("the program is plain"),
            Op::Add | Op::Subtract => pop().max(pop()),
            Op::Multiply => pop().saturating_add(pop()),
            Op::Divide | Op::InversePower(_) if pop() > 0 => return Err(*offset),
            Op::InversePower(_) => 0,
            Op::Divide | Op::Negate => pop(),
            Op::Power(exponent) => pop().saturating_mul(*exponent),
            Op::Determinant(order) => (0..*order).fold(0, |sum: u64, _| {
                sum.saturating_add((0..*order).map(|_| pop()).max().unwrap_or(0))
            }),
        };
        stack.push(degree);
    }
    Ok(stack.pop().unwrap_or(0))
}

/// A box made from a source, by these steps in order.
pub(super) struct View<'a, E> {
    pub source: &'a Source<E>,
    /// Restricts it to fewer variables.
    pub restriction: Option<AffineMap<E>>,
    /// Multiplies it by a constant.
    pub scale: Option<E>,
    /// Divides it by polynomials in the view's variables.
    pub divisors: Vec<(&'a Poly<E>, u64)>,
    /// Takes the root of the characteristic this many times.
    pub roots: u32,
}

impl<'a, E: Clone> View<'a, E> {
    pub fn whole(source: &'a Source<E>) -> Self {
        Self { source, restriction: None, scale: None, divisors: Vec::new(), roots: 0 }
    }

    pub fn variables(&self) -> usize {
        self.restriction
            .as_ref()
            .map_or(self.source.variables, |restriction| restriction.directions.len())
    }

    /// This view, further divided by `powers`.
    pub fn over<'b>(&self, powers: &'b Powers<E>) -> View<'b, E>
    where
        'a: 'b,
    {
        let more = powers.iter().map(|(g, e)| (g, *e));
        let divisors = self.divisors.iter().copied().chain(more).collect();
        View { divisors, restriction: self.restriction.clone(), scale: self.scale.clone(), ..*self }
    }

    /// The view in a finite field; `None` if a constant of it has no image there.
    pub fn reduce<F: FiniteField>(
        &self,
        reduction: &dyn Reduction<E, F>,
    ) -> Option<ReducedView<F::Elem>> {
        let one = |c: &Option<E>| c.as_ref().map_or(Some(None), |c| reduction.reduce(c).map(Some));
        let all = |values: &Vec<E>| {
            values.iter().map(|c| reduction.reduce(c)).collect::<Option<Vec<_>>>()
        };
        let poly = |f: &Poly<E>| Some(reduction.poly(f)?.into_owned());
        let kind = match &self.source.kind {
            Kind::Terms(f) => Kind::Terms(Arc::new(poly(f)?)),
            Kind::Program { program, generators } => {
                Kind::Program { program: program.clone(), generators: all(generators)? }
            }
            Kind::Callback(callback) => Kind::Callback(callback.clone()),
        };
        let restriction = match &self.restriction {
            Some(AffineMap { origin, directions }) => Some(AffineMap {
                origin: all(origin)?,
                directions: directions.iter().map(all).collect::<Option<_>>()?,
            }),
            None => None,
        };
        let divisors =
            self.divisors.iter().map(|(g, e)| Some((poly(g)?, *e))).collect::<Option<_>>()?;
        Some(ReducedView {
            kind,
            restriction,
            scale: one(&self.scale)?,
            divisors,
            roots: self.roots,
        })
    }
}

/// A [`View`] in a finite field, ready to be evaluated.
pub(super) struct ReducedView<E> {
    kind: Kind<E>,
    pub restriction: Option<AffineMap<E>>,
    scale: Option<E>,
    divisors: Powers<E>,
    roots: u32,
}

impl<E: Clone> ReducedView<E> {
    pub fn is_thread_safe(&self) -> bool {
        !matches!(&self.kind, Kind::Callback(callback) if !callback.is_thread_safe())
    }

    pub fn wants_large_batches(&self) -> bool {
        matches!(&self.kind, Kind::Callback(callback) if callback.wants_large_batches())
    }

    /// Whether an expression divides by a constant that is zero in this field.
    pub fn divides_by_zero<F: FiniteField<Elem = E>>(
        &self,
        field: &F,
        variables: usize,
        context: &Context,
    ) -> Result<bool> {
        let Kind::Program { program, generators } = &self.kind else { return Ok(false) };
        let origin = Points { count: 1, rows: field.zeros(variables) };
        Ok(Batch { field, context }.program(program, generators, &origin)?[0].is_none())
    }

    pub fn evaluate<F: FiniteField<Elem = E>>(
        &self,
        field: &F,
        points: &Points<E>,
        context: &Context,
    ) -> Result<Values<E>> {
        let batch = Batch { field, context };
        let moved = self.restriction.as_ref().map(|restriction| batch.onto(restriction, points));
        let outer = moved.as_ref().unwrap_or(points);
        let mut values = match &self.kind {
            Kind::Terms(f) => batch.terms(f, outer)?.into_iter().map(Some).collect(),
            Kind::Program { program, generators } => batch.program(program, generators, outer)?,
            Kind::Callback(callback) => call(field, &**callback, outer)?,
        };
        context.poll()?;
        if self.scale.is_none() && self.divisors.is_empty() && self.roots == 0 {
            return Ok(values);
        }
        let mut scales = vec![field.one(); points.count];
        for (divisor, multiplicity) in &self.divisors {
            field.mul_each(&mut scales, &batch.power(batch.terms(divisor, points)?, *multiplicity));
        }
        for (scale, value) in scales.iter_mut().zip(&mut values).filter(|(s, _)| field.is_zero(s)) {
            (*scale, *value) = (field.one(), None);
        }
        field.invert_each(&mut scales);
        self.scale.iter().for_each(|scale| field.scale(&mut scales, scale));
        for (value, scale) in values.iter_mut().zip(&scales) {
            let root = |value: E| {
                (0..self.roots).fold(value, |value, _| field.characteristic_root(&value))
            };
            *value = value.take().map(|value| root(field.mul(&value, scale)));
        }
        Ok(values)
    }
}

fn call<F: FiniteField>(
    field: &F,
    callback: &dyn Callback,
    points: &Points<F::Elem>,
) -> Result<Values<F::Elem>> {
    let Some(view) = field.as_word_prime() else {
        let message = "a callback needs Z, Q, or GF(p) with p below 2^64";
        return Err(Error::new(ErrorKind::Unsupported, message));
    };
    let (rows, modulus) = ((view.words)(&points.rows), view.field.modulus());
    let by_point =
        (0..points.count).flat_map(|point| rows.iter().skip(point).step_by(points.count));
    let mut values = vec![None; points.count];
    callback.evaluate(modulus.get(), &by_point.copied().collect::<Vec<_>>(), &mut values)?;
    if let Some(value) = values.iter().flatten().find(|&&value| value >= modulus.get()) {
        let message =
            format!("the callback gave {value}, which is not below the prime {}", modulus.get());
        return Err(Error::new(ErrorKind::BlackBox, message));
    }
    Ok(values.into_iter().map(|value| value.map(|value| field.nth(value))).collect())
}
