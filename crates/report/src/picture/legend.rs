//! What the marks of the diagram mean.

use crate::{
    markup::{label, path, put, text_width},
    scene::Scene,
};

/// The fill of closures.
pub const HATCH: &str = r#"<pattern id="hatch" width="6" height="6" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><path class="hatching" d="M3 0V6"/></pattern>"#;

/// A sample of 22 by 12 pixels and its meaning, for each kind of mark that the scene has in one of its two views.
pub fn keys(scene: &Scene, along_route: bool) -> Vec<(String, &'static str)> {
    let (stroke, block) = (|class| path(class, "M3 6.5H19"), |class| path(class, "M1 1h20v10H1z"));
    let mut keys = Vec::new();
    let mut add = |shown: bool, sample: String, meaning| keys.extend(shown.then_some((sample, meaning)));
    if along_route {
        let releases = scene.trains.iter().flat_map(|train| train.run.occupations(0)).any(|(.., release)| release > 0);
        add(true, block("chosen"), "this train");
        add(scene.solved, block("planned c7"), "as planned");
        add(true, block("block t1"), "other trains");
        add(releases, block("release t1"), "release time");
    } else {
        let tracks: Vec<usize> = (scene.line.iter().flat_map(|line| &line.sections).map(|section| section.tracks))
            .chain(scene.network.iter().flat_map(|network| &network.sections).map(|section| section.tracks))
            .collect();
        add(true, stroke("run c0"), if scene.solved { "new run" } else { "run if nobody acts" });
        add(true, stroke("planned c0"), "planned");
        add(scene.trains.iter().any(|train| !train.dropped.is_empty()), stroke("dropped"), "not run");
        add(scene.trains.iter().any(|train| !train.wrong_track.is_empty()), stroke("wrong"), "other track");
        add(scene.decisions.iter().any(|decision| decision.y.is_some()), stroke("turn"), "turn or decision");
        add(tracks.contains(&1), stroke("rail"), "single track");
        let double = block("double") + &path("rail", "M3 4H19M3 8H19");
        let is_wider = tracks.iter().any(|&tracks| tracks > 2);
        add(
            tracks.iter().any(|&tracks| tracks > 1),
            double,
            if is_wider { "two or more tracks" } else { "double track" },
        );
        let stop =
            r#"<circle class="stop" cx="11" cy="6" r="5.5"/>"#.to_owned() + &label("small middle", 11.0, 9.0, "2");
        let is_limited = scene.line.iter().flat_map(|line| &line.stops).any(|stop| stop.tracks > 0)
            || scene.network.iter().flat_map(|network| &network.stations).any(|station| station.tracks > 0);
        add(is_limited, stop, "station tracks");
    }
    add(!scene.holds.is_empty(), stroke("hold"), "held");
    let partial = || scene.resources.iter().flat_map(|it| &it.closures).map(|&(_, partial)| partial && !along_route);
    add(partial().any(|partial| !partial), block("closure"), "closed");
    add(partial().any(|partial| partial), block("closure partial"), "a track closed");
    add(!scene.solved && !scene.conflicts.is_empty(), block("conflict"), "conflict");
    keys
}

/// The keys in a row on `baseline`.
pub fn draw(scene: &Scene, baseline: f64) -> String {
    let (mut out, mut x) = (String::new(), 20.0);
    for (sample, meaning) in keys(scene, scene.route_of.is_some()) {
        put!(out, r#"<g transform="translate({x:.0} {})">{sample}"#, baseline - 10.0);
        put!(out, "{}</g>\n", label("note", 27.0, 10.0, meaning));
        x += text_width(meaning) + 38.0;
    }
    out
}
