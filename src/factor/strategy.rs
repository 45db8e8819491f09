//! The order of the steps of a factorization, and the choice among them.
//!
//! Each step proves a part irreducible, replaces it by exact divisors that start over, or passes.

use std::borrow::Cow;

use num_integer::Integer;

use super::cost::Budget;
use super::shortcuts::Shortcuts;
use super::verdict::Verdict;
use super::{capelli, content, high_multiplicity, lifting, quadratic, ratio_matching};
use crate::arith::prime_divisors;
use crate::control::{Context, Method, Phase, Random, Result};
use crate::exponents::{self, Deflation, FreimanModel, Polygon, Substitution};
use crate::modular::Reducible;
use crate::sparse::{Poly, Powers, dense_length};

/// Up to this degree, univariate factoring deals with a polynomial in a power of `x` sooner than
/// certificates do.
const DENSE_DEGREE: u32 = 64;
/// Over Z it knows the cyclotomic polynomials, and is the quicker way while they are this short.
const CYCLOTOMIC_DEGREE: u64 = 1 << 20;
/// Nanoseconds for each term to write it in a Freiman model.
const MODEL_TIME: f64 = 100.0;
/// With a term in every so many cells of a line, most monomials of a product coincide.
const CELLS_PER_TERM: usize = 3;
/// From profiles: past so many bits, a proof modulo a prime costs a short part less than the gcds and
/// roots of its coefficients that the next steps take.
const LONG_BITS: u64 = 800;

/// Where a part came from, which says what is worth trying on it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Input,
    /// Found by a split, and so most likely irreducible.
    Split,
    /// An inflated irreducible, which deflation cannot split.
    Inflation,
}

/// The irreducible factors of a nonzero `f`, in any order and scale, possibly repeated.
pub(crate) fn irreducibles<D: Reducible>(
    ring: &D,
    f: &Poly<D::Elem>,
    context: &Context,
    random: &mut Random,
) -> Result<Powers<D::Elem>> {
    context.report(Phase::Images, 0, 0)?;
    Strategy { ring, context, random }.take_apart(f, Origin::Input)
}

struct Strategy<'a, D> {
    ring: &'a D,
    context: &'a Context,
    random: &'a mut Random,
}

