//! Squarefree decomposition in characteristic `p`: Yun's algorithm finds each multiplicity modulo
//! `p`, and what it leaves is a `p`-th power whose root holds the higher digits.

use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::univariate::basic::check_elements;
use crate::univariate::multiply::pow;
use crate::univariate::yun::yun;
use crate::univariate::{Factors, gcd, make_monic, quotient};

/// Coprime monic squarefree parts of the nonzero `f`, one for each multiplicity. Recurses once for
/// each digit of a multiplicity in base `p`.
pub(crate) fn squarefree<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
) -> Result<Factors<F::Elem>> {
    if f.len() < 2 {
        return Ok(Vec::new());
    }
    check_elements(field, 6 * f.len(), &f[f.len() - 1], context)?;
    let divide = |a: &[F::Elem], b: &[F::Elem]| {
        let common = gcd(field, a, b, context)?;
        if common.len() == 1 {
            return Ok(None);
        }
        let (a, b) = (quotient(field, a, &common, context)?, quotient(field, b, &common, context)?);
        Ok(Some([common, a, b]))
    };
    let mut monic = f.to_vec();
    make_monic(field, &mut monic);
    let mut parts = yun(field, monic, divide, context)?;
    if parts.iter().map(|(g, e)| (g.len() - 1) * *e as usize).sum::<usize>() == f.len() - 1 {
        return Ok(parts);
    }
    let mut power = f.to_vec();
    for (part, multiplicity) in &parts {
        power = quotient(field, &power, &pow(field, part, *multiplicity, context)?, context)?;
    }
    let p = field.characteristic().to_u64().expect("the characteristic divides a degree");
    let mut root = Vec::new();
    for c in power.iter().step_by(p as usize) {
        context.poll()?;
        root.push(field.characteristic_root(c));
    }
    let mut merged = Vec::new();
    for (mut high, digits) in squarefree(field, &root, context)? {
        for (low, digit) in &mut parts {
            if let Some([common, a, b]) = divide(&high, low)? {
                merged.push((common, digits * p as u32 + *digit));
                (high, *low) = (a, b);
            }
        }
        merged.push((high, digits * p as u32));
    }
    parts.append(&mut merged);
    parts.retain(|(part, _)| part.len() > 1);
    Ok(parts)
}
