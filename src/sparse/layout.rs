//! How an exponent vector is packed into words.
//!
//! Fields have one width, the first variable highest in the first word, so comparing words is lex
//! order and adding words multiplies monomials. The top bit of each field stays clear: it absorbs
//! the carry of a sum and shows the borrow of a difference.

/// One packed monomial, mostly off the heap.
pub(crate) type Monomial = smallvec::SmallVec<[u64; 2]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Layout {
    variables: usize,
    words: usize,
    per_word: u32,
    bits: u32,
    guards: u64,
}

/// Where one variable's exponent lies in a monomial.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub word: usize,
    pub shift: u32,
    mask: u64,
}

impl Slot {
    #[inline]
    pub fn get(&self, monomial: &[u64]) -> u32 {
        self.in_word(monomial[self.word])
    }

    #[inline]
    pub fn in_word(&self, word: u64) -> u32 {
        (word >> self.shift & self.mask) as u32
    }

    #[inline]
    pub fn set(&self, monomial: &mut [u64], exponent: u32) {
        let word = &mut monomial[self.word];
        *word = *word & !(self.mask << self.shift) | u64::from(exponent) << self.shift;
    }
}

impl Layout {
    /// The fewest words that hold exponents up to `largest`, with fields as wide as those words
    /// allow: most polynomials of a ring then share a layout, and need no repacking.
    pub fn new(variables: usize, largest: u32) -> Self {
        let needed = 33 - largest.max(1).leading_zeros();
        let words = variables.div_ceil((64 / needed) as usize).max(1);
        let per_word = variables.div_ceil(words).max(1) as u32;
        let bits = (64 / per_word).min(33);
        let guards = (1..=per_word).fold(0, |guards, field| guards | 1 << (field * bits - 1));
        Self { variables, words, per_word, bits, guards }
    }

    #[inline]
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// Words in one monomial, at least 1.
    #[inline]
    pub fn words(&self) -> usize {
        self.words
    }

    /// The largest exponent that fits.
    pub fn capacity(&self) -> u32 {
        ((1u64 << (self.bits - 1)) - 1) as u32
    }

    /// The top bit of each field of a word.
    #[inline]
    pub fn guards(&self) -> u64 {
        self.guards
    }

    /// Whichever layout holds the monomials of both.
    pub fn wider(self, other: Layout) -> Layout {
        if self.bits >= other.bits { self } else { other }
    }

    #[inline]
    pub fn slot(&self, variable: usize) -> Slot {
        debug_assert!(variable < self.variables);
        let per_word = self.per_word as usize;
        let (word, field) = if variable < per_word {
            (0, variable)
        } else {
            (variable / per_word, variable % per_word)
        };
        let shift = (self.per_word - 1 - field as u32) * self.bits;
        Slot { word, shift, mask: (1 << self.bits) - 1 }
    }

    /// The variable whose field holds the highest set bit of `bits`, in word `word`.
    #[inline]
    pub fn variable_at(&self, word: usize, bits: u64) -> usize {
        (word + 1) * self.per_word as usize - 1 - (bits.ilog2() / self.bits) as usize
    }

    /// Calls `visit(variable, exponent)` for each nonzero exponent, in order of variable.
    #[inline]
    pub fn for_each_power(&self, monomial: &[u64], mut visit: impl FnMut(usize, u32)) {
        for (index, &word) in monomial.iter().enumerate() {
            let (mut rest, mut shift) = (word, self.per_word * self.bits);
            let mut variable = index * self.per_word as usize;
            while rest != 0 {
                shift -= self.bits;
                let exponent = rest >> shift;
                if exponent != 0 {
                    visit(variable, exponent as u32);
                }
                rest &= (1 << shift) - 1;
                variable += 1;
            }
        }
    }

    /// The function that gives a monomial's total degree.
    pub fn total_degree(self) -> impl Fn(&[u64]) -> u64 {
        let (pairs, wide) = (self.per_word.div_ceil(2), 2 * self.bits);
        let ones = (0..pairs).fold(0u64, |ones, pair| ones | 1 << (pair * wide));
        let even = ones * ((1 << self.bits) - 1);
        move |monomial| {
            // From this width a pair of fields holds the sum of all, which one product forms.
            if self.bits < 4 {
                let mut total = 0;
                self.for_each_power(monomial, |_, exponent| total += u64::from(exponent));
                return total;
            }
            let of_word = |&word: &u64| {
                let sums =
                    u128::from((word & even) + (word >> self.bits & even)) * u128::from(ones);
                (sums >> ((pairs - 1) * wide)) as u64 & u64::MAX >> 64u32.saturating_sub(wide)
            };
            monomial.iter().map(of_word).sum()
        }
    }

