//! Text as people and other systems write it: read correctly, or refused with a cause and a place.

mod common;

use common::{parse, ring, try_parse};
use sparsefac::{ErrorKind, Field, Options, Ring};

#[track_caller]
fn assert_reads(ring: &Ring, cases: &[(&str, &str)]) {
    for (text, printed) in cases {
        let poly = parse(ring, text);
        assert_eq!(poly.to_string(), *printed, "{text}");
        assert_eq!(parse(ring, printed), poly, "{printed}");
    }
}

#[track_caller]
fn assert_refuses(ring: &Ring, cases: &[(&str, usize, &str)]) {
    for &(text, column, cause) in cases {
        let error = try_parse(ring, text).expect_err(text);
        assert_eq!(error.kind(), ErrorKind::Parse, "{text}: {error}");
        assert!(error.reason().contains(cause), "{text}: {error}");
        assert_eq!(error.position(), Some((1, column)), "{text}: {error}");
    }
}

#[test]
fn each_system_gives_the_same_polynomial() {
    let clean = "3/4*x^12*y - 1234567890123456789012*x + y^2 - 1";
    let texts = [
        "3*x**12*y/4 - 1234567890123456789012*x + y**2 - 1",
        "f := 3/4*x^12*y-12345678901\\\n23456789012*x+y^2-1;",
        "Out[7]= -1 - 1234567890123456789012*x + (3*x^12*y)/4 + \n y^2",
        "-1 - 1234567890123456789012 x + (3 x^12 y)/4 + y^2",
        "%3 = 3/4*y*x^12 - 1234567890123456789012*x + (y^2 - 1)",
        "   F =\n       - 1 + y^2 - 1234567890\\\n      123456789012*x + 3/4*x^12*y\n      ;\n",
        "3//4*x^12*y - 1234567890123456789012x + (y + 1)(y - 1)",
        "(3//4)x^12*y - 1234567890123456789012x + y^2 - 1",
        "3/4x^12y-1234567890123456789012x+y^2-1",
        "\u{feff}3/4 × x¹²·y\u{a0}−\u{202f}1234567890123456789012⋅x + y² – 1\r\n",
        "3∕4 𝑥¹²𝑦 − 1234567890123456789012𝑥 ＋ 𝑦² − １\u{200b}",
        "3/4*x^1\\\r\n2*y\r\n\t- 1234567890123456789012*x\r\n+ y*\\\n*2 + -1;;",
    ];
    assert_reads(&ring("Q", "x y"), &texts.map(|text| (text, clean)));
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-x^2", "-x^2"),
        ("-2^2", "-4"),
        ("(-x)^2", "x^2"),
        ("2^3^2", "512"),
        ("x²^3", "x^6"),
        ("x^2³", "x^8"),
        ("x - y - 1", "x - y - 1"),
        ("x - (y - 1)", "x - y + 1"),
        ("--x + +y", "x + y"),
        ("x/2/3", "1/6*x"),
        ("x/2*3", "3/2*x"),
        ("x/(y - y + 2)", "1/2*x"),
        ("2^-2*x + 2⁻¹", "1/4*x + 1/2"),
        ("x^(2*3 - 8/2 + (-1)^-3)", "x"),
        ("x^0 + 0^0 + 0^5 + (x + y)^0", "3"),
        ("x(y + 1)", "x*y + x"),
        ("0*x + 007", "7"),
        ("1 - x*(2 - y*(3 + -x*(4 + y)))", "-x^2*y^2 - 4*x^2*y + 3*x*y - 2*x + 1"),
        ("x^4294967295 + y", "x^4294967295 + y"),
        ("(x^4294967295 + y - x^4294967295)*x", "x*y"),
    ];
    assert_reads(&ring("Q", "x y"), &cases);
}

#[test]
fn a_zeroth_power_is_one() {
    assert_reads(
        &ring("Q", "x y"),
        &[
            ("3*x^2*y^0 - x^0*y^1 + 5*x^0*y^0", "3*x^2 - y + 5"),
            ("x^0", "1"),
            ("-x**00*y", "-y"),
            ("x^0*x^2*y^0/4", "1/4*x^2"),
            ("y/(2*x^0)", "1/2*y"),
            ("x^0*(y + 1)", "y + 1"),
        ],
    );
    assert_reads(&ring("Z", "x y"), &[("x^0*y + 2*x^0*y^0", "y + 2")]);
}

