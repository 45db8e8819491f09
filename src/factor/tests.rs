//! Seeded property tests in every domain: multiply known irreducibles, factor, compare.

use rand::Rng;

use super::{Domain, Factored, factor, gcd, squarefree};
use crate::arith::Int;
use crate::control::{Context, Method, Options, Random};
use crate::extension::{field_of_degree, with_finite_field};
use crate::field::{FiniteField, Integers, Rationals, Ring, WordPrime};
use crate::sparse::testing::{random_poly, seeded};
use crate::sparse::{Poly, Powers};

struct Workshop<'a, D: Domain> {
    ring: &'a D,
    /// An element outside the prime ring, where there is one.
    generator: D::Elem,
    variables: usize,
    random: Random,
    context: Context,
}

impl<D: Domain> Workshop<'_, D> {
    fn variable(&self, index: usize) -> Poly<D::Elem> {
        let exponents: Vec<_> = (0..self.variables).map(|j| u32::from(j == index)).collect();
        Poly::term(self.ring, &exponents, self.ring.one())
    }

    /// Nonzero, and free of the variable `absent`.
    fn without(&mut self, absent: usize, terms: usize, degree: u32) -> Poly<D::Elem> {
        let (ring, context) = (self.ring, &self.context);
        loop {
            let mut sum = Poly::zero(self.variables);
            for _ in 0..terms {
                let term = random_poly(ring, self.variables, 1, degree, &mut self.random);
                let twist = ring.pow(&self.generator, self.random.random_range(0..3));
                sum = sum
                    .add(ring, &term.with_exponent(absent, |_| 0).scaled(ring, &twist), context)
                    .unwrap();
            }
            if !sum.is_zero() {
                return sum;
            }
        }
    }

    /// `y + b(x, ...)` is irreducible, and stays so when `x` is replaced by `x + c(y, ...)`, which
    /// hides that from the exponents.
    fn irreducible(&mut self) -> Poly<D::Elem> {
        let y = self.random.random_range(0..self.variables);
        let x = (y + self.random.random_range(1..self.variables)) % self.variables;
        let (b, c) = (self.without(y, 3, 2), self.without(x, 2, 1));
        let (ring, context) = (self.ring, &self.context);
        let moved = self.variable(x).add(ring, &c, context).unwrap();
        let mut sum = self.variable(y);
        for (term, coefficient) in b.coefficients().iter().enumerate() {
            let mut exponents = b.exponents(term);
            let power = moved.pow(ring, std::mem::take(&mut exponents[x]).into(), context).unwrap();
            let part = power.mul(ring, &Poly::term(ring, &exponents, coefficient.clone()), context);
            sum = sum.add(ring, &part.unwrap(), context).unwrap();
        }
        sum
    }

    fn powers(&mut self, most: usize) -> Powers<D::Elem> {
        let count = self.random.random_range(1..=most);
        (0..count)
            .map(|_| (self.irreducible(), [1, 1, 1, 2, 3][self.random.random_range(0..5)]))
            .collect()
    }

    fn expand(&self, powers: &Powers<D::Elem>) -> Poly<D::Elem> {
        let (ring, context) = (self.ring, &self.context);
        powers.iter().fold(Poly::constant(ring, self.variables, ring.one()), |product, (g, e)| {
            product.mul(ring, &g.pow(ring, *e, context).unwrap(), context).unwrap()
        })
    }

    fn sorted(&self, powers: Powers<D::Elem>) -> Factored<D::Elem> {
        Factored::sorted(self.ring, &self.expand(&powers).coefficients()[0], powers)
    }

    fn check_factor(&mut self) {
        let powers = self.powers(if self.variables > 3 { 2 } else { 3 });
        let (f, expected) = (self.expand(&powers), self.sorted(powers));
        for method in [Method::Auto, Method::SparseHensel] {
            let options = Options::new().method(method).seed(self.random.random());
            assert_eq!(factor(self.ring, &f, &Context::new(&options)).unwrap(), expected);
        }
    }

    fn check_squarefree(&mut self) {
        let powers = self.powers(if self.variables > 3 { 2 } else { 3 });
        let (f, factored) = (self.expand(&powers), self.sorted(powers));
        let part = |multiplicity: u64| {
            let factors = factored.factors.iter().filter(|(_, e)| *e == multiplicity);
            (self.expand(&factors.map(|(g, _)| (g.clone(), 1)).collect()), multiplicity)
        };
        let factors = (1..=9).map(part).filter(|(g, _)| !g.is_constant()).collect();
        let expected = Factored { unit: factored.unit.clone(), factors };
        assert_eq!(squarefree(self.ring, &f, &self.context).unwrap(), expected);
    }

    fn check_gcd(&mut self) {
        let distinct = (0..3).map(|_| (self.irreducible(), 1)).collect();
        let factors = self.sorted(distinct).factors;
        let mut draw = || -> Powers<D::Elem> {
            let most = if self.variables > 3 { 1 } else { 2 };
            factors.iter().map(|(g, _)| (g.clone(), self.random.random_range(0..=most))).collect()
        };
        let (a, b) = (draw(), draw());
        let common = a.iter().zip(&b).map(|((g, d), (_, e))| (g.clone(), *d.min(e))).collect();
        let found = gcd(self.ring, &self.expand(&a), &self.expand(&b), &self.context).unwrap();
        assert_eq!(found, self.expand(&common));
    }
}

