//! Exact division over Z, modulo word primes.
//!
//! Primes are added until their product exceeds each coefficient of `f - q * divisors`, which is
//! zero modulo each, and so zero. Long coefficients take a sparse division for each prime. A nearly
//! dense dividend goes to one variable by Kronecker's substitution: modulo a Fourier prime, one
//! transform of each polynomial gives the values of `q`, and one more its coefficients, which must
//! stay in their box. One that is dense up to a total degree takes values on a [`simplex`] instead.
//! Cost: for each prime, one of those divisions, or a transform for each distinct divisor and two
//! more.

use super::simplex::{self, DenseImage, raise_each};
use super::{Reducible, Reduction};
use crate::arith::ntt::{Ntt, fourier_primes};
use crate::arith::{Crt, Int, Reducer, height};
use crate::control::{Context, Result};
use crate::field::{Field, Integers, Ring, Transformable, WordPrime, linear};
use crate::sparse::{ExponentBox, Poly, Quotient};

/// A shorter dividend never repays a transform.
const LEAST_TERMS: usize = 200;
/// Nor does a shorter divisor repay reducing the dividend.
const LEAST_DIVISOR_TERMS: usize = 24;
/// This keeps the memory in proportion to the dividend.
const MOST_CELLS_PER_TERM: f64 = 40.0;
/// The Fourier primes hold several times this many bits.
const MOST_BITS: f64 = 40_000.0;
/// The variable is scaled by this, since divisors such as `x - y` vanish at roots of unity.
const TWIST: u64 = 0x1_9e37_79b9_7f4a;

type Power<'a> = simplex::Power<'a, Int>;

/// A bound on the logarithm of the sum of the sizes of a power's coefficients.
fn norm_bits(&(g, e): &Power) -> f64 {
    let shift = height(g.coefficients()).saturating_sub(64);
    let sum: f64 = g.coefficients().iter().map(|c| c.to_f64(shift).abs()).sum();
    e as f64 * (sum.log2() + shift as f64 + 1e-6)
}

fn is_primitive(g: &Poly<Int>) -> bool {
    Integers.common_content(&mut g.coefficients().iter()).is_one()
}

/// Nanoseconds for a product of integers of these lengths in a sum, from profiles.
fn long_product_time(a: f64, b: f64) -> f64 {
    25.0 + a * b / 3000.0
}

/// `f / g`, which may have this many `terms`; `None` if arithmetic over Z is quicker.
pub(super) fn sparse(
    f: &Poly<Int>,
    g: &Poly<Int>,
    terms: usize,
    context: &Context,
) -> Result<Option<Quotient<Int>>> {
    if g.len() < LEAST_DIVISOR_TERMS {
        return Ok(None);
    }
    let (bits, own) = (height(f.coefficients()), height(g.coefficients()));
    let product = long_product_time(own as f64, bits.saturating_sub(own) as f64);
    let primes = (1 + bits / 49) as f64;
    // What one prime takes for each pair of terms, and for each term of the dividend.
    let (pair, term) = (1.5, 20.0 + bits as f64 / 50.0);
    if own.min(bits.saturating_sub(own)) < 64 || product < 2.0 * pair * primes || !is_primitive(g) {
        return Ok(None);
    }
    let (norm, mut known) = (norm_bits(&(g, 1)).ceil() as u64, None);
    for field in fourier_primes().map(WordPrime::new) {
        let (Some(a), Some(b)) = (field.poly(f), field.poly(g)) else { return Ok(None) };
        let image = match field.quotient(&a, &b, terms, context)? {
            Quotient::Exact(image) => image,
            Quotient::Remainder => return Ok(Some(Quotient::Remainder)),
            Quotient::TooLong => return Ok(Some(Quotient::TooLong)),
        };
        let pairs = g.len() as f64 * image.len() as f64;
        context.check_memory(image.len(), 128 + bits as usize / 4)?;
        let (support, crt) = known.get_or_insert_with(|| (image.clone(), Crt::new(image.len())));
        if primes * (pair * pairs + term * f.len() as f64) > product * pairs
            || support.compare_monomials(&image).is_ne()
        {
            return Ok(None);
        }
        crt.push(field.modulus(), image.coefficients());
        if crt.modulus().bits() > bits.max(norm + crt.height()) + 2 {
            return Ok(Some(Quotient::Exact(image.with_coefficients(crt.symmetric()))));
        }
    }
    Ok(None)
}

