//! Fields of rational functions.

mod common;

use common::{parse, ring, try_parse};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparsefac::{BlackBox, ErrorKind, Field, FieldKind, Irreducibility, Options, Ring};

fn factors(field: &str, text: &str) -> String {
    let ring = ring(field, "x y");
    let (f, options) = (parse(&ring, text), &Options::new());
    let result = f.factor(options).unwrap();
    assert_eq!(parse(&ring, &result.to_string()), f);
    assert_eq!(result.expand(options), Ok(f));
    result.to_string()
}

#[test]
fn factors_in_the_parameters_go_into_the_unit() {
    let cases = [
        ("Q(t)", "(t^2-1)*(x^2-y^2/t^2)", "(t^2 - 1)/t^2*(t*x - y)*(t*x + y)"),
        ("Q(t)", "(t+1)*x/2", "(1/2*t + 1/2)*x"),
        ("Q(t)", "-1/(2*t-2)", "-1/2/(t - 1)"),
        ("Q(s,t)", "(x/s+y/(s+t))^2", "1/(s^4 + 2*s^3*t + s^2*t^2)*((s + t)*x + s*y)^2"),
        ("Q(t)", "(x^2 + 1)*(x - t^9 - 1)", "(x - (t^9 + 1))*(x^2 + 1)"),
        ("GF(3)(t)", "(x^3-t)*(x^3-t^3*y^3)", "(x + 2*t*y)^3*(x^3 + 2*t)"),
        ("Q(i)(t)", "x^2+t^2*y^2", "(x - i*t*y)*(x + i*t*y)"),
        ("GF(4)(t)", "x^2 + t*x + t^2", "(x + a*t)*(x + (a + 1)*t)"),
    ];
    for (field, text, expected) in cases {
        assert_eq!(factors(field, text), expected);
    }
}

#[test]
fn products_of_known_irreducibles_come_apart() {
    let (options, mut random) = (&Options::new(), ChaCha8Rng::seed_from_u64(5));
    let fields = ["Q", "GF(2)", "GF(32003)", "Q(sqrt(2),i)", "GF(4)[b]/(b^2+b+a)", "GF(2^89-1)"];
    for name in fields.iter().flat_map(|constants| [constants; 3]) {
        let ring = ring(&format!("{name}(s,t)"), "x y z");
        assert_eq!(ring.field().to_string().parse().as_ref(), Ok(ring.field()));
        let generator = ring.field().generators().pop().unwrap_or("1").to_owned();
        let mut function = || {
            let [a, b, c, d] = [(); 4].map(|()| random.random_range(0..3));
            format!("(s^{a}*t^3 + {generator}*t^{b} + s^4)/(s^{c}*t^4 + t^{d} + s^3)")
        };
        // Each has a variable in just one term, of degree 1.
        let g = parse(&ring, &format!("{}*x + {}*y*z + z^2", function(), function()));
        let h = parse(&ring, &format!("x^2*z + {}*y + {}", function(), function()));
        let f = g.pow(2, options).unwrap().mul(&h, options).unwrap();
        assert_eq!(parse(&ring, &f.to_string()), f);
        let [g, h] = [g, h].map(|g| g.split_content(options).unwrap()[1].clone());
        let result = f.factor(options).unwrap();
        assert_eq!(result.factors(), [(g.clone(), 2), (h.clone(), 1)], "{name}");
        assert_eq!(result.expand(options).as_ref(), Ok(&f));
        assert_eq!(f.squarefree(options).unwrap().factors(), [(h.clone(), 1), (g.clone(), 2)]);
        assert_eq!(f.pattern(options).unwrap().entries(), [(2, 2), (3, 1)]);
        let other = h.mul(&parse(&ring, "(x - t)*(s + 1)/t"), options).unwrap();
        let [gcd, left, right] = f.gcd_with_cofactors(&other, options).unwrap();
        assert_eq!((&gcd, f.gcd(&other, options).as_ref()), (&h, Ok(&h)));
        assert_eq!([gcd.mul(&left, options), gcd.mul(&right, options)], [Ok(f), Ok(other)]);
    }
}