fn check<D: Domain>(ring: &D, generator: D::Elem, rounds: u64) {
    for round in 0..rounds {
        let (variables, generator) = (2 + round as usize % 4, generator.clone());
        let mut workshop = Workshop {
            ring,
            generator,
            variables,
            random: seeded(round),
            context: Context::default(),
        };
        workshop.check_factor();
        workshop.check_squarefree();
        workshop.check_gcd();
    }
}

fn check_finite(p: Int, degree: u64, rounds: u64) {
    with_finite_field!(&field_of_degree(&p, degree, &Context::default()).unwrap(), field => {
        let generator = if degree > 1 { field.element(&[Int::ZERO, Int::ONE]) } else { field.one() };
        check(field, generator, rounds);
    });
}

#[test]
fn integers_and_rationals() {
    check(&Integers, Int::ONE, 24);
    check(
        &Rationals,
        Rationals.divider(&Rationals.integer(&6.into()))(&Rationals.one()).unwrap(),
        8,
    );
}

#[test]
fn word_primes() {
    for p in [32003, (1 << 50) - 27, u64::MAX - 58] {
        check_finite(p.into(), 1, 24);
    }
}

#[test]
fn small_primes() {
    for p in [2, 3, 7, 251] {
        check_finite(p.into(), 1, 24);
    }
}

#[test]
fn large_primes() {
    check_finite(&Int::from(2).pow(255) - &19.into(), 1, 6);
}

#[test]
fn extension_fields() {
    for (p, degree) in [(2, 2), (2, 8), (2, 70), (3, 2), (32003, 3)] {
        check_finite(p.into(), degree, 8);
    }
}

#[test]
fn number_fields() {
    for modulus in [&[-2, 0, 1][..], &[5, -1, 0, 3]] {
        let modulus: Vec<_> = modulus.iter().map(|&c: &i32| Int::from(c)).collect();
        let field = crate::field::NumberField::new(&modulus);
        check(&field, field.element(&[Int::ZERO, Int::ONE], &Int::ONE), 3);
    }
}

/// Factors `g(x^a, y^b, z^c)`, and compares with the same polynomial in `x + 1`, `y + 1` and
/// `z + 1`, which does not deflate.
fn check_inflation<D: Domain>(ring: &D, terms: &[(i32, [u32; 3])], strides: [u32; 3]) {
    let context = &Context::default();
    let power = |variable: usize, shift: i32, exponent: u32| {
        let line = vec![ring.integer(&shift.into()), ring.one()];
        let line = Poly::from_dense(ring, Poly::<D::Elem>::zero(3).layout(), variable, line);
        line.pow(ring, exponent.into(), context).unwrap()
    };
    let [plain, shifted] = [0, 1].map(|shift| {
        let f = terms.iter().fold(Poly::zero(3), |sum, (c, exponents)| {
            let term =
                (0..3).fold(Poly::constant(ring, 3, ring.integer(&(*c).into())), |term, j| {
                    term.mul(ring, &power(j, shift, exponents[j] * strides[j]), context).unwrap()
                });
            sum.add(ring, &term, context).unwrap()
        });
        let options = Options::new().method(Method::SparseHensel);
        let factors = factor(ring, &f, &Context::new(&options)).unwrap().factors;
        let mut pattern: Vec<_> = factors.iter().map(|(g, e)| (g.total_degree(), *e)).collect();
        pattern.sort_unstable();
        pattern
    });
    assert_eq!(plain, shifted, "{terms:?} by {strides:?}");
}

