//! The monomials of a product, and the box that they lie in.
//!
//! The box runs from the lowest exponent of each variable to the highest. Numbering its cells, in
//! all variables or in the last few, turns a product of monomials into a sum of small integers.

use smallvec::SmallVec;

use crate::control::{Context, Result};
use crate::sparse::chunks::Prefix;
use crate::sparse::layout::{Layout, Monomial, Slot};

/// A variable whose exponent varies.
pub(super) struct Digit {
    pub variable: usize,
    slot: Slot,
    /// How many exponents it can have in the product.
    base: u64,
}

pub(super) struct Shape<'a> {
    pub layout: Layout,
    pub monomials: [&'a [u64]; 2],
    pub terms: [usize; 2],
    pub is_square: bool,
    pub digits: SmallVec<[Digit; 8]>,
    lowest: [Monomial; 2],
}

impl<'a> Shape<'a> {
    /// `bounds` are the highest and the lowest exponents of each side.
    pub fn new(
        layout: Layout,
        monomials: [&'a [u64]; 2],
        [(high, low), (other_high, other_low)]: [(Monomial, Monomial); 2],
    ) -> Self {
        let span = |i: usize| high[i] - low[i] + other_high[i] - other_low[i];
        let (spans, mut digits) = (Monomial::from_iter((0..high.len()).map(span)), SmallVec::new());
        layout.for_each_power(&spans, |variable, span| {
            digits.push(Digit { variable, slot: layout.slot(variable), base: u64::from(span) + 1 });
        });
        let terms =
            monomials.map(|all| if high.len() == 1 { all.len() } else { all.len() / high.len() });
        let is_square = std::ptr::eq(monomials[0], monomials[1]);
        Self { layout, monomials, terms, is_square, digits, lowest: [low, other_low] }
    }

    /// The pairs of terms that must be multiplied.
    pub fn products(&self) -> f64 {
        self.terms[0] as f64 * self.terms[1] as f64 * if self.is_square { 0.5 } else { 1.0 }
    }

    /// The cells of the box of the digits from `first` on.
    pub fn cells(&self, first: usize) -> f64 {
        self.digits[first..].iter().map(|digit| digit.base as f64).product()
    }

    /// The cells of the whole box up to the leading term of the product, if they can be numbered.
    pub fn dense_length(&self) -> Option<usize> {
        let top = |side: usize| {
            let digit = |cell: u64, Digit { slot, base, .. }: &Digit| {
                cell * base
                    + u64::from(slot.get(self.monomials[side]) - slot.get(&self.lowest[side]))
            };
            self.digits.iter().fold(0, digit) as usize
        };
        (self.cells(0) < f64::from(i32::MAX)).then(|| top(0) + top(1) + 1)
    }

    /// The largest exponent in the product.
    pub fn largest_exponent(&self) -> u32 {
        let corner = self.corner();
        let varying = self.digits.iter().map(|d| d.slot.get(&corner) + (d.base - 1) as u32);
        varying.chain(self.layout.unpack(&corner)).max().unwrap_or(0)
    }

    /// The lowest exponents of the product.
    fn corner(&self) -> Monomial {
        self.lowest[0].iter().zip(&self.lowest[1]).map(|(a, b)| a + b).collect()
    }

    /// The variables before the digit `first`.
    pub fn prefix(&self, first: usize) -> Prefix {
        let variables = self.digits.get(first).map(|digit| digit.variable);
        Prefix::new(&self.layout, variables.unwrap_or(self.layout.variables()))
    }

    #[inline]
    pub fn monomial(&self, side: usize, term: usize) -> &[u64] {
        &self.monomials[side][term * self.layout.words()..][..self.layout.words()]
    }

    /// The cell of each term of one side, in the box of the digits from `first` on.
    pub fn places(&self, side: usize, first: usize) -> Vec<u32> {
        let (all, words) = (self.monomials[side], self.layout.words());
        let mut places = vec![0; self.terms[side]];
        for Digit { slot, base, .. } in &self.digits[first..] {
            let (base, low) = (*base as u32, slot.get(&self.lowest[side]));
            let shift_in = |(place, &word): (&mut u32, &u64)| {
                *place = *place * base + (slot.in_word(word) - low);
            };
            match words {
                1 => places.iter_mut().zip(all).for_each(shift_in),
                _ => {
                    places.iter_mut().zip(all[slot.word..].iter().step_by(words)).for_each(shift_in)
                }
            }
        }
        places
    }

    /// Appends the monomials of `cells` in the box of the digits from `first` on. `key` has
    /// the exponents of the variables before that digit, or is empty if there are none.
    pub fn push_monomials(
        &self,
        first: usize,
        key: &[u64],
        cells: &[u32],
        monomials: &mut Vec<u64>,
        context: &Context,
    ) -> Result<()> {
        context.reserve(monomials, cells.len() * self.layout.words())?;
        let mut corner = self.corner();
        if !key.is_empty() {
            self.digits[..first].iter().for_each(|d| d.slot.set(&mut corner, d.slot.get(key)));
        }
        let (start, words) = (monomials.len(), corner.len());
        match corner[..] {
            [word] => monomials.resize(start + cells.len(), word),
            _ => cells.iter().for_each(|_| monomials.extend_from_slice(&corner)),
        }
        // With `q` the cell over a digit's stride, its exponent is `q` less its base times the `q` of
        // the digit before. So each `q` adds to one field and takes from the next, with no branch.
        let (new, mut stride, mut next) = (&mut monomials[start..], 1u64, None::<&Digit>);
        for digit in self.digits[first..].iter().rev() {
            let reciprocal = (u64::MAX / stride).wrapping_add(1);
            let over_stride = |cell: u32| match stride {
                1 => u64::from(cell),
                _ => ((u128::from(reciprocal) * u128::from(cell)) >> 64) as u64,
            };
            let own = (digit.slot.word, 1u64 << digit.slot.shift);
            let lower =
                next.map_or((0, 0), |d| (d.slot.word, (d.base << d.slot.shift).wrapping_neg()));
            let add =
                |word: &mut u64, q: u64, step: u64| *word = word.wrapping_add(q.wrapping_mul(step));
            if words == 1 {
                let step = own.1.wrapping_add(lower.1);
                new.iter_mut()
                    .zip(cells)
                    .for_each(|(word, &cell)| add(word, over_stride(cell), step));
            } else {
                for (monomial, &cell) in new.chunks_exact_mut(words).zip(cells) {
                    [own, lower]
                        .iter()
                        .for_each(|&(i, step)| add(&mut monomial[i], over_stride(cell), step));
                }
            }
            (stride, next) = (stride * digit.base, Some(digit));
        }
        Ok(())
    }
}
