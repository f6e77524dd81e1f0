//! The models and baselines against brute force, and against known optima.

#[cfg(feature = "highs")]
mod baselines;
#[cfg(feature = "highs")]
mod common;
#[cfg(feature = "highs")]
mod read_back;
mod text;
