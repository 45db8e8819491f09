//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use encoding_rs::Encoding;
use lexopt::{Arg, Parser, ValueExt};
use sparsefac::{Dialect, Method, Options};

use crate::answer::Question;
use crate::failure::{BAD_INPUT, Failure};

const HELP: &str = "\
Factors polynomials in any number of variables, exactly.

Usage: sparsefac [OPTIONS] [POLYNOMIAL | --file PATH]

With neither, reads standard input. `;`, commas and lines separate several polynomials. Fractions,
decimals, radicals, comments, LaTeX and the output of other systems are read too.

Options:
  --field F          Z, Q, GF(7), GF(2^8), Conway(2^8), Q[a]/(a^2-2), Q[a,b]/(a^2-3,b^2-a),
                     Q(i), Q(sqrt(2),2^(1/3)), CyclotomicField(5), Q(s,t)
                     [default: Q, or what the text declares or its radicals generate]
  --vars x,y,z       the variables, greatest first [default: those in the text]
  --file PATH        read a file; - is standard input
  --from SYSTEM      the text is that of fermat, form, gap, ginac, julia, latex, macaulay2, magma,
                     maple, mathematica, matlab, maxima, pari, reduce, sage, singular or sympy
  --encoding LABEL   such as windows-1252, if the text is not UTF-8 and has no byte-order mark
  --lines            each line that is not empty is one polynomial
  --keep-going       report a bad entry in its place, go on, and exit with its status at the end
  --json             print one JSON object for each polynomial
  --cancel           only bring each entry to lowest terms, multiplied out
  --collect A,G      answer for each coefficient of these variables by itself; G includes G[1,0]
  --squarefree       only find the squarefree decomposition
  --absolute         factor over the algebraic closure: one factor from each set of conjugates
  --irreducible      only test irreducibility, however long the factors are
  --pattern          only find each factor's total degree and multiplicity
  --newton-polytope  only find the polytope's vertices, and a bound on any factor's terms
  --black-box        never expand the input, which may hold det([[a, b], [c, d]])
  --error-bits N     let a Monte Carlo answer be wrong once in 2^N times [default: 64]
  --threads N        use up to N threads, across entries and within one; 0 means all cores [default: 1]
  --seed N           seed the random choices, which change no exact result; a Monte Carlo
                     bound then holds only for inputs chosen without knowing N
  --timeout SECONDS  give up on a polynomial after this long
  --memory SIZE      the memory budget, such as 512M or 16G; 0 means none [default: up to 4G]
  --method M         auto, sparse-hensel or deterministic [default: auto]
  --explain          after each answer, list the steps taken and their times on standard error
  -h, --help         print this help
  -V, --version      print the version

Example: sparsefac --field 'GF(5)' 'x^4 - y^4'

Exit status: 0 done, 2 bad input, 3 a limit or the time-out reached, 130 interrupted.
";

