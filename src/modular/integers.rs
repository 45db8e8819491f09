//! Z, through its residues modulo word primes.

use super::chinese_remainder::{self, Coordinates, Modular, Modulo};
use super::{Effort, ModularAlgorithm, Reducible, Reduction, integer_quotient, screened_quotient};
use crate::arith::{Int, Modulus, Reducer};
use crate::control::{Context, Random, Result};
use crate::field::{Integers, Ring, WordPrime};
use crate::sparse::{Poly, Quotient};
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
        univariate::factor_integers(f, context, random)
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

    fn gcd_dense(&self, a: &[Int], b: &[Int], context: &Context) -> Result<Option<[Vec<Int>; 3]>> {
        univariate::integer::gcd_with_cofactors(a, b, context).map(Some)
    }

    fn quotient(
        &self,
        f: &Poly<Int>,
        g: &Poly<Int>,
        terms: usize,
        context: &Context,
    ) -> Result<Quotient<Int>> {
        let mut found = integer_quotient::dense(f, &[(g, 1)], context)?;
        if found.is_none() {
            found = integer_quotient::sparse(f, g, terms, context)?;
        }
        found.map_or_else(|| screened_quotient(self, f, g, terms, context), Ok)
    }

    fn quotient_by_all(
        &self,
        f: &Poly<Int>,
        powers: &[(&Poly<Int>, u64)],
        context: &Context,
    ) -> Result<Option<Quotient<Int>>> {
        integer_quotient::dense(f, powers, context)
    }

    fn height(&self, coefficients: &[Int]) -> u64 {
        crate::arith::height(coefficients)
    }

    fn is_field(&self) -> bool {
        false
    }

    fn common_content(&self, elements: &mut dyn Iterator<Item = &Int>) -> Int {
        let mut content = Int::ZERO;
        while let Some(c) = elements.next().filter(|_| !content.is_one()) {
            content = content.gcd(c);
        }
        content
    }

    fn word_residues(&self, elements: &[Int]) -> Option<(Modulus, Vec<u64>)> {
        // A prime that is near no power of two, as inputs often are.
        let modulus = Modulus::new(2_685_821_657_736_338_747);
        let mut reducer = Reducer::new(&modulus);
        Some((modulus, elements.iter().map(|c| reducer.residue(c)).collect()))
    }

    fn as_integer(&self, c: &Int) -> Option<Int> {
        Some(c.clone())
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

    fn nonzero(&self, values: &[Int]) -> Option<Vec<u64>> {
        let mut reducer = Reducer::new(self.modulus());
        let images: Vec<_> = values.iter().map(|value| reducer.residue(value)).collect();
        (!images.contains(&0)).then_some(images)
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
