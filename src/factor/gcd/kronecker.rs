//! The gcd of polynomials in a small box of exponents, from one univariate gcd.
//!
//! Kronecker's substitution is a homomorphism, one to one within the box. So the image of the gcd
//! divides the gcd of the images, and a common divisor whose image is all of that, up to a power of
//! the variable, is the gcd. The cofactors' images may share a factor, about once in `q` times over
//! GF(q), and then there is no answer. Cost: a gcd of the length of the box, and two divisions. It
//! needs no points, so no extension of a small field.

use super::{Common, Pair};
use crate::control::{Context, Result};
use crate::modular::Reducible;
use crate::sparse::{ExponentBox, Poly};

/// The box that breaks even with the lift has about this many cells, over the root of the bits of a
/// coefficient. Fitted to 7,000 random pairs in 15 domains, as are the others here.
const CELLS: f64 = 1600.0;
/// Past this length, and in an extension, both ways slow down alike.
const MOST_BITS: f64 = 128.0;
/// Over GF(2) the images are packed.
const BINARY_CELLS: f64 = 4000.0;
/// In two variables the rival is Brown's method, which is quicker than the lift.
const BROWN_ADVANTAGE: f64 = 2.5;
/// From this [`load`], images at a point show a pair coprime sooner.
pub(super) const COPRIME_LOAD: f64 = 0.4;

/// The size of the box up to these `degrees`, over that of the largest in which this is the quickest
/// gcd. The coefficients are like those of `sample`.
pub(in crate::factor) fn load<D: Reducible>(
    ring: &D,
    sample: &Poly<D::Elem>,
    degrees: &[u32],
) -> f64 {
    let is_bivariate = degrees.iter().filter(|&&degree| degree > 0).count() == 2;
    let cells = ExponentBox::cells(degrees) * if is_bivariate { BROWN_ADVANTAGE } else { 1.0 };
    if cells > BINARY_CELLS {
        return f64::INFINITY;
    }
    let p = ring.characteristic();
    let bits = match p.to_u64() {
        // A number field has no univariate gcd of its own to offer.
        Some(0) if ring.is_field() => return f64::INFINITY,
        Some(0) => 2.0 * ring.height(sample.coefficients()) as f64,
        _ if ring.prices().bits > p.bits() as f64 => MOST_BITS,
        Some(2) => return cells / BINARY_CELLS,
        _ => p.bits() as f64,
    };
    cells * bits.min(MOST_BITS).sqrt() / CELLS
}