pub enum Request {
    Show(&'static str),
    Run(Box<Arguments>),
}

pub enum Source {
    StandardInput,
    File(PathBuf),
    Argument(OsString),
}

pub struct Arguments {
    pub source: Source,
    pub field: Option<String>,
    pub variables: Option<Vec<String>>,
    /// The names, or the heads of indexed names, whose coefficients are answered.
    pub collected: Option<Vec<String>>,
    pub dialect: Option<Dialect>,
    pub encoding: Option<&'static Encoding>,
    pub json: bool,
    pub lines: bool,
    pub keep_going: bool,
    pub threads: usize,
    pub explain: bool,
    pub question: Question,
    pub absolute: bool,
    pub black_box: bool,
    pub polytope: bool,
    pub error_bits: u32,
    pub timeout: Option<Duration>,
    pub options: Options,
}

pub fn read() -> Result<Request, Failure> {
    parse(&mut Parser::from_env())
        .map_err(|error| Failure(BAD_INPUT, format!("{error} (see --help)")))
}

fn parse(parser: &mut Parser) -> Result<Request, lexopt::Error> {
    let (mut field, mut variables, mut json, mut timeout) = (None, None, false, None);
    let (mut options, mut sources) = (Options::new(), Vec::new());
    let (mut questions, mut black_box, mut polytope) = (Vec::new(), false, false);
    let (mut explain, mut absolute, mut dialect, mut encoding) = (false, false, None, None);
    let (mut lines, mut keep_going, mut threads, mut error_bits) = (false, false, 1, 64);
    let mut collected = None;
    loop {
        if let Some(text) = parser.raw_args()?.next_if(|word| is_negated(word.as_encoded_bytes())) {
            sources.push(Source::Argument(text));
            continue;
        }
        let Some(argument) = parser.next()? else { break };
        match argument {
            Arg::Short('h') | Arg::Long("help") => return Ok(Request::Show(HELP)),
            Arg::Short('V') | Arg::Long("version") => {
                return Ok(Request::Show(concat!("sparsefac ", env!("CARGO_PKG_VERSION"), "\n")));
            }
            Arg::Long("field") => field = Some(parser.value()?.string()?),
            Arg::Long("vars") => variables = Some(names(&parser.value()?.string()?)),
            Arg::Long("collect") => collected = Some(names(&parser.value()?.string()?)),
            Arg::Long("from") => {
                let name = parser.value()?.string()?;
                dialect = Some(name.parse().map_err(|error| format!("--from: {error}"))?);
            }
            Arg::Long("encoding") => encoding = Some(value(parser, "encoding", encoding_of)?),
            Arg::Long("cancel") => questions.push(Question::Cancel),
            Arg::Long("squarefree") => questions.push(Question::Squarefree),
            Arg::Long("json") => json = true,
            Arg::Long("lines") => lines = true,
            Arg::Long("keep-going") => keep_going = true,
            Arg::Long("explain") => explain = true,
            Arg::Long("absolute") => absolute = true,
            Arg::Long("irreducible") => questions.push(Question::Irreducible),
            Arg::Long("pattern") => questions.push(Question::Pattern),
            Arg::Long("newton-polytope") => polytope = true,
            Arg::Long("black-box") => black_box = true,
            Arg::Long("error-bits") => error_bits = value(parser, "error-bits", bits)?,
            Arg::Long("threads") => threads = value(parser, "threads", whole)?,
            Arg::Long("seed") => options = options.seed(value(parser, "seed", whole)?),
            Arg::Long("timeout") => timeout = value(parser, "timeout", seconds)?,
            Arg::Long("memory") => options = options.memory_budget(value(parser, "memory", bytes)?),
            Arg::Long("method") => options = options.method(value(parser, "method", method)?),
            Arg::Long("file") => sources.push(match parser.value()? {
                path if path == "-" => Source::StandardInput,
                path => Source::File(path.into()),
            }),
            Arg::Value(text) if text == "-" => sources.push(Source::StandardInput),
            Arg::Value(text) => sources.push(Source::Argument(text)),
            _ => return Err(argument.unexpected()),
        }
    }
    if sources.len() > 1 {
        return Err("give one polynomial, in quotes, or one --file; `;` separates several".into());
    }
    if polytope && (black_box || !questions.is_empty()) {
        return Err("--newton-polytope excludes --black-box and each other question".into());
    }
    let question = questions.pop().unwrap_or(Question::Factors);
    if questions.iter().any(|other| *other != question) {
        return Err("--cancel, --squarefree, --irreducible and --pattern exclude each other".into());
    } else if matches!(question, Question::Cancel | Question::Squarefree) && (absolute || black_box)
    {
        return Err("--cancel and --squarefree exclude --absolute and --black-box".into());
    }
    if absolute && (black_box || polytope || question == Question::Pattern) {
        return Err("--absolute excludes --pattern, --newton-polytope and --black-box".into());
    }
    let is_verdict = matches!(question, Question::Irreducible | Question::Pattern);
    if collected.is_some() && (absolute || black_box || polytope || is_verdict) {
        return Err("--collect goes only with factoring, --cancel and --squarefree".into());
    }
    let source = sources.pop().unwrap_or(Source::StandardInput);
    Ok(Request::Run(Box::new(Arguments {
        source,
        field,
        variables,
        collected,
        dialect,
        encoding,
        json,
        lines,
        keep_going,
        threads,
        explain,
        question,
        absolute,
        black_box,
        polytope,
        error_bits,
        timeout,
        options: options.error_bits(error_bits),
    })))
}

/// Whether `word` is a polynomial that starts with a minus sign, and not an option.
fn is_negated(word: &[u8]) -> bool {
    !matches!(word, b"-h" | b"-V") && matches!(word, [b'-', second, ..] if *second != b'-')
}

/// Splits at the commas outside brackets, so that `a[1,2]` is one name.
fn names(list: &str) -> Vec<String> {
    let mut depth = 0;
    let separates = |c| {
        depth += i32::from(matches!(c, '[' | '(' | '{')) - i32::from(matches!(c, ']' | ')' | '}'));
        c == ',' && depth == 0
    };
    if list.trim().is_empty() {
        Vec::new()
    } else {
        list.split(separates).map(Into::into).collect()
    }
}

/// `convert` fails with what it expected.
fn value<T>(
    parser: &mut Parser,
    option: &str,
    convert: fn(&str) -> Result<T, &'static str>,
) -> Result<T, lexopt::Error> {
    let text = parser.value()?.string()?;
    convert(text.trim()).map_err(|wanted| format!("--{option} takes {wanted}, not `{text}`").into())
}

fn whole<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().map_err(|_| "a whole number below 2^64")
}

fn bits(text: &str) -> Result<u32, &'static str> {
    text.parse()
        .ok()
        .filter(|bits| (1..=1000).contains(bits))
        .ok_or("a whole number from 1 to 1000")
}

fn seconds(text: &str) -> Result<Option<Duration>, &'static str> {
    let seconds = text.parse().ok().filter(|&s: &f64| s >= 0.0).ok_or("a number of seconds")?;
    Ok(Duration::try_from_secs_f64(seconds).ok().filter(|_| seconds > 0.0))
}

fn bytes(text: &str) -> Result<u64, &'static str> {
    let wanted = "a size such as 512M or 16G";
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let shift = match unit.trim().to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        "T" | "TB" | "TIB" => 40,
        _ => return Err(wanted),
    };
    let count: u64 = digits.parse().map_err(|_| wanted)?;
    Ok(if count == 0 { u64::MAX } else { count.saturating_mul(1 << shift) })
}

fn encoding_of(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("a label such as windows-1252 or utf-16le")
}

fn method(text: &str) -> Result<Method, &'static str> {
    match text {
        "auto" => Ok(Method::Auto),
        "sparse-hensel" => Ok(Method::SparseHensel),
        "deterministic" => Ok(Method::Deterministic),
        _ => Err("auto, sparse-hensel or deterministic"),
    }
}
