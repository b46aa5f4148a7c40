//! Measures the figures of `docs/performance.md` and prints them as its tables.
//!
//! `cargo bench --bench speed [-- workloads|batches|scale|submissions]`.
//! Needs OCaml, GNU time, ps and sha256sum.

mod batches;
mod measure;
mod scale;
mod submissions;
mod workloads;

use measure::{Bench, Result};

fn main() -> Result<()> {
    let chosen: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let wanted = |section: &str| chosen.is_empty() || chosen.iter().any(|word| word == section);
    let bench = Bench::new()?;
    if wanted("workloads") {
        workloads::report(&bench)?;
    }
    if wanted("batches") {
        batches::report(&bench)?;
    }
    if wanted("scale") {
        scale::report(&bench)?;
    }
    if wanted("submissions") {
        submissions::report(&bench)?;
    }
    Ok(())
}
