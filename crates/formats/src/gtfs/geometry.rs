//! Distances on the earth.

use railsat_model::Position;

const EARTH_RADIUS_METRES: f64 = 6_371_000.0;

/// Along a great circle.
pub(super) fn metres_between(a: Position, b: Position) -> f64 {
    let half_sine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let narrowing = a.latitude.to_radians().cos() * b.latitude.to_radians().cos();
    let chord = half_sine(a.latitude - b.latitude) + narrowing * half_sine(a.longitude - b.longitude);
    2.0 * EARTH_RADIUS_METRES * chord.sqrt().min(1.0).asin()
}
