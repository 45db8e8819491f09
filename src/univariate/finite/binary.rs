//! Factoring over GF(2) on packed words. The Frobenius map is a squaring, so nothing is composed,
//! and traces of the odd powers of `x` split equal degrees with no random choice.
//!
//! Cost: O(n) products modulo `f`.

use super::refine::refine;
use crate::control::{Context, Result};
use crate::univariate::bits::{Bits, add, add_product};

/// A gcd costs about twenty steps of the search at degree 4,000.
const BLOCK: usize = 48;

/// Reduction modulo the multiple `x^s f` whose degree fills whole words: by shifts if it has few
/// terms, and otherwise by Barrett's method.
struct Residues<'a> {
    context: &'a Context,
    /// The modulus and its reciprocal, without their leading terms.
    lower: Vec<u64>,
    reciprocal: Vec<u64>,
    /// The exponents in `lower`, rising, if they are few and a word below the degree.
    terms: Option<Vec<usize>>,
    product: Vec<u64>,
    quotient: Vec<u64>,
}

impl<'a> Residues<'a> {
    fn new(f: &Bits, context: &'a Context) -> Result<Self> {
        let modulus = f.shifted(f.alignment());
        let n = modulus.0.len() - 1;
        let (terms, mut reciprocal) = (few_terms(&modulus.0[..n]), Vec::new());
        if terms.is_none() {
            let mut square = context.filled(2 * n + 1, 0)?;
            square[2 * n] = 1;
            reciprocal = Bits(square).div_rem(&modulus, context)?.0.0[..n].to_vec();
        }
        let (lower, product, quotient) = (modulus.0[..n].to_vec(), vec![0; 2 * n], vec![0; n + 1]);
        Ok(Self { context, lower, reciprocal, terms, product, quotient })
    }

    /// `a`, which is no longer than a residue, as one.
    fn padded(&self, a: &[u64]) -> Vec<u64> {
        let mut a = a.to_vec();
        a.resize(self.lower.len(), 0);
        a
    }

    fn square(&mut self, a: &mut [u64]) -> Result<()> {
        for (pair, word) in self.product.chunks_exact_mut(2).zip(&*a) {
            pair.copy_from_slice(&[spread(word & 0xffff_ffff), spread(word >> 32)]);
        }
        self.reduce(a)
    }

    fn mul(&mut self, a: &mut [u64], b: &[u64]) -> Result<()> {
        self.product.fill(0);
        add_product(&mut self.product, a, b, 0, self.context)?;
        self.reduce(a)
    }

    fn reduce(&mut self, out: &mut [u64]) -> Result<()> {
        if let Some(terms) = &self.terms {
            fold(&mut self.product, terms);
            out.copy_from_slice(&self.product[..out.len()]);
            return self.context.poll();
        }
        let (low, high) = self.product.split_at(out.len());
        self.quotient[1..].copy_from_slice(high);
        add_product(&mut self.quotient, high, &self.reciprocal, out.len() - 1, self.context)?;
        out.copy_from_slice(low);
        add_product(out, &self.quotient[1..], &self.lower, 0, self.context)?;
        if out.len() > 16 { self.context.poll() } else { Ok(()) }
    }
}

/// A term costs a pass over the words, and Barrett's method about as many passes as words.
fn few_terms(lower: &[u64]) -> Option<Vec<usize>> {
    let count: u32 = lower.iter().map(|word| word.count_ones()).sum();
    let is_term = |&i: &usize| lower[i / 64] >> (i % 64) & 1 == 1;
    (4 * count as usize <= lower.len() && lower.last() == Some(&0))
        .then(|| (0..64 * lower.len()).filter(is_term).collect())
}

