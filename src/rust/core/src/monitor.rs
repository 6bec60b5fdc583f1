//! The link between a running computation and the thread that watches it.

use crate::error::{Error, Result};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

#[derive(Debug, Default)]
pub struct Monitor {
    stopped: AtomicBool,
    done: AtomicUsize,
    paths: AtomicUsize,
}

impl Monitor {
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    /// Long loops call this often, so that an interrupt ends them soon.
    pub fn check(&self) -> Result<()> {
        if self.stopped.load(Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    pub fn advance(&self, steps: usize) {
        self.done.fetch_add(steps, Relaxed);
    }

    pub fn count_paths(&self, paths: usize) {
        self.paths.fetch_add(paths, Relaxed);
    }

    /// The paths followed so far, which show progress before the first step is done.
    pub fn paths(&self) -> usize {
        self.paths.load(Relaxed)
    }

    pub fn done(&self) -> usize {
        self.done.load(Relaxed)
    }
}
