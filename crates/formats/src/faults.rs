//! The faults of single trains, gathered so that all are named at once.

use crate::Error;

/// A file with more faulty trains than this is not what it was taken for, and is given up.
const MAX_FAULTS: usize = 1000;

/// One fault for each train that cannot be read.
#[derive(Default)]
pub(crate) struct Faults(Vec<Error>);

impl Faults {
    /// The value, or `None` once the fault is recorded.
    pub fn keep<T>(&mut self, train: Result<T, Error>) -> Option<T> {
        train.map_err(|fault| self.0.push(fault)).ok()
    }

    /// Whether reading on is of no use.
    pub fn is_full(&self) -> bool {
        self.0.len() > MAX_FAULTS
    }

    /// The faults of the trains that are left out, if the caller may `go_on` without them.
    ///
    /// # Errors
    /// Otherwise, or if there are too many: the first fault of the file, with the others.
    pub fn finish(mut self, go_on: bool) -> Result<Vec<Error>, Error> {
        self.0.sort_by_key(|fault| fault.line);
        if go_on && !self.is_full() {
            return Ok(self.0);
        }
        if self.is_full() {
            self.0.truncate(MAX_FAULTS);
            self.0.push(Error::new(format!("more than {MAX_FAULTS} trains are faulty; the rest are not listed")));
        }
        let mut faults = self.0.into_iter();
        faults.next().map_or(Ok(Vec::new()), |first| Err(Error { others: faults.collect(), ..first }))
    }
}

/// What the user is told of a train that [`Faults::finish`] let go.
pub(crate) fn left_out_note(fault: &Error) -> String {
    format!("A train is left out: {fault}.")
}
