//! Equal-degree factorization.
//!
//! The trace of a residue is a constant modulo each factor. A quadratic character, or in
//! characteristic 2 an absolute trace, of those constants separates the factors.
//! Sources: von zur Gathen and Shoup, "Computing Frobenius maps and factoring polynomials" (1992);
//! Shoup, "On the deterministic complexity of factoring polynomials over finite fields" (1990).

use super::compose::{MATRIX_DEGREE, Map};
use super::quadratic_formula;
use crate::arith::Int;
use crate::control::{Context, Error, ErrorKind, Random, Result};
use crate::field::FiniteField;
use crate::univariate::basic::trimmed;
use crate::univariate::residues::Residues;
use crate::univariate::{gcd, quotient};

/// Where the elements that split a product of equal degrees come from.
pub(in crate::univariate) enum Splitting<'a> {
    Random(&'a mut Random),
    /// Traces of a basis over the prime field, shifted by 0, 1, 2 and so on.
    Sweep,
}

/// Appends the factors of `f`, a product of distinct irreducibles of one `degree`. Above degree 1,
/// `frobenius` is `x^q` modulo a multiple of `f`.
pub(super) fn split<F: FiniteField>(
    field: &F,
    f: Vec<F::Elem>,
    degree: usize,
    frobenius: &[F::Elem],
    factors: &mut Vec<Vec<F::Elem>>,
    context: &Context,
    splitting: &mut Splitting,
) -> Result<()> {
    if f.len() == degree + 1 {
        factors.push(f);
        return Ok(());
    }
    // Each piece comes with `x^q` and with a trace that may still split it.
    let mut pending = vec![(f, frobenius.to_vec(), Vec::new())];
    while let Some((g, frobenius, trace)) = pending.pop() {
        if g.len() == degree + 1 {
            factors.push(g);
        } else if let Some(Some(pair)) = quadratic_formula(field, &g) {
            factors.extend(pair.map(|r| vec![r, field.one()]));
        } else {
            let ring = Residues::new(field, &g, context)?;
            let (frobenius, mut trace) = (ring.residue(&frobenius)?, ring.residue(&trace)?);
            let mut product = Product { ring, degree, frobenius };
            let divisor = match splitting {
                Splitting::Random(random) => product.random_divisor(&mut trace, random)?,
                Splitting::Sweep => product.swept_divisor()?,
            };
            let cofactor = quotient(field, &g, &divisor, context)?;
            pending.push((cofactor, product.frobenius.clone(), trace.clone()));
            pending.push((divisor, product.frobenius, trace));
        }
    }
    Ok(())
}

/// The residues modulo a product of two or more irreducibles of one degree.
struct Product<'a, F: FiniteField> {
    ring: Residues<'a, F>,
    degree: usize,
    frobenius: Vec<F::Elem>,
}

