//! Timetables from spreadsheets, disturbances in words, and the result as a sheet.

mod amounts;
mod assumptions;
mod book;
mod build;
mod cells;
mod course;
mod days;
mod disturbance;
mod evidence;
mod infer;
mod layout;
mod line;
mod names;
mod passengers;
mod plan;
mod read;
mod result;
mod rows;
mod sheet;
mod times;
mod units;

pub(crate) use self::{
    assumptions::recovery_note,
    book::{Book, read_layout},
    build::{Railway, Wait},
    course::{Course, Geography, Plotter},
    infer::{Days, Inference},
    layout::{Layout, Pair, pair},
    names::Spellings,
    plan::{Service, Stop, USUAL_MIN_STOP},
    read::{infer, read},
    units::{LEAST_TURN, turnarounds},
};
pub use self::{
    disturbance::{Disturbance, Effects, StatedDelay, disturb, read_disturbances},
    result::{ResultSheet, write_csv},
    sheet::{Columns, Dialect},
};

const MAX_STATIONS: usize = 2000;
const MAX_SECTIONS: usize = 4000;
