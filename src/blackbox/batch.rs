//! Evaluates terms, expressions and determinants at many points at once, one point in each lane of
//! the field's slice operations.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::control::{Context, Result};
use crate::field::Field;
use crate::field::linear::invert_rows;
use crate::sparse::{Poly, Prefix, chunk_counts};
use crate::text::{Instruction, Op};

/// Points evaluated together: a matrix of order 14 then stays in the second-level cache.
const LANES: usize = 128;
/// A term on its own costs about as much as this many cells of a matrix product.
const CELLS_PER_TERM: usize = 12;

/// `count` points, with one row for each variable.
pub(super) struct Points<E> {
    pub count: usize,
    pub rows: Vec<E>,
}

/// The map `(u, v, ...) -> origin + u * directions[0] + v * directions[1] + ...`.
#[derive(Clone, Debug)]
pub(super) struct AffineMap<E> {
    pub origin: Vec<E>,
    pub directions: Vec<Vec<E>>,
}

/// A value for each point that was not declined.
pub(super) type Values<E> = Vec<Option<E>>;

impl<E: Clone> Points<E> {
    /// The points of all `parts`, in order. There is a part, and each has a point.
    pub fn joined(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let variables = parts[0].rows.len() / parts[0].count;
        let rows = (0..variables).flat_map(|j| parts.iter().flat_map(move |part| part.row(j)));
        Self { count: parts.iter().map(|part| part.count).sum(), rows: rows.cloned().collect() }
    }

    fn row(&self, variable: usize) -> &[E] {
        &self.rows[variable * self.count..][..self.count]
    }

    fn blocks(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.count).step_by(LANES).map(|start| start..self.count.min(start + LANES))
    }
}

/// Takes the index of a term, and a value for each lane.
type Visit<'a, E> = dyn FnMut(usize, &[E]) + 'a;

/// A polynomial as a matrix between monomials in its first variables and monomials in the others.
struct Table<E> {
    heads: Poly<E>,
    tails: Poly<E>,
    coefficients: Vec<E>,
}

impl<E: Clone> Table<E> {
    /// `None` if the matrix would be too sparse to repay.
    fn new<F: Field<Elem = E>>(field: &F, f: &Poly<E>, context: &Context) -> Result<Option<Self>> {
        let (layout, counts) = (f.layout(), chunk_counts(f.layout(), f.packed()));
        let prefix =
            Prefix::new(&layout, counts.iter().filter(|&&count| count * count < f.len()).count());
        let tail = |monomial: &[u64]| {
            monomial
                .iter()
                .zip(prefix.of(monomial))
                .map(|(word, head)| word - head)
                .collect::<Vec<_>>()
        };
        let (rows, mut columns) = (prefix.chunks(f), BTreeMap::new());
        for (term, monomial) in f.monomials().enumerate() {
            context.poll_at(term)?;
            columns.insert(tail(monomial), 0);
            if columns.len() * rows.len() > CELLS_PER_TERM * f.len() {
                return Ok(None);
            }
        }
        let (mut heads, mut tails) = (Poly::empty(layout), Poly::empty(layout));
        for (monomial, column) in columns.iter_mut().rev() {
            *column = tails.len();
            tails.push(monomial, field.one());
        }
        context.check_memory(tails.len() * LANES, field.bytes(&field.one()))?;
        let mut coefficients = context.filled(rows.len() * tails.len(), field.zero())?;
        for (terms, row) in rows.into_iter().zip(coefficients.chunks_exact_mut(tails.len())) {
            context.poll()?;
            heads.push(&prefix.of(f.monomial(terms.start)).collect::<Vec<_>>(), field.one());
            terms.for_each(|term| {
                row[columns[&tail(f.monomial(term))]] = f.coefficients()[term].clone()
            });
        }
        Ok(Some(Self { heads, tails, coefficients }))
    }
}

/// The evaluator, in one field.
#[derive(Clone, Copy)]
pub(super) struct Batch<'a, F> {
    pub field: &'a F,
    pub context: &'a Context,
}

