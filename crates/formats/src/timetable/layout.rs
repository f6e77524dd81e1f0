//! The infrastructure file: the tracks of sections and stations, and the times between trains on them.

use std::collections::{BTreeMap, BTreeSet, btree_map::Entry};

use railsat_model::{MAX_TRACKS, Setting, Station, Time};

use super::{
    MAX_SECTIONS, MAX_STATIONS,
    amounts::{Unit, count, decimal, duration_within},
    evidence::Evidence,
    names::{Spellings, folded},
    sheet::{Column, Row, Sheet},
};
use crate::{Error, error::quoted};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Field {
    From,
    Station,
    To,
    /// Of the section if the row has one, else of the station.
    Tracks,
    StationTracks,
    LineTracks,
    Headway,
    Following,
    OneWay,
    Turn,
    Crossover,
    Km,
    Evidence,
    ClosestTrains,
}

impl Column for Field {
    const HEADINGS: &[(Self, &str)] = &[
        (Self::From, "from fromstation stationa start von fra från van de da"),
        (Self::Station, "station stations stop location place bahnhof stasjon gare stazione estación"),
        (Self::To, "to tostation stationb end next nextstation nach bis til till naar à"),
        (Self::Tracks, "tracks track gleise spor spår sporen voies binari vías"),
        (Self::StationTracks, "stationtracks platforms capacity"),
        (Self::LineTracks, "linetracks sectiontracks trackstonext singleordouble singledouble tracktype"),
        (Self::Headway, "headway headways minheadway minimumheadway zugfolgezeit togfølgetid"),
        (Self::Following, "following minfollowing minimumfollowing"),
        (Self::OneWay, "oneway directional"),
        (Self::Turn, "turn turning turntime turningtime turnback"),
        (Self::Crossover, "crossover crossovers crossovertime"),
        (Self::Km, "km kilometre kilometer position positionkm"),
        (Self::Evidence, "evidence"),
        (Self::ClosestTrains, "closesttrains"),
    ];
    const REQUIRED: &[&[Self]] = &[
        &[Self::From, Self::Station],
        &[
            Self::To,
            Self::Tracks,
            Self::StationTracks,
            Self::LineTracks,
            Self::Headway,
            Self::Following,
            Self::Km,
            Self::Turn,
            Self::Crossover,
        ],
    ];
    const MAY_REPEAT: &[Self] = &[Self::Station];
    const EXAMPLE: &str = "heading row like `from,to,tracks,headway`, parted by commas, semicolons or tabs";
}

/// A bare number above this many seconds, if read as minutes, was probably meant as seconds.
const LONGEST_HEADWAY: Time = 29 * 60;

/// What is known of a section.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Section {
    pub tracks: Option<usize>,
    /// `Some(None)` if a track is said to hold one train at a time.
    pub following: Option<Option<Time>>,
    pub headway: Time,
}

impl Section {
    pub fn tracks(self) -> usize {
        self.tracks.unwrap_or(1)
    }

    pub fn following(self) -> Option<Time> {
        self.following.flatten()
    }

    fn acts_like(self, other: Self) -> bool {
        (self.tracks(), self.following(), self.headway) == (other.tracks(), other.following(), other.headway)
    }
}

/// What is known of a station.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Yard {
    /// `None` for any number.
    pub tracks: Option<usize>,
    /// Whether each direction has half of the tracks, as on a section.
    pub one_way: bool,
    pub headway: Time,
    pub km: Option<f64>,
    pub turn: Setting,
    pub crossover: Setting,
}

/// Two stations, the lower number first.
pub(crate) type Pair = (usize, usize);

pub(crate) fn pair(a: usize, b: usize) -> Pair {
    (a.min(b), a.max(b))
}

#[derive(Clone, Default)]
pub(crate) struct Layout {
    pub sections: BTreeMap<Pair, Section>,
    pub yards: BTreeMap<usize, Yard>,
    /// The stations that are said to hold any number of trains.
    pub unlimited: BTreeSet<usize>,
    /// For sections, and for stations as pairs of themselves.
    pub evidence: BTreeMap<Pair, Evidence>,
}

