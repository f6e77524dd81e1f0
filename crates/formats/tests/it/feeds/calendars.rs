//! Which trips run on a day, and on which clock.

use railsat_formats::ReadOptions;

use super::{DAY, Files, assert_runs_as_published, on, result};

fn week() -> Files {
    Files::of(&["1 A 08:00 B 08:10", "2:end A 09:00 B 09:10", "3:week::S B 12:00 C 12:10", "4:week::X A 08:00 B 08:30"])
}

#[test]
fn calendar_dates_amend_the_weeks_or_stand_alone() {
    assert_eq!(week().trains(&on(DAY)), ["1", "3"]);
    assert_eq!(week().trains(&on("20260314")), ["2"]);
    let holiday = week().with("calendar_dates", "service_id,date,exception_type\nweek,20260311,2\nend,20260311,1\n");
    assert_eq!(holiday.trains(&on(DAY)), ["2"]);
    assert_eq!(holiday.with("calendar", "").trains(&on(DAY)), ["2"]);
}

#[test]
fn a_missing_or_idle_date_is_answered_with_the_days_that_there_are() {
    week().assert_refused(&ReadOptions::default(), "--date; the feed has trains from 2026-01-01 to 2026-12-31");
    week().assert_refused(&on("2031-01-01"), "no train runs on 2031-01-01; the feed has trains from 2026-01-01");
    week().assert_refused(&on("11.3.2026"), "`11.3.2026` is not a date");
}

#[test]
fn a_moment_stands_for_its_date_in_the_agencys_zone() {
    let mut options = ReadOptions::default();
    // Friday 13 March at 23:30 in UTC is Saturday in Oslo.
    options.moment = Some(1_773_444_600);
    assert_eq!(week().trains(&options), ["2"]);
}

#[test]
fn routes_trips_and_hours_choose_trains() {
    let choosing = |choose: fn(&mut railsat_formats::FeedOptions)| {
        let mut options = on(DAY);
        choose(&mut options.feed);
        options
    };
    assert_eq!(week().trains(&choosing(|it| it.routes = vec!["Slow".into()])), ["3"]);
    assert_eq!(week().trains(&choosing(|it| it.routes = vec!["X".into()])), ["4"]);
    assert_eq!(week().trains(&choosing(|it| it.trips = vec!["1".into()])), ["1"]);
    assert_eq!(week().trains(&choosing(|it| it.without_routes = vec!["R".into()])), ["3"]);
    assert_eq!(week().trains(&choosing(|it| it.without_trips = vec!["3".into()])), ["1"]);
    assert_eq!(week().trains(&choosing(|it| it.hours = Some((8 * 3600 + 300, 12 * 3600)))), ["1"]);
    week().assert_refused(&choosing(|it| it.routes = vec!["Rad".into()]), "the feed has no route `Rad`");
}

#[test]
fn night_trips_of_the_day_before_are_there_from_midnight_on() {
    let files = Files::of(&["N A 23:40 B 23:55 C 24:10 D 24:20"]);
    assert_eq!(files.trains(&on("2026-03-09")), ["N"]);
    let instance = files.read(&on(DAY));
    assert_runs_as_published(&instance);
    let rows = result(&instance);
    assert_eq!(rows.len(), 6);
    assert_eq!(rows[5], "N (day before),D,00:20,00:20,0,,,,,,2026-03-10,N,D,40");
}

#[test]
fn times_count_from_noon_less_twelve_hours_when_clocks_change() {
    let files = Files::of(&["N:end A 23:40 B 24:30"]);
    // The night to Sunday 29 March is an hour short, so that day's clock starts at 23:00.
    let instance = files.read(&on("2026-03-29"));
    assert_eq!(instance.feed.as_ref().unwrap().origin, 1_774_735_200);
    assert!(result(&instance)[3].starts_with("N (day before),B,01:30,"), "{:?}", result(&instance));
}
