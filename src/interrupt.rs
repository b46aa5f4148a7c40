//! Signals. SIGINT, SIGTERM and SIGHUP raise a flag, so that a command can report what it
//! has; then the process ends by that signal. Ctrl-Z stops the workers along with us.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::SIGINT;
use signal_hook::low_level::emulate_default_handler;

static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// The signal that raised the flag, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// While this is set there is nothing to wind down, and a signal has its usual effect at once.
static IDLE: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on, a signal only raises [`flag`].
pub(crate) fn defer() {
    defer_after(|| ());
}

/// As [`defer`], after a `setup` whose own handlers would otherwise replace ours.
pub(crate) fn defer_after<T>(setup: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    LazyLock::force(&unix::OURS);
    let result = setup();
    IDLE.store(false, SeqCst);
    #[cfg(unix)]
    unix::install_once();
    result
}

/// Ends the process by the signal that was deferred, if one was. Later ones are not deferred.
pub(crate) fn deliver() {
    IDLE.store(true, SeqCst);
    if let signal @ 1.. = SIGNAL.load(SeqCst) {
        small21_ocaml_ref::stop_all_workers();
        let _ = emulate_default_handler(signal as i32);
    }
}

/// The flag that a signal raises, for engines to poll.
pub(crate) fn flag() -> Arc<AtomicBool> {
    Arc::clone(&REQUESTED)
}

/// Whether a signal has asked us to end.
pub(crate) fn requested() -> bool {
    REQUESTED.load(SeqCst)
}

/// Waits for the user's input, which no flag would cut short. Output must have been flushed.
pub(crate) fn while_idle<T>(wait: impl FnOnce() -> T) -> T {
    deliver();
    let result = wait();
    defer();
    result
}

/// Takes back a Ctrl-C, so that it ends only the work just done. Other signals stand.
pub(crate) fn dismiss_ctrl_c() {
    if SIGNAL.compare_exchange(SIGINT as usize, 0, SeqCst, SeqCst).is_ok() {
        REQUESTED.store(false, SeqCst);
    }
}

#[cfg(unix)]
mod unix {
    use std::process::Command;
    use std::sync::Once;
    use std::time::{Duration, Instant};
    use std::{fs, io, thread};

    use signal_hook::consts::{SIGHUP, SIGTERM, SIGTSTP};
    use signal_hook::iterator::Signals;

    use super::*;

    /// How long a command may take to wind down: it may be stuck on a full pipe. A second signal
    /// does not hurry it, because `timeout` and the like send theirs twice.
    const GRACE: Duration = Duration::from_secs(3);

    pub(super) static OURS: LazyLock<Vec<i32>> =
        LazyLock::new(|| untouched(&[SIGINT, SIGTERM, SIGHUP, SIGTSTP]));

    pub(super) fn install_once() {
        static INSTALL: Once = Once::new();
        // If this fails, signals end us at once, and the workers still die with us.
        INSTALL.call_once(|| drop(install()));
    }

    fn install() -> io::Result<()> {
        let mut signals = Signals::new::<_, i32>([])?;
        let handle = signals.handle();
        let watch = move || signals.forever().for_each(respond);
        thread::Builder::new().stack_size(256 << 10).spawn(watch)?;
        for &signal in &*OURS {
            signal_hook::flag::register_conditional_default(signal, Arc::clone(&IDLE))?;
            if signal != SIGTSTP {
                signal_hook::flag::register(signal, flag())?;
                signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize)?;
            }
            handle.add_signal(signal)?;
        }
        Ok(())
    }

    fn respond(signal: i32) {
        if signal == SIGTSTP {
            // When idle, the handler itself has stopped us already.
            if !IDLE.load(SeqCst) {
                small21_ocaml_ref::pause_all_workers();
                let _ = emulate_default_handler(SIGTSTP);
                small21_ocaml_ref::resume_all_workers();
            }
            return;
        }
        let start = Instant::now();
        while requested() {
            // Compilers do not poll the flag.
            small21_ocaml_ref::stop_all_workers();
            if start.elapsed() > GRACE {
                deliver();
            }
            thread::sleep(Duration::from_millis(20));
        }
    }

    /// Those signals that are neither ignored, as under `nohup`, nor handled by a program that
    /// embeds us. Asking `sigaction` would take `unsafe`.
    fn untouched(signals: &[i32]) -> Vec<i32> {
        let Ok(status) = fs::read_to_string("/proc/self/status") else {
            return trappable(signals);
        };
        let taken = (status.lines())
            .filter_map(|line| line.strip_prefix("SigIgn:").or(line.strip_prefix("SigCgt:")))
            .filter_map(|mask| u128::from_str_radix(mask.trim(), 16).ok())
            .fold(0, |all, mask| all | mask);
        signals.iter().copied().filter(|signal| taken >> (signal - 1) & 1 == 0).collect()
    }

    /// For systems without `/proc`: a shell cannot trap a signal that it inherits as ignored.
    fn trappable(signals: &[i32]) -> Vec<i32> {
        let probe = |signal| format!("trap 'echo {signal}' {signal}; kill -{signal} $$; ");
        let script: String = signals.iter().map(probe).collect();
        let output = Command::new("/bin/sh").args(["-c", &script]).output();
        let trapped = output.map(|output| output.stdout).unwrap_or_default();
        String::from_utf8_lossy(&trapped).lines().filter_map(|line| line.parse().ok()).collect()
    }

    #[test]
    fn the_shell_finds_what_proc_does() {
        let signals = [SIGTERM, SIGHUP];
        assert!(trappable(&signals).contains(&SIGTERM));
        assert_eq!(trappable(&signals), untouched(&signals));
    }
}
