//! Hands the slice operations of a field of words to its vector kernels.

/// The slice methods of `Field`, for a type with a member `slices`. A dot product shorter than
/// `$shortest_dot` is quicker without vectors.
macro_rules! slice_operations {
    ($shortest_dot:expr) => {
        #[inline]
        fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
            let len = a.len().min(b.len());
            if len < $shortest_dot {
                let mut sum = self.empty_sum();
                a.iter().zip(b).for_each(|(a, b)| self.add_product(&mut sum, a, b));
                return self.take_sum(&mut sum);
            }
            let mut out = [0];
            self.slices.dot_rows(&mut out, a, 0, &b[..len]);
            out[0]
        }

        #[inline]
        fn dot_rows(&self, out: &mut [u64], rows: &[u64], stride: usize, vector: &[u64]) {
            self.slices.dot_rows(out, rows, stride, vector);
        }

        #[inline]
        fn combine_rows(&self, out: &mut [u64], weights: &[u64], rows: &[u64], stride: usize) {
            self.slices.combine_rows(out, weights, rows, stride);
        }

        #[inline]
        fn convolve_rows(
            &self,
            out: &mut [u64],
            a: &[u64],
            b: &[u64],
            count: usize,
            stride: usize,
        ) {
            self.slices.convolve_rows(out, a, b, count, stride);
        }

        #[inline]
        fn mul_matrices(
            &self,
            out: &mut [u64],
            a: &[u64],
            b: &[u64],
            rows: usize,
            inner: usize,
            columns: usize,
        ) {
            self.slices.mul_matrices(out, a, b, [rows, inner, columns]);
        }

        #[inline]
        fn mul_each(&self, a: &mut [u64], b: &[u64]) {
            debug_assert!(a.len() <= b.len());
            self.slices.mul_each(a, b);
        }

        #[inline]
        fn add_each(&self, a: &mut [u64], b: &[u64]) {
            self.slices.add_each(a, b);
        }

        #[inline]
        fn sub_each(&self, a: &mut [u64], b: &[u64]) {
            self.slices.sub_each(a, b);
        }

        #[inline]
        fn scale(&self, a: &mut [u64], factor: &u64) {
            self.slices.scale(a, *factor);
        }

        #[inline]
        fn eliminate(&self, a: &mut [u64], [u, v, w]: [&u64; 3], b: &[u64]) {
            self.slices.eliminate(a, [*u, *v, *w], b);
        }

        #[inline]
        fn add_scaled(&self, a: &mut [u64], factor: &u64, b: &[u64]) {
            self.slices.add_scaled(a, *factor, b);
        }
    };
}
pub(super) use slice_operations;
