//! The wide reading: ordinary text gives what clean text does, and doubtful text is refused.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparsefac::{Error, ErrorKind, Field, Options, Reader, Reading, Ring, WarningKind};

fn read(reader: &Reader, text: &str) -> Result<Reading, Error> {
    reader.read(text, &Options::new())
}

fn over(field: &str) -> Reader {
    Reader::new().field(&field.parse().unwrap())
}

fn from(system: &str) -> Reader {
    Reader::new().dialect(system.parse().unwrap())
}

fn printed(reading: &Reading) -> String {
    reading.fractions().iter().map(ToString::to_string).collect::<Vec<_>>().join("; ")
}

/// Each text gives `expected` and exactly the warnings `kinds`.
#[track_caller]
fn assert_gives(reader: &Reader, expected: &str, kinds: &[WarningKind], texts: &[&str]) {
    let outcome = |text: &str| {
        let reading = read(reader, text).map_err(|error| error.to_string())?;
        Ok((printed(&reading), reading.warnings().iter().map(|w| w.kind()).collect::<Vec<_>>()))
    };
    let outcomes = texts.iter().map(|text| (text, outcome(text)));
    let wanted: Result<_, String> = Ok((expected.to_owned(), kinds.to_vec()));
    let wrong: Vec<_> = outcomes.filter(|(_, found)| *found != wanted).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[track_caller]
fn assert_clean(expected: &str, texts: &[&str]) {
    assert_gives(&Reader::new(), expected, &[], texts);
}

#[track_caller]
fn assert_refuses(reader: &Reader, cases: &[(&str, &str)]) {
    let outcomes =
        cases.iter().map(|(text, cause)| (text, cause, read(reader, text).map(|r| printed(&r))));
    let wrong: Vec<_> = outcomes
        .filter(|(_, cause, outcome)| {
            !outcome.as_ref().is_err_and(|error| {
                let message = error.to_string();
                message.contains(**cause)
                    && error.position().is_some()
                    && !message.contains("`--v")
                    && !message.contains("`--f")
            })
        })
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Each text is refused for `cause`.
#[track_caller]
fn assert_doubtful(cause: &str, texts: &[&str]) {
    assert_refuses(&Reader::new(), &texts.iter().map(|text| (*text, cause)).collect::<Vec<_>>());
}

#[track_caller]
fn assert_each(reader: &Reader, cases: &[(&str, &str)]) {
    let outcomes =
        cases.iter().map(|(text, wanted)| (text, wanted, read(reader, text).map(|r| printed(&r))));
    let wrong: Vec<_> =
        outcomes.filter(|(_, wanted, found)| found.as_deref() != Ok(**wanted)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

const SINGLES: [&str; 64] = [
    "x^2 -\ny^2\n",
    "x^2\n  - y^2",
    "x^2\n-y^2;",
    "0\n+x^2\n-y^2",
    "(x^2\n-y^2)",
    "   F =\n       - y^2\n       + x^2\n      ;\n",
    "# first try\nx^2-y^2  # a difference; really\n",
    "// first try\nx^2-y^2; // done",
    "x^2-y^2 // a difference",
    "x^2 - y^2 // Factor",
    "(* one (* two *) *)\nx^2 - y^2",
    "/* a;\nb */ x^2 /* c */ - y^2",
    "-- first try\nx^2-y^2 -- a difference",
    "% first try\nx**2-y**2$",
    "\\\\ first try\nx^2-y^2",
    "#= first\ntry =#\nx^2-y^2",
    "```python\nx**2-y**2\n```\n",
    "~~~\nx^2-y^2\n~~~",
    "`x^2-y^2`",
    "\"x^2-y^2\"",
    "poly f = x^2-y^2;",
    "_[1]=x^2-y^2",
    "ring r = 0,(x,y),dp;\nshort=0;\npoly f = x2-y2;\nfactorize(f);",
    "i1 : R = QQ[x,y]\n\no1 = R\n\no1 : PolynomialRing\n\ni2 : f = x^2-y^2\n\ni3 : factor f\n",
    "o3 = x^2-y^2\n\no3 : R\n",
    "(%i1) display2d:false$\n(%i2) \n(%o2) x^2\n      -y^2\n(%i3) ",
    "f: x^2-y^2$\nfactor(f);",
    "f(x,y) := x^2-y^2;",
    "> f := x^2\n> - y^2:",
    "In[1]:= Factor[x^2 - y^2]",
    "Out[3]//InputForm= x^2 - y^2",
    "f[x_, y_] := x^2 - y^2",
    "off nat$\n2: factorize(x**2-y**2);",
    "* a comment\nSymbols x,y;\nLocal F = x^2-y^2;\nPrint;\n.end\n",
    "Time =       0.00 sec    Generated terms =          2\n   F = - y^2 + x^2;",
    "? factor(x^2-y^2)",
    "%12 = x^2 - y^2",
    "\u{1b}[0;35mx^2 - y^2\u{1b}[0m\n",
    "\u{1b}[0;37m%1 = \u{1b}[m\u{1b}[38;2;0;95;255mx^\u{1b}[1m2 - y^2\u{1b}[0m",
    ">>> from sympy import *\n>>> x, y = symbols('x y')\n>>> expand((x - y)*(x + y))",
    "Poly(x**2 - y**2, x, y, domain='ZZ')",
    "sympy.factor(Symbol('x')**2 - y**2)",
    "sage: R.<x,y> = QQ[]\nsage: (x^2-y^2).factor()",
    "P<x,y> := PolynomialRing(Rationals(), 2);\nFactorization(x^2-y^2);",
    "julia> R, (x, y) = polynomial_ring(QQ, [\"x\", \"y\"])\njulia> x^2 - y^2",
    "[x - y]*{x + y}",
    "S x,y; * two symbols\nL F = x^2-y^2;\nP;\n.end\n",
    "ring r = 0,\n  (x,y),dp;\nx2-y2;",
    "factor x^2 - y^2",
    "x.^2 - y.*y",
    "pow(x, 2) - Power(y,2)/1.",
    "rat(x^3 - x*y^2, x)",
    "x^2\n - y\\*y",
    "gcd(x^4 - y^4, x^3 - x*y^2, (x + y)^2*(x - y))",
    "1.0*x**2 - 1. y^2.0",
    "x^{2} - {y}^{2}",
    "$f(x) = \\left(x - y\\right) \\cdot \\bigl( x + y \\bigr)$.",
    "\\[ \\frac{x^4 - y^4}{x^2 + y^2} \\]",
    "$${{2\\,x^2}\\over{2}}-y\\times y$$",
    "\\begin{align*}\nf &= x^2 \\\\\n &\\quad - y^2\n\\end{align*}",
    "\\frac12 (2x^2) - \\mathrm{y}^2",
    "(x^3 - x*y^2)/x",
    "x^2 - sqrt(4)/2*y^2",
    "\u{feff}x² − y²\r\n\u{1a}",
];

#[test]
fn each_system_gives_the_same_polynomial() {
    assert_clean("x^2 - y^2", &SINGLES);
}

const LISTS: [&str; 16] = [
    "x^2-1\n-x+y\ny\n",
    "x^2-1\r\n\r\n-x+y\r\ny",
    "x^2-1\r-x+y\ry",
    "x^2-1;-x+y;y",
    "x^2-1,\n-x+y,\ny\n",
    "[x^2-1,-x+y,y]",
    "{x^2 - 1, {-x + y, y}};",
    "(x**2 - 1, -x + y, y)",
    "[\n  'x^2-1',\n  '-x+y',\n  'y',\n]",
    "%1 = [x^2-1, -x+y, y]~",
    "ideal i = x^2-1, -x+y, y;",
    "i[1]=x^2-1\ni[2]=-x\n+y\ni[3]=y",
    "[1]:\n   x^2-1\n[2]:\n   -x+y\n[3]:\n   y",
    "Factor[{x^2-1, -x+y, y}]",
    "f := x^2-1: g := -x+y: h := y:",
    "\\left[ x^{2} - 1, \\  - x + y, \\  y\\right]",
];

#[test]
fn lists_come_in_each_form() {
    assert_clean("x^2 - 1; -x + y; y", &LISTS);
    assert_gives(&Reader::new().lines(true), "x; -y; 1", &[], &["x\n\n-y # b\n+ 1\n"]);
    let titled = ["Feynman denominators\n\nx\ny", "Results\n---\nx\ny", "Table 2\n===\n[x, y]"];
    assert_gives(&Reader::new(), "x; y", &[WarningKind::Words], &titled);
    assert_clean(
        "x; y",
        &["Results:\nx\ny", "$x$, $y$", "x$y$", "\\begin{gather} x \\\\ y \\end{gather}"],
    );
    assert_clean("x; y - 1; -1", &["x\n\ny\n  - 1\n\n-1", "x\ny\n   +1\n   -2\n-1"]);
    assert_clean("x - 2; 25", &["[x-2,25]", "x - 2, 25", "ideal i = x-2,25;"]);
    assert_gives(&from("pari"), "x; -y", &[], &["x\n-y"]);
    let lines = [
        "x\n-y",
        "x\n\n- y\n",
        "1\nx\n- y",
        "1\nx\n-y;",
        "1\n\nx\n-y",
        "f = 1\ng = x\n-y",
        "1\n+x\ny\n-z",
    ];
    assert_doubtful("an entry of its own, or go on", &lines);
    assert_doubtful("number of an item", &["1. x\n2. y", "(2) x^2 - 4", "(a) -x + 1"]);
    assert_doubtful("number of an equation", &["x^2 - y^2      (3)", "x - y \\quad (3.1)"]);
    assert_doubtful(
        "second column",
        &["x^2-1\tx^2-4", "x-1\t-x+y", "x-1  y", "f1\t2*x", "$x-1 \\qquad x-4$"],
    );
    assert_doubtful("decimal comma", &["x - 2,25", "[x - 2,25]", "[0,04]"]);
    assert_doubtful("may be a heading", &["Results\nx", "x,y\n7\nx^2+3*y^2", "name;polynomial\nx"]);
}

#[test]
fn rules_and_labels_are_kept() {
    let text = "{{G[\"t\", {1, 0}] -> 0,\n b -> x}, {c[1] -> y}}\nf := 1; 2; id G(1,-1) = z;";
    let mut splitter = Reader::new().splitter();
    splitter.push(text).unwrap();
    splitter.finish();
    let rules = std::iter::from_fn(|| splitter.next_entry()).map(|entry| {
        entry.rule().map_or("|".to_owned(), |(before, after)| format!("{before}?{after}"))
    });
    assert_eq!(rules.collect::<String>(), r#"{{G["t",{1,0}] -> ?,  b -> ?}, {c[1] -> ?}}|||"#);
    let reading = read(&Reader::new(), text).unwrap();
    let labels: Vec<_> =
        reading.labels().iter().map(|label| label.as_deref().unwrap_or("-")).collect();
    assert_eq!(labels, [r#"G["t",{1,0}]"#, "b", "c[1]", "f", "-", "G(1,-1)"]);
    let used = [
        "f := x; f*x",
        "f1 = x\nf2 = y\ng = 2f2",
        "c[1] = x; c[1]^2",
        "f(x) := x; f(2)",
        "f = x; factor(f, modulus=5)",
    ];
    assert_doubtful("defined before", &used);
    assert_clean("x; y; f3", &["f1 = x; f2 = y; f3"]);
}

#[test]
fn calls_and_indexed_names_are_variables() {
    let spellings: [&[&str]; 7] = [
        &["log(m)", "log( m )", "log (m)"],
        &["G[1,{0,-1}]", "G[1, {0, -1}]", "G [ 1,\n {0,- 1} ]"],
        &["sp[p1,p2]", "sp[p1, p2]"],
        &["p1.p2", "p1 . p2"],
        &[r#"GLI["a; \"b",{1}]"#, r#"GLI[ "a; \"b", {1}]"#],
        &["Li[2*x*y][1-x]", "Li[2 x y][1 - x]"],
        &["x$12"],
    ];
    for names in spellings {
        let reading = read(&Reader::new(), &format!("{}^2 + 1", names.join("^2 - 0*"))).unwrap();
        assert_eq!(reading.ring().variables(), [names[0]]);
        let ring = Ring::new(reading.field(), [names[names.len() - 1]]).unwrap();
        let strict = ring.parse(&printed(&reading), &Options::new()).unwrap();
        assert_eq!(reading.fractions(), [strict.into()]);
    }
    let products = [
        ("x(x+1)", "x^2 + x"),
        ("ep(ep+1)", "ep^2 + ep"),
        ("m (x+1)", "m*x + m"),
        ("G[1] (x+1)", "G[1]*x + G[1]"),
    ];
    assert_each(&Reader::new(), &products);
    assert_doubtful(
        "function of numbers",
        &["binomial(4,2)", "Zeta[3]*x", "log(1/2)", "E(4)", "Z(2^2)", "S(1)/2"],
    );
    assert_doubtful(
        "may be a function",
        &["f(x + 1)", "mt(s + t)", "f(x)*f", "f\\left(x + 1\\right)"],
    );
    assert_doubtful(
        "not run",
        &[
            "diff(x^2, x)",
            "gfactor(x^2+1)",
            "foo(x^2+1)",
            "f.roots()",
            "G[\"\u{1b}[2J\"]",
            "on complex$ x",
            "ring r; x",
        ],
    );
    assert_refuses(&Reader::new().variables(["b[1,1]"]), &[("b[1,-1]", "unknown")]);
}

#[test]
fn each_system_has_its_meaning() {
    let cases = [
        ("singular", "x2-1/2xy3+3e2 // a", "3*e^2 + x^2 - 1/2*x*y^3"),
        ("singular", "x1*x2^2+x2", "x1*x2^2 + x2"),
        ("mathematica", "1/x x I + f(x) + mass y", "f*x + mass*y + I"),
        ("maple", "f(x+1)*I^2", "-f(x+1)"),
        ("maxima", "I + 1.5b0$", "I + 3/2"),
        ("julia", "(2im)^2*x + 1//2", "-4*x + 1/2"),
        ("latex", "st + x_1x_2 % y", "s*t + x_1*x_2"),
        ("form", "* x\nF = i_^2*x;", "-x"),
        ("macaulay2", "x -- y", "x"),
        ("sympy", "xy + x + y", "x + xy + y"),
    ];
    cases.iter().for_each(|(system, text, wanted)| assert_each(&from(system), &[(text, wanted)]));
    assert_refuses(&from("sympy"), &[("7//2", "no exact division")]);
    assert_refuses(&from("julia"), &[("1/2x", "ambiguous")]);
    assert_clean("x + I", &["Out[1]= x + I", "%1 = x + I", "from sympy import *\nx + I"]);
    assert_doubtful("imaginary unit", &["(%o1) x\nOut[1]= x + I"]);
    assert_doubtful("may be one variable", &["_[1]=s2-m"]);
    assert_eq!(
        "cobol".parse::<sparsefac::Dialect>().unwrap_err().kind(),
        ErrorKind::InvalidArgument
    );
}

/// Whatever stands around an entry, it is refused or has the one meaning that it has alone.
#[test]
fn comments_labels_and_other_entries_change_no_meaning() {
    let entries = [
        "x^2 - y^2",
        "-x + y",
        "x^2 - 1 // 4",
        "x - 1 // 4 * mass^2",
        "x -- mass*y",
        "x -- y",
        "2xy + x",
        "xy + z^2*x",
        "x2 - y2",
        "x2-y2",
        "s2-m",
        "mt^2 - m*t",
        "x + I",
        "im*x",
        "x^2\n-y",
        "x^2\n  - y",
        "x\n+y\n-z",
        "x(y + 1)",
        "g(x)",
        "1/2x",
        "2e-3",
        "G[1,{0}]*d",
        "x$1 - 1",
        "(2) x",
        "0.5*x",
        "sqrt(4)*x",
        "x % a comment",
        "alpha beta",
        "7",
    ];
    let comments = [
        "",
        "",
        "# c\n",
        "// a note\n",
        "/* x;\n-y */ ",
        "(* 2xy *) ",
        "-- a note\n",
        "% I\n",
        "\\\\ c\n",
    ];
    let labels = [
        "",
        "",
        "f# = ",
        "h# := ",
        "poly p# = ",
        "(%o#) ",
        "Out[#]= ",
        "%# = ",
        "_[#]=",
        "julia> ",
        "r[#] -> ",
    ];
    let alone =
        entries.map(|entry| read(&Reader::new(), &format!("{entry}\n;")).map(|r| printed(&r)));
    let (mut meanings, mut compared) = (alone.map(Result::ok), 0);
    let mut random = ChaCha8Rng::seed_from_u64(21);
    for _ in 0..400 {
        let chosen: Vec<_> = (0..3).map(|_| random.random_range(0..entries.len())).collect();
        let (mut text, end) =
            (String::new(), ["\n;\n", " # c\n;", "\n", "\n\n"][random.random_range(0..4)]);
        for (number, &index) in chosen.iter().enumerate() {
            let label =
                labels[random.random_range(0..labels.len())].replace('#', &number.to_string());
            // Without a terminator, an entry is one line, and a sign would tie it to the one before.
            let is_loose = !end.contains(';')
                && (entries[index].contains('\n') || entries[index].starts_with('-'));
            let (start, end) = if is_loose { (";", "\n;\n") } else { ("", end) };
            text += &format!(
                "{start}{}{label}{}{end}",
                comments[random.random_range(0..comments.len())],
                entries[index]
            );
        }
        let (reader, mut splitter) = (Reader::new(), Reader::new().splitter());
        splitter.push(&text).unwrap();
        splitter.finish();
        let found = std::iter::from_fn(|| splitter.next_entry())
            .map(|entry| reader.read_entry(&entry, &Options::new()));
        let found: Vec<_> = found.collect();
        assert!(found.len() == chosen.len() || found.iter().any(Result::is_err), "{text}");
        for (&index, reading) in
            chosen.iter().zip(found.iter().map_while(|found| found.as_ref().ok()))
        {
            assert_eq!(
                *meanings[index].get_or_insert_with(|| printed(reading)),
                printed(reading),
                "{text}"
            );
            compared += 1;
        }
    }
    assert!(compared > 400, "{compared}");
}

/// Tabs keep text from the reading of plain terms.
#[test]
fn runs_of_plain_terms_agree_with_the_general_parser() {
    let tokens = [
        "x",
        "y",
        "long_name_9",
        "a",
        "2",
        "14",
        "0",
        "12345678901234567890123",
        "+",
        "-",
        "-",
        "*",
        "*",
        "/",
        "^",
        "**",
        "(",
        ")",
    ];
    let (mut random, mut read_both) = (ChaCha8Rng::seed_from_u64(2), 0);
    let options = Options::new().memory_budget(1 << 16);
    for field in ["Z", "Q", "GF(7)", "GF(9)"] {
        let ring = Ring::new(&field.parse().unwrap(), ["x", "y", "long_name_9"]).unwrap();
        for _ in 0..1500 {
            let mut pick = |place: usize| match random.random_range(0..12) {
                0 => tokens[random.random_range(0..tokens.len())],
                _ => {
                    tokens[if place.is_multiple_of(2) {
                        random.random_range(0..8)
                    } else {
                        random.random_range(8..15)
                    }]
                }
            };
            let chosen: Vec<_> = (0..7).map(&mut pick).collect();
            if chosen.windows(2).any(|pair| {
                pair[0].contains(['^']) && pair[1].len() > 20
                    || pair[0] == "**" && pair[1].len() > 20
            }) {
                continue;
            }
            let tight = chosen.join(" ").replace(" ^ ", "^");
            let [quick, general] = [tight.clone(), tight.replace(' ', "\t") + "\t"]
                .map(|text| ring.parse(&text, &options).map_err(|error| error.reason().to_owned()));
            assert_eq!(quick, general, "{tight} over {field}");
            read_both += usize::from(quick.is_ok());
        }
    }
    assert!(read_both > 1000, "{read_both}");
    let long = (1..9000).map(|k| format!("{k}/3*v{}^{k}", k % 70)).collect::<Vec<_>>().join(" - ");
    assert_eq!(read(&Reader::new(), &long), read(&Reader::new(), &long.replace(" - ", " + -")));
}

#[test]
fn gcds_and_lcms_are_worked_out() {
    let cases = [
        ("gcd(x^2 - 1, x^2 + 2*x + 1, 2*x + 2)", "x + 1"),
        ("y*gcd(4*x, 6*x^2) + lcm(4, 6)", "2*x*y + 12"),
        ("PolynomialGCD[x/2, lcm(x*y, x^2/3)]", "1/2*x"),
        ("[gcd(0, 0), lcm(x, 0), gcd(0, -x)]", "0; 0; x"),
        ("gcd(x^2 - 2, x^2 - 2*sqrt(2)*x + 2)", "x - sqrt(2)"),
    ];
    assert_each(&Reader::new(), &cases);
    assert_each(&over("GF(2)"), &[("lcm(x^2 + 1, x + 1)", "x^2 + 1")]);
    assert_each(&over("Q(t)"), &[("gcd(x^2 - t^2, x/t + 1)", "x + t")]);
    assert_refuses(
        &Reader::new(),
        &[("gcd(1/x, x)", "fraction"), ("gcd(x)", "expected `,`"), ("x^gcd(2, 4)", "exponent")],
    );
}

#[test]
fn lines_that_were_cut_at_a_width_are_mended() {
    let full =
        |start: &str, end: &str| format!("{start}{:1$}{end}\n", "", 78 - start.len() - end.len());
    let sure = [
        full("%1 =", "12") + "34*x1",
        full("(", "12") + "34*x1)",
        full("%1 =", "1234*x") + "1",
        "$$\n 1234\n \\,x1$$".to_owned(),
    ];
    assert_clean("1234*x1", &sure.each_ref().map(String::as_str));
    assert_clean("1234*x", &[&(full("0", "+") + &full("", "12") + "34*x")]);
    assert_doubtful("cut at 78 columns", &[&(full("", "12") + "34*x")]);
    assert_clean("12; x", &[&(full("", "12") + "x")]);
}

#[test]
fn the_pieces_of_a_text_may_end_anywhere() {
    let (reader, long) = (Reader::new(), "f = x /* ; */ + α; ".repeat(500));
    for text in SINGLES.iter().chain(&LISTS).chain([&long.as_str()]) {
        let entries = |pieces: &mut dyn Iterator<Item = &str>| {
            let mut splitter = reader.splitter();
            pieces.for_each(|piece| splitter.push(piece).unwrap());
            splitter.finish();
            format!("{:?}", std::iter::from_fn(|| splitter.next_entry()).collect::<Vec<_>>())
        };
        assert_eq!(entries(&mut text.split("")), entries(&mut [*text].into_iter()), "{text}");
    }
}

#[test]
fn a_splitter_holds_back_little_of_a_long_list() {
    for separator in ["\n", ";", ", "] {
        let mut splitter = Reader::new().splitter();
        for _ in 0..5000 {
            splitter.push(&format!("x + 1{separator}-y{separator}")).unwrap();
        }
        assert!(splitter.ready() > 9000, "{separator:?}: {}", splitter.ready());
    }
}

#[test]
fn what_has_no_sure_reading_is_refused_in_its_place() {
    let cases = [
        ("# nothing\n", "empty"),
        ("x\nf =", "line 2, column 3: the text after this label is empty"),
        ("x^2 = y^2", "column 5: `=` makes this an equation"),
        ("y = x^2", "column 3: `=` makes this an equation"),
        ("a = a^2 + 1", "equation"),
        ("x^2 - 0,04", "`0,04` may have a decimal comma"),
        ("1,000*x", "`1,000`"),
        ("0.(3)*x", "repeating decimal"),
        ("2\\frac{1}{2}", "a number before a fraction"),
        ("[x, y", "column 1: this bracket is never closed"),
        ("[x, y]*2", "a list"),
        ("(x\ny)", "an operator or a comma is missing"),
        ("\u{1b}[0mx + \u{1b}[2Ky", "column 5: unexpected character"),
        ("x /* y", "comment is never closed"),
        ("# α\nx\n  (* β *) f = y + 1/(y - y)", "line 3, column 20: division by zero"),
        (" 2    2\nx  - y", "drawn"),
        ("       2\n(%o1) x  - y", "drawn"),
        ("x  + y\n 1", "drawn"),
        ("sqrt(x)", "under a root"),
        ("\\sqrt[3]{-2}", "under a root"),
        ("\\sin{x}", "`\\sin`"),
        ("sin x", "function"),
        ("1 + O(x^5)", "series"),
        ("x^2 - 1 is reducible", "word of prose"),
        ("Polynomials over GF(7)\nx", "name a field"),
        ("f = x^2 - 1 // 4 * mass^2", "may start a comment"),
        ("# c\nx^2 -- mass*y", "may start a comment"),
        ("* x^2 - 1", "may start a comment"),
        ("x^2 + 1 // Factor[#, Modulus -> 2]&", "may start a comment"),
        ("x^2 + 1 // N", "may start a comment"),
        ("x \\\\ y", "may start a comment"),
        ("R = CC[x]\nx^2 + 1", "unknown field"),
        ("F = GF(7)\nf = F(3)*x", "defined before"),
        ("1/x y", "ambiguous"),
        ("x^2-y$2*x$", "`$` may end"),
        ("$.1^4 + 1", "Magma"),
        ("x(x+1) = 0", "equation"),
        ("factor(x), modulus:7;", "comes after"),
        ("a, b mod 7", "`mod` may apply"),
        ("R.<x> = QQ[]\nK.<a> = NumberField(x^2-2)\nx", "after the ring"),
        ("R.<x> = GF(7)[]\nS.<y> = QQ[]\nx + 1", "defined before"),
        ("factor(x, modulus=9)", "composite"),
        ("x_{n+1}", "subscript"),
        ("(x + 1]", "expected"),
        ("factor(x, deep=3)", "`deep=3` is not understood"),
        ("Mod(1, 5)*x + Mod(1, 7)", "the modulus `7`"),
        ("Mod(1, 6)*x", "composite"),
    ];
    assert_refuses(&Reader::new(), &cases);
}

#[test]
fn decimals_are_exact() {
    let quarters = ["0.25*x", ".25x", "2.5e-1*x", "25E-2 x", "2.50 E-1*x", "2.5`20.*^-1 x", "¼x"];
    assert_clean("1/4*x", &quarters);
    assert_clean("1500*x + 1/1024", &["1.5e3*x + 0.0009765625", "15e+2*x + Rational(1, 1024)"]);
    assert_gives(&over("GF(5)"), "3*x", &[], &["0.50*x"]);
    assert_gives(&over("Z"), "20*x", &[], &["2.0e1*x"]);
    assert_clean("333/1000", &["0.333"]);
    assert_doubtful("cut off", &["0.142857142857143", "1.41421", "0.010000000000000002"]);
    assert_doubtful(
        "one number, or hold the variable",
        &["2e-3 + e", "4d0", "18e3t+3", "2.5d-1", ".25p53"],
    );
    assert_refuses(&Reader::new().variables(["e"]), &[("2e-3", "hold the variable")]);
}

#[test]
fn fractions_are_cancelled_and_their_factors_read_back() {
    let cases = [
        ("Q", "x + 3 + 2*x^(-1)", "(x + 1)*(x + 2)/x"),
        ("Q", "1/(x-y) - 1/(x+y)", "2*y/((x - y)*(x + y))"),
        ("Q", "(x/y)^-2 - 1", "-(x - y)*(x + y)/x^2"),
        ("Q", "1/(-2*x - 2)^2", "1/4/(x + 1)^2"),
        ("Q", "(x + 1/x - 1/x)/(x*(1/x) + y)", "x/(y + 1)"),
        ("Z", "(4*x^2 - 4)/(-2*x^2 - 2*x)", "-2*(x - 1)/x"),
        ("GF(7)", "(x^7 + 1)/(3*x*(x + 1))", "5*(x + 1)^6/x"),
        ("Q(i)", "(1 + i)/(x^2 + 1)", "(i + 1)/((x - i)*(x + i))"),
        ("Q(t)", "(x^2 - t^2)/(t*x + t^2)/x", "1/t*(x - t)/x"),
    ];
    for (field, text, expected) in cases {
        let reading = read(&over(field), text).unwrap();
        let result = reading.fractions()[0].factor(&Options::new()).unwrap();
        assert_eq!(result.to_string(), expected);
        assert_eq!(read(&over(field), expected).unwrap().fractions(), reading.fractions());
    }
    assert_refuses(&over("Z"), &[("1/(2*x + 2)", "field Q"), ("1/(2*x)", "field Q")]);
    assert_refuses(&over("GF(7)"), &[("1/(7*x)", "division by zero"), ("(x - x)^-1", "by zero")]);
}

/// The Laurent expander against the general one, which a divisor that is written as a sum takes.
#[test]
fn laurent_polynomials_agree_with_quotients() {
    fn formula(random: &mut ChaCha8Rng, depth: u32) -> String {
        let (variable, small) = (["x", "y"][random.random_range(0..2)], random.random_range(1..4));
        let mut inner = || formula(random, depth - 1);
        let (a, b) =
            if depth == 0 { return format!("{small}*{variable}") } else { (inner(), inner()) };
        match random.random_range(0..5) {
            0 => format!("({a})*({b})"),
            1 => format!("{a} - {small}*({b})/<{small}*{variable}^2/y>"),
            2 => format!("({a})*<{variable}>^-{small} + {b}"),
            3 => format!("({a})/{small} + {b}"),
            _ => format!("({a})^2 + {b}"),
        }
    }
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for field in ["Q", "GF(7)"].repeat(20) {
        let text = formula(&mut random, 3).replace('<', "(");
        let [quick, general] =
            [")", " + 0)"].map(|end| read(&over(field), &text.replace('>', end)));
        assert_eq!(quick.unwrap(), general.unwrap(), "{text}");
    }
}

#[test]
fn radicals_generate_the_field_or_are_found_in_it() {
    let roots = [
        "x - sqrt(3)",
        "x - Sqrt[3]",
        "x - √3",
        "x - 3^(1/2)",
        "x - \\sqrt{3}",
        "x - \\sqrt3",
        "x - 3^{\\frac{1}{2}}",
        "x - 3**Rational(1, 2)",
        "x - sqrt(12)/2",
        "x - 3*sqrt(1/3)",
        "x - 3/sqrt(3)",
        "x - 1/2 Sqrt[12]",
    ];
    assert_clean("x - sqrt(3)", &roots);
    assert_clean("2^(1/3)*x", &["\\sqrt[3]{2} x", "2^(4/3)/2*x", "∛2*x"]);
    for (text, field) in [
        ("sqrt(6) + sqrt(3)*sqrt(2)", "Q(sqrt(2),sqrt(3))"),
        ("[%i*x, sqrt(2)]", "Q(sqrt(-1),sqrt(2))"),
        ("sqrt(2) + 2^(1/4)", "Q(2^(1/4))"),
        ("Mod(3, 7)*x", "GF(7)"),
        ("Mod(b, b^2 + 1)*x + Mod(1, b^2 + 1)", "Q[b]/(b^2 + 1)"),
        ("Mod(Mod(1, 7)*a, Mod(1, 7)*a^2 + Mod(1, 7))*x", "GF(7)[a]/(a^2 + 1)"),
        ("Poly(x**2 + 1, x, modulus=5)", "GF(5)"),
        ("Factor[x^2 + 1, Extension -> {I}]", "Q(I)"),
        ("ring r = (0,a),x,dp; minpoly = a2+1; x2+a", "Q[a]/(a^2 + 1)"),
        ("R = ZZ/101[x]\nx", "GF(101)"),
        ("modulus:7$ factor(x^2+3);", "GF(7)"),
        ("Factor(x^2+3) mod 7;", "GF(7)"),
        ("x^2 + 3 (mod 7)", "GF(7)"),
        ("x^2 + 3 \\pmod{7}", "GF(7)"),
        ("x = polygen(GF(7))\nx", "GF(7)"),
        ("K = GF(7)\nL = GF(5)\nR.<x> = K[]\nx", "GF(7)"),
    ] {
        assert_eq!(read(&Reader::new(), text).expect(text).field().to_string(), field);
    }
    assert_gives(&over("Q(I)"), "2*I*x", &[], &["2*%i*x", "sqrt(-4)*x", "2*I*x"]);
    assert_gives(&over("Q[a]/(a^2+1)"), "2*a*x", &[], &["Mod(2*a, a^2 + 1)*x"]);
    for field in ["Q[a]/(a^2-3)", "GF(23)"] {
        assert_refuses(&over(field), &[("sqrt(3)*x", "one of several roots")]);
    }
    for field in ["Z", "Q", "GF(7)", "Q(sqrt(2))", "Q[a]/(a^2-2)", "Q(t)"] {
        assert_refuses(&over(field), &[("x + sqrt(3)", "column 5: `sqrt(3)` is not in the field")]);
    }
    let cases = [("Mod(a, a^2 + 2)", "does not vanish"), ("factor(x, modulus=5)", "GF(5)")];
    assert_refuses(&over("Q[a]/(a^2+1)"), &cases);
}

#[test]
fn subscripts_and_joined_names() {
    let spellings = [
        "x_1^2*m_1_2",
        "x_{1}^{2} m_{1,2}",
        "x^{2}_{1} {m}_{1, 2}",
        "x_{{1}}^2\\,m_{1,2}",
        "Subscript[x, 1]^2 Subscript[m, 1, 2]",
    ];
    assert_clean("m_1_2*x_1^2", &spellings);
    let declared = Reader::new().variables(["x1", "m[1,2]"]);
    assert_gives(&declared, "x1^2*m[1,2]", &[], &spellings);
    assert_gives(&declared, "x1^2*m[1,2]", &[], &["x[[1]]^2 m[[1, 2]]", "x(1)^2*m(1,2)"]);
    assert_clean("alpha_1*mu", &["\\alpha_{1}\\mu", "Subscript[alpha, 1] mu"]);
    assert_gives(&Reader::new().variables(["α", "Γ"]), "α*Γ", &[], &["\\alpha \\Gamma"]);

    let declared = Reader::new().variables(["x", "y", "eps"]);
    let products = ["1/2x3y12+xeps2", "x^3y^12/2 + xeps^2", "\\frac{x^{3}y^{12}}{2} + xeps^{2}"];
    assert_gives(&declared, "1/2*x^3*y^12 + x*eps^2", &[], &products);
    assert_refuses(&declared, &[("x1", "unknown"), ("x2^3", "unknown"), ("xz", "unknown")]);
    assert_refuses(&Reader::new().variables(["x", "x1"]), &[("x12", "several ways")]);
}

#[test]
fn joined_names_are_products_only_where_that_is_plain() {
    let products = [
        ("x^2 + 2xy + y^2", "x^2 + 2*x*y + y^2"),
        ("3x^2y + 3ab", "3*a*b + 3*x^2*y"),
        ("2st + s + t", "2*s*t + s + t"),
        ("x1^2 + 2x1x2", "x1^2 + 2*x1*x2"),
        ("$x_1x_2 + x_3$", "x_1*x_2 + x_3"),
        ("\\mathrm{mt} + {\\it mt} + m + t", "m + 2*mt + t"),
    ];
    assert_each(&Reader::new(), &products);
    let doubtful = [
        "x3y+xy3",
        "x4+2x2+1",
        "x2-y2",
        "x2y3",
        "x^2+xy+y^2",
        "2mt + s",
        "x2 + 5x + 6",
        "$4stu - m^2 st$",
    ];
    assert_doubtful("may be one variable", &doubtful);
    assert_doubtful("imaginary unit", &["x**2 + 2*I*x", "x + 2i", "2im*x"]);
}

/// Each is a text of the strict grammar, and has its value there.
#[test]
fn ordinary_text_keeps_its_strict_reading() {
    let texts = [
        "x1^2-x2^2+x1*x3",
        "alpha^2-beta^2",
        "2 alpha beta",
        "x2 - y2",
        "x2+x3",
        "x2",
        "xy + 1",
        "M1-m2",
        "s-m2",
        "2x1+3x2",
        "mt^2 - m^2*t^2",
        "4 mt^2 - s^2",
        "s*s12+s23",
        "x1 + x_1",
        "x(y + 1)",
        "2x(x + 1)",
        "x(1)*x(2)",
        "h + i + j",
        "x^2 // 4",
        "1/2x",
        "--x",
        "x -- y",
        "x^1\\\n2",
        "f := x",
        "mass",
        "option",
        "mass^2 + 2 mass x",
        "1/2^2 x",
        "z\u{304}^2 - z^2",
    ];
    let (options, field) = (Options::new(), "Q".parse().unwrap());
    let strict = texts.map(|text| {
        Ring::for_text(&field, text, &options).unwrap().parse(text, &options).unwrap().to_string()
    });
    assert_each(
        &Reader::new(),
        &texts.into_iter().zip(strict.iter().map(String::as_str)).collect::<Vec<_>>(),
    );
    assert_gives(&Reader::new().variables(["I", "xy"]), "I*xy", &[], &["I*xy"]);
    assert_gives(&over("GF(9,'g')"), "x + g", &[WarningKind::Generator], &["x + g"]);
    for field in ["Conway(9)", "GF(4)", "GF(3)[a]/(a^2+1)"] {
        assert_gives(&over(field), "x + a", &[], &["x + a"]);
    }
}

#[test]
fn fields_take_the_words_of_other_systems() {
    let spellings: [&[&str]; 8] = [
        &[
            "GF(5)",
            "FF(5)",
            "GF(5);",
            "F := GF(5)",
            "residue_ring(ZZ, 5)",
            "Finite Field of size 5",
        ],
        &["GF(3)[b]/(b^2+1)", "GF(9,b)", "GF(9, 'b')"],
        &[
            "Conway(9,b)",
            "GF(9, 'b', modulus='conway')",
            "GF(3^2, name='b', modulus=x^2+2*x+2)",
            "K.<b> = GF(9)",
            "F<b> := GF(3, 2);",
            "F<b> := GaloisField(9)",
            "GF(9, name='b')",
            "GF(3, 2, :b)",
            "FiniteField(9, 'b')",
            "finite_field(3, 2, \"b\")",
            "Finite Field in b of size 3^2",
        ],
        &["Conway(9)", "k = GF(9)", "Finite field of size 3^2"],
        &["Conway(9,b)(t)", "FunctionField(GF(9, 'b'), 't')"],
        &[
            "Q[b]/(b^2+1)",
            "NumberField(x^2+1, 'b')",
            "K<b> := NumberField(x^2+1)",
            "QuadraticField(-1, 'b')",
        ],
        &[
            "GF(5)(t)",
            "FunctionField(GF(5), 't')",
            "Frac(GF(5)['t'])",
            "K<t> := RationalFunctionField(GF(5))",
        ],
        &["GF(3)[a]/(a^2+1)", "ext<GF(3) | x^2+1>"],
    ];
    for names in spellings {
        let field: Field = names[0].parse().unwrap();
        names
            .iter()
            .for_each(|name| assert_eq!(name.parse::<Field>().expect(name), field, "{name}"));
    }
    assert_eq!("K.<b> = GF(2^100)".parse::<Field>().unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!("FF(9)".parse::<Field>().unwrap_err().kind(), ErrorKind::InvalidField);
    for text in
        ["K.<a> = GF(9)\nR.<x> = K[]\nx", "R = GF(9)[x]\nx", "P<x> := PolynomialRing(GF(9)); x"]
    {
        assert_eq!(read(&Reader::new(), text).unwrap().field(), &"Conway(9)".parse().unwrap());
    }
    assert!("GF(27, 'b', modulus=x^2+1)".parse::<Field>().is_err());
    assert_eq!(
        "NumberField(x^2-1, 'b')".parse::<Field>().unwrap_err().kind(),
        ErrorKind::InvalidField
    );
}

/// Steps that each went through all terms would make these take hours.
#[test]
fn deep_horner_forms_are_read() {
    const DEPTH: usize = 20_000;
    let forms = [("1+3*x*(", ")"), ("1.0+1.0*x*(", ")"), ("1+(", ")*x/3"), ("1+\\frac{", "}{2x}")];
    for (open, close) in forms {
        let text = format!("{}1{}", open.repeat(DEPTH), close.repeat(DEPTH));
        let reading = read(&over("GF(32003)"), &text).unwrap();
        assert_eq!(reading.fractions()[0].numerator().term_count(), DEPTH + 1);
    }
    assert_clean("-24*x^3 + 6*x^2 - 2*x + 1", &["1 - 2*x*(1 + 3*x*(-1 + 8*(x + 0)/2))"]);
}

#[test]
fn the_limits_hold_for_the_new_forms() {
    let deep = |opener: &str| opener.repeat(100_001);
    let radicals: String = (1..12).map(|k| format!("+2^(1/{})", 2 * k + 1)).collect();
    let texts = [
        deep("["),
        deep("x*{"),
        deep("\\frac{"),
        deep("expand("),
        "Mod(1,".repeat(17),
        "1e99999999999".to_owned(),
        "x^-4294967296".to_owned(),
        "x^4294967295 + 1/x".to_owned(),
        "ring r = 0,x,dp; x4294967296".to_owned(),
        format!("\\sqrt{{{}}}", "7".repeat(1001)),
        radicals,
    ];
    for text in texts {
        let error = read(&Reader::new(), &text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{text:.30}: {error}");
    }
    let small = Options::new().memory_budget(1 << 16);
    let error = Reader::new().read(&"x + 1\n".repeat(5000), &small).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
}
