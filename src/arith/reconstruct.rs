//! From integers to residues, and back to integers and fractions.
//!
//! Sources: Garner's form of the Chinese remainder theorem; Wang's rational reconstruction; and,
//! for fractions of unequal height, Monagan, "Maximal quotient rational reconstruction" (2004).

use super::euclid::Euclid;
use super::kernel::carries::add_product;
use super::limbs::{self, Limbs};
use super::{Int, Modulus, WordSum};

/// Up to here, a fraction that fills the modulus saves a large share of the primes. Beyond, it is
/// mostly a false candidate: more than half of all residues have one.
const BALANCED_BITS: u64 = 200;

/// Reduces many long integers by one modulus, each in a sum of products that do not wait for each
/// other.
pub(crate) struct Reducer<'a> {
    modulus: &'a Modulus,
    /// The powers of 2^64, as far as they have been needed.
    powers: Limbs,
}

impl<'a> Reducer<'a> {
    pub fn new(modulus: &'a Modulus) -> Self {
        Self { modulus, powers: Limbs::from_slice(&[1]) }
    }

    #[inline]
    pub fn residue(&mut self, value: &Int) -> u64 {
        match value.to_i64() {
            Some(word) => self.modulus.reduce_signed(word),
            None => self.of_limbs(value.is_negative(), value.magnitude().iter().copied()),
        }
    }

    fn extend_powers(&mut self, count: usize) {
        // A product waits about as long for its operand as this many take.
        const CHAINS: usize = 6;
        let (modulus, known) = (self.modulus, self.powers.len());
        self.powers.resize(count, 0);
        let powers = &mut self.powers[..];
        for i in known..count {
            powers[i] = match i {
                ..=CHAINS => modulus.reduce_pair(powers[i - 1], 0),
                _ => modulus.mul(powers[i - CHAINS], powers[CHAINS]),
            };
        }
    }

    #[inline]
    pub fn of_limbs(&mut self, negative: bool, limbs: impl ExactSizeIterator<Item = u64>) -> u64 {
        if self.powers.len() < limbs.len() {
            self.extend_powers(limbs.len());
        }
        let mut sum = [0; 3];
        limbs.zip(&self.powers[..]).for_each(|(limb, &power)| add_product(&mut sum, limb, power));
        let size = self.modulus.reduce_sum(WordSum::from_words(sum));
        std::hint::select_unpredictable(negative, self.modulus.neg(size), size)
    }
}

/// A vector of integers known modulo a growing product of coprime words.
#[derive(Clone, Debug)]
pub(crate) struct Crt {
    modulus: Int,
    /// Whether each is negative, and its size. They are kept symmetric, so a value that has settled
    /// is not touched again.
    values: Vec<(bool, Limbs)>,
}

impl Crt {
    pub fn new(len: usize) -> Self {
        Self { modulus: Int::ONE, values: vec![(false, Limbs::new()); len] }
    }

    /// Adds the residues modulo a word that is coprime to the earlier ones.
    pub fn push(&mut self, modulus: &Modulus, residues: &[u64]) {
        assert_eq!(residues.len(), self.values.len());
        let (n, mut reducer, old) = (modulus.get(), Reducer::new(modulus), self.modulus.to_limbs());
        if self.modulus.is_one() {
            for ((negative, size), &residue) in self.values.iter_mut().zip(residues) {
                *negative = residue > n - residue;
                size.extend((residue != 0).then_some(residue.min(n - residue)));
            }
            self.modulus = n.into();
            return;
        }
        let inverse = modulus.inv(reducer.residue(&self.modulus)).expect("the moduli are coprime");
        for ((negative, size), &residue) in self.values.iter_mut().zip(residues) {
            let known = reducer.of_limbs(*negative, size.iter().copied());
            let digit = modulus.mul(modulus.sub(residue, known), inverse);
            if digit == 0 {
                continue;
            }
            let lower = digit > n - digit || (digit == n - digit && !*negative && !size.is_empty());
            // The multiple of the old modulus outweighs the old value, so it sets the sign.
            let opposed = u64::from(std::mem::replace(negative, lower) != lower);
            let (digit, mut carry) = (u128::from(digit.min(n - digit)), opposed);
            size.resize(old.len(), 0);
            for (limb, &word) in size.iter_mut().zip(&old[..]) {
                let term = u128::from(*limb ^ opposed.wrapping_neg()) + u128::from(carry);
                let sum = digit * u128::from(word) + term;
                (*limb, carry) = (sum as u64, (sum >> 64) as u64);
            }
            size.extend((carry != opposed).then(|| carry - opposed));
            limbs::trim(size);
        }
        self.modulus = &self.modulus * &n.into();
    }

    pub fn modulus(&self) -> &Int {
        &self.modulus
    }

    /// The length in bits of the longest value.
    pub fn height(&self) -> u64 {
        self.values.iter().map(|(_, size)| limbs::bits(size)).max().unwrap_or(0)
    }

