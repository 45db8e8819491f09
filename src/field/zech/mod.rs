//! GF(p^k) for odd `p`, `k >= 2` and a small order, by tables of logarithms.
//!
//! An element is its logarithm to a primitive element. A product adds logarithms, and a sum looks
//! up Zech's logarithm `log(1 + g^i)`. A long sum of products instead adds coordinates, which lie
//! side by side in one word, so that no lookup waits for another.
//! Cost: 16 bytes and a few nanoseconds for each element of the field, once.

mod slices;

use std::cmp::Ordering;
use std::fmt;
use std::hint::select_unpredictable;
use std::sync::Arc;

use rand::Rng;

use super::{Field, FiniteField, Representation, Ring, Wide};
use crate::arith::kernel::Kernel;
use crate::arith::{Int, Modulus, prime_divisors};
use crate::control::{Charge, Random, meter};

/// The logarithm of zero: so large that a sum of two logarithms shows whether one was this.
const ZERO: u32 = 1 << 30;

/// Coordinates in fields of `width` bits, with room to add several before reducing.
#[derive(Clone, Copy)]
struct Packing {
    p: u64,
    degree: u32,
    width: u32,
    /// `2^32 / p` rounded up, which divides exactly below 2^22 for `p` below 2^10.
    reciprocal: u64,
    /// How many packed elements can be added to one.
    room: u32,
}

impl Packing {
    fn new(p: u64, degree: u32) -> Self {
        let width = (64 / degree).min(22);
        let room = ((1 << width) - 1) / (p as u32 - 1) - 1;
        Self { p, degree, width, reciprocal: (1 << 32) / p + 1, room }
    }

    /// The reduced coordinates, read as digits in `base`.
    #[inline]
    fn read(&self, mut packed: u64, base: u64) -> u64 {
        let (mut value, mut place) = (0, 1u64);
        for _ in 0..self.degree {
            let digit = packed & ((1 << self.width) - 1);
            value += (digit - ((digit * self.reciprocal) >> 32) * self.p) * place;
            (packed, place) = (packed >> self.width, place.wrapping_mul(base));
        }
        value
    }

    fn pack(&self, coordinates: &[Int]) -> u64 {
        let digits = coordinates.iter().rev().filter_map(Int::to_u64);
        digits.fold(0, |packed, digit| packed << self.width | digit)
    }

    /// For each index, the packed product of that element and `factor`.
    fn multiples(&self, field: &Wide, factor: &<Wide as Ring>::Elem) -> Vec<u64> {
        let ones = self.pack(&vec![Int::ONE; self.degree as usize]);
        let bias = ones * ((1 << (self.width - 1)) - self.p);
        let mut table = vec![0; self.p.pow(self.degree) as usize];
        for place in (0..self.degree).map(|i| self.p.pow(i) as usize) {
            let step = self.pack(&field.coordinates(&field.mul(factor, &field.nth(place as u64))));
            for digit in 1..self.p as usize {
                let (done, rest) = table.split_at_mut(digit * place);
                for (next, previous) in rest.iter_mut().zip(&done[(digit - 1) * place..]) {
                    let sum = previous + step;
                    *next = sum - ((sum + bias) >> (self.width - 1) & ones) * self.p;
                }
            }
        }
        table
    }

    /// A quicker `read` in base `p` of coordinates that are reduced: it joins neighbours in pairs.
    fn indexer(&self) -> impl Fn(u64) -> usize {
        let rounds = [1, 2, 4, 8].map(|digits| {
            let width = (digits * self.width).min(63);
            let starts = (0..64).step_by(2 * width as usize);
            let mask = starts.fold(0u64, |mask, start| mask | (u64::MAX >> (64 - width)) << start);
            if digits < self.degree { (width, mask, self.p.pow(digits)) } else { (0, u64::MAX, 0) }
        });
        move |packed| {
            let join = |v: u64, &(width, mask, place)| (v & mask) + (v >> width & mask) * place;
            rounds.iter().fold(packed, join) as usize
        }
    }
}

#[derive(Clone)]
pub(crate) struct Zech {
    /// The number of nonzero elements.
    units: u32,
    packing: Packing,
    kernel: Kernel,
    tables: Arc<Tables>,
}

