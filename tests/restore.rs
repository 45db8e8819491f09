//! Stored text: all that is printed opens, and nothing that asks for an expansion does.

use rand::{Rng, SeedableRng};
use sparsefac::{ErrorKind, Field, Options, Poly, Ring};

const OPTIONS: &Options = &Options::new();

const FIELDS: [&str; 24] = [
    "Z",
    "Q",
    "GF(7)",
    "GF(2^127-1)",
    "GF(2^8)",
    "Conway(7)",
    "Conway(3^4,'g')",
    "GF(4)[b]/(b^2+b+a)",
    "GF(7)(i)",
    "Q[a]/(3*a^3-a+5)",
    "Q[a]/(a-3)[b]/(b^2-a)",
    "Q[a,b]/(a^2-3,5*b^3-(a+1)*b-a/7)",
    "Q(sqrt(2),sqrt(3),sqrt(6))",
    "Q(sqrt(-2),I)",
    "Q(2^(2/3),(-1/2)^(1/2))",
    "Q(2^(1/4),2^(1/2))[b]/(b^2-2^(3/4)-1)",
    "Q(2^(1/2),2^(1/4))[b]/(b^2-2^(3/4)-1)",
    "Q((-1)^(1/5))",
    "CyclotomicField(5)[b]/(b^2-zeta5^3-2)",
    "CyclotomicField(8,'w')",
    "Q(s,t)",
    "GF(9)(t)",
    "Q(sqrt(2),i)(t)",
    "Q[a]/(a^2+1)(m[1],eps)",
];

fn drawn(ring: &Ring, names: &[&str], rng: &mut impl Rng) -> Poly {
    let terms = (0..rng.random_range(1..6)).map(|_| {
        let sign = rng.random_range(-3..4);
        let powers = names.iter().map(|name| format!("*({name})^{}", rng.random_range(0..5) / 2));
        format!("({sign}){}", powers.collect::<String>())
    });
    ring.parse(&terms.collect::<Vec<_>>().join("+"), OPTIONS).unwrap()
}

#[test]
fn printed_text_opens() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for name in FIELDS {
        let field: Field = name.parse().unwrap();
        assert_eq!(Field::restore(&field.to_string(), OPTIONS).as_ref(), Ok(&field));
        let ring = Ring::new(&field, ["x[1,2]", "α", "y(3)"]).unwrap();
        let mut names = field.generators();
        names.extend(field.parameters().iter().map(String::as_str));
        let constants = names.len();
        names.extend(ring.variables().iter().map(String::as_str));
        for round in 0..30 {
            let f = drawn(&ring, &names[..constants + round % 4], &mut rng);
            let divisor = drawn(&ring, &names[..constants], &mut rng);
            for f in [f.div_exact(&divisor, OPTIONS).unwrap_or(ring.zero()), f] {
                assert_eq!(ring.restore(&f.to_string(), OPTIONS).as_ref(), Ok(&f), "{name}: {f}");
            }
        }
    }
}

#[test]
fn text_that_asks_for_work_is_refused() {
    let refused = |field: &str, texts: &[&str]| {
        let ring = Ring::new(&field.parse().unwrap(), ["x", "y"]).unwrap();
        for text in texts {
            let error = ring.restore(text, OPTIONS).expect_err(text);
            assert!(
                error.kind() == ErrorKind::Parse && error.reason().contains("stored"),
                "{text}"
            );
        }
    };
    let products = ["(x + 1)*(y + 1)", "(x + 1)(y + 1)", "x(x + 1)", "(x + 1) (y + 1)"];
    refused("Q", &products);
    refused("Q", &["(x + 1)^9", "(x + 1)**9", "(x + 1)²", "7^9", "x^9^9", "x^(9)", "1e9", ""]);
    refused("Q", &["det([[x, 1], [1, y]])", "(x^9 - 1)/(x - 1)", "((((x))))", "x)*(y", "(x"]);
    refused("Q[a]/(a^2-3)", &["a^2", "a*a", "1/a", "1/(a + 1)", "sqrt(3)"]);
    refused("Q(2^(1/3))", &["2^(4/3)", "2^(1/3)^2", "2^(1/3)*2^(2/3)"]);
    refused("Q(t)", &["x/t + y/(t + 1)", "x/t/t", "(1/t + 1)*x", "1/(t + 1)^9", "(t + 1)*(t + 2)"]);

    for text in [
        "GF(2^8)",
        "GF(2, 8)",
        "Conway(256)",
        "CyclotomicField(2^3)",
        "Q[a]/((a + 1)^9 + 2)",
        "Q[a]/(a^2 - 7^9)",
        "Q[a]/(a^2 - 3)[b]/(b^2 - a^9)",
        "Q[a]/(a - 3)[b]/(b - a)",
        "QQ",
    ] {
        assert_eq!(Field::restore(text, OPTIONS).expect_err(text).kind(), ErrorKind::Parse);
    }
    let ring = Ring::new(&"Z".parse().unwrap(), ["x"]).unwrap();
    let error = ring.restore("x +\n 2*(x + 1)^2", OPTIONS).unwrap_err();
    assert!(error.to_string().contains("line 2, column 4"), "{error}");
}
