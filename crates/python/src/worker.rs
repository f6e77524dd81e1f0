//! Solves on a thread of its own, so that the calling thread can give up the interpreter lock and still see Ctrl-C.

use std::{
    panic,
    sync::mpsc::{self, RecvTimeoutError},
    thread,
    time::Duration,
};

use pyo3::prelude::*;
use railsat::{Cancel, Control, Progress};

use crate::{errors::raise, solution::Solution};

const POLL: Duration = Duration::from_millis(20);
/// As much as a main thread has.
const STACK: usize = 8 << 20;

/// Runs `work` that cannot be cancelled and may wait on a pipe for ever. On Ctrl-C it is left behind.
pub(crate) fn abandonable<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> PyResult<T> + Send + 'static,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    let worker = thread::Builder::new().stack_size(STACK).spawn(move || _ = sender.send(work()))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(POLL)) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => {
                panic::resume_unwind(worker.join().expect_err("only a panic sends nothing"))
            }
        }
    }
}

/// From Python: a callback for progress, and a function that says whether to cancel.
#[derive(Default, FromPyObject)]
pub(crate) struct Watch<'py>(Option<Bound<'py, PyAny>>, Option<Bound<'py, PyAny>>);

impl Watch<'_> {
    /// An exception from a signal handler or a callback cancels `work`, and is raised once that has ended.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Control<'_>, &Cancel) -> railsat::Result<T> + Send,
    ) -> PyResult<T> {
        let (cancel, wants_progress) = (&Cancel::new(), self.0.is_some());
        let (sender, mut receiver) = mpsc::channel::<Progress>();
        self.look(py, None, cancel)?;
        thread::scope(|scope| {
            // The sender is dropped when the work ends, which wakes the loop below.
            let worker = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, move || {
                let control = Control::new().cancel_by(cancel);
                work(if wants_progress { control.on_progress(|news| _ = sender.send(news)) } else { control }, cancel)
            })?;
            let mut watched = Ok(());
            loop {
                let receiver = &mut receiver;
                match py.detach(move || receiver.recv_timeout(POLL)) {
                    Err(RecvTimeoutError::Disconnected) => break,
                    news => {
                        watched =
                            watched.and_then(|()| self.look(py, news.ok(), cancel)).inspect_err(|_| cancel.cancel())
                    }
                }
            }
            let result = worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload));
            watched.and_then(|()| py.check_signals()).and_then(|()| result.map_err(raise))
        })
    }

    fn look(&self, py: Python<'_>, news: Option<Progress>, cancel: &Cancel) -> PyResult<()> {
        py.check_signals()?;
        if let (Some(callback), Some(news)) = (&self.0, news) {
            callback.call1((news.seconds, news.lower_bound, news.objective, news.solution.map(Solution)))?;
        }
        if self.1.as_ref().map_or(Ok(false), |is_cancelled| is_cancelled.call0()?.is_truthy())? {
            cancel.cancel();
        }
        Ok(())
    }
}
