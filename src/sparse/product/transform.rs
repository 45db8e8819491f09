//! Dense products over Z, by transforms modulo Fourier primes.
//!
//! Long coefficients are cut into pieces, which become one more variable, so a dozen primes serve
//! any length. The explicit Chinese remainder theorem joins the residues: a value is the sum of
//! `y_i M / p_i`, less the multiple of `M` that is nearest to the sum of `y_i / p_i`.
//! Cost: three transforms for each prime, and the square of their number for each piece.

use super::Product;
use super::heights::Heights;
use super::shape::Shape;
use crate::arith::ntt::{Ntt, fourier_primes};
use crate::arith::{Int, Reducer, limbs};
use crate::control::{Context, Result};
use crate::field::{Field, Ring, Transformable, WordPrime};

/// Beyond this many limbs in a product, the Chinese remainders cost more than pieces do.
const WHOLE_LIMBS: u64 = 24;
const PIECE_LIMBS: u64 = 5;
/// Prices: the tables of a prime, a cell in one level of a transform, and a product of words.
const PRIME: f64 = 4000.0;
const LEVEL: f64 = 0.33;
const WORD: f64 = 0.5;

pub(super) struct Transforms {
    /// The limbs of a piece, and the pieces of a coefficient of the product.
    piece: usize,
    stride: usize,
    primes: usize,
    /// The coefficients of the product.
    length: usize,
    time: f64,
}

impl Transforms {
    /// `None` unless it is quicker than `time`.
    pub fn within(time: f64, shape: &Shape, heights: Heights) -> Option<Self> {
        (time > PRIME).then(|| Self::new(shape, heights))?.filter(|this| this.time < time)
    }

    pub fn new(shape: &Shape, heights: Heights) -> Option<Self> {
        let (length, limbs) = (shape.dense_length()?, heights.sides.map(|bits| bits.div_ceil(64)));
        let piece = if limbs[0] + limbs[1] <= WHOLE_LIMBS { WHOLE_LIMBS } else { PIECE_LIMBS };
        let pieces = limbs.map(|limbs| limbs.div_ceil(piece));
        let dropped: u64 = heights.sides.iter().map(|bits| bits.saturating_sub(64 * piece)).sum();
        let carries = pieces[0].min(pieces[1]).next_power_of_two().ilog2();
        // The product of k primes is above 2^(50k - 1). A sign, and a margin for the rounding.
        let primes = (heights.product - dropped + u64::from(carries) + 3).div_ceil(50) as usize;
        let stride = (pieces[0] + pieces[1] - 1) as usize;
        let cells = length.checked_mul(stride).filter(|&cells| cells < 1 << 31)?;
        let size = Ntt::size_for(cells) as f64;
        let transforms =
            if shape.is_square { 2.0 } else { 3.0 } * size * (size.log2() + 3.0) * LEVEL;
        let reading = (0..2).map(|side| shape.terms[side] as f64 * (3 + limbs[side]) as f64);
        let joining = cells as f64 * (2.0 + WORD * primes as f64);
        let time = primes as f64 * (PRIME + transforms + reading.sum::<f64>() + joining);
        Some(Self { piece: piece as usize, stride, primes, length, time })
    }

