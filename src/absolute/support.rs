//! What the exponents of an irreducible polynomial say of its absolute factors.

use num_integer::Integer;

use crate::sparse::Poly;

/// A multiple of the number of absolute factors of `f`. Conjugates have the same Newton polytope,
/// so their number divides each coordinate of each vertex, and the total degree.
pub(crate) fn vertex_gcd<E: Clone>(f: &Poly<E>) -> u64 {
    let with = |gcd: u64, exponents: Vec<u32>| exponents.iter().fold(gcd, |g, &e| g.gcd(&e.into()));
    let mut gcd = with(with(0, f.exponents(0)), f.exponents(f.len() - 1));
    if gcd > 1 {
        gcd = gcd.gcd(&f.total_degree());
    }
    for variable in 0..f.variables() {
        if gcd == 1 {
            break;
        }
        // The first and the last term of a face, in lex order, are vertices.
        let (mut degree, mut ends) = (0, [0, 0]);
        for (term, exponent) in f.exponents_of(variable).enumerate() {
            if exponent > degree {
                (degree, ends) = (exponent, [term, term]);
            } else if exponent == degree {
                ends[1] = term;
            }
        }
        gcd = ends.iter().fold(gcd, |gcd, &term| with(gcd, f.exponents(term)));
    }
    gcd
}

/// The shape of a polynomial without monomial content whose exponents lie on a line: a form in two
/// coprime monomials. Each root of that form gives an absolute factor with two terms.
pub(crate) struct Segment {
    /// The exponents of the greater monomial and of the lesser.
    pub monomials: [Vec<u32>; 2],
    /// The exponent of the greater monomial in each term.
    pub powers: Vec<u32>,
}

impl Segment {
    pub fn of<E: Clone>(f: &Poly<E>) -> Option<Self> {
        let ends = [0, f.len() - 1].map(|term| f.exponents(term));
        let degree = ends.iter().flatten().fold(0, |gcd, exponent| gcd.gcd(exponent));
        let [high, low] = ends.map(|end| end.iter().map(|e| e / degree).collect::<Vec<_>>());
        let first = high.iter().position(|&e| e > 0)?;
        let power = |term| {
            let exponents = f.exponents(term);
            let power = exponents[first] / high[first];
            let on_line = high
                .iter()
                .zip(&low)
                .map(|(&high, &low)| u64::from(high * power) + u64::from(low * (degree - power)));
            on_line.eq(exponents.into_iter().map(u64::from)).then_some(power)
        };
        let powers = (0..f.len()).map(power).collect::<Option<_>>()?;
        Some(Self { monomials: [high, low], powers })
    }
}