impl Layout {
    pub fn section(&self, ends: Pair) -> Section {
        self.sections.get(&ends).copied().unwrap_or_default()
    }

    pub fn yard(&self, station: usize) -> Yard {
        self.yards.get(&station).copied().unwrap_or_default()
    }

    /// Whether the text has the headings of an infrastructure file.
    pub fn is_headed(text: &str) -> bool {
        Sheet::<Field>::is_headed(text, &Default::default())
    }

    pub fn read(text: &str, stations: &mut Spellings, assumptions: &mut Vec<String>) -> Result<Self, Error> {
        let sheet = Sheet::<Field>::read(text)?;
        assumptions.extend(sheet.unread("infrastructure"));
        if sheet.rows.is_empty() {
            return Err(Error::on_line(sheet.line, "no station or section follows the heading row"));
        }
        let mut layout = Self::default();
        // A feed may have more stations than a sheet.
        let most_stations = MAX_STATIONS.max(2 * stations.names.len());
        let most_sections = MAX_SECTIONS.max(2 * most_stations);
        for (index, row) in sheet.rows.iter().enumerate() {
            layout.add(&sheet, row, sheet.rows.get(index + 1), stations)?;
            if stations.names.len() > most_stations || layout.sections.len() > most_sections {
                let limits = format!("{most_stations} stations or {most_sections} sections");
                return Err(row.error(format!("there are more than the limit of {limits}")));
            }
        }
        Ok(layout)
    }

    /// A row gives a station, a section, or a station and the section after it.
    fn add(
        &mut self,
        sheet: &Sheet<Field>,
        row: &Row<Field>,
        below: Option<&Row<Field>>,
        stations: &mut Spellings,
    ) -> Result<(), Error> {
        let has = |field| row.value(field).is_some();
        let Some(name) = row.get(Field::From).or(row.get(Field::Station)) else {
            let filled = Field::REQUIRED[1].iter().any(|&field| has(field));
            return if filled { Err(row.error("the row names no station")) } else { Ok(()) };
        };
        let station = station_number(stations, name);
        let next = below.filter(|_| sheet.heading(Field::To).is_none() && has(Field::LineTracks));
        let to = row.value(Field::To).or_else(|| next?.get(Field::Station));
        let headway =
            sheet.parse(row, Field::Headway, |it, unit| duration_within(it, unit, LONGEST_HEADWAY))?.unwrap_or(0);
        let following = sheet.parse(row, Field::Following, following)?;
        let line_tracks = if sheet.heading(Field::LineTracks).is_some() { Field::LineTracks } else { Field::Tracks };
        let remarks = row.get(Field::Evidence).map(|it| Evidence::from_cells(it, row.get(Field::ClosestTrains)));
        if let Some(to) = to {
            let other = station_number(stations, to);
            if other == station {
                return Err(row.error(format!("the section leads from {} to itself", quoted(name))));
            }
            let section = Section { tracks: sheet.parse(row, line_tracks, section_tracks)?, following, headway };
            if !self.sections.entry(pair(station, other)).or_insert(section).acts_like(section) {
                let cause = format!("the section from {} to {} differs from a row above", quoted(name), quoted(to));
                return Err(row.error(cause));
            }
            self.evidence.extend(remarks.clone().map(|remarks| (pair(station, other), remarks)));
        } else if following.is_some() && (sheet.heading(Field::To).is_some() || below.is_some()) {
            return Err(row.error("a following time belongs to a section, but the row names none"));
        }
        let taken = to.is_some() && line_tracks == Field::Tracks;
        let tracks = if has(Field::StationTracks) || taken { Field::StationTracks } else { Field::Tracks };
        let yard = Yard {
            tracks: sheet.parse(row, tracks, station_tracks)?.flatten(),
            one_way: sheet.parse(row, Field::OneWay, yes_or_no)?.unwrap_or(false),
            headway: if to.is_some() || sheet.heading(Field::LineTracks).is_some() { 0 } else { headway },
            km: sheet.parse(row, Field::Km, |text, _| decimal(text).ok_or("is not a number like 12.5"))?,
            turn: sheet.parse(row, Field::Turn, |it, unit| setting(it, unit, Station::USUAL_TURN))?.unwrap_or_default(),
            crossover: sheet.parse(row, Field::Crossover, |it, unit| setting(it, unit, 0))?.unwrap_or_default(),
        };
        if has(Field::To) && !has(Field::Station) && (has(Field::Turn) || has(Field::Crossover)) {
            return Err(
                row.error("`turn` and `crossover` belong to a station; give them in a row with nothing under `to`")
            );
        }
        if yard.one_way && yard.tracks.is_none() {
            return Err(row.error("`one way` belongs to a station's tracks, but the row gives no number of them"));
        }
        if yard == Yard::default() && !has(tracks) {
            return Ok(());
        }
        let station = row.get(Field::Station).map_or(station, |name| station_number(stations, name));
        self.unlimited.extend((has(tracks) && yard.tracks.is_none()).then_some(station));
        self.evidence.extend(remarks.filter(|_| to.is_none()).map(|remarks| ((station, station), remarks)));
        if yard == Yard::default() {
            return Ok(());
        }
        match self.yards.entry(station) {
            Entry::Occupied(known) if *known.get() != yard => {
                Err(row.error(format!("station {} differs from a row above", quoted(&stations.names[station]))))
            }
            entry => {
                entry.or_insert(yard);
                Ok(())
            }
        }
    }
}

