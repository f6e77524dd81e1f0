//! On-line dispatching: each update edits a state, and the engine solves it from what it already knows.

mod answer;
pub(crate) mod as_of;
mod changes;
mod closures;
mod dispatcher;
mod edit;
mod excuse;
mod fingerprint;
mod freeze;
mod history;
mod journal;
mod memory;
mod planner;
mod protocol;
pub(crate) mod reference;
mod remedy;
mod reports;
mod retire;
mod run;
mod settings;
mod start;
mod state;
mod steady;
mod update;
mod waive;

pub(crate) use answer::Online;
pub use changes::Change;
pub use dispatcher::Dispatcher;
pub(crate) use settings::Settings;
pub use update::{NewTrain, Snapshot, Update};
