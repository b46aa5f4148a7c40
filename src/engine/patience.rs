//! One slip can make an interpreter loop on most programs, and waiting out each would take
//! hours. Once a file has passed the full limits on a program that our machine finishes, later
//! programs get limits in proportion to what our machine needs. A sound file never meets those.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use small21_ingest::Term;

use super::{Engine, Halt, RustEngine, Settings, Stop};

/// The course interpreter can be several hundred times slower than our machine.
const SLOWDOWN: u32 = 2000;
const SPARE_TIME: Duration = Duration::from_millis(300);

/// Room for a user's own prints.
const VERBOSITY: u64 = 50;
const SPARE_OUTPUT: u64 = 100_000;

#[derive(Default)]
pub(super) struct Patience {
    lost: AtomicBool,
}

impl Patience {
    /// Calls `run` with the limits that the engine deserves by now.
    pub fn run(
        &self,
        program: &Term,
        settings: &Settings,
        run: impl FnOnce(&Settings) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        if self.lost.load(Ordering::Relaxed) {
            return run(&in_proportion(program, settings).unwrap_or(*settings));
        }
        let result = run(settings);
        let looped = matches!(result, Err(Halt::Stopped(Stop::Time(_) | Stop::Output(_))));
        if looped
            && in_proportion(program, settings)
                .is_some_and(|short| short.timeout < settings.timeout)
        {
            self.lost.store(true, Ordering::Relaxed);
        }
        result
    }
}

/// Shorter limits, if they are allowed and our machine finishes the program.
fn in_proportion(program: &Term, settings: &Settings) -> Option<Settings> {
    settings.impatient.then_some(())?;
    let (start, mut output) = (Instant::now(), Vec::new());
    match RustEngine::facing(None).run(program, settings, &mut output) {
        Ok(()) | Err(Halt::Raised(_)) => {}
        Err(_) => return None,
    }
    let mut short = *settings;
    short.timeout = settings.timeout.min(SPARE_TIME + start.elapsed() * SLOWDOWN);
    short.limits.output =
        settings.limits.output.min(SPARE_OUTPUT + output.len() as u64 * VERBOSITY);
    Some(short)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::settings::RunFlags;

    fn program(command: Term) -> Term {
        Term::new("Prog", [Term::string("p"), Term::new("Block", [Term::new("ED", []), command])])
    }

    /// The output limits of two runs in a row, both of which time out.
    fn limits_given(program: &Term, mut settings: Settings) -> [u64; 2] {
        (settings.limits.steps, settings.timeout) = (1000, Duration::from_secs(1_000_000));
        let patience = Patience::default();
        [0; 2].map(|mut given| {
            let _ = patience.run(program, &settings, |settings| {
                given = settings.limits.output;
                Err(Halt::Stopped(Stop::Time(settings.timeout)))
            });
            given
        })
    }

    #[test]
    fn limits_shrink_only_after_a_loop_that_our_machine_does_not_have() {
        let ending = program(Term::new("UnL", [Term::new("ES", [])]));
        let endless =
            program(Term::new("LabC", [Term::string("l"), Term::new("Goto", [Term::string("l")])]));
        let flags = RunFlags::default();
        let full = flags.holding().limits.output;
        let [first, second] = limits_given(&ending, flags.comparing());
        assert!(first == full && second < 2 * SPARE_OUTPUT);
        assert_eq!(limits_given(&endless, flags.comparing()), [full, full]);
        assert_eq!(limits_given(&ending, flags.holding()), [full, full]);
    }
}
