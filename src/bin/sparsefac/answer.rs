//! What the command is asked about a polynomial, and how it prints the answer.

use std::io::{self, Write};

use sparsefac::{
    AbsoluteFactor, AbsoluteFactorization, BlackBox, Error, Factorization, Field, Fraction,
    FractionFactorization, Irreducibility, Options, Pattern, Poly,
};

use crate::json::Quoted;
use crate::polytope::Polytope;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Factors,
    Irreducible,
    Pattern,
    Cancel,
    Squarefree,
}

pub enum Answer {
    /// With its error bound, which only a black box has.
    Zero(f64),
    Cancelled(Fraction),
    /// Monomials, each with the answer for its coefficient.
    Collected(Vec<(Poly, Answer)>),
    /// The squarefree parts of a numerator and of a denominator.
    Parts([Factorization; 2]),
    Factors(Factorization),
    Fraction(FractionFactorization),
    Absolute(AbsoluteFactorization),
    /// The unit of the whole, and the factors of the numerator and of the denominator.
    AbsoluteFraction(Poly, [AbsoluteFactorization; 2]),
    /// The verdict, and its error bound.
    Verdict(&'static str, f64),
    /// Each degree with its multiplicity, and the error bound.
    Pattern(Vec<(u64, i128)>, f64),
    Polytope(Polytope),
}

impl Question {
    pub fn of_poly(self, poly: &Poly, options: &Options) -> Result<Answer, Error> {
        Ok(match self {
            Self::Factors => Answer::Factors(poly.factor(options)?),
            Self::Squarefree => Answer::Factors(poly.squarefree(options)?),
            Self::Cancel => Answer::Cancelled(poly.clone().into()),
            Self::Pattern => Answer::pattern(&poly.pattern(options)?),
            Self::Irreducible => match poly.irreducibility(options)? {
                Irreducibility::Irreducible => Answer::Verdict("irreducible", 0.0),
                Irreducibility::Reducible => Answer::Verdict("reducible", 0.0),
                Irreducibility::ProbablyReducible { error_bound } => {
                    Answer::Verdict("probably reducible", error_bound)
                }
            },
        })
    }

    pub fn over_the_closure(self, poly: &Poly, options: &Options) -> Result<Answer, Error> {
        Ok(match self {
            Self::Factors => Answer::Absolute(poly.factor_absolutely(options)?),
            _ if poly.is_absolutely_irreducible(options)? => Answer::Verdict("irreducible", 0.0),
            _ => Answer::Verdict("reducible", 0.0),
        })
    }

    /// The factors, the squarefree parts or the pattern. `options` gives what is left of the time-out for each call.
    pub fn of_fraction(
        self,
        fraction: &Fraction,
        absolute: bool,
        options: &dyn Fn() -> Options,
    ) -> Result<Answer, Error> {
        if self == Self::Factors && !absolute {
            return Ok(Answer::Fraction(fraction.factor(&options())?));
        }
        let (above, below) = (fraction.numerator(), fraction.denominator());
        if absolute {
            let parts =
                [above.factor_absolutely(&options())?, below.factor_absolutely(&options())?];
            let unit = parts[0].unit().div_exact(parts[1].unit(), &options())?;
            return Ok(Answer::AbsoluteFraction(unit, parts));
        } else if self == Self::Squarefree {
            return Ok(Answer::Parts([
                above.squarefree(&options())?,
                below.squarefree(&options())?,
            ]));
        }
        let (above, below) = (above.pattern(&options())?, below.pattern(&options())?);
        let entries = degrees(&above, 1).chain(degrees(&below, -1)).collect();
        Ok(Answer::Pattern(entries, above.error_bound() + below.error_bound()))
    }

