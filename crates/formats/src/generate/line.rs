//! The stations and sections of a generated line.

use std::ops::Range;

use fastrand::Rng;
use railsat_model::{Resource, Station};

use super::Options;
use crate::json::track_name;

const STEMS: [&str; 20] = [
    "Alder", "Birch", "Cold", "Deer", "Elm", "Fern", "Glen", "Hazel", "Iron", "Kings", "Lark", "Mill", "Nether", "Oak",
    "Pine", "Raven", "Stone", "Thorn", "Wolf", "Yew",
];
const ENDINGS: [&str; 10] = ["bridge", "by", "dale", "field", "ford", "gate", "holm", "moor", "ton", "wick"];

pub(super) struct Line {
    pub stations: Vec<Station>,
    pub resources: Vec<Resource>,
    /// Section `i` joins the stations `i` and `i + 1`.
    pub sections: Vec<Section>,
    /// For each station, the resources that are its tracks; none if it is unlimited.
    pub tracks: Vec<Range<usize>>,
    /// Whether each station is a town, where express trains stop.
    pub towns: Vec<bool>,
}

pub(super) struct Section {
    pub metres: i64,
    /// Its resource away from the first station, and towards it. On single track they are the same.
    pub resources: [usize; 2],
}

impl Line {
    pub fn random(options: &Options, rng: &mut Rng) -> Self {
        let count = options.stations;
        let mut names: Vec<String> = STEMS.iter().flat_map(|stem| ENDINGS.map(|end| format!("{stem}{end}"))).collect();
        shuffle(&mut names, rng);
        let doubled = (options.double_track * (count - 1) as f64).round() as usize;
        let mut is_double: Vec<bool> = (0..count - 1).map(|section| section < doubled).collect();
        shuffle(&mut is_double, rng);
        let towns: Vec<bool> = (0..count).map(|station| station % 5 == 0 || station == count - 1).collect();

        let mut line =
            Self { stations: Vec::new(), resources: Vec::new(), sections: Vec::new(), tracks: Vec::new(), towns };
        for (pair, is_double) in names.windows(2).zip(is_double) {
            let outward = line.resources.len();
            line.resources.push(Resource::new(format!("{}-{}", pair[0], pair[1])));
            line.resources.extend(is_double.then(|| Resource::new(format!("{}-{}", pair[1], pair[0]))));
            line.sections
                .push(Section { metres: 100 * rng.i64(35..=85), resources: [outward, line.resources.len() - 1] });
        }
        let mut metres = 0;
        for (index, name) in names.into_iter().take(count).enumerate() {
            let tracks = if index == 0 || index == count - 1 { 4 } else { 2 + usize::from(line.towns[index]) };
            let first = line.resources.len();
            if options.limited_stations {
                line.resources.extend((1..=tracks).map(|track| Resource::new(track_name(&name, track))));
            }
            line.tracks.push(first..line.resources.len());
            line.stations.push(Station { name, km: Some(metres as f64 / 1000.0), ..Station::default() });
            metres += line.sections.get(index).map_or(0, |section| section.metres);
        }
        line
    }
}

/// Draws 32-bit numbers, so that a seed gives the same line on every platform.
fn shuffle<T>(items: &mut [T], rng: &mut Rng) {
    (1..items.len()).for_each(|at| items.swap(at, rng.u32(..=at as u32) as usize));
}
