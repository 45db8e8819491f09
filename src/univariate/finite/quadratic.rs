//! Roots of a quadratic in odd characteristic, from a square root of its discriminant.
//!
//! No choice is random. Cost: about three powers of an element; in a prime field at most two, and
//! none if there is no root.
//! Source: Tonelli's method, as in Shanks, "Five number-theoretic algorithms" (1973).

use super::characters::power;
use crate::arith::{Int, jacobi};
use crate::control::{Context, Result};
use crate::field::FiniteField;
use crate::univariate::multiply::has_lanes;
use crate::univariate::tiny;

/// A power takes this many times the products of `x^p`, whose products are of polynomials.
const MOST_DEGREE: usize = 4;
/// Half of all elements are no squares.
const CANDIDATES: u64 = 40;

/// For a monic quadratic: its negated roots, if it has any. `None` leaves it to the general method.
#[allow(clippy::type_complexity)]
pub(super) fn quadratic_formula<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
) -> Result<Option<Option<[F::Elem; 2]>>> {
    let [c, b, _] = f else { return Ok(None) };
    if let Some(view) = field.as_word_prime().filter(|view| view.field.modulus().get() != 2) {
        let words = (view.words)(f);
        let roots = tiny::split_quadratic(view.field, words[0], words[1]);
        return Ok(Some(roots.map(|pair| pair.map(|r| field.nth(r)))));
    }
    let p = field.characteristic();
    if has_lanes::<F>() || !p.is_odd() || field.degree() > MOST_DEGREE {
        return Ok(None);
    }
    let middle = field.mul(b, &field.integer(&p.div_mod(&2.into()).0));
    let root = square_root(field, &field.sub(&field.mul(&middle, &middle), c), context)?;
    let pair = |root| [field.sub(&root, &middle), field.neg(&field.add(&root, &middle))];
    Ok(root.map(|root| root.map(pair)))
}

/// `None` in an extension, where it takes a power to tell.
fn is_square<F: FiniteField>(field: &F, a: &F::Elem) -> Option<bool> {
    (field.degree() == 1).then(|| jacobi(&field.coordinates(a)[0], &field.characteristic()) >= 0)
}

/// A square root of `a` if it has one; `None` if that would take much more than a power.
fn square_root<F: FiniteField>(
    field: &F,
    a: &F::Elem,
    context: &Context,
) -> Result<Option<Option<F::Elem>>> {
    let (units, one) = (&field.order() - &Int::ONE, field.one());
    let twos = crate::arith::twos(&units.magnitude());
    let odd = &units >> twos;
    if field.is_zero(a) {
        return Ok(Some(Some(a.clone())));
    } else if is_square(field, a) == Some(false) {
        return Ok(Some(None));
    } else if twos * twos > 16 * units.bits() {
        return Ok(None);
    }
    let square = |a: &F::Elem| field.mul(a, a);
    // The logarithm of the order, which is a power of two.
    let level = |b: &F::Elem| {
        std::iter::successors(Some(b.clone()), |b| Some(square(b)))
            .take_while(|b| *b != one)
            .count()
    };
    let w = power(field, a, &odd.div_mod(&2.into()).0, context)?;
    // Throughout, `root^2 = a * error`.
    let mut root = field.mul(a, &w);
    let mut error = field.mul(&root, &w);
    let (mut own, mut reach) = (level(&error), twos as usize);
    if own == 0 || own == reach {
        return Ok(Some((own == 0).then_some(root)));
    }
    for shift in 2..CANDIDATES {
        let candidate = field.element(&[shift.into(), Int::ONE][..field.degree().min(2)]);
        if is_square(field, &candidate) == Some(true) {
            continue;
        }
        let mut unity = power(field, &candidate, &odd, context)?;
        if field.is_zero(&unity) || level(&unity) < reach {
            continue;
        }
        while own > 0 {
            context.poll()?;
            let step = (own + 1..reach).fold(unity, |z, _| square(&z));
            (root, unity) = (field.mul(&root, &step), square(&step));
            error = field.mul(&error, &unity);
            (reach, own) = (own, level(&error));
        }
        return Ok(Some(Some(root)));
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{Ring, Wide};

    #[test]
    fn quadratics_split_just_when_they_have_roots() {
        let context = &Context::default();
        let (mut random, mersenne) = (context.random(), Int::from(i128::MAX));
        // One less than the order has 1, 2, 10 and 3 factors of two.
        let fields = [
            Wide::prime(&mersenne),
            Wide::prime(&((1i128 << 64) + 13).into()),
            Wide::prime(&((1i128 << 64) + (11 << 10) + 1).into()),
            Wide::extension(&1_000_003.into(), &[1.into(), 0.into(), 1.into()]),
        ];
        for field in fields.iter().cycle().take(80) {
            let [r, s] = [(); 2].map(|()| field.random_nonzero(&mut random));
            let solve = |c, b| quadratic_formula(field, &[c, b, field.one()], context).unwrap();
            let roots = solve(field.mul(&r, &s), field.add(&r, &s)).unwrap().unwrap();
            assert!(roots.contains(&r) && roots.contains(&s));
            let half = field.order().div_mod(&2.into()).0;
            let is_square = field.pow_integer(&r, &half) == field.one();
            assert_eq!(solve(field.neg(&r), field.zero()).unwrap().is_some(), is_square);
        }
    }
}
