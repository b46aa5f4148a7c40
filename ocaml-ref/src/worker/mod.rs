//! A running interpreter that takes one request at a time.

mod answer;
mod wire;

use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering::Relaxed;
use std::thread;
use std::time::{Duration, Instant};

use answer::{Answer, MARKER_START};
pub(crate) use wire::{Request, decode_arms, decode_phrases};

use crate::call::{Ending, Options, Reach};
use crate::system::{self, Job, Socket};

/// The worker gives up when it finds its heap above this. It looks only now and then, so the
/// system refuses it twice as much.
const MAX_HEAP_BYTES: u64 = 1 << 30;
/// Twice the toplevel's in OCaml 4. That of OCaml 5 would take seconds to fill.
const STACK_BYTES: u64 = 16 << 20;
/// How often a silent worker is looked at.
const TICK: Duration = Duration::from_millis(20);
/// How long a worker has to send what it printed once its time is up.
const GRACE: Duration = Duration::from_millis(100);
/// A worker that takes no byte of a request for this long has been suspended.
const STALL: Duration = Duration::from_secs(10);
/// A worker with counters stops itself soon after its output passes the limit, and then answers.
const COUNTED_EXCESS: u64 = 1 << 20;
/// The size of OCaml's channel buffers.
const BLOCK_BYTES: usize = 64 << 10;

pub(crate) struct Worker {
    job: Job,
    socket: Socket,
    marker: Vec<u8>,
    tolerated_excess: u64,
    outgoing: Vec<u8>,
    incoming: Vec<u8>,
}

impl Worker {
    pub fn start(executable: &Path, is_counted: bool) -> io::Result<Worker> {
        let key = format!("{:016x}", RandomState::new().hash_one(executable));
        let mut command = Command::new(executable);
        command.arg(&key).arg(MAX_HEAP_BYTES.to_string());
        command.env("OCAMLRUNPARAM", format!("l={}", STACK_BYTES / 8)).stderr(Stdio::null());
        let (job, socket) = Job::start_connected(command)?;
        job.limit_memory(2 * MAX_HEAP_BYTES, STACK_BYTES);
        socket.set_read_timeout(Some(TICK))?;
        socket.set_write_timeout(Some(STALL))?;
        let marker = [&[MARKER_START], key.as_bytes()].concat();
        let tolerated_excess = if is_counted { COUNTED_EXCESS } else { 0 };
        Ok(Worker {
            job,
            socket,
            marker,
            tolerated_excess,
            outgoing: Vec::new(),
            incoming: vec![0; BLOCK_BYTES],
        })
    }

    /// Fails if the worker has died since its last answer.
    pub fn send(&mut self, request: &Request, options: &Options) -> io::Result<()> {
        request.encode(options, &mut self.outgoing);
        self.socket.write_all(&self.outgoing)
    }

    /// Streams the answer to the request just sent. Gives the worker back if it can go on.
    pub fn receive(
        mut self,
        request: &Request,
        options: &Options,
        timeout: Duration,
        out: &mut dyn Write,
    ) -> io::Result<(Ending, Reach, Option<Worker>)> {
        let mut answer = Answer::new(&self.marker, options.max_output, out);
        // Only waiting counts, so that a slow reader of `out` causes no time-out.
        let mut waited = Duration::ZERO;
        let mut warned_at = None;
        let ending = loop {
            let start = Instant::now();
            let read = self.socket.read(&mut self.incoming);
            // A read far longer than its time-out means that we were suspended meanwhile.
            waited += start.elapsed().min(10 * TICK);
            let is_gone = match read.map_err(|error| error.kind()) {
                Ok(count) => {
                    answer.take(&self.incoming[..count])?;
                    count == 0
                }
                // A process that it started may hold the socket open.
                Err(ErrorKind::WouldBlock | ErrorKind::TimedOut) => self.job.status().is_some(),
                Err(kind) => kind != ErrorKind::Interrupted,
            };
            if answer.excess > self.tolerated_excess {
                break Ending::TooMuchOutput;
            }
            if let Some((is_fit, parts)) = answer.ending() {
                let Some((ending, reach)) = wire::decode_answer(parts, request.function) else {
                    break Ending::Crashed("sent a garbled answer".into());
                };
                let ending = if answer.excess > 0 { Ending::TooMuchOutput } else { ending };
                return Ok((ending, reach, (is_fit && warned_at.is_none()).then_some(self)));
            }
            match warned_at {
                _ if options.interrupt.as_ref().is_some_and(|flag| flag.load(Relaxed)) => {
                    break Ending::Interrupted;
                }
                Some(time) if is_gone || waited > time + GRACE => break Ending::TimedOut,
                None if is_gone => break cause_of_death(&mut self.job),
                None if waited > timeout => {
                    self.job.warn();
                    warned_at = Some(waited);
                }
                _ => {}
            }
        };
        answer.cut_short()?;
        let ending = if answer.excess > 0 { Ending::TooMuchOutput } else { ending };
        Ok((ending, Reach::default(), None))
    }
}

fn cause_of_death(job: &mut Job) -> Ending {
    // The socket closes a moment before the process can be reaped.
    let start = Instant::now();
    while job.status().is_none() && start.elapsed() < STALL {
        thread::sleep(Duration::from_millis(1));
    }
    match job.status() {
        _ if job.was_stopped() => Ending::Interrupted,
        // OCaml 4 raises no exception when the stack ends inside its C runtime.
        Some(status) if system::is_memory_fault(status) => Ending::StackOverflow,
        Some(status) => match status.code() {
            Some(code) => Ending::Exited(code),
            None => {
                Ending::Crashed(format!("was killed by {}", status.to_string().replace(':', "")))
            }
        },
        None => Ending::Crashed("closed its connection".into()),
    }
}
