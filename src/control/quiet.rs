//! Keeps Rust from printing a panic that the C interface will report as a status.
//!
//! Only a panic hook can do that. Ours passes every other panic to the hook that it replaced, in
//! case the library shares its standard library with other Rust code.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;

thread_local!(static QUIET: Cell<bool> = const { Cell::new(false) });
/// Not a `Once`, on which the child of a `fork` could wait forever.
static INSTALLED: AtomicBool = AtomicBool::new(false);
static REPLACED: OnceLock<Hook> = OnceLock::new();

/// Runs `call` and catches its panic, of which nothing is printed.
#[inline]
pub(crate) fn catch<T>(call: impl FnOnce() -> T) -> thread::Result<T> {
    if !INSTALLED.load(Ordering::Relaxed) {
        install();
    }
    let before = QUIET.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(call));
    QUIET.set(before);
    result
}

/// `task`, for a new thread that should be as quiet as this one.
pub(super) fn inherited<T>(task: impl FnOnce() -> T) -> impl FnOnce() -> T {
    let quiet = QUIET.get();
    move || {
        QUIET.set(quiet);
        task()
    }
}

#[cold]
fn install() {
    if thread::panicking() || INSTALLED.swap(true, Ordering::Relaxed) {
        return;
    }
    REPLACED.get_or_init(panic::take_hook);
    panic::set_hook(Box::new(|info| {
        if let Some(replaced) = REPLACED.get().filter(|_| !QUIET.get()) {
            replaced(info);
        }
    }));
}

#[cfg(test)]
mod tests {
    use std::env;
    use std::process::Command;

    use super::*;

    #[test]
    fn only_other_panics_are_printed() {
        if env::var_os("SFAC_TEST_CHILD").is_some() {
            assert!(catch(|| panic!("hidden")).is_err());
            let on_worker = || thread::spawn(inherited(|| panic!("hidden"))).join();
            assert!(catch(on_worker).unwrap().is_err());
            assert!(panic::catch_unwind(|| panic!("shown")).is_err());
            return;
        }
        let emulator = env::var_os("SFAC_TEST_EMULATOR");
        let mut words = emulator.into_iter().chain([env::current_exe().unwrap().into()]);
        let child = Command::new(words.next().unwrap())
            .args(words)
            .args(["--nocapture", "only_other_panics_are_printed"])
            .env("SFAC_TEST_CHILD", "1")
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&child.stderr);
        assert!(child.status.success() && printed.contains("shown"), "{printed}");
        assert!(!printed.contains("hidden"), "{printed}");
    }
}
