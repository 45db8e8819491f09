//! Hensel lifting of a factorization modulo `p`, to a precision that can be raised later.
//!
//! The factors are the leaves of a balanced tree. Newton's iteration brings each split to the word
//! `P = p^e`; from there each step adds one digit in base `P`, in word arithmetic.
//! Cost: O(n^2 k^2) word products for `k` digits.
//! Source: von zur Gathen and Gerhard, "Modern Computer Algebra", section 15.5.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::digits::{Adic, Planes, coefficient};
use crate::arith::Int;
use crate::control::{Context, Error, Result};
use crate::field::{Field, Ring, WordPrime};
use crate::univariate::divide::reciprocal;
use crate::univariate::multiply::mul_range;
use crate::univariate::residues::Residues;
use crate::univariate::{div_rem, inverse_mod, mul};

/// A sum of this many products of digits fits 128 bits, with its carry.
const MOST_TERMS: usize = 1 << 27;

pub(in crate::univariate) struct Lifting<'a> {
    pub adic: &'a Adic,
    prime: WordPrime,
    context: &'a Context,
    /// Monic polynomials: the factors, then the products of the splits.
    nodes: Vec<Planes>,
    /// From the root down. Empty until a precision above `p` is wanted.
    splits: Vec<Split<'a>>,
    digits: usize,
}

/// `whole = g * h`, by their places among the nodes.
struct Split<'a> {
    places: [usize; 3],
    modulo_g: Residues<'a, WordPrime>,
    /// The inverse of `h` modulo `g`, and the reciprocal of `g`, both modulo `P`.
    inverse: Vec<u64>,
    reciprocal: Vec<u64>,
    /// What the known digits of `g * h` carry into the next one.
    carries: Vec<u128>,
}

impl<'a> Lifting<'a> {
    /// `factors` are the monic factors of a polynomial modulo `prime`, of which the base is a power.
    pub fn new(
        adic: &'a Adic,
        prime: WordPrime,
        factors: Vec<Vec<u64>>,
        context: &'a Context,
    ) -> Self {
        let nodes = factors.into_iter().map(|g| vec![g]).collect();
        let digits = usize::from(adic.ring == prime);
        Self { adic, prime, context, nodes, splits: Vec::new(), digits }
    }

    pub fn digits(&self) -> usize {
        self.digits
    }

    pub(super) fn factor(&self, index: usize) -> &Planes {
        &self.nodes[index]
    }

    pub fn degree(&self, members: &[usize]) -> usize {
        members.iter().map(|&i| self.nodes[i][0].len() - 1).sum()
    }

    /// The digits of each coefficient of a factor.
    pub fn coefficients(&self, index: usize) -> impl Iterator<Item = Vec<u64>> {
        (0..self.nodes[index][0].len()).map(move |i| coefficient(&self.nodes[index], i))
    }

    /// The digits of each coefficient of `scale` times the product of some factors.
    pub fn product(&self, members: &[usize], scale: Vec<u64>) -> Result<Vec<Vec<u64>>> {
        let mut product: Vec<_> = scale.into_iter().map(|digit| vec![digit]).collect();
        for &i in members {
            product = self.adic.mul(&product, &self.nodes[i], self.context)?;
        }
        Ok((0..product[0].len()).map(|i| coefficient(&product, i)).collect())
    }

    /// `f` is the polynomial, right to at least this many digits.
    pub fn lift_to(&mut self, digits: usize, f: &[Int]) -> Result<()> {
        if digits <= self.digits {
            return Ok(());
        }
        let terms = digits.saturating_mul(f.len());
        if terms > MOST_TERMS {
            return Err(Error::limit(
                "degree times p-adic precision is above the limit of 2^27 words",
            ));
        }
        self.context.check_memory(terms, 8 * (4 + self.nodes.len().ilog2() as usize))?;
        let monic = self.monic_planes(f, digits)?;
        if self.splits.is_empty() {
            self.plant(&monic[0])?;
        }
        *self.nodes.last_mut().expect("there is a root") = monic;
        for split in &mut self.splits {
            for digit in self.digits.max(1)..digits {
                split.lift(self.adic, &mut self.nodes, digit, self.context)?;
            }
        }
        self.digits = digits;
        Ok(())
    }

    fn monic_planes(&self, f: &[Int], digits: usize) -> Result<Planes> {
        let (adic, mut sums) = (self.adic, vec![0; digits]);
        let inverse = adic.invert(&adic.expand(&f[f.len() - 1], digits), self.context)?;
        let inverse = &inverse[..inverse.iter().rposition(|&digit| digit != 0).unwrap_or(0) + 1];
        let mut planes = vec![vec![0; f.len()]; digits];
        for (i, c) in f.iter().enumerate() {
            self.context.poll_at(i)?;
            sums.fill(0);
            adic.add_long_product(&mut sums, &adic.expand(c, digits), inverse, self.context)?;
            let digits = adic.normalize(sums.iter().copied());
            planes.iter_mut().zip(digits).for_each(|(plane, digit)| plane[i] = digit);
        }
        Ok(planes)
    }

