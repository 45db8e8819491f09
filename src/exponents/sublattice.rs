//! The lattice that the differences of a polynomial's exponents generate.

use num_integer::Integer;

use crate::sparse::Poly;

/// A triangular basis of full rank, with each entry reduced by the diagonal below it.
pub(super) struct Sublattice {
    pub rows: Vec<Vec<i128>>,
}

impl Sublattice {
    /// In the variables `used`. `None` if it has lower rank, is all of Z^n, or outgrows 128 bits.
    pub fn of<E: Clone>(f: &Poly<E>, used: &[usize]) -> Option<Self> {
        let mut rows = vec![vec![0i128; used.len()]; used.len()];
        for term in 1..f.len() {
            let mut vector = difference(f, used, term);
            for i in 0..used.len() {
                while vector[i] != 0 {
                    let times = rows[i][i] / vector[i];
                    subtract(&mut rows[i], &vector, times)?;
                    std::mem::swap(&mut rows[i], &mut vector);
                }
            }
            for j in 0..used.len() {
                let (above, rest) = rows.split_at_mut(j);
                for row in above.iter_mut().filter(|_| rest[0][j] != 0) {
                    let times = Integer::div_floor(&row[j], &rest[0][j]);
                    subtract(row, &rest[0], times)?;
                }
            }
            if (0..used.len()).all(|i| rows[i][i].abs() == 1) {
                return None;
            }
        }
        (0..used.len()).all(|i| rows[i][i] != 0).then_some(Self { rows })
    }

    /// The index in Z^n, if it fits.
    pub fn index(&self) -> Option<i128> {
        (0..self.rows.len()).try_fold(1i128, |index, i| index.checked_mul(self.rows[i][i].abs()))
    }

    /// For each vector of the basis, its multiple in each term.
    pub fn columns<E: Clone>(&self, f: &Poly<E>, used: &[usize]) -> Option<Vec<Vec<i128>>> {
        let mut columns = vec![Vec::with_capacity(f.len()); used.len()];
        for term in 0..f.len() {
            let mut vector = difference(f, used, term);
            for (i, column) in columns.iter_mut().enumerate() {
                let times = vector[i] / self.rows[i][i];
                subtract(&mut vector, &self.rows[i], times)?;
                column.push(Some(times).filter(|times| times.abs() < 1 << 60)?);
            }
        }
        Some(columns)
    }
}

fn difference<E: Clone>(f: &Poly<E>, used: &[usize], term: usize) -> Vec<i128> {
    let exponent = |term, j| i128::from(f.layout().slot(j).get(f.monomial(term)));
    used.iter().map(|&j| exponent(term, j) - exponent(0, j)).collect()
}

fn subtract(target: &mut [i128], source: &[i128], times: i128) -> Option<()> {
    for (entry, other) in target.iter_mut().zip(source) {
        *entry = entry.checked_sub(other.checked_mul(times)?).filter(|&e| e != i128::MIN)?;
    }
    Some(())
}
