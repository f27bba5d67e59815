//! Running the library without the GIL, so that Ctrl-C stops it and progress shows.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use mat_runtime::Progress;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::{Any, errors};

/// Enough for the deepest nesting that the library allows. A larger one would take longer to make, as
/// glibc would not keep it for the next thread.
const STACK: usize = if cfg!(debug_assertions) {
    64 << 20
} else {
    16 << 20
};
const POLL_INTERVAL: Duration = Duration::from_millis(50);

thread_local! {
    /// While a job runs on the thread that called it: when to look for Ctrl-C next.
    static NEXT_POLL: Cell<Option<Instant>> = const { Cell::new(None) };
}

/// How a job runs.
#[derive(Clone, Copy, PartialEq)]
pub enum Job {
    /// On the caller's thread, for work that is brief, reports progress often, or runs the caller's code.
    OnCaller,
    /// On a thread that Ctrl-C does not wait for, since inflating one stream cannot be stopped.
    Reading,
    /// On a thread that Ctrl-C waits for, so that no temporary file is left.
    Writing,
}

/// What the work on one file shares with the Python thread that waits for it.
#[derive(Default)]
pub struct Control {
    pub stop: Arc<AtomicBool>,
    pub file_name: Option<Py<PyAny>>,
    done: AtomicU64,
    /// 0 if it is not known.
    total: AtomicU64,
    /// What Python code raised when the library called it, such as the `read` of a file object.
    raised: Mutex<Option<PyErr>>,
    calls_under_way: AtomicUsize,
}

impl Control {
    pub fn new(file_name: Option<Py<PyAny>>) -> Arc<Self> {
        Arc::new(Self {
            file_name,
            ..Self::default()
        })
    }

    /// The progress callback for the library.
    pub fn meter(self: &Arc<Self>) -> impl Fn(Progress) + Send + Sync + use<> {
        let control = Arc::clone(self);
        move |progress| {
            let is_due = NEXT_POLL.get().is_some_and(|due| due <= Instant::now());
            if is_due {
                NEXT_POLL.set(Some(Instant::now() + POLL_INTERVAL));
            }
            // No progress is a wait for a lock, which may be on the only thread that sees Ctrl-C.
            if (is_due || progress.done() == 0) && control.call(|py| py.check_signals()).is_err() {
                control.stop.store(true, Ordering::SeqCst);
            }
            control.done.fetch_max(progress.done(), Ordering::Relaxed);
            (control.total).store(progress.total().unwrap_or(0), Ordering::Relaxed);
        }
    }

    fn raised(&self) -> MutexGuard<'_, Option<PyErr>> {
        self.raised.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.load(Ordering::SeqCst)
    }

    /// Calls Python from inside a job. An exception is kept, and [`Self::run`] raises it.
    pub fn call<T>(&self, call: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
        self.calls_under_way.fetch_add(1, Ordering::SeqCst);
        let result = (!self.is_stopped())
            .then(|| Python::try_attach(call))
            .flatten();
        self.calls_under_way.fetch_sub(1, Ordering::SeqCst);
        result
            .ok_or_else(|| io::Error::other("stopped on request"))?
            .map_err(|error| {
                *self.raised() = Some(error);
                io::Error::other("Python code failed")
            })
    }

    /// Runs `work`. Meanwhile `progress`, if any, gets the bytes done and their total.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: Job,
        progress: Option<&Any<'_>>,
        work: impl FnOnce() -> mat_runtime::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let result = match job {
            Job::OnCaller => {
                let outer = NEXT_POLL.replace(Some(Instant::now() + POLL_INTERVAL));
                let result = py.detach(|| with_whole_stack(work));
                NEXT_POLL.set(outer);
                result
            }
            _ => self.wait_for(py, job, progress, work)?,
        };
        // The library may have gone on without the answer of the call that failed.
        if let Some(raised) = self.raised().take() {
            return Err(raised);
        }
        let done =
            result.map_err(|error| errors::to_python(py, &error, self.file_name.as_ref()))?;
        self.report(progress)?;
        Ok(done)
    }

    fn wait_for<T: Send + 'static>(
        &self,
        py: Python<'_>,
        job: Job,
        progress: Option<&Any<'_>>,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> PyResult<T> {
        let (sender, mut receiver) = mpsc::sync_channel(1);
        let builder = thread::Builder::new().name("mat".into()).stack_size(STACK);
        let worker = builder.spawn(move || drop(sender.send(work())))?;
        loop {
            let receiver = &mut receiver;
            match py.detach(move || receiver.recv_timeout(POLL_INTERVAL)) {
                Ok(done) => return Ok(done),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err(
                        "mat-runtime has a bug; see the panic above",
                    ));
                }
            }
            if let Err(interruption) = py.check_signals().and_then(|()| self.report(progress)) {
                self.stop.store(true, Ordering::SeqCst);
                if job == Job::Writing {
                    let _ = py.detach(|| worker.join());
                }
                // A thread that is still inside Python when the interpreter exits aborts the process.
                while self.calls_under_way.load(Ordering::SeqCst) > 0 {
                    py.detach(|| thread::sleep(Duration::from_millis(1)));
                    py.check_signals()?;
                }
                return Err(interruption);
            }
        }
    }

    pub fn report(&self, progress: Option<&Any<'_>>) -> PyResult<()> {
        let total = Some(self.total.load(Ordering::Relaxed)).filter(|total| *total > 0);
        let done = self.done.load(Ordering::Relaxed);
        progress.map_or(Ok(()), |progress| progress.call1((done, total)).map(drop))
    }
}

/// Runs code of the library, which may recurse deeply, on a thread whose stack may be small.
pub fn with_whole_stack<T>(work: impl FnOnce() -> T) -> T {
    let needed = STACK / if cfg!(debug_assertions) { 2 } else { 4 };
    stacker::maybe_grow(needed, STACK, work)
}

/// Runs one level of a conversion, which may call Python.
#[inline]
pub fn one_level_down<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, work)
}

/// Lets signals and other threads in during a long loop that needs the GIL.
#[derive(Default)]
pub struct Pauses(usize);

impl Pauses {
    #[inline]
    pub fn step(&mut self, py: Python<'_>) -> PyResult<()> {
        self.0 += 1;
        if !self.0.is_multiple_of(1 << 16) {
            return Ok(());
        }
        py.detach(|| ());
        py.check_signals()
    }
}
