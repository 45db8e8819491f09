//! Writes a polynomial in powers of its variables, and back.
//!
//! Deflation gives a first split only: `x^4 - y^2` has more factors than `x - y`. But for an
//! irreducible `g` with function field `K`, the inflation is irreducible exactly when the roots of
//! the variables generate a field of full degree over `K`. By Capelli's theorem in several radicals
//! that depends only on the roots of prime order, and of order 4. A root of prime order `p` splits
//! `g` into `p` conjugates with one Newton polytope, so most primes fail on the polytope alone.

use num_integer::Integer;

use super::newton_polygon::Polygon;
use crate::arith::prime_divisors;
use crate::sparse::{Layout, Poly};

pub(crate) struct Deflation {
    strides: Vec<u32>,
    layout: Layout,
}

impl Deflation {
    pub fn find<E: Clone>(f: &Poly<E>, degrees: &[u32]) -> Option<Self> {
        Self::common(&[f], degrees)
    }

    /// The deflation that suits each of `polys`, given the largest degree of each variable.
    pub fn common<E: Clone>(polys: &[&Poly<E>], degrees: &[u32]) -> Option<Self> {
        let stride = |(variable, &degree): (usize, &u32)| {
            let mut exponents = polys.iter().flat_map(|f| f.exponents_of(variable));
            let mut stride = degree.max(1);
            while let Some(exponent) = exponents.next().filter(|_| stride > 1) {
                stride = stride.gcd(&exponent);
            }
            stride
        };
        let strides: Vec<_> = degrees.iter().enumerate().map(stride).collect();
        let layout = Layout::new(degrees.len(), degrees.iter().copied().max()?);
        strides.iter().any(|&stride| stride > 1).then_some(Self { strides, layout })
    }

    pub fn deflate<E: Clone>(&self, f: &Poly<E>) -> Poly<E> {
        f.relabelled(f.layout(), |variable, exponent| (variable, exponent / self.strides[variable]))
    }

    pub fn inflate<E: Clone>(&self, g: &Poly<E>) -> Poly<E> {
        g.relabelled(self.layout, |variable, exponent| {
            (variable, exponent * self.strides[variable])
        })
    }

    /// Smaller inflations, one of which splits the irreducible `g` if this one does.
    pub fn steps<E: Clone>(&self, g: &Poly<E>, characteristic: Option<u64>) -> Vec<Self> {
        let degrees = g.degrees();
        let used: Vec<_> = (0..degrees.len()).filter(|&variable| degrees[variable] > 0).collect();
        let mut primes: Vec<_> =
            used.iter().flat_map(|&j| prime_divisors(self.strides[j].into())).collect();
        primes.sort_unstable();
        primes.dedup();
        // Where `g` has two terms free of a variable, some place of `K` has that variable vanish to
        // an order of at most the degree, and no other. So no larger prime has a root of it.
        let has_place = |j: usize| g.exponents_of(j).filter(|&e| e == 0).nth(1).is_some();
        let degree = g.total_degree();
        let polygon = (!primes.is_empty()).then(|| Polygon::new(g, &degrees, 0)).flatten();
        let minors = polygon.map_or(0, |polygon| polygon.minor_gcd(g));
        primes.retain(|&p| Some(p) == characteristic || minors % i128::from(p) == 0);
        primes.retain(|&p| {
            let mut inflated = used.iter().filter(|&&j| u64::from(self.strides[j]) % p == 0);
            p <= degree || Some(p) == characteristic || !inflated.all(|&j| has_place(j))
        });
        let orders = primes.into_iter().map(|p| if p == 2 { 4 } else { p as u32 });
        orders.map(|order| self.by(order)).collect()
    }

    /// The power that stands for `variable`.
    pub fn stride(&self, variable: usize) -> u32 {
        self.strides[variable]
    }

    /// What is left to inflate after one of the [`steps`](Self::steps).
    pub fn after(&self, step: &Self) -> Self {
        let strides = self.strides.iter().zip(&step.strides).map(|(all, done)| all / done);
        Self { strides: strides.collect(), layout: self.layout }
    }

    /// The part of this inflation that divides `order`.
    pub fn by(&self, order: u32) -> Self {
        let strides = self.strides.iter().map(|stride| stride.gcd(&order)).collect();
        Self { strides, layout: self.layout }
    }
}
