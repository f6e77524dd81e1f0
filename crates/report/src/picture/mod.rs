//! Still pictures as SVG.

mod canvas;
mod charts;
mod distance;
mod legend;
mod occupation;

pub use charts::{bounds_chart, cactus_svg};
pub use legend::{HATCH, keys};

use crate::{
    Report,
    markup::{label, svg_file},
    scene::Scene,
    words::{count, shortened},
};

/// The diagram alone, as an SVG file that follows the reader's light or dark theme.
///
/// A line gets its time–distance diagram; any other network the occupation along one train's route.
pub fn svg(report: &Report) -> String {
    let scene = Scene::new(report);
    let mut facts = vec![count(scene.trains.len(), "train")];
    facts.push(if scene.solved { count(scene.holds.len(), "hold") } else { count(scene.conflict_count, "conflict") });
    facts.extend(report.status.map(String::from));
    facts.extend(report.cost.map(|cost| format!("cost {cost}")));
    facts.extend(report.lower_bound.filter(|&b| Some(b) != report.cost).map(|bound| format!("lower bound {bound}")));
    let canvas = match (scene.route_of, &scene.line) {
        (Some(train), _) => {
            facts.insert(0, format!("Along the route of train {}", shortened(&scene.trains[train].name, 30)));
            occupation::draw(&scene, train)
        }
        (None, Some(line)) => distance::draw(&scene, line),
        (None, None) => return svg_file(480.0, 72.0, report.heading(), &label("note", 20.0, 50.0, "No trains")),
    };
    let (width, bottom) = (canvas.width, canvas.bottom);
    let body = label("note", 20.0, 49.0, &facts.join(" · ")) + &canvas.finish() + &legend::draw(&scene, bottom + 46.0);
    svg_file(width, bottom + 64.0, report.heading(), &body)
}
