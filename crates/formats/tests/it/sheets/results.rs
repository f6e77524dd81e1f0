use railsat_formats::{Dialect, ResultSheet, write_csv};

use super::{SNAPSHOT, best, read};

fn result(file: &str, infrastructure: &str) -> String {
    let instance = read(file, infrastructure);
    write_csv(&instance, &best(&instance).unwrap().1)
}

#[test]
fn a_row_is_a_call_with_planned_and_new_times() {
    let file = "train,station,arrival,departure,delay\n1,A,,23:40,10\n1,B,23:50,23:55\n1,C,00:05";
    assert_eq!(
        result(file, "station,tracks\nA,2\nC,1").replace("track 2", "track 1"),
        "train,station,planned arrival,new arrival,arrival delay (min),\
         planned departure,new departure,departure delay (min),track\n\
         1,A,,,,23:40,23:50,10,A track 1\n\
         1,B,23:50,24:00,10,23:55,24:01,6,\n\
         1,C,24:05,24:11,6,,,,C track 1\n"
    );
}

#[test]
fn seconds_show_where_any_time_has_them() {
    let sheet = result(SNAPSHOT, "");
    assert!(sheet.contains("\n1,T1,07:56:00,08:04:00,8,,08:09:00,,\n"), "{sheet}");
    assert!(sheet.contains("\n2,Bø,07:56:00,07:56:30,0.5,07:57:00,07:57:00,0,\n"), "{sheet}");
    let night = SNAPSHOT.replace("2024-05-17T07", "2024-05-16T23").replace("T08", "T00");
    assert!(result(&night, "").contains("\n2,Bø,23:56:00 (-1),23:56:30 (-1),0.5,"));
}

#[test]
fn names_stay_text_and_are_read_back() {
    for name in ["=1+1", "+1", "-A", "@A", "<b>\"Å\"</b>", "a,=b", "a;=b", "'s-Hertogenbosch"] {
        let quoted = format!("\"{}\"", name.replace('"', "\"\""));
        let file = format!("train,station,arrival,departure\n{quoted},{quoted},,8:00\n{quoted},B,8:10,");
        let sheet = result(&file, "");
        let row = sheet.lines().nth(1).unwrap();
        assert!(!row.trim_start_matches('"').starts_with(['=', '+', '-', '@']), "{row}");
        assert_eq!(read(&file, "").trains[0].name, name);
        assert_eq!(read(&sheet, ""), read(&file, ""), "{sheet}");
    }
}

#[test]
fn a_result_can_match_the_dialect_of_the_timetable() {
    let plain = "train,station,departure,delay\n1,A|a,8:00,90 s\n1,B,8:10,\n";
    let dialects = [
        (plain.to_owned(), "train,", ",1.5,\n"),
        (format!("\u{feff}{}", plain.replace(',', ";").replace('\n', "\r\n")), "\u{feff}train;", ";1,5;\r\n"),
        (plain.replace(',', ";").replace("90 s", "1.5"), "train;", ";1.5;\n"),
        (format!("Oakby, Pinewell\n{}", plain.replace(',', "\t").replace("90 s", "1,5")), "train\t", "\t1,5\t\n"),
        (plain.replace("A|a", "\"A|a\"").replace(',', "|"), "train|", "|\"A|a\"|"),
    ];
    for (file, start, part) in dialects {
        let instance = read(&file, "");
        let sheet =
            ResultSheet::of_calls(&instance, &best(&instance).unwrap().1).to_csv(Dialect::of(file.as_bytes(), None));
        assert!(sheet.starts_with(start) && sheet.contains(part), "{sheet:?}");
    }
    assert_eq!(Dialect::of(SNAPSHOT.as_bytes(), None), Dialect::default());
}
