//! Factorizations over number fields whose patterns are known.

use rand::Rng;

use super::*;
use crate::univariate::basic::ring_product;

fn integers(values: &[i64]) -> Vec<Int> {
    values.iter().map(|&c| c.into()).collect()
}

/// Checks the product, and returns the sorted degrees and multiplicities.
fn pattern(field: &NumberField, f: &[Algebraic]) -> Vec<(usize, u32)> {
    let context = Context::default();
    let factors = factor_number_field(field, f, &context, &mut context.random()).unwrap();
    let mut product = vec![f[f.len() - 1].clone()];
    for (i, (g, e)) in factors.iter().enumerate() {
        assert!(g.last() == Some(&field.one()) && factors[..i].iter().all(|(h, _)| h != g));
        (0..*e).for_each(|_| product = ring_product(field, &product, g, &context).unwrap());
    }
    assert_eq!(product, f);
    let mut pattern: Vec<_> = factors.iter().map(|(g, e)| (g.len() - 1, *e)).collect();
    pattern.sort_unstable();
    pattern
}

fn rational_pattern(modulus: &[i64], f: &[i64]) -> Vec<(usize, u32)> {
    let field = NumberField::new(&integers(modulus));
    pattern(&field, &integers(f).iter().map(|c| field.integer(c)).collect::<Vec<_>>())
}

#[test]
fn rational_polynomials_split_as_their_galois_groups_say() {
    assert_eq!(rational_pattern(&[-2, 0, 1], &[1, 0, 0, 0, 1]), [(2, 1); 2]);
    assert_eq!(rational_pattern(&[-3, 0, 1], &[1, 0, 0, 0, 1]), [(4, 1)]);
    assert_eq!(rational_pattern(&[-2, 0, 0, 3], &[-2, 0, 0, 3]), [(1, 1), (2, 1)]);
    assert_eq!(rational_pattern(&[1, 0, -10, 0, 1], &[4, 0, -4, 0, 1]), [(1, 2); 2]);
    assert_eq!(rational_pattern(&[1, 2], &[0, -1, 0, 1]), [(1, 1); 3]);
    assert_eq!(rational_pattern(&[1, 0, 1], &[5]), []);
    let modulus = [
        1, -6, 18, -38, 69, -126, 236, -408, 762, -1766, 4038, -7578, 11365, -13974, 14532, -13048,
        10182, -6894, 4034, -2022, 849, -286, 72, -12, 1,
    ];
    assert_eq!(rational_pattern(&modulus, &[-1, 0, 0, 6, 0, 0, 42, 0, 0, 8]), [(1, 1); 9]);
}

#[test]
fn cyclotomic_polynomials_split_alike_in_closed_form_and_by_the_lattice() {
    let context = Context::default();
    for (order, n, degree, count) in [
        (16, 16, 1, 8),
        (15, 30, 1, 8),
        (12, 45, 12, 2),
        (8, 48, 4, 4),
        (5, 12, 4, 1),
        (9, 54, 3, 6),
    ] {
        let field = NumberField::new(&integer::cyclotomic(order, &context).unwrap());
        let g = integer::cyclotomic(n, &context).unwrap();
        let f: Vec<_> = g.iter().map(|c| field.integer(c)).collect();
        assert_eq!(pattern(&field, &f), vec![(degree, 1); count]);
        // Doubling the roots hides what they are.
        let doubled =
            g.iter().enumerate().map(|(i, c)| c * &Int::from(2).pow((g.len() - i) as u32));
        let f: Vec<_> = doubled.map(|c| field.integer(&c)).collect();
        assert_eq!(pattern(&field, &f), vec![(degree, 1); count]);
    }
}

#[test]
fn many_modular_factors_recombine_without_an_inert_prime() {
    for (ours, theirs, degree, count) in [
        (&[2, 3, 5][..], &[2, 3, 5, 7, 11, 13][..], 8, 8),
        (&[3, 19], &[2, 3, 5, 7, 11], 16, 2),
        (&[17, 19], &[2, 3, 5, 7, 11], 32, 1),
    ] {
        let field = NumberField::new(&integer::tests::swinnerton_dyer(0, ours));
        let f = integer::tests::swinnerton_dyer(1, theirs);
        let f: Vec<_> = f.iter().map(|c| field.integer(c)).collect();
        assert_eq!(pattern(&field, &f), vec![(degree, 1); count]);
    }
}

