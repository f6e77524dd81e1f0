use std::collections::BTreeSet;

use railsat_filters::Domain;

use crate::random_domain;

#[test]
fn operations_agree_with_sets() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let (a, b) = (random_domain(&mut rng, -6, 6), random_domain(&mut rng, -3, 9));
        let (ours, theirs): (BTreeSet<i64>, BTreeSet<i64>) = (a.values().collect(), b.values().collect());
        assert_eq!(a.intersection(&b), (&ours & &theirs).into_iter().collect());
        assert_eq!(a.union(&b), (&ours | &theirs).into_iter().collect());
        assert_eq!(a.without(&b), (&ours - &theirs).into_iter().collect());
        assert_eq!(a.plus(&b), ours.iter().flat_map(|x| theirs.iter().map(move |y| x + y)).collect());
        assert_eq!(a.negated(), ours.iter().map(|x| -x).collect());
        assert_eq!(a.len(), ours.len() as u64);
        assert!((-8..=8).all(|value| a.contains(value) == ours.contains(&value)));
        assert!(a.spans().windows(2).all(|pair| pair[0].1 + 1 < pair[1].0));
    }
}

#[test]
fn the_ends_of_the_integers_do_not_overflow() {
    let all = Domain::range(i64::MIN, i64::MAX);
    assert_eq!(all.len(), u64::MAX);
    assert_eq!(all.plus(&all), all);
    assert!(all.without(&all).is_empty());
    assert_eq!(all.without(&Domain::range(i64::MIN + 1, i64::MAX - 1)), [i64::MIN, i64::MAX].into_iter().collect());
}
