//! Equal-degree factorization, and roots.
//!
//! The trace of a residue is a constant modulo each factor. Characters of those constants separate
//! the factors, or in characteristic 2 their absolute traces do. In a large field, the constants
//! are first found as the roots of a polynomial of lower degree.
//! Sources: Cantor and Zassenhaus, "A new algorithm for factoring polynomials over finite fields"
//! (1981); Shoup, "On the deterministic complexity of factoring polynomials over finite fields"
//! (1990).

use super::characters::{Characters, Unity, random_in};
use super::compose::Map;
use super::frobenius::{Conjugations, Frobenius, iterate};
use super::quadratic::quadratic_formula;
use crate::arith::Int;
use crate::control::{Context, Error, ErrorKind, Random, Result};
use crate::field::{FiniteField, linear};
use crate::univariate::basic::{subtract, trimmed};
use crate::univariate::residues::Residues;
use crate::univariate::{gcd, make_monic, mul, quotient};

/// The elimination for a minimal polynomial is cubic in the number of factors.
const MOST_VALUES: usize = 64;

/// Where the elements that split a product of equal degrees come from.
pub(in crate::univariate) enum Splitting<'a> {
    Random(&'a mut Random),
    /// Traces of a basis over the prime field, shifted by 0, 1, 2 and so on.
    Sweep,
}

/// The distinct roots of the nonzero `f`.
pub(in crate::univariate) fn roots_with<F: FiniteField>(
    field: &F,
    f: &[F::Elem],
    context: &Context,
    splitting: &mut Splitting,
) -> Result<Vec<F::Elem>> {
    let (mut f, mut factors) = (f.to_vec(), Vec::new());
    make_monic(field, &mut f);
    if let Some(pair) = quadratic_formula(field, &f, context)? {
        let mut roots: Vec<_> = pair.iter().flatten().map(|r| field.neg(r)).collect();
        roots.dedup();
        return Ok(roots);
    }
    if f.len() > 2 {
        let mut frobenius = Frobenius::new(&mut Residues::new(field, &f, context)?)?;
        let mut vanishing = std::mem::take(&mut frobenius.image);
        subtract(field, &mut vanishing, &[field.zero(), field.one()]);
        let linear = gcd(field, &f, &vanishing, context)?;
        split(field, (linear, 1), &mut frobenius, &mut factors, context, splitting)?;
    } else {
        factors.extend((f.len() == 2).then_some(f));
    }
    Ok(factors.iter().map(|g| field.neg(&g[0])).collect())
}

/// Appends the factors of `f`, a product of distinct irreducibles of one `degree`. `frobenius` is
/// that of a multiple of `f`.
pub(super) fn split<F: FiniteField>(
    field: &F,
    (f, degree): (Vec<F::Elem>, usize),
    frobenius: &mut Frobenius<F::Elem>,
    factors: &mut Vec<Vec<F::Elem>>,
    context: &Context,
    splitting: &mut Splitting,
) -> Result<()> {
    if f.len() <= degree + 1 {
        factors.extend((f.len() > 1).then_some(f));
        return Ok(());
    }
    let (mut pieces, unity) = (vec![f], &mut Unity::new());
    if let (1, Splitting::Random(random)) = (degree, &mut *splitting)
        && let Some(characters) = frobenius.characters.take()
    {
        pieces = characters.separate(field, (pieces.remove(0), 1), unity, context, random)?;
    }
    let (of_prime, conjugations) = frobenius.of_prime.as_ref().map(|(h, maps)| (h, maps)).unzip();
    let image = if degree > 1 { frobenius.image.clone() } else { Vec::new() };
    // Pieces come with `x^q`, `x^p`, and a trace that may still split them.
    let mut pending = vec![(pieces, [image, of_prime.cloned().unwrap_or_default(), Vec::new()])];
    while let Some((pieces, known)) = pending.pop() {
        for g in pieces {
            if g.len() == degree + 1 {
                factors.push(g);
            } else if let Some(Some(pair)) = quadratic_formula(field, &g, context)? {
                factors.extend(pair.map(|r| vec![r, field.one()]));
            } else {
                let ring = Residues::new(field, &g, context)?;
                let [image, of_prime, trace] = known.each_ref().map(|a| ring.residue(a));
                let (image, of_prime, mut trace) = (image?, of_prime?, trace?);
                let mut product = Product { ring, degree, image, of_prime, conjugations };
                let pieces = match splitting {
                    Splitting::Random(random) => {
                        product.random_pieces(&mut trace, unity, random)?
                    }
                    Splitting::Sweep => product.swept_pieces()?,
                };
                let mut known = [product.image, product.of_prime, trace];
                known.iter_mut().for_each(|a| a.truncate(trimmed(field, a).len()));
                pending.push((pieces, known));
            }
        }
    }
    Ok(())
}

