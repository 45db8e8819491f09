//! Invertible changes of monomials. Up to monomial factors they are ring isomorphisms, so they
//! carry irreducibles to irreducibles; they can drop variables and shrink degrees a great deal.

use super::lattice::reduce_columns;
use super::pyramid::is_collinear;
use super::sublattice::Sublattice;
use crate::control::{Context, Result};
use crate::field::Ring;
use crate::sparse::{Layout, Poly};

/// Below this degree in each variable, dense images cost less than looking for a better basis.
const LATTICE_DEGREE: u32 = 48;
/// Lattice reduction takes time quadratic in the variables for each term.
const LATTICE_VARIABLES: usize = 64;
/// A new basis must shrink the box of exponents by this factor: it may spoil other structure.
const LATTICE_GAIN: f64 = 3.0;

pub(crate) enum Substitution {
    /// A homogeneous polynomial's last variable is set to 1.
    Dehomogenize { variable: usize, layout: Layout },
    /// Old variable `i` has the exponent `sum of rows[i][j] * new exponent j`, up to a constant.
    Basis { rows: Vec<Vec<i128>> },
}

/// A substitution, and the images of some polynomials.
type Substituted<E, const N: usize> = Option<(Substitution, [Poly<E>; N])>;

impl Substitution {
    /// A substitution that makes `f` smaller, and its image. `f` has no monomial content.
    pub fn find<R: Ring>(
        ring: &R,
        f: &Poly<R::Elem>,
        degrees: &[u32],
        context: &Context,
    ) -> Result<Option<(Self, Poly<R::Elem>)>> {
        Ok(Self::common(ring, [f], degrees, context)?.map(|(found, [image])| (found, image)))
    }

    /// The same for several polynomials, given the largest degree of each variable.
    pub fn common<R: Ring, const N: usize>(
        ring: &R,
        polys: [&Poly<R::Elem>; N],
        degrees: &[u32],
        context: &Context,
    ) -> Result<Substituted<R::Elem, N>> {
        let used: Vec<_> = (0..degrees.len()).filter(|&variable| degrees[variable] > 0).collect();
        let terms = polys.iter().map(|f| f.len()).sum();
        if (is_thin(terms, degrees) || polys.iter().all(|f| is_collinear(f)))
            && used.len() <= LATTICE_VARIABLES
        {
            context.check_memory(terms * used.len(), 32)?;
            let column = |&variable: &usize| {
                let relative = polys.iter().flat_map(|f| {
                    let origin = i128::from(f.layout().slot(variable).get(f.monomial(0)));
                    f.exponents_of(variable).map(move |exponent| i128::from(exponent) - origin)
                });
                relative.collect()
            };
            let columns = used.iter().map(column).collect();
            let weight = |i: usize, variable: usize| i128::from(used[i] == variable);
            if let Some(found) = Self::by_lattice(ring, polys, degrees, columns, &weight, context)?
            {
                return Ok(Some(found));
            }
        }
        let is_homogeneous = |f: &&Poly<R::Elem>| {
            let mut totals = f.term_degrees();
            let first = totals.next();
            totals.all(|total| Some(total) == first)
        };
        Ok(used.last().filter(|_| polys.iter().all(is_homogeneous)).map(|&variable| {
            let layout = polys.iter().fold(polys[0].layout(), |all, f| all.wider(f.layout()));
            (
                Self::Dehomogenize { variable, layout },
                polys.map(|f| f.with_exponent(variable, |_| 0)),
            )
        }))
    }

    /// Writes `f` in a basis of the lattice that its exponents generate, if that makes it smaller,
    /// and gives that lattice's index. This is no isomorphism: like a deflation it finds a first
    /// split, after which a factor can split further only by a prime of the index.
    #[allow(clippy::type_complexity)]
    pub fn of_sublattice<R: Ring>(
        ring: &R,
        f: &Poly<R::Elem>,
        degrees: &[u32],
        context: &Context,
    ) -> Result<Option<(Self, Poly<R::Elem>, i128)>> {
        let used: Vec<_> = (0..degrees.len()).filter(|&variable| degrees[variable] > 0).collect();
        if !is_thin(f.len(), degrees) || used.len() > LATTICE_VARIABLES {
            return Ok(None);
        }
        context.check_memory(f.len() * used.len(), 32)?;
        let Some(lattice) = Sublattice::of(f, &used) else { return Ok(None) };
        let (Some(index), Some(columns)) = (lattice.index(), lattice.columns(f, &used)) else {
            return Ok(None);
        };
        let weight = |i: usize, variable: usize| {
            used.binary_search(&variable).map_or(0, |position| lattice.rows[i][position])
        };
        let found = Self::by_lattice(ring, [f], degrees, columns, &weight, context)?;
        Ok(found.map(|(substitution, [image])| (substitution, image, index)))
    }