#[test]
fn inflation_by_one_prime_at_a_time_misses_no_split() {
    let polynomials: [&[(i32, [u32; 3])]; 5] = [
        &[(1, [1, 0, 0]), (1, [0, 1, 0]), (1, [0, 0, 0])],
        // x + 4 (y + 1)^4 splits only at fourth roots of x, and x - (y + 1)^3 at cube roots.
        &[
            (1, [1, 0, 0]),
            (4, [0, 4, 0]),
            (16, [0, 3, 0]),
            (24, [0, 2, 0]),
            (16, [0, 1, 0]),
            (4, [0; 3]),
        ],
        &[(-1, [1, 0, 0]), (1, [0, 3, 0]), (3, [0, 2, 0]), (3, [0, 1, 0]), (1, [0, 0, 0])],
        // Only the product x y is a square here.
        &[(-1, [1, 1, 0]), (1, [0, 0, 2]), (2, [0, 0, 1]), (1, [0, 0, 0])],
        &[
            (1, [2, 0, 0]),
            (1, [0, 2, 0]),
            (1, [0; 3]),
            (-2, [1, 1, 0]),
            (-2, [1, 0, 0]),
            (-2, [0, 1, 0]),
        ],
    ];
    for terms in polynomials {
        for strides in [[2, 2, 1], [8, 1, 1], [12, 2, 1], [6, 3, 2], [5, 5, 1]] {
            check_inflation(&Integers, terms, strides);
            check_inflation(&WordPrime::new(5), terms, strides);
        }
    }
}

#[test]
fn long_factors_lift_in_a_small_prime_field_on_any_number_of_threads() {
    // Enough terms for shards and coarser copies, and enough in a bucket for nodes to collide.
    let (field, context, mut random) = (&WordPrime::new(4099), &Context::default(), seeded(8));
    let factors = [(); 2].map(|()| (random_poly(field, 8, 240, 3, &mut random), 1));
    let f = factors[0].0.mul(field, &factors[1].0, context).unwrap();
    let expected = Factored::sorted(field, &f.coefficients()[0], factors.to_vec());
    for (method, threads) in
        [(Method::SparseHensel, 1), (Method::SparseHensel, 3), (Method::Auto, 3)]
    {
        let options = Options::new().method(method).threads(threads);
        assert!(factor(field, &f, &Context::new(&options)).unwrap() == expected);
    }
}

#[test]
fn coefficients_that_take_hundreds_of_primes_come_back() {
    let context = &Context::new(&Options::new().method(Method::SparseHensel));
    let factors = [3, 5].map(|base| {
        let coefficients = vec![Int::ONE, Int::from(base).pow(10_000), Int::ONE];
        (Poly::from_exponents(&Integers, 2, &[1, 0, 0, 1, 0, 0], coefficients, context).unwrap(), 1)
    });
    let f = factors[0].0.mul(&Integers, &factors[1].0, context).unwrap();
    assert!(factor(&Integers, &f, context).unwrap().factors == factors);
    assert!(gcd(&Integers, &f, &factors[1].0, context).unwrap() == factors[1].0);
}

#[test]
fn primes_on_several_threads_give_the_same_results() {
    let (context, mut random) = (&Context::default(), seeded(9));
    let factors = [(); 2]
        .map(|()| (random_poly(&Integers, 4, 30, 5, &mut random).map(&Integers, |c| c.pow(3)), 1));
    let f = factors[0].0.mul(&Integers, &factors[1].0, context).unwrap();
    let expected = Factored::sorted(&Integers, &f.coefficients()[0], factors.to_vec());
    let context = &Context::new(&Options::new().method(Method::SparseHensel).threads(3));
    assert!(factor(&Integers, &f, context).unwrap() == expected);
    let other = expected.factors[0].0.pow(&Integers, 2, context).unwrap();
    assert!(gcd(&Integers, &f, &other, context).unwrap() == expected.factors[0].0);
}

