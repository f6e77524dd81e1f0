//! The new times as a printed timetable has them: stations down and trains across.

use std::cmp::Reverse;

use railsat_model::Instance;

use super::{Cell, calls::Call, delay, delay_unit, time};

/// More trains go on in a further table, as on a further page.
const MAX_TRAINS_ACROSS: usize = 500;
const EVENTS: [&str; 2] = ["arr", "dep"];

struct Table<'a> {
    places: Vec<&'a str>,
    /// Each train, with the place of each of its calls.
    trains: Vec<(usize, Vec<usize>)>,
}

impl Table<'_> {
    /// Where the calls stand, if the table has all their places in order.
    fn fit(&self, calls: &[Call]) -> Option<Vec<usize>> {
        let mut places = self.places.iter().enumerate();
        calls.iter().map(|call| places.find(|(_, place)| **place == call.place).map(|(at, _)| at)).collect()
    }
}

pub(super) fn rows(instance: &Instance, calls: &[Vec<Call>]) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    for table in tables(calls) {
        for page in table.trains.chunks(MAX_TRAINS_ACROSS) {
            if !rows.is_empty() {
                rows.push(Vec::new());
            }
            add_page(instance, calls, &table.places, page, &mut rows);
        }
    }
    rows
}

/// The longest runs found the tables, and shorter ones join the first that suits them.
fn tables(calls: &[Vec<Call>]) -> Vec<Table<'_>> {
    let mut longest_first: Vec<usize> = (0..calls.len()).filter(|&train| !calls[train].is_empty()).collect();
    longest_first.sort_by_key(|&train| Reverse(calls[train].len()));
    let mut tables: Vec<Table> = Vec::new();
    for train in longest_first {
        match tables.iter_mut().find_map(|table| Some((table.fit(&calls[train])?, table))) {
            Some((places, table)) => table.trains.push((train, places)),
            None => tables.push(Table {
                places: calls[train].iter().map(|call| call.place.as_str()).collect(),
                trains: vec![(train, (0..calls[train].len()).collect())],
            }),
        }
    }
    for table in &mut tables {
        // A train that starts part-way stands where it would if it had come from the top, like the longest run.
        let times = |train: usize, call: usize| calls[train][call].moments.into_iter().flatten().map(|(_, new)| new);
        let longest = table.trains[0].0;
        table.trains.sort_by_key(|(train, places)| {
            times(*train, 0).next_back().zip(times(longest, places[0]).next_back()).map(|(its, usual)| its - usual)
        });
    }
    tables
}

fn add_page(
    instance: &Instance,
    calls: &[Vec<Call>],
    places: &[&str],
    trains: &[(usize, Vec<usize>)],
    rows: &mut Vec<Vec<Cell>>,
) {
    let row = |labels: [Cell; 2], cells: &mut dyn Iterator<Item = Cell>| labels.into_iter().chain(cells).collect();
    let mut names = trains.iter().map(|&(train, _)| Cell::Heading(instance.trains[train].name.clone()));
    rows.push(row([Cell::Heading("station".into()), Cell::Empty], &mut names));
    for (at, &place) in places.iter().enumerate() {
        for (event, word) in EVENTS.into_iter().enumerate() {
            let moments = trains.iter().map(|(train, at_places)| {
                calls[*train][at_places.binary_search(&at).ok()?].moments[event].map(|(_, new)| time(instance, new))
            });
            if moments.clone().any(|moment| moment.is_some()) {
                let labels = [Cell::Text(place.into()), Cell::Text(word.into())];
                rows.push(row(labels, &mut moments.map(|moment| moment.unwrap_or(Cell::Empty))));
            }
        }
    }
    let mut delays = trains.iter().map(|&(train, _)| {
        let moments = calls[train].iter().flat_map(|call| call.moments).flatten();
        let last = moments.filter_map(|(planned, new)| Some(new - planned?)).next_back();
        last.map_or(Cell::Empty, |seconds| delay(instance, seconds))
    });
    rows.push(row([Cell::Text(format!("final delay ({})", delay_unit(instance))), Cell::Empty], &mut delays));
}