impl<D: Reducible> Strategy<'_, D> {
    fn take_apart(&mut self, f: &Poly<D::Elem>, origin: Origin) -> Result<Powers<D::Elem>> {
        let (mut found, f) = exponents::split_monomial(self.ring, f);
        let mut pending = vec![(f, 1, origin)];
        while let Some((part, multiplicity, origin)) = pending.pop() {
            if part.is_constant() {
                continue;
            }
            let step = self.context.step("part", || part.summary());
            let verdict = self.examine(&part, origin)?;
            step.end(|| verdict.summary());
            match verdict {
                Verdict::Irreducible => found.push((part.into_owned(), multiplicity)),
                Verdict::Factors(factors) => {
                    found.extend(factors.into_iter().map(|(g, e)| (g, e * multiplicity)));
                }
                Verdict::Divisors(parts) => {
                    // A root is no more likely to be irreducible than its power.
                    let origin = if parts.len() == 1 { Origin::Input } else { Origin::Split };
                    let part = |(g, e)| (Cow::Owned(g), e * multiplicity, origin);
                    pending.extend(parts.into_iter().map(part));
                }
            }
        }
        Ok(found)
    }

    /// One step on `f`, which has no monomial content.
    fn examine(&mut self, f: &Poly<D::Elem>, origin: Origin) -> Result<Verdict<D::Elem>> {
        let (ring, context, degrees) = (self.ring, self.context, &f.degrees()[..]);
        let takes_shortcuts = context.method() == Method::Auto;
        context.poll()?;

        // What takes a pass over the terms, or less.
        if exponents::is_indecomposable(f, degrees) {
            context.note(|| "the Newton polytope is a pyramid that is no sum");
            return Ok(Verdict::Irreducible);
        }
        if let Some((root, p)) = exponents::characteristic_root(ring, f) {
            context.note(|| "a power of the characteristic");
            return Ok(Verdict::Divisors(vec![(root, p)]));
        }
        let mut used = (0..degrees.len()).filter(|&variable| degrees[variable] > 0);
        if let (Some(variable), None) = (used.next(), used.next()) {
            return self.univariate(f, degrees, variable, origin).map(Verdict::Factors);
        }
        // A dense polynomial in one monomial is one in one variable, and no shortcut suits it.
        if degrees.iter().all(|&degree| degree as usize <= CELLS_PER_TERM * f.len())
            && exponents::is_collinear(f)
            && let Some(factors) = self.by_changing_exponents(f, degrees, origin)?
        {
            return Ok(Verdict::Factors(factors));
        }
        if takes_shortcuts
            && let Some([g, h]) = ratio_matching::split(ring, f, context, self.random)?
        {
            context.note(|| "ratio matching");
            return Ok(Verdict::Divisors(vec![(g, 1), (h, 1)]));
        }
        let budget = Budget::for_factoring(ring, f, degrees);
        let mut shortcuts = Shortcuts::new(ring, f, degrees, budget, context);
        if shortcuts.is_indecomposable()? {
            return Ok(Verdict::Irreducible);
        }
        if content::is_short(f, degrees)
            && !degrees.contains(&1)
            && ring.height(f.coefficients()) > LONG_BITS
            && lifting::try_to_prove_irreducible(ring, f, degrees, 0, context, self.random)?
        {
            return Ok(Verdict::Irreducible);
        }
        if takes_shortcuts
            && let Some(verdict) = content::split(ring, f, degrees, context, &mut |g| {
                self.take_apart(g, Origin::Input)
            })?
        {
            context.note(|| "the factors of a short coefficient");
            return Ok(verdict);
        }

        // Smaller problems with the same factors.
        if let Some(factors) = self.by_changing_exponents(f, degrees, origin)? {
            return Ok(Verdict::Factors(factors));
        }

        // What may cost a share of the lift that it would save.
        if let Some(verdict) = shortcuts.root(self.random)? {
            return Ok(verdict);
        }
        if let Some(p) = exponents::small_characteristic(ring)
            && let Some(divisors) = high_multiplicity::split(
                ring,
                f,
                (degrees, p),
                &mut shortcuts.budget,
                context,
                &mut |g| self.take_apart(g, Origin::Input),
            )?
        {
            context.note(|| "a multiplicity's leading digit in the characteristic");
            return Ok(Verdict::Divisors(divisors));
        }
        if takes_shortcuts && let Some(verdict) = shortcuts.split_by_edges(self.random)? {
            return Ok(verdict);
        }
        if takes_shortcuts
            && let Some(divisors) = self.by_model(f, degrees, &mut shortcuts.budget)?
        {
            return Ok(Verdict::Divisors(divisors));
        }
        if takes_shortcuts && let Some(verdict) = shortcuts.by_factors_of_edges(self.random)? {
            return Ok(verdict);
        }

        // Variables of low degree.
        if takes_shortcuts
            && let Some(verdict) =
                content::by_gcd(ring, f, degrees, irreducibles, context, self.random)?
        {
            context.note(|| "the content in a variable of degree 1");
            return Ok(verdict);
        }
        if takes_shortcuts
            && let Some(verdict) =
                quadratic::split(ring, f, degrees, irreducibles, context, self.random)?
        {
            context.note(|| "the discriminant in a variable of degree 2");
            return Ok(verdict);
        }

        lifting::split(
            ring,
            f,
            degrees,
            origin != Origin::Input,
            irreducibles,
            context,
            self.random,
        )
    }

    fn by_changing_exponents(
        &mut self,
        f: &Poly<D::Elem>,
        degrees: &[u32],
        origin: Origin,
    ) -> Result<Option<Powers<D::Elem>>> {
        let (ring, context, mut found) = (self.ring, self.context, Powers::new());
        // A substitution would hide a deflation; but in one monomial, it is all that is needed.
        let deflates = origin != Origin::Inflation && !exponents::is_collinear(f);
        if deflates && let Some(deflation) = Deflation::find(f, degrees) {
            context.note(|| "deflation");
            let parts = self.take_apart(&deflation.deflate(f), Origin::Input)?;
            self.inflate(parts, 1, &deflation, &mut found)?;
        } else if let Some((substitution, smaller)) = Substitution::find(ring, f, degrees, context)?
        {
            context.note(|| "a change of monomials");
            for (g, e) in self.take_apart(&smaller, Origin::Input)? {
                found.push((substitution.undo(ring, &g, context)?, e));
            }
        } else if deflates
            && let Some((substitution, smaller, index)) =
                Substitution::of_sublattice(ring, f, degrees, context)?
        {
            context.note(|| format!("the exponents lie in a lattice of index {index}"));
            let p = exponents::small_characteristic(ring);
            for (g, e) in self.take_apart(&smaller, Origin::Input)? {
                let minors = Polygon::new(&g, &g.degrees(), 0).map_or(0, |hull| hull.minor_gcd(&g));
                let g = substitution.undo(ring, &g, context)?;
                if minors.gcd(&index) == 1 && p.is_none_or(|p| index % i128::from(p) != 0) {
                    found.push((g, e));
                } else {
                    let pieces = self.take_apart(&g, Origin::Inflation)?;
                    found.extend(pieces.into_iter().map(|(h, times)| (h, e * times)));
                }
            }
        }
        Ok((!found.is_empty()).then_some(found))
    }

    /// A split of `f`, from one in more variables of lower degree.
    fn by_model(
        &mut self,
        f: &Poly<D::Elem>,
        degrees: &[u32],
        budget: &mut Budget,
    ) -> Result<Option<Powers<D::Elem>>> {
        let (ring, context) = (self.ring, self.context);
        if !FreimanModel::is_conceivable(degrees) || !budget.spend_on_terms(MODEL_TIME) {
            return Ok(None);
        }
        let found = FreimanModel::find(ring, f, degrees, context)?;
        let Some((model, image)) = found.filter(|(_, g)| budget.spend_on_factoring(ring, g)) else {
            return Ok(None);
        };
        context.note(|| "a Freiman model of the high exponents");
        let mut divisors = Powers::new();
        for (g, e) in self.take_apart(&image, Origin::Input)? {
            let Some(g) = model.undo(ring, &g, context)? else { return Ok(None) };
            divisors.extend((!g.is_constant()).then_some((g, e)));
        }
        Ok((!matches!(divisors[..], [(_, 1)])).then_some(divisors))
    }

    fn univariate(
        &mut self,
        f: &Poly<D::Elem>,
        degrees: &[u32],
        variable: usize,
        origin: Origin,
    ) -> Result<Powers<D::Elem>> {
        let (ring, context) = (self.ring, self.context);
        if origin != Origin::Inflation
            && degrees[variable] > DENSE_DEGREE
            && let Some(deflation) = Deflation::find(f, degrees)
        {
            let (parts, mut found) =
                (self.take_apart(&deflation.deflate(f), Origin::Input)?, vec![]);
            self.inflate(parts, 1, &deflation, &mut found)?;
            return Ok(found);
        }
        dense_length(degrees[variable])?;
        let factors =
            ring.factor_dense(&f.to_dense(ring, variable, context)?, context, self.random)?;
        let sparse = |(g, e)| (Poly::from_dense(ring, f.layout(), variable, g), u64::from(e));
        Ok(factors.into_iter().map(sparse).collect())
    }

    /// Adds to `found` the factors of the inflation of the irreducible `parts`, to a
    /// `multiplicity`.
    fn inflate(
        &mut self,
        parts: Powers<D::Elem>,
        multiplicity: u64,
        deflation: &Deflation,
        found: &mut Powers<D::Elem>,
    ) -> Result<()> {
        'parts: for (g, e) in parts {
            for step in self.doubtful_steps(&g, deflation)? {
                let pieces = self.take_apart(&step.inflate(&g), Origin::Inflation)?;
                if !matches!(pieces[..], [(_, 1)]) {
                    self.inflate(pieces, e * multiplicity, &deflation.after(&step), found)?;
                    continue 'parts;
                }
            }
            found.push((deflation.inflate(&g), e * multiplicity));
        }
        Ok(())
    }

    /// Smaller inflations, one of which splits the irreducible `g` if the whole one does.
    fn doubtful_steps(
        &mut self,
        g: &Poly<D::Elem>,
        deflation: &Deflation,
    ) -> Result<Vec<Deflation>> {
        let (ring, context, degrees) = (self.ring, self.context, g.degrees());
        let mut used = (0..degrees.len()).filter(|&variable| degrees[variable] > 0);
        let (Some(variable), None) = (used.next(), used.next()) else {
            return Ok(deflation.steps(g, exponents::small_characteristic(ring)));
        };
        let (stride, mut steps) = (deflation.stride(variable), Vec::new());
        let degree = u64::from(stride) * u64::from(degrees[variable]);
        let is_unit = |c: &D::Elem| *c == ring.one() || *c == ring.neg(&ring.one());
        let ends = [&g.coefficients()[0], &g.coefficients()[g.len() - 1]];
        let is_dense = degree <= DENSE_DEGREE.into()
            || !ring.is_field() && degree <= CYCLOTOMIC_DEGREE && ends.into_iter().all(is_unit);
        if stride > 1 && is_dense {
            return Ok(vec![deflation.by(stride)]);
        }
        for p in prime_divisors(stride.into()) {
            let order = stride.gcd(&if p == 2 { 4 } else { p as u32 });
            // A factor of a long polynomial may be too long to factor again modulo primes.
            let is_proved = degrees[variable] <= DENSE_DEGREE * order.min(DENSE_DEGREE) && {
                let dense = g.to_dense(ring, variable, context)?;
                capelli::stays_irreducible(ring, &dense, order.into(), context, self.random)?
            };
            steps.extend((!is_proved).then(|| deflation.by(order)));
        }
        Ok(steps)
    }
}