/// The gcd of a `pair` without monomial content, unless the images share more than that.
pub(super) fn common<D: Reducible>(
    ring: &D,
    pair: Pair<D>,
    (degrees, highest): (&[Vec<u32>; 2], &[u32]),
    context: &Context,
) -> Result<Option<Common<D::Elem>>> {
    let (cells, layout) = (ExponentBox(highest), pair[0].layout().wider(pair[1].layout()));
    let [a, b] = pair.map(|f| cells.flatten(ring, f, context));
    let (a, b) = (a?, b?);
    let orders = [&a, &b].map(|f| f.iter().take_while(|c| ring.is_zero(c)).count());
    let Some([image, a, b]) = ring.gcd_dense(&a[orders[0]..], &b[orders[1]..], context)? else {
        return Ok(None);
    };
    if image.len() == 1 {
        return Ok(Some(Common::bare(Poly::constant(ring, highest.len(), ring.one()))));
    }
    let least =
        |[a, b]: &[Vec<u32>; 2]| a.iter().zip(b).map(|(a, b)| *a.min(b)).collect::<Vec<_>>();
    let shifted = |dense: &[D::Elem], order: usize, room: &[u32]| {
        let mut whole = vec![ring.zero(); order];
        whole.extend_from_slice(dense);
        cells.unflatten(ring, layout, whole, room)
    };
    // The gcd's first and last monomials divide those of both inputs.
    let firsts = cells.places_within(&least(&pair.map(|f| f.exponents(0))));
    let lasts = cells.places_within(&least(&pair.map(|f| f.exponents(f.len() - 1))));
    let fits = |order: &usize| firsts.binary_search(&(order + image.len() - 1)).is_ok();
    for order in lasts.into_iter().filter(fits) {
        context.poll()?;
        let Some(gcd) = shifted(&image, order, &least(degrees)) else { continue };
        let cofactor = |side: usize, image: &[D::Elem]| -> Result<_> {
            if image.is_empty() {
                return Ok(ring.quotient(pair[side], &gcd, usize::MAX, context)?.exact());
            }
            let room: Vec<_> =
                degrees[side].iter().zip(gcd.degrees()).map(|(a, b)| a - b).collect();
            Ok(shifted(image, orders[side] - order, &room))
        };
        if let Some(a) = cofactor(0, &a)?
            && let Some(b) = cofactor(1, &b)?
        {
            return Ok(Some(Common { gcd, cofactors: [Some(a), Some(b)] }));
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::super::{images, primitive_gcd};
    use super::*;
    use crate::control::{Method, Options};
    use crate::factor::strategy::irreducibles;
    use crate::field::{Integers, WordPrime};
    use crate::sparse::testing::{random_poly, seeded};

    /// How many pairs were shown coprime, had their gcd found, and were passed on.
    fn agrees_with_lifting<D: Reducible>(ring: &D) -> [usize; 3] {
        let (context, mut random, mut seen) = (&Context::default(), seeded(4), [0; 3]);
        let lifting = &Context::new(&Options::new().method(Method::SparseHensel));
        for round in 0..120 {
            let terms = [1 + round % 5, 2 + round % 7, 4];
            let [g, a, b] = terms.map(|len| random_poly(ring, 2 + round % 2, len, 2, &mut random));
            if [&g, &a, &b].iter().any(|f| f.is_zero()) {
                continue;
            }
            let [a, b] =
                [a, b].map(|f| f.mul(ring, &g, context).unwrap().without_monomial_content());
            let (pair, degrees) = ([&a, &b], [a.degrees(), b.degrees()]);
            let found = common(ring, pair, (&degrees, &images::highest(&degrees)), context);
            let Some(found) = found.unwrap().map(|found| found.normalized(ring)) else {
                seen[2] += 1;
                continue;
            };
            let lifted = primitive_gcd(ring, pair, irreducibles, lifting, &mut random).unwrap();
            assert_eq!(found.gcd, lifted.gcd);
            seen[usize::from(!found.gcd.is_constant())] += 1;
            for (f, cofactor) in pair.into_iter().zip(found.cofactors) {
                let product = cofactor.map(|q| q.mul(ring, &found.gcd, context).unwrap());
                assert!(product.map_or(found.gcd.is_constant(), |product| product == *f));
            }
        }
        seen
    }

    #[test]
    fn it_answers_most_pairs_as_lifting_does() {
        let large = [agrees_with_lifting(&Integers), agrees_with_lifting(&WordPrime::new(32003))];
        assert!(large.iter().all(|&[a, b, c]| a > 15 && b > 80 && c < 10), "{large:?}");
        let small = [2, 3].map(|p| agrees_with_lifting(&WordPrime::new(p)));
        assert!(small.as_flattened().iter().all(|&count| count > 5), "{small:?}");
    }

    #[test]
    fn a_factor_of_the_images_alone_is_no_answer() {
        // Both vanish where x and y are 1, which is on the curve of the substitution.
        let (ring, context) = (&Integers, &Context::default());
        let [a, b] = [[1, 1, -2], [1, 2, -3]].map(|c| {
            let c = c.map(Into::into).to_vec();
            Poly::from_exponents(ring, 2, &[1, 0, 0, 1, 0, 0], c, context).unwrap()
        });
        let degrees = [a.degrees(), b.degrees()];
        assert!(common(ring, [&a, &b], (&degrees, &[1, 1]), context).unwrap().is_none());
    }
}
