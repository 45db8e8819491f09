//! The irreducibles that a ring has met in denominators, and the factors of recent denominators.
//!
//! A new denominator is first looked up, then divided by the known letters, and only the rest is
//! factored. What is remembered is bounded, and changes the time alone. No job waits for the lock:
//! one that finds it taken does without.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::letter::{Letter, hash_of};
use super::{Domain, Fractions, Shared};
use crate::control::{ErrorKind, Result, TimeSlice};
use crate::factor::Factored;
use crate::modular::Fingerprint;
use crate::sparse::{Monomial, Poly, Powers, divide_out};

/// Each new denominator is tested against so many letters at most, each of at most so many bytes.
const MOST_LETTERS: usize = 256;
const LETTER_BYTES: usize = 1 << 13;
/// The denominators that are kept, with their factors.
const MEMO_BYTES: usize = 1 << 21;
const ENTRY_BYTES: usize = 400;
/// Factoring gets this long, and this much more for each byte, before gcds take its place. Some
/// dozens of gcds cost as much.
const PATIENCE: Duration = Duration::from_millis(2);
const PATIENCE_PER_BYTE: Duration = Duration::from_micros(1);

pub(crate) struct Alphabet<E> {
    memory: Mutex<Memory<E>>,
    patience: u32,
}

struct Memory<E> {
    letters: VecDeque<Arc<Letter<E>>>,
    denominators: FxHashMap<u64, (Shared<E>, Arc<Spelling<E>>)>,
    bytes: usize,
}

pub(super) type Word<E> = Vec<(Arc<Letter<E>>, u64)>;

/// A polynomial in the normal form of a factor, as powers of letters and perhaps a rest.
pub(super) struct Spelling<E> {
    /// In the order of [`Letter::compare`].
    pub letters: Word<E>,
    pub rest: Option<Shared<E>>,
}

/// How much may be spent on a denominator that is not remembered.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Effort {
    None,
    Bounded,
    Unbounded,
}

impl<E> Default for Alphabet<E> {
    fn default() -> Self {
        Self::with_patience(1)
    }
}

impl<E> Alphabet<E> {
    /// Gives factoring this many times its usual time.
    pub fn with_patience(patience: u32) -> Self {
        let memory =
            Memory { letters: VecDeque::new(), denominators: FxHashMap::default(), bytes: 0 };
        Self { memory: Mutex::new(memory), patience }
    }

    /// How many letters and bytes of denominators it holds.
    #[cfg(test)]
    pub fn size(&self) -> [usize; 2] {
        self.memory.lock().map(|memory| [memory.letters.len(), memory.bytes]).unwrap()
    }
}

