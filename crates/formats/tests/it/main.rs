//! The tests of the readers and writers.

mod common;
mod convert;
mod displib;
mod encodings;
mod feeds;
mod files;
mod generate;
mod json;
mod json_errors;
mod json_railway;
mod lines;
mod schedules;
mod schema;
mod sheets;