/// `f` over the product of `powers`; `None` if sparse arithmetic is quicker.
pub(super) fn dense(
    f: &Poly<Int>,
    powers: &[Power],
    context: &Context,
) -> Result<Option<Quotient<Int>>> {
    if f.len() < LEAST_TERMS || powers.iter().map(|(g, e)| g.len() as u64 * e).sum::<u64>() < 8 {
        return Ok(None);
    }
    let degrees = f.degrees();
    let cells = ExponentBox::cells(&degrees);
    let fills_box = cells <= MOST_CELLS_PER_TERM * f.len() as f64;
    let simplex = simplex::Degrees::new(f, &degrees, powers);
    if !fills_box && simplex.is_none() {
        return Ok(None);
    }
    // Nanoseconds, from profiles: of division term by term, and of all that each prime takes.
    let sample = f.coefficients().iter().step_by(f.len() / LEAST_TERMS).map(Int::bits);
    let (bits, terms) = (sample.clone().max().unwrap_or(0) as f64, f.len() as f64);
    let (mut room, mut sparse, mut per_cell) = (degrees.clone(), 0.0, 20.0);
    let typical = sample.clone().sum::<u64>() as f64 / sample.len() as f64;
    let (least_share, pair_time) =
        simplex.as_ref().map_or((0.0, 0.0), |s| (s.share(), s.pair_time()));
    let (primes, mut rival) = ((1.0 + bits / 49.0).floor(), 0.0);
    for power @ &(g, e) in powers {
        let before = ExponentBox::cells(&room);
        for (left, own) in room.iter_mut().zip(g.degrees()) {
            let Some(rest) = u64::from(*left).checked_sub(u64::from(own).saturating_mul(e)) else {
                return Ok(Some(Quotient::Remainder));
            };
            *left = rest as u32;
        }
        let own = norm_bits(power) / e as f64;
        // A quotient's coefficients are shorter than most of the dividend's.
        let rest = (typical - own).max(0.0);
        let product = if rest.max(own) < 63.0 { 1.5 } else { long_product_time(own, rest) };
        // A quotient fills its box about as the dividend does. A power has its recurrence.
        let share = match e {
            1 => (ExponentBox::cells(&room) / cells).max(least_share),
            _ if powers.len() == 1 && ExponentBox::cells(&room) == 1.0 && e > 3 => 0.7,
            _ => (e - 1) as f64 * (ExponentBox::cells(&room) + before / 2.0) / (2.0 * cells),
        };
        let pairs = terms * share * (g.len() + 6) as f64;
        sparse += pairs * product;
        // Long coefficients can be divided prime by prime.
        rival += pairs * product.clamp(pair_time, pair_time * primes);
        per_cell += 7.0 + f64::from(e.ilog2());
    }
    let reducing = 4e3 + terms * (3.0 + bits / 50.0);
    let in_box = match fills_box {
        true => primes * (reducing + Ntt::size_for(cells as usize) as f64 * per_cell),
        false => f64::INFINITY,
    };
    let simplex = simplex.filter(|simplex| {
        let [once, each] = simplex.times();
        once + primes * (reducing + each) < in_box.min(rival)
    });
    let is_dear = simplex.is_none() && in_box > sparse || bits > MOST_BITS;
    if is_dear || !powers.iter().all(|(g, _)| is_primitive(g)) {
        return Ok(None);
    }
    match simplex {
        Some(simplex) => on_simplex(f, powers, simplex, context),
        None => by_values(f, powers, &degrees, &room, context),
    }
}

