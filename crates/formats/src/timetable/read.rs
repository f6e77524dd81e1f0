//! From a timetable sheet to an instance, or to the infrastructure that it shows.

use railsat_model::Instance;

use super::{
    assumptions::recovery_note,
    book::{Book, read_layout},
    build::Railway,
    course::{Course, Plotter},
    infer::{Days, Inference},
    layout::Layout,
    line::Line,
    names::Spellings,
    passengers::{Connection, connections},
    plan,
    units::turnarounds,
};
use crate::{Error, FeedOptions, Inferred, Infrastructure, ReadOptions, gtfs, size_limit::MAX_VISITS};

/// A sheet's trains on their line.
struct Plotted {
    courses: Vec<Course>,
    connections: Vec<Connection>,
    stations: Spellings,
    line: Line,
    layout: Layout,
    remarks: Vec<String>,
}

/// The instance, and what had to be assumed.
pub(crate) fn read(book: &Book, options: &ReadOptions) -> Result<(Instance, Vec<String>), Error> {
    located(book, Plotted::of(book, options).and_then(|plotted| plotted.instance(options)))
}

/// The infrastructure on which the timetable runs as planned.
pub(crate) fn infer(book: &Book, options: &ReadOptions) -> Result<Inferred, Error> {
    let mut plotted = located(book, Plotted::of(book, options))?;
    plotted.layout = plotted.with_inference(|inference, courses| inference.complete(courses))?;
    let remarks = plotted.railway().unused(&plotted.courses, 0).into_iter().chain(plotted.remarks.iter().cloned());
    Ok(plotted.railway().inferred(&plotted.courses, remarks.collect()))
}

fn located<T>(book: &Book, result: Result<T, Error>) -> Result<T, Error> {
    result.map_err(|fault| if fault.file.is_empty() { book.timetable.locate(fault) } else { fault })
}

impl Plotted {
    fn of(book: &Book, options: &ReadOptions) -> Result<Self, Error> {
        if book.timetable.texts().any(|(text, _)| gtfs::is_stop_times(text)) && options.columns.is_empty() {
            let cause = "this is the stop_times.txt of a GTFS feed, which needs its other files; name the feed's \
                         folder or zip";
            return Err(Error::new(cause));
        }
        if options.feed != FeedOptions::default() {
            return Err(gtfs::only_for_feeds());
        }
        let (mut stations, mut remarks) = (Spellings::default(), book.notes.clone());
        let services = plan::read(&book.timetable, options, &mut stations, &mut remarks)?;
        let layout = match &options.infrastructure {
            Infrastructure::Simple | Infrastructure::Inferred => book.layout(&mut stations, &mut remarks)?,
            Infrastructure::Full => {
                return Err(Error::new("a timetable holds no infrastructure; name a CSV file in place of `full`"));
            }
            Infrastructure::Sheet { file_name, bytes } => {
                Some(read_layout(bytes, options, &mut stations, &mut remarks).map_err(|it| it.in_file(file_name))?)
            }
        };
        let layout = layout.unwrap_or_default();
        let connections = connections(&services, &mut remarks)?;
        let mut line = Line::infer(&services, &layout, &stations.names)?;
        let courses = Plotter::new(&mut line, options.recovery, MAX_VISITS / 2)?.courses(services)?;
        Ok(Self { courses, connections, stations, line, layout, remarks })
    }

    fn railway(&self) -> Railway<'_> {
        Railway { names: &self.stations.names, positions: &[], neighbours: &self.line.neighbours, layout: &self.layout }
    }

    /// All of a sheet's trains run on one day, and its arrivals are exact.
    fn with_inference<T>(&mut self, work: impl FnOnce(Inference, &mut [Course]) -> T) -> T {
        let days = vec![Days::of([0]); self.courses.len()];
        work(
            Inference { days: &days, neighbours: &self.line.neighbours, facts: &self.layout, early: 0 },
            &mut self.courses,
        )
    }

    fn instance(mut self, options: &ReadOptions) -> Result<(Instance, Vec<String>), Error> {
        let shape = self.railway().shape_of_line(&self.courses);
        let mut notes = if options.infrastructure == Infrastructure::Inferred {
            self.layout = self.with_inference(|inference, courses| inference.complete(courses))?;
            Vec::new()
        } else {
            // Inferred tracks suffice only at the passing times that were found with them.
            if self.layout.is_inferred() {
                self.with_inference(|inference, courses| inference.adapt(courses))?;
            }
            self.railway().default_tracks(&self.courses)
        };
        notes.extend(self.layout.is_inferred().then(|| self.railway().certainty(&self.courses)));
        notes.extend(shape);
        notes.extend((options.recovery > 0.0).then(|| recovery_note(options.recovery)));
        let mut waits = turnarounds(&self.courses, &self.layout, &mut self.remarks);
        waits.extend(self.connections.iter().map(|connection| connection.wait(&self.courses)));
        let instance = self.railway().instance(&self.courses, &waits)?;
        Ok((instance, [notes, self.remarks].concat()))
    }
}
