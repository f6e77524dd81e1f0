//! The time–distance diagram.

use railsat_model::Time;

use super::canvas::{Canvas, LONGEST_LABEL};
use crate::{
    line::Line,
    markup::{label, path, put, text_width},
    network::Projection,
    scene::{Absence, Point, Scene, SceneTrain},
    words::{shortened, span},
};

/// The room between the labels and the frame, for the plan of the tracks.
const STRIP: f64 = 30.0;
/// Where the tracks of a section lie in that room, by their number.
const RAILS: [&[f64]; 5] = [&[], &[0.0], &[-2.0, 2.0], &[-3.5, 0.0, 3.5], &[-5.0, -1.7, 1.7, 5.0]];

/// With more trains than this, those that are not disturbed fade.
const CROWD: usize = 90;

/// A train with the pieces of its run that the diagram shows.
struct Seen<'a> {
    train: &'a SceneTrain,
    pieces: Vec<Vec<Point>>,
}

pub fn draw(scene: &Scene, line: &Line, projection: &Projection, period: [Time; 2]) -> Canvas {
    let in_view = |points: &[Point]| {
        let mut pieces = projection.pieces(points);
        pieces.retain(|piece| piece[0].0 <= period[1] && period[0] <= piece[piece.len() - 1].0);
        pieces
    };
    let all: Vec<Seen> = scene.trains.iter().map(|train| Seen { train, pieces: in_view(&train.run.points) }).collect();
    let seen = || all.iter().filter(|seen| !seen.pieces.is_empty());
    let names = line.stops.iter().map(|stop| &stop.name).chain(line.sections.iter().map(|section| &section.name));
    let gutter = names.map(|name| text_width(&shortened(name, LONGEST_LABEL))).fold(0.0, f64::max) + STRIP + 20.0;
    let width = (800.0 + 15.0 * seen().count() as f64).clamp(880.0, 6000.0);
    let height = (22.0 * line.sections.len() as f64).clamp(320.0, 1400.0);
    let mut canvas = Canvas::new(scene, period, width, gutter, height);
    infrastructure(&mut canvas, line);
    for (resource, y) in scene.resources.iter().filter_map(|it| Some((it, projection.extent(it.y)?))) {
        for &(closed, is_partial) in &resource.closures {
            canvas.draw(if is_partial { "closure partial" } else { "closure" }, &canvas.block(closed, y, 8.0));
        }
    }
    for (conflict, y) in scene.conflicts.iter().filter_map(|it| Some((it, projection.extent(it.y)?))) {
        if !scene.solved {
            canvas.draw("conflict", &canvas.block(conflict.period, y, 8.0));
        }
    }
    for train in &scene.trains {
        let pieces: Vec<Vec<Point>> = train.planned.iter().flat_map(|piece| in_view(piece)).collect();
        canvas.draw(&format!("planned c{}", train.colour), &outline(&canvas, &pieces));
    }
    for hold in scene.holds.iter().filter(|hold| !all[hold.train].pieces.is_empty()) {
        let Some(y) = hold.y.and_then(|y| projection.height(y)) else { continue };
        canvas.draw("hold", &canvas.polyline(&hold.period.map(|time| (time, y))));
    }
    measures(&mut canvas, scene, projection);
    let is_crowded = seen().count() > CROWD && seen().any(|seen| !seen.train.is_calm);
    let (calm, disturbed): (Vec<&Seen>, Vec<&Seen>) = seen().partition(|seen| seen.train.is_calm);
    for Seen { train, pieces } in calm.iter().chain(&disturbed) {
        let look = if is_crowded && train.is_calm { " calm" } else { "" };
        canvas.draw(&format!("run c{}{look}", train.colour), &outline(&canvas, pieces));
    }
    // The disturbed trains have first call on the room for labels.
    for trains in [disturbed, calm] {
        for Seen { train, pieces } in &trains {
            name(&mut canvas, &format!("name t{}", train.colour), &train.label, pieces);
        }
        trains.iter().filter(|seen| seen.train.delay > 0).for_each(|seen| delay(&mut canvas, seen));
    }
    canvas
}