    /// The exponents of a variable are the sum over `i` of `weight(i, variable)` times column `i`,
    /// which runs through the terms of all `polys`.
    fn by_lattice<R: Ring, const N: usize>(
        ring: &R,
        polys: [&Poly<R::Elem>; N],
        degrees: &[u32],
        columns: Vec<Vec<i128>>,
        weight: &dyn Fn(usize, usize) -> i128,
        context: &Context,
    ) -> Result<Substituted<R::Elem, N>> {
        let Some(basis) = reduce_columns(columns, context)? else { return Ok(None) };
        let extent = |column: &[i128]| {
            let (mut widest, mut rest) = (0, column);
            for f in polys {
                let own = rest.split_off(..f.len()).unwrap_or_default().iter();
                widest = widest.max(own.clone().max().unwrap_or(&0) - own.min().unwrap_or(&0));
            }
            widest as f64
        };
        let before: f64 = degrees.iter().map(|&degree| f64::from(degree).ln_1p()).sum();
        let after: f64 = basis.iter().map(|vector| extent(&vector.column).ln_1p()).sum();
        if before - after < LATTICE_GAIN.ln() {
            return Ok(None);
        }
        let entry = |variable: usize, shares: &[i128]| {
            let mut terms = shares.iter().enumerate();
            let sum = terms.try_fold(0i128, |sum, (i, share)| {
                sum.checked_add(share.checked_mul(weight(i, variable))?)
            });
            sum.filter(|sum| sum.unsigned_abs() < 1 << 60)
        };
        let row = |variable| basis.iter().map(|vector| entry(variable, &vector.shares)).collect();
        let Some(rows) = (0..degrees.len()).map(row).collect() else { return Ok(None) };
        let (mut images, mut start) = (Vec::with_capacity(N), 0);
        for f in polys {
            let columns: Vec<_> = basis.iter().map(|v| &v.column[start..][..f.len()]).collect();
            images.extend(from_columns(ring, &columns, f.coefficients(), context)?);
            start += f.len();
        }
        Ok(images.try_into().ok().map(|images| (Self::Basis { rows }, images)))
    }

    /// The factor of the original polynomial that corresponds to `g`.
    pub fn undo<R: Ring>(
        &self,
        ring: &R,
        g: &Poly<R::Elem>,
        context: &Context,
    ) -> Result<Poly<R::Elem>> {
        match self {
            Self::Dehomogenize { variable, layout } => {
                let totals: Vec<_> = g.term_degrees().collect();
                let degree = totals.iter().copied().max().unwrap_or(0);
                Ok(g.repacked(*layout)
                    .with_exponent(*variable, |term| (degree - totals[term]) as u32))
            }
            Self::Basis { rows } => {
                let terms: Vec<_> = (0..g.len()).map(|term| g.exponents(term)).collect();
                let column = |row: &Vec<i128>| -> Vec<i128> {
                    let dot = |term: &Vec<u32>| {
                        row.iter().zip(term).map(|(a, &e)| a * i128::from(e)).sum()
                    };
                    terms.iter().map(dot).collect()
                };
                let columns: Vec<_> = rows.iter().map(column).collect();
                let columns: Vec<_> = columns.iter().map(Vec::as_slice).collect();
                let undone = from_columns(ring, &columns, g.coefficients(), context)?;
                Ok(undone.expect("a factor's degrees are at most those of its multiple"))
            }
        }
    }
}

fn is_thin(terms: usize, degrees: &[u32]) -> bool {
    let largest = degrees.iter().copied().max().unwrap_or(0);
    largest >= LATTICE_DEGREE && terms <= 16 * largest as usize
}

/// The polynomial with these exponents for each variable, shifted to start at 0; `None` if one
/// would be too large.
fn from_columns<R: Ring>(
    ring: &R,
    columns: &[&[i128]],
    coefficients: &[R::Elem],
    context: &Context,
) -> Result<Option<Poly<R::Elem>>> {
    let mut exponents = context.filled(columns.len() * coefficients.len(), 0)?;
    for (variable, column) in columns.iter().enumerate() {
        let lowest = column.iter().copied().min().unwrap_or(0);
        for (term, exponent) in column.iter().enumerate() {
            let Ok(exponent) = u32::try_from(exponent - lowest) else { return Ok(None) };
            exponents[term * columns.len() + variable] = exponent;
        }
    }
    Poly::from_exponents(ring, columns.len(), &exponents, coefficients.to_vec(), context).map(Some)
}
