//! The stations and sections of a generated line.

use fastrand::Rng;
use railsat_model::{self as model, Builder, Station, track_name};

use super::Options;

const STEMS: [&str; 20] = [
    "Alder", "Birch", "Cold", "Deer", "Elm", "Fern", "Glen", "Hazel", "Iron", "Kings", "Lark", "Mill", "Nether", "Oak",
    "Pine", "Raven", "Stone", "Thorn", "Wolf", "Yew",
];
const ENDINGS: [&str; 10] = ["bridge", "by", "dale", "field", "ford", "gate", "holm", "moor", "ton", "wick"];

pub(super) struct Line {
    /// The network, ready for trains.
    pub builder: Builder,
    /// Section `i` joins the stations `i` and `i + 1`.
    pub sections: Vec<Section>,
    /// Whether each station is a town, where express trains stop.
    pub towns: Vec<bool>,
}

pub(super) struct Section {
    pub metres: i64,
    /// Its resource away from the first station, and towards it. On single track they are the same.
    pub resources: [usize; 2],
}

impl Line {
    pub fn random(options: &Options, rng: &mut Rng) -> Result<Self, String> {
        let count = options.stations;
        let mut names: Vec<String> = STEMS.iter().flat_map(|stem| ENDINGS.map(|end| format!("{stem}{end}"))).collect();
        shuffle(&mut names, rng);
        let doubled = (options.double_track * (count - 1) as f64).round() as usize;
        let mut is_double: Vec<bool> = (0..count - 1).map(|section| section < doubled).collect();
        shuffle(&mut is_double, rng);
        let towns: Vec<bool> = (0..count).map(|station| station % 5 == 0 || station == count - 1).collect();

        let (mut builder, mut sections) = (Builder::default(), Vec::new());
        for (pair, is_double) in names.windows(2).zip(is_double) {
            let outward = builder.resource(&format!("{}-{}", pair[0], pair[1]));
            let inward = if is_double { builder.resource(&format!("{}-{}", pair[1], pair[0])) } else { outward };
            sections.push(Section { metres: 100 * rng.i64(35..=85), resources: [outward, inward] });
        }
        let mut metres = 0;
        for (index, name) in names.into_iter().take(count).enumerate() {
            let tracks = if index == 0 || index == count - 1 { 4 } else { 2 + usize::from(towns[index]) };
            let tracks = (1..=tracks).filter(|_| options.limited_stations);
            let tracks = tracks.map(|track| builder.resource(&track_name(&name, track))).collect();
            builder.add_station(Station { km: Some(metres as f64 / 1000.0), tracks, ..Station::new(name) })?;
            metres += sections.get(index).map_or(0, |section| section.metres);
        }
        for (index, section) in sections.iter().enumerate() {
            let mut tracks = section.resources.to_vec();
            tracks.dedup();
            builder.add_section(model::Section { ends: [index, index + 1], tracks, ..model::Section::default() })?;
        }
        Ok(Self { builder, sections, towns })
    }
}

/// Draws 32-bit numbers, so that a seed gives the same line on every platform.
fn shuffle<T>(items: &mut [T], rng: &mut Rng) {
    (1..items.len()).for_each(|at| items.swap(at, rng.u32(..=at as u32) as usize));
}
