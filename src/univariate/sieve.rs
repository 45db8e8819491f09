//! The degrees that a factor can have, given how images factor.
//!
//! Source: Musser, "On the efficiency of a polynomial irreducibility test" (1978).

pub(super) struct DegreeSieve {
    possible: Vec<bool>,
}

impl DegreeSieve {
    pub fn new(degree: usize) -> Self {
        Self { possible: vec![true; degree + 1] }
    }

    /// Takes in the distinct-degree factorization of a squarefree image of full degree.
    pub fn restrict(&mut self, parts: &[(Vec<u64>, usize)]) {
        let mut sums = vec![false; self.possible.len()];
        sums[0] = true;
        for (part, degree) in parts {
            // How many more factors of this degree each sum can take, once it is reached.
            let mut spare = vec![0; sums.len()];
            for total in 0..sums.len() {
                if sums[total] {
                    spare[total] = (part.len() - 1) / degree;
                } else if total >= *degree && spare[total - degree] > 0 {
                    (sums[total], spare[total]) = (true, spare[total - degree] - 1);
                }
            }
        }
        self.possible.iter_mut().zip(sums).for_each(|(possible, sum)| *possible &= sum);
    }

    pub fn allows(&self, degree: usize) -> bool {
        self.possible[degree]
    }

    pub fn proves_irreducible(&self) -> bool {
        !self.possible[1..self.possible.len() - 1].contains(&true)
    }
}
