//! Arc consistency and 2-consistency on networks of binary constraints.
//!
//! Arc consistency asks each constraint for a support of its own. 2-consistency asks for one support that
//! satisfies the whole block of constraints between two variables, and so removes more.
//!
//! The algorithms are those of Arangú, Salido and Barber: "A Filtering Technique for the Railway Scheduling
//! Problem" and "A Filtering Technique to Achieve 2-Consistency in Constraint Satisfaction Problems".

mod ac3;
mod ac4;
mod arcs;
mod creep;
mod forward_checking;
mod network;
mod relation;
mod run;
mod supports;
mod two_c3;
mod two_c3opl;
mod two_c4;

pub use ac3::ac3;
pub use ac4::ac4;
pub use forward_checking::{Search, forward_checking};
pub use network::{Constraint, Counters, Network, Var};
pub use relation::Relation;
pub use two_c3::two_c3;
pub use two_c3opl::two_c3opl;
pub use two_c4::two_c4;
