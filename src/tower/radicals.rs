//! Finds the minimal polynomial of a radical over a field that other radicals generate.
//!
//! Its least power that is a rational multiple of a basis element gives a binomial. Real radicals
//! and `i` have no other relations, so that binomial is irreducible. Other roots of unity bring more,
//! as `sqrt(5)` is a sum of fifth roots: then the binomial is factored, and the factor that vanishes
//! is told from the others in floating point.
//! Source: Mordell, "On the linear independence of algebraic numbers" (1953).

use std::f64::consts::PI;

use rustc_hash::FxHashMap;

use super::number::{MAX_TOWER_DEGREE, check_degree};
use super::radical::{CoprimeBase, Radical, log};
use crate::arith::{Int, prime_divisors};
use crate::control::{Context, Error, Result};
use crate::field::{Algebraic, NumberField, Rational, Rationals, Ring};
use crate::univariate;

/// A sum that is zero comes out below this share of its largest term: its logarithms, of up to a
/// million bits, carry errors of 10^-10.
const ROUNDING: f64 = 1e-8;

/// The generators of a field, as far as they are radicals.
#[derive(Clone, Debug, Default)]
pub(crate) struct Radicals {
    /// Each with its degree over those before it.
    pub generators: Vec<(Option<Radical>, usize)>,
    /// The field, if it is a number field. Radicals alone make it a subfield of C.
    pub field: Option<NumberField>,
}

/// A monic polynomial that vanishes at a radical.
pub(crate) struct Relation {
    /// The coordinates of each coefficient, the constant one first. Zeros at the end are left out.
    pub coefficients: Vec<Vec<Rational>>,
    /// Whether it is known to be irreducible.
    pub minimal: bool,
}

impl Radicals {
    /// The coordinates of `radical`, if it lies in the field.
    pub fn find(&self, radical: &Radical, context: &Context) -> Result<Option<Vec<Rational>>> {
        let monomials = Monomials::new(self, radical, context)?;
        let (power, _) = monomials.least_power(radical.index());
        if power > 1 && (self.is_on_the_axes(radical) || self.complex_field().is_none()) {
            return Ok(None);
        }
        Ok(match &self.relation(radical, context)?.coefficients[..] {
            [constant, _] => Some(constant.iter().map(|c| Rationals.neg(c)).collect()),
            _ => None,
        })
    }

    pub fn relation(&self, radical: &Radical, context: &Context) -> Result<Relation> {
        let monomials = Monomials::new(self, radical, context)?;
        let width = self.generators.iter().map(|(_, degree)| *degree as u64).product::<u64>();
        let (power, index) = monomials.least_power(radical.index());
        let field = self.complex_field();
        let order = radical.order().filter(|&order| field.is_some() && totient(order) < power);
        let degree = order.map_or(power, totient);
        let minimal = degree == 1
            || field.is_some() && (self.is_on_the_axes(radical) || width == 1 && order.is_some());
        // A polynomial that is still to be factored may be a few times too large for a modulus.
        if minimal || width * degree > 4 * MAX_TOWER_DEGREE as u64 {
            check_degree(width * degree)?;
        }
        let coefficients = match order {
            Some(order) => cyclotomic(order).into_iter().map(|c| vec![c.into()]).collect(),
            None => monomials.binomial(power, index),
        };
        let Some(field) = field.filter(|_| !minimal) else {
            return Ok(Relation { coefficients, minimal });
        };
        let f: Vec<_> = coefficients.iter().map(|c| element(field, c)).collect();
        let factors = univariate::factor_number_field(field, &f, context, &mut context.random())?;
        let mut vanishing = factors.iter().filter(|(g, _)| monomials.residual(g) < ROUNDING);
        let (Some((g, _)), None) = (vanishing.next(), vanishing.next()) else {
            return Err(Error::limit("the conjugates of a radical are too close to tell apart"));
        };
        let fractions = |c: &Algebraic| {
            c.numerators()
                .iter()
                .map(|n| Rational::new(n.clone(), c.denominator().clone()))
                .collect()
        };
        Ok(Relation { coefficients: g.iter().map(fractions).collect(), minimal: true })
    }

    fn complex_field(&self) -> Option<&NumberField> {
        let valued = |(radical, degree): &(Option<_>, usize)| radical.is_some() || *degree == 1;
        self.field.as_ref().filter(|_| self.generators.iter().all(valued))
    }

    fn is_on_the_axes(&self, radical: &Radical) -> bool {
        let proper = self.generators.iter().filter(|(_, degree)| *degree > 1);
        proper.flat_map(|(radical, _)| radical).chain([radical]).all(Radical::is_on_an_axis)
    }
}

/// A lower bound on the degree of a field that holds `radicals`, found without building it: the
/// degree of the real and imaginary ones, as far as the first that passes the limit.
pub(crate) fn least_degree(radicals: &[Radical], context: &Context) -> Result<u64> {
    let (mut known, mut degree) = (Radicals::default(), 1);
    for radical in radicals.iter().filter(|radical| radical.is_on_an_axis()) {
        let (power, _) = Monomials::new(&known, radical, context)?.least_power(radical.index());
        degree *= power;
        if degree > MAX_TOWER_DEGREE as u64 {
            break;
        } else if power > 1 {
            known.generators.push((Some(radical.clone()), power as usize));
        }
    }
    Ok(degree)
}