impl<F: FiniteField> Product<'_, F> {
    fn is_constant(&self, a: &[F::Elem]) -> bool {
        trimmed(self.ring.field, a).len() < 2
    }

    fn random_divisor(
        &mut self,
        trace: &mut Vec<F::Elem>,
        random: &mut Random,
    ) -> Result<Vec<F::Elem>> {
        let (field, n) = (self.ring.field, self.ring.degree());
        let (order, two) = (field.order(), Int::from(2));
        loop {
            self.ring.context.poll()?;
            if self.is_constant(trace) {
                *trace = self.trace((0..n).map(|_| field.random(random)).collect())?;
                continue;
            }
            let mut a = trace.clone();
            let divisor = if let Some(divisor) = self.solve_pair(trace)? {
                Some(divisor)
            } else if field.characteristic() == two {
                field.scale(&mut a, &field.random_nonzero(random));
                let a = self.absolute_trace(a)?;
                self.proper_divisor(&a)?
            } else {
                a[0] = field.random(random);
                self.character_divisor(&a, &order)?
            };
            if let Some(divisor) = divisor {
                return Ok(divisor);
            }
        }
    }

    fn swept_divisor(&mut self) -> Result<Vec<F::Elem>> {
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
                    if let Some(divisor) = self.character_divisor(&a, &p)? {
                        return Ok(divisor);
                    }
                    a[0] = field.add(&a[0], &field.one());
                }
            }
        }
        Err(Error::new(ErrorKind::Internal, "no trace separates factors of equal degree"))
    }

    /// With two factors, the two values of a trace are the roots of a quadratic.
    fn solve_pair(&mut self, trace: &[F::Elem]) -> Result<Option<Vec<F::Elem>>> {
        let field = self.ring.field;
        if self.ring.degree() != 2 * self.degree || field.as_word_prime().is_none() {
            return Ok(None);
        }
        let (mut a, top) = (trace.to_vec(), trimmed(field, trace).len() - 1);
        self.ring.multiply(&mut a, None, false)?;
        let sum = field.mul(&a[top], &field.inv(&trace[top]));
        let product = field.sub(&field.mul(&sum, &trace[0]), &a[0]);
        let Some(Some([root, _])) =
            quadratic_formula(field, &[product, field.neg(&sum), field.one()])
        else {
            return Ok(None);
        };
        a.clone_from_slice(trace);
        a[0] = field.add(&a[0], &root);
        self.proper_divisor(&a)
    }

    /// Separates the factors at which `a`, with values in the field of this `order`, is a nonzero
    /// square from the others.
    fn character_divisor(&mut self, a: &[F::Elem], order: &Int) -> Result<Option<Vec<F::Elem>>> {
        let field = self.ring.field;
        let mut character = self.ring.pow(Some(a), &order.div_mod(&2.into()).0)?;
        character[0] = field.sub(&character[0], &field.one());
        self.proper_divisor(&character)
    }

    fn proper_divisor(&self, a: &[F::Elem]) -> Result<Option<Vec<F::Elem>>> {
        let (field, f) = (self.ring.field, self.ring.modulus());
        let divisor = gcd(field, f, trimmed(field, a), self.ring.context)?;
        Ok((divisor.len() > 1 && divisor.len() < f.len()).then_some(divisor))
    }

    /// The sum of `a^(p^i)` for `i` below the degree of the field.
    fn absolute_trace(&mut self, mut a: Vec<F::Elem>) -> Result<Vec<F::Elem>> {
        let (field, mut sum) = (self.ring.field, a.clone());
        for _ in 1..field.degree() {
            a = self.ring.pow(Some(&a), &field.characteristic())?;
            field.add_each(&mut sum, &a);
        }
        Ok(sum)
    }

    /// The sum of `a^(q^i)` for `i` below the degree of the factors.
    fn trace(&mut self, a: Vec<F::Elem>) -> Result<Vec<F::Elem>> {
        let (field, ring) = (self.ring.field, &mut self.ring);
        let mut sum = a.clone();
        if self.degree == 1 {
            return Ok(sum);
        }
        let doubling = ring.degree() > MATRIX_DEGREE && self.degree > 8;
        let uses = if doubling { self.degree.ilog2() as usize } else { self.degree - 1 };
        let map = Map::frobenius(ring, &self.frobenius, 1, uses)?;
        if !doubling {
            for _ in 1..self.degree {
                sum = map.apply(ring, &sum)?;
                field.add_each(&mut sum, &a);
            }
            return Ok(sum);
        }
        // `sum` has k terms and `image` is x^(q^k), as k runs through the leading bits.
        let mut image = self.frobenius.clone();
        for bit in (0..self.degree.ilog2()).rev() {
            let double = Map::new(ring, &image, 2)?;
            let upper = double.apply(ring, &sum)?;
            field.add_each(&mut sum, &upper);
            image = double.apply(ring, &image)?;
            if self.degree >> bit & 1 == 1 {
                (sum, image) = (map.apply(ring, &sum)?, map.apply(ring, &image)?);
                field.add_each(&mut sum, &a);
            }
        }
        Ok(sum)
    }
}
