//! Ctrl-C: leave no worker behind, and let some commands wind down first.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static DEFERRED: AtomicBool = AtomicBool::new(false);

/// The shell's convention for a command ended by SIGINT.
const INTERRUPTED: i32 = 130;

/// From now on, a signal ends the workers before it ends us.
pub(crate) fn guard_workers() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        // If the embedding program has a handler of its own, signals stay its business.
        let _ = ctrlc::set_handler(|| {
            let repeated = REQUESTED.swap(true, Ordering::SeqCst);
            if repeated || !DEFERRED.load(Ordering::SeqCst) {
                small21_ocaml_ref::stop_all_workers();
                std::process::exit(INTERRUPTED);
            }
        });
    });
}

/// From now on, the first Ctrl-C only raises [`flag`]; a second one ends us.
pub(crate) fn defer() {
    DEFERRED.store(true, Ordering::SeqCst);
    guard_workers();
}

/// The flag that Ctrl-C raises, for the machine to poll.
pub(crate) fn flag() -> Arc<AtomicBool> {
    Arc::clone(&REQUESTED)
}

/// Whether Ctrl-C was pressed.
pub(crate) fn requested() -> bool {
    REQUESTED.load(Ordering::SeqCst)
}

/// Lets Ctrl-C end `work` alone. Before and after it, a signal ends us as usual.
pub(crate) fn confined_to<T>(work: impl FnOnce() -> T) -> T {
    defer();
    let result = work();
    DEFERRED.store(false, Ordering::SeqCst);
    REQUESTED.store(false, Ordering::SeqCst);
    result
}
