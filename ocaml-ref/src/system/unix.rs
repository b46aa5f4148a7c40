//! Child processes that cannot outlive us.

use std::fs::{self, File};
use std::io;
use std::os::fd::OwnedFd;
use std::os::unix::fs::PermissionsExt;
pub(crate) use std::os::unix::net::UnixStream as Socket;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::fs::{FlockOperation, flock};
use rustix::process::{Pid, Signal, kill_process, kill_process_group};

pub(crate) const IS_SUPPORTED: bool = true;

/// The process groups of the jobs that nobody has stopped.
static GROUPS: Mutex<Vec<Pid>> = Mutex::new(Vec::new());

fn groups() -> MutexGuard<'static, Vec<Pid>> {
    GROUPS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn stop_all_jobs() {
    for group in groups().drain(..) {
        kill_process_group(group, Signal::KILL).ok();
    }
}

/// Changed and read only while [`GROUPS`] is locked.
static IS_PAUSED: AtomicBool = AtomicBool::new(false);

pub(crate) fn set_jobs_paused(is_paused: bool) {
    let groups = groups();
    IS_PAUSED.store(is_paused, Relaxed);
    groups.iter().for_each(|&group| set_paused(group, is_paused));
}

fn set_paused(group: Pid, is_paused: bool) {
    kill_process_group(group, if is_paused { Signal::STOP } else { Signal::CONT }).ok();
    // The leader stays awake, to kill the group if we die meanwhile.
    kill_process(group, Signal::CONT).ok();
}

/// A process group, killed when this is dropped.
///
/// Its leader is a shell that waits on a pipe from us and kills the group when the pipe closes,
/// which it does however we die. Until we reap the leader, the group's number cannot be reused.
struct Group(Child);

impl Group {
    fn new() -> io::Result<Group> {
        let mut guard = Command::new("/bin/sh");
        guard.args(["-c", "read line; kill -s KILL 0"]).env_clear().process_group(0);
        guard.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        guard.spawn().map(Group)
    }

    fn id(&self) -> Pid {
        Pid::from_child(&self.0)
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        groups().retain(|&group| group != self.id());
        kill_process_group(self.id(), Signal::KILL).ok();
        self.0.wait().ok();
    }
}

/// A process and all that it starts.
pub(crate) struct Job {
    process: Child,
    group: Group,
}

impl Job {
    pub fn start(mut command: Command) -> io::Result<Job> {
        let group = Group::new()?;
        // Locked first, so that no pause falls between the start and the listing.
        let mut groups = groups();
        let process = command.process_group(group.id().as_raw_nonzero().get()).spawn()?;
        groups.push(group.id());
        if IS_PAUSED.load(Relaxed) {
            set_paused(group.id(), true);
        }
        Ok(Job { process, group })
    }

    /// Starts a job whose standard input and output are the other end of the socket.
    pub fn start_connected(mut command: Command) -> io::Result<(Job, Socket)> {
        let (ours, theirs) = Socket::pair()?;
        command.stdin(OwnedFd::from(theirs.try_clone()?)).stdout(OwnedFd::from(theirs));
        Ok((Job::start(command)?, ours))
    }

    /// Only Linux lets one process limit another. No core is dumped in the user's folder.
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    pub fn limit_memory(&self, heap_bytes: u64, stack_bytes: u64) {
        #[cfg(target_os = "linux")]
        {
            use rustix::process::Resource::{Core, Data, Stack};
            for (resource, bytes) in [(Data, heap_bytes), (Stack, stack_bytes), (Core, 0)] {
                let limit = rustix::process::Rlimit { current: Some(bytes), maximum: Some(bytes) };
                rustix::process::prlimit(Some(Pid::from_child(&self.process)), resource, limit)
                    .ok();
            }
        }
    }

    /// Asks the process to send what it has printed and to give up.
    pub fn warn(&mut self) {
        if self.status().is_none() {
            kill_process(Pid::from_child(&self.process), Signal::USR1).ok();
        }
    }

    pub fn wait(&mut self) -> io::Result<ExitStatus> {
        self.process.wait()
    }

    /// How the process ended, if it has.
    pub fn status(&mut self) -> Option<ExitStatus> {
        self.process.try_wait().ok().flatten()
    }

    /// Whether [`stop_all_jobs`] has killed it.
    pub fn was_stopped(&self) -> bool {
        !groups().contains(&self.group.id())
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// Whether the process died of touching memory that is not its own.
pub(crate) fn is_memory_fault(status: ExitStatus) -> bool {
    [Signal::SEGV, Signal::BUS].iter().any(|signal| status.signal() == Some(signal.as_raw()))
}

pub(crate) fn is_executable(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}

/// Waits for the lock on a folder, which is held until the result is dropped.
pub(crate) fn lock(folder: &Path) -> io::Result<File> {
    let handle = File::open(folder)?;
    flock(&handle, FlockOperation::LockExclusive)?;
    Ok(handle)
}
