//! Points at which polynomials in `x` are held as values, so that their products are pointwise.

use crate::control::{Context, Random, Result};
use crate::field::{Field, FiniteField};
use crate::sparse::vanishing_polynomial;
use crate::univariate;

pub(crate) struct Grid<E> {
    pub(super) points: Vec<E>,
    /// Row `j` holds the `j`-th power of each point.
    pub(super) powers: Vec<E>,
    /// The monic polynomial `N` whose roots are the points.
    pub(super) vanishing: Vec<E>,
    /// `N'` at each point.
    pub(super) slopes: Vec<E>,
}

impl<E: Clone + Eq> Grid<E> {
    /// `size` distinct random points, for polynomials of degree up to `degree >= size - 1`.
    /// None is a root of `base`, if that is given. `None` if the field is too small.
    pub fn random<F: FiniteField<Elem = E>>(
        field: &F,
        size: usize,
        (degree, base): (usize, &[E]),
        context: &Context,
        random: &mut Random,
    ) -> Result<Option<Self>> {
        context.check_memory((degree + 1).saturating_mul(size), 3 * field.bytes(&field.one()))?;
        let mut points = Vec::with_capacity(size);
        for _ in 0..4 * size + 16 {
            context.poll()?;
            let point = field.random(random);
            let is_root =
                || !base.is_empty() && field.is_zero(&univariate::evaluate(field, base, &point));
            if !points.contains(&point) && !is_root() {
                points.push(point);
            }
            if points.len() == size {
                return Self::new(field, points, degree, context).map(Some);
            }
        }
        Ok(None)
    }

    /// The caller knows that `points` are distinct.
    pub fn new<F: FiniteField<Elem = E>>(
        field: &F,
        points: Vec<E>,
        degree: usize,
        context: &Context,
    ) -> Result<Self> {
        let size = points.len();
        let mut powers = Vec::with_capacity((degree + 1) * size);
        powers.resize(size, field.one());
        for j in 0..degree {
            context.poll()?;
            powers.extend_from_within(j * size..);
            field.mul_each(&mut powers[(j + 1) * size..], &points);
        }
        let vanishing = vanishing_polynomial(field, &points, context)?;
        let mut grid = Self { points, powers, vanishing, slopes: Vec::new() };
        grid.slopes = grid.values(field, &univariate::derivative(field, &grid.vanishing));
        Ok(grid)
    }

    pub fn size(&self) -> usize {
        self.points.len()
    }

    /// Evaluates `polynomial` at the first `out.len()` points.
    #[inline]
    pub(super) fn evaluate<F: Field<Elem = E>>(&self, field: &F, polynomial: &[E], out: &mut [E]) {
        field.combine_rows(out, polynomial, &self.powers, self.size());
    }

    pub(super) fn values<F: Field<Elem = E>>(&self, field: &F, polynomial: &[E]) -> Vec<E> {
        let mut values = field.zeros(self.size());
        self.evaluate(field, polynomial, &mut values);
        values
    }
}