/// Splits the modulus, whose factors have one `degree`, by the values of `a`, which lie in the
/// subfield of this `order`. Makes at least two pieces about half the time, unless `a` is constant.
pub(super) fn by_values<F: FiniteField>(
    ring: &mut Residues<F>,
    (mut a, order): (Vec<F::Elem>, &Int),
    degree: usize,
    unity: &mut Unity<F::Elem>,
    random: &mut Random,
) -> Result<Vec<Vec<F::Elem>>> {
    if !order.is_odd() {
        return by_gcd(ring, &a);
    }
    a[0] = ring.field.add(&a[0], &random_in(ring.field, order, random));
    let characters = Characters::new(ring, Some(&a), order, ring.degree() / degree)?;
    characters.separate(ring.field, (ring.modulus().to_vec(), degree), unity, ring.context, random)
}

/// The gcd of the modulus and `a`, and its cofactor, without a constant.
fn by_gcd<F: FiniteField>(ring: &Residues<F>, a: &[F::Elem]) -> Result<Vec<Vec<F::Elem>>> {
    let (field, f) = (ring.field, ring.modulus());
    let divisor = gcd(field, f, trimmed(field, a), ring.context)?;
    let mut pieces = vec![quotient(field, f, &divisor, ring.context)?, divisor];
    pieces.retain(|g| g.len() > 1);
    Ok(pieces)
}

/// The residues modulo a product of two or more irreducibles of one degree.
struct Product<'a, F: FiniteField> {
    ring: Residues<'a, F>,
    degree: usize,
    /// `x^q` above degree 1, and `x^p` where there are conjugations.
    image: Vec<F::Elem>,
    of_prime: Vec<F::Elem>,
    conjugations: Option<&'a Conjugations>,
}