/// Our own files put an apostrophe before a name that a spreadsheet could take for a formula.
fn station_number(stations: &mut Spellings, name: &str) -> usize {
    let unguarded = || stations.find(name.strip_prefix('\'')?);
    stations.find(name).or_else(unguarded).unwrap_or_else(|| stations.number(name))
}

fn section_tracks(text: &str, _: Option<Unit>) -> Result<usize, &'static str> {
    let text = folded(text);
    let word = text.trim_end_matches("track").trim_end_matches([' ', '-']);
    let named = ["single", "double", "triple", "quadruple"].iter().position(|&it| it == word).map(|index| index + 1);
    let tracks = named.or(count(&text).ok().map(|tracks| tracks as usize));
    tracks.filter(|it| (1..=MAX_TRACKS).contains(it)).ok_or("is not single, double or a number of tracks from 1 to 100")
}

fn following(text: &str, unit: Option<Unit>) -> Result<Option<Time>, &'static str> {
    if folded(text) == "no" { Ok(None) } else { duration_within(text, unit, LONGEST_HEADWAY).map(Some) }
}

fn yes_or_no(text: &str, _: Option<Unit>) -> Result<bool, &'static str> {
    match folded(text).as_str() {
        "yes" | "y" | "true" | "1" | "x" => Ok(true),
        "no" | "n" | "false" | "0" => Ok(false),
        _ => Err("is neither yes nor no"),
    }
}

/// Yes, no, or the time that it takes.
fn setting(text: &str, unit: Option<Unit>, usual: Time) -> Result<Setting, &'static str> {
    if text.contains(|c: char| c.is_ascii_digit()) {
        return duration_within(text, unit, LONGEST_HEADWAY).map(Setting::Yes);
    }
    let is_possible = yes_or_no(text, unit).map_err(|_| "is not yes, no or a duration")?;
    Ok(if is_possible { Setting::Yes(usual) } else { Setting::No })
}

fn station_tracks(text: &str, _: Option<Unit>) -> Result<Option<usize>, &'static str> {
    match count(text).map(|tracks| tracks as usize) {
        Ok(tracks @ 1..=MAX_TRACKS) => Ok(Some(tracks)),
        _ if ["unlimited", "any"].iter().any(|word| text.eq_ignore_ascii_case(word)) => Ok(None),
        _ => Err("is not a number of station tracks from 1 to 100; a section needs a station under `to`"),
    }
}
