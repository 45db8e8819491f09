//! Exact division modulo a word prime, by values on a simplex.
//!
//! In `n` variables, the monomials of total degree up to `D` fill one cell in `n!` of their box. The
//! points of a grid whose indices sum to at most `D` are as many, and their values determine such a
//! polynomial. One goes between the two through Newton's basis, by a triangular matrix for each
//! variable. If the quotients of the values are those of a polynomial of the degree that is left,
//! its product with the divisors has the dividend's values, and so is the dividend.
//! Cost: about `3 D` products for each monomial, and up to `D` for each divisor.

use crate::control::{Context, Result};
use crate::exponents::scrambled;
use crate::field::{Field, Ring, WordPrime, linear};
use crate::sparse::{ExponentBox, Layout, Poly};

/// This keeps the memory in proportion to the dividend.
const MOST_CELLS_PER_TERM: f64 = 8.0;
/// Divisors with fewer terms take fewer products than the passes do.
const LEAST_TERMS: u64 = 64;
/// Values that are inverted side by side.
const INVERTED: usize = 64;

pub(super) type Power<'a, E> = (&'a Poly<E>, u64);

/// A quotient modulo one prime, as a dense list of coefficients.
pub(super) enum DenseImage {
    Quotient(Vec<u64>),
    Remainder,
    /// A divisor vanishes at a point, or two points are the same.
    Unlucky,
}

/// The exponents up to one total degree. Those whose later variables have the same total degree form
/// a block, which is a matrix with a row for each exponent of the first.
struct Simplex {
    degree: usize,
    /// `ranks[m][s]` counts the monomials of degree below `s` in `m` variables.
    ranks: Vec<Vec<usize>>,
    /// The first cell of each block, and the number of cells.
    starts: Vec<usize>,
    /// Where each cell goes when its first exponent becomes the last.
    rotation: Vec<u32>,
}

impl Simplex {
    fn cells(variables: usize, degree: u64) -> f64 {
        (1..=variables).fold(1.0, |count, i| count * (degree as f64 + i as f64) / i as f64)
    }

    fn new(variables: usize, degree: usize, context: &Context) -> Result<Self> {
        let mut ranks = vec![(0..=degree + 1).map(|s| s.min(1)).collect::<Vec<_>>()];
        for m in 1..variables {
            let mut sums = ranks[m - 1].clone();
            (1..sums.len()).for_each(|s| sums[s] += sums[s - 1]);
            ranks.push(sums);
        }
        let mut simplex = Self { degree, ranks, starts: vec![0], rotation: Vec::new() };
        for block in 0..=degree {
            let end = simplex.starts[block] + (degree + 1 - block) * simplex.width(block);
            simplex.starts.push(end);
        }
        let mut rotation = context.filled(simplex.len(), 0)?;
        simplex.for_each(context, |exponents| {
            let rotated =
                simplex.place(exponents[1], exponents[2..].iter().chain(&exponents[..1]).copied());
            rotation[simplex.place(exponents[0], exponents[1..].iter().copied())] = rotated as u32;
        })?;
        Ok(Self { rotation, ..simplex })
    }

    fn len(&self) -> usize {
        self.starts[self.degree + 1]
    }

    fn width(&self, block: usize) -> usize {
        self.ranks[self.ranks.len() - 2][block + 1]
    }

    #[inline]
    fn place(&self, first: usize, later: impl DoubleEndedIterator<Item = usize>) -> usize {
        let (mut block, mut column) = (0, 0);
        for (m, exponent) in later.rev().enumerate() {
            column += if m > 0 { self.ranks[m][block] } else { 0 };
            block += exponent;
        }
        self.starts[block] + first * self.width(block) + column
    }

    /// Visits all exponents, in falling lexicographic order.
    fn for_each(&self, context: &Context, mut visit: impl FnMut(&[usize])) -> Result<()> {
        let (mut exponents, mut total) = (vec![0; self.ranks.len()], self.degree);
        exponents[0] = total;
        for step in 0.. {
            context.poll_at(step)?;
            visit(&exponents);
            let Some(last) = exponents.iter().rposition(|&e| e > 0) else { break };
            (exponents[last], total) = (exponents[last] - 1, total - 1);
            if let Some(next) = exponents.get_mut(last + 1) {
                (*next, total) = (self.degree - total, self.degree);
            }
        }
        Ok(())
    }

