//! Factoring and gcd over a number field.
//!
//! A rational polynomial is factored over Q first. Images at primes of degree one then prove a part
//! irreducible, or start Belabas's method; Trager's takes the low degrees over large fields.

mod belabas;
mod cyclotomic;
mod encarnacion;
mod ideal;
mod integral;
mod places;
mod power_sums;
mod reduced;
#[cfg(test)]
mod tests;
mod tower;
mod trager;

use super::finite::Splitting;
use super::integer::{self, make_primitive};
use super::yun::yun;
use super::{Factors, make_monic};
use crate::arith::Int;
use crate::control::{Context, Random, Result};
use crate::field::{Algebraic, NumberField, Ring};
use integral::denominator;
use places::Search;

/// The monic irreducible factors of the nonzero `f`, with their multiplicities.
pub(crate) fn factor_number_field(
    field: &NumberField,
    f: &[Algebraic],
    context: &Context,
    random: &mut Random,
) -> Result<Factors<Algebraic>> {
    factor_with(field, f, context, &mut Splitting::Random(random))
}

/// As [`factor_number_field`], with no random choice.
pub(crate) fn factor_number_field_deterministic(
    field: &NumberField,
    f: &[Algebraic],
    context: &Context,
) -> Result<Factors<Algebraic>> {
    factor_with(field, f, context, &mut Splitting::Sweep)
}

fn factor_with(
    field: &NumberField,
    f: &[Algebraic],
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Factors<Algebraic>> {
    if let Some(tower) = field.tower() {
        let simple = |field: &_, f: &_| factor_with(field, f, context, splitting);
        return tower::through_primitive_element(field, tower, f, context, simple);
    }
    context.check_memory(f.len(), 3 * size_of::<Algebraic>())?;
    let mut factors = Vec::new();
    if !f.iter().all(Algebraic::is_rational) {
        factors = split(field, f.to_vec(), false, context, splitting)?;
    } else {
        let denominator = denominator(f);
        let cleared = |c: &Algebraic| &c.numerators()[0] * &denominator.quotient(c.denominator());
        let mut rational: Vec<Int> = f.iter().map(cleared).collect();
        make_primitive(&mut rational);
        for (g, multiplicity) in integer::factor_with(&rational, context, splitting)? {
            let pieces = split_rational(field, &g, context, splitting)?;
            factors.extend(pieces.into_iter().map(|g| (g, multiplicity)));
        }
    }
    factors.iter_mut().for_each(|(g, _)| make_monic(field, g));
    Ok(factors)
}

/// The monic gcd of the nonzero `a` and `b`, and their quotients by it.
#[allow(dead_code)]
pub(crate) fn gcd_with_cofactors(
    field: &NumberField,
    a: &[Algebraic],
    b: &[Algebraic],
    context: &Context,
) -> Result<[Vec<Algebraic>; 3]> {
    if let Some(tower) = field.tower() {
        let simple = NumberField::new(field.modulus());
        let [a, b] = [a, b].map(|f| tower::in_powers(field, tower, &simple, f, context));
        let mut found = gcd_with_cofactors(&simple, &a?, &b?, context)?;
        for c in found.iter_mut().flatten() {
            *c = tower::in_tower(field, tower, c, context)?;
        }
        return Ok(found);
    }
    let found = encarnacion::split_gcd(field, a, b, context)?;
    let mut found = found.unwrap_or_else(|| [vec![field.one()], a.to_vec(), b.to_vec()]);
    make_monic(field, &mut found[0]);
    Ok(found)
}

/// The factors of a `g` that is irreducible over Q.
fn split_rational(
    field: &NumberField,
    g: &[Int],
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Vec<Vec<Algebraic>>> {
    let f = g.iter().map(|c| field.integer(c)).collect();
    // Coprime degrees multiply in the compositum.
    if num_integer::gcd(g.len() - 1, field.degree()) == 1 {
        return Ok(vec![f]);
    }
    if let Some(factors) = cyclotomic::factors(field, g, context)? {
        return Ok(factors);
    }
    Ok(split(field, f, true, context, splitting)?.into_iter().map(|(g, _)| g).collect())
}

/// The irreducible factors of `f`, in any scale. Recurses once, on the squarefree parts.
fn split(
    field: &NumberField,
    mut f: Vec<Algebraic>,
    known_squarefree: bool,
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Factors<Algebraic>> {
    let zeros = f.iter().take_while(|c| field.is_zero(c)).count();
    let mut factors = Factors::new();
    if zeros > 0 {
        f.drain(..zeros);
        factors.push((vec![field.zero(), field.one()], zeros as u32));
    }
    if f.len() <= 2 {
        factors.extend((f.len() == 2).then_some((f, 1)));
        return Ok(factors);
    }
    let lattice = belabas::suits(field, &f);
    match places::search(field, &f, known_squarefree, lattice, context, splitting)? {
        Search::Irreducible => factors.push((f, 1)),
        Search::Repeated => {
            let divide = |a: &[_], b: &[_]| encarnacion::split_gcd(field, a, b, context);
            for (part, multiplicity) in yun(field, f, divide, context)? {
                let pieces = split(field, part, true, context, splitting)?;
                factors.extend(pieces.into_iter().map(|(g, _)| (g, multiplicity)));
            }
        }
        Search::Open(place) => {
            let found = match place.filter(|_| lattice.is_some()) {
                Some(place) => belabas::factor(field, &f, *place, context, splitting)?,
                None => None,
            };
            match found {
                Some(pieces) => factors.extend(pieces.into_iter().map(|g| (g, 1))),
                None => factors.extend(trager::factor(field, f, context, splitting)?),
            }
        }
    }
    Ok(factors)
}
