//! Which instructions this CPU has.

use std::sync::OnceLock;

/// A family of instructions. Each needs those before it that are for the same CPU, and all give
/// the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kernel {
    Portable,
    /// NEON with PMULL.
    #[cfg(target_arch = "aarch64")]
    Neon,
    /// AVX2 with FMA, BMI2 and PCLMULQDQ.
    Avx2,
    /// AVX-512 F, DQ, VL and BW with IFMA and VPCLMULQDQ.
    Avx512,
}

impl Kernel {
    /// The best that this CPU has and `SPARSEFAC_KERNEL` allows.
    #[inline]
    pub fn best() -> Self {
        static BEST: OnceLock<Kernel> = OnceLock::new();
        *BEST.get_or_init(|| {
            let cap = match std::env::var("SPARSEFAC_KERNEL").as_deref() {
                Ok("portable") => Self::Portable,
                Ok("avx2") => Self::Avx2,
                _ => Self::Avx512,
            };
            cap.min(Self::detect())
        })
    }

    /// Each kernel that can run here, the portable one first.
    #[cfg(any(test, feature = "bench-internals"))]
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "aarch64")]
        let all = [Self::Portable, Self::Neon];
        #[cfg(not(target_arch = "aarch64"))]
        let all = [Self::Portable, Self::Avx2, Self::Avx512];
        all.into_iter().filter(|&k| k <= Self::best())
    }

    fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        {
            macro_rules! has {
                ($($feature:tt),*) => { $(std::arch::is_x86_feature_detected!($feature))&&* };
            }
            if has!("avx2", "fma", "bmi2", "pclmulqdq") {
                let wide =
                    has!("avx512f", "avx512dq", "avx512vl", "avx512bw", "avx512ifma", "vpclmulqdq");
                return if wide { Self::Avx512 } else { Self::Avx2 };
            }
        }
        // Rust counts PMULL as part of this feature.
        #[cfg(target_arch = "aarch64")]
        if std::arch::is_aarch64_feature_detected!("aes") {
            return Self::Neon;
        }
        Self::Portable
    }
}

#[cfg(test)]
mod tests {
    use super::Kernel;

    /// Without this, a fault in the detection would leave the law tests only the portable kernel.
    #[test]
    fn the_kernel_that_the_tester_expects_is_found() {
        assert_eq!(Kernel::available().last(), Some(Kernel::best()));
        if let Ok(expected) = std::env::var("SFAC_TEST_KERNEL") {
            assert_eq!(format!("{:?}", Kernel::best()).to_lowercase(), expected);
        }
    }
}
