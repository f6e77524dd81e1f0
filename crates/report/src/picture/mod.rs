//! Still pictures as SVG.

mod canvas;
mod charts;
mod distance;
mod legend;
mod occupation;

pub use charts::{bounds_chart, cactus_svg};
pub use legend::{HATCH, keys};

use crate::{
    Corridor, Report,
    markup::{label, svg_file},
    network::Projection,
    scene::Scene,
    words::{count, shortened},
};

/// With more trains than this, the diagram of a network shows only the hours of the disturbance.
const MOST_TRAINS: usize = 40;

/// The diagram alone, as an SVG file that follows the reader's light or dark theme.
///
/// It is the time–distance diagram of a line or a corridor, or else the occupation along one train's route.
pub fn svg(report: &Report) -> String {
    let scene = report.with_account(|account| Scene::new(report, account));
    let mut facts = vec![count(scene.train_count(), "train")];
    facts.push(if scene.solved { count(scene.holds.len(), "hold") } else { count(scene.conflict_count, "conflict") });
    facts.extend((!scene.decisions.is_empty()).then(|| count(scene.decisions.len(), "decision")));
    facts.extend(report.status.map(String::from));
    facts.extend(report.cost.map(|cost| format!("cost {cost}")));
    facts.extend(report.waiting_cost.map(|cost| format!("with waiting alone {cost}")));
    facts.extend(report.lower_bound.filter(|&b| Some(b) != report.cost).map(|bound| format!("lower bound {bound}")));
    let canvas = match (scene.route_of, &scene.line, &scene.network) {
        (Some(train), ..) => {
            facts.insert(0, format!("Along the route of train {}", shortened(&scene.trains[train].name, 30)));
            occupation::draw(&scene, train)
        }
        (None, Some(line), _) => distance::draw(&scene, line, &Projection::default(), scene.period),
        (None, None, Some(network)) => {
            let (line, projection) = network.lay_out(&Corridor(scene.corridor.clone()));
            let is_part = line.sections.len() < network.sections.len();
            if is_part {
                let [top, bottom] = [0, line.sections.len()].map(|end| shortened(&line.stops[end].name, 30));
                facts.insert(0, format!("{top} – {bottom}"));
            }
            // A still picture cannot be zoomed, and a whole day of a real railway is a blur.
            let is_large = (is_part || report.instance.feed.is_some()) && scene.trains.len() > MOST_TRAINS;
            let period = scene.focus.as_ref().filter(|_| is_large).map_or(scene.period, |focus| focus.period);
            distance::draw(&scene, &line, &projection, period)
        }
        (None, None, None) => return svg_file(480.0, 72.0, report.heading(), &label("note", 20.0, 50.0, "No trains")),
    };
    let (width, bottom) = (canvas.width, canvas.bottom);
    let body = label("note", 20.0, 49.0, &facts.join(" · ")) + &canvas.finish() + &legend::draw(&scene, bottom + 46.0);
    svg_file(width, bottom + 64.0, report.heading(), &body)
}
