//! Runs a computation on a pool of its own while R's thread watches for interrupts.

use crate::arguments::Arguments;
use crate::failure::{Failure, Outcome};
use extendr_api::prelude::*;
use locsvar_core::error::{Error, Result as CoreResult};
use locsvar_core::monitor::Monitor;
use std::ffi::{c_int, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(50);

pub fn cores(_: &Arguments) -> Outcome<Robj> {
    Ok((std::thread::available_parallelism().map_or(1, usize::from) as i32).into())
}

// extendr has no wrapper for these two functions of R's API.
#[allow(unsafe_code)]
fn interrupt_pending() -> bool {
    unsafe extern "C" {
        fn R_CheckUserInterrupt();
        fn R_ToplevelExec(call: extern "C" fn(*mut c_void), data: *mut c_void) -> c_int;
    }
    extern "C" fn check(_: *mut c_void) {
        // SAFETY: this runs on R's thread, and the jump it may take skips no destructor.
        unsafe { R_CheckUserInterrupt() }
    }
    // SAFETY: R_ToplevelExec catches that jump, so it never crosses the caller's frames.
    unsafe { R_ToplevelExec(check, std::ptr::null_mut()) == 0 }
}

/// Runs `work` on `threads` threads, and passes the monitor's counts to the R function `progress`
/// if there is one. rayon's global pool is never used: a forked R process would hang in it.
pub fn run<T: Send>(
    arguments: &Arguments,
    work: impl FnOnce(&Monitor) -> CoreResult<T> + Send,
) -> Outcome<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(arguments.count("threads")?).build();
    let pool = pool.map_err(|error| Failure::Internal(error.to_string()))?;
    let progress = arguments.get("progress").ok().and_then(Robj::as_function);
    let monitor = &Monitor::default();
    let (sender, receiver) = channel();
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| drop(sender.send(catch_unwind(AssertUnwindSafe(|| work(monitor))))));
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(Ok(result)) => return Ok(monitor.check().and(result)?),
                Ok(Err(panic)) => return Err(Failure::from_panic(&*panic)),
                Err(RecvTimeoutError::Disconnected) => return Err(Error::Interrupted.into()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            // The callback catches an interrupt that arrives while it draws, and returns FALSE.
            let report = |callback: &Function| {
                let answer =
                    callback.call(pairlist!(monitor.done() as f64, monitor.paths() as f64));
                answer.is_ok_and(|answer| answer.as_bool() == Some(true))
            };
            if interrupt_pending() || !progress.as_ref().is_none_or(report) {
                monitor.stop();
            }
        }
    })
}
