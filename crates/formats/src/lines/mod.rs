//! The line format: a block for each train, and a row for each track that it runs over.

mod read;
mod stations;
mod write;

pub(crate) use read::read;
pub(crate) use write::write;