    /// For each block of `inner`: where its cells start here and there, and how many they are.
    fn blocks_of<'a>(&'a self, inner: &'a Self) -> impl Iterator<Item = [usize; 3]> + 'a {
        let blocks = inner.starts.windows(2).zip(&self.starts);
        blocks.map(|(own, &start)| [start, own[0], own[1] - own[0]])
    }

    /// Applies one of `matrices` along each variable. Only exponents up to `reach` are not zero, in
    /// the variables that are still to come.
    fn transform<'a>(
        &self,
        field: &WordPrime,
        cells: &mut [u64],
        matrices: impl Iterator<Item = &'a Triangle>,
        reach: usize,
        context: &Context,
    ) -> Result<()> {
        let mut out = vec![0; cells.len()];
        for Triangle { entries, order, is_lower } in matrices {
            for (block, bounds) in self.starts.windows(2).enumerate() {
                context.poll()?;
                let (width, rows) = (self.width(block), self.degree + 1 - block);
                for (i, out) in out[bounds[0]..bounds[1]].chunks_exact_mut(width).enumerate() {
                    let terms = if *is_lower { 0..i.min(reach) + 1 } else { i..rows };
                    let from = &cells[bounds[0] + terms.start * width..];
                    field.combine_rows(out, &entries[i * order..][terms], from, width);
                }
            }
            self.rotation.iter().zip(&out).for_each(|(&to, &value)| cells[to as usize] = value);
        }
        Ok(())
    }
}

/// A square matrix of which only one triangle is read.
struct Triangle {
    entries: Vec<u64>,
    order: usize,
    is_lower: bool,
}

/// The changes of basis for the points of one variable.
struct Axis {
    powers_to_newton: Triangle,
    newton_to_values: Triangle,
    values_to_newton: Triangle,
    newton_to_powers: Triangle,
}

impl Axis {
    /// `None` unless the points are distinct.
    fn new(field: &WordPrime, points: &[u64]) -> Option<Self> {
        let n = points.len();
        let [mut newton, mut values, mut differences, mut powers] =
            [(); 4].map(|()| vec![0; n * n]);
        let mut slopes = vec![1; n];
        (newton[0], powers[0]) = (1, 1);
        for (i, point) in points.iter().enumerate() {
            for (j, other) in points.iter().enumerate() {
                values[i * n + j] = slopes[i];
                if j != i {
                    slopes[i] = field.mul(&slopes[i], &field.sub(point, other));
                }
            }
            for j in i.max(1)..n {
                let above = |matrix: &[u64]| if i > 0 { matrix[(i - 1) * n + j - 1] } else { 0 };
                let [a, b] = [newton[i * n + j - 1], powers[i * n + j - 1]];
                newton[i * n + j] = field.add(&above(&newton), &field.mul(point, &a));
                powers[i * n + j] = field.sub(&above(&powers), &field.mul(&points[j - 1], &b));
            }
        }
        if !field.invert_each(&mut slopes) {
            return None;
        }
        for j in (0..n).rev() {
            differences[j * n..][..=j].copy_from_slice(&slopes[..=j]);
            (0..j).for_each(|i| {
                slopes[i] = field.mul(&slopes[i], &field.sub(&points[i], &points[j]))
            });
        }
        let triangle = |entries, is_lower| Triangle { entries, order: n, is_lower };
        Some(Self {
            powers_to_newton: triangle(newton, false),
            newton_to_values: triangle(values, true),
            values_to_newton: triangle(differences, true),
            newton_to_powers: triangle(powers, false),
        })
    }
}

/// The total degrees of a division, which say what it costs.
pub(super) struct Degrees {
    variables: Vec<usize>,
    dividend: u64,
    divisors: Vec<u64>,
    quotient: u64,
}

