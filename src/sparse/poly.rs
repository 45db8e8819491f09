//! The polynomial type: terms in falling lex order, with no zero coefficient.

use std::cmp::Ordering;

use super::layout::{Layout, Monomial};
use crate::control::{Charge, Context, Result};
use crate::field::Ring;

/// A polynomial with coefficients `E`. Operations take the coefficient ring as an argument.
#[derive(Debug)]
pub(crate) struct Poly<E> {
    pub(super) layout: Layout,
    pub(super) monomials: Vec<u64>,
    pub(super) coefficients: Vec<E>,
    charge: Charge,
}

/// Polynomials, each with its multiplicity.
pub(crate) type Powers<E> = Vec<(Poly<E>, u64)>;

impl<E: Clone> Poly<E> {
    pub fn zero(variables: usize) -> Self {
        Self::empty(Layout::new(variables, 0))
    }

    /// Zero, ready for [`push`](Self::push).
    pub fn empty(layout: Layout) -> Self {
        Self { layout, monomials: Vec::new(), coefficients: Vec::new(), charge: Charge::default() }
    }

    pub fn constant<R: Ring<Elem = E>>(ring: &R, variables: usize, value: E) -> Self {
        Self::term(ring, &vec![0; variables], value)
    }

    pub fn term<R: Ring<Elem = E>>(ring: &R, exponents: &[u32], coefficient: E) -> Self {
        let largest = exponents.iter().copied().max().unwrap_or(0);
        let mut term = Self::empty(Layout::new(exponents.len(), largest));
        if !ring.is_zero(&coefficient) {
            term.layout.pack_onto(exponents, &mut term.monomials);
            term.coefficients.push(coefficient);
        }
        term
    }

    /// Takes terms that are in order already, with no zero coefficient.
    pub fn from_sorted(layout: Layout, monomials: Vec<u64>, coefficients: Vec<E>) -> Self {
        debug_assert_eq!(monomials.len(), coefficients.len() * layout.words());
        debug_assert!(monomials.chunks(layout.words()).is_sorted_by(|a, b| a > b));
        Self {
            charge: charge::<E>(layout, coefficients.capacity()),
            layout,
            monomials,
            coefficients,
        }
    }

    /// Takes terms in any order; sums repeated monomials and drops zeros.
    pub fn from_terms<R: Ring<Elem = E>>(
        ring: &R,
        layout: Layout,
        monomials: Vec<u64>,
        mut coefficients: Vec<E>,
        context: &Context,
    ) -> Result<Self> {
        let words = layout.words();
        let in_order = match words {
            1 => monomials.is_sorted_by(|a, b| a > b),
            _ => monomials.chunks_exact(words).is_sorted_by(|a, b| a > b),
        };
        if in_order && !coefficients.iter().any(|c| ring.is_zero(c)) {
            return Ok(Self::from_sorted(layout, monomials, coefficients));
        }
        context.check_memory(coefficients.len(), 32 + 8 * words + size_of::<E>())?;
        let order = super::sort::falling_order(&monomials, words, context)?;
        let monomial = |index: u32| &monomials[index as usize * words..][..words];
        let mut sum = Self::empty(layout);
        sum.reserve(order.len(), context)?;
        for (step, run) in order.chunk_by(|&a, &b| monomial(a).iter().eq(monomial(b))).enumerate() {
            context.poll_at(step)?;
            let first = std::mem::replace(&mut coefficients[run[0] as usize], ring.zero());
            let total = run[1..]
                .iter()
                .fold(first, |total, &i| ring.add(&total, &coefficients[i as usize]));
            if !ring.is_zero(&total) {
                sum.push(monomial(run[0]), total);
            }
        }
        Ok(sum)
    }

    /// Appends a nonzero term below all others.
    #[inline(always)]
    pub fn push(&mut self, monomial: &[u64], coefficient: E) {
        if self.len() == self.coefficients.capacity() {
            self.recharge(2 * self.len());
        }
        match monomial {
            [word] => self.monomials.push(*word),
            _ => self.monomials.extend_from_slice(monomial),
        }
        self.coefficients.push(coefficient);
    }

    fn recharge(&mut self, terms: usize) {
        self.charge = Charge::default();
        self.charge = charge::<E>(self.layout, terms);
    }

    /// Makes room for `terms` more terms, within the budget.
    #[inline]
    pub fn reserve(&mut self, terms: usize, context: &Context) -> Result<()> {
        if self.coefficients.capacity() - self.len() < terms {
            // Whoever works on a polynomial needs about as much room again.
            let term_bytes = 8 * self.layout.words() + size_of::<E>();
            context.check_memory(self.len().saturating_add(terms), 2 * term_bytes)?;
            context.reserve(&mut self.coefficients, terms)?;
            self.recharge(self.coefficients.capacity());
        }
        context.reserve(&mut self.monomials, terms.saturating_mul(self.layout.words()))
    }

    #[inline]
    pub fn layout(&self) -> Layout {
        self.layout
    }

    #[inline]
    pub fn variables(&self) -> usize {
        self.layout.variables()
    }