    /// The answer for each coefficient of the variables that are one of `heads`, bare or indexed.
    pub fn of_coefficients(
        self,
        fraction: &Fraction,
        heads: &[String],
        options: &dyn Fn() -> Options,
    ) -> Result<Answer, Error> {
        let unspaced = |name: &str| name.split_whitespace().collect::<String>();
        let (names, heads) =
            (fraction.ring().variables(), Vec::from_iter(heads.iter().map(|head| unspaced(head))));
        let is_collected = |name: &str| {
            let mut rests = heads.iter().filter_map(|head| name.strip_prefix(head));
            rests.any(|rest| rest.is_empty() || rest.starts_with(['[', '(']))
        };
        let variables: Vec<_> =
            (0..names.len()).filter(|&j| is_collected(&unspaced(&names[j]))).collect();
        let answer = |(monomial, coefficient): (Poly, Fraction)| {
            let answer = match coefficient.as_poly() {
                _ if self == Self::Cancel => Answer::Cancelled(coefficient),
                Some(poly) => self.of_poly(poly, &options())?,
                None => self.of_fraction(&coefficient, false, options)?,
            };
            Ok((monomial, answer))
        };
        let terms = fraction.collect(&variables, &options())?.into_iter().map(answer);
        terms.collect::<Result<_, _>>().map(Answer::Collected)
    }

    pub fn of_black_box(self, black_box: &BlackBox, options: &Options) -> Result<Answer, Error> {
        if self == Self::Factors {
            return Ok(Answer::Factors(black_box.factor(options)?));
        }
        let pattern = black_box.pattern(options)?;
        Ok(match (self, pattern.entries()) {
            (Self::Pattern, _) => Answer::pattern(&pattern),
            // The test has one message for every constant.
            (_, []) => return self.of_poly(&black_box.ring().parse("1", options)?, options),
            (_, [(_, 1)]) => Answer::Verdict("irreducible", pattern.error_bound()),
            _ => Answer::Verdict("probably reducible", pattern.error_bound()),
        })
    }
}

impl Answer {
    fn pattern(pattern: &Pattern) -> Self {
        Self::Pattern(degrees(pattern, 1).collect(), pattern.error_bound())
    }

    fn error_bound(&self) -> f64 {
        match self {
            Self::Factors(result) => result.error_bound(),
            Self::Zero(bound) | Self::Verdict(_, bound) | Self::Pattern(_, bound) => *bound,
            _ => 0.0,
        }
    }

    /// What a Monte Carlo answer says of itself.
    fn caveat(&self) -> Option<String> {
        let bound = self.error_bound();
        (bound > 0.0)
            .then(|| format!("Monte Carlo: wrong with probability at most 2^{}", bound.log2()))
    }

    /// A caveat that cannot share the line, because the parser reads a product back.
    pub fn note(&self) -> Option<String> {
        self.caveat().filter(|_| matches!(self, Self::Factors(_) | Self::Zero(_)))
    }

    /// Leaves the line open.
    pub fn write_plain(&self, out: &mut dyn Write) -> io::Result<()> {
        let caveat = self.caveat().map(|caveat| format!(" ({caveat})")).unwrap_or_default();
        match self {
            Self::Zero(_) => write!(out, "0"),
            Self::Cancelled(fraction) => write!(out, "{fraction}"),
            Self::Collected(terms) if terms.is_empty() => write!(out, "0"),
            Self::Collected(terms) => {
                terms.iter().enumerate().try_for_each(|(index, (monomial, answer))| {
                    write!(out, "{}", if index == 0 { "" } else { " + " })?;
                    if monomial.is_constant() {
                        write!(out, "(")
                    } else {
                        write!(out, "{monomial}*(")
                    }?;
                    answer.write_plain(out)?;
                    write!(out, ")")
                })
            }
            Self::Parts([above, below]) => {
                let is_sum = above.factors().is_empty() && above.unit().to_string().contains(' ');
                if is_sum { write!(out, "({above})") } else { write!(out, "{above}") }?;
                match below.factors() {
                    [_] => write!(out, "/{below}"),
                    _ => write!(out, "/({below})"),
                }
            }
            Self::Factors(result) => write!(out, "{result}"),
            Self::Absolute(result) => write!(out, "{result}"),
            Self::Verdict(verdict, _) => write!(out, "{verdict}{caveat}"),
            Self::Fraction(result) => write!(out, "{result}"),
            Self::AbsoluteFraction(_, [above, below]) => write!(out, "({above})/({below})"),
            Self::Pattern(entries, _) => {
                let entries = entries.iter().map(|(degree, power)| match power {
                    1 => degree.to_string(),
                    _ => format!("{degree}^{power}"),
                });
                write!(out, "{}{caveat}", entries.collect::<Vec<_>>().join(" "))
            }
            Self::Polytope(polytope) => polytope.write(out, false),
        }
    }

