//! The generator makes hard cases, and the oracle solves them as the checker defines them.

mod checker;
mod enumeration;
mod measures;
mod shrinking;
mod variety;