/// The norm is the last resort, so the lattice is asked directly, and must not give up.
#[test]
fn the_lattice_and_the_norm_agree() {
    let (context, mut random) = (&Context::default(), Context::default().random());
    for modulus in [&[-5, 0, 1][..], &[-3, 0, 0, 2], &[576, 0, -960, 0, 352, 0, -40, 0, 1]] {
        let field = &NumberField::new(&integers(modulus));
        for (degrees, bits) in [(&[1, 1, 1, 2][..], 3), (&[3, 4], 60), (&[1; 14], 5)] {
            let mut f = vec![field.one()];
            for &degree in degrees {
                let g = random_poly(field, degree, bits, &mut random);
                f = ring_product(field, &f, &g, context).unwrap();
            }
            let splitting = &mut Splitting::Sweep;
            let Ok(Search::Open(Some(place))) =
                places::search(field, &f, true, Some(0), context, splitting)
            else {
                panic!("a product has a place");
            };
            let factors = belabas::factor(field, &f, *place, context, splitting).unwrap().unwrap();
            assert_eq!(factors.len(), degrees.len());
            let by_norm = trager::factor(field, f, context, splitting).unwrap();
            assert!(by_norm.iter().all(|(g, _)| factors.contains(g)));
        }
    }
}

fn random_poly(
    field: &NumberField,
    degree: usize,
    bits: u32,
    random: &mut Random,
) -> Vec<Algebraic> {
    let coefficient = |_| {
        let draw = |_| Int::from(random.random::<i64>() >> (63 - bits) | 1);
        let numerators: Vec<_> = (0..field.degree()).map(draw).collect();
        field.element(&numerators, &random.random_range(1..5).into())
    };
    (0..=degree).map(coefficient).collect()
}

#[test]
fn gcds_come_with_their_cofactors_and_a_false_product_is_refused() {
    let (context, mut random) = (&Context::default(), Context::default().random());
    for modulus in [&[1, 0, 1][..], &[-2, 1, 0, 5], &[1, 0, -10, 0, 1]] {
        let field = &NumberField::new(&integers(modulus));
        for (degrees, bits) in [([0, 2, 3], 9), ([3, 0, 4], 60), ([2, 5, 1], 30)] {
            let [mut g, a, b] = degrees.map(|n| random_poly(field, n, bits, &mut random));
            make_monic(field, &mut g);
            let [mut f, h] = [&a, &b].map(|a| ring_product(field, a, &g, context).unwrap());
            let found = gcd_with_cofactors(field, &f, &h, context).unwrap();
            assert_eq!(found, [g.clone(), a.clone(), b]);
            // An error that the first primes cannot see.
            let hidden = crate::arith::word_primes().take(9).fold(Int::ONE, |n, p| &n * &p.into());
            f[0] = field.add(&f[0], &field.integer(&hidden));
            let houses = integral::Houses::new(field, context).unwrap();
            assert!(!houses.is_product(&f, &[&g, &a], context).unwrap());
        }
    }
}

#[test]
fn repeated_factors_with_colliding_shifts_are_told_apart() {
    let (field, context) = (NumberField::new(&integers(&[-2, 0, 1])), Context::default());
    let mut f = vec![field.one()];
    for multiple in [0, 1, 1, -1, 2, 3, 3, 3, 5] {
        let root = field.element(&integers(&[0, multiple]), &Int::ONE);
        f = ring_product(&field, &f, &[root, field.one()], &context).unwrap();
    }
    assert_eq!(pattern(&field, &f), [(1, 1), (1, 1), (1, 1), (1, 1), (1, 2), (1, 3)]);
}

#[test]
fn random_products_factor() {
    let context = Context::default();
    let mut random = context.random();
    for modulus in [&[1, 0, 1][..], &[-2, 1, 0, 5], &[1, 0, -10, 0, 1], &[3, 1, 0, 0, 0, 0, 2]] {
        let field = NumberField::new(&integers(modulus));
        for round in 0..12 {
            let (mut f, mut expected) = (vec![field.one()], Vec::new());
            for _ in 0..=round % 3 {
                let (degree, e) = (random.random_range(1..4), [1, 1, 2][random.random_range(0..3)]);
                // Coefficients this long make a factor irreducible but for a tiny chance.
                let g = random_poly(&field, degree, 31, &mut random);
                (0..e).for_each(|_| f = ring_product(&field, &f, &g, &context).unwrap());
                expected.push((degree, e));
            }
            expected.sort_unstable();
            assert_eq!(pattern(&field, &f), expected);
        }
    }
}
