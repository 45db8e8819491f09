//! The `sparsefac` command, run as a user runs it.

use std::io::Write;
use std::process::{Command, Stdio};

/// A command for another CPU needs a script that starts its emulator.
const COMMAND: &str = match option_env!("SFAC_TEST_COMMAND") {
    Some(script) => script,
    None => env!("CARGO_BIN_EXE_sparsefac"),
};

/// The exit status, standard output and standard error.
fn finish(command: &mut Command, input: &[u8]) -> (i32, String, String) {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().expect("no signal ends it"), text(output.stdout), text(output.stderr))
}

#[track_caller]
fn assert_prints(arguments: &[&str], input: &[u8], expected: &str) {
    let outcome = finish(Command::new(COMMAND).args(arguments), input);
    assert_eq!(outcome, (0, format!("{expected}\n"), String::new()));
}

#[track_caller]
fn assert_fails(arguments: &[&str], input: &[u8], status: i32, cause: &str) {
    let (found, _, message) = finish(Command::new(COMMAND).args(arguments), input);
    assert!(found == status && message.contains(cause), "{arguments:?}: {found}: {message}");
}

#[test]
fn factors_arguments_and_standard_input() {
    assert_prints(&["x^2/4 - y^2"], b"", "1/4*(x - 2*y)*(x + 2*y)");
    assert_prints(&["-x^2 + 1"], b"", "-(x - 1)*(x + 1)");
    assert_prints(&["-h*x", "--seed=3", "--threads", "2"], b"", "-h*x");
    assert_prints(&["--", "--x"], b"", "x");
    assert_prints(&["x10^2 - x2^2"], b"", "-(x2 - x10)*(x2 + x10)");
    assert_prints(&["--vars", "y, m[1,2]", "m[1,2] - y"], b"", "-(y - m[1,2])");
    assert_prints(&["--field", "gf(2)", "--method", "sparse-hensel"], b"x^2\n + 1\n", "(x + 1)^2");
    assert_prints(&[], b"x^2 - 1;\n\n6;\r\n-y^3;\n", "(x - 1)*(x + 1)\n6\n-y^3");
}

#[test]
fn json_keeps_names_as_text() {
    let expected = r#"{"unit": "-2", "factors": [{"factor": "α", "multiplicity": 2}, {"factor": "x[1] + α", "multiplicity": 1}]}
{"unit": "1/2", "factors": []}"#;
    assert_prints(&["--json", "-2α²(x[1] + α); 1/2"], b"", expected);
}

#[test]
fn newton_polytopes() {
    let plain = "vertices in [x, y]: [[2, 0], [0, 2], [0, 0]]; factor term bound: 9";
    assert_prints(&["--newton-polytope", "(x + y + 1)^2"], b"", plain);
    let json = r#"{"variables": ["x", "α"], "vertices": [[1, 1], [0, 0]], "factor_term_bound": "2"}
{"variables": [], "vertices": [[]], "factor_term_bound": "1"}"#;
    assert_prints(&["--newton-polytope", "--json", "x*α + 1; 7"], b"", json);

    assert_fails(&["--newton-polytope", "--pattern", "x"], b"", 2, "excludes");
}

#[test]
fn files_come_in_each_usual_encoding() {
    let text = "2\u{a0}×\u{a0}x² – 2·y²\r\n";
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let files: [(Vec<u8>, &str); 7] = [
        (text.into(), "utf-8"),
        (marked.clone().into(), "latin1"),
        (utf16(&marked, u16::to_le_bytes), "utf-8"),
        (utf16(&marked, u16::to_be_bytes), "utf-8"),
        (utf16(text, u16::to_le_bytes), "utf-16le"),
        (utf16(text, u16::to_be_bytes), "UTF-16BE"),
        (b"2\xa0\xd7\xa0x\xb2 \x96 2\xb7y\xb2\r\n\x1a".to_vec(), "windows-1252"),
    ];
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/encoded.txt");
    for (index, (bytes, label)) in files.iter().enumerate() {
        std::fs::write(path, bytes).unwrap();
        assert_prints(&["--file", path, "--encoding", label], b"", "2*(x - y)*(x + y)");
        match index {
            0..4 => assert_prints(&["--file", "-"], bytes, "2*(x - y)*(x + y)"),
            _ => assert_fails(&["--file", path], b"", 2, "not valid UTF-8: name its encoding"),
        }
    }
    assert_fails(&[], b"\xce\xb1 +\n x\xb2", 2, "line 2: the text is not valid UTF-8");
    assert_fails(&[], b"\xff\xfex\0\0\xd8+\0", 2, "not valid");
}

