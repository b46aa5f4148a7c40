//! Lets the crate compile where there are no process groups. No job ever starts.

use std::fs::File;
use std::io::{self, ErrorKind};
pub(crate) use std::net::TcpStream as Socket;
use std::path::Path;
use std::process::{Command, ExitStatus};

pub(crate) const IS_SUPPORTED: bool = false;

pub(crate) fn stop_all_jobs() {}

pub(crate) fn set_jobs_paused(_: bool) {}

pub(crate) enum Job {}

impl Job {
    pub fn start(_: Command) -> io::Result<Job> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn start_connected(_: Command) -> io::Result<(Job, Socket)> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn limit_memory(&self, _: u64, _: u64) {
        match *self {}
    }

    pub fn warn(&mut self) {
        match *self {}
    }

    pub fn wait(&mut self) -> io::Result<ExitStatus> {
        match *self {}
    }

    pub fn status(&mut self) -> Option<ExitStatus> {
        match *self {}
    }

    pub fn was_stopped(&self) -> bool {
        match *self {}
    }
}

pub(crate) fn is_memory_fault(_: ExitStatus) -> bool {
    false
}

pub(crate) fn is_executable(_: &Path) -> bool {
    false
}

pub(crate) fn lock(_: &Path) -> io::Result<File> {
    Err(ErrorKind::Unsupported.into())
}