/// The `len` coefficients of the quotient by primitive divisors, from their `image` modulo each
/// prime, made a polynomial by `finish`. `None` if the primes run out.
fn by_primes(
    f: &Poly<Int>,
    powers: &[Power],
    len: usize,
    mut image: impl FnMut(&WordPrime) -> Result<DenseImage>,
    finish: impl FnOnce(Vec<Int>) -> Result<Poly<Int>>,
    context: &Context,
) -> Result<Option<Quotient<Int>>> {
    let (bits, norm) =
        (height(f.coefficients()), powers.iter().map(norm_bits).sum::<f64>().ceil() as u64);
    context.check_memory(len, 128 + bits as usize / 4)?;
    let mut crt = Crt::new(len);
    for field in fourier_primes().map(WordPrime::new) {
        match image(&field)? {
            DenseImage::Quotient(image) => crt.push(field.modulus(), &image),
            DenseImage::Remainder => return Ok(Some(Quotient::Remainder)),
            DenseImage::Unlucky => continue,
        }
        if crt.modulus().bits() > bits.max(norm + crt.height()) + 2 {
            return Ok(Some(Quotient::Exact(finish(crt.symmetric())?)));
        }
    }
    Ok(None)
}

fn on_simplex(
    f: &Poly<Int>,
    powers: &[Power],
    degrees: simplex::Degrees,
    context: &Context,
) -> Result<Option<Quotient<Int>>> {
    context.note(|| "by values on a simplex");
    let division = simplex::Division::new(degrees, f, powers, context)?;
    let image = |field: &WordPrime| {
        let mut reducer = Reducer::new(field.modulus());
        let reduce = |g: &Poly<Int>| g.coefficients().iter().map(|c| reducer.residue(c)).collect();
        let operands = [f].into_iter().chain(powers.iter().map(|(g, _)| *g));
        let residues: Vec<Vec<_>> = operands.map(reduce).collect();
        division.image(field, &Vec::from_iter(residues.iter().map(Vec::as_slice)), context)
    };
    let finish = |dense| division.quotient(&Integers, f.layout(), dense, context);
    by_primes(f, powers, division.len(), image, finish, context)
}

/// For a quotient of the degrees `room`.
fn by_values(
    f: &Poly<Int>,
    powers: &[Power],
    degrees: &[u32],
    room: &[u32],
    context: &Context,
) -> Result<Option<Quotient<Int>>> {
    let cells = ExponentBox(degrees);
    let whole = cells.places(f);
    let parts: Vec<_> = powers.iter().map(|(g, _)| cells.places(g)).collect();
    let degree = parts.iter().zip(powers).map(|(places, (_, e))| places[0] * *e as usize).sum();
    let Some(length) = (whole[0] + 1).checked_sub(degree).filter(|&length| length > 0) else {
        return Ok(Some(Quotient::Remainder));
    };
    let mut inside = cells.places_within(room);
    inside.retain(|&place| place < length);
    let size = Ntt::size_for(whole[0] + 1);
    context.check_memory(size, 64)?;
    let image = |field: &WordPrime| {
        let ntt = field.tables(size, size, context)?;
        let twists = geometric_sequence(field, TWIST, whole[0] + 1);
        let mut reducer = Reducer::new(field.modulus());
        let mut transform = |g: &Poly<Int>, places: &[usize]| {
            let mut dense = field.zeros(places[0] + 1);
            places.iter().zip(g.coefficients()).for_each(|(&i, c)| dense[i] = reducer.residue(c));
            field.mul_each(&mut dense, &twists);
            ntt.forward(&dense, size, context)
        };
        let mut product = Vec::new();
        for (&(g, e), places) in powers.iter().zip(&parts) {
            let mut power = ntt.values(&transform(g, places)?);
            raise_each(field, &mut power, e);
            field.mul_each(&mut power[..product.len()], &product);
            product = power;
        }
        if !linear::invert_rows(field, &mut product, 1 << (size.ilog2() / 2)) {
            return Ok(DenseImage::Unlucky);
        }
        let terms = [[&transform(f, &whole)?, &ntt.spectrum(&product)]];
        let mut dense = ntt.products(&terms, size, 0..size, context)?;
        field.mul_each(&mut dense[..length], &geometric_sequence(field, field.inv(&TWIST), length));
        let image: Vec<_> = inside.iter().map(|&place| std::mem::take(&mut dense[place])).collect();
        let is_inside = dense.iter().all(|&outside| outside == 0);
        Ok(if is_inside { DenseImage::Quotient(image) } else { DenseImage::Remainder })
    };
    let finish = |coefficients: Vec<Int>| {
        let mut dense = Integers.zeros(length);
        inside.iter().zip(coefficients).for_each(|(&place, c)| dense[place] = c);
        Ok(cells.unflatten(&Integers, f.layout(), dense, room).expect("its places are inside"))
    };
    by_primes(f, powers, inside.len(), image, finish, context)
}

