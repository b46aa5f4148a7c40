//! One slip can make an interpreter loop on most programs, and waiting out each would take
//! hours. Once a file has passed the full limits on a program that our machine finishes, later
//! programs get limits in proportion to what our machine needs. A sound file never meets those.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use small21_ingest::Term;

use super::ending::Ending;
use super::interface::Engine;
use super::rust::RustEngine;
use crate::settings::Settings;

/// The course interpreter can be several hundred times slower than our machine.
const SLOWDOWN: u32 = 2000;
const SPARE_TIME: Duration = Duration::from_millis(300);

/// Room for a user's own prints.
const VERBOSITY: u64 = 50;
const SPARE_OUTPUT: u64 = 100_000;

#[derive(Default)]
pub(super) struct AdaptiveLimits {
    has_looped: AtomicBool,
}

impl AdaptiveLimits {
    /// Calls `run` with the full limits or, once the engine has looped, with shorter ones.
    pub fn run(
        &self,
        program: &Term,
        settings: &Settings,
        run: impl FnOnce(&Settings) -> io::Result<Ending>,
    ) -> io::Result<Ending> {
        if self.has_looped.load(Ordering::Relaxed) {
            return run(&in_proportion(program, settings).unwrap_or(*settings));
        }
        let result = run(settings);
        let looped = matches!(result, Ok(Ending::Time(_) | Ending::Output(_)));
        if looped
            && in_proportion(program, settings)
                .is_some_and(|short| short.timeout < settings.timeout)
        {
            self.has_looped.store(true, Ordering::Relaxed);
        }
        result
    }
}

/// Shorter limits, if they are allowed and our machine finishes the program.
fn in_proportion(program: &Term, settings: &Settings) -> Option<Settings> {
    settings.adaptive_limits.then_some(())?;
    let (start, mut output) = (Instant::now(), Vec::new());
    if RustEngine::facing(None).run(program, settings, &mut output).ok()?.is_cut_short() {
        return None;
    }
    let mut short = *settings;
    short.timeout = settings.timeout.min(SPARE_TIME + start.elapsed() * SLOWDOWN);
    short.limits.output =
        settings.limits.output.min(SPARE_OUTPUT + output.len() as u64 * VERBOSITY);
    Some(short)
}

#[cfg(test)]
mod tests {
    use small21_ingest::name;

    use super::*;
    use crate::settings::RunFlags;

    fn program(command: Term) -> Term {
        Term::new(
            name::Prog,
            [Term::string("p"), Term::new(name::Block, [Term::new(name::ED, []), command])],
        )
    }

    /// The output limits of two runs in a row, both of which time out.
    fn limits_given(program: &Term, mut settings: Settings) -> [u64; 2] {
        (settings.limits.steps, settings.timeout) = (1000, Duration::from_secs(1_000_000));
        let limits = AdaptiveLimits::default();
        [0; 2].map(|mut given| {
            let _ = limits.run(program, &settings, |settings| {
                given = settings.limits.output;
                Ok(Ending::Time(settings.timeout))
            });
            given
        })
    }

    #[test]
    fn limits_shrink_only_after_a_loop_that_our_machine_does_not_have() {
        let ending = program(Term::new(name::UnL, [Term::new(name::ES, [])]));
        let endless = program(Term::new(
            name::LabC,
            [Term::string("l"), Term::new(name::Goto, [Term::string("l")])],
        ));
        let flags = RunFlags::default();
        let full = flags.holding().limits.output;
        let [first, second] = limits_given(&ending, flags.comparing());
        assert!(first == full && second < 2 * SPARE_OUTPUT);
        assert_eq!(limits_given(&endless, flags.comparing()), [full, full]);
        assert_eq!(limits_given(&ending, flags.holding()), [full, full]);
    }
}
