//! Factoring over the algebraic closure.

mod common;

use common::{parse, ring};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparsefac::{AbsoluteFactor, Options, Poly, Ring};

/// The determinant of multiplication by the factor, on the powers of its last generator.
fn norm(entry: &AbsoluteFactor, base: &Ring) -> Poly {
    let (g, options) = (entry.factor(), &Options::new());
    if entry.conjugates() == 1 {
        return g.clone();
    }
    let field = g.ring().field();
    let name = field.generators().pop().unwrap();
    assert_eq!(field.degree() as u64, base.field().degree() as u64 * entry.conjugates());
    let names = base.variables().iter().map(String::as_str).chain([name]);
    let wide = Ring::new(base.field(), names).unwrap();
    let rows = (0..entry.conjugates()).map(|row| {
        let product =
            parse(g.ring(), &format!("({g})*{name}^{row}")).to_ring(&wide, options).unwrap();
        let cell = |power| product.coefficient_in(base.variables().len(), power, options).unwrap();
        let cells: Vec<_> = (0..entry.conjugates() as u32).map(|k| cell(k).to_string()).collect();
        format!("[{}]", cells.join(","))
    });
    parse(base, &format!("det([{}])", rows.collect::<Vec<_>>().join(",")))
}

/// The degree, the conjugates and the multiplicity of each factor, once they multiply back.
fn shape(f: &Poly) -> Vec<[u64; 3]> {
    let options = &Options::new();
    let result = f.factor_absolutely(options).unwrap();
    let product = result.factors().iter().fold(result.unit().clone(), |product, entry| {
        assert_eq!(entry.factor().is_absolutely_irreducible(options), Ok(true));
        let power = norm(entry, f.ring()).pow(entry.multiplicity(), options).unwrap();
        product.mul(&power, options).unwrap()
    });
    assert_eq!(&product, f, "{result}");
    assert_eq!(f.factor_absolutely(&Options::new().seed(7)).as_ref(), Ok(&result));
    let entry = |e: &AbsoluteFactor| [e.factor().total_degree(), e.conjugates(), e.multiplicity()];
    let shape: Vec<_> = result.factors().iter().map(entry).collect();
    assert_eq!(f.is_absolutely_irreducible(options), Ok(matches!(shape[..], [[_, 1, 1]])));
    shape
}

#[test]
fn known_cases_have_their_shape() {
    let cases: [(&str, &str, &[[u64; 3]]); 14] = [
        ("Q", "x^2+y^2+1", &[[2, 1, 1]]),
        ("Q", "x^6+y^6+z^6", &[[6, 1, 1]]),
        ("Q", "x^1024+y^1024+1", &[[1024, 1, 1]]),
        ("Q", "(3*x^3-2)*(x-1)^2/5", &[[1, 1, 2], [1, 3, 1]]),
        ("Q", "(2*x^4*y^2 - 3*z^6)^2", &[[3, 2, 2]]),
        ("Q", "x^3+y^3+z^3-3*x*y*z", &[[1, 1, 1], [1, 2, 1]]),
        ("Q", "(x^2-y-2*z^2)^2-8*y*z^2", &[[2, 2, 1]]),
        // No one coefficient of x + sqrt(2)*y + sqrt(3)*z generates its field.
        ("Q", "(x^2+2*y^2-3*z^2)^2-8*x^2*y^2", &[[1, 4, 1]]),
        ("Q", "(x+y)^2 - (10^40+1)*(z+1)^2/7", &[[1, 2, 1]]),
        ("Q[a]/(a^2-2)", "x^4-2*(y+1)^4", &[[1, 2, 1], [1, 2, 1]]),
        ("GF(2)", "(x*y+1)^3+(x*y+1)*(z+y^2)^2+(z+y^2)^3", &[[2, 3, 1]]),
        ("GF(2)", "x^4+y^4+z^4+x^2*y^2+y^2*z^2+z^2*x^2+x^2*y*z+x*y^2*z+x*y*z^2", &[[4, 1, 1]]),
        ("GF(4)", "x^2+x*y+a*y^2", &[[1, 2, 1]]),
        ("GF(2^127-1)", "(x*y+z)^2+(y+1)^2", &[[2, 2, 1]]),
    ];
    for (field, text, expected) in cases {
        assert_eq!(shape(&parse(&ring(field, "x y z"), text)), expected, "{text}");
    }
}

#[test]
fn norms_of_known_irreducibles_come_apart() {
    // The companion matrix of each modulus, for a generator of the extension.
    let cases: [(&str, &[&str]); 7] = [
        ("Q", &["-2", "0"]),
        ("Q", &["1", "1/3", "0", "0"]),
        ("Q(i)", &["i + 1", "0", "0"]),
        ("Q(sqrt(2),sqrt(3))", &["sqrt(2) + 3", "0"]),
        ("GF(2)", &["1", "1", "0", "0"]),
        ("GF(9)", &["1", "1", "0"]),
        ("GF(32003)", &["-1", "-2", "0"]),
    ];
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for (field, tail) in cases {
        let (ring, degree) = (ring(field, "x y z"), tail.len());
        let [a, b] = [(); 2].map(|()| random.random_range(1..3));
        let (plain, twisted) = (format!("x*y^{a} + z + 1"), format!("y + z^{b}"));
        // The norm of `plain + generator * twisted`, which is linear in x and primitive.
        let rows = (0..degree).map(|row| {
            let cells = (0..degree).map(|column| {
                let step = if row + 1 == degree {
                    tail[column]
                } else {
                    ["0", "1"][usize::from(column == row + 1)]
                };
                format!("{}*({plain}) + ({step})*({twisted})", usize::from(row == column))
            });
            format!("[{}]", cells.collect::<Vec<_>>().join(","))
        });
        let text = format!("det([{}])*(x + y^2 + z^3)^2", rows.collect::<Vec<_>>().join(","));
        assert_eq!(shape(&parse(&ring, &text)), [[3, 1, 2], [a + 1, degree as u64, 1]], "{field}");
    }
}

#[test]
fn the_new_generator_has_a_name_of_its_own() {
    let f = parse(&ring("Z", "a b"), "2*(a^2 + b^2)^2*(a + 1)");
    let result = f.factor_absolutely(&Options::new()).unwrap();
    assert_eq!(result.to_string(), "2*(a + 1)*norm(a - c*b, Q[c]/(c^2 + 1))^2");
}