impl<F: Field> Batch<'_, F> {
    /// The images of `points` under `map`.
    pub fn onto(&self, map: &AffineMap<F::Elem>, points: &Points<F::Elem>) -> Points<F::Elem> {
        let mut rows = Vec::with_capacity(map.origin.len() * points.count);
        for (variable, origin) in map.origin.iter().enumerate() {
            rows.resize((variable + 1) * points.count, origin.clone());
            for (axis, direction) in map.directions.iter().enumerate() {
                self.field.add_scaled(
                    &mut rows[variable * points.count..],
                    &direction[variable],
                    points.row(axis),
                );
            }
        }
        Points { count: points.count, rows }
    }

    pub fn power(&self, base: Vec<F::Elem>, exponent: u64) -> Vec<F::Elem> {
        let Some(top) = exponent.checked_ilog2() else { return vec![self.field.one(); base.len()] };
        (0..top).rev().fold(base.clone(), |mut power, bit| {
            let copy = power.clone();
            self.field.mul_each(&mut power, &copy);
            if exponent >> bit & 1 == 1 {
                self.field.mul_each(&mut power, &base);
            }
            power
        })
    }

    pub fn terms(&self, f: &Poly<F::Elem>, points: &Points<F::Elem>) -> Result<Vec<F::Elem>> {
        let field = self.field;
        let mut values = field.zeros(points.count);
        let table = if points.count < LANES { None } else { Table::new(field, f, self.context)? };
        let (mut tails, mut sums) = (Vec::new(), Vec::new());
        for block in points.blocks() {
            let (values, width) = (&mut values[block.clone()], block.len());
            let Some(Table { heads, tails: suffixes, coefficients }) = &table else {
                self.monomials(f, points, block, &mut |term, row| {
                    field.add_scaled(values, &f.coefficients()[term], row)
                })?;
                continue;
            };
            tails.clear();
            self.monomials(suffixes, points, block.clone(), &mut |_, row| {
                tails.extend_from_slice(row)
            })?;
            sums.resize(width, field.zero());
            self.monomials(heads, points, block, &mut |head, row| {
                field.combine_rows(
                    &mut sums,
                    &coefficients[head * suffixes.len()..][..suffixes.len()],
                    &tails,
                    width,
                );
                field.mul_each(&mut sums, row);
                field.add_each(values, &sums);
            })?;
        }
        Ok(values)
    }

    /// Gives `visit` the values of each monomial on a block of points. Neighbouring monomials share
    /// their first powers, whose products are kept on a stack.
    fn monomials(
        &self,
        f: &Poly<F::Elem>,
        points: &Points<F::Elem>,
        block: Range<usize>,
        visit: &mut Visit<'_, F::Elem>,
    ) -> Result<()> {
        let (field, width, mut powers) = (self.field, block.len(), BTreeMap::new());
        let (mut variables, mut products) = (Vec::new(), vec![field.one(); width]);
        for (term, (monomial, c)) in f.terms().enumerate() {
            self.context.poll()?;
            self.context.check_memory(powers.len() * width, field.bytes(c))?;
            let first = f.first_new_variable(term);
            variables.truncate(variables.partition_point(|&variable| variable < first));
            products.truncate((variables.len() + 1) * width);
            f.layout().for_each_power(monomial, |variable, exponent| {
                if variable >= first {
                    let compute = || {
                        self.power(points.row(variable)[block.clone()].to_vec(), exponent.into())
                    };
                    let power = powers.entry((variable, exponent)).or_insert_with(compute);
                    products.extend_from_within(variables.len() * width..);
                    variables.push(variable);
                    field.mul_each(&mut products[variables.len() * width..], power);
                }
            });
            visit(term, &products[variables.len() * width..]);
        }
        Ok(())
    }

    /// Declines every point if the program divides by zero, which it does only by a constant.
    pub fn program(
        &self,
        program: &[Instruction],
        generators: &[F::Elem],
        points: &Points<F::Elem>,
    ) -> Result<Values<F::Elem>> {
        let field = self.field;
        let (mut values, mut stack) = (Vec::with_capacity(points.count), Vec::new());
        for block in points.blocks() {
            let width = block.len();
            for Instruction { op, .. } in program {
                self.context.poll()?;
                self.context.reserve(&mut stack, width)?;
                let top = stack.len().saturating_sub(width);
                match op {
                    Op::Integer(value) => stack.resize(stack.len() + width, field.integer(value)),
                    Op::Terms(_) => unreachable!("the program is plain"),
                    Op::Generator(index) => {
                        stack.resize(stack.len() + width, generators[*index as usize].clone())
                    }
                    Op::Variable(index) => {
                        stack.extend_from_slice(&points.row(*index as usize)[block.clone()])
                    }
                    Op::Divide | Op::InversePower(_) if field.is_zero(&stack[top]) => {
                        return Ok(vec![None; points.count]);
                    }
                    Op::Add | Op::Subtract | Op::Multiply | Op::Divide => {
                        let (left, right) = stack[top - width..].split_at_mut(width);
                        match op {
                            Op::Add => field.add_each(left, right),
                            Op::Subtract => field.sub_each(left, right),
                            Op::Multiply => field.mul_each(left, right),
                            _ => field.scale(left, &field.inv(&right[0])),
                        }
                        stack.truncate(top);
                    }
                    Op::Negate => {
                        stack[top..].iter_mut().for_each(|value| *value = field.neg(value))
                    }
                    Op::Power(exponent) => {
                        let power = self.power(stack.split_off(top), *exponent);
                        stack.extend(power);
                    }
                    Op::InversePower(exponent) => {
                        let power = field.pow(&field.inv(&stack[top]), *exponent);
                        stack[top..].fill(power);
                    }
                    Op::Determinant(order) => {
                        let start = stack.len() - order * order * width;
                        let determinants = self.determinants(&mut stack[start..], *order, width)?;
                        stack.truncate(start);
                        stack.extend(determinants);
                    }
                }
            }
            values.extend(stack.drain(..).map(Some));
        }
        Ok(values)
    }

    /// Crout's elimination in each lane, whose sums of products are reduced once. `matrix` holds its
    /// entries row by row, `width` lanes each, and ends with the lower factor in its lower half.
    fn determinants(
        &self,
        matrix: &mut [F::Elem],
        order: usize,
        width: usize,
    ) -> Result<Vec<F::Elem>> {
        let (field, span) = (self.field, order * width);
        let mut determinants = vec![field.one(); width];
        // The upper factor by columns, each from the bottom up.
        let mut upper = self.context.filled(order * span, field.zero())?;
        // The zeros at the start of each row, which make a banded matrix cheap.
        let mut skipped = vec![0; order];
        let (mut inverses, mut sum) = (Vec::new(), field.zeros(width));
        let mut reduce =
            |row: &mut [F::Elem], steps: Range<usize>, column: usize, upper: &[F::Elem]| {
                if !steps.is_empty() {
                    let above = &upper[(column + 1) * span - steps.end * width..];
                    field.convolve_rows(
                        &mut sum,
                        &row[steps.start * width..],
                        above,
                        steps.len(),
                        width,
                    );
                    field.sub_each(&mut row[column * width..][..width], &sum);
                }
            };
        for k in 0..order {
            for (row, skipped) in matrix.chunks_exact_mut(span).zip(&mut skipped).skip(k) {
                self.context.poll()?;
                reduce(row, *skipped..k, k, &upper);
                let is_zero = || row[k * width..][..width].iter().all(|c| field.is_zero(c));
                *skipped += usize::from(*skipped == k && is_zero());
            }
            let (pivot_row, below) = matrix[k * span..].split_at_mut(span);
            pivot_row[k * width..][..width].clone_into(&mut inverses);
            for (lane, pivot) in inverses.iter_mut().enumerate().filter(|(_, c)| field.is_zero(c)) {
                // Adding a lower row keeps the determinant; with none to add, that is zero.
                let place = k * width + lane;
                *pivot = field.one();
                if let Some(row) = below.chunks_exact(span).find(|row| !field.is_zero(&row[place]))
                {
                    let pairs = pivot_row.iter_mut().zip(row).skip(lane).step_by(width);
                    pairs.for_each(|(entry, other)| *entry = field.add(entry, other));
                    (*pivot, skipped[k]) = (row[place].clone(), 0);
                }
            }
            field.mul_each(&mut determinants, &pivot_row[k * width..][..width]);
            if below.is_empty() {
                break;
            }
            invert_rows(field, &mut inverses, if width == LANES { 8 } else { width });
            for column in k + 1..order {
                self.context.poll()?;
                reduce(pivot_row, skipped[k]..k, column, &upper);
                let entry = &mut upper[(column + 1) * span - (k + 1) * width..][..width];
                entry.clone_from_slice(&pivot_row[column * width..][..width]);
                field.mul_each(entry, &inverses);
            }
        }
        Ok(determinants)
    }
}
