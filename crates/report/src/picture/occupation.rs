//! Who holds the resources along one train's route, and when.

use super::canvas::{Canvas, LONGEST_LABEL};
use crate::{
    markup::text_width,
    scene::{Run, Scene},
    words::shortened,
};

pub fn draw(scene: &Scene, chosen: usize) -> Canvas {
    let train = &scene.trains[chosen];
    let mut row_of: Vec<Option<usize>> = vec![None; scene.resources.len()];
    let mut rows = Vec::new();
    for (resource, ..) in train.run.occupations(0) {
        row_of[resource].get_or_insert_with(|| {
            rows.push(&scene.resources[resource]);
            rows.len() - 1
        });
    }
    let count = rows.len().max(1) as f64;
    let band = |resource: usize| row_of[resource].map(|row| [0.1, 0.9].map(|edge| (row as f64 + edge) / count));
    let ([start, end], unchanged) = (train.run.period(), train.unchanged().period()[0]);
    let margin = (end - start.min(unchanged)) / 8 + 1;
    let period = [start.min(unchanged) - margin, end + margin];
    let gutter = rows.iter().map(|row| text_width(&shortened(&row.name, LONGEST_LABEL))).fold(0.0, f64::max) + 28.0;
    let mut canvas = Canvas::new(scene, period, 1100.0, gutter, (14.0 * count).clamp(120.0, 2400.0));
    for (at, row) in rows.iter().enumerate() {
        let edges = [0.0, 1.0].map(|edge| (at as f64 + edge) / count);
        canvas.rule(edges[1]);
        canvas.row_label((edges[0] + edges[1]) / 2.0, 8.0, &row.name);
        row.closures.iter().for_each(|&(closed, _)| canvas.draw("closure", &canvas.block(closed, edges, 1.0)));
    }
    let blocks = |canvas: &Canvas, run: &Run, released: bool| -> String {
        let block = |(resource, enter, leave, release)| {
            let period = if released { [leave, leave + release] } else { [enter, leave] };
            band(resource).filter(|_| !released || release > 0).map(|band| canvas.block(period, band, 1.5))
        };
        run.occupations(scene.period[1].max(period[1])).filter_map(block).collect()
    };
    if scene.solved {
        canvas.draw("planned c7", &blocks(&canvas, train.unchanged(), false));
    }
    for other in scene.trains.iter().filter(|other| !std::ptr::eq(*other, train)).chain([train]) {
        let class = if std::ptr::eq(other, train) { "chosen".into() } else { format!("block t{}", other.colour) };
        canvas.draw(&format!("release t{}", other.colour), &blocks(&canvas, &other.run, true));
        canvas.draw(&class, &blocks(&canvas, &other.run, false));
    }
    for (hold, [top, bottom]) in scene.holds.iter().filter_map(|hold| Some((hold, band(hold.resource?)?))) {
        canvas.draw("hold thin", &canvas.polyline(&hold.period.map(|time| (time, (top + bottom) / 2.0))));
    }
    for conflict in scene.conflicts.iter().filter(|_| !scene.solved) {
        let bands = conflict.resources.iter().filter_map(|&resource| band(resource));
        canvas.draw("conflict", &bands.map(|band| canvas.block(conflict.period, band, 6.0)).collect::<String>());
    }
    for other in [train].into_iter().chain(&scene.trains[..chosen]).chain(&scene.trains[chosen + 1..]) {
        let back = text_width(&shortened(&other.name, LONGEST_LABEL)) / 2.0 + 4.0;
        let seen = other.run.occupations(0).filter(|&(_, enter, ..)| (period[0]..period[1]).contains(&enter));
        let spot = |(resource, enter, _, _)| {
            band(resource).map(|[a, b]| (canvas.x(enter) - back, canvas.y((a + b) / 2.0) + 4.0))
        };
        let mut spots: Vec<(f64, f64)> = seen.filter_map(spot).collect();
        // From the middle of the run on, so that the names do not crowd along the frame.
        let middle = spots.len() / 2;
        spots.rotate_left(middle);
        let class = if std::ptr::eq(other, train) { "name".into() } else { format!("name t{}", other.colour) };
        canvas.tag(&class, &other.name, spots);
    }
    canvas
}
