//! Gives the library the floating-point state that it needs, and the host its own.
//!
//! The kernels and transforms are exact only when rounding to nearest, and raise the inexact flag
//! all the time. A host may round otherwise, flush to zero or trap. So each job holds a [`Guard`],
//! and calls the host's code through [`as_host`]. Either reads a few registers on the way in and on
//! the way out, and writes one only if it differs.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::MutexGuard;

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64", target_family = "wasm")))]
use fenv::State;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64", target_family = "wasm"))]
use registers::State;

// The host's state, while the library runs on this thread; `None` during a callback, so a
// callback may call the library, or switch to another coroutine that does.
thread_local!(static HOST: Cell<Option<State>> = const { Cell::new(None) });

/// Holds the default state on this thread. The outermost guard gives the host its own back,
/// exception flags included.
pub(crate) struct Guard {
    outermost: bool,
    /// Makes it `Sync` but not `Send`.
    thread: PhantomData<MutexGuard<'static, ()>>,
}

impl Guard {
    #[inline]
    pub fn new() -> Self {
        let outermost = HOST.get().is_none();
        if outermost {
            HOST.set(Some(State::replace_by_default()));
        }
        Self { outermost, thread: PhantomData }
    }
}

impl Drop for Guard {
    #[inline]
    fn drop(&mut self) {
        if self.outermost
            && let Some(host) = HOST.take()
        {
            host.restore();
        }
    }
}

/// Runs the host's code in the state with which it called the library. Whatever state it leaves,
/// even by a panic, is discarded.
pub(crate) fn as_host<T>(call: impl FnOnce() -> T) -> T {
    struct Resume(State);

    impl Drop for Resume {
        fn drop(&mut self) {
            State::replace_by_default();
            HOST.set(Some(self.0));
        }
    }

    let _meter = super::meter::Fresh::new(None);
    let _resume = HOST.take().inspect(|host| host.restore()).map(Resume);
    call()
}

/// The items of the host's iterator, which runs [`as_host`] in batches.
pub(crate) fn host_items<T>(items: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    let mut items = items.fuse();
    let batch = move || as_host(|| items.by_ref().take(256).collect::<Vec<_>>());
    std::iter::repeat_with(batch).take_while(|batch| !batch.is_empty()).flatten()
}

/// `task`, for a new thread that works for the same host as this one.
pub(super) fn inherited<T>(task: impl FnOnce() -> T) -> impl FnOnce() -> T {
    let host = HOST.get();
    move || {
        let _guard = Guard::new();
        HOST.set(host.or(HOST.get()));
        task()
    }
}

#[cfg(target_arch = "x86_64")]
mod registers {
    use std::arch::asm;

    /// The exception flags, in the SSE register and the x87 status word.
    const FLAGS: u16 = 0x3f;

    /// The library computes with SSE, but the C library may use x87, as MinGW's does, and
    /// `fegetround` and `fetestexcept` read it.
    #[derive(Clone, Copy)]
    pub struct State {
        sse: u32,
        x87: u16,
        x87_flags: u16,
    }

    impl State {
        #[inline]
        fn read() -> Self {
            let (mut sse, mut x87) = (0, 0);
            let status: u16;
            // SAFETY: each instruction stores to a local of its size.
            unsafe {
                asm!("stmxcsr [{}]", "fnstcw [{}]", "fnstsw ax", in(reg) &raw mut sse,
                    in(reg) &raw mut x87, out("ax") status, options(nostack, preserves_flags));
            }
            Self { sse, x87, x87_flags: status & FLAGS }
        }

        #[inline]
        fn change_to(self, next: Self) {
            if next.sse != self.sse {
                // SAFETY: the value is the default or came from the register, so it is valid.
                unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const next.sse, options(nostack)) };
            }
            if (next.x87, next.x87_flags) != (self.x87, self.x87_flags) {
                // Only the whole environment can set the flags.
                let mut words = [0u16; 14];
                // SAFETY: it takes 28 bytes. Storing it masks each exception, so none can trap.
                unsafe { asm!("fnstenv [{}]", in(reg) &raw mut words, options(nostack)) };
                (words[0], words[2]) = (next.x87, words[2] & 0x7f00 | next.x87_flags);
                // SAFETY: it is the one just stored, with a control word and flags as above.
                unsafe { asm!("fldenv [{}]", in(reg) &raw const words, options(nostack)) };
            }
        }

        #[inline]
        pub fn replace_by_default() -> Self {
            let old = Self::read();
            // Each exception masked, and rounding to nearest; the x87 precision stays.
            let sse = 0x1f80 | old.sse & u32::from(FLAGS);
            old.change_to(Self { sse, x87: old.x87 & !0x0c00 | 0x3f, ..old });
            old
        }

        #[inline]
        pub fn restore(self) {
            Self::read().change_to(self);
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod registers {
    use std::arch::asm;

    #[derive(Clone, Copy)]
    pub struct State {
        control: u64,
        flags: u64,
    }

    impl State {
        #[inline]
        fn read() -> Self {
            let (control, flags);
            // SAFETY: any program may read these registers.
            unsafe {
                asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) flags,
                    options(nostack, preserves_flags));
            }
            Self { control, flags }
        }

        #[inline]
        fn change_to(self, next: Self) {
            // SAFETY: each value is the default or came from its register, so it is valid.
            unsafe {
                if next.control != self.control {
                    asm!("msr fpcr, {}", in(reg) next.control, options(nostack));
                }
                if next.flags != self.flags {
                    asm!("msr fpsr, {}", in(reg) next.flags, options(nostack));
                }
            }
        }

        #[inline]
        pub fn replace_by_default() -> Self {
            let old = Self::read();
            old.change_to(Self { control: 0, ..old });
            old
        }

        #[inline]
        pub fn restore(self) {
            Self::read().change_to(self);
        }
    }
}

