#![doc = include_str!("../README.md")]

mod binary;
mod budget;
mod domain;
mod edge_finding;
pub mod inter_distance;
mod not_first_not_last;
mod outcome;
pub mod parallel;
mod task;

pub use binary::{
    Constraint, Counters, Network, Relation, Search, Var, ac3, ac4, forward_checking, two_c3, two_c3opl, two_c4,
};
pub use budget::Budget;
pub use domain::Domain;
pub use edge_finding::edge_finding;
pub use not_first_not_last::not_first_not_last;
pub use outcome::{MAX_PAIRS, MAX_TABLE_BYTES, MAX_VALUE, Refusal, Status};
pub use task::{Task, Window};
