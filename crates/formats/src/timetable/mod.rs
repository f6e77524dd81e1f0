//! Timetables from spreadsheets, disturbances in words, and the result as a sheet.

mod amounts;
mod assumptions;
mod book;
mod build;
mod cells;
mod course;
mod days;
mod disturbance;
mod layout;
mod line;
mod names;
mod plan;
mod result;
mod rows;
mod sheet;
mod times;
mod units;

use railsat_model::Instance;

pub(crate) use self::book::Book;
use self::{build::Railway, course::Plotter, line::Line, names::Spellings};
pub use self::{
    disturbance::Disturbance,
    result::{ResultSheet, write_csv},
    sheet::{Columns, Dialect},
};
use crate::{Error, Infrastructure, ReadOptions, itinerary::MAX_VISITS};

const MAX_STATIONS: usize = 2000;
const MAX_SECTIONS: usize = 4000;

/// The instance, and what had to be assumed.
pub(crate) fn read(book: &Book, options: &ReadOptions) -> Result<(Instance, Vec<String>), Error> {
    instance(book, options).map_err(|fault| if fault.file.is_empty() { book.timetable.locate(fault) } else { fault })
}

fn instance(book: &Book, options: &ReadOptions) -> Result<(Instance, Vec<String>), Error> {
    let mut stations = Spellings::default();
    let mut remarks = book.notes.clone();
    let services = plan::read(&book.timetable, options, &mut stations, &mut remarks)?;
    let layout = match &options.infrastructure {
        Infrastructure::Simple => book.layout(&mut stations, &mut remarks)?.unwrap_or_default(),
        Infrastructure::Full => {
            return Err(Error::new("a timetable holds no infrastructure; name a CSV file in place of `full`"));
        }
        Infrastructure::Sheet { file_name, bytes } => {
            book::read_layout(bytes, options, &mut stations, &mut remarks).map_err(|error| error.in_file(file_name))?
        }
    };
    let mut line = Line::infer(&services, &layout, &stations.names)?;
    let courses = Plotter { geography: &mut line, recovery: 0.0, max_points: MAX_VISITS / 2 }.courses(services)?;
    let railway = Railway { names: &stations.names, positions: &[], neighbours: &line.neighbours, layout: &layout };
    let instance = railway.instance(&courses, &units::turnarounds(&courses, &layout, &mut remarks))?;
    Ok((instance, [railway.default_tracks(&courses), railway.shape_of_line(&courses), remarks].concat()))
}
