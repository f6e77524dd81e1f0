//! The library's errors as the exceptions of `railsat._errors`.

use pyo3::{PyErr, exceptions::PyOSError, import_exception};
use railsat::Error;

import_exception!(railsat._errors, ReadError);
import_exception!(railsat._errors, UnknownNameError);
import_exception!(railsat._errors, InvalidError);
import_exception!(railsat._errors, RefusedError);
import_exception!(railsat._errors, InternalError);

pub(crate) fn raise(error: Error) -> PyErr {
    let message = error.to_string();
    match error {
        Error::Read(fault) => ReadError::new_err((message, fault.file, fault.line, fault.column, fault.cause)),
        Error::Write { source, .. } => match source.raw_os_error() {
            Some(number) => PyOSError::new_err((number, message)),
            None => PyOSError::new_err(message),
        },
        Error::Unknown { .. } => UnknownNameError::new_err(message),
        Error::Invalid(_) => InvalidError::new_err(message),
        Error::Refused(_) | Error::NoFormula { .. } => RefusedError::new_err(message),
        _ => InternalError::new_err(message),
    }
}
