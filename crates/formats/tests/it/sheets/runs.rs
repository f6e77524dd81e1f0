//! What is easily misread: runs that share a name, zeros for no time, parts of a minute.

use super::{assert_assumed, assert_refused, attempt, plan, read};

/// Rows are parted by spaces.
fn sheet(heading: &str, rows: &str) -> String {
    format!("train,station,{heading}\n{}", rows.replace(' ', "\n"))
}

fn calls(rows: &str) -> String {
    sheet("arrival,departure", rows)
}

#[test]
fn runs_under_one_name_are_separate_trains() {
    let twice = ["S/1: A -08:00, B 08:10", "S/2: A -09:00, B 09:10"];
    for file in [
        calls("S,A,,8:00 S,B,8:10, S,A,,9:00 S,B,9:10,"),
        calls("S,A,00:00,8:00 S,B,8:10,00:00 S,A,00:00,9:00 S,B,9:10,00:00"),
        sheet("time", "S,A,8:00 S,B,8:10 S,A,9:00 S,B,9:10"),
    ] {
        assert_eq!(plan(&file), twice, "{file}");
        assert_assumed(&file, "", "share a name are separate trains, numbered as they are listed: `S/1`, `S/2`");
    }
    let others = [
        (calls("S,A,,8:00 S,B,8:10, S,B,,9:00 S,A,9:10,"), "S/2: B -09:00, A 09:10"),
        (calls("S,A,,8:00 S,B,8:10,8:10 S,B,8:20,8:20 S,A,8:30,"), "S/2: B 08:20-08:20, A 08:30"),
        (calls("S,A,,8:00 S,B,8:10, S,C,,9:00 S,D,9:10,"), "S/2: C -09:00, D 09:10"),
        (calls("S,A,,8:00 S,B,8:10, S,A,,8:05 S,B,8:15,"), "S/2: A -08:05, B 08:15"),
        (
            sheet("time", "S,A,8:00 S,B,8:10 S,C,8:20 S,A,8:30 S,B,8:40 S,C,8:50"),
            "S/2: A -08:30, B 08:40-08:40, C 08:50",
        ),
        (sheet("time,seq", "S,A,8:00,1 S,B,8:10,2 S,C,8:20,1 S,D,8:30,2"), "S/2: C -08:20, D 08:30"),
        (
            sheet("time,date", "S,A,8:00,2024-05-17 S,B,8:10,2024-05-17 S,A,8:20,2024-05-18 S,B,8:30,"),
            "S/2: A -32:20, B 32:30",
        ),
        (calls("S,A,,8:00 S,B,8:10, S,A,,9:00 S,B,9:10, S/2,A,,10:00 S/2,B,10:10,"), "S/3: A -09:00, B 09:10"),
    ];
    for (file, second) in others {
        assert_eq!(plan(&file)[1], second, "{file}");
    }
}

#[test]
fn a_train_that_comes_back_stays_one_and_is_named() {
    for file in [
        calls("S,A,,8:00 S,B,8:10,8:15 S,A,8:25,8:30 S,B,8:40,"),
        calls("S,A,,8:00 S,B,8:10, S,B,,8:15 S,A,8:25,"),
        calls("S,A,,8:00 S,B,8:10, S,C,,8:20 S,D,8:30,"),
        sheet("time", "S,A,8:00 S,B,8:10 S,C,8:20 S,B,9:30 S,A,9:40"),
    ] {
        assert_eq!(read(&file, "").trains.len(), 1, "{file}");
        assert_assumed(&file, "", "are taken as one run each: `S`");
    }
    let night = sheet(
        "arrival,departure,date",
        "N,A,,23:00,2024-05-17 N,B,23:58,0:02,2024-05-17 N,C,1:00,1:01,2024-05-18 N,D,2:00,,",
    );
    assert_eq!(plan(night), ["N: A -23:00, B 23:58-24:02, C 25:00-25:01, D 26:00"]);
}

#[test]
fn zeros_and_words_stand_for_no_time() {
    let clean = read(calls("1,A,,8:30 1,B,, 1,C,9:00, 2,C,,23:00 2,A,23:50,"), "");
    for [first, none, last] in [
        ["00:00:00"; 3],
        ["0"; 3],
        ["Source", "--", "Destination"],
        ["Starts", "↓", "Ends"],
        ["始发站", "レ", "终点站"],
        ["----", "||", "…"],
    ] {
        let file =
            calls(&format!("1,A,{first},8:30 1,B,{none},{none} 1,C,9:00,{last} 2,C,{first},23:00 2,A,23:50,{last}"));
        assert_eq!(read(&file, ""), clean, "{file}");
    }
    assert_refused(&calls("1,A,00:00,00:00 1,B,8:10,00:00"), "", "has no time at `A`");
}

#[test]
fn midnight_is_still_midnight() {
    let file =
        calls("1,A,0:00,23:50 1,B,0:00,0:00 1,C,0:10,0:00 2,C,0:00,23:40 2,B,0:00,0:00 3,A,0:00,0:00 3,B,0:20,0:00");
    assert_eq!(plan(file), ["1: A -23:50, B 24:00-24:00, C 24:10", "2: C -23:40, B 24:00", "3: A -24:00, B 24:20"]);
    let plain = calls("1,A,,20:00 1,B,0:00,");
    assert_eq!(plan(&plain), ["1: A -20:00, B 24:00"]);
    assert!(!attempt(plain, "").unwrap().1.concat().contains("no time"));
}

#[test]
fn marks_on_times_are_read() {
    let cases = [
        ("08:00H", "0810", "08:00:30, B 08:10"),
        ("0800½", "08/10¼", "08:00:30, B 08:10:15"),
        ("8:00 1/2", "8:10.5", "08:00:30, B 08:10:30"),
        ("8:00½ PM", "(20:10)", "20:00:30, B 20:10"),
        ("08:00H", "08:10H", "08:00, B 08:10"),
        ("1155A", "12:05p", "11:55, B 12:05"),
        ("８：００発", "午後1時05分", "08:00, B 13:05"),
        ("23:50", "次日00:10", "23:50, B 24:10"),
    ];
    for (departure, arrival, times) in cases {
        assert_eq!(plan(format!("train;station;time\n1;A;{departure}\n1;B;{arrival}")), [format!("1: A -{times}")]);
    }
    assert_assumed(&sheet("time", "1,A,08:00H 1,B,08:10H"), "", "not half a minute");
    assert_refused(&sheet("time", "1,A,11:50 1,B,12:05a"), "", "`12:05a` under `time` is not a time");
    assert_assumed(&sheet("time", "1,A,11:00 1,B,11:10 2,A,1:00 2,B,1:10"), "", "if `2` runs in the afternoon");
}