/// Adds the high half of `product` to the low one, times the polynomial with these `terms`.
fn fold(product: &mut [u64], terms: &[usize]) {
    let (n, mut end) = (product.len() / 2, product.len());
    // So many words land wholly below themselves.
    let reach = n - 1 - terms.last().map_or(0, |top| top / 64);
    while end > n {
        let start = n.max(end - reach);
        let (below, piece) = product[..end].split_at_mut(start);
        for term in terms {
            let (target, shift) = (&mut below[start - n + term / 64..], *term as u32 % 64);
            target.iter_mut().zip(&*piece).for_each(|(a, b)| *a ^= b << shift);
            target[1..].iter_mut().zip(&*piece).for_each(|(a, b)| *a ^= b >> 1 >> (63 - shift));
        }
        end = start;
    }
}

/// The square of a polynomial of 32 bits.
fn spread(mut a: u64) -> u64 {
    for shift in [16, 8, 4, 2, 1] {
        a = (a | a << shift) & (u64::MAX / ((1 << shift) + 1));
    }
    a
}

fn divide(g: &Bits, probe: &Bits, context: &Context) -> Result<(Bits, Bits)> {
    let common = g.clone().gcd(probe.clone(), context)?;
    let cofactor = if common.len() > 1 { g.div_rem(&common, context)?.0 } else { g.clone() };
    Ok((common, cofactor))
}

/// The products of the factors of each degree in the squarefree `f`, rising. With `first_only`,
/// stops once there is one.
pub(super) fn distinct_degree(
    f: Bits,
    first_only: bool,
    context: &Context,
) -> Result<Vec<(Bits, usize)>> {
    let block = BLOCK.max(f.len().isqrt());
    context.check_memory(f.0.len() * (block + 16), 8)?;
    let (mut modulus, mut ring) = (f.clone(), Residues::new(&f, context)?);
    let (mut rest, mut parts, mut first, mut image) = (f, Vec::new(), 1, vec![2]);
    while 2 * first < rest.len() && (parts.is_empty() || !first_only) {
        // A sparse modulus is quicker than its divisor of more than half the degree.
        if rest.len() * (1 + usize::from(ring.terms.is_some())) < modulus.len() {
            (modulus, ring) = (rest.clone(), Residues::new(&rest, context)?);
            image = Bits::new(image).div_rem(&rest, context)?.1.0;
        }
        image = ring.padded(&image);
        let (mut product, mut probes) = (ring.padded(&[1]), Vec::new());
        let count = if first_only { block.min(first + 7) } else { block };
        for _ in (first..rest.len().div_ceil(2)).take(count) {
            ring.square(&mut image)?;
            image[0] ^= 2;
            ring.mul(&mut product, &image)?;
            image[0] ^= 2;
            probes.push(Bits::new(product.clone()));
        }
        rest = refine(
            rest,
            first,
            &probes,
            |g| g.len() - 1,
            |g, h| divide(g, h, context),
            &mut parts,
        )?;
        first += probes.len();
    }
    if rest.len() > 1 {
        let degree = rest.len() - 1;
        parts.push((rest, degree));
    }
    Ok(parts)
}

pub(super) fn factor_squarefree(f: Bits, context: &Context) -> Result<Vec<Bits>> {
    let mut factors = Vec::new();
    for (part, degree) in distinct_degree(f, false, context)? {
        // Each piece comes with the first power of x whose trace it has not met. Distinct factors
        // differ in an odd power sum below twice their degree.
        let mut pending = vec![(part, 1)];
        while let Some((g, power)) = pending.pop() {
            if g.len() == degree + 1 {
                factors.push(g);
                continue;
            }
            let mut ring = Residues::new(&g, context)?;
            let mut trace = ring.padded(&[]);
            for _ in 0..degree {
                ring.square(&mut trace)?;
                add(&mut trace[power / 64..], &[1 << (power % 64)]);
            }
            let pieces = <[Bits; 2]>::from(divide(&g, &Bits::new(trace), context)?);
            pending.extend(pieces.into_iter().filter(|g| g.len() > 1).map(|g| (g, power + 2)));
        }
    }
    Ok(factors)
}