impl<F: FiniteField> Product<'_, F> {
    fn is_constant(&self, a: &[F::Elem]) -> bool {
        trimmed(self.ring.field, a).len() < 2
    }

    fn random_pieces(
        &mut self,
        trace: &mut Vec<F::Elem>,
        unity: &mut Unity<F::Elem>,
        random: &mut Random,
    ) -> Result<Vec<Vec<F::Elem>>> {
        let (field, n) = (self.ring.field, self.ring.degree());
        let (order, p) = (field.order(), field.characteristic());
        // A power costs a product for each bit, and the minimal polynomial one for each factor.
        let mut few = self.degree > 1
            && order.bits() >= 16
            && n / self.degree <= MOST_VALUES.min(2 * order.bits() as usize);
        loop {
            self.ring.context.poll()?;
            if self.is_constant(trace) {
                *trace = self.trace((0..n).map(|_| field.random(random)).collect())?;
                continue;
            }
            let mut a = trace.clone();
            let pieces = if std::mem::take(&mut few) {
                self.by_minimal_polynomial(&a, random)?
            } else if self.conjugations.is_some() || !p.is_odd() {
                field.scale(&mut a, &field.random_nonzero(random));
                let a = self.absolute_trace(a)?;
                by_values(&mut self.ring, (a, &p), self.degree, unity, random)?
            } else {
                by_values(&mut self.ring, (a, &order), self.degree, unity, random)?
            };
            if pieces.len() > 1 {
                return Ok(pieces);
            }
        }
    }

    fn swept_pieces(&mut self) -> Result<Vec<Vec<F::Elem>>> {
        let (field, n) = (self.ring.field, self.ring.degree());
        let p = field.characteristic();
        for power in 1..n {
            let mut monomial = field.zeros(n);
            monomial[power] = field.one();
            let trace = self.trace(monomial)?;
            if self.is_constant(&trace) {
                continue;
            }
            for index in 0..field.degree() {
                let mut coordinates = vec![Int::ZERO; index];
                coordinates.push(Int::ONE);
                let mut a = trace.clone();
                field.scale(&mut a, &field.element(&coordinates));
                a = self.absolute_trace(a)?;
                // Some shift makes one value of `a` zero, so the sweep ends within `p` steps.
                while !self.is_constant(&a) {
                    self.ring.context.poll()?;
                    let mut character = self.ring.pow(Some(&a), &p.div_mod(&2.into()).0)?;
                    character[0] = field.sub(&character[0], &field.one());
                    let pieces = by_gcd(&self.ring, &character)?;
                    if pieces.len() > 1 {
                        return Ok(pieces);
                    }
                    a[0] = field.add(&a[0], &field.one());
                }
            }
        }
        Err(Error::new(ErrorKind::Internal, "no trace separates factors of equal degree"))
    }

    /// Finds the values of `trace`, and halves their set until each has its own piece. The minimal
    /// polynomial comes from a few coordinates of the powers; a wrong one only splits less.
    fn by_minimal_polynomial(
        &mut self,
        trace: &[F::Elem],
        random: &mut Random,
    ) -> Result<Vec<Vec<F::Elem>>> {
        let (field, context, n) = (self.ring.field, self.ring.context, self.ring.degree());
        let (count, mut powers) = (n / self.degree, field.zeros(n));
        powers[0] = field.one();
        powers.extend_from_slice(trace);
        let prepared = self.ring.prepare(trace)?;
        for i in 2..=count {
            powers.extend_from_within((i - 1) * n..);
            self.ring.mul_prepared(&mut powers[i * n..], trace, prepared.as_ref().as_slice())?;
        }
        let row = |j: usize| powers[j..].iter().step_by(n).cloned();
        let mut system: Vec<_> = (0..n.min(count + 2)).flat_map(row).collect();
        let pivots = linear::row_reduce(field, &mut system, count + 1);
        let degree = (0..count).find(|&i| pivots.get(i) != Some(&i)).unwrap_or(count);
        let lower = system.chunks(count + 1).take(degree).map(|row| field.neg(&row[degree]));
        let minimal: Vec<_> = lower.chain([field.one()]).collect();
        let values = roots_with(field, &minimal, context, &mut Splitting::Random(random))?;
        let (mut pending, mut pieces) = (vec![(self.ring.modulus().to_vec(), &values[..])], vec![]);
        while let Some((g, values)) = pending.pop() {
            if values.len() < 2 {
                pieces.extend((g.len() > 1).then_some(g));
                continue;
            }
            let ((low, high), mut vanishing) =
                (values.split_at(values.len() / 2), vec![field.one()]);
            for value in low {
                vanishing = mul(field, &vanishing, &[field.neg(value), field.one()], context)?;
            }
            let mut probe = field.zeros(n);
            field.combine_rows(&mut probe, &vanishing, &powers, n);
            let part = gcd(field, &g, trimmed(field, &probe), context)?;
            pending.extend([(quotient(field, &g, &part, context)?, high), (part, low)]);
        }
        Ok(pieces)
    }

    /// The sum of `a^(p^i)` for `i` below the degree of the field.
    fn absolute_trace(&mut self, mut a: Vec<F::Elem>) -> Result<Vec<F::Elem>> {
        let (field, ring) = (self.ring.field, &mut self.ring);
        // A composition for the sum doubles the cost of the conjugations, and squares are cheap.
        if self.conjugations.is_some() && (field.characteristic().is_odd() || field.degree() > 256)
        {
            return Ok(
                iterate(ring, &self.of_prime, field.degree(), Some(&a), self.conjugations)?.1
            );
        }
        let mut sum = a.clone();
        for _ in 1..field.degree() {
            a = ring.pow(Some(&a), &field.characteristic())?;
            field.add_each(&mut sum, &a);
        }
        Ok(sum)
    }

    /// The sum of `a^(q^i)` for `i` below the degree of the factors.
    fn trace(&mut self, a: Vec<F::Elem>) -> Result<Vec<F::Elem>> {
        let (field, ring) = (self.ring.field, &mut self.ring);
        if self.degree == 1 {
            return Ok(a);
        }
        if !ring.prefers_matrices() && self.degree > 8 {
            return Ok(iterate(ring, &self.image, self.degree, Some(&a), None)?.1);
        }
        let (map, mut sum) = (Map::frobenius(ring, &self.image, 1, self.degree - 1)?, a.clone());
        for _ in 1..self.degree {
            sum = map.apply(ring, &sum)?;
            field.add_each(&mut sum, &a);
        }
        Ok(sum)
    }
}
