//! A few trains as an instance of their own.

use railsat_model::{Order, Parts, RuleKind};

use crate::build::{at, broken, trains};

#[test]
fn a_part_keeps_what_binds_its_trains_and_nothing_else() {
    let mut whole = trains(&[&[0], &[2], &[1], &[3, 2]]);
    whole.conflicts = vec![(0, 2), (3, 2)];
    let order = |first, second, resource| RuleKind::Order(Order { first, second, resource: Some(resource) }).into();
    whole.rules = vec![order(3, 1, 2), order(3, 1, 0), order(0, 1, 2)];
    let part = Parts::new(&whole).of(&[1, 3]);
    assert_eq!(Vec::from_iter(part.resources.iter().map(|resource| resource.name.as_str())), ["c", "d"]);
    assert_eq!((&part.conflicts[..], &part.rules[..]), (&[(1, 0)][..], &[order(1, 0, 0)][..]));
    assert_eq!(broken(&part, &at(&[&[30, 40], &[0, 10, 20]])), "");
    assert_eq!(broken(&part, &at(&[&[0, 5], &[10, 20, 30]])), "order");
}
