//! The checker rejects every kind of broken schedule, and validation every kind of bad instance.

mod build;
mod costs;
mod following;
mod names;
mod parts;
mod resources;
mod rules;
mod validate;
