//! Timetables with stations down and trains across, or the other way round.

use railsat_formats::{Dialect, ResultSheet};

use super::{assert_assumed, assert_refused, attempt, attempt_with, best, plan, read};

const CALLS: &str = "train,station,arrival,departure\n\
    101,Oakby,,08:00\n101,Pinewell,08:10,08:12\n101,Quarry,08:20,\n\
    202,Quarry,,09:00\n202,Pinewell,09:08,09:08\n202,Oakby,09:20,\n";

#[test]
fn printed_layouts_give_the_trains_of_the_plain_one() {
    let layouts = [
        "Station,,101\nOakby,dep,08:00\nPinewell,arr,08:10\n,dep,08:12\nQuarry,arr,08:20\n\n\
         Station,,202\nQuarry,d,09:00\nPinewell,d,09:08\nOakby,a,09:20",
        "Spring timetable\nNorthbound,101\nOakby,08:00\nPinewell arr,08:10\nPinewell (dep),08:12\nQuarry,08:20\n\
         Southbound,202\nQuarry,09:00\nPinewell,09:08\nOakby,09:20",
        "km;Zug;;101;202\n;Zugart;;RE;RB\n0;Oakby;ab;8.00;9.20\n12.50;Pinewell;an;8.10;\n12.50;Pinewell;ab;8.12;9.08\n\
         ;Gleis;;2;1\n20.15;Quarry;an;8.20;9.00",
        "101,Mile,Station,202\n8:00A,0,Oakby,9:20A\n8:10A,8,Pinewell,9:08A\n8:12A,8,Pinewell,\n8:20A,13,Quarry,9:00A",
        "列車番号,,101,202\nOakby,発,800,920\nPinewell,着,810,‥\nPinewell,発,812,908\nQuarry,着,820,900",
        ",101,,202,\nStation,arr,dep,arr,dep\nOakby,,08:00,09:20,\nPinewell,08:10,08:12,09:08,09:08\nQuarry,08:20,,,09:00",
        "Station,101 arr,101 dep,202\nOakby,-,08:00,09:20\nPinewell,08:10,08:12,09:08\nQuarry,08:20,-,09:00",
        "Station,101,,Station,202\nOakby,08:00,,Quarry,09:00\nPinewell,08:10,,Pinewell,09:08\nPinewell,08:12,,,\n\
         Quarry,08:20,,Oakby,09:20",
        ",101,202\nOakby,08:00,09:20\nPinewell,08:10,09:08\nPinewell,08:12,\nQuarry,08:20,09:00\nContinues as,1305,1406",
        "Train,Oakby,Pinewell arr,Pinewell dep,Quarry\n101,08:00,08:10,08:12,08:20\n202,09:20,09:08,,09:00",
        "Days,Train No.,Oakby,Pinewell,,Quarry\n,,dep,arr,dep,arr\ndaily,101,08:00,08:10,08:12,08:20\n\n\
         Days,Train No.,Quarry,Pinewell,Oakby\ndaily,202,09:00,09:08,09:20",
    ];
    for layout in layouts {
        assert_eq!(attempt(layout, "").map(|_| plan(layout)), Ok(plan(CALLS)), "{layout}");
        assert_eq!(read(layout, ""), read(CALLS, ""), "{layout}");
    }
    assert_assumed(layouts[8], "", "from the end of the table to its start: `202`");
    assert_assumed(layouts[8], "", "play no part: `Continues as`");
}

#[test]
fn a_bar_passes_and_an_empty_cell_says_nothing() {
    let file = "Station,1,2,3\nOakby,08:00,|,10:00\nZug,|,09:00,-\nQuarry,08:20,09:10,\nRushey,|,,10:30";
    assert_eq!(
        plan(file),
        ["1: Oakby -08:00, Zug -, Quarry 08:20", "2: Zug -09:00, Quarry 09:10", "3: Oakby -10:00, Rushey 10:30"]
    );
}

#[test]
fn rows_say_more_of_each_train() {
    let wide = "Station,S,S\npriority,3,\nOakby,08:00,09:00\nQuarry,08:20,09:20\ndelay (s),,90\nunit,u,u";
    let long = "train,station,time,priority,delay (s),unit\nS/1,Oakby,08:00,3,,u\n,Quarry,08:20\n\
                S/2,Oakby,09:00,,90,u\n,Quarry,09:20";
    assert_eq!(read(wide, ""), read(long, ""));
}

#[test]
fn faults_name_the_line_and_the_train() {
    let file = "Station,1,2,3\nOakby,08:00,09:00,10:00\nPinewell,8:1O,09:10,10:10\nQuarry,08:20,09:05,10:20";
    assert_refused(file, "", "input:3: `8:1O` under `time` is not a time");
    assert_refused(file, "", "\ninput:4: train `2` goes back in time");
    assert_eq!(attempt_with(file, |options| options.skip_bad_trains = true).unwrap().0.trains.len(), 1);
    assert_refused("Station,1,,3\nOakby,08:00,09:00,10:00\nQuarry,08:20,09:20,10:20", "", "belong to no train");
    assert_refused("Station,1\nOakby,08:00\n,08:10\nQuarry,08:20", "", "input:3: the row has a time but no station");
}

#[test]
fn a_plain_sheet_with_strange_headings_is_not_taken_for_a_wide_one() {
    for headings in [
        "Working,Point,In,Out",
        "Train,Point,In,Out",
        "Working,Station,In,Out",
        "a,b,t1,t2",
        "a,Station,t1,t2",
        "1,2,3,4",
    ] {
        let file = CALLS.replacen("train,station,arrival,departure", headings, 1);
        assert_refused(&file, "", "no column is headed");
    }
    assert_refused(CALLS.split_once('\n').unwrap().1, "", "no column is headed");
}

#[test]
fn a_wide_result_has_the_new_times_and_is_read_back() {
    let instance = read(CALLS.replacen('\n', ",delay\n", 1).replace(",08:00", ",08:00,5"), "");
    let sheet = ResultSheet::wide(&instance, &best(&instance).unwrap().1).to_csv(Dialect::default());
    assert_eq!(
        sheet,
        "station,,101\nOakby,dep,08:05\nPinewell,arr,08:15\nPinewell,dep,08:16\nQuarry,arr,08:24\nfinal delay (min),,4\n\n\
         station,,202\nQuarry,dep,09:00\nPinewell,arr,09:08\nPinewell,dep,09:08\nOakby,arr,09:20\nfinal delay (min),,0\n"
    );
    assert_eq!(plan(&sheet), ["101: Oakby -08:05, Pinewell 08:15-08:16, Quarry 08:24", &plan(CALLS)[1]]);
}
