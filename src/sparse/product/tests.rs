use rand::Rng;

use super::heights::Heights;
use super::kernel::{Plain, Price};
use super::transform::Transforms;
use super::*;
use crate::arith::Int;
use crate::control::{ErrorKind, Options, Random};
use crate::extension::{field_of_degree, with_finite_field};
use crate::field::{Integers, NumberField, Rational, Rationals, WordPrime};
use crate::sparse::testing::{random_poly, seeded};

type Way<'a, E> = Box<dyn Fn(&Product<E>) -> Result<Poly<E>> + 'a>;

const PRICE: Price = Price { product: 1.0, empty: 1.0, sum_bytes: 8 };

/// Each pair of terms by itself.
fn plain_product<R: Ring>(ring: &R, a: &Poly<R::Elem>, b: &Poly<R::Elem>) -> Poly<R::Elem> {
    let (mut exponents, mut coefficients) = (Vec::new(), Vec::new());
    for (i, j) in (0..a.len()).flat_map(|i| (0..b.len()).map(move |j| (i, j))) {
        exponents.extend(a.exponents(i).iter().zip(b.exponents(j)).map(|(a, b)| a + b));
        coefficients.push(ring.mul(&a.coefficients[i], &b.coefficients[j]));
    }
    Poly::from_exponents(ring, a.variables(), &exponents, coefficients, &Context::default())
        .unwrap()
}

/// Holds the chosen way, each kind of chunk, and `more` ways to the plain product.
fn each_way_agrees<R: Coefficients>(
    ring: &R,
    mut coefficient: impl FnMut(&mut Random) -> R::Elem,
    more: &[Way<R::Elem>],
) {
    let (context, mut random) = (&Context::new(&Options::new().threads(2)), seeded(7));
    for (variables, terms, degree) in [(1, 12, 20), (2, 14, 4), (3, 9, 2), (4, 6, 1), (40, 5, 3)] {
        let [a, b] = [terms, terms + 3].map(|terms| {
            let support = random_poly(&Integers, variables, terms, degree, &mut random);
            let shift = Poly::term(&Integers, &vec![terms as u32 % 3; variables], Int::ONE);
            support.mul(&Integers, &shift, context).unwrap().map(ring, |_| coefficient(&mut random))
        });
        // The middle terms of `(a + b)(a - b)` cancel.
        let [sum, difference] =
            [a.add(ring, &b, context), a.sub(ring, &b, context)].map(Result::unwrap);
        for (a, b) in [(&a, &b), (&a, &a), (&sum, &difference)] {
            let expected = plain_product(ring, a, b);
            assert_eq!(a.mul(ring, b, context).unwrap(), expected);
            for (cut, in_array, shares) in
                [(0, false, 1), (1, false, 3), (99, false, 2), (0, true, 1), (1, true, 3)]
            {
                let way = |job: &Product<_>| {
                    let digits = job.shape.digits.len();
                    let first = if in_array {
                        cut.max(digits.saturating_sub(4)).min(digits - 1)
                    } else {
                        cut.min(digits)
                    };
                    let plan = Plan::forced(job.shape, PRICE, (first, in_array), shares);
                    job.by_pairs(&plan, &Plain(ring), job.coefficients)
                };
                assert_eq!(a.with_product(ring, b, context, &way).unwrap(), expected);
            }
            for way in more.iter().filter(|_| variables < 5) {
                assert_eq!(a.with_product(ring, b, context, way).unwrap(), expected);
            }
        }
    }
}

/// Often the largest of its length, where sums overflow first.
fn integer(bits: u32, random: &mut Random) -> Int {
    let largest = &Int::from(2).pow(bits) - &Int::ONE;
    let size = &largest - &Int::from(random.random::<u64>()).pow(bits / 64).div_mod(&largest).1;
    if bits.is_multiple_of(2) || random.random() { -&size } else { size }
}

#[test]
fn each_kernel_and_the_transforms_agree_over_the_integers() {
    let mut ways: Vec<Way<Int>> = vec![Box::new(|job| {
        let transforms = Transforms::new(job.shape, Heights::of(job.coefficients)).unwrap();
        job.unflattened(&Integers, transforms.product(job)?)
    })];
    for index in 0..7 {
        ways.push(Box::new(move |job| {
            let (price, method) =
                Heights::of(job.coefficients).kernels().take(index + 1).last().unwrap();
            method(job, &Plan::new(job.shape, price, job.context))
        }));
    }
    for bits in [1, 22, 29, 30, 61, 62, 63, 64, 125, 126, 129, 768, 769, 1281] {
        each_way_agrees(&Integers, |random| integer(bits, random), &ways);
    }
    let uneven =
        |random: &mut Random| integer([3, 3, 3, 100, 1700][random.random_range(0..5)], random);
    each_way_agrees(&Integers, uneven, &ways);
}

