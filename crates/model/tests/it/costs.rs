//! What delays cost.

use railsat_model::{Curve, Measure, Objective};

use crate::build::{at, trains};

#[test]
fn the_standard_curves_rise_at_the_right_second() {
    let costs = |curve: Curve| [-1, 0, 1, 180, 181, 360, 361, 541].map(|delay| curve.at(50 + delay));
    assert_eq!(costs(Curve::steps(50, [1, 2, 5])), [0, 0, 1, 1, 2, 2, 5, 5]);
    assert_eq!(costs(Curve::stairs(50, 180)), [0, 0, 1, 1, 2, 2, 3, 4]);
    assert_eq!(costs(Curve::linear(50)), [0, 0, 1, 180, 181, 360, 361, 541]);
}

#[test]
fn measures_weights_and_the_settled_cost() {
    let mut instance = trains(&[&[0, 1]]);
    let train = &mut instance.trains[0];
    (train.weight, train.visits[0].aimed, train.visits[1].aimed, instance.settled_cost) = (2, Some(1), Some(20), 1000);
    let cost = |measure| at(&[&[4, 30, 100]]).cost(&instance, Objective::Linear, measure);
    assert_eq!([Measure::Final, Measure::Stops, Measure::Everywhere].map(cost), [1020, 1026, 1268]);
}

#[test]
fn objectives_parse_as_they_print() {
    for text in ["file", "steps", "steps:1,3,9", "stairs", "stairs:60", "linear"] {
        assert_eq!(text.parse::<Objective>().unwrap().to_string(), text);
    }
    for text in ["", "step", "steps:1,2", "steps:3,2,1", "steps:-1,2,3", "stairs:0", "linear:1"] {
        assert!(text.parse::<Objective>().is_err(), "{text}");
    }
}