fn element(field: &NumberField, coordinates: &[Rational]) -> Algebraic {
    let below = coordinates.iter().fold(Int::ONE, |common, c| {
        &common * &c.denominator().quotient(&c.denominator().gcd(&common))
    });
    let above = coordinates.iter().map(|c| c.numerator() * &below.quotient(c.denominator()));
    field.element(&above.collect::<Vec<_>>(), &below)
}

/// One radical, and the elements of the basis that are radicals, as exponents over one base.
struct Monomials {
    base: CoprimeBase,
    radical: Vec<Rational>,
    /// Each with its place in the basis.
    basis: Vec<(usize, Vec<Rational>)>,
}

impl Monomials {
    fn new(radicals: &Radicals, radical: &Radical, context: &Context) -> Result<Self> {
        let known = radicals.generators.iter().flat_map(|(radical, _)| radical);
        let base = CoprimeBase::new(&known.chain([radical]).collect::<Vec<_>>(), context)?;
        let radical = base.exponents(radical);
        let (mut basis, mut stride) = (vec![(0, Rationals.zeros(radical.len()))], 1);
        for (generator, degree) in &radicals.generators {
            if let Some(step) = generator.as_ref().map(|generator| base.exponents(generator)) {
                for lower in 0..basis.len() * (degree - 1) {
                    context.poll()?;
                    let (index, exponents) = &basis[lower];
                    let sum = exponents.iter().zip(&step).map(|(a, b)| Rationals.add(a, b));
                    basis.push((index + stride, sum.collect()));
                }
            }
            stride *= degree;
        }
        Ok(Self { base, radical, basis })
    }

    fn raised(&self, power: u64) -> Vec<Rational> {
        self.radical.iter().map(|e| Rationals.mul(e, &Int::from(power).into())).collect()
    }

    /// The least divisor of `index` that takes the radical to a rational multiple of an entry of
    /// `basis`, and that entry.
    fn least_power(&self, index: u64) -> (u64, usize) {
        let fractional = |exponents: &[Rational]| -> Vec<_> {
            let part =
                |e: &Rational| (e.numerator().div_mod(e.denominator()).1, e.denominator().clone());
            exponents.iter().map(part).collect()
        };
        let entries: FxHashMap<_, _> =
            self.basis.iter().enumerate().map(|(entry, (_, e))| (fractional(e), entry)).collect();
        let small = (1..=index.isqrt()).filter(|&k| index.is_multiple_of(k));
        let mut divisors = small.clone().chain(small.rev().map(|k| index / k));
        let found = divisors.find_map(|k| Some((k, *entries.get(&fractional(&self.raised(k)))?)));
        found.expect("the index gives a rational number")
    }

    fn binomial(&self, power: u64, entry: usize) -> Vec<Vec<Rational>> {
        let ((place, exponents), raised) = (&self.basis[entry], self.raised(power));
        let ratio: Vec<_> =
            raised.iter().zip(exponents).map(|(a, b)| Rationals.sub(a, b)).collect();
        let mut coefficients = vec![Vec::new(); power as usize];
        coefficients[0] = Rationals.zeros(*place);
        coefficients[0].push(Rationals.neg(&self.base.product(&ratio)));
        coefficients.push(vec![Rationals.one()]);
        coefficients
    }

    /// The size of `g` at the radical, over that of its largest term.
    fn residual(&self, g: &[Algebraic]) -> f64 {
        let (step, mut terms) = (self.base.logarithm(&self.radical), Vec::new());
        for (place, exponents) in &self.basis {
            let (size, turn) = self.base.logarithm(exponents);
            for (power, c) in (0..).map(f64::from).zip(g) {
                let numerator = &c.numerators()[*place];
                terms.push((
                    size + power * step.0 + log(numerator) - log(c.denominator()),
                    turn + power * step.1 + f64::from(u8::from(numerator.is_negative())),
                ));
            }
        }
        let largest = terms.iter().map(|(size, _)| *size).fold(f64::MIN, f64::max);
        let part = |wave: fn(f64) -> f64| -> f64 {
            terms.iter().map(|(size, turn)| (size - largest).exp() * wave(turn % 2.0 * PI)).sum()
        };
        part(f64::cos).hypot(part(f64::sin))
    }
}

fn totient(n: u64) -> u64 {
    prime_divisors(n).iter().fold(n, |count, p| count / p * (p - 1))
}

/// The product of `(1 - x^(n / d))^mu(d)`, as a series that stops at its degree. For `n` above 1.
fn cyclotomic(n: u64) -> Vec<Int> {
    let (primes, mut series) = (prime_divisors(n), vec![Int::ZERO; totient(n) as usize + 1]);
    series[0] = Int::ONE;
    for subset in 0..1u32 << primes.len() {
        let chosen = primes.iter().enumerate().filter(|(bit, _)| subset >> bit & 1 == 1);
        let step = (n / chosen.map(|(_, p)| p).product::<u64>()) as usize;
        if subset.count_ones().is_multiple_of(2) {
            (step..series.len()).rev().for_each(|i| series[i] = &series[i] - &series[i - step]);
        } else {
            (step..series.len()).for_each(|i| series[i] = &series[i] + &series[i - step]);
        }
    }
    series
}