    /// The dense product, the constant first.
    pub fn product(&self, job: &Product<Int>) -> Result<Vec<Int>> {
        let (context, cells) = (job.context, self.length * self.stride);
        let size = Ntt::size_for(cells);
        context.check_memory(size, 8 * (self.primes + 8))?;
        let primes: Vec<_> = fourier_primes().take(self.primes).map(WordPrime::new).collect();
        let places = [0, 1].map(|side| job.shape.places(side, 0));
        let residues = context.map(self.primes, (4.0 * self.time) as u64, |index| {
            let (field, mut reducer) = (&primes[index], Reducer::new(primes[index].modulus()));
            let ntt = field.tables(size, 1, context)?;
            let mut transform = |side: usize| {
                let mut dense = field.zeros((places[side][0] as usize + 1) * self.stride);
                for (&place, c) in places[side].iter().zip(job.coefficients[side]) {
                    let cells = &mut dense[place as usize * self.stride..];
                    if self.stride == 1 {
                        cells[0] = reducer.residue(c);
                        continue;
                    }
                    for (cell, piece) in cells.iter_mut().zip(c.magnitude().chunks(self.piece)) {
                        *cell = reducer.of_limbs(c.is_negative(), piece.iter().copied());
                    }
                }
                ntt.forward(&dense, size, context)
            };
            let a = transform(0)?;
            let b = (!job.shape.is_square).then(|| transform(1)).transpose()?;
            let mut residues =
                ntt.products(&[[&a, b.as_ref().unwrap_or(&a)]], size, 0..cells, context)?;
            let others = primes.iter().enumerate().filter(|(other, _)| *other != index);
            let cofactor = others.fold(1, |product, (_, other)| {
                field.mul(&product, &field.modulus().reduce(other.modulus().get()))
            });
            field.scale(&mut residues, &field.inv(&cofactor));
            Ok(residues)
        })?;
        self.joined(&primes, &residues, context)
    }

    fn joined(
        &self,
        primes: &[WordPrime],
        residues: &[Vec<u64>],
        context: &Context,
    ) -> Result<Vec<Int>> {
        let primes: Vec<_> = primes.iter().map(|field| field.modulus().get()).collect();
        let (count, inverses) =
            (primes.len(), Vec::from_iter(primes.iter().map(|&p| 1.0 / p as f64)));
        // Limb `j` of each `M / p_i`, and of `-M`, in two's complement.
        let width =
            (50 * count + 2).div_ceil(64).max(if self.stride > 1 { self.piece + 1 } else { 0 });
        let modulus = primes.iter().fold(Int::ONE, |product, &p| &product * &p.into());
        let mut weights = vec![0; width * (count + 1)];
        for i in 0..=count {
            let mut size =
                primes.get(i).map_or(modulus.clone(), |&p| modulus.quotient(&p.into())).to_limbs();
            size.resize(width, 0);
            if i == count {
                limbs::negate(&mut size);
            }
            size.iter().enumerate().for_each(|(j, &limb)| weights[j * (count + 1) + i] = limb);
        }
        let (mut dense, mut column) = (Vec::new(), vec![0; count + 1]);
        context.reserve(&mut dense, self.length)?;
        let mut number = vec![0; (self.stride - 1) * self.piece + width];
        for coefficient in 0..self.length {
            if self.stride > 1 {
                context.poll()?
            } else {
                context.poll_at(coefficient)?
            }
            number[..width].fill(0);
            for piece in 0..self.stride {
                let (cell, start) = (coefficient * self.stride + piece, piece * self.piece);
                if piece > 0 {
                    // What is above the last piece is a signed carry into this one.
                    let (known, fresh) =
                        number[..start + width].split_at_mut(start + width - self.piece);
                    fresh.fill((known[known.len() - 1] as i64 >> 63) as u64);
                }
                let mut multiple = 0.5;
                for ((y, row), inverse) in column.iter_mut().zip(residues).zip(&inverses) {
                    *y = row[cell];
                    multiple += *y as i64 as f64 * inverse;
                }
                if multiple == 0.5 && column[..count].iter().all(|&y| y == 0) {
                    continue;
                }
                column[count] = multiple as i64 as u64;
                let mut total = 0u128;
                for (limb, weights) in
                    number[start..].iter_mut().zip(weights.chunks_exact(count + 1))
                {
                    total += u128::from(*limb);
                    column
                        .iter()
                        .zip(weights)
                        .for_each(|(&y, &w)| total += u128::from(y) * u128::from(w));
                    (*limb, total) = (total as u64, total >> 64);
                }
            }
            dense.push(Int::from_complement(&mut number));
        }
        Ok(dense)
    }
}
