//! Number fields, through their residue fields.
//!
//! Modulo a prime `p` the ring Q[a]/(m) is a product of fields, one for each factor of `m`. An
//! algorithm runs in each, and one linear solve turns its results into coordinates modulo `p`.

use super::chinese_remainder::{self, Coordinates, Modular, Modulo};
use super::{Effort, ModularAlgorithm, ModularResult, Prices, Reducible, Reduction};
use crate::arith::{Arrange, Int};
use crate::control::{Context, Random, Result};
use crate::extension::{field_with_modulus, with_finite_field};
use crate::field::{
    Algebraic, Field, FiniteField, NumberField, Rational, Rationals, Ring, WordPrime, linear,
};
use crate::sparse::Poly;
use crate::univariate::{self, Factors};

/// Primes compared for the most residue fields: prime fields are several times cheaper than their
/// share of an extension. An abelian field of degree 8 splits once in 8 primes.
const PRIMES_COMPARED: usize = 24;

impl Reducible for NumberField {
    fn integer_multiple(&self, f: &Poly<Algebraic>) -> Option<Poly<Int>> {
        let fraction = |c: &Algebraic| {
            c.is_rational()
                .then(|| Rational::new(c.numerators()[0].clone(), c.denominator().clone()))
        };
        let fractions = f.coefficients().iter().map(fraction).collect::<Option<Vec<_>>>()?;
        Some(f.with_coefficients(Rationals::over_one_denominator(&fractions).0))
    }

    fn name(&self) -> String {
        format!("a number field of degree {}", self.degree())
    }

    fn factor_dense(
        &self,
        f: &[Algebraic],
        context: &Context,
        random: &mut Random,
    ) -> Result<Factors<Algebraic>> {
        univariate::factor_number_field(self, f, context, random)
    }

    /// Finding a prime takes a few factorizations of the modulus, and each place has its own run.
    fn prices(&self) -> Prices {
        let degree = self.degree() as f64;
        Prices { product: degree, setup: 4000.0 * degree * degree, ..Prices::OF_WORD_PRIMES }
    }

    fn solve<A: ModularAlgorithm<Self>>(
        &self,
        algorithm: &mut A,
        effort: &Effort,
        context: &Context,
        random: &mut Random,
    ) -> Result<Option<A::Answer>> {
        chinese_remainder::solve(self, algorithm, effort, context, random)
    }
}

/// A job for each residue field above a prime.
pub(crate) trait InResidueField {
    type Answer;

    fn run<F: FiniteField>(
        &mut self,
        place: &dyn Reduction<Algebraic, F>,
    ) -> Result<ModularResult<Self::Answer, F::Elem>>;
}

/// An algorithm, with its random source.
struct Drawing<'a, A> {
    algorithm: &'a mut A,
    /// False if its images in several residue fields would not belong together.
    may_find_images: bool,
    context: &'a Context,
    random: &'a mut Random,
}

impl<A: ModularAlgorithm<NumberField>> InResidueField for Drawing<'_, A> {
    type Answer = A::Answer;

    fn run<F: FiniteField>(
        &mut self,
        place: &dyn Reduction<Algebraic, F>,
    ) -> Result<ModularResult<A::Answer, F::Elem>> {
        Ok(match self.algorithm.in_field(place, self.context, self.random)? {
            ModularResult::Images(_) if !self.may_find_images => ModularResult::Unlucky,
            found => found,
        })
    }
}

type Factorer<'a> = dyn FnMut(&WordPrime, &[u64]) -> Result<Factors<u64>> + 'a;

/// A residue field, with the images of the powers of the generator.
struct Place<'a, F: FiniteField> {
    field: &'a F,
    powers: Vec<F::Elem>,
}

impl<F: FiniteField> Place<'_, F> {
    /// Takes the images of a tower's basis instead, which `rows` write in those powers.
    fn change_basis(&mut self, rows: &[u64]) {
        let rows: Vec<_> = rows.iter().map(|&c| self.field.nth(c)).collect();
        let powers = self.powers.clone();
        self.field.dot_rows(&mut self.powers, &rows, powers.len(), &powers);
    }
}

impl<F: FiniteField> Reduction<Algebraic, F> for Place<'_, F> {
    fn field(&self) -> &F {
        self.field
    }

    fn reduce(&self, c: &Algebraic) -> Option<F::Elem> {
        let (field, mut sum) = (self.field, self.field.empty_sum());
        for (numerator, power) in c.numerators().iter().zip(&self.powers) {
            field.add_product(&mut sum, &field.integer(numerator), power);
        }
        let numerator = field.take_sum(&mut sum);
        if c.denominator().is_one() {
            return Some(numerator);
        }
        let denominator = Some(field.integer(c.denominator())).filter(|d| !field.is_zero(d))?;
        Some(field.mul(&numerator, &field.inv(&denominator)))
    }
}

fn coordinates<F: FiniteField>(field: &F, c: &F::Elem) -> Coordinates {
    field.coordinates(c).iter().map(|digit| digit.to_u64().expect("the prime is a word")).collect()
}