#[test]
fn each_way_agrees_over_the_fields() {
    let context = &Context::default();
    let long = &Int::from(2).pow(127) - &Int::ONE;
    for (p, degree) in
        [(2.into(), 1), (2.into(), 9), (3.into(), 4), (101.into(), 1), (65521.into(), 3), (long, 1)]
    {
        with_finite_field!(&field_of_degree(&p, degree, context).unwrap(), field => {
            let dense: Way<_> = Box::new(|job| domains::dense_product(field, job));
            each_way_agrees(field, |random| crate::field::FiniteField::random_nonzero(field, random), &[dense]);
        });
    }
    for bits in [3, 2500] {
        let fraction =
            |random: &mut Random| {
                let below = Int::from(random.random_range(2..9))
                    .pow(if random.random_ratio(1, 9) { bits } else { 1 });
                Rational::new(integer(9, random), below)
            };
        each_way_agrees(&Rationals, fraction, &[]);
    }
    let field = &NumberField::new(&[5, -1, 0, 3].map(Int::from));
    let element = |random: &mut Random| {
        let numerators = [0, 1, 2].map(|_| Int::from(random.random_range(-2..3)));
        field.element(&numerators, &random.random_range(1..5).into())
    };
    each_way_agrees(field, element, &[]);
}

fn arithmetic_is_consistent<R: Coefficients>(ring: &R) {
    let (context, mut random) = (Context::default(), seeded(1));
    let shapes = [(1, 40), (2, 9), (3, 3), (4, 6), (7, 2), (9, 300), (70, 2), (2, 1 << 30)];
    for (variables, degree) in shapes {
        for (terms_a, terms_b) in [(1, 9), (2, 700), (5, 5), (12, 400), (150, 120)] {
            let a = random_poly(ring, variables, terms_a, degree, &mut random);
            let b = random_poly(ring, variables, terms_b, degree, &mut random);
            let product = a.mul(ring, &b, &context).unwrap();
            let mut by_terms = Poly::zero(variables);
            for (term, c) in a.coefficients().iter().enumerate() {
                let single = Poly::term(ring, &a.exponents(term), c.clone());
                let row = single.mul(ring, &b, &context).unwrap();
                by_terms = by_terms.add(ring, &row, &context).unwrap();
            }
            assert_eq!(product, by_terms);
            assert_eq!(product.div_exact(ring, &a, &context).unwrap().as_ref(), Some(&b));
            assert_eq!(product.div_exact(ring, &b, &context).unwrap().as_ref(), Some(&a));
            if b.len() > 1 {
                let term = random.random_range(0..product.len());
                let stray = Poly::term(ring, &product.exponents(term), ring.one());
                let spoiled = product.add(ring, &stray, &context).unwrap();
                assert_eq!(spoiled.div_exact(ring, &b, &context).unwrap(), None);
            }
        }
    }
}

#[test]
fn products_match_sums_of_rows_and_divide_back() {
    arithmetic_is_consistent(&Integers);
    arithmetic_is_consistent(&WordPrime::new(u64::MAX - 58));
}

#[test]
fn threads_that_share_a_remainder_miss_no_term() {
    let (field, mut random) = (&WordPrime::new(32003), seeded(4));
    let context = &Context::new(&Options::new().threads(3));
    for (variables, degree) in [(4, 5), (6, 9)] {
        let [a, b] = [(); 2].map(|()| random_poly(field, variables, 600, degree, &mut random));
        // One high term puts the whole quotient in the first few chunks.
        let high = Poly::term(field, &vec![2 * degree; variables], 1);
        let a = a.add(field, &high, context).unwrap();
        let product = a.mul(field, &b, context).unwrap();
        assert!(product.div_exact(field, &a, context).unwrap() == Some(b));
        for _ in 0..4 {
            let term = random.random_range(0..product.len());
            let missing = field.neg(&product.coefficients()[term]);
            let missing = Poly::term(field, &product.exponents(term), missing);
            let spoiled = product.add(field, &missing, context).unwrap();
            assert!(spoiled.div_exact(field, &a, context).unwrap().is_none());
        }
    }
}

#[test]
fn powers_match_repeated_products() {
    fn check<R: Coefficients>(ring: &R) {
        let (context, mut random) = (Context::default(), seeded(2));
        for (variables, terms) in [(1, 9), (2, 1), (3, 2), (3, 4)] {
            let base = random_poly(ring, variables, terms, 3, &mut random);
            let mut expected = Poly::constant(ring, variables, ring.one());
            for exponent in 0..if terms > 3 && variables > 1 { 16 } else { 24 } {
                assert_eq!(base.pow(ring, exponent, &context).unwrap(), expected);
                expected = expected.mul(ring, &base, &context).unwrap();
            }
        }
    }
    check(&Integers);
    check(&WordPrime::new(3));
}

#[test]
fn hopeless_results_are_refused() {
    let context = Context::default();
    let tall = Poly::term(&Integers, &[1 << 31], Int::ONE);
    let wide = random_poly(&Integers, 3, 4, 1, &mut seeded(3));
    let nine = Poly::constant(&Integers, 1, 9.into());
    for result in [
        tall.mul(&Integers, &tall, &context),
        wide.pow(&Integers, 100_000, &context),
        nine.pow(&Integers, 387_420_489, &context),
    ] {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Limit);
    }
}
