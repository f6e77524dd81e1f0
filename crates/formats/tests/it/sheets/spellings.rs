//! A sheet as people save it gives the clean sheet's instance, or says why not.

use super::{TIMETABLE, assert_assumed, assert_refused, at, attempt, edited, read, visits};

const CLEAN: &str = "train,station,arrival,departure\n\
    7,Ås,,12:50\n7,Bø,13:05,13:05\n7,Cray,13:20,\n\
    8,Cray,,13:30\n8,Bø,13:45,13:48\n8,Ås,14:00,\n";

#[test]
fn layouts_of_one_timetable_are_alike() {
    let lines: Vec<&str> = CLEAN.lines().collect();
    let picked = |order: &[usize]| order.iter().map(|&at| lines[at]).collect::<Vec<_>>().join("\n");
    let headed = |heading: &str| edited(CLEAN, lines[0], heading);
    let forms = [
        CLEAN.replace(',', ";"),
        CLEAN.replace(',', "\t").replace('\n', "\t\t\r\n"),
        CLEAN.replace(',', " , "),
        format!("\"{}\"", CLEAN.replace(',', "\", \"").replace('\n', "\"\n\"")),
        format!(
            "\u{feff}sep=,\n\"Spring\" timetable, 2024\n,,,\n{}Printed on Monday",
            CLEAN.replace("\n8", "\n,,,\n\n8")
        ),
        headed("Train No.,STOP NAME,Planned arrival time,scheduled_dep (hh:mm)"),
        headed("Zug,Bahnhof,Ankunft,Abfahrt"),
        headed("trip_id,stop_id,arrival_time,departure_time"),
        CLEAN.replace('\n', ",\"a note,\non two lines\"\n"),
        CLEAN.replace("7,Bø", ",Bø").replace("7,Cray", ",Cray"),
        CLEAN.replace("7,Ås", "7\n,Ås").replace("8,Cray", &format!("{}\n# The way back\n8,Cray", lines[0])),
        edited(CLEAN, "8,Bø", "8, BØ\u{a0}").replace("8,Ås", "=\"8\",A\u{30a}s."),
        edited(CLEAN, "13:05,13:05", "-,13:05"),
        edited(CLEAN, "13:05,13:05", "13:05,"),
        edited(CLEAN, "13:45,13:48", "13:45,\n8,Bø,,13:48"),
        picked(&[0, 1, 4, 2, 2, 5, 3, 6]),
        picked(&[0, 1, 6, 2, 5, 3, 4]),
    ];
    for form in forms {
        assert_eq!(attempt(&form, "").map(|(instance, _)| instance), Ok(read(CLEAN, "")), "{form}");
    }
    let legacy: Vec<u8> = CLEAN.chars().map(|c| c as u8).collect();
    let wide: Vec<u8> = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!([read(legacy, ""), read(wide, "")], [read(CLEAN, ""), read(CLEAN, "")]);
}

#[test]
fn every_spelling_of_every_time_is_read() {
    let spellings: [fn(i64, i64) -> String; 14] = [
        |h, m| format!("{h}:{m:02}"),
        |h, m| format!("{h:02}:{m:02}:00.000"),
        |h, m| format!("{h:02}.{m:02}"),
        |h, m| format!("{h}h{m:02}"),
        |h, m| format!("{h:02}{m:02}"),
        |h, m| format!("kl. {h},{m:02}"),
        |h, m| format!("{}:{m:02} {}", (h + 11) % 12 + 1, if h < 12 { "AM" } else { "PM" }),
        |h, m| format!("{}.{m:02}{}", (h + 11) % 12 + 1, if h < 12 { "a.m." } else { "p.m." }),
        |h, m| format!("2024-02-29T{h:02}:{m:02}:00+01:00"),
        |h, m| format!("29.02.2024 {h}:{m:02} Uhr"),
        |h, m| format!("Thu, Feb 29, 2024 {h}:{m:02}"),
        |h, m| format!("12/30/1899 {h}:{m:02}"),
        |h, m| format!("{:.6}", (h * 60 + m) as f64 / 1440.0),
        |h, m| format!("{:.6}", 45_351.0 + (h * 60 + m) as f64 / 1440.0),
    ];
    for (spell, minute) in spellings.iter().flat_map(|spell| (0..1430).step_by(13).map(move |at| (spell, at))) {
        let [departure, arrival] = [minute, minute + 9].map(|minute| spell(minute / 60, minute % 60));
        let instance = read(format!("train;station;arrival;departure\n1;A;;{departure}\n1;B;{arrival};"), "");
        let aimed: Vec<_> = instance.trains[0].visits.iter().filter_map(|visit| visit.aimed).collect();
        assert_eq!(aimed, [minute * 60, minute * 60 + 540], "{departure}");
    }
}