    /// The number of terms.
    #[inline]
    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.len() <= 1 && self.monomials.iter().all(|&word| word == 0)
    }

    #[inline]
    pub fn monomial(&self, term: usize) -> &[u64] {
        &self.monomials[term * self.layout.words()..][..self.layout.words()]
    }

    #[inline]
    pub fn monomials(&self) -> std::slice::ChunksExact<'_, u64> {
        self.monomials.chunks_exact(self.layout.words())
    }

    /// All monomials, one after another.
    #[inline]
    pub fn packed(&self) -> &[u64] {
        &self.monomials
    }

    /// The index of the term with this monomial.
    #[inline]
    pub fn position(&self, monomial: &[u64]) -> Option<usize> {
        if let [word] = monomial {
            return self.monomials.binary_search_by(|other| word.cmp(other)).ok();
        }
        let (mut start, mut end) = (0, self.len());
        while start < end {
            let middle = start.midpoint(end);
            match self.monomial(middle).cmp(monomial) {
                Ordering::Greater => start = middle + 1,
                Ordering::Less => end = middle,
                Ordering::Equal => return Some(middle),
            }
        }
        None
    }

    #[inline]
    pub fn coefficients(&self) -> &[E] {
        &self.coefficients
    }

    /// The caller leaves no coefficient zero.
    pub fn coefficients_mut(&mut self) -> &mut [E] {
        &mut self.coefficients
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&[u64], &E)> {
        self.monomials().zip(&self.coefficients)
    }

    pub fn exponents(&self, term: usize) -> Vec<u32> {
        self.layout.unpack(self.monomial(term))
    }

    /// The exponent of `variable` in each term.
    #[inline]
    pub fn exponents_of(&self, variable: usize) -> impl ExactSizeIterator<Item = u32> {
        let slot = self.layout.slot(variable);
        self.monomials().map(move |monomial| slot.get(monomial))
    }

    /// The largest and the smallest exponent of each variable, packed; zeros for zero.
    pub fn packed_bounds(&self) -> (Monomial, Monomial) {
        self.layout.bounds(&self.monomials)
    }

    /// The degree in each variable; zeros for zero.
    pub fn degrees(&self) -> Vec<u32> {
        self.layout.unpack(&self.packed_bounds().0)
    }

    /// The size, for a trace.
    pub fn summary(&self) -> String {
        const LISTED: usize = 12;
        let mut degrees = self.degrees();
        degrees.retain(|&degree| degree > 0);
        let (terms, variables) = (self.len(), degrees.len());
        match degrees[..] {
            [] => "a constant".to_owned(),
            [degree] => format!("{terms} terms, degree {degree}"),
            _ if variables <= LISTED => format!("{terms} terms, degrees {degrees:?}"),
            _ => {
                let most = degrees.iter().max().unwrap_or(&0);
                format!("{terms} terms, {variables} variables of degree up to {most}")
            }
        }
    }

    /// The total degree of each term.
    pub fn term_degrees(&self) -> impl Iterator<Item = u64> {
        self.monomials().map(self.layout.total_degree())
    }

    /// The total degree; 0 for zero.
    pub fn total_degree(&self) -> u64 {
        self.term_degrees().max().unwrap_or(0)
    }

    /// Applies `convert` to each coefficient, and drops the terms that become zero in `ring`.
    pub fn map<R: Ring>(&self, ring: &R, convert: impl FnMut(&E) -> R::Elem) -> Poly<R::Elem> {
        let charge = charge::<R::Elem>(self.layout, self.len());
        let coefficients: Vec<_> = self.coefficients.iter().map(convert).collect();
        if !coefficients.iter().any(|c| ring.is_zero(c)) {
            return Poly {
                layout: self.layout,
                monomials: self.monomials.clone(),
                coefficients,
                charge,
            };
        }
        let mut image = Poly::empty(self.layout);
        for (monomial, c) in self.monomials().zip(coefficients) {
            if !ring.is_zero(&c) {
                image.push(monomial, c);
            }
        }
        image
    }

    /// The same monomials with other coefficients, none of them zero.
    pub fn with_coefficients<T>(&self, coefficients: Vec<T>) -> Poly<T> {
        debug_assert_eq!(coefficients.len(), self.len());
        let charge = charge::<T>(self.layout, self.len());
        Poly { layout: self.layout, monomials: self.monomials.clone(), coefficients, charge }
    }

    /// The order of factors: the greater list of monomials first, then the lesser coefficients.
    pub fn compare<R: Ring<Elem = E>>(&self, ring: &R, other: &Self) -> Ordering {
        other.compare_monomials(self).then_with(|| {
            let pairs = self.coefficients.iter().zip(&other.coefficients);
            pairs.map(|(a, b)| ring.compare(a, b)).find(|o| o.is_ne()).unwrap_or(Ordering::Equal)
        })
    }

    pub fn compare_monomials<T: Clone>(&self, other: &Poly<T>) -> Ordering {
        if self.layout == other.layout {
            return self.monomials.cmp(&other.monomials);
        }
        let theirs = (0..other.len()).map(|term| other.exponents(term));
        (0..self.len()).map(|term| self.exponents(term)).cmp(theirs)
    }
}

impl<E: Clone> Clone for Poly<E> {
    fn clone(&self) -> Self {
        let (layout, charge) = (self.layout, charge::<E>(self.layout, self.len()));
        Self {
            layout,
            monomials: self.monomials.clone(),
            coefficients: self.coefficients.clone(),
            charge,
        }
    }
}

/// What `terms` terms take, beside any heap memory of their coefficients.
#[inline]
fn charge<E>(layout: Layout, terms: usize) -> Charge {
    Charge::if_large(terms, 8 * layout.words() + size_of::<E>())
}

impl<E: Clone + PartialEq> PartialEq for Poly<E> {
    fn eq(&self, other: &Self) -> bool {
        self.coefficients == other.coefficients && self.compare_monomials(other).is_eq()
    }
}

impl<E: Clone + Eq> Eq for Poly<E> {}