    /// One value, in `(-modulus / 2, modulus / 2]`.
    pub fn value(&self, index: usize) -> Int {
        let (negative, size) = &self.values[index];
        Int::from_limbs(*negative, size)
    }

    /// All the values.
    pub fn symmetric(&self) -> Vec<Int> {
        (0..self.values.len()).map(|index| self.value(index)).collect()
    }

    /// As [`common_denominator`], but it may miss a denominator of more than `bits`. A failure then
    /// takes linear time, and mostly looks at the first few values only.
    pub fn fractions(&self, bits: u64) -> Option<(Vec<Int>, Int)> {
        Scaler::new(&self.modulus, bits).fractions(self.values.len(), |index| self.value(index))
    }
}

/// The fraction `(n, d)` in lowest terms with `n = d * residue` modulo `modulus`, `d` positive,
/// and both below `sqrt(modulus / 2)` in size. There is at most one.
pub(crate) fn rational_reconstruction(residue: &Int, modulus: &Int) -> Option<(Int, Int)> {
    let bound = match modulus.to_u64() {
        Some(word) => ((word - 1) / 2).isqrt().into(),
        None => (&(modulus - &Int::ONE) >> 1).root(2),
    };
    let mut euclid = Euclid::new(modulus, &residue.div_mod(modulus).1);
    euclid.advance(&bound.to_limbs(), u64::MAX);
    let (n, d) = euclid.fraction();
    (d <= bound && n.gcd(&d).is_one()).then_some((n, d))
}

/// A guess at the numerators and the one positive denominator that `residues` stand for, which
/// the caller must verify. For a given vector of fractions it is right at all large moduli.
pub(crate) fn common_denominator(residues: &[Int], modulus: &Int) -> Option<(Vec<Int>, Int)> {
    Scaler::new(modulus, u64::MAX).fractions(residues.len(), |index| residues[index].clone())
}

struct Scaler<'a> {
    modulus: &'a Int,
    word: Option<Modulus>,
    /// The longest numerator accepted. A random residue is this short once in 8 at 50 bits.
    longest: u64,
    /// The length of a quotient that marks a fraction: 1 in 500 residues has one at 50 bits.
    gap: u64,
    /// The remainder at which Euclid's algorithm gives up.
    floor: Limbs,
}

impl<'a> Scaler<'a> {
    fn new(modulus: &'a Int, denominator_bits: u64) -> Self {
        let (bits, mut floor) = (modulus.bits(), Limbs::new());
        if denominator_bits < bits / 2 {
            floor.resize((bits - denominator_bits) as usize / 64, u64::MAX);
        }
        Self {
            modulus,
            word: modulus.to_u64().filter(|&n| n > 1).map(Modulus::new),
            longest: bits.saturating_sub(2 + (bits / 24).min(24)),
            gap: u64::from(bits.ilog2()) + 6 + (bits / 16).min(24),
            floor,
        }
    }

    /// The symmetric residue of the product.
    fn times(&self, residue: &Int, denominator: &Int) -> Int {
        if let Some(word) = &self.word {
            let product = word.mul(residue.residue(word), denominator.residue(word));
            let opposite = word.get() - product;
            return if product > opposite { -(opposite as i64) } else { product as i64 }.into();
        }
        let product = residue * denominator;
        if product.bits() + 2 <= self.modulus.bits() {
            return product;
        }
        let product = product.div_mod(self.modulus).1;
        let lowered = &product - self.modulus;
        if lowered.bits() < product.bits() { lowered } else { product }
    }

    fn numerator(&self, residue: &Int, denominator: &Int) -> Option<Int> {
        Some(self.times(residue, denominator)).filter(|n| n.bits() <= self.longest)
    }

    fn fractions(&self, count: usize, residue: impl Fn(usize) -> Int) -> Option<(Vec<Int>, Int)> {
        // A chance fraction may spoil what is a vector of long integers.
        self.grow_denominator(count, &residue).or_else(|| {
            let integers = (0..count).map(|index| self.numerator(&residue(index), &Int::ONE));
            Some((integers.collect::<Option<_>>()?, Int::ONE))
        })
    }

    fn grow_denominator(
        &self,
        count: usize,
        residue: impl Fn(usize) -> Int,
    ) -> Option<(Vec<Int>, Int)> {
        let mut numerators = Vec::new();
        // Only an entry longer than any so far is suspected of hiding a denominator.
        let (mut denominator, mut record, mut stale) = (Int::ONE, 0, 0);
        for index in 0..count {
            let mut numerator = self.times(&residue(index), &denominator);
            if numerator.bits() > record {
                let missing;
                (numerator, missing) = self.as_fraction(numerator)?;
                if !missing.is_one() {
                    denominator = &denominator * &missing;
                    (record, stale) = (0, numerators.len());
                }
                record = record.max(numerator.bits()).max(denominator.bits());
                if record > self.longest {
                    return None;
                }
            }
            numerators.push(numerator);
        }
        for (index, numerator) in numerators[..stale].iter_mut().enumerate() {
            *numerator = self.numerator(&residue(index), &denominator)?;
        }
        (denominator.is_one() || denominator.gcd(self.modulus).is_one())
            .then_some((numerators, denominator))
    }