fn outline(canvas: &Canvas, pieces: &[Vec<Point>]) -> String {
    pieces.iter().map(|piece| canvas.polyline(piece)).collect()
}

fn measures(canvas: &mut Canvas, scene: &Scene, projection: &Projection) {
    for train in &scene.trains {
        let [dropped, wrong] = [&train.dropped, &train.wrong_track]
            .map(|pieces| Vec::from_iter(pieces.iter().flat_map(|piece| projection.pieces(piece))));
        canvas.draw("dropped", &outline(canvas, &dropped));
        canvas.draw("wrong", &outline(canvas, &wrong));
        if train.absence == Some(Absence::Cancelled) {
            name(canvas, "struck", &train.label, &dropped);
        }
    }
    for (decision, y) in scene.decisions.iter().filter_map(|it| Some((it, projection.height(it.y?)?))) {
        canvas.draw("turn", &canvas.polyline(&decision.period.map(|time| (time, y))));
    }
}

fn infrastructure(canvas: &mut Canvas, line: &Line) {
    let x = canvas.left - STRIP / 2.0;
    for section in &line.sections {
        let [top, bottom] = section.y.map(|y| canvas.y(y));
        let offsets: &[f64] = RAILS[section.tracks.min(RAILS.len() - 1)];
        let rails: String = offsets.iter().map(|offset| format!("M{} {top:.1}V{bottom:.1}", x + offset)).collect();
        canvas.axes += &path("rail", &rails);
        if section.tracks > 1 {
            canvas.draw("double", &canvas.block(canvas.period, section.y, 0.0));
        }
        canvas.row_label((section.y[0] + section.y[1]) / 2.0, STRIP, &section.name);
    }
    // Where stations crowd, only some have room for their number of tracks.
    let mut last_number = f64::MIN;
    for stop in &line.stops {
        let y = canvas.y(stop.y);
        let has_number = stop.tracks > 0 && y - last_number >= 12.0;
        let dot = if stop.name.is_empty() || stop.tracks > 0 { 1.5 } else { 3.0 };
        let radius = if has_number { 6.5 } else { dot };
        canvas.rule(stop.y);
        canvas.row_label(stop.y, STRIP, &stop.name);
        if y - last_number > 8.0 {
            put!(canvas.axes, r#"<circle class="stop" cx="{x}" cy="{y:.1}" r="{radius}"/>"#);
        }
        if has_number {
            last_number = y;
            canvas.axes += &label("small middle", x, y + 3.0, &stop.tracks.to_string());
        }
    }
}

/// The baseline of a label just beyond one end of a run, away from its other end.
fn beyond(canvas: &Canvas, end: f64, other_end: f64) -> f64 {
    canvas.y(end) + if end <= other_end { -6.0 } else { 14.0 }
}

/// A spot for a label in the middle of each run between two stations.
fn middles(canvas: &Canvas, points: &[Point]) -> Vec<(f64, f64)> {
    let legs = points.windows(2).filter(|leg| leg[0].1 != leg[1].1);
    legs.map(|leg| (canvas.x((leg[0].0 + leg[1].0) / 2), canvas.y((leg[0].1 + leg[1].1) / 2.0) + 4.0)).collect()
}

fn name(canvas: &mut Canvas, class: &str, name: &str, pieces: &[Vec<Point>]) {
    for points in pieces {
        let (first, last) = (points[0], points[points.len() - 1]);
        let start = (canvas.x(first.0), beyond(canvas, first.1, last.1));
        canvas.tag(class, name, [start].into_iter().chain(middles(canvas, points)));
    }
}

fn delay(canvas: &mut Canvas, Seen { train, pieces }: &Seen) {
    let points = &pieces[pieces.len() - 1];
    let (first, last) = (points[0], points[points.len() - 1]);
    let rounded = if train.delay < 60 { train.delay } else { (train.delay + 30) / 60 * 60 };
    let end = (canvas.x(last.0), beyond(canvas, last.1, first.1));
    let spots = [end].into_iter().chain(middles(canvas, points).into_iter().rev());
    canvas.tag(&format!("t{}", train.colour), &format!("+{}", span(rounded)), spots);
}