#[test]
fn zero_is_an_answer() {
    for flag in [
        "--lines",
        "--cancel",
        "--squarefree",
        "--absolute",
        "--pattern",
        "--irreducible",
        "--newton-polytope",
    ] {
        assert_prints(&[flag, "1/x - 1/x"], b"", "0");
    }
    let json = r#"{"unit": "0", "factors": [], "error_bound": 9.765625e-4}"#;
    assert_prints(&["--black-box", "--json", "--error-bits=10", "x - x"], b"", json);
    assert_prints(&["--json", "0"], b"", r#"{"unit": "0", "factors": []}"#);
}

#[test]
fn collecting_answers_each_coefficient_by_itself() {
    let text = "(G[1,0] + G[0,1])/(d^2 - 16) - G[0,1]*d/(4*d^2 - 64) + Gd^2 - 1";
    let collected = "G[0,1]*(-1/4/(d + 4)) + G[1,0]*(1/((d - 4)*(d + 4))) + ((Gd - 1)*(Gd + 1))";
    let declared = ["--vars", "G[0,1],G[1,0],Gd,d"];
    assert_prints(&[&declared[..], &["--collect", "G", text]].concat(), b"", collected);
    assert_prints(&["--cancel", &format!("{collected} - ({text})")], b"", "0");
    assert_prints(
        &["--collect", "A, B", "--cancel", "A*B*(d+1)^2; A - A"],
        b"",
        "A*B*(d^2 + 2*d + 1)\n0",
    );
    assert_prints(
        &["--collect", "A", "--json", "2*A/d"],
        b"",
        r#"{"terms": [{"unit": "2", "factors": [{"factor": "d", "multiplicity": -1}], "monomial": "A"}]}"#,
    );
    assert_fails(&["--collect", "A", "d/(A + 1)"], b"", 2, "`A` is in the denominator");
    assert_fails(&["--collect", "A", "--pattern", "A"], b"", 2, "goes only with");
}

#[test]
fn cancelling_and_squarefree_parts() {
    let text = "(x^2-1)/(x^2+3*x+2); (x^3-x)/x; gcd(x^2-1, x^3-1)";
    assert_prints(&["--cancel", text], b"", "(x - 1)/(x + 2)\nx^2 - 1\nx - 1");
    assert_prints(
        &["--cancel", "--json", "x/(x*y+x)"],
        b"",
        r#"{"numerator": "1", "denominator": "y + 1"}"#,
    );
    let text = "2*(x^2-1)*y^2; (x^2-1)^2/(x*y); 1/(x*y^2)";
    assert_prints(&["--squarefree", text], b"", "2*(x^2 - 1)*y^2\n(x^2 - 1)^2/(x*y)\n1/(x*y^2)");
    let json = r#"{"unit": "1", "factors": [{"factor": "x^2 - 1", "multiplicity": -2}]}"#;
    assert_prints(&["--squarefree", "--json", "1/(x^2-1)^2"], b"", json);
    assert_fails(&["--cancel", "--black-box", "x"], b"", 2, "exclude");
}

#[test]
fn rules_come_out_as_rules_and_json_has_labels() {
    let text = r#"{G["t", {1}] -> 0, G["t", {2}] -> (d^2-16)*G["\"", 1]}"#;
    let rules = "{G[\"t\",{1}] -> 0,\n G[\"t\",{2}] -> G[\"\\\"\",1]*(d - 4)*(d + 4)}";
    assert_prints(&[text], b"", rules);
    assert_prints(&[rules], b"", rules);
    let (_, printed, _) = finish(Command::new(COMMAND).args(["--json", text]), b"");
    let last: serde_json::Value = serde_json::from_str(printed.lines().last().unwrap()).unwrap();
    assert_eq!([&last["label"], &last["factors"][0]["factor"]], [r#"G["t",{2}]"#, r#"G["\"",1]"#]);
    let (status, printed, message) =
        finish(Command::new(COMMAND).arg("--keep-going"), b"G[\"\x1b]0;\x07\"] -> \x07");
    assert!(status == 2 && !(printed + &message).contains(['\x1b', '\x07']));
}

#[test]
fn bad_input_exits_with_2() {
    assert_fails(&[], b" ;\n", 2, "empty");
    assert_fails(&["--from", "cobol", "x"], b"", 2, "--from: unknown system");
    assert_fails(&[], b"x;\ny; z + 1.5.2", 2, "line 2, column 11: expected an operator");
    assert_fails(&[], b"x; y\n + 1/(y - y)", 2, "line 2, column 5: division by zero");
    assert_fails(&["--vars", "x,x", "x"], b"", 2, "--vars: duplicate variable `x`");
    assert_fails(&["--vars", "x", "x*y"], b"", 2, "unknown variable `y`");
    assert_fails(&["--field", "GF(6)", "x"], b"", 2, "--field: the order 6");
    assert_fails(&["--file", "no such file"], b"", 2, "cannot read no such file");
    assert_fails(&["--jsno", "x"], b"", 2, "--jsno");
    assert_fails(&["x", "+", "1"], b"", 2, "in quotes");
    assert_fails(&["x", "--field"], b"", 2, "--field");
    for option in ["--threads", "--seed", "--timeout", "--memory", "--method", "--encoding"] {
        assert_fails(&[option, "-1", "x"], b"", 2, &format!("{option} takes"));
    }
}

const SLOW: &str = "(x + y + z + 1)^100 * (x - y + 2*z + 3)^100";

#[test]
fn limits_exit_with_3() {
    assert_fails(&["--timeout", "0.05", SLOW], b"", 3, "time-out after 50ms");
    assert_fails(&["--memory", "1M", SLOW], b"", 3, "memory budget of 1048576 bytes");
}

#[test]
fn fractions_have_negative_multiplicities_in_each_answer() {
    let text = "(x^2 + 1)/(2*x^2)";
    assert_prints(&[text], b"", "1/2*(x^2 + 1)/x^2");
    assert_prints(&["--pattern", text], b"", "2 1^-2");
    let json = r#"{"unit": "1/2", "factors": [{"factor": "x^2 + 1", "multiplicity": 1}, {"factor": "x", "multiplicity": -2}]}"#;
    assert_prints(&["--json", text], b"", json);
    let json = r#"{"unit": "1", "factors": [{"factor": "x - a", "multiplicity": -1, "field": "Q[a]/(a^2 - 2)", "conjugates": 2, "degree": 1}]}"#;
    assert_prints(&["--absolute", "--json", "1/(x^2 - 2)"], b"", json);
    assert_fails(&["--irreducible", text], b"", 2, "is a fraction");
    assert_fails(&["--newton-polytope", text], b"", 2, "is a fraction");
    assert_fails(&["--black-box", text], b"", 2, "only by a constant");
}

#[test]
fn json_names_a_field_that_the_text_chose() {
    let json = r#"{"unit": "1", "factors": [{"factor": "x - sqrt(3)", "multiplicity": 2}], "field": "Q(sqrt(3))"}
{"unit": "1", "factors": [{"factor": "x^2 - 3", "multiplicity": 1}]}"#;
    assert_prints(&["--json"], b"x^2 - 2*3^(1/2)*x + 3\nx^2 - 3", json);
    assert_fails(&["--field", "Q", "x - sqrt(3)"], b"", 2, "`sqrt(3)` is not in the field");
    assert_prints(
        &["--black-box", "--json", "--error-bits=1", "[0.5*Sqrt[4]]"],
        b"",
        r#"{"unit": "1", "factors": [], "error_bound": 5e-1}"#,
    );
}

#[test]
fn doubtful_text_is_refused_with_the_option_that_settles_it() {
    assert_fails(&[], b"x^2\n-y^2\n", 2, "read by lines (--lines)");
    assert_prints(&["--lines"], b"x^2\n\n-y^2\n", "x^2\n-y^2");
    assert_fails(&["x2-y2"], b"", 2, "declare the variables (--vars), or name the system (--from)");
    assert_prints(&["--from", "singular", "x2-y2"], b"", "(x - y)*(x + y)");
    assert_prints(&["--irreducible", "x^2+2xy+y^2"], b"", "reducible");
}

#[test]
fn warnings_do_not_flood() {
    let (_, printed, message) =
        finish(Command::new(COMMAND).args(["--field", "GF(9)"]), "x + a;".repeat(25).as_bytes());
    assert_eq!((printed.lines().count(), message.lines().count()), (25, 11));
    assert!(message.ends_with("15 more warnings of the same kinds are not shown\n"), "{message}");
}

#[test]
fn a_batch_keeps_its_order_and_can_go_on_after_failures() {
    let entry = |k| if k == 1500 { "x^99999999999".to_owned() } else { format!("{k}*x + {k}") };
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/batch.txt");
    let padded = |k| format!("{:40}\n", entry(k));
    std::fs::write(path, (2..2000).map(padded).chain(["(x\n0\ny".into()]).collect::<String>())
        .unwrap();
    let run =
        |flags: &[&str]| finish(Command::new(COMMAND).args(["--file", path]).args(flags), b"");
    let expected: Vec<_> = (2..1500).map(|k| format!("{k}*(x + 1)")).collect();
    let (status, printed, message) = run(&["--threads", "3"]);
    assert!(status == 3 && message.contains("line 1499, column 2"), "{message}");
    assert_eq!(printed.lines().collect::<Vec<_>>(), expected);

    let (status, printed, message) = run(&["--threads", "3", "--keep-going"]);
    let lines: Vec<_> = printed.lines().collect();
    assert!(status == 3 && message.ends_with("2 of 2001 entries failed\n"), "{message}");
    assert!(lines[..1498] == expected && lines[1498].starts_with("error: line 1499, column 2"));
    assert_eq!(lines[1999..], ["0", "y"]);

    let (status, printed, _) =
        finish(Command::new(COMMAND).args(["--keep-going", "--json"]), b"x\\q;y\"");
    let errors =
        printed.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    assert_eq!((status, errors.filter(|error| error["status"] == 2).count()), (2, 2));
}

#[test]
fn answers_come_while_the_input_is_open() {
    use std::io::{BufRead, BufReader};

    for threads in ["1", "2"] {
        let mut command = Command::new(COMMAND);
        command
            .args(["--lines", "--threads", threads])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        for (text, answer) in [("x\n", "x"), ("x^2 + x\n", "x*(x + 1)"), ("α²\n", "α^2")] {
            text.bytes().for_each(|byte| input.write_all(&[byte]).unwrap());
            assert_eq!(lines.next().unwrap().unwrap(), answer);
        }
        input.write_all(b"1/0\n").unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(2));
    }
}

#[test]
fn help_and_version() {
    assert_prints(&["--version"], b"", concat!("sparsefac ", env!("CARGO_PKG_VERSION")));
    let (status, help, _) = finish(Command::new(COMMAND).arg("-h"), b"");
    assert!(status == 0 && help.contains("Usage: sparsefac"));
}

#[cfg(target_os = "linux")]
#[test]
fn hopeless_input_is_refused_in_a_small_address_space() {
    let brackets = "(".repeat(10_000_000);
    let polynomials =
        ["(x+y+z+1)^100000", "9^9^9^9", "x^4000000000 + x + 1", "x^99999999999999999999"];
    let cases = polynomials.into_iter().chain([brackets.as_str()]).map(|text| ("Q", text));
    for (field, text) in cases.chain([("GF(2^1000000000)", "x")]) {
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"ulimit -v 2000000 && exec "$@""#, "sh", COMMAND, "--field", field]);
        let (status, _, message) = finish(&mut shell, text.as_bytes());
        let named = message.contains("limit") || message.contains("budget");
        assert!(status == 3 && named, "{text:.30}: {status}: {message}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_factor_too_long_for_the_system_is_a_limit_error() {
    // Von zur Gathen's Example 6.A with n = 11, whose large factor has 11^11 terms.
    let product = |power: u32| (1..=11).map(|i| format!("*(x{i}^{power} - 1)")).collect::<String>();
    let text = format!("1{} + 11{}", product(11), product(1));
    for (flags, cause) in [(&["--memory", "4G"][..], "memory limit"), (&[], "memory")] {
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"ulimit -v 250000 && exec "$@""#, "sh", COMMAND]).args(flags);
        let (status, _, message) = finish(&mut shell, text.as_bytes());
        assert!(status == 3 && message.contains(cause), "{status}: {message}");
    }
}

#[test]
fn answers_without_factors_say_how_sure_they_are() {
    let sure = "(Monte Carlo: wrong with probability at most 2^-10)";
    let product = "(x + y + 1)^2*(x*y*z - y + 2)";
    for (flags, text, expected) in [
        ("--irreducible", "x^2 + y*z + 1", "irreducible".to_owned()),
        ("--irreducible", "x^2 - y^2", "reducible".to_owned()),
        ("--irreducible", product, format!("probably reducible {sure}")),
        ("--irreducible --black-box", "x^2 + y*z", format!("irreducible {sure}")),
        ("--pattern", product, format!("1^2 3 {sure}")),
        (
            "--pattern --json",
            "x^2",
            r#"{"pattern": [{"degree": 1, "multiplicity": 2}]}"#.to_owned(),
        ),
        ("--black-box", "det([[x, y], [y, x]])", "(x - y)*(x + y)".to_owned()),
        (
            "--black-box --json",
            "2",
            r#"{"unit": "2", "factors": [], "error_bound": 9.765625e-4}"#.to_owned(),
        ),
    ] {
        let mut command = Command::new(COMMAND);
        command.args(flags.split(' ')).args(["--error-bits", "10"]);
        let (status, printed, message) = finish(&mut command, text.as_bytes());
        assert_eq!((status, printed.trim_end()), (0, &expected[..]), "{message}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_cleanly() {
    use std::io::{BufRead, BufReader};

    let mut command = Command::new(COMMAND);
    command.arg(format!("x; {SLOW}")).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // The first result shows that the handler is in place.
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(lines.next().unwrap().unwrap(), "x");
    let interrupt = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(130));
    assert_eq!(output.stderr, b"sparsefac: interrupted\n");
}

#[test]
fn explain_tells_the_steps_and_leaves_the_answer() {
    let product = "(x^2*y+x*z+y*z+x+1)*(x^2*z+x*y+y*z+x+2)";
    let output = |flags: &[&str]| {
        let mut command = Command::new(COMMAND);
        command.args(flags).args(["--method", "sparse-hensel", product]).output().unwrap()
    };
    let (plain, explained) = (output(&[]), output(&["--explain"]));
    assert!(explained.status.success() && plain.stderr.is_empty());
    assert_eq!(plain.stdout, explained.stdout);
    let story = String::from_utf8(explained.stderr).unwrap();
    let mut rest = story.as_str();
    for words in [
        "factor: over Z, 20 terms, degrees [4, 2, 2] -> 2 irreducible factors",
        "  Hensel attempt",
        "  lifting and recombination",
        "  sparse Hensel lifting",
        "  exact check",
    ] {
        rest = rest.split_once(words).unwrap_or_else(|| panic!("no {words:?} in\n{story}")).1;
    }
}