#[test]
fn times_go_on_past_midnight() {
    let nights = [
        ["23:50", "00:10", "00:20", "00:30"],
        ["23:50", "24:10", "24:20", "24:30"],
        ["23:50", "00:10", "24:20", "00:30+1"],
        ["11:50 PM", "12:10 AM", "12:20 AM", "12:30 AM"],
        ["23:50", "1900-01-01 00:10", "1900-01-01 00:20", "1900-01-01 00:30"],
        ["2023-12-31 23:50", "2024-01-01 00:10", "2024-01-01 00:20", "00:30"],
        ["01/02/2024 23:50", "02/02/2024 00:10", "02/02/2024 00:20", "02/02/2024 00:30"],
        ["2/1/24 23:50", "2/2/24 00:10", "2/2/24 00:20", "2/2/24 00:30"],
    ];
    for [a, b, c, d] in nights {
        let instance = read(format!("train,station,time\n1,A,{a}\n1,B,{b}\n2,B,{c}\n2,A,{d}"), "");
        assert_eq!(visits(&instance, 0), "A 23:50, A-B 23:50, B 24:10", "{b}");
        assert_eq!(visits(&instance, 1), "B 24:20, A-B 24:20, A 24:30", "{c}");
    }
}

#[test]
fn an_early_train_belongs_to_the_nearer_end_of_the_day() {
    let beside = |hour| format!("train,station,time\n1,A,00:20\n1,B,00:30\n2,B,{hour}:00\n2,A,{hour}:10");
    assert_assumed(&beside(22), "", "from 00:00 to 00:20 run in the night after");
    assert_eq!(read(beside(7), "").trains[0].visits[0].earliest, Some(at("00:20")));
    let dated = "date,train,station,time\n2024-05-17,1,A,8:00\n,,B,8:10\n2024-05-18,2,A,8:00\n,,B,8:10";
    assert_eq!(visits(&read(dated, ""), 1), "A 32:00, A-B 32:00, B 32:10");
}

#[test]
fn faults_name_the_line_and_the_cause() {
    let faults = [
        ("13:20", "13:60", "input:4: `13:60` under `arrival` is not a time"),
        ("13:20", "13.2", "input:4: `13.2` under `arrival` needs two digits"),
        ("13:20", "13:02", "input:4: train `7` goes back in time, from 13:05 to 13:02"),
        ("13:05,13:05", "1:05,1:05", "input:3: train `7` goes back in time, from 12:50 to 01:05"),
        ("13:48", "13:44", "input:6: train `8` goes back in time"),
        ("13:20", "", "input:4: train `7` has no time at `Cray`"),
        ("7,Cray", "9,Cray", "input:4: train `9` has only one station"),
        ("7,Cray", "7,Bø", "input:4: train `7` is at `Bø` on two rows"),
        ("7,Cray", "7,", "input:4: the row has a time but no station"),
        ("7,Bø", "7,Bø, north", "input:3: `13:05` stands in a column without a heading"),
        ("7,Cray", "7,\"Cray", "input:4: a quotation mark opens a cell here, but none closes it"),
        ("7,Ås", ",Ås", "input:2: the first row names no train"),
        ("station", "statoin", "input:1: no column is headed `station`"),
        ("departure", "departure,dep", "input:1: `departure` and `dep` mean the same"),
    ];
    for (old, new, words) in faults {
        assert_refused(&edited(CLEAN, old, new), "", words);
    }
    assert_refused(&CLEAN.replace(',', " "), "", "parted by commas, semicolons or tabs");
    assert_refused("train,station,arrival\n", "", "no train follows");
    assert_assumed(&edited(TIMETABLE, "priority", "priorty"), "", "play no part: `priorty`");
}

#[test]
fn sizes_are_limited() {
    let stations: String = (0..2001).map(|station| format!("7,S{station},,\n")).collect();
    assert_refused(&format!("{CLEAN}{stations}"), "", "limit of 2000 stations");
    assert_refused(&format!("{CLEAN}{}", "8\n".repeat(200_000)), "", "limit of 200000 rows");
    assert_refused(&format!("{CLEAN}{}x", ",".repeat(5000)), "", "limit of 1000 cells");
    assert_refused(&edited(CLEAN, "Cray", &"x".repeat(5000)), "", "limit of 200 bytes");
}
