//! Jobs that take some megabytes and some hundredths of a second, each in another way.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparsefac::{BlackBox, Error, Field, Method, Options, Poly, Reader, Ring};

use super::common::{parse, ring};

type Run = Box<dyn Fn(&Options) -> Result<(), Error>>;

pub struct Job {
    pub name: String,
    pub run: Run,
}

const NAMES: &str = "x y z t u v w";
const WORD: &str = "GF(1125899906842597)";
const LONG: &str = "GF(2^521 - 1)";
const CUBIC: &str = "Q[a]/(a^3 - 2)";

/// The operation, the field, and the operands, which are separated by `;`. `{n,v,d}` stands for `n`
/// random terms in `v` variables, with exponents up to `d`.
const JOBS: &[(&str, &str, &str)] = &[
    ("parse", "Z", "(1+x+y+z+t)^30"),
    ("parse", "Z", "{400,7,30}*{400,7,30}"),
    ("parse", "Z", "{40000,7,30}"),
    ("parse", "Q", "(x+y+z+1)^20+1/7^20000"),
    ("parse", "Q", "(x+y+z+1)^20/(1/7^20000)"),
    ("parse", "Z", "(3^3000*x+5^2000*y+1)^20"),
    ("parse", "GF(3^200)", "(x+a*y+z+1)^17*(x^99+y^99+a*t+1)^5"),
    ("parse", "CyclotomicField(101)", "(x+zeta101*y+z+1)^20"),
    (
        "parse",
        "Z",
        "det([[{6,7,3},{6,7,3},{6,7,3}],[{20,7,3},{20,7,3},{20,7,3}],[{90,7,3},{90,7,3},x]])",
    ),
    ("parse", "Q(p, q)", "(x/(p+1)+y/(q+p)+z*q+1)^12"),
    ("read", "Q", "{200,7,30}*{200,7,30}/(x+1)+1/(y+2)"),
    ("read", "Q", "{40000,7,30}"),
    ("field", "Z", "GF(3^500)"),
    ("field", "Z", "Q(sqrt(2), sqrt(3), sqrt(5), sqrt(7), sqrt(11), sqrt(13), sqrt(17))"),
    ("add", "Z", "{300,7,30}*{300,7,30};{300,7,30}*{300,7,30}"),
    ("add", "Q", "(x+y+z+1)^20;1/7^20000"),
    ("mul", "Z", "(1+x+y+z+t)^16;(2+x+y+z+t)^16"),
    ("mul", "Z", "{200,4,9}*3^2000;{100,4,9}*5^2000"),
    ("mul", WORD, "{600,7,2000};{600,7,2000}"),
    ("mul", WORD, "{20000,1,40000};{2000,1,40000}"),
    ("mul", LONG, "{200,5,20};{200,5,20}"),
    ("div", "Q", "(x+y+z+1)^20;1/7^20000"),
    ("div", "Z", "(x^60-1)*(y^60-1)*(z^60-1);(x-1)*(y-1)*(z-1)"),
    ("div", "Z", "(1+x+y+z+t)^26;(1+x+y+z+t)^13"),
    ("derivative", CUBIC, "{200,7,30}*{200,7,30}"),
    ("substitute", "Z", "{300,4,14};y+z+t+1"),
    ("substitute", "Z", "{3000,3,300};3^200"),
    ("coefficients", "Z", "{30000,2,1000000}"),
    ("gcd", "Z", "{200,6,8}#*{200,6,8};#*{200,6,8}"),
    ("gcd", "Z", "(1+x+y+z+t)^10*(2+x-y+z+t)^10;(1+x+y+z+t)^10*(3+x+y-z+t)^10"),
    ("gcd", "GF(2)", "{150,6,8}#*{150,6,8};#*{150,6,8}"),
    ("gcd", WORD, "{300,2,150}#*{300,2,150};#*{300,2,150}"),
    ("gcd", WORD, "{200,1,15000}#*{200,1,15000};#*{200,1,15000}"),
    ("gcd", "Z", "({90,1,400}*7^900+1)#*({90,1,400}*3^900+1);#*{90,1,400}"),
    ("gcd", CUBIC, "({90,4,8}+a)#*({90,4,8}*a+1);#*{90,4,8}"),
    ("squarefree", "Z", "{30,4,6}^2*{60,4,6}"),
    ("factor", "Z", "((1+x+y+z+t)^12+1)*((1+x+y+z+t)^12+2)"),
    ("factor", "Z", "{250,7,12}*{250,7,12}"),
    ("factor", "Z", "{30,7,5}*{30,7,5}*{30,7,5}"),
    ("factor", "Z", "({60,3,9}*7^600+{60,3,9})*({60,3,9}*3^600+{60,3,9})"),
    ("factor", "Z", "{12,4,9}^6"),
    ("factor", "Z", "({200,1,300}*7^300+1)*({200,1,300}*3^300+1)"),
    ("factor", "Z", "x^27720-1"),
    ("factor", "Z", "{400,2,70}*{400,2,70}"),
    ("factor", "Q", "({120,5,6}/7^90+x/3)*({120,5,6}/5^90+y)"),
    ("factor", WORD, "{900,2,120}*{900,2,120}"),
    ("factor", WORD, "{2000,1,2000}"),
    ("factor", "GF(2)", "{3000,1,12000}"),
    ("factor", "GF(2)", "{900,2,120}*{900,2,120}"),
    ("factor", "GF(3)", "{2000,1,2000}"),
    ("factor", "GF(3)", "{200,4,12}*{200,4,12}"),
    ("factor", "GF(7^2)", "({600,2,90}+a)*{600,2,90}"),
    ("factor", "GF(5^40)", "({200,2,20}+a)*{200,2,20}"),
    ("factor", LONG, "{100,1,120}"),
    ("factor", LONG, "{150,3,9}*{150,3,9}"),
    ("factor", CUBIC, "({90,4,6}+a)*({90,4,6}*a+1)"),
    ("factor", "CyclotomicField(31)", "({12,1,20}+zeta31)*({12,1,20}*zeta31^5+1)"),
    ("factor", "Q(p)", "({120,4,6}*p+1)*({120,4,6}/(p+1)+1)"),
    ("lift", "Z", "{150,6,9}*{150,6,9}"),
    ("lift", "GF(2)", "{150,6,9}*{150,6,9}"),
    ("threads", "Z", "{250,6,9}*{250,6,9}"),
    ("deterministic", "GF(101)", "{12,7,1}*{12,7,1}"),
    ("absolute", "Q", "{120,3,8}^2-2*{120,3,8}^2"),
    ("pattern", "Z", "{200,5,12}*{200,5,12}"),
    ("black box", "Z", "{300,6,9}*{300,6,9}"),
    ("vertices", "Z", "{30000,3,40}"),
];

