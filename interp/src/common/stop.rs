//! Why a machine stops early.

use std::io;

use super::fault::{Fault, Render};
use crate::{Ending, Limit};

pub(crate) type Run<T> = Result<T, Stop>;

/// Boxed, to keep the result of every rule small.
pub(crate) struct Stop(Box<Cause>);

enum Cause {
    Fault(Fault),
    Ending(Ending),
    Io(io::Error),
}

impl Stop {
    #[cold]
    pub fn exhausted(limit: Limit) -> Stop {
        Ending::Exhausted(limit).into()
    }

    #[cold]
    pub fn interrupted() -> Stop {
        Ending::Interrupted.into()
    }

    #[cold]
    pub fn impossible(what: &'static str) -> Stop {
        Ending::Impossible(what).into()
    }

    pub fn fault(&self) -> Option<&Fault> {
        match &*self.0 {
            Cause::Fault(fault) => Some(fault),
            _ => None,
        }
    }

    pub fn ending(outcome: Run<()>, render: Render) -> io::Result<Ending> {
        match outcome.map_err(|stop| *stop.0) {
            Ok(()) => Ok(Ending::Finished),
            Err(Cause::Fault(fault)) => {
                Ok(fault.exception(render).map_or_else(|other| other, Ending::Raised))
            }
            Err(Cause::Ending(ending)) => Ok(ending),
            Err(Cause::Io(error)) => Err(error),
        }
    }
}

impl From<Fault> for Stop {
    #[cold]
    fn from(fault: Fault) -> Stop {
        Stop(Box::new(Cause::Fault(fault)))
    }
}

impl From<Ending> for Stop {
    fn from(ending: Ending) -> Stop {
        Stop(Box::new(Cause::Ending(ending)))
    }
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        Stop(Box::new(Cause::Io(error)))
    }
}