#[test]
fn coefficients_are_read_in_the_field() {
    assert_reads(&ring("Z", "x"), &[("(4*x + 6)/2 + 9/3", "2*x + 6"), ("(-1)^-3", "-1")]);
    let cases = [("x^7/2 - 1", "4*x^7 + 6"), ("Mod(3, 7)*x + Mod(8,7)", "3*x + 1"), ("14*x", "0")];
    assert_reads(&ring("GF(7)", "x"), &cases);
    let cases = [("a^255*x + 1/a", "x + (a^7 + a^3 + a^2 + 1)"), ("a^8", "a^4 + a^3 + a + 1")];
    assert_reads(&ring("GF(2)[a]/(a^8+a^4+a^3+a+1)", "x"), &cases);
    let cases = [
        ("3x^2 y - 2a z - z/3 + 1", "3*x^2*y - (2*a + 1/3)*z + 1"),
        ("-a*x + a^3*y - 1/a", "-a*x + 3/2*a*y - 2/3*a"),
        ("1 - a", "-a + 1"),
        ("(1 - a)*x", "-(a - 1)*x"),
    ];
    assert_reads(&ring("Q[a]/(2*a^2 - 3)", "x y z"), &cases);
    assert_reads(&ring("Q[a]/(2*a - 3)", "x"), &[("a*x", "3/2*x")]);
    assert_reads(&ring("GF(7)[b]/(2*b - 3)", "x"), &[("b*x", "5*x")]);
}

#[test]
fn names_take_indices_and_any_alphabet() {
    let named = ring("Z", "x_1 x[2] m[1,2] α Γ_0 y(3) _t");
    let cases = [
        ("x_1*x[2] + m[1, 2]^2 + y(3)", "x_1*x[2] + m[1,2]^2 + y(3)"),
        ("x1 + x₂ + m_1_2 + y[3]", "x_1 + x[2] + m[1,2] + y(3)"),
        ("2α² + \\[Alpha] \\[CapitalGamma]_0 + 𝛼*_t", "2*α^2 + α*Γ_0 + α*_t"),
    ];
    assert_reads(&named, &cases);
    assert_refuses(&named, &[("m12", 1, "unknown variable"), ("x[3]", 1, "unknown variable")]);
    let both = ring("Z", "x1 x_1");
    assert_reads(&both, &[("x1 - x_1", "x1 - x_1")]);
    assert_refuses(&both, &[("x[1]", 1, "unknown variable")]);
    for names in [["x", "x"], ["x", ""], ["x", "y z"], ["x", "1"], ["x", "y^2"], ["x", "y\""]] {
        let error = Ring::new(&"Z".parse().unwrap(), names).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument, "{names:?}");
    }
}

#[test]
fn variables_are_found_in_natural_order_and_functions_are_not() {
    let (field, options) = ("GF(4)".parse().unwrap(), Options::new());
    let found = |text| Ring::for_text(&field, text, &options).unwrap();
    assert_eq!(found("f := y x10 + a x2 + x(x1 + 1)").variables(), ["x", "x1", "x2", "x10", "y"]);
    assert_eq!(found("det([[z[10], z[9]], [1, 1]])").variables(), ["z[9]", "z[10]"]);
    for text in ["sin(x)", "sin x", "sqrt(2)*x", "Sqrt[x]", "f(x)", "g(x, y)", "gamma(x + 1)"] {
        assert_refuses(&found(text), &[(text, 1, "function")]);
    }
}

#[test]
fn what_is_ambiguous_or_no_polynomial_is_refused() {
    let cases = [
        ("", 1, "empty"),
        (" \t", 3, "empty"),
        ("x + 1.5", 5, "decimal point"),
        (".5*x", 1, "decimal point"),
        ("1e5", 1, "scientific"),
        ("x + 2E-3", 5, "scientific"),
        ("0x1f", 1, "hexadecimal"),
        ("1_000", 1, "`_`"),
        ("1 000", 3, "expected an operator"),
        ("1,000", 2, "expected an operator"),
        ("x 2", 3, "expected an operator"),
        ("(x + 1)2", 8, "expected an operator"),
        ("x² ³", 4, "expected an operator"),
        ("x^-1", 2, "negative exponent"),
        ("x⁻¹", 2, "negative exponent"),
        ("x^(1/2)", 5, "must be an integer"),
        ("2^x", 3, "must be an integer"),
        ("xⁿ", 2, "unexpected character"),
        ("1/x", 2, "not a constant"),
        ("(x^2 - 1)/(x - 1)", 10, "not a constant"),
        ("x/0", 2, "division by zero"),
        ("x/(y - y)", 2, "division by zero"),
        ("0^-1", 2, "division by zero"),
        ("x/2(3)", 4, "ambiguous"),
        ("1/2//3", 4, "ambiguous"),
        ("α + z", 1, "unknown variable `α`"),
        ("2xy", 2, "write products with `*`"),
        ("x(2)", 1, "unknown variable `x(2)`"),
        ("Mod(1, 7)", 1, "characteristic"),
        ("y = x^2", 3, "equation"),
        ("x +", 4, "found the end"),
        ("x * * y", 5, "found `*`"),
        ("()", 2, "found `)`"),
        ("x*(y + (1)", 3, "never closed"),
        ("x)", 2, "closes no bracket"),
        ("x; y", 4, "one polynomial"),
        ("3!", 2, "unexpected character `!`"),
        ("x \\ y", 3, "unexpected character"),
        ("det(x)", 1, "det([["),
        ("det([[1, 2], [3]])", 16, "square"),
        ("det([[1, 2]])", 11, "square"),
        ("det([[1], [2]])", 8, "square"),
        ("det([[1)", 8, "`,` or `]`"),
    ];
    assert_refuses(&ring("Q", "x y"), &cases);
    assert_refuses(&ring("Z", "x"), &[("1/2", 2, "field Q"), ("(2*x + 1)/2", 10, "field Q")]);
    assert_refuses(&ring("GF(7)", "x"), &[("x/14", 2, "characteristic 7")]);
    assert_refuses(&ring("GF(9)", "x"), &[("1/2a", 4, "ambiguous"), ("x^a", 3, "integer")]);
}