impl Degrees {
    /// `None` if the simplex does not suit `f`, which has these `degrees`, or a divisor lies outside.
    pub fn new<E: Clone>(f: &Poly<E>, degrees: &[u32], powers: &[Power<E>]) -> Option<Self> {
        let variables: Vec<_> = (0..degrees.len()).filter(|&j| degrees[j] > 0).collect();
        let fits = |degree: u64| {
            Simplex::cells(variables.len(), degree)
                <= (MOST_CELLS_PER_TERM * f.len() as f64).min(u32::MAX.into())
        };
        if powers
            .iter()
            .map(|(g, e)| e.saturating_mul(g.len() as u64))
            .all(|terms| terms < LEAST_TERMS)
        {
            return None;
        }
        // In two variables a block is one column, which fills no vector.
        if variables.len() < 3 || !fits(degrees.iter().copied().max()?.into()) {
            return None;
        }
        let dividend = Some(f.total_degree()).filter(|&degree| fits(degree))?;
        let (mut divisors, mut quotient) = (Vec::new(), dividend);
        for (g, e) in powers {
            if g.degrees().iter().zip(degrees).any(|(own, whole)| own > whole) {
                return None;
            }
            divisors.push(g.total_degree());
            quotient = quotient.checked_sub(g.total_degree().checked_mul(*e)?)?;
        }
        let is_smaller = Simplex::cells(variables.len(), dividend) < ExponentBox::cells(degrees);
        is_smaller.then_some(Self { variables, dividend, divisors, quotient })
    }

    pub fn cells(&self) -> f64 {
        Simplex::cells(self.variables.len(), self.dividend)
    }

    /// The share of the dividend's cells that the quotient has.
    pub fn share(&self) -> f64 {
        Simplex::cells(self.variables.len(), self.quotient) / self.cells()
    }

    /// Nanoseconds for a pair of words in the sparse division that is the rival. Past four variables
    /// its chunks are too short to hide their overhead.
    pub fn pair_time(&self) -> f64 {
        if self.variables.len() > 4 { 3.2 } else { 1.5 }
    }

    /// Nanoseconds for all primes together, and for each one below 2^50, from profiles.
    pub fn times(&self) -> [f64; 2] {
        let (n, order) = (self.variables.len(), self.dividend as f64 + 1.0);
        let passes = |degree: u64, reach: u64| {
            let terms = 1.0 + (degree as f64 / (n + 1) as f64).min(reach as f64);
            let rows = (degree as f64 + 1.0).powi(2) / 2.0;
            n as f64 * (Simplex::cells(n, degree) * (3.0 + 0.5 * terms) + 40.0 * rows)
        };
        let (whole, rest) = (self.dividend, self.quotient);
        let divisors =
            self.divisors.iter().map(|&d| passes(d, d) + passes(whole, d) + self.cells());
        let each = 3.0 * passes(whole, whole) + passes(rest, rest) + divisors.sum::<f64>();
        [
            3e3 + 4.0 * n as f64 * self.cells(),
            each + 4.0 * self.cells() + 12.0 * n as f64 * order * order,
        ]
    }
}

/// All of a division that does not depend on the prime.
pub(super) struct Division {
    variables: Vec<usize>,
    /// One for each degree that occurs, the dividend's first.
    simplices: Vec<Simplex>,
    /// For the dividend and each divisor: its simplex, the cell of each term, and its exponent.
    operands: Vec<(usize, Vec<usize>, u64)>,
    quotient: usize,
}

