//! The degrees that a factor can have, given how images factor.
//!
//! Four or five images prove most irreducible polynomials so. After the first few only low degrees
//! are left, and an image need not be factored further than those.
//! Source: Musser, "On the efficiency of a polynomial irreducibility test" (1978).

use super::finite::Distinct;
use super::{derivative, gcd, make_monic};
use crate::arith::limbs::{self, Limbs};
use crate::arith::short_prime::ShortPrime;
use crate::control::{Context, Result};
use crate::field::FiniteField;

/// The subsets of more factors than this nearly always have each degree.
const MOST_GROUPED: usize = 12;
/// From profiles: a search for roots, or a gcd, takes this share of the time to factor an image.
const PASS_SHARE: f64 = 0.25;
/// Chance passes so many standard deviations a few times in a hundred.
const DEVIATIONS: f64 = 2.3;

pub(crate) struct DegreeSieve {
    degree: usize,
    /// A bit for each degree.
    possible: Limbs,
    /// How many images were factored, and into how many factors.
    images: usize,
    factors: usize,
}

/// The monic `image`, if it has all of its `len` coefficients and is squarefree.
pub(super) fn good_image<F: FiniteField>(
    field: &F,
    mut image: Vec<F::Elem>,
    len: usize,
    context: &Context,
) -> Result<Option<Vec<F::Elem>>> {
    if image.len() < len || gcd(field, &image, &derivative(field, &image), context)?.len() > 1 {
        return Ok(None);
    }
    make_monic(field, &mut image);
    Ok(Some(image))
}

impl DegreeSieve {
    pub fn new(degree: usize) -> Self {
        Self {
            degree,
            possible: Limbs::from_elem(u64::MAX, degree / 64 + 1),
            images: 0,
            factors: 0,
        }
    }

    /// Takes in the distinct-degree factorization of a squarefree image of full degree. Factors
    /// above the [`highest`](Self::highest) degree may stand as one.
    pub fn restrict<E>(&mut self, parts: &[(Vec<E>, usize)]) {
        let mut sums = Limbs::from_elem(0, self.possible.len());
        (sums[0], self.images) = (1, self.images + 1);
        for (part, degree) in parts {
            // Batches of 1, 2, 4 and so on make up each number of these factors.
            let (mut left, mut batch) = ((part.len() - 1) / degree, 1);
            self.factors += left;
            while left > 0 {
                let shift = batch.min(left) * degree;
                for i in (shift / 64..sums.len()).rev() {
                    sums[i] |= match (64 * i).checked_sub(shift) {
                        Some(start) => limbs::word_at(&sums, start as u64),
                        None => sums[0] << (shift % 64),
                    };
                }
                (left, batch) = (left.saturating_sub(batch), 2 * batch);
            }
        }
        self.possible.iter_mut().zip(sums).for_each(|(possible, sum)| *possible &= sum);
    }

    /// Takes in an `image` if it has the full degree and is squarefree. Returns about what that
    /// cost, as a share of factoring it.
    pub fn sift<F: FiniteField>(
        &mut self,
        field: &F,
        image: Vec<F::Elem>,
        context: &Context,
    ) -> Result<f64> {
        let highest = self.highest();
        if let Some(view) = field.as_word_prime().filter(|_| highest == 1)
            && let Some(prime) = ShortPrime::new(view.field.modulus())
        {
            if image.len() > self.degree && !prime.has_root((view.words)(&image)) {
                self.restrict(&[(image, self.degree)]);
            }
            return Ok(PASS_SHARE);
        }
        let Some(image) = good_image(field, image, self.degree + 1, context)? else {
            return Ok(PASS_SHARE);
        };
        self.restrict(&Distinct::up_to(field, image, highest, context)?);
        Ok(1.0)
    }

    pub fn allows(&self, degree: usize) -> bool {
        self.possible[degree / 64] >> (degree % 64) & 1 == 1
    }

    /// The highest degree that the smaller of two cofactors can have.
    fn highest(&self) -> usize {
        (1..=self.degree / 2).rfind(|&degree| self.allows(degree)).unwrap_or(0)
    }

    pub fn proves_irreducible(&self) -> bool {
        self.highest() == 0
    }