    /// Leaves the object open for further keys.
    pub fn write_json(&self, field: Option<&Field>, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Zero(_) => write!(out, r#"{{"unit": "0", "factors": []"#)?,
            Self::Cancelled(fraction) => {
                let (above, below) = (Quoted(fraction.numerator()), Quoted(fraction.denominator()));
                write!(out, r#"{{"numerator": {above}, "denominator": {below}"#)?;
            }
            Self::Parts([above, below]) => {
                write_factors(
                    above.unit(),
                    powers(above.factors(), 1).chain(powers(below.factors(), -1)),
                    out,
                )?;
            }
            Self::Factors(result) => {
                write_factors(result.unit(), powers(result.factors(), 1), out)?
            }
            Self::Fraction(result) => {
                write_factors(result.unit(), powers(result.factors(), 1), out)?
            }
            Self::Absolute(result) => write_absolute(result.unit(), signed(result, 1), out)?,
            Self::AbsoluteFraction(unit, [above, below]) => {
                write_absolute(unit, signed(above, 1).chain(signed(below, -1)), out)?;
            }
            Self::Polytope(polytope) => polytope.write(out, true)?,
            Self::Collected(terms) => {
                write!(out, r#"{{"terms": ["#)?;
                for (index, (monomial, answer)) in terms.iter().enumerate() {
                    write!(out, "{}", comma(index))?;
                    answer.write_json(None, out)?;
                    write!(out, r#", "monomial": {}}}"#, Quoted(monomial))?;
                }
                write!(out, "]")?;
            }
            Self::Verdict(verdict, _) => write!(out, r#"{{"verdict": "{verdict}""#)?,
            Self::Pattern(entries, _) => {
                write!(out, r#"{{"pattern": ["#)?;
                for (index, (degree, power)) in entries.iter().enumerate() {
                    write!(
                        out,
                        r#"{}{{"degree": {degree}, "multiplicity": {power}}}"#,
                        comma(index)
                    )?;
                }
                write!(out, "]")?;
            }
        }
        if let Some(field) = field {
            write!(out, r#", "field": {}"#, Quoted(field))?;
        }
        match self.error_bound() {
            0.0 => Ok(()),
            bound => write!(out, r#", "error_bound": {bound:e}"#),
        }
    }
}

fn comma(index: usize) -> &'static str {
    if index == 0 { "" } else { ", " }
}

fn degrees(pattern: &Pattern, sign: i128) -> impl Iterator<Item = (u64, i128)> {
    pattern.entries().iter().map(move |&(degree, power)| (degree, sign * i128::from(power)))
}

fn signed(
    result: &AbsoluteFactorization,
    sign: i128,
) -> impl Iterator<Item = (&AbsoluteFactor, i128)> {
    result.factors().iter().map(move |entry| (entry, sign * i128::from(entry.multiplicity())))
}

fn powers(
    factors: &[(Poly, impl Copy + Into<i128>)],
    sign: i128,
) -> impl Iterator<Item = (&Poly, i128)> {
    factors.iter().map(move |(factor, power)| (factor, sign * (*power).into()))
}

fn write_factors<'a>(
    unit: &Poly,
    factors: impl Iterator<Item = (&'a Poly, i128)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, r#"{{"unit": {}, "factors": ["#, Quoted(unit))?;
    for (index, (factor, power)) in factors.enumerate() {
        write!(
            out,
            r#"{}{{"factor": {}, "multiplicity": {power}}}"#,
            comma(index),
            Quoted(factor)
        )?;
    }
    write!(out, "]")
}

fn write_absolute<'a>(
    unit: &Poly,
    factors: impl Iterator<Item = (&'a AbsoluteFactor, i128)>,
    out: &mut dyn Write,
) -> io::Result<()> {
    write!(out, r#"{{"unit": {}, "factors": ["#, Quoted(unit))?;
    for (index, (entry, power)) in factors.enumerate() {
        let (factor, count) = (entry.factor(), entry.conjugates());
        write!(
            out,
            r#"{}{{"factor": {}, "multiplicity": {power}, "#,
            comma(index),
            Quoted(factor)
        )?;
        write!(out, r#""field": {}, "conjugates": {count}, "#, Quoted(factor.ring().field()))?;
        write!(out, r#""degree": {}}}"#, factor.total_degree())?;
    }
    write!(out, "]")
}
