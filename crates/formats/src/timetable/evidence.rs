//! How sure each row of a layout is, and the infrastructure file that says so.

use std::{collections::BTreeSet, fmt::Write};

use railsat_model::Setting;

use super::{
    build::Railway,
    course::Course,
    layout::{Layout, Pair, pair},
};
use crate::{Inferred, csv_cell};

/// The longest cell that an infrastructure file may have.
const MAX_CELL_BYTES: usize = 200;

/// Where a number of tracks comes from, the surest first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Basis {
    Given,
    /// The published times cannot be kept with fewer.
    Forced,
    /// So many trains keep clear of each other that it can hardly be chance.
    Observed,
    /// From estimated times, or from the line around.
    FilledIn,
    Assumed,
}

impl Basis {
    const WORDS: [(Self, &str); 5] = [
        (Self::Given, "given"),
        (Self::Forced, "forced"),
        (Self::Observed, "observed"),
        (Self::FilledIn, "filled in"),
        (Self::Assumed, "assumed"),
    ];
}

#[derive(Clone)]
pub(crate) struct Evidence {
    pub basis: Basis,
    /// For the tracks; it starts with the word for the basis.
    pub text: String,
    /// For a section's following time.
    pub following: String,
}

impl Evidence {
    pub fn new(basis: Basis, reason: impl AsRef<str>) -> Self {
        let word = Basis::WORDS.iter().find(|(it, _)| *it == basis).map_or("", |(_, word)| word);
        let text = if reason.as_ref().is_empty() { word.into() } else { format!("{word}: {}", reason.as_ref()) };
        Self { basis, text, following: String::new() }
    }

    /// From the cells of a file. Any other remark is the planner's, whose row is given.
    pub fn from_cells(text: &str, following: Option<&str>) -> Self {
        let basis = Basis::WORDS.iter().find(|(_, word)| text.starts_with(word)).map_or(Basis::Given, |&(it, _)| it);
        Self { basis, text: text.into(), following: following.unwrap_or("").into() }
    }
}

impl Layout {
    /// Whether any of it comes from inference, now or by way of a file.
    pub fn is_inferred(&self) -> bool {
        self.evidence.values().any(|evidence| evidence.basis != Basis::Given)
    }

    /// Records what was inferred for a section, or for a station as a pair of itself. What was given keeps its remarks.
    pub fn explain(&mut self, ends: Pair, found: Evidence) {
        let known = self.evidence.entry(ends).or_insert_with(|| found.clone());
        if found.basis != Basis::Given || known.text.is_empty() {
            (known.basis, known.text) = (found.basis, found.text);
        }
        if !found.following.is_empty() {
            known.following = found.following;
        }
    }
}

impl Railway<'_> {
    /// A sentence on how much of what these courses use is known, and how much assumed.
    pub fn certainty(&self, courses: &[Course]) -> String {
        let runs = courses.iter().flat_map(|course| course.points.windows(2));
        let sections: BTreeSet<Pair> = runs.map(|ends| pair(ends[0].station, ends[1].station)).collect();
        let stations: BTreeSet<Pair> = sections.iter().flat_map(|&(a, b)| [(a, a), (b, b)]).collect();
        let tally = |places: &BTreeSet<Pair>, noun: &str| {
            let basis = |ends: &Pair| self.layout.evidence.get(ends).map_or(Basis::Given, |evidence| evidence.basis);
            let counts = Basis::WORDS.map(|(it, word)| (places.iter().filter(|ends| basis(ends) == it).count(), word));
            let counts = counts.iter().filter(|(count, _)| *count > 0).map(|&(count, word)| match word {
                "forced" => format!("{count} forced by the timetable"),
                _ => format!("{count} {word}"),
            });
            let plural = if places.len() == 1 { "" } else { "s" };
            format!("{} {noun}{plural}: {}", places.len(), counts.collect::<Vec<_>>().join(", "))
        };
        format!("Tracks of {}. Of {}.", tally(&sections, "section"), tally(&stations, "station"))
    }

    /// The file for a planner, with what to tell them.
    pub fn inferred(&self, courses: &[Course], remarks: Vec<String>) -> Inferred {
        Inferred { csv: self.to_csv(), notes: [vec![self.certainty(courses)], remarks].concat() }
    }

    /// The infrastructure file: each station in line order, after the sections that lead to it.
    fn to_csv(self) -> String {
        let layout = self.layout;
        // No timetable shows where trains can turn or cross over, so those columns only hand on what was given.
        let has_turns = layout.yards.values().any(|yard| (yard.turn, yard.crossover) != Default::default());
        let turns = |cells: [String; 2]| if has_turns { format!(",{}", cells.join(",")) } else { String::new() };
        let more = turns(["turn (s)", "crossover (s)"].map(String::from));
        let mut csv = format!("from,to,tracks,following (s),headway (s),one way,km{more},evidence,closest trains\n");
        let name = |station: usize| csv_cell(&self.names[station]);
        let evidence = |ends: Pair| match layout.evidence.get(&ends) {
            Some(it) => format!("{},{}", csv_cell(&clipped(&it.text)), csv_cell(&clipped(&it.following))),
            None => "given,".into(),
        };
        let cell = |number: Option<i64>, otherwise: &str| number.map_or(otherwise.into(), |it| it.to_string());
        let mut written = vec![false; self.names.len()];
        for station in self.order() {
            for &other in self.neighbours[station].iter().filter(|&&other| written[other]) {
                let (ends, from, to) = (pair(other, station), name(other), name(station));
                let Some(section) = layout.sections.get(&ends) else { continue };
                let (tracks, following) = (section.tracks(), cell(section.following(), "no"));
                let headway = cell(Some(section.headway).filter(|&it| it > 0), "");
                let more = turns(Default::default());
                let _ = writeln!(csv, "{from},{to},{tracks},{following},{headway},,{more},{}", evidence(ends));
            }
            written[station] = true;
            let Some(yard) = layout.yards.get(&station) else { continue };
            let tracks = cell(yard.tracks.map(|it| it as i64), "unlimited");
            let headway = cell(Some(yard.headway).filter(|&it| it > 0), "");
            let (one_way, km) =
                (if yard.one_way { "yes" } else { "" }, yard.km.map_or(String::new(), |it| it.to_string()));
            let more = turns(
                [yard.turn, yard.crossover].map(|it| cell(it.seconds(), if it == Setting::No { "no" } else { "" })),
            );
            let (name, evidence) = (name(station), evidence((station, station)));
            let _ = writeln!(csv, "{name},,{tracks},,{headway},{one_way},{km}{more},{evidence}");
        }
        csv
    }
}

fn clipped(text: &str) -> String {
    let text = text.replace(['\n', '\r'], " ");
    if text.len() <= MAX_CELL_BYTES {
        return text;
    }
    let end = (0..=MAX_CELL_BYTES - '…'.len_utf8()).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    format!("{}…", &text[..end])
}