struct Tables {
    modulus: Vec<Int>,
    /// The packed coordinates of each power, and then those of zero.
    powers: Vec<u64>,
    /// By index, as in [`FiniteField::nth`].
    logarithms: Vec<u32>,
    /// `log(1 + g^i)`, and then `log(1 + 0)`.
    successors: Vec<u32>,
    _charge: Charge,
}

#[derive(Clone, Copy)]
pub(crate) struct ZechSum {
    packed: u64,
    room: u32,
}

impl Zech {
    /// The tables of this order take 4 MiB, and larger ones would miss the cache on most lookups.
    pub const MAX_ORDER: u64 = 1 << 18;

    /// The caller knows that `modulus`, monic and reduced, is irreducible modulo the odd prime `p`.
    pub fn new(p: u64, modulus: &[Int]) -> Self {
        let packing = Packing::new(p, modulus.len() as u32 - 1);
        let order = p.pow(packing.degree);
        assert!(p > 2 && packing.degree > 1 && order <= Self::MAX_ORDER);
        let (field, units) = (Wide::extension(&p.into(), modulus), order - 1);
        let primes = prime_divisors(units);
        let generator = (p..order)
            .map(|index| field.nth(index))
            .find(|g| primes.iter().all(|prime| field.pow(g, units / prime) != field.one()))
            .expect("a finite field has a primitive element");

        // Each power comes from the one `LAG` before it, so that the lookups overlap.
        const LAG: usize = 8;
        meter::claim(order as usize, 20);
        let index = packing.indexer();
        let multiples = packing.multiples(&field, &field.pow(&generator, LAG as u64));
        let mut powers = vec![0; units as usize + LAG];
        for (packed, power) in powers.iter_mut().zip(field.powers(&generator, LAG)) {
            *packed = packing.pack(&field.coordinates(&power));
        }
        let mut logarithms = vec![ZERO; order as usize];
        for i in 0..units as usize {
            let index = index(powers[i]);
            (logarithms[index], powers[i + LAG]) = (i as u32, multiples[index]);
        }
        drop(multiples);
        powers.truncate(units as usize);
        powers.push(0);
        let mut successors = vec![0; order as usize];
        for run in logarithms.chunks(p as usize) {
            for (&a, &next) in run.iter().zip(run[1..].iter().chain(run)) {
                successors[a.min(units as u32) as usize] = next;
            }
        }
        let tables = Tables {
            modulus: modulus.to_vec(),
            powers,
            logarithms,
            successors,
            _charge: Charge::if_large(order as usize, 16),
        };
        Self { units: units as u32, packing, kernel: Kernel::best(), tables: Arc::new(tables) }
    }

    /// This field on `kernel`, or on the best one available if that is lower.
    #[cfg(any(test, feature = "bench-internals"))]
    pub fn with_kernel(&self, kernel: Kernel) -> Self {
        Self { kernel, ..self.clone() }
    }

    /// A sum of two logarithms modulo `units`; above `units` if either was that of zero.
    #[inline]
    fn wrap(&self, sum: u32) -> u32 {
        sum.min(sum.wrapping_sub(self.units))
    }

    #[inline]
    fn packed(&self, wrapped: u32) -> u64 {
        self.tables.powers[wrapped.min(self.units) as usize]
    }

    #[inline]
    fn index_of(&self, a: u32) -> u64 {
        self.packing.read(self.packed(a), self.packing.p)
    }
}

impl fmt::Debug for Zech {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Zech({}, {:?})", self.packing.p, self.tables.modulus)
    }
}

impl PartialEq for Zech {
    fn eq(&self, other: &Self) -> bool {
        self.units == other.units && self.tables.modulus == other.tables.modulus
    }
}

impl Eq for Zech {}

impl Ring for Zech {
    type Elem = u32;
    type Sum = ZechSum;

    fn characteristic(&self) -> Int {
        self.packing.p.into()
    }

    #[inline]
    fn zero(&self) -> u32 {
        ZERO
    }

    #[inline]
    fn one(&self) -> u32 {
        0
    }

    fn integer(&self, value: &Int) -> u32 {
        self.element(std::slice::from_ref(value))
    }

