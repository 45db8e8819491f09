//! Z, through its residues modulo word primes.

use super::chinese_remainder::{self, Coordinates, Modular, Modulo};
use super::{Effort, ModularAlgorithm, Reducible, Reduction};
use crate::arith::Int;
use crate::control::{Context, Random, Result};
use crate::field::{Integers, Ring, WordPrime};
use crate::sparse::Poly;
use crate::univariate::{self, Factors};

impl Reducible for Integers {
    fn name(&self) -> String {
        "Z".to_owned()
    }

    fn factor_dense(
        &self,
        f: &[Int],
        context: &Context,
        random: &mut Random,
    ) -> Result<Factors<Int>> {
        let mut primitive: Vec<_> = f.iter().rev().cloned().collect();
        self.normalize(&mut primitive);
        primitive.reverse();
        univariate::factor_integers(&primitive, context, random)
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

    fn common_content(&self, a: &Poly<Int>, b: &Poly<Int>) -> Int {
        let mut coefficients = a.coefficients().iter().chain(b.coefficients());
        let mut content = Int::ZERO;
        while let Some(c) = coefficients.next().filter(|_| !content.is_one()) {
            content = content.gcd(c);
        }
        content
    }
}

impl Reduction<Int, WordPrime> for WordPrime {
    fn field(&self) -> &WordPrime {
        self
    }

    #[inline]
    fn reduce(&self, c: &Int) -> Option<u64> {
        Some(self.integer(c))
    }
}

impl Modular for Integers {
    fn width(&self) -> usize {
        1
    }

    fn with_coordinates(&self, coordinates: &[Int]) -> Int {
        coordinates[0].clone()
    }

    fn modulo_next<A: ModularAlgorithm<Self>>(
        &self,
        algorithm: &mut A,
        primes: &mut dyn Iterator<Item = u64>,
        _repeatable: bool,
        context: &Context,
        random: &mut Random,
    ) -> Result<Modulo<A::Answer>> {
        context.poll()?;
        let prime = WordPrime::new(primes.next().expect("no job outlasts the primes below 2^50"));
        let found = algorithm.in_field(&prime, context, random)?;
        Ok((prime, found.map_images(|&residue| Coordinates::from_elem(residue, 1))))
    }
}
