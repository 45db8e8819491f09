//! What the command is asked about a polynomial, and how it prints the answer.

use std::io::{self, Write};

use sparsefac::{
    AbsoluteFactorization, BlackBox, Error, Factorization, Irreducibility, Options, Pattern, Poly,
};

use crate::polytope::Polytope;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Factors,
    Irreducible,
    Pattern,
}

pub enum Answer {
    Factors(Factorization),
    Absolute(AbsoluteFactorization),
    /// The verdict, and its error bound.
    Verdict(&'static str, f64),
    Pattern(Pattern),
    Polytope(Polytope),
}

impl Question {
    pub fn of_poly(self, poly: &Poly, options: &Options) -> Result<Answer, Error> {
        Ok(match self {
            Self::Factors => Answer::Factors(poly.factor(options)?),
            Self::Pattern => Answer::Pattern(poly.pattern(options)?),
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

    pub fn of_black_box(self, black_box: &BlackBox, options: &Options) -> Result<Answer, Error> {
        if self == Self::Factors {
            return Ok(Answer::Factors(black_box.factor(options)?));
        }
        let pattern = black_box.pattern(options)?;
        Ok(match (self, pattern.entries()) {
            (Self::Pattern, _) => Answer::Pattern(pattern),
            // The test has one message for every constant.
            (_, []) => return self.of_poly(&black_box.ring().parse("1", options)?, options),
            (_, [(_, 1)]) => Answer::Verdict("irreducible", pattern.error_bound()),
            _ => Answer::Verdict("probably reducible", pattern.error_bound()),
        })
    }
}

impl Answer {
    fn error_bound(&self) -> f64 {
        match self {
            Self::Factors(result) => result.error_bound(),
            Self::Verdict(_, bound) => *bound,
            Self::Pattern(pattern) => pattern.error_bound(),
            Self::Absolute(_) | Self::Polytope(_) => 0.0,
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
        self.caveat().filter(|_| matches!(self, Self::Factors(_)))
    }

    pub fn write_plain(&self, out: &mut dyn Write) -> io::Result<()> {
        let caveat = self.caveat().map(|caveat| format!(" ({caveat})")).unwrap_or_default();
        match self {
            Self::Factors(result) => writeln!(out, "{result}"),
            Self::Absolute(result) => writeln!(out, "{result}"),
            Self::Verdict(verdict, _) => writeln!(out, "{verdict}{caveat}"),
            Self::Pattern(pattern) => writeln!(out, "{pattern}{caveat}"),
            Self::Polytope(polytope) => polytope.write(out, false),
        }
    }

    /// Printed polynomials hold no quote, backslash or control character, so nothing is escaped.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        let comma = |index| if index == 0 { "" } else { ", " };
        match self {
            Self::Factors(result) => {
                write!(out, r#"{{"unit": "{}", "factors": ["#, result.unit())?;
                for (index, (factor, power)) in result.factors().iter().enumerate() {
                    write!(
                        out,
                        r#"{}{{"factor": "{factor}", "multiplicity": {power}}}"#,
                        comma(index)
                    )?;
                }
                write!(out, "]")?;
            }
            Self::Absolute(result) => {
                write!(out, r#"{{"unit": "{}", "factors": ["#, result.unit())?;
                for (index, entry) in result.factors().iter().enumerate() {
                    let (factor, power) = (entry.factor(), entry.multiplicity());
                    let (field, count) = (factor.ring().field(), entry.conjugates());
                    write!(
                        out,
                        r#"{}{{"factor": "{factor}", "multiplicity": {power}, "#,
                        comma(index)
                    )?;
                    write!(out, r#""field": "{field}", "conjugates": {count}, "#)?;
                    write!(out, r#""degree": {}}}"#, factor.total_degree())?;
                }
                write!(out, "]")?;
            }
            Self::Polytope(polytope) => return polytope.write(out, true),
            Self::Verdict(verdict, _) => write!(out, r#"{{"verdict": "{verdict}""#)?,
            Self::Pattern(pattern) => {
                write!(out, r#"{{"pattern": ["#)?;
                for (index, (degree, power)) in pattern.entries().iter().enumerate() {
                    write!(
                        out,
                        r#"{}{{"degree": {degree}, "multiplicity": {power}}}"#,
                        comma(index)
                    )?;
                }
                write!(out, "]")?;
            }
        }
        match self.error_bound() {
            0.0 => writeln!(out, "}}"),
            bound => writeln!(out, r#", "error_bound": {bound:e}}}"#),
        }
    }
}