    pub fn unpack(&self, monomial: &[u64]) -> Vec<u32> {
        let mut exponents = vec![0; self.variables];
        self.for_each_power(monomial, |variable, exponent| exponents[variable] = exponent);
        exponents
    }

    /// Appends the packed form of `exponents`, which must fit.
    pub fn pack_onto(&self, exponents: &[u32], monomials: &mut Vec<u64>) {
        debug_assert!(exponents.len() == self.variables);
        debug_assert!(exponents.iter().all(|&e| e <= self.capacity()));
        let end = monomials.len() + self.words;
        monomials.extend(exponents.chunks(self.per_word as usize).map(|fields| {
            let word = fields.iter().fold(0, |word, &e| word << self.bits | u64::from(e));
            word << ((self.per_word - fields.len() as u32) * self.bits)
        }));
        monomials.resize(end, 0);
    }

    /// The larger and the smaller exponent in each field of two words.
    #[inline]
    pub fn max_min(&self, a: u64, b: u64) -> (u64, u64) {
        let at_least = ((a | self.guards) - b) & self.guards;
        let swap = (a ^ b) & (at_least - (at_least >> (self.bits - 1)));
        (b ^ swap, a ^ swap)
    }

    /// The largest and the smallest exponent of each variable in `monomials`; zeros for none.
    pub fn bounds(self, monomials: &[u64]) -> (Monomial, Monomial) {
        /// Independent chains, which the compiler puts in vectors.
        const LANES: usize = 8;
        let widen = |(high, low): (u64, u64), word: u64| {
            (self.max_min(high, word).0, self.max_min(low, word).1)
        };
        if self.words == 1 {
            let first = monomials.first().map_or((0, 0), |&word| (word, word));
            let (blocks, rest) = monomials.as_chunks::<LANES>();
            let (mut high, mut low) = rest.iter().copied().fold(first, widen);
            if !blocks.is_empty() {
                let (mut highs, mut lows) = ([high; LANES], [low; LANES]);
                for block in blocks {
                    (0..LANES)
                        .for_each(|i| (highs[i], lows[i]) = widen((highs[i], lows[i]), block[i]));
                }
                high = highs.into_iter().fold(high, |high, word| self.max_min(high, word).0);
                low = lows.into_iter().fold(low, |low, word| self.max_min(low, word).1);
            }
            return [high, low].map(|word| Monomial::from_buf_and_len([word, 0], 1)).into();
        }
        let mut high: Monomial =
            monomials.iter().copied().chain(std::iter::repeat(0)).take(self.words).collect();
        let mut low = high.clone();
        let (highs, lows) = (&mut high[..], &mut low[..]);
        for monomial in monomials.chunks_exact(self.words) {
            for ((high, low), &word) in highs.iter_mut().zip(&mut *lows).zip(monomial) {
                (*high, *low) = widen((*high, *low), word);
            }
        }
        (high, low)
    }

    /// Whether the monomial `divisor` divides `multiple`.
    #[inline]
    pub fn divides(&self, divisor: &[u64], multiple: &[u64]) -> bool {
        divisor.iter().zip(multiple).all(|(d, m)| m.wrapping_sub(*d) & self.guards == 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn total_degrees_are_sums_at_each_width() {
        for (variables, bits) in (1..70).flat_map(|n| [1, 2, 3, 4, 7, 15, 32].map(|bits| (n, bits)))
        {
            let layout = Layout::new(variables, u32::MAX >> (32 - bits));
            for step in [0, 1, 5] {
                let exponent = |j: u32| layout.capacity() - (j * step) % layout.capacity();
                let (exponents, mut packed) =
                    (Vec::from_iter((0..variables as u32).map(exponent)), vec![]);
                layout.pack_onto(&exponents, &mut packed);
                assert_eq!(
                    layout.total_degree()(&packed),
                    exponents.into_iter().map(u64::from).sum::<u64>()
                );
            }
        }
    }
}