impl<D: Domain> Fractions<'_, D> {
    /// The letters of a nonconstant `f` in the normal form of a factor.
    pub(super) fn spelling(
        &self,
        f: &Shared<D::Elem>,
        effort: Effort,
    ) -> Result<Arc<Spelling<D::Elem>>> {
        let (hash, lock) = (hash_of(f), || self.alphabet.memory.try_lock().ok());
        let remembered = lock().and_then(|memory| {
            let (known, spelling) = memory.denominators.get(&hash)?;
            (Arc::ptr_eq(known, f) || known == f).then(|| spelling.clone())
        });
        match remembered {
            Some(spelling) if spelling.rest.is_none() || effort != Effort::Unbounded => {
                return Ok(spelling);
            }
            None if effort == Effort::None && f.len() > 1 => {
                return Ok(Arc::new(Spelling { letters: Vec::new(), rest: Some(f.clone()) }));
            }
            _ => {}
        }
        let known = lock().map_or_else(Vec::new, |memory| Vec::from(memory.letters.clone()));
        let mut rest = f.clone();
        let counts =
            self.divide_by_letters(&mut rest, known.iter().map(|letter| (&**letter, u64::MAX)))?;
        let mut letters: Word<_> =
            known.into_iter().zip(counts).filter(|(_, count)| *count > 0).collect();
        let (old, bytes) = (letters.len(), |f: &Poly<_>| f.len() * f.term_bytes(self.ring));
        let mut rest = Some(rest).filter(|rest| !rest.is_constant());
        if let Some(whole) = &rest
            && let Some(factors) = self.factors(whole, effort, bytes(whole))?
        {
            for (factor, multiplicity) in Factored::distinct(self.ring, factors) {
                letters.push((Letter::new(self.ring, &factor, self.context)?, multiplicity));
            }
            rest = None;
        }
        let new = letters[old..].to_vec();
        letters.sort_unstable_by(|(a, _), (b, _)| a.compare(self.ring, b));
        let spelling = Arc::new(Spelling { letters, rest });
        if let Some(mut memory) = lock() {
            let new = new.into_iter().map(|(letter, _)| letter);
            for letter in new.filter(|letter| bytes(&letter.poly) <= LETTER_BYTES) {
                // Another job may have found it meanwhile.
                if memory.letters.iter().all(|known| known.hash != letter.hash) {
                    memory.letters.push_back(letter);
                }
            }
            let excess = memory.letters.len().saturating_sub(MOST_LETTERS);
            memory.letters.drain(..excess);
            // Its factors may hold as much again.
            let size = ENTRY_BYTES + 2 * bytes(f);
            if size <= MEMO_BYTES / 4 {
                if memory.bytes + size > MEMO_BYTES {
                    memory.denominators.clear();
                    memory.bytes = 0;
                }
                memory.denominators.insert(hash, (f.clone(), spelling.clone()));
                memory.bytes += size;
            }
        }
        Ok(spelling)
    }

    /// `None` if that is too dear.
    fn factors(
        &self,
        f: &Poly<D::Elem>,
        effort: Effort,
        bytes: usize,
    ) -> Result<Option<Powers<D::Elem>>> {
        let factor = || self.ring.irreducibles(f, self.context);
        if effort == Effort::Unbounded || f.len() == 1 {
            return factor().map(Some);
        } else if self.alphabet.patience == 0 {
            return Ok(None);
        }
        let time = PATIENCE + PATIENCE_PER_BYTE * u32::try_from(bytes).unwrap_or(u32::MAX);
        let turn =
            TimeSlice { time: time * self.alphabet.patience, bytes: (1 << 24) + 64 * bytes as u64 };
        match self.context.within(turn, factor) {
            Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
            factors => factors,
        }
    }

    /// Divides `f` by each letter as often as that is exact, up to a bound. Returns how often.
    pub(super) fn divide_by_letters<'l>(
        &self,
        f: &mut Shared<D::Elem>,
        letters: impl Iterator<Item = (&'l Letter<D::Elem>, u64)>,
    ) -> Result<Vec<u64>> {
        let Self { ring, context, .. } = *self;
        let (layout, (highest, lowest)) = (f.layout(), f.packed_bounds());
        let (degrees, mut fingerprint) = (layout.unpack(&highest), None);
        let (mut counts, mut monomial) = (Vec::new(), Monomial::from_elem(0, layout.words()));
        // Those that an image has passed, and those that it could not test.
        let (mut likely, mut doubtful) = (Vec::new(), Vec::new());
        for (index, (letter, most)) in letters.enumerate() {
            let fits = letter.degrees.iter().map(|&(variable, degree)| degrees[variable] / degree);
            let mut count = if most > 0 { most.min(fits.min().unwrap_or(0).into()) } else { 0 };
            if count > 0 && letter.poly.len() == 1 {
                let slot = layout.slot(letter.degrees[0].0);
                count = count.min(slot.get(&lowest).into());
                slot.set(&mut monomial, count as u32);
            } else if count > 0 {
                if fingerprint.is_none() {
                    fingerprint = Some(Fingerprint::of(ring, f, &degrees, context)?);
                }
                let tested = match (&mut fingerprint, &letter.probe) {
                    (Some(Some(images)), Some(probe)) => {
                        images.multiplicity(probe, count, context)?
                    }
                    _ => None,
                };
                count = tested.unwrap_or(count);
                let list = if tested.is_some() { &mut likely } else { &mut doubtful };
                list.extend((count > 0).then_some((index, &*letter.poly)));
            }
            counts.push(count);
        }
        if monomial.iter().any(|&word| word != 0) {
            Arc::make_mut(f).divide_by_monomial(&monomial);
        }
        if !likely.is_empty() {
            let powers =
                likely.iter().map(|&(index, poly)| (poly.clone(), counts[index])).collect();
            match divide_out(ring, f, &powers, &D::ARITHMETIC, context)? {
                Some(quotient) => *f = Arc::new(quotient),
                None => doubtful.append(&mut likely),
            }
        }
        for (index, letter) in doubtful {
            let bound = std::mem::take(&mut counts[index]);
            while counts[index] < bound
                && let Some(quotient) = ring.exact_quotient(f, letter, context)?
            {
                (*f, counts[index]) = (Arc::new(quotient), counts[index] + 1);
            }
        }
        Ok(counts)
    }
}
