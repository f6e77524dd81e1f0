//! The filters against enumeration, against their definitions, and on the papers' examples.

mod binary;
mod domain;
mod limits;
mod machine;
mod parallel;

use railsat_filters::Domain;

/// Calls `visit` with every choice of one value from each list.
fn each_assignment<T: Copy>(choices: &[Vec<T>], visit: &mut impl FnMut(&[T])) {
    fn extend<T: Copy>(choices: &[Vec<T>], chosen: &mut Vec<T>, visit: &mut impl FnMut(&[T])) {
        let Some(values) = choices.get(chosen.len()) else { return visit(chosen) };
        for &value in values {
            chosen.push(value);
            extend(choices, chosen, visit);
            chosen.pop();
        }
    }
    extend(choices, &mut Vec::new(), visit);
}

/// Some of the values from `min` to `max`, and at least one.
fn random_domain(rng: &mut fastrand::Rng, min: i64, max: i64) -> Domain {
    let (sure, share) = (rng.i64(min..=max), rng.u8(3..=10));
    (min..=max).filter(|&value| value == sure || rng.u8(0..10) < share).collect()
}
