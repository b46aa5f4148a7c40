//! What `test` has to say about one file.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::Status;
use crate::search::findings::Finding;
use crate::search::suspects::Lines;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grade {
    Pass,
    Fail,
    Untested,
    #[default]
    Refused,
}

impl Grade {
    pub fn name(self) -> &'static str {
        match self {
            Grade::Pass => "pass",
            Grade::Fail => "fail",
            Grade::Untested => "untested",
            Grade::Refused => "refused",
        }
    }

    pub fn status(self) -> Status {
        match self {
            Grade::Pass => Status::Success,
            Grade::Fail => Status::Found,
            Grade::Untested | Grade::Refused => Status::Trouble,
        }
    }
}

/// One of the file's own constructors. The counts are of distinct programs that ran it to a
/// normal end.
pub(crate) struct OwnConstructor {
    pub name: &'static str,
    pub programs: u64,
    pub by_law: u64,
    pub by_peer: u64,
    /// The first line of a law for it, to be completed.
    pub law_to_complete: String,
}

impl OwnConstructor {
    /// Whether anything checked what it computes.
    pub fn is_compared(&self) -> bool {
        self.by_law + self.by_peer > 0
    }
}

/// A finding, with what a reader needs beside it.
pub(crate) struct Reported {
    pub finding: Finding,
    /// The program as the file itself prints it, unless it cannot.
    pub printed: Option<String>,
    /// The text of its case.
    pub case: String,
    /// The command that shows it again, once the case is saved.
    pub command: Option<String>,
    /// What else the finding may mean.
    pub caveat: Option<String>,
}

#[derive(Default)]
pub(crate) struct Assessment {
    pub file: String,
    pub grade: Grade,
    /// Whether only given cases were checked.
    pub is_replay: bool,
    /// Why the file is refused or untested, a line each.
    pub reasons: Vec<String>,
    /// A refusal in full, such as the compiler's message.
    pub refusal: Option<String>,
    /// How many programs were tried in all, and how many were compared with our machine.
    pub programs: u64,
    pub shared_programs: u64,
    /// The extensions that the file shares with our machine.
    pub extensions: Vec<&'static str>,
    pub constructors: Vec<OwnConstructor>,
    /// The file that laws were read from or, if there is none, would be.
    pub laws: String,
    pub peer: Option<String>,
    pub findings: Vec<Reported>,
    /// Arms that only own constructors lead to, and that no program reached.
    pub unreached: Vec<Lines>,
    pub notes: Vec<String>,
    /// The lines of each file that a suspect or an unreached arm is in.
    pub sources: BTreeMap<String, Vec<String>>,
}

impl Assessment {
    /// For a file that a signal kept from its turn.
    pub fn interrupted(file: &Path) -> Assessment {
        let (file, reasons) = (file.display().to_string(), vec!["interrupted".to_owned()]);
        Assessment { file, grade: Grade::Untested, reasons, ..Assessment::default() }
    }
}