    fn as_fraction(&self, value: Int) -> Option<(Int, Int)> {
        if value.bits() + self.gap < self.modulus.bits() {
            return Some((value, Int::ONE));
        }
        let mut euclid = Euclid::new(self.modulus, &value.abs());
        if euclid.advance(&self.floor, self.gap) {
            let (n, d) = euclid.fraction();
            if !n.is_zero() {
                return Some((if value.is_negative() { -&n } else { n }, d));
            }
        }
        if value.bits() <= self.longest {
            return Some((value, Int::ONE));
        }
        let is_short = self.floor.is_empty() && self.modulus.bits() <= BALANCED_BITS;
        is_short.then(|| rational_reconstruction(&value, self.modulus))?
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::arith::word_primes;
    use crate::control::{Context, Random};

    fn random_integer(bits: u32, random: &mut Random) -> Int {
        let words: Vec<u64> = (0..=bits / 64).map(|_| random.random()).collect();
        let size = Int::from_limbs(false, &words).div_mod(&Int::from(2).pow(bits)).1;
        if random.random() { -&size } else { size }
    }

    fn images(numerators: &[Int], denominator: &Int, primes: usize) -> Crt {
        let mut crt = Crt::new(numerators.len());
        for m in word_primes().take(primes).map(Modulus::new) {
            let inverse = m.inv(denominator.residue(&m)).unwrap();
            let residues = numerators.iter().map(|n| m.mul(n.residue(&m), inverse));
            crt.push(&m, &residues.collect::<Vec<_>>());
        }
        crt
    }

    #[test]
    fn remaindering_covers_the_symmetric_range() {
        for moduli in [[2, 3, 5], [5, 3, 2], [3, 4, 5], [3, 5, 7]] {
            let product = moduli.iter().product::<u64>() as i64;
            let values: Vec<Int> = (-(product - 1) / 2..=product / 2).map(Int::from).collect();
            let mut crt = Crt::new(values.len());
            for m in moduli.map(Modulus::new) {
                crt.push(&m, &values.iter().map(|v| v.residue(&m)).collect::<Vec<_>>());
            }
            assert_eq!((crt.symmetric(), crt.modulus()), (values, &product.into()));
        }
    }

    #[test]
    fn fractions_return_up_to_the_bound() {
        let found = (0..101).filter_map(|r| rational_reconstruction(&r.into(), &101.into()));
        // Zero, and both signs of the 35 coprime pairs up to 7.
        assert_eq!(found.count(), 71);
        let mut random = Context::default().random();
        for primes in (1..12).cycle().take(600) {
            let [n, d] = [0; 2].map(|_| {
                let bits = 25 * primes - 1;
                random_integer(
                    if random.random() { bits } else { random.random_range(1..bits) },
                    &mut random,
                )
            });
            let d = d.abs().max(Int::ONE);
            let gcd = n.gcd(&d);
            assert_eq!(gcd, dashu_int::ops::Gcd::gcd(n.big(), d.big()).into());
            let crt = images(std::slice::from_ref(&n), &d, primes as usize);
            let lowest = (n.div_exact(&gcd).unwrap(), d.div_exact(&gcd).unwrap());
            assert_eq!(rational_reconstruction(&crt.symmetric()[0], crt.modulus()), Some(lowest));
            let inverse = d.inverse_mod(crt.modulus()).unwrap();
            assert!((&inverse * &d).div_mod(crt.modulus()).1.is_one());
        }
    }

    #[test]
    fn vectors_return_at_unequal_heights_and_noise_does_not() {
        let mut random = Context::default().random();
        let shapes = [(45, 0, 1), (20, 20, 1), (28, 5, 1), (70, 8, 2), (8, 70, 2), (300, 130, 10)];
        for (top, bottom, primes) in shapes {
            let mut found = 0;
            for _ in 0..100 {
                let d = &random_integer(bottom, &mut random).abs() + &Int::ONE;
                let mut numerators = vec![d.clone()];
                numerators.extend((0..30).map(|_| random_integer(top, &mut random)));
                let crt = images(&numerators, &d, primes);
                let guess = common_denominator(&crt.symmetric(), crt.modulus());
                let quick = crt.fractions(140);
                assert_eq!(quick, guess);
                found += usize::from(guess == Some((numerators, d)));
            }
            assert!(found >= 95, "{found} at {top}/{bottom} bits");
        }
        let noise: Vec<_> = (0..30).map(|_| random_integer(200, &mut random)).collect();
        let crt = images(&noise, &Int::ONE, 2);
        assert_eq!(common_denominator(&crt.symmetric(), crt.modulus()), None);
    }
}
