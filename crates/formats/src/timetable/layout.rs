//! The second sheet: single or double track, station tracks and headways.

use std::collections::{BTreeMap, btree_map::Entry};

use railsat_model::Time;

use super::{
    MAX_SECTIONS, MAX_STATIONS,
    amounts::{Unit, count, decimal, duration_within},
    names::{Spellings, folded},
    sheet::{Column, Row, Sheet},
};
use crate::{Error, error::quoted, itinerary::MAX_STATION_TRACKS};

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
    Km,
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
        (Self::Km, "km kilometre kilometer position positionkm"),
    ];
    const REQUIRED: &[&[Self]] = &[
        &[Self::From, Self::Station],
        &[Self::To, Self::Tracks, Self::StationTracks, Self::LineTracks, Self::Headway, Self::Km],
    ];
    const MAY_REPEAT: &[Self] = &[Self::Station];
    const EXAMPLE: &str = "heading row like `from,to,tracks,headway`, parted by commas, semicolons or tabs";
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Section {
    pub double: bool,
    pub headway: Time,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Yard {
    /// `None` for any number.
    pub tracks: Option<usize>,
    pub headway: Time,
    pub km: Option<f64>,
}

/// Two stations, the lower number first.
pub(super) type Pair = (usize, usize);

pub(super) fn pair(a: usize, b: usize) -> Pair {
    (a.min(b), a.max(b))
}

#[derive(Default)]
pub(super) struct Layout {
    pub sections: BTreeMap<Pair, Section>,
    pub yards: BTreeMap<usize, Yard>,
}

impl Layout {
    pub fn read(text: &str, stations: &mut Spellings, assumptions: &mut Vec<String>) -> Result<Self, Error> {
        let sheet = Sheet::<Field>::read(text)?;
        assumptions.extend(sheet.unread("infrastructure"));
        if sheet.rows.is_empty() {
            return Err(Error::on_line(sheet.line, "no station or section follows the heading row"));
        }
        let mut layout = Self::default();
        for (index, row) in sheet.rows.iter().enumerate() {
            layout.add(&sheet, row, sheet.rows.get(index + 1), stations)?;
            if stations.names.len() > MAX_STATIONS || layout.sections.len() > MAX_SECTIONS {
                let limits = format!("{MAX_STATIONS} stations or {MAX_SECTIONS} sections");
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
        let station = stations.number(name);
        let next = below.filter(|_| sheet.heading(Field::To).is_none() && has(Field::LineTracks));
        let to = row.value(Field::To).or_else(|| next?.get(Field::Station));
        let headway = sheet.parse(row, Field::Headway, |text, unit| duration_within(text, unit, 29 * 60))?.unwrap_or(0);
        let line_tracks = if sheet.heading(Field::LineTracks).is_some() { Field::LineTracks } else { Field::Tracks };
        if let Some(to) = to {
            let other = stations.number(to);
            if other == station {
                return Err(row.error(format!("the section leads from {} to itself", quoted(name))));
            }
            let section = Section { double: sheet.parse(row, line_tracks, is_double)?.unwrap_or(false), headway };
            if *self.sections.entry(pair(station, other)).or_insert(section) != section {
                let cause = format!("the section from {} to {} differs from a row above", quoted(name), quoted(to));
                return Err(row.error(cause));
            }
        }
        let taken = to.is_some() && line_tracks == Field::Tracks;
        let tracks = if has(Field::StationTracks) || taken { Field::StationTracks } else { Field::Tracks };
        let yard = Yard {
            tracks: sheet.parse(row, tracks, station_tracks)?.flatten(),
            headway: if to.is_some() || sheet.heading(Field::LineTracks).is_some() { 0 } else { headway },
            km: sheet.parse(row, Field::Km, |text, _| decimal(text).ok_or("is not a number like 12.5"))?,
        };
        if yard == Yard::default() {
            return Ok(());
        }
        let station = row.get(Field::Station).map_or(station, |name| stations.number(name));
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

fn is_double(text: &str, _: Option<Unit>) -> Result<bool, &'static str> {
    let text = folded(text);
    match (text.trim_end_matches("track").trim_end_matches([' ', '-']), count(&text)) {
        ("single", _) | (_, Ok(1)) => Ok(false),
        ("double", _) | (_, Ok(2)) => Ok(true),
        _ => Err("is none of 1, 2, single and double, which a section can be"),
    }
}

fn station_tracks(text: &str, _: Option<Unit>) -> Result<Option<usize>, &'static str> {
    match count(text).map(|tracks| tracks as usize) {
        Ok(tracks @ 1..=MAX_STATION_TRACKS) => Ok(Some(tracks)),
        _ if ["unlimited", "any"].iter().any(|word| text.eq_ignore_ascii_case(word)) => Ok(None),
        _ => Err("is not a number of station tracks from 1 to 100; a section needs a station under `to`"),
    }
}