impl Division {
    pub fn new<E: Clone>(
        Degrees { variables, dividend, divisors, quotient }: Degrees,
        f: &Poly<E>,
        powers: &[Power<E>],
        context: &Context,
    ) -> Result<Self> {
        context.check_memory(Simplex::cells(variables.len(), dividend) as usize, 64)?;
        let mut simplices = Vec::<Simplex>::new();
        let mut index_of = |degree: u64| {
            let known = simplices.iter().position(|simplex| simplex.degree as u64 == degree);
            if known.is_none() {
                simplices.push(Simplex::new(variables.len(), degree as usize, context)?);
            }
            Ok(known.unwrap_or(simplices.len() - 1))
        };
        let degrees = [dividend].into_iter().chain(divisors).chain([quotient]);
        let indices = degrees.map(&mut index_of).collect::<Result<Vec<_>>>()?;
        let locate = |(&(g, e), &index): (&Power<E>, &usize)| {
            let slots: Vec<_> = variables.iter().map(|&j| g.layout().slot(j)).collect();
            let place = |monomial: &[u64]| {
                let later = slots[1..].iter().map(|slot| slot.get(monomial) as usize);
                simplices[index].place(slots[0].get(monomial) as usize, later)
            };
            (index, g.monomials().map(place).collect(), e)
        };
        let operands = [(f, 1)].iter().chain(powers).zip(&indices).map(locate).collect();
        Ok(Self { variables, simplices, operands, quotient: indices[indices.len() - 1] })
    }

    /// The number of coefficients in an image.
    pub fn len(&self) -> usize {
        self.simplices[self.quotient].len()
    }

    /// `residues` has the coefficients of the dividend, and then those of each divisor.
    pub fn image(
        &self,
        field: &WordPrime,
        residues: &[&[u64]],
        context: &Context,
    ) -> Result<DenseImage> {
        let (whole, p) = (&self.simplices[0], field.modulus());
        let axis = |j: usize| {
            let point = |i: usize| p.reduce(scrambled((j << 32 | i) as u64));
            Axis::new(field, &(0..=whole.degree).map(point).collect::<Vec<_>>())
        };
        let axes = (0..self.variables.len()).map(axis).collect::<Option<Vec<_>>>();
        let Some(axes) = axes else { return Ok(DenseImage::Unlucky) };
        let apply =
            |simplex: &Simplex, cells: &mut [u64], matrix: fn(&Axis) -> &Triangle, reach| {
                simplex.transform(field, cells, axes.iter().map(matrix), reach, context)
            };
        let values = |operand: usize| -> Result<Vec<u64>> {
            let (index, places, _) = &self.operands[operand];
            let own = &self.simplices[*index];
            let mut cells = vec![0; own.len()];
            places.iter().zip(residues[operand]).for_each(|(&place, &c)| cells[place] = c);
            apply(own, &mut cells, |axis| &axis.powers_to_newton, own.degree)?;
            if *index > 0 {
                let newton = std::mem::replace(&mut cells, vec![0; whole.len()]);
                for [to, from, len] in whole.blocks_of(own) {
                    cells[to..][..len].copy_from_slice(&newton[from..][..len]);
                }
            }
            apply(whole, &mut cells, |axis| &axis.newton_to_values, own.degree)?;
            Ok(cells)
        };
        let mut product = Vec::new();
        for (operand, (.., exponent)) in self.operands.iter().enumerate().skip(1) {
            let mut power = values(operand)?;
            raise_each(field, &mut power, *exponent);
            field.mul_each(&mut power[..product.len()], &product);
            product = power;
        }
        product.resize(whole.len().next_multiple_of(INVERTED), 1);
        if !linear::invert_rows(field, &mut product, INVERTED) {
            return Ok(DenseImage::Unlucky);
        }
        let mut cells = values(0)?;
        field.mul_each(&mut cells, &product);
        apply(whole, &mut cells, |axis| &axis.values_to_newton, whole.degree)?;
        let (own, mut quotient) = (&self.simplices[self.quotient], Vec::with_capacity(self.len()));
        for [from, _, len] in whole.blocks_of(own) {
            quotient.extend(cells[from..][..len].iter_mut().map(std::mem::take));
        }
        if cells.iter().any(|&outside| outside != 0) {
            return Ok(DenseImage::Remainder);
        }
        apply(own, &mut quotient, |axis| &axis.newton_to_powers, own.degree)?;
        Ok(DenseImage::Quotient(quotient))
    }