/// As `Ring::powers`, in vector lanes.
fn geometric_sequence(field: &WordPrime, mut ratio: u64, count: usize) -> Vec<u64> {
    let mut powers = Vec::with_capacity(count);
    powers.push(1);
    while powers.len() < count {
        let known = powers.len();
        powers.extend_from_within(..known.min(count - known));
        field.scale(&mut powers[known..], &ratio);
        ratio = field.mul(&ratio, &ratio);
    }
    powers
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::sparse::testing::{random_poly, seeded};

    #[test]
    fn values_give_exact_quotients_and_refuse_others() {
        let (ring, context, mut random) = (&Integers, &Context::default(), seeded(5));
        for variables in 1..4 {
            let [a, b, q] =
                [(); 3].map(|()| random_poly(ring, variables, 12, 2, &mut random).normalized(ring));
            // It vanishes at a root of unity.
            let c = Poly::from_dense(ring, a.layout(), 0, vec![(-1).into(), Int::ONE]);
            let powers = [(&a, 1), (&b, 3), (&c, 2)];
            let times = |f: Poly<_>, (g, e): &Power| {
                f.mul(ring, &g.pow(ring, *e, context).unwrap(), context).unwrap()
            };
            let divide = |f: &Poly<_>| {
                by_values(f, &powers, &f.degrees(), &q.degrees(), context).unwrap().unwrap().exact()
            };
            let f = powers.iter().fold(q.clone(), times);
            assert_eq!(divide(&f), Some(q.clone()));
            // Right modulo the first two primes only.
            let error = fourier_primes().take(2).fold(Int::ONE, |product, p| &product * &p.into());
            assert_eq!(divide(&f.add(ring, &a.scaled(ring, &error), context).unwrap()), None);
        }
    }

    #[test]
    fn a_simplex_gives_exact_quotients_and_refuses_others() {
        let (ring, context, mut random) = (&Integers, &Context::default(), seeded(7));
        let [g, q] = [4, 3].map(|degree| {
            let terms = (0..4).map(|j| {
                let c = Int::from(random.random_range(-1 << 20..1 << 20) | 1);
                Poly::term(ring, &[0, 1, 9, 2].map(|own| u32::from(own == j)), c)
            });
            let linear = terms.reduce(|a, b| a.add(ring, &b, context).unwrap()).unwrap();
            linear.pow(ring, degree, context).unwrap().normalized(ring)
        });
        let divide = |f: &Poly<_>| {
            let degrees = simplex::Degrees::new(f, &f.degrees(), &[(&g, 2)]).unwrap();
            on_simplex(f, &[(&g, 2)], degrees, context).unwrap().unwrap().exact()
        };
        let f = g.pow(ring, 2, context).unwrap().mul(ring, &q, context).unwrap();
        assert_eq!(divide(&f), Some(q.clone()));
        let error = fourier_primes().take(2).fold(Int::ONE, |product, p| &product * &p.into());
        assert_eq!(divide(&f.add(ring, &q.scaled(ring, &error), context).unwrap()), None);
    }

    #[test]
    fn long_coefficients_divide_prime_by_prime() {
        let (ring, context, mut random) = (&Integers, &Context::default(), seeded(6));
        let [g, q] = [(); 2].map(|()| {
            let short = random_poly(ring, 2, 200, 9, &mut random);
            short.map(ring, |c| &(&c.abs() + &Int::from(1 << 30)).pow(15) + c).normalized(ring)
        });
        let divide = |f: &Poly<_>| sparse(f, &g, usize::MAX, context).unwrap().unwrap().exact();
        let f = g.mul(ring, &q, context).unwrap();
        assert_eq!(divide(&f), Some(q.clone()));
        let error = fourier_primes().take(2).fold(Int::ONE, |product, p| &product * &p.into());
        assert_eq!(divide(&f.add(ring, &q.scaled(ring, &error), context).unwrap()), None);
    }
}