/// Fills in the random polynomials. The first `#` marks what comes before it, which each later one
/// repeats.
fn spelled_out(pattern: &str) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut pieces = pattern.split('{');
    let mut text = pieces.next().unwrap().to_owned();
    for (shape, rest) in pieces.map(|piece| piece.split_once('}').unwrap()) {
        let shape: Vec<usize> = shape.split(',').map(|n| n.parse().unwrap()).collect();
        text += "(1";
        for _ in 1..shape[0] {
            text += &format!("+{}", random.random_range(1..1000));
            for name in NAMES.split(' ').take(shape[1]) {
                text += &format!("*{name}^{}", random.random_range(0..=shape[2]));
            }
        }
        text = text + ")" + rest;
    }
    match text.split_once('#') {
        Some((shared, rest)) => shared.to_owned() + &rest.replace('#', shared),
        None => text,
    }
}

fn run(operation: &'static str, ring: Ring, text: String) -> Run {
    match operation {
        "parse" => return Box::new(move |options| ring.parse(&text, options).map(drop)),
        "read" => return Box::new(move |options| Reader::new().read(&text, options).map(drop)),
        "field" => return Box::new(move |options| Field::parse(&text, options).map(drop)),
        "black box" => {
            return Box::new(move |o| BlackBox::parse(&ring, &text, o)?.factor(o).map(drop));
        }
        _ => {}
    }
    let operands: Vec<Poly> = text.split(';').map(|text| parse(&ring, text)).collect();
    Box::new(move |options| {
        let (f, g) = (&operands[0], &operands[operands.len() - 1]);
        let by = |method| options.clone().method(method);
        match operation {
            "add" => f.add(g, options).map(drop),
            "mul" => f.mul(g, options).map(drop),
            "div" => f.div_exact(g, options).map(drop),
            "derivative" => f.derivative(0, options).map(drop),
            "substitute" => f.substitute(&[(0, g.clone())], options).map(drop),
            "coefficients" => f.coefficients_in(0, options).map(drop),
            "gcd" => f.gcd_with_cofactors(g, options).map(drop),
            "squarefree" => f.squarefree(options).map(drop),
            "factor" => f.factor(options).map(drop),
            "lift" => f.factor(&by(Method::SparseHensel)).map(drop),
            "threads" => f.factor(&by(Method::SparseHensel).threads(3)).map(drop),
            "deterministic" => f.factor(&by(Method::Deterministic)).map(drop),
            "absolute" => f.factor_absolutely(options).map(drop),
            "pattern" => f.pattern(options).map(drop),
            "vertices" => f.newton_vertices(options).map(drop),
            _ => unreachable!("{operation}"),
        }
    })
}

/// One of the jobs above, or of those in the file that `SFAC_TEST_JOBS` names.
pub fn nth(index: usize) -> Option<Job> {
    let Ok(path) = std::env::var("SFAC_TEST_JOBS") else {
        let (operation, field, pattern) = *JOBS.get(index)?;
        let run = run(operation, ring(field, NAMES), spelled_out(pattern));
        return Some(Job { name: format!("{operation} {pattern} over {field}"), run });
    };
    let lines =
        std::io::BufRead::lines(std::io::BufReader::new(std::fs::File::open(path).unwrap()));
    let case: serde_json::Value = serde_json::from_str(&{ lines }.nth(index)?.unwrap()).unwrap();
    let [name, field, mut text] =
        ["id", "field", "poly"].map(|key| case[key].as_str().unwrap().to_owned());
    let names: Vec<String> = serde_json::from_value(case["vars"].clone()).unwrap();
    let operation = case["other"].as_str().map_or("factor", |other| {
        text = format!("{text};{other}");
        "gcd"
    });
    Some(Job { name, run: run(operation, ring(&field, &names.join(" ")), text) })
}
