//! Restricts `f(y, x)` to the line `x = 1 + t (b - 1)`, which joins `(1, ..., 1)` to a point `b`.
//!
//! Cost: at most O(D^2) multiplications for each term of total degree `D`. Horner's rule in each
//! variable shares the work of terms that start alike.

use crate::bivariate::Image;
use crate::control::{Context, Result};
use crate::field::Field;
use crate::sparse::Poly;

pub(super) struct Lines<'a, F: Field> {
    field: &'a F,
    f: &'a Poly<F::Elem>,
    /// The exponents of each term, one term after another.
    exponents: Vec<u32>,
    /// The total degree in `x`, plus 1.
    height: usize,
}

impl<'a, F: Field> Lines<'a, F> {
    pub fn new(field: &'a F, f: &'a Poly<F::Elem>, context: &Context) -> Result<Self> {
        let mut exponents = Vec::new();
        context.reserve(&mut exponents, f.len().saturating_mul(f.variables()))?;
        for term in 0..f.len() {
            context.poll_at(term)?;
            exponents.extend(f.exponents(term));
        }
        let degrees = f.term_degrees().zip(f.exponents_of(0)).map(|(all, e)| all - u64::from(e));
        let height = usize::try_from(degrees.max().unwrap_or(0) + 1).unwrap_or(usize::MAX);
        Ok(Self { field, f, exponents, height })
    }

    /// The image in `y` and `t`. `point` has no coordinate for `y`.
    pub fn image(&self, point: &[F::Elem], context: &Context) -> Result<Image<F::Elem>> {
        let (field, variables) = (self.field, self.f.variables());
        let mut image = Image::zero(field, self.height, self.exponents[0] as usize + 1, context)?;
        let slopes: Vec<_> = point.iter().map(|b| field.sub(b, &field.one())).collect();
        // `sums[j]` is Horner's running sum in variable `j`, for the current earlier exponents.
        let mut sums = vec![Vec::new(); variables];
        let mut terms =
            self.exponents.chunks_exact(variables).zip(self.f.coefficients()).peekable();
        let mut steps = 0;
        while let Some((own, c)) = terms.next() {
            let next = terms.peek().map_or(&[][..], |(next, _)| next);
            let shared = own.iter().zip(next).take_while(|(a, b)| a == b).count();
            match sums[variables - 1].first_mut() {
                Some(constant) => *constant = field.add(constant, c),
                None => sums[variables - 1].push(c.clone()),
            }
            for j in (shared.max(1)..variables).rev() {
                let (earlier, sum) = sums.split_at_mut(j);
                let sum = &mut sum[0];
                for _ in if j == shared { next[j] } else { 0 }..own[j] {
                    steps += 1;
                    context.poll_at(steps)?;
                    sum.push(field.zero());
                    for k in (1..sum.len()).rev() {
                        sum[k] = field.add(&sum[k], &field.mul(&slopes[j - 1], &sum[k - 1]));
                    }
                }
                if j > shared {
                    if earlier[j - 1].len() < sum.len() {
                        std::mem::swap(&mut earlier[j - 1], sum);
                    }
                    field.add_each(&mut earlier[j - 1], sum);
                    sum.clear();
                }
            }
            if shared == 0 {
                for (k, c) in sums[0].drain(..).enumerate() {
                    image.row_mut(k)[own[0] as usize] = c;
                }
            }
        }
        Ok(image)
    }
}