#[test]
fn each_call_takes_rational_functions_as_coefficients() {
    let (ring, options) = (ring("Q(t)", "x y"), &Options::new());
    let p = |text| parse(&ring, text);
    let f = p("x^2*y/(t+1) + (t-1)*x/t - t^-2");
    assert_eq!((f.term_count(), f.total_degree(), f.degrees()), (3, 3, vec![2, 1]));
    assert_eq!(f.exponents().collect::<Vec<_>>(), [[2, 1], [1, 0], [0, 0]]);
    assert_eq!(f.term(0), Ok((vec![2, 1], p("1/(t+1)"))));
    assert_eq!([[1, 0], [0, 1]].map(|m| f.coefficient(&m).unwrap()), [p("1 - 1/t"), p("0")]);
    assert_eq!(f.coefficient_in(1, 1, options), Ok(p("x^2/(t+1)")));
    assert_eq!(f.derivative(1, options), Ok(p("x^2/(t+1)")));
    assert_eq!(f.sub(&p("x - x/t"), options), Ok(p("x^2*y/(t+1) - 1/t^2")));
    assert_eq!(f.evaluate(&[p("1/t"), p("t+1")], options), Ok(p("(t-1)/t^2")));
    assert_eq!(f.substitute(&[(0, p("y/t"))], options), Ok(p("(y^3/(t+1) + (t-1)*y - 1)/t^2")));
    assert_eq!(
        p("(x^2 - t^2)/t").div_exact(&p("(x + t)*(t + 1)"), options),
        Ok(p("(x - t)/(t^2 + t)"))
    );
    assert_eq!(f.div_exact(&p("x"), options).unwrap_err().kind(), ErrorKind::NotDivisible);
    assert_eq!(p("t*x").lcm(&p("(x*y + x)/(t+1)"), options), Ok(p("x*y + x")));
    assert_eq!(p("t*x*y + y").split_content_in(0, options), Ok([p("y"), p("t*x + 1")]));
    assert_eq!(p("det([[x/t, 1/(t+1)], [y, t]])"), p("x - y/(t+1)"));
    assert_eq!(p("x^2 + t*x + t^5").newton_vertices(options), Ok(vec![vec![2, 0], vec![0, 0]]));
    assert_eq!(p("(t^2 - 1)*(x^2 - t)").irreducibility(options), Ok(Irreducibility::Irreducible));
    assert_eq!(
        p("t^2 - 1").irreducibility(options).unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
    assert_eq!(ring.poly_from_integers(&[1, 0, 0, 2], [2, 3], options), Ok(p("2*x + 3*y^2")));
    assert!(p("t/(t+1)").is_constant() && p("x/t - x/t").is_zero() && f.memory_size() > 0);

    let plain = common::ring("Q", "x y");
    let at =
        |t| f.compose(&plain, &[parse(&plain, "x"), parse(&plain, "y"), parse(&plain, t)], options);
    assert_eq!(at("1"), Ok(parse(&plain, "x^2*y/2 - 1")));
    assert_eq!(at("-1").unwrap_err().reason(), "division by zero");
    let wider = common::ring("Q(i)(s,t)", "y x");
    assert_eq!(f.to_ring(&wider, options), Ok(parse(&wider, &f.to_string())));
}

#[test]
fn fields_and_rings_know_their_parameters() {
    let options = &Options::new();
    for name in ["Q(i)(s,t)", "QQ(s, i)(t)", "Q(s)(t)(i)"] {
        let field: Field = name.parse().unwrap();
        assert_eq!(
            (field.to_string().as_str(), field.kind()),
            ("Q(i)(s,t)", FieldKind::FunctionField)
        );
        assert_eq!(field.constants().to_string(), "Q(i)");
        assert_eq!(Ring::for_text(&field, "i*y + s*t*x", options).unwrap().variables(), ["x", "y"]);
    }
    for (text, cause) in [
        ("Q(t,t)", "`t` twice"),
        ("GF(4)(a)", "`a` twice"),
        ("Z(t)", "only a field"),
        ("Q(t)[a]/(a^2-t)", "cannot hold parameters"),
    ] {
        assert!(text.parse::<Field>().unwrap_err().to_string().contains(cause), "{text}");
    }
    let ring = ring("Q(t)", "x");
    assert!(Ring::new(ring.field(), ["t"]).unwrap_err().reason().contains("is a parameter"));
    for (text, message) in [
        ("t/(x+t)", "line 1, column 2: division by a polynomial that is not a constant"),
        ("x/(t/t - 1)", "line 1, column 2: division by zero"),
    ] {
        assert_eq!(try_parse(&ring, text).unwrap_err().to_string(), message);
    }
    assert_eq!(BlackBox::parse(&ring, "x", options).unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(
        parse(&ring, "x").factor_absolutely(options).unwrap_err().kind(),
        ErrorKind::Unsupported
    );
}
