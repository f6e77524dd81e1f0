//! The time–distance diagram.

use super::canvas::{Canvas, LONGEST_LABEL};
use crate::{
    line::Line,
    markup::{label, path, put, text_width},
    scene::{Scene, SceneTrain},
    words::{shortened, span},
};

/// The room between the labels and the frame, for the plan of the tracks.
const STRIP: f64 = 30.0;

pub fn draw(scene: &Scene, line: &Line) -> Canvas {
    let names = line.stops.iter().map(|stop| &stop.name).chain(line.sections.iter().map(|section| &section.name));
    let gutter = names.map(|name| text_width(&shortened(name, LONGEST_LABEL))).fold(0.0, f64::max) + STRIP + 20.0;
    let width = (800.0 + 15.0 * scene.trains.len() as f64).clamp(880.0, 6000.0);
    let height = (22.0 * line.sections.len() as f64).clamp(320.0, 1400.0);
    let mut canvas = Canvas::new(scene, scene.period, width, gutter, height);
    infrastructure(&mut canvas, line);
    for (resource, y) in scene.resources.iter().filter_map(|resource| Some((resource, resource.y?))) {
        resource.closures.iter().for_each(|&closed| canvas.draw("closure", &canvas.block(closed, y, 8.0)));
    }
    for conflict in scene.conflicts.iter().filter(|_| !scene.solved) {
        conflict.y.into_iter().for_each(|y| canvas.draw("conflict", &canvas.block(conflict.period, y, 8.0)));
    }
    for train in &scene.trains {
        let outline: String = train.planned.iter().map(|piece| canvas.polyline(piece)).collect();
        canvas.draw(&format!("planned c{}", train.colour), &outline);
    }
    for (hold, y) in scene.holds.iter().filter_map(|hold| Some((hold, hold.y?))) {
        canvas.draw("hold", &canvas.polyline(&hold.period.map(|time| (time, y))));
    }
    for train in &scene.trains {
        canvas.draw(&format!("run c{}", train.colour), &canvas.polyline(&train.run.points));
        name(&mut canvas, train);
    }
    scene.trains.iter().filter(|train| train.delay > 0).for_each(|train| delay(&mut canvas, train));
    canvas
}

fn infrastructure(canvas: &mut Canvas, line: &Line) {
    let x = canvas.left - STRIP / 2.0;
    for section in &line.sections {
        let [top, bottom] = section.y.map(|y| canvas.y(y));
        let offsets: &[f64] = [&[][..], &[0.0], &[-2.0, 2.0]][section.tracks.min(2)];
        let rails: String = offsets.iter().map(|offset| format!("M{} {top:.1}V{bottom:.1}", x + offset)).collect();
        canvas.axes += &path("rail", &rails);
        if section.tracks > 1 {
            canvas.draw("double", &canvas.block(canvas.period, section.y, 0.0));
        }
        canvas.row_label((section.y[0] + section.y[1]) / 2.0, STRIP, &section.name);
    }
    for stop in &line.stops {
        let (y, radius) = (
            canvas.y(stop.y),
            if stop.tracks > 0 {
                6.5
            } else if stop.name.is_empty() {
                1.5
            } else {
                3.0
            },
        );
        canvas.rule(stop.y);
        canvas.row_label(stop.y, STRIP, &stop.name);
        put!(canvas.axes, r#"<circle class="stop" cx="{x}" cy="{y:.1}" r="{radius}"/>"#);
        if stop.tracks > 0 {
            canvas.axes += &label("small middle", x, y + 3.0, &stop.tracks.to_string());
        }
    }
}

/// The baseline of a label just beyond one end of a run, away from its other end.
fn beyond(canvas: &Canvas, end: f64, other_end: f64) -> f64 {
    canvas.y(end) + if end <= other_end { -6.0 } else { 14.0 }
}

fn name(canvas: &mut Canvas, train: &SceneTrain) {
    let points = &train.run.points;
    let (Some(first), Some(last)) = (points.first(), points.last()) else { return };
    let mut spots = vec![(canvas.x(first.0), beyond(canvas, first.1, last.1))];
    let legs = points.windows(2).filter(|leg| leg[0].1 != leg[1].1);
    spots.extend(legs.map(|leg| (canvas.x((leg[0].0 + leg[1].0) / 2), canvas.y((leg[0].1 + leg[1].1) / 2.0) + 4.0)));
    canvas.tag(&format!("name t{}", train.colour), &train.name, spots);
}

fn delay(canvas: &mut Canvas, train: &SceneTrain) {
    let (Some(first), Some(last)) = (train.run.points.first(), train.run.points.last()) else { return };
    let rounded = if train.delay < 60 { train.delay } else { (train.delay + 30) / 60 * 60 };
    let spot = (canvas.x(last.0), beyond(canvas, last.1, first.1));
    canvas.tag(&format!("t{}", train.colour), &format!("+{}", span(rounded)), [spot]);
}
