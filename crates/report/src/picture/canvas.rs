//! The frame that both diagrams share: time across, heights from 0 to 1 down, and labels that keep clear.

use railsat_model::{Time, format_time};

use super::HATCH;
use crate::{
    markup::{label, path, put, text_width},
    scene::{Point, Scene},
    words::shortened,
};

const TOP: f64 = 72.0;
/// Keeps the outermost stations, and the labels beside them, off the frame.
const INSET: f64 = 18.0;
const TICK_STEPS: [Time; 16] = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600];
pub const LONGEST_LABEL: usize = 24;

pub struct Canvas {
    pub width: f64,
    pub left: f64,
    pub right: f64,
    pub bottom: f64,
    pub period: [Time; 2],
    /// Drawn first, and not clipped.
    pub axes: String,
    /// Clipped to the frame.
    pub plot: String,
    labels: String,
    /// The left end, the right end and the baseline of each label so far.
    taken: Vec<[f64; 3]>,
}

impl Canvas {
    /// `gutter` is the room left of the frame, `height` that between the heights 0 and 1.
    pub fn new(scene: &Scene, period: [Time; 2], width: f64, gutter: f64, height: f64) -> Self {
        let mut canvas = Self {
            width,
            left: gutter.round(),
            right: width - 20.0,
            bottom: TOP + height.round() + 2.0 * INSET,
            period,
            axes: String::new(),
            plot: String::new(),
            labels: String::new(),
            taken: Vec::new(),
        };
        canvas.time_axis(scene);
        canvas
    }

    /// Far-off times are drawn in, since renderers choke on huge coordinates.
    pub fn x(&self, time: Time) -> f64 {
        let share = (time - self.period[0]) as f64 / (self.period[1] - self.period[0]) as f64;
        self.left + share.clamp(-100.0, 100.0) * (self.right - self.left)
    }

    pub fn y(&self, height: f64) -> f64 {
        TOP + INSET + height * (self.bottom - TOP - 2.0 * INSET)
    }

    pub fn polyline(&self, points: &[Point]) -> String {
        let corner = |(at, &(time, y)): (usize, &Point)| {
            format!("{}{:.1} {:.1}", if at == 0 { 'M' } else { 'L' }, self.x(time), self.y(y))
        };
        points.iter().enumerate().map(corner).collect()
    }

    /// The outline of a box, grown to at least `least` pixels each way; empty outside the frame.
    pub fn block(&self, period: [Time; 2], heights: [f64; 2], least: f64) -> String {
        if period[1] < self.period[0] || period[0] > self.period[1] {
            return String::new();
        }
        let grown = |[a, b]: [f64; 2]| ((a + b - (b - a).max(least)) / 2.0, (b - a).max(least));
        let ((x, width), (y, height)) = (grown(period.map(|t| self.x(t))), grown(heights.map(|h| self.y(h))));
        format!("M{x:.1} {y:.1}h{width:.1}v{height:.1}h{:.1}z", -width)
    }

    pub fn draw(&mut self, class: &str, outline: &str) {
        self.plot += &path(class, outline);
    }

    /// A rule across the frame.
    pub fn rule(&mut self, height: f64) {
        self.axes += &path("grid", &format!("M{} {:.1}H{}", self.left, self.y(height), self.right));
    }

    /// Writes a label that ends `gap` pixels left of the frame, unless it would run into another.
    pub fn row_label(&mut self, height: f64, gap: f64, text: &str) {
        let (x, y) = (self.left - gap, self.y(height) + 4.0);
        if !text.is_empty() && self.claim([0.0, x, y]) {
            self.axes += &label("end", x, y, &shortened(text, LONGEST_LABEL));
        }
    }

    /// Writes a label at the first of `spots` (its middle, its baseline) that is free and inside the frame.
    pub fn tag(&mut self, class: &str, text: &str, spots: impl IntoIterator<Item = (f64, f64)>) {
        let text = shortened(text, LONGEST_LABEL);
        let half = text_width(&text) / 2.0 + 2.0;
        let frame = self.left..=self.right;
        for (x, y) in spots.into_iter().filter(|(x, _)| frame.contains(x)) {
            let x = x.clamp(self.left + half, self.right - half);
            if self.claim([x - half, x + half, y]) {
                // The halo is an element of its own, since not every renderer knows `paint-order`.
                self.labels += &(label("tag halo", x, y, &text) + &label(&format!("tag {class}"), x, y, &text) + "\n");
                return;
            }
        }
    }

    fn claim(&mut self, room: [f64; 3]) -> bool {
        let free = self.taken.iter().all(|o| o[1] <= room[0] || room[1] <= o[0] || (o[2] - room[2]).abs() >= 11.0);
        self.taken.extend(free.then_some(room));
        free
    }

    fn time_axis(&mut self, scene: &Scene) {
        let [start, end] = self.period;
        let least = ((end - start) as f64 * 80.0 / (self.right - self.left)) as Time;
        let mut steps = TICK_STEPS.into_iter().chain((1..40).map(|doubling| 21_600 << doubling));
        let step = steps.find(|&step| step > least).unwrap_or(Time::MAX);
        for time in (start.div_euclid(step) + 1..=end.div_euclid(step)).map(|tick| tick * step) {
            let (x, text) = (self.x(time), format_time(time, scene.clock) + if scene.clock { "" } else { " s" });
            self.axes += &path("grid", &format!("M{x:.1} {TOP}V{}", self.bottom));
            if x + text_width(&text) / 2.0 < self.width {
                self.axes += &label("note middle", x, self.bottom + 17.0, &text);
            }
        }
        if let Some(x) = scene.now.filter(|now| (start..=end).contains(now)).map(|now| self.x(now)) {
            self.axes +=
                &(path("now", &format!("M{x:.1} {TOP}V{}", self.bottom)) + &label("middle", x, TOP - 5.0, "now"));
        }
    }

    pub fn finish(self) -> String {
        let (width, height) = (self.right - self.left, self.bottom - TOP);
        let frame = format!(r#"x="{}" y="{TOP}" width="{width}" height="{height}""#, self.left);
        let mut out = format!("<defs>{HATCH}<clipPath id=\"frame\"><rect {frame}/></clipPath></defs>\n");
        put!(out, "{}<g clip-path=\"url(#frame)\">\n{}</g>\n", self.axes, self.plot);
        put!(out, "<rect class=\"frame\" {frame}/>\n{}", self.labels);
        out
    }
}
