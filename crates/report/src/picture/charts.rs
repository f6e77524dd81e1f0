//! Step charts over solving time: the bounds of one solve, and the cases that solvers prove.

use railsat_model::Cost;

use crate::{
    markup::{label, path, put, svg_file, text_width},
    words::shortened,
};

/// Solving times span orders of magnitude, so their axis is logarithmic and starts here at the earliest.
const SHORTEST_SECONDS: f64 = 1e-5;
const LONGEST_SECONDS: f64 = 1e9;

struct Series {
    name: String,
    /// Seconds and the value from then on, in time order.
    steps: Vec<(f64, f64)>,
}

/// The plot of cases proved over time, as an SVG file.
///
/// Each series is a solver's name and the seconds that it took for each case that it proved, in any order.
pub fn cactus_svg<S: AsRef<str>>(series: &[(S, Vec<f64>)]) -> String {
    let curve = |(name, seconds): &(S, Vec<f64>)| {
        let mut seconds: Vec<f64> = seconds.iter().copied().filter(|time| time.is_finite()).collect();
        seconds.sort_by(f64::total_cmp);
        let name = format!("{} ({})", shortened(name.as_ref(), 40), seconds.len());
        let rises = seconds.iter().enumerate().map(|(before, &time)| (time, before as f64 + 1.0));
        Series { name, steps: seconds.first().map(|&time| (time, 0.0)).into_iter().chain(rises).collect() }
    };
    let series: Vec<Series> = series.iter().map(curve).collect();
    let width = 700.0 + series.iter().map(|series| text_width(&series.name)).fold(0.0, f64::max).round() + 50.0;
    let height = (70.0 + 20.0 * series.len() as f64).max(440.0);
    svg_file(width, height, "Cases proved over time", &chart(&series, [680.0, 52.0, height - 52.0]))
}

/// The best cost and the lower bound over time, as an element of a page that has the pictures' styles.
pub fn bounds_chart(history: &[(f64, Cost, Option<Cost>)]) -> String {
    let series = |name: &str, value: fn(Cost, Option<Cost>) -> Option<Cost>| {
        let known = history.iter().filter(|(seconds, ..)| seconds.is_finite());
        let steps = known.filter_map(|&(seconds, bound, cost)| Some((seconds, value(bound, cost)? as f64))).collect();
        Series { name: name.into(), steps }
    };
    let both = [series("best cost", |_, cost| cost), series("lower bound", |bound, _| Some(bound))];
    let body = chart(&both, [440.0, 12.0, 240.0]);
    format!(r#"<svg class="picture" role="img" aria-label="Bounds over time" viewBox="0 0 570 284">{body}</svg>"#)
}

/// Axes, curves, and to the right of the frame a key.
fn chart(series: &[Series], [right, top, bottom]: [f64; 3]) -> String {
    let steps = || series.iter().flat_map(|series| &series.steps);
    let decade = |seconds: f64| seconds.clamp(SHORTEST_SECONDS, LONGEST_SECONDS).log10();
    let first = steps().map(|step| decade(step.0)).reduce(f64::min).unwrap_or(-3.0).floor();
    let last = steps().map(|step| decade(step.0).ceil()).fold(first + 1.0, f64::max);
    let most = steps().map(|step| step.1).fold(1.0, f64::max);
    let unit = round_step(most / 6.0);
    let rules = (most / unit).floor() + 1.0;
    let left = 28.0 + text_width(&(rules * unit).to_string()).round();
    let x = |seconds: f64| left + (decade(seconds) - first) / (last - first) * (right - left);
    let y = |value: f64| bottom - value.max(0.0) / (rules * unit) * (bottom - top);
    let mut out = String::new();
    for value in (0..=rules as i32).map(|rule| f64::from(rule) * unit) {
        out += &path("grid", &format!("M{left} {:.1}H{right}", y(value)));
        out += &label("note end", left - 8.0, y(value) + 4.0, &value.to_string());
    }
    for power in first as i32..=last as i32 {
        let (at, in_unit) = (x(10_f64.powi(power)), |shift: i32| 1.0 / 10_f64.powi(-power - shift));
        let text = if power < 0 { format!("{} ms", in_unit(3)) } else { format!("{:.0} s", in_unit(0)) };
        out += &(path("grid", &format!("M{at:.1} {top}V{bottom}")) + &label("note middle", at, bottom + 17.0, &text));
    }
    out += &label("note middle", (left + right) / 2.0, bottom + 36.0, "solving time");
    out += &path("frame", &format!("M{left} {top}H{right}V{bottom}H{left}z"));
    for (index, series) in series.iter().enumerate() {
        // Dashes tell the curves apart without colour too.
        let class = format!("run c{} dash{}", index % 8, index % 3);
        let mut outline = String::new();
        for &(seconds, value) in &series.steps {
            let (to_x, to_y) = if outline.is_empty() { ('M', ' ') } else { ('H', 'V') };
            put!(outline, "{to_x}{:.1}{to_y}{:.1}", x(seconds), y(value));
        }
        if let Some(&(seconds, value)) = series.steps.last() {
            put!(outline, "H{right}");
            put!(out, r#"<circle class="t{}" cx="{:.1}" cy="{:.1}" r="3"/>"#, index % 8, x(seconds), y(value));
        }
        let key = top + 8.0 + 20.0 * index as f64;
        out += &path(&class, &format!("{outline}M{} {key}h22", right + 14.0));
        out += &label("key", right + 42.0, key + 4.0, &series.name);
    }
    out
}

/// The least of 1, 2, 5, 10, 20, … that is `least` or more.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powi(least.max(1.0).log10() as i32);
    [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}