/// WebAssembly has only the default state.
#[cfg(target_family = "wasm")]
mod registers {
    #[derive(Clone, Copy)]
    pub struct State;

    impl State {
        pub fn replace_by_default() -> Self {
            Self
        }

        pub fn restore(self) {}
    }
}

/// Any other CPU, through C's `<fenv.h>`. That leaves a flush to zero in place, which is harmless:
/// the portable kernels compute in integers.
#[cfg(any(
    all(test, unix),
    not(any(target_arch = "x86_64", target_arch = "aarch64", target_family = "wasm"))
))]
mod fenv {
    use libc::c_int;

    const TO_NEAREST: c_int = 0;

    /// Room for a `fenv_t`, which takes 32 bytes on x86.
    #[derive(Clone, Copy, Default)]
    #[repr(C, align(16))]
    pub struct State([u64; 16]);

    unsafe extern "C" {
        fn feholdexcept(state: *mut State) -> c_int;
        fn fesetenv(state: *const State) -> c_int;
        pub safe fn fesetround(mode: c_int) -> c_int;
    }

    impl State {
        pub fn replace_by_default() -> Self {
            let mut old = Self::default();
            // SAFETY: `old` has room for the state.
            unsafe { feholdexcept(&raw mut old) };
            fesetround(TO_NEAREST);
            old
        }

        pub fn restore(self) {
            // SAFETY: `feholdexcept` wrote this state.
            unsafe { fesetenv(&raw const self) };
        }
    }
}

#[cfg(all(unix, any(target_arch = "x86_64", target_arch = "aarch64")))]
#[cfg(test)]
mod tests {
    use std::hint::black_box;
    use std::ops::ControlFlow;

    use super::fenv::fesetround;
    use super::*;
    use crate::control::{Context, Options};
    use crate::{BlackBox, CallbackOptions, Ring};

    const UPWARD: i32 = if cfg!(target_arch = "x86_64") { 0x800 } else { 0x40_0000 };

    fn rounds_up() -> bool {
        black_box(black_box(1.0) + black_box(1e-30)) > 1.0
    }

    #[test]
    fn the_fallback_sets_and_restores_the_rounding() {
        fesetround(UPWARD);
        let host = fenv::State::replace_by_default();
        assert!(!rounds_up());
        host.restore();
        assert!(rounds_up());
        fesetround(0);
    }

    #[test]
    fn workers_round_to_nearest_and_their_callbacks_as_the_host_does() {
        fesetround(UPWARD);
        let context = Context::new(&Options::new().threads(3));
        drop(Guard::new());
        let all = std::sync::Barrier::new(3);
        let seen = context.map(3, u64::MAX, |_| {
            all.wait();
            Ok([rounds_up(), as_host(rounds_up), as_host(|| (Guard::new(), rounds_up()).1)])
        });
        assert_eq!(seen.unwrap(), [[false, true, false]; 3]);
        assert!(
            std::panic::catch_unwind(|| as_host(|| std::panic::resume_unwind(Box::new(()))))
                .is_err()
        );
        assert!(!rounds_up());
        drop(context);
        assert!(rounds_up());
        fesetround(0);
    }

    #[test]
    fn a_rust_host_may_round_upward() {
        fesetround(UPWARD);
        let options = Options::new().progress(|_| {
            assert!(rounds_up());
            ControlFlow::Continue(())
        });
        let ring = Ring::new(&"Z".parse().unwrap(), ["x", "y", "z"]).unwrap();
        let f = ring.parse("(x+y+z+1)^2 - x^2*y^2", &options).unwrap();
        assert_eq!(f.factor(&options).unwrap().factors().len(), 2);
        let modes = (0..300).map(|_| i32::from(rounds_up()));
        assert_eq!(ring.poly_from_integers(&[0; 900], modes, &options).unwrap().to_string(), "300");
        let x = BlackBox::from_callback(&ring, CallbackOptions::new(), |_, points, values| {
            assert!(rounds_up());
            fesetround(0);
            values.iter_mut().zip(points.chunks(3)).for_each(|(v, point)| *v = Some(point[0]));
            ControlFlow::Continue(())
        });
        assert_eq!(x.unwrap().factor(&options).unwrap().to_string(), "x");
        assert!(rounds_up());
        fesetround(0);
    }
}