    /// Builds the tree, and lifts it to the factors of `root` modulo `P`.
    fn plant(&mut self, root: &[u64]) -> Result<()> {
        let (nodes, mut triples) = (&mut self.nodes, Vec::new());
        let mut heap: BinaryHeap<_> =
            (0..nodes.len()).map(|i| Reverse((nodes[i][0].len(), i))).collect();
        while let (Some(Reverse((_, g))), Some(Reverse((_, h)))) = (heap.pop(), heap.pop()) {
            let product = mul(&self.prime, &nodes[g][0], &nodes[h][0], self.context)?;
            heap.push(Reverse((product.len(), nodes.len())));
            triples.push([nodes.len(), g, h]);
            nodes.push(vec![product]);
        }
        *nodes.last_mut().expect("there is a root") = vec![root.to_vec()];
        for places in triples.into_iter().rev() {
            self.splits.push(Split::new(self.adic, &self.prime, nodes, places, self.context)?);
        }
        Ok(())
    }
}

impl<'a> Split<'a> {
    /// Lifts `g` and `h` from modulo `p` to modulo `P`, where the whole is known.
    fn new(
        adic: &'a Adic,
        prime: &WordPrime,
        nodes: &mut [Planes],
        places: [usize; 3],
        context: &'a Context,
    ) -> Result<Self> {
        let ring = &adic.ring;
        let [whole, g, h] =
            nodes.get_disjoint_mut(places).expect("three nodes").map(|node| &mut node[0]);
        let mut inverse = inverse_mod(prime, h, g, context)?.expect("the image is squarefree");
        inverse.resize(g.len() - 1, 0);
        let (mut modulo_g, mut precision) =
            (Residues::new(ring, g, context)?, prime.modulus().get());
        let mut error =
            if precision < adic.base() { div_rem(ring, whole, g, context)?.1 } else { vec![] };
        while precision < adic.base() {
            error.resize(g.len() - 1, 0);
            modulo_g.mul(&mut error, &inverse)?;
            ring.add_each(g, &error);
            (*h, error) = div_rem(ring, whole, g, context)?;
            modulo_g = Residues::new(ring, g, context)?;
            let mut excess = modulo_g.residue(h)?;
            modulo_g.mul(&mut excess, &inverse)?;
            excess[0] = ring.sub(&excess[0], &1);
            modulo_g.mul(&mut excess, &inverse)?;
            ring.sub_each(&mut inverse, &excess);
            precision = precision.saturating_mul(precision);
        }
        let mut carries = vec![0; whole.len() - 1];
        adic.add_long_product(&mut carries, g, h, context)?;
        carries.iter_mut().zip(&*whole).for_each(|(sum, &digit)| *sum = adic.carry(*sum, digit));
        let reciprocal = reciprocal(ring, g, h.len() - 1, context)?;
        Ok(Self { places, modulo_g, inverse, reciprocal, carries })
    }

    /// Appends digit `j` to `g` and `h`.
    fn lift(
        &mut self,
        adic: &Adic,
        nodes: &mut [Planes],
        j: usize,
        context: &Context,
    ) -> Result<()> {
        let [whole, g, h] = nodes.get_disjoint_mut(self.places).expect("three nodes");
        let (ring, sums, target) = (&adic.ring, &mut self.carries, &whole[j]);
        let (m, n) = (g[0].len() - 1, h[0].len() - 1);
        context.poll()?;
        for (g, h) in g[1..].iter().zip(h[1..].iter().rev()) {
            adic.add_long_product(sums, g, h, context)?;
        }
        let shortfall = |sums: &[u128], from: usize| -> Vec<u64> {
            let pairs = sums[from..].iter().zip(&target[from..]);
            pairs.map(|(&sum, digit)| ring.sub(digit, &adic.low_digit(sum))).collect()
        };
        let quotient =
            |top: &[u64]| mul_range(ring, top, &self.reciprocal, n - 1..2 * n - 1, context);
        let mut next = shortfall(sums, 0);
        let multiple = mul_range(ring, &quotient(&next[m..])?, &g[0], 0..m, context)?;
        next.truncate(m);
        ring.sub_each(&mut next, &multiple);
        self.modulo_g.mul(&mut next, &self.inverse)?;
        adic.add_long_product(sums, &next, &h[0], context)?;
        g.push(next);
        h.push(quotient(&shortfall(sums, m))?);
        adic.add_long_product(sums, &g[0], &h[j], context)?;
        sums.iter_mut().zip(target).for_each(|(sum, &digit)| *sum = adic.carry(*sum, digit));
        Ok(())
    }
}