impl NumberField {
    /// An unramified prime, and the factors of the modulus there, the smallest first.
    fn next_prime(
        &self,
        primes: &mut dyn Iterator<Item = u64>,
        factor: &mut Factorer<'_>,
    ) -> Result<(WordPrime, Vec<Vec<u64>>)> {
        let mut best: Option<(WordPrime, Vec<Vec<u64>>)> = None;
        for (tried, prime) in primes.map(WordPrime::new).enumerate() {
            if let Some(modulus) = prime.monic(self.modulus()) {
                let factors = factor(&prime, &modulus)?;
                let more = best.as_ref().is_none_or(|(_, known)| known.len() < factors.len());
                if more && factors.iter().all(|(_, multiplicity)| *multiplicity == 1) {
                    best = Some((prime, factors.into_iter().map(|(factor, _)| factor).collect()));
                }
            }
            let enough = |(_, factors): &mut (_, Vec<_>)| {
                factors.len() == self.degree() || tried >= PRIMES_COMPARED
            };
            if let Some((prime, mut factors)) = best.take_if(enough) {
                factors.arrange_by_key(Vec::len);
                return Ok((prime, factors));
            }
        }
        unreachable!("no job outlasts the primes below 2^50")
    }

    pub fn next_prime_deterministic(
        &self,
        primes: &mut dyn Iterator<Item = u64>,
        context: &Context,
    ) -> Result<(WordPrime, Vec<Vec<u64>>)> {
        self.next_prime(primes, &mut |prime, f| univariate::factor_deterministic(prime, f, context))
    }

    /// Runs `job` in the residue field of each of the `factors` of the modulus. Each term of an
    /// image has the coordinates of its coefficient modulo `prime`.
    pub fn in_residue_fields<J: InResidueField>(
        &self,
        prime: &WordPrime,
        factors: &[Vec<u64>],
        job: &mut J,
        context: &Context,
    ) -> Result<ModularResult<J::Answer, Coordinates>> {
        let width = self.degree();
        let change = self.tower().map(|tower| tower.basis_in_powers(prime, context)).transpose()?;
        if let Some(None) = change {
            return Ok(ModularResult::BadPrime);
        }
        // For each power of the generator and each term, its coordinates in all places so far.
        let mut basis = vec![Coordinates::new(); width];
        let mut joined: Vec<Poly<Coordinates>> = Vec::new();
        for factor in factors {
            let modulus: Vec<_> = factor.iter().map(|&c| Int::from(c)).collect();
            let found = with_finite_field!(&field_with_modulus(&prime.characteristic(), &modulus, context)?, field => {
                let root = match factor[..] {
                    [constant, _] => field.neg(&field.integer(&constant.into())),
                    _ => field.element(&[Int::ZERO, Int::ONE]),
                };
                let mut place = Place { field, powers: field.powers(&root, width) };
                change.iter().flatten().for_each(|rows| place.change_basis(rows));
                basis.iter_mut().zip(&place.powers).for_each(|(row, c)| row.extend(coordinates(field, c)));
                job.run(&place)?.map_images(|c| coordinates(field, c))
            });
            let ModularResult::Images(images) = found else { return Ok(found) };
            if !join(&mut joined, images) {
                return Ok(ModularResult::Unlucky);
            }
        }
        let mut system = vec![0; 2 * width * width];
        for (index, (row, images)) in system.chunks_exact_mut(2 * width).zip(&basis).enumerate() {
            row[..width].copy_from_slice(images);
            row[width + index] = 1;
        }
        linear::row_reduce(prime, &mut system, 2 * width);
        for c in joined.iter_mut().flat_map(Poly::coefficients_mut) {
            let in_places = c.clone();
            prime.combine_rows(c, &in_places, &system[width..], 2 * width);
        }
        Ok(ModularResult::Images(joined))
    }
}

impl Modular for NumberField {
    fn width(&self) -> usize {
        self.degree()
    }

    fn with_coordinates(&self, coordinates: &[Int]) -> Algebraic {
        self.element(coordinates, &Int::ONE)
    }

    fn modulo_next<A: ModularAlgorithm<Self>>(
        &self,
        algorithm: &mut A,
        primes: &mut dyn Iterator<Item = u64>,
        repeatable: bool,
        context: &Context,
        random: &mut Random,
    ) -> Result<Modulo<A::Answer>> {
        let (prime, factors) =
            self.next_prime(primes, &mut |prime, f| univariate::factor(prime, f, context, random))?;
        let mut job = Drawing {
            algorithm,
            may_find_images: repeatable || factors.len() == 1,
            context,
            random,
        };
        let found = self.in_residue_fields(&prime, &factors, &mut job, context)?;
        Ok((prime, found))
    }
}

/// Appends one more place's coordinates; false if its images have other monomials.
fn join(joined: &mut Vec<Poly<Coordinates>>, images: Vec<Poly<Coordinates>>) -> bool {
    if joined.is_empty() {
        *joined = images;
        return true;
    }
    joined.len() == images.len()
        && joined.iter_mut().zip(&images).all(|(g, image)| {
            let pairs = g.coefficients_mut().iter_mut().zip(image.coefficients());
            pairs.for_each(|(all, more)| all.extend_from_slice(more));
            g.compare_monomials(image).is_eq()
        })
}
