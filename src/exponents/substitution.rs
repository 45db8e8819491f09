//! Invertible changes of monomials. Up to monomial factors they are ring isomorphisms, so they
//! carry irreducibles to irreducibles; they can drop variables and shrink degrees a great deal.

use super::lattice::reduce_columns;
use super::pyramid::is_collinear;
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

impl Substitution {
    /// A substitution that makes `f` smaller, and its image. `f` has no monomial content.
    pub fn find<R: Ring>(
        ring: &R,
        f: &Poly<R::Elem>,
        degrees: &[u32],
        context: &Context,
    ) -> Result<Option<(Self, Poly<R::Elem>)>> {
        let used: Vec<_> = (0..degrees.len()).filter(|&variable| degrees[variable] > 0).collect();
        let largest = degrees.iter().copied().max().unwrap_or(0);
        let is_thin =
            is_collinear(f) || largest >= LATTICE_DEGREE && f.len() <= 16 * largest as usize;
        if is_thin
            && used.len() <= LATTICE_VARIABLES
            && let Some(found) = Self::by_lattice(ring, f, degrees, &used, context)?
        {
            return Ok(Some(found));
        }
        let mut totals = f.term_degrees();
        let first = totals.next();
        Ok(used.last().filter(|_| totals.all(|total| Some(total) == first)).map(|&variable| {
            let layout = f.layout();
            (Self::Dehomogenize { variable, layout }, f.with_exponent(variable, |_| 0))
        }))
    }

    fn by_lattice<R: Ring>(
        ring: &R,
        f: &Poly<R::Elem>,
        degrees: &[u32],
        used: &[usize],
        context: &Context,
    ) -> Result<Option<(Self, Poly<R::Elem>)>> {
        context.check_memory(f.len() * used.len(), 32)?;
        let column = |&variable: &usize| {
            let origin = i128::from(f.layout().slot(variable).get(f.monomial(0)));
            f.exponents_of(variable).map(|exponent| i128::from(exponent) - origin).collect()
        };
        let Some(basis) = reduce_columns(used.iter().map(column).collect(), context)? else {
            return Ok(None);
        };
        let columns: Vec<_> = basis.iter().map(|vector| &vector.column[..]).collect();
        let Some(smaller) = from_columns(ring, &columns, f.coefficients(), context)? else {
            return Ok(None);
        };
        let volume = |degrees: &[u32]| degrees.iter().map(|&d| f64::from(d).ln_1p()).sum::<f64>();
        let gain = volume(degrees) - volume(&smaller.degrees());
        if gain < LATTICE_GAIN.ln() {
            return Ok(None);
        }
        let mut rows = vec![vec![0; basis.len()]; degrees.len()];
        for (position, &variable) in used.iter().enumerate() {
            rows[variable] = basis.iter().map(|vector| vector.shares[position]).collect();
        }
        Ok(Some((Self::Basis { rows }, smaller)))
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
