//! The field that the radicals of a text generate.

use std::cmp::Reverse;

use super::Field;
use crate::arith::Int;
use crate::control::{Context, Result};
use crate::field::Rational;
use crate::text::Root;
use crate::tower::Radical;

/// Square factors are taken out of a radicand up to this prime, which covers what people type.
const LARGEST_SQUARE_FACTOR: i64 = 1000;

/// Radicals that generate the same field as `roots`, in a form and an order that no spelling of
/// the text changes.
pub(super) fn generators<'a>(roots: impl Iterator<Item = &'a Root>) -> Vec<Root> {
    let mut simple: Vec<_> = roots.map(simplest).collect();
    simple.sort_by_cached_key(|root| {
        let Radical { radicand, exponent } = &root.radical;
        let (above, below) = (radicand.numerator(), radicand.denominator());
        (Reverse(exponent.denominator().clone()), above.abs(), below.clone(), above.is_negative())
    });
    simple.dedup();
    simple
}

fn simplest(root: &Root) -> Root {
    let (index, mut radicand) = (root.radical.index(), root.radical.radicand.clone());
    if index == 2 {
        let mut whole = radicand.numerator() * radicand.denominator();
        for square in (2..LARGEST_SQUARE_FACTOR).map(|n| Int::from(n * n)) {
            if square > whole.abs() {
                break;
            }
            while let Some(quotient) = whole.div_exact(&square) {
                whole = quotient;
            }
        }
        radicand = whole.into();
    }
    let exponent = Rational::new(Int::ONE, index.into());
    Root { radical: Radical { radicand, exponent }, square: index == 2 }
}

impl Field {
    /// The smallest field that holds `roots`. It prints the imaginary unit as `imaginary`, if given.
    pub(super) fn generated(
        roots: &[Root],
        imaginary: Option<&str>,
        context: &Context,
    ) -> Result<Self> {
        let (mut field, mut names) = (Self::rationals(), Vec::new());
        let unit = imaginary.map(|name| (name.to_owned(), None, Radical::root_of_unity(4)));
        let roots =
            roots.iter().map(|root| (root.spelling(1), Some(root.clone()), root.radical.clone()));
        for (name, root, radical) in unit.into_iter().chain(roots) {
            if field.notation().radicals.find(&radical, context)?.is_none() {
                names.push(name.clone());
                field = field.with_radical(
                    format!("Q({})", names.join(",")),
                    name,
                    root,
                    radical,
                    context,
                )?;
            }
        }
        Ok(field)
    }
}
