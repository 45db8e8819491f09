//! The image of `x` under the Frobenius map, and sums over its powers.
//!
//! Over GF(p^k), `x^(p^(i + j))` is `x^(p^i)` with its coefficients raised to `p^j`, at `x^(p^j)`. So
//! `x^q`, and a trace down to GF(p), take O(log k) compositions instead of `k log p` products.
//! Sources: von zur Gathen and Shoup, "Computing Frobenius maps and factoring polynomials" (1992);
//! Kaltofen and Shoup, "Fast polynomial factorization over high algebraic extensions of finite
//! fields" (1997).

use super::characters::Characters;
use super::compose::Map;
use crate::arith::Int;
use crate::control::{Context, Result};
use crate::field::{Field, FiniteField, Ring, Wide, WordPrime};
use crate::univariate::residues::Residues;

/// The matrices of the conjugations only save time, so they get a small part of the default budget.
const MOST_MATRIX_BYTES: usize = 256 << 20;

/// An automorphism of a finite field, as a matrix over its prime field.
pub(super) enum Conjugation {
    Word(WordPrime, Vec<u64>),
    Long(Wide, Vec<<Wide as Ring>::Elem>),
}

fn generator<F: FiniteField>(field: &F) -> F::Elem {
    field.element(&[Int::ZERO, Int::ONE])
}

impl Conjugation {
    /// The map `c -> c^p`.
    pub fn first<F: FiniteField>(field: &F, context: &Context) -> Result<Self> {
        Self::new(field, &field.pow_integer(&generator(field), &field.characteristic()), context)
    }

    /// The one that takes the generator to `image`.
    fn new<F: FiniteField>(field: &F, image: &F::Elem, context: &Context) -> Result<Self> {
        let (p, mut powers) = (field.characteristic(), vec![field.one()]);
        context.check_memory(field.degree().pow(2), 16 + p.bits() as usize / 4)?;
        for i in 1..field.degree() {
            context.poll()?;
            powers.push(field.mul(&powers[i - 1], image));
        }
        let words = field.to_words(&powers);
        Ok(match p.to_u64() {
            Some(p) => Self::Word(WordPrime::new(p), words),
            None => {
                let prime = Wide::prime(&p);
                let matrix = prime.with_words(&words);
                Self::Long(prime, matrix)
            }
        })
    }

    pub fn apply<F: FiniteField>(
        &self,
        field: &F,
        a: &[F::Elem],
        context: &Context,
    ) -> Result<Vec<F::Elem>> {
        let (k, mut images) = (field.degree(), Vec::with_capacity(a.len()));
        for a in a.chunks(16) {
            context.poll()?;
            let mut words = field.to_words(a);
            match self {
                Self::Word(prime, matrix) => {
                    let coordinates = words.clone();
                    prime.mul_matrices(&mut words, &coordinates, matrix, a.len(), k, k);
                }
                Self::Long(prime, matrix) => {
                    let mut out = prime.zeros(a.len() * k);
                    prime.mul_matrices(&mut out, &prime.with_words(&words), matrix, a.len(), k, k);
                    words = prime.to_words(&out);
                }
            }
            images.extend(field.with_words(&words));
        }
        Ok(images)
    }
}

/// The maps `c -> c^(p^j)`, as `j` runs through the leading bits of `k`, short of all of them.
pub(super) struct Conjugations(Vec<Conjugation>);