    /// The exact quotient with these coefficients, in the dividend's `layout`.
    pub fn quotient<R: Ring>(
        &self,
        ring: &R,
        layout: Layout,
        mut dense: Vec<R::Elem>,
        context: &Context,
    ) -> Result<Poly<R::Elem>> {
        let simplex = &self.simplices[self.quotient];
        let slots: Vec<_> = self.variables.iter().map(|&j| layout.slot(j)).collect();
        let (mut poly, mut monomial) = (Poly::empty(layout), vec![0; layout.words()]);
        simplex.for_each(context, |exponents| {
            let c = &mut dense[simplex.place(exponents[0], exponents[1..].iter().copied())];
            if !ring.is_zero(c) {
                slots
                    .iter()
                    .zip(exponents)
                    .for_each(|(slot, &e)| slot.set(&mut monomial, e as u32));
                poly.push(&monomial, std::mem::replace(c, ring.zero()));
            }
        })?;
        Ok(poly)
    }
}

pub(super) fn raise_each(field: &WordPrime, values: &mut [u64], exponent: u64) {
    // Blocks stay in the first-level cache.
    for block in values.chunks_mut(1024).filter(|_| exponent > 1) {
        let (base, mut power) = (block.to_vec(), block.to_vec());
        for bit in (0..exponent.ilog2()).rev() {
            field.mul_each(block, &power);
            if exponent >> bit & 1 == 1 {
                field.mul_each(block, &base);
            }
            power.copy_from_slice(block);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::testing::{random_poly, seeded};

    #[test]
    fn each_exponent_has_a_cell_of_its_own() {
        for (variables, degree) in [(3, 0), (3, 7), (4, 5), (7, 3)] {
            let (context, mut places) = (&Context::default(), Vec::new());
            let simplex = Simplex::new(variables, degree, context).unwrap();
            let visit = |e: &[usize]| places.push(simplex.place(e[0], e[1..].iter().copied()));
            simplex.for_each(context, visit).unwrap();
            places.sort_unstable();
            assert!(
                places.into_iter().eq(0..Simplex::cells(variables, degree as u64).round() as usize)
            );
        }
    }

    #[test]
    fn values_give_exact_quotients_and_refuse_others() {
        let (context, mut random) = (&Context::default(), seeded(8));
        for (p, variables) in [((1 << 31) - 1, 3), (u64::MAX - 58, 3), ((1 << 50) - 27, 4)] {
            let field = &WordPrime::new(p);
            let [a, b, q] = [(); 3].map(|()| random_poly(field, variables, 9, 1, &mut random));
            let powers = [(&a, 1), (&b, 2)];
            let divide = |f: &Poly<u64>| {
                let (dividend, divisors) =
                    (f.total_degree(), vec![a.total_degree(), b.total_degree()]);
                let (variables, quotient) = ((0..variables).collect(), q.total_degree());
                let degrees = Degrees { variables, dividend, divisors, quotient };
                let division = Division::new(degrees, f, &powers, context).unwrap();
                match division.image(field, &[f, &a, &b].map(Poly::coefficients), context).unwrap()
                {
                    DenseImage::Quotient(dense) => {
                        division.quotient(field, f.layout(), dense, context).ok()
                    }
                    DenseImage::Remainder => None,
                    DenseImage::Unlucky => panic!("a divisor vanishes on the grid"),
                }
            };
            let f = [&a, &b, &b].iter().fold(q.clone(), |f, g| f.mul(field, g, context).unwrap());
            assert_eq!(divide(&f), Some(q.clone()));
            for term in (0..f.len()).step_by(f.len() / 6) {
                let mut changed = f.clone();
                changed.coefficients_mut()[term] = field.neg(&f.coefficients()[term]);
                assert_eq!(divide(&changed), None);
            }
        }
    }

    #[test]
    fn a_field_with_too_few_points_is_unlucky() {
        assert!(Axis::new(&WordPrime::new(7), &[1, 5, 3, 5]).is_none());
        assert!(Axis::new(&WordPrime::new(7), &[1, 5, 3, 0]).is_some());
    }
}