    /// Whether more images may well make a proof. Those of most irreducibles have as many factors as
    /// a random permutation has cycles, and those of a product have more.
    pub fn is_hopeful(&self) -> bool {
        let (images, mean) = (self.images as f64, (self.degree as f64).ln() + 0.58);
        let deviation = (images * (mean - 1.0).max(0.5)).sqrt();
        !self.proves_irreducible() && self.factors as f64 <= images * mean + DEVIATIONS * deviation
    }

    /// Classes of the factors of a squarefree image, which have these `degrees`. Each true factor
    /// takes whole classes.
    pub fn classes(&self, degrees: &[usize]) -> Vec<Vec<usize>> {
        let count = degrees.len();
        if count > MOST_GROUPED {
            return (0..count).map(|i| vec![i]).collect();
        }
        let members = |set: u32| (0..count).filter(move |i| set >> i & 1 == 1);
        let mut companions = vec![u32::MAX; count];
        for set in 1..1 << count {
            if self.allows(members(set).map(|i| degrees[i]).sum()) {
                members(set).for_each(|i| companions[i] &= set);
            }
        }
        let leaders = (0..count).filter(|&i| companions[i].trailing_zeros() as usize == i);
        leaders.map(|i| members(companions[i]).collect()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{Ring, WordPrime};
    use crate::univariate::{factor, mul};

    #[test]
    fn it_allows_just_the_degrees_that_each_image_has() {
        let (context, mut random) = (&Context::default(), Context::default().random());
        let mut proofs = 0;
        for (round, n) in [2, 3, 4, 7, 16, 40, 64, 70, 131].into_iter().cycle().take(27).enumerate()
        {
            let (mut sieve, mut expected) = (DegreeSieve::new(n), vec![true; n + 1]);
            let splits = round % 2 == 0;
            for field in [2, 3, 31, 251, 257, 5, 7, 11, 13, 17].map(WordPrime::new) {
                let mut monic = |n| {
                    Vec::from_iter((0..n).map(|_| field.random(&mut random)).chain([field.one()]))
                };
                let low = if splits { n / 2 } else { 0 };
                let image = mul(&field, &monic(low), &monic(n - low), context).unwrap();
                let factors = factor(&field, &image, context, &mut random).unwrap();
                let is_good = factors.iter().all(|(_, e)| *e == 1);
                let seeks_roots = sieve.highest() == 1 && field.modulus().get() < 256;
                let is_good = is_good || seeks_roots;
                sieve.sift(&field, image, context).unwrap();
                let mut sums = vec![0];
                for g in factors.iter().flat_map(|(g, e)| vec![g; *e as usize]) {
                    sums.extend(sums.clone().iter().map(|sum| sum + g.len() - 1));
                }
                (0..=n).for_each(|d| expected[d] &= !is_good || sums.contains(&d));
                assert!((0..=n).all(|d| sieve.allows(d) == expected[d]));
            }
            assert!(!splits || !sieve.proves_irreducible());
            proofs += usize::from(sieve.proves_irreducible());
            // It has no root, but has lost its degree.
            sieve.sift(&WordPrime::new(5), vec![1], context).unwrap();
            assert!((0..=n).all(|d| sieve.allows(d) == expected[d]));
        }
        assert!(proofs >= 10, "{proofs}");
    }

    #[test]
    fn hope_ends_with_a_proof_or_with_many_factors() {
        let after = |degrees: &[usize]| {
            let mut sieve = DegreeSieve::new(24);
            sieve.restrict(&Vec::from_iter(degrees.iter().map(|&d| (vec![(); d + 1], d))));
            sieve.is_hopeful()
        };
        assert_eq!([&[24][..], &[1, 2, 5, 16], &[2; 12]].map(after), [false, true, false]);
    }

    #[test]
    fn classes_are_what_no_allowed_subset_separates() {
        let mut sieve = DegreeSieve::new(20);
        assert_eq!(sieve.classes(&[1, 7, 12]), [[0], [1], [2]]);
        sieve.restrict(&[(vec![(); 9], 8), (vec![(); 13], 12)]);
        assert_eq!(sieve.classes(&[1, 2, 7, 10]), [[0, 2], [1, 3]]);
        assert_eq!(sieve.classes(&[4, 4, 4, 8]), [vec![0], vec![1], vec![2], vec![3]]);
        assert_eq!(sieve.classes(&[3, 3, 14]), [[0, 1, 2]]);
    }
}
