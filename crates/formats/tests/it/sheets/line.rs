//! Trains that leave out stations still use every section between their stops.

use super::{assert_assumed, assert_refused, attempt, read, visits};

/// Trains by their stations' letters, ten minutes apart from 08:00.
fn sheet(routes: &[&str]) -> String {
    let row = |train, (stop, station)| format!("{train},{station},8:{stop}0\n");
    let rows =
        routes.iter().enumerate().flat_map(|(train, it)| it.chars().enumerate().map(move |stop| row(train, stop)));
    format!("train,station,time\n{}", rows.collect::<String>())
}

#[test]
fn passing_times_follow_distance_or_else_other_trains() {
    let file = "train,station,time\n1,A,8:00\n1,B,8:04\n1,C,8:16\n2,C,9:00\n2,A,9:12";
    assert_eq!(visits(&read(file, ""), 1), "C 09:00, B-C 09:00, B 09:09, A-B 09:09, A 09:12");
    assert_eq!(read(file.replace("2,A", "2,B,\n2,A"), ""), read(file, ""));
    assert_assumed(file, "", "estimated at the stations left out by 2");
    assert!(visits(&read(file.replace("9:12", "9:11"), ""), 1).contains("B 09:08,"));
    assert!(visits(&read(file.replace("9:12", "9:02"), ""), 1).contains("B 09:01:30,"));
    let measured = read(file, "station,km\nA,0\nB,10\nC,15");
    assert_eq!(visits(&measured, 1), "C 09:00, B-C 09:00, B 09:04, A-B 09:04, A 09:12");
}

#[test]
fn listed_sections_add_stations_where_no_train_stops() {
    let instance = read(sheet(&["AC"]), "from,to,tracks\nB,C,2\nA,B,1");
    assert_eq!(visits(&instance, 0), "A 08:00, A-B 08:00, B 08:05, B>C 08:05, C 08:10");
}

#[test]
fn branches_and_turning_trains_are_read() {
    assert_assumed(&sheet(&["ABC", "ABD"]), "", "branches at B (to A, C, D)");
    assert_eq!(read(sheet(&["ABCBA"]), "").resources.len(), 2);
}

#[test]
fn an_order_that_the_trains_leave_open_is_asked_for() {
    let file = sheet(&["ABD", "ACD"]);
    assert_refused(&file, "", "do not show in which order");
    assert_refused(&sheet(&["ABC", "ACB"]), "", "do not show in which order");
    assert_eq!(read(&file, "from,to\nA,B\nB,C\nC,D").resources.len(), 3);
    assert_eq!(read(&file, "from,to\nA,B\nB,D\nA,C\nC,D").resources.len(), 4);
}

/// Stopping trains cover the line between them, and expresses stop anywhere.
#[test]
fn random_lines_are_recovered() {
    for seed in 0..500 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = rng.usize(3..12);
        let lengths: Vec<u32> = (0..count).map(|_| rng.u32(4..20)).collect();
        let change = rng.usize(1..count);
        let mut routes: Vec<(Vec<usize>, u32)> = vec![((0..=change).collect(), 60), ((change..count).collect(), 60)];
        // Much faster expresses mislead by their times, unless one shows how the two halves join.
        let fastest = if seed % 2 == 0 { 55 } else { 30 };
        routes.extend((fastest < 55 && change + 1 < count).then(|| (vec![0, change, count - 1], 50)));
        routes
            .extend((0..rng.usize(1..6)).map(|_| ((0..count).filter(|_| rng.bool()).collect(), rng.u32(fastest..60))));
        routes.retain(|(stops, _)| stops.len() > 1);
        rng.shuffle(&mut routes);
        let mut file = String::from("train,station,time\n");
        for (train, (stops, pace)) in routes.iter_mut().enumerate() {
            if rng.bool() {
                stops.reverse();
            }
            let km = |station: usize| lengths[..station].iter().sum::<u32>();
            for &stop in stops.iter() {
                let time =
                    railsat_formats::format_time((28_800 + km(stop).abs_diff(km(stops[0])) * *pace).into(), true);
                file += &format!("{train},{stop},{time}\n");
            }
        }
        let (instance, _) = attempt(&file, "").unwrap_or_else(|error| panic!("{error}\n{file}"));
        let order: Vec<usize> = instance.stations.iter().map(|station| station.name.parse().unwrap()).collect();
        assert!(order.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1), "{file}");
        assert_eq!(instance.resources.len(), count - 1, "{file}");
        for (train, (stops, _)) in instance.trains.iter().zip(&routes) {
            assert_eq!(train.visits.len(), 2 * stops[0].abs_diff(stops[stops.len() - 1]) + 1, "{file}");
        }
    }
}
