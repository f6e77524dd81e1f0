//! The public lines, found through `RAILSAT_DATA`.

use std::path::PathBuf;

use railsat_formats::{ReadOptions, read_file};
use railsat_report::{Report, svg};

use crate::{
    lines::dispatch,
    pictures::{scene, texts},
};

#[test]
fn every_public_line_is_laid_out_with_its_double_track() {
    let Some(data) = std::env::var_os("RAILSAT_DATA").map(PathBuf::from) else {
        return println!("skipped: RAILSAT_DATA is not set");
    };
    let files = ["lines", "snapshots"].into_iter().flat_map(|folder| data.join(folder).read_dir().unwrap());
    for file in files.map(|entry| entry.unwrap().path()).filter(|file| !file.ends_with("known.csv")) {
        let instance = read_file(&file, &ReadOptions::default()).unwrap();
        let schedule = dispatch(&instance);
        let report = Report::new(&instance, Some(&schedule));
        let scene = scene(&report);
        // A snapshot states its sections, and its corridor must have them all. The other lines are guessed.
        let layout = if instance.sections.is_empty() { "line" } else { "network" };
        let sections = scene[layout]["sections"].as_array().unwrap_or_else(|| panic!("{file:?} is not a line"));
        assert!(layout == "line" || scene["corridor"].as_array().unwrap().len() == sections.len() + 1, "{file:?}");
        let tracks: Vec<u64> = sections.iter().map(|section| section["tracks"].as_u64().unwrap()).collect();
        // One line has 25 single sections; the other has 30, of which three are double. Not all are used.
        let double = tracks.iter().filter(|&&tracks| tracks == 2).count();
        let known = matches!((tracks.len(), double), (..=25, 0) | (..=30, 3));
        assert!(known && tracks.iter().all(|&tracks| tracks <= 2), "{file:?}: {tracks:?}");
        assert!(texts(&svg(&report)).contains(&"single track".into()));
    }
}