    #[inline]
    fn is_zero(&self, a: &u32) -> bool {
        *a == ZERO
    }

    #[inline]
    fn add(&self, a: &u32, b: &u32) -> u32 {
        let gap = a.abs_diff(*b).min(self.units);
        self.mul(a.min(b), &self.tables.successors[gap as usize])
    }

    #[inline]
    fn sub(&self, a: &u32, b: &u32) -> u32 {
        self.add(a, &self.neg(b))
    }

    #[inline]
    fn neg(&self, a: &u32) -> u32 {
        self.mul(a, &(self.units / 2))
    }

    #[inline]
    fn mul(&self, a: &u32, b: &u32) -> u32 {
        select_unpredictable(a + b >= ZERO, ZERO, self.wrap(a + b))
    }

    #[inline]
    fn empty_sum(&self) -> ZechSum {
        ZechSum { packed: 0, room: self.packing.room + 1 }
    }

    #[inline]
    fn add_product(&self, sum: &mut ZechSum, a: &u32, b: &u32) {
        if sum.room == 0 {
            let packed = self.packing.read(sum.packed, 1 << self.packing.width);
            *sum = ZechSum { packed, room: self.packing.room };
        }
        sum.packed += self.packed(self.wrap(a + b));
        sum.room -= 1;
    }

    #[inline]
    fn take_sum(&self, sum: &mut ZechSum) -> u32 {
        let packed = std::mem::replace(sum, self.empty_sum()).packed;
        self.tables.logarithms[self.packing.read(packed, self.packing.p) as usize]
    }

    fn divider(&self, divisor: &u32) -> impl Fn(&u32) -> Option<u32> {
        let inverse = self.inv(divisor);
        move |a| Some(self.mul(a, &inverse))
    }

    fn compare(&self, a: &u32, b: &u32) -> Ordering {
        self.index_of(*a).cmp(&self.index_of(*b))
    }

    fn characteristic_root(&self, a: &u32) -> u32 {
        self.pow(a, u64::from(self.units + 1) / self.packing.p)
    }

    fn pow(&self, base: &u32, exponent: u64) -> u32 {
        if *base == ZERO && exponent > 0 {
            return ZERO;
        }
        let units = u64::from(self.units);
        (u64::from(*base) * (exponent % units) % units) as u32
    }
}

impl FiniteField for Zech {
    const REPRESENTATION: Representation = Representation::Zech;

    fn degree(&self) -> usize {
        self.packing.degree as usize
    }

    fn modulus(&self) -> Vec<Int> {
        self.tables.modulus.clone()
    }

    fn coordinates(&self, a: &u32) -> Vec<Int> {
        let Packing { degree, width, .. } = self.packing;
        (0..degree)
            .map(|i| Int::from(self.packed(*a) >> (i * width) & ((1 << width) - 1)))
            .collect()
    }

    fn element(&self, coordinates: &[Int]) -> u32 {
        let p = Modulus::new(self.packing.p);
        self.nth(coordinates.iter().rev().fold(0, |index, c| index * p.get() + c.residue(&p)))
    }

    fn to_words(&self, a: &[u32]) -> Vec<u64> {
        let (Packing { degree, width, .. }, mut words) = (self.packing, Vec::new());
        words.reserve_exact(a.len() * degree as usize);
        for packed in a.iter().map(|&a| self.packed(a)) {
            words.extend((0..degree).map(|i| packed >> (i * width) & ((1 << width) - 1)));
        }
        words
    }

    fn with_words(&self, words: &[u64]) -> Vec<u32> {
        let index = |digits: &[u64]| digits.iter().rfold(0, |index, c| index * self.packing.p + c);
        words.chunks_exact(self.degree()).map(|digits| self.nth(index(digits))).collect()
    }

    fn random(&self, random: &mut Random) -> u32 {
        let logarithm = random.random_range(0..=self.units);
        if logarithm == self.units { ZERO } else { logarithm }
    }

    #[inline]
    fn nth(&self, index: u64) -> u32 {
        let order = u64::from(self.units) + 1;
        self.tables.logarithms[if index < order { index } else { index % order } as usize]
    }

    #[inline]
    fn index(&self, a: &u32) -> Option<u64> {
        Some(self.index_of(*a))
    }
}