impl Conjugations {
    /// They, if compositions are cheaper than powers in this ring.
    fn new<F: FiniteField>(ring: &Residues<F>) -> Result<Option<Self>> {
        let (field, context, k) = (ring.field, ring.context, ring.field.degree());
        if k == 1 {
            return Ok(None);
        }
        // In products: a composition is about 3 sqrt(n), and as much again with its conjugation.
        let steps = (k.ilog2() + k.count_ones() - 1) as usize;
        let composing = steps * (4 * ring.degree().isqrt() + 8) + 16;
        let powering = (k - 1) * field.characteristic().bits().saturating_sub(1) as usize;
        let bytes = 8 * k * k * k.ilog2() as usize;
        if powering < composing
            || bytes > MOST_MATRIX_BYTES
            || context.check_memory(bytes, 1).is_err()
        {
            return Ok(None);
        }
        let mut maps = vec![Conjugation::first(field, context)?];
        let mut image = maps[0].apply(field, &[generator(field)], context)?;
        for bit in (1..k.ilog2()).rev() {
            image = maps[maps.len() - 1].apply(field, &image, context)?;
            if k >> bit & 1 == 1 {
                image = maps[0].apply(field, &image, context)?;
            }
            maps.push(Conjugation::new(field, &image[0], context)?);
        }
        Ok(Some(Self(maps)))
    }
}

pub(super) struct Frobenius<E> {
    /// `x^q`.
    pub image: Vec<E>,
    /// `x^p`, where `image` came from it by these conjugations.
    pub of_prime: Option<(Vec<E>, Conjugations)>,
    /// The last powers on the way to `image`, which separate the linear factors at no cost.
    pub characters: Option<Characters<E>>,
}

impl<E: Clone + PartialEq> Frobenius<E> {
    /// For a modulus of degree at least 2.
    pub fn new<F: FiniteField<Elem = E>>(ring: &mut Residues<F>) -> Result<Self> {
        let (field, n, order) = (ring.field, ring.degree(), ring.field.order());
        if let Some(conjugations) = Conjugations::new(ring)? {
            let first = ring.pow(None, &field.characteristic())?;
            let (image, _) = iterate(ring, &first, field.degree(), None, Some(&conjugations))?;
            return Ok(Self { image, of_prime: Some((first, conjugations)), characters: None });
        }
        // Measured: with a word prime and a low degree, the extra steps cost what they save.
        if !order.is_odd() || order.bits() < 16 || (order.bits() <= 64 && n <= 32) {
            return Ok(Self { image: ring.pow(None, &order)?, of_prime: None, characters: None });
        }
        let characters = Characters::new(ring, None, &order, n)?;
        let mut image = characters.quadratic().to_vec();
        ring.multiply(&mut image, None, true)?;
        Ok(Self { image, of_prime: None, characters: Some(characters) })
    }
}

/// For the ring map `s` that takes `x` to `image`, and acts on coefficients as the first of the
/// `conjugations`: the image of `x` under `s^count`, and the sum of `s^i(a)` for `i` below `count`.
/// With conjugations, `count` is the degree of the field.
#[allow(clippy::type_complexity)]
pub(super) fn iterate<F: FiniteField>(
    ring: &mut Residues<F>,
    image: &[F::Elem],
    count: usize,
    a: Option<&[F::Elem]>,
    conjugations: Option<&Conjugations>,
) -> Result<(Vec<F::Elem>, Vec<F::Elem>)> {
    let (field, context, uses) = (ring.field, ring.context, 1 + usize::from(a.is_some()));
    let apply =
        |ring: &mut Residues<F>, map: &Map<F::Elem>, step: usize, a: &[F::Elem]| match conjugations
        {
            Some(maps) => map.apply(ring, &maps.0[step].apply(field, a, context)?),
            None => map.apply(ring, a),
        };
    let single = Map::new(ring, image, uses * count.count_ones() as usize)?;
    // `sum` has j terms and `power` is the image under `s^j`, as j runs through the leading bits.
    let (mut power, mut sum) = (image.to_vec(), a.unwrap_or_default().to_vec());
    for (step, bit) in (0..count.ilog2()).rev().enumerate() {
        let double = if step == 0 { &single } else { &Map::new(ring, &power, uses)? };
        power = apply(ring, double, step, &power)?;
        if a.is_some() {
            let upper = apply(ring, double, step, &sum)?;
            field.add_each(&mut sum, &upper);
        }
        if count >> bit & 1 == 1 {
            power = apply(ring, &single, 0, &power)?;
            if let Some(a) = a {
                sum = apply(ring, &single, 0, &sum)?;
                field.add_each(&mut sum, a);
            }
        }
    }
    Ok((power, sum))
}