fn poly<R: Ring>(ring: &R, terms: &[(i32, &[u32])]) -> Poly<R::Elem> {
    let exponents: Vec<_> = terms.iter().flat_map(|(_, exponents)| *exponents).copied().collect();
    let coefficients = terms.iter().map(|(c, _)| ring.integer(&(*c).into())).collect();
    Poly::from_exponents(ring, terms[0].1.len(), &exponents, coefficients, &Context::default())
        .unwrap()
}

#[test]
fn an_inexact_division_ends_before_its_quotient_explodes() {
    // Dividing x^20 + ... by x + y1 + ... + y19 yields billions of terms before the remainder.
    let (context, count) = (Context::default(), 20);
    let powers = |exponent: u32| {
        let exponents: Vec<_> =
            (0..count * count).map(|i| exponent * u32::from(i / count == i % count)).collect();
        Poly::from_exponents(&Integers, count, &exponents, vec![Int::ONE; count], &context).unwrap()
    };
    assert_eq!(Integers.exact_quotient(&powers(20), &powers(1), &context).unwrap(), None);
}

/// The product of `factors`, which are irreducible, must come apart into them.
fn check_product<D: Domain>(ring: &D, factors: Powers<D::Elem>) {
    let context = &Context::default();
    let f = factors.iter().map(|(g, e)| g.pow(ring, *e, context).unwrap());
    let f = f.reduce(|product, power| product.mul(ring, &power, context).unwrap()).unwrap();
    let expected = Factored::sorted(ring, &f.coefficients()[0], factors);
    assert!(factor(ring, &f, context).unwrap() == expected);
}

#[test]
fn a_few_high_exponents_need_no_lift_of_their_degree() {
    let (field, mut random) = (&WordPrime::new((1 << 31) - 1), seeded(10));
    for high in [[0, 1, 7_777_777, 50_000_000], [0, 2, 999_983, 30_000_001]] {
        let factors = [(); 2].map(|()| {
            let low = random_poly(field, 3, 40, 2, &mut random);
            let g = low.relabelled(crate::sparse::Layout::new(4, u32::MAX), |j, e| (j, e));
            // Lone terms show that there is no content, which would take a dense image.
            let lone = poly(field, &[(1, &[3, 0, 0, 0]), (1, &[0, 3, 0, 0]), (1, &[0, 0, 3, 0])]);
            let g = g.with_exponent(3, |term| high[term % 4]);
            (g.add(field, &lone, &Context::default()).unwrap(), 1)
        });
        check_product(field, factors.to_vec());
    }
}

#[test]
fn edges_that_do_not_factor_prove_what_the_polygon_alone_cannot() {
    // Twice a triangle. The first has irreducible edges; the second is a product.
    let shape = |[a, b, c]: [i32; 3]| {
        poly(&Integers, &[(a, &[2002, 2]), (1, &[7, 9]), (b, &[2, 3002]), (c, &[0, 0])])
    };
    check_product(&Integers, vec![(shape([1, 2, 3]), 1)]);
    let half = |c| poly(&Integers, &[(1, &[101, 1]), (c, &[1, 151]), (c + 1, &[0, 0])]);
    check_product(&Integers, vec![(half(2), 1), (half(4), 1)]);
}

#[test]
fn dense_bivariate_products_split_in_the_smallest_fields() {
    for (p, seed) in [2, 3, 5].into_iter().flat_map(|p| (0..12).map(move |seed| (p, seed))) {
        let (field, context, mut random) = (&WordPrime::new(p), &Context::default(), seeded(seed));
        let [a, b] = [(); 2].map(|()| random_poly(field, 2, 60, 6, &mut random));
        let parts = [a, b].map(|g| factor(field, &g, context).unwrap().factors);
        check_product(field, parts.concat());
    }
}