#[test]
fn places_count_lines_and_characters() {
    let ring = ring("Z", "x α");
    let place = |text| try_parse(&ring, text).unwrap_err().position().unwrap();
    assert_eq!(place("\u{feff}α − ?"), (1, 5));
    assert_eq!(place("x +\r\n\r\n α + ?"), (3, 6));
    assert_eq!(place("x +\r?"), (2, 1));
    // Two polynomials on two lines must not become one product.
    let error = try_parse(&ring, "x^2 - 1\nx^3 - 1").unwrap_err();
    assert!(error.to_string().starts_with("line 2, column 1: an operator is missing"), "{error}");
}

#[test]
fn determinants_expand() {
    let named = ring("Z", "x y z");
    let same = |a: &str, b: &str| assert_eq!(parse(&named, a), parse(&named, b));
    same("2det([[x]])^2", "2*x^2");
    same("det([[x, det([[y, 1], [1, y]])], [1, z]])", "x*z - y^2 + 1");
    same("det ( [ [1,x,x^2] ,\n[1,y,y^2], [1,z,z^2] ] )", "(y - x)(z - x)(z - y)");
    same("det([[x, y], [0, 0]])", "0");
    // Order 8 goes by minors, and order 21 by the recurrence.
    for order in [8, 21] {
        let row = |i| (0..order).map(|j| if i == j { "x" } else { "y" }).collect::<Vec<_>>();
        let rows: Vec<_> = (0..order).map(|i| row(i).join(",")).collect();
        let closed_form = format!("(x - y)^{0}*(x + {0}*y)", order - 1);
        same(&format!("det([[{}]])", rows.join("],[")), &closed_form);
    }
}

#[test]
fn fields_take_the_usual_spellings() {
    let spellings: [&[&str]; 7] = [
        &["Z", "ZZ", " z ", "ℤ", "Integers"],
        &["Q", "QQ", "ℚ", "\u{feff}Rationals\n"],
        &["GF(7)", "gf(7)", "GF( 7 )", "GF7", "F_7", "𝔽₇", "Z/7", "ZZ/7", "Z/7Z", "GF(7^1)"],
        &["GF(2305843009213693951)", "GF(2^61 - 1)", "FiniteField(2**61−1)"],
        &["GF(2)[a]/(a^2 + a + 1)", "GF(4)", "GF(2^2)", "GF(2²)", "GF(2, 2)"],
        &["GF(5)[t]/(t^2 + 3)", "gf(5) [ t ] / (2t² + 1)"],
        &["Q[a]/(3*a^2 - 2)", "QQ[a]/(2/3 - a**2)", "Q(a)/(6*a^2-4)"],
    ];
    for names in spellings {
        for name in names {
            assert_eq!(name.parse::<Field>().expect(name).to_string(), names[0]);
        }
    }
}

#[test]
fn what_is_no_field_is_refused() {
    use ErrorKind::{InvalidField, Parse, Unsupported};
    let cases = [
        ("", Parse, "unknown field"),
        ("RR", Parse, "unknown field `RR`"),
        ("GF", Parse, "number of elements"),
        ("GF(7", Parse, "expected `)`"),
        ("GF(p)", Parse, "column 4: unknown variable"),
        ("GF(7) x", Parse, "end of the field"),
        ("Q[a]", Parse, "modulus"),
        ("Q[a,b]/(a)", Parse, "one generator"),
        ("Q[a]/(b^2+1)", Parse, "column 7: unknown variable `b`"),
        ("Z/(2^2)", Parse, "only for a prime"),
        ("GF(6)", InvalidField, "prime"),
        ("GF(1)", InvalidField, "prime"),
        ("GF(-7)", InvalidField, "prime"),
        ("GF(2^0)", InvalidField, "at least 1"),
        ("Z/4", InvalidField, "composite"),
        ("GF(2)[a]/(a^2+1)", InvalidField, "reducible"),
        ("Q[a]/(a^4+4)", InvalidField, "reducible"),
        ("GF(5)[a]/(5*a+1)", InvalidField, "constant"),
        ("Q[a]/(0)", InvalidField, "constant"),
        ("Z[a]/(a^2+1)", Unsupported, "only a field"),
        ("GF(4)[b]/(b^2+b+1)", InvalidField, "the factor b + a"),
    ];
    for (text, kind, cause) in cases {
        let error = text.parse::<Field>().expect_err(text);
        assert!(error.kind() == kind && error.to_string().contains(cause), "{text}: {error:?}");
    }
}
