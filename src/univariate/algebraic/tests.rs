//! Factorizations over number fields whose patterns are known.

use rand::Rng;

use super::*;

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
                let coefficient = |_| {
                    let numerators: Vec<Int> =
                        (1..modulus.len()).map(|_| random.random::<i32>().into()).collect();
                    field.element(&numerators, &random.random_range(1..5).into())
                };
                let g: Vec<_> = (0..=degree).map(coefficient).collect();
                (0..e).for_each(|_| f = ring_product(&field, &f, &g, &context).unwrap());
                expected.push((degree, e));
            }
            expected.sort_unstable();
            assert_eq!(pattern(&field, &f), expected);
        }
    }
}
