//! The check that ends a trial. Nothing that a trial guesses is trusted without it.
//!
//! Say `h^e` divides the primitive `f` exactly, and `h(y, a)` is the product of a class of local
//! factors, each irreducible and of multiplicity `e` in `f(y, a)`. A proper factor of `h` would
//! involve `y`, and so take some local factors of the class and leave others, on every line through
//! `a`. But the lines joined them all. So `h` is irreducible, and so is the product of its distinct
//! conjugates over a subfield. The same holds for a quotient whose image is one class.

use super::anchor::Plan;
use super::screen::{self, Screened};
use crate::control::{Context, Result};
use crate::sparse::{Arithmetic, Coefficients, Poly, Powers, divide_out};

/// A polynomial that is primitive in its first variable.
pub(crate) struct Problem<'a, R: Coefficients> {
    pub ring: &'a R,
    pub f: &'a Poly<R::Elem>,
    pub degrees: &'a [u32],
    /// Each irreducible factor of the leading coefficient is a variable or one of these.
    pub suspects: &'a [Poly<R::Elem>],
}

/// A polynomial is a constant times these powers, times the rest.
pub(crate) struct Split<E> {
    pub irreducibles: Powers<E>,
    pub rest: Option<Poly<E>>,
}

impl<R: Screened> Problem<'_, R> {
    /// Checks `multiples`, one for each class of `plan`: a factor, times factors of the leading
    /// coefficient.
    pub(super) fn certify(
        &self,
        plan: &Plan,
        multiples: Vec<Poly<R::Elem>>,
        context: &Context,
    ) -> Result<Option<Split<R::Elem>>> {
        let (ring, mut irreducibles) = (self.ring, Powers::new());
        for (multiple, (_, multiplicity)) in multiples.into_iter().zip(&plan.classes) {
            // `y` is no factor of `f`, and to remove it would change the image.
            if multiple.exponents_of(0).last() != Some(0) {
                return Ok(None);
            }
            let mut h = multiple.without_monomial_content();
            for w in self.suspects {
                remove_factor(ring, &mut h, w, context)?;
            }
            // Conjugates come back from an extension as the same polynomial.
            let power = (h.normalized(ring), u64::from(*multiplicity));
            if !may_divide(ring, self.f, &power.0, context)? {
                return Ok(None);
            }
            if !irreducibles.contains(&power) {
                irreducibles.push(power);
            }
        }
        let Some(quotient) = divide_out(ring, self.f, &irreducibles, &Arithmetic::SPARSE, context)?
        else {
            return Ok(None);
        };
        let mut rest = Some(quotient).filter(|quotient| !quotient.is_constant());
        irreducibles.extend(rest.take_if(|_| plan.leaves_one).map(|h| (h, 1)));
        Ok(Some(Split { irreducibles, rest }))
    }
}

/// Divides `f` by the nonconstant `w` as often as that is exact, and says how often.
pub(super) fn remove_factor<R: Screened>(
    ring: &R,
    f: &mut Poly<R::Elem>,
    w: &Poly<R::Elem>,
    context: &Context,
) -> Result<u64> {
    let mut count = 0;
    while may_divide(ring, f, w, context)?
        && let Some(quotient) = f
            .div_within(ring, w, usize::MAX, &|| Ok(!ring.refutes(f, w, context)?), context)?
            .exact()
    {
        context.poll()?;
        (*f, count) = (quotient, count + 1);
    }
    Ok(count)
}

fn may_divide<R: Screened>(
    ring: &R,
    f: &Poly<R::Elem>,
    w: &Poly<R::Elem>,
    context: &Context,
) -> Result<bool> {
    let fits = w.degrees().iter().zip(f.degrees()).all(|(own, most)| *own <= most);
    Ok(fits && !(screen::is_worthwhile(f) && ring.refutes(f, w, context)?))
}
