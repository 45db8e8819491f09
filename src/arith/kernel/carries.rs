//! Word arithmetic that passes its carries on in the CPU's flag.
//!
//! In a long chain the compiler moves such carries to registers and regroups them, which takes two
//! or three times as long.

/// `sum += a * b`, for a sum of three words, the least significant first.
#[inline(always)]
pub(crate) fn add_product(sum: &mut [u64; 3], a: u64, b: u64) {
    let [low, middle, high] = sum;
    #[cfg(target_arch = "x86_64")]
    // SAFETY: these instructions change only the registers named, and the flags.
    unsafe {
        std::arch::asm!(
            "mul {b}", "add {low}, rax", "adc {middle}, rdx", "adc {high}, 0",
            b = in(reg) b, low = inout(reg) *low, middle = inout(reg) *middle,
            high = inout(reg) *high, inout("rax") a => _, out("rdx") _,
            options(pure, nomem, nostack),
        );
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let mut sum = crate::arith::WordSum::from_words([*low, *middle, *high]);
        sum.add_product(a, b);
        [*low, *middle, *high] = sum.words();
    }
}

#[inline(always)]
pub(crate) fn add(a: u64, b: u64, carry: bool) -> (u64, bool) {
    #[cfg(target_arch = "x86_64")]
    #[allow(unused_unsafe)]
    // SAFETY: each x86-64 has this instruction.
    unsafe {
        let mut sum = 0;
        let carry = std::arch::x86_64::_addcarry_u64(carry.into(), a, b, &mut sum);
        (sum, carry != 0)
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let sum = u128::from(a) + u128::from(b) + u128::from(carry);
        (sum as u64, sum >> 64 != 0)
    }
}

#[inline(always)]
pub(crate) fn sub(a: u64, b: u64, borrow: bool) -> (u64, bool) {
    #[cfg(target_arch = "x86_64")]
    #[allow(unused_unsafe)]
    // SAFETY: each x86-64 has this instruction.
    unsafe {
        let mut difference = 0;
        let borrow = std::arch::x86_64::_subborrow_u64(borrow.into(), a, b, &mut difference);
        (difference, borrow != 0)
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        let difference = u128::from(a).wrapping_sub(u128::from(b) + u128::from(borrow));
        (difference as u64, difference >> 64 != 0)
    }
}
