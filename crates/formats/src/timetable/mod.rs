//! Timetables from spreadsheets, disturbances in words, and the result as a sheet.

mod amounts;
mod assumptions;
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

use self::{build::Railway, course::Plotter, layout::Layout, line::Line, names::Spellings};
pub use self::{disturbance::Disturbance, result::write_csv};
use crate::{Error, Infrastructure, decode, itinerary::MAX_VISITS};

const MAX_STATIONS: usize = 2000;
const MAX_SECTIONS: usize = 4000;

/// The instance, and what had to be assumed.
pub(crate) fn read(text: &str, infrastructure: &Infrastructure) -> Result<(Instance, Vec<String>), Error> {
    let mut stations = Spellings::default();
    let mut remarks = Vec::new();
    let services = plan::read(text, &mut stations, &mut remarks)?;
    let layout = match infrastructure {
        Infrastructure::Simple => Layout::default(),
        Infrastructure::Full => {
            return Err(Error::new("a timetable holds no infrastructure; name a CSV file in place of `full`"));
        }
        Infrastructure::Sheet { file_name, bytes } => decode(bytes)
            .and_then(|text| Layout::read(&text, &mut stations, &mut remarks))
            .map_err(|error| error.in_file(file_name))?,
    };
    let mut line = Line::infer(&services, &layout, &stations.names)?;
    let courses = Plotter { geography: &mut line, recovery: 0.0, max_points: MAX_VISITS / 2 }.courses(services)?;
    let railway = Railway { names: &stations.names, positions: &[], neighbours: &line.neighbours, layout: &layout };
    let instance = railway.instance(&courses, &units::turnarounds(&courses, &layout, &mut remarks))?;
    Ok((instance, [railway.default_tracks(&courses), railway.shape_of_line(&courses), remarks].concat()))
}
