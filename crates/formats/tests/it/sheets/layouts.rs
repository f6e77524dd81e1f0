//! Headings, layouts and encodings as railways publish them give the clean sheet's instance.

use super::{SNAPSHOT, assert_assumed, assert_refused, attempt_with, plan, read};

const CLEAN: &str = "train,station,arrival,departure\n7,Oakby,,08:00\n7,Pinewell,08:10,08:12\n7,Quarry,08:20,\n";

/// The clean train under other headings. `row` has `T`, `S`, `A` and `D` for its cells, and `N` counts the stops.
fn exported(headings: &str, row: &str) -> String {
    let rows = CLEAN.lines().skip(1).zip(["1", "2", "3"]).map(|(line, number)| {
        let cells: Vec<&str> = line.split(',').chain([number]).collect();
        let cell =
            |letter| ["T", "S", "A", "D", "N"].iter().position(|it| *it == letter).map_or(letter, |at| cells[at]);
        row.split(',').map(cell).collect::<Vec<_>>().join(",") + "\n"
    });
    format!("{headings}\n{}", rows.collect::<String>())
}

#[test]
fn the_right_column_wins() {
    let exports = [
        ("Train Name,Train No,Station,Arr,Dep", "Local,T,S,A,D"),
        ("service_id,trip_id,stop_name,arrival_time,departure_time", "WK,T,S,A,D"),
        ("Train No.,Stop No,Halt,Station Name,Arrives,Departs,Source Station Name", "T,N,2m,S,A,D,Oakby"),
        ("Service:Type,Service:Train number,Stop:Station name,Stop:Arrival time,Stop:Departure time", "IC,T,S,A,D"),
        ("trips.trip_id,stops.stop_name,actual.arrival,times.arrival,times.departure", "T,S,9:00,A,D"),
        ("tt_train,tt_station,tt_arr,tt_dep", "T,S,A,D"),
        ("headcode,tiploc,gbtt_arr,arrival,wtt_dep", "T,S,9:00,A,D"),
        ("Numéro de train,Gare,Heure d'arrivée,Heure de départ", "T,S,A,D"),
        ("Zugnummer,Bahnhof,Soll-Ankunft,Ist-Ankunft,Abfahrt (Soll)", "T,S,A,9:00,D"),
        ("列車番号,駅名,着時刻,発時刻", "T,S,A,D"),
        ("Train,Station,Planned,,Actual,\n,,Arr,Dep,Arr,Dep", "T,S,A,D,9:00,9:01"),
        (",,Planned,,Actual,\nTrain,Station,Arr,Dep,Arr,Dep", "T,S,A,D,9:00,9:01"),
        ("Train,Station,Arrival,,Departure,\n,,actual,planned,actual,planned", "T,S,9:00,A,9:01,D"),
        ("Train,,Station,Time,\nName,No.,Station,Arrival,Departure", "Local,T,S,A,D"),
        ("train,station,arrival,departure\n,,(hh:mm),(hh:mm)", "T,S,A,D"),
    ];
    for (headings, row) in exports {
        assert_eq!(attempt_with(exported(headings, row), |_| {}).map(|it| it.0), Ok(read(CLEAN, "")), "{headings}");
    }
    assert_assumed(&exported("train,station,Stop:Arrival,dep", "T,S,A,D"), "", "`Stop:Arrival` as arrival");
    assert_refused(&exported("train,station,Actual:Arrival,Actual:Departure", "T,S,A,D"), "", "no column is headed");
}

#[test]
fn a_row_for_each_event_is_read() {
    let events = |heading: &str, [arrival, departure]: [&str; 2], again: &str| {
        format!(
            "{heading}\n7,Oakby,{departure},08:00\n7,Pinewell,{arrival},08:10\n7,{again},{departure},08:12\n\
             7,Quarry,{arrival},08:20"
        )
    };
    for file in [
        events("trainNumber,stationShortCode,type,scheduledTime", ["ARRIVAL", "DEPARTURE"], "Pinewell"),
        events(
            "AdvertisedTrainIdent,LocationSignature,ActivityType,AdvertisedTimeAtLocation",
            ["Ankomst", "Avgång"],
            "Pinewell",
        ),
        events("trein,station,activity,tijd", ["A", "V"], "Pinewell"),
        events("Zug,Bahnhof,an/ab,Zeit", ["an", "ab"], ""),
    ] {
        assert_eq!(read(&file, ""), read(CLEAN, ""), "{file}");
    }
    let file = events("train,station,event,time", ["arr", "dep"], "Pinewell");
    assert_refused(
        &file.replacen("dep", "dpe", 1),
        "",
        "input:2: `dpe` under `event` is not arrival, departure or pass",
    );
    let late = |file: &str| read(file.replacen('\n', ",delay\n", 1).replace("08:12", "08:12,5"), "");
    assert_eq!(late(&file), late(CLEAN));
    assert_ne!(late(&file), read(CLEAN, ""));
}

#[test]
fn sequence_numbers_order_the_rows() {
    let file = "trip_id,stop_id,stop_sequence,time\n7,B,10,08:10\n7,C,11,08:20\n7,A,9,08:00";
    assert_eq!(plan(file), ["7: A -08:00, B 08:10-08:10, C 08:20"]);
}

#[test]
fn the_user_can_name_the_columns() {
    let file = exported("Working,train,\"Point, name\",In,Out", "T,Local,S,A,D");
    let named = |columns: &str| attempt_with(&file, |options| options.columns = columns.parse().unwrap());
    assert_eq!(named("train=working,station=Point, name,arr=In,departure=Out").unwrap().0, read(CLEAN, ""));
    let faults = [
        (
            "train=Working,station=Place",
            "headed `arrival` or `departure`, nor `Place`; this row has `Working`, `train`,",
        ),
        ("trian=Working", "did you mean `train`?"),
        ("arrival=In,departure=In", "named twice"),
    ];
    for (columns, words) in faults {
        let message = named(columns).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let weighed = exported("train,station,arr,dep,weight", "T,S,A,D,450");
    assert_eq!(attempt_with(weighed, |it| it.columns = "priority=".parse().unwrap()).unwrap().0, read(CLEAN, ""));
}

#[test]
fn a_refusal_lists_what_it_saw_and_all_that_it_misses() {
    let words = "input:2: no column is headed `train`, nor `station`, nor `arrival` or `departure`; \
                 this row has `Working`, `Point`, `In`, `Out`;";
    assert_refused(&exported("Spring\nWorking,Point,In,Out", "T,S,A,D"), "", words);
}

#[test]
fn a_given_or_declared_encoding_is_used() {
    for (name, label) in [("Łąki", "cp1250"), ("東京", "Shift_JIS"), ("北京南", "gbk"), ("Тверь", "koi8_r")]
    {
        let encoded = |text: &str| {
            let encoding = encoding_rs::Encoding::for_label(label.replace("8_", "8-").as_bytes()).unwrap();
            encoding.encode(text).0.into_owned()
        };
        let sheet = CLEAN.replace("Oakby", name);
        let given = attempt_with(encoded(&sheet), |options| options.encoding = label.parse().ok());
        assert_eq!(given.unwrap().0, read(&sheet, ""));
        let body = &SNAPSHOT[SNAPSHOT.find("<Railway").unwrap()..];
        let snapshot = format!("<?xml version='1.0' encoding='{label}'?>{}", body.replace("Bø", name));
        assert_eq!(read(encoded(&snapshot), "").stations[1].name, name);
        assert_eq!(read(&snapshot, "").stations[1].name, name, "saved again as UTF-8");
    }
    let broken = attempt_with(b"train\n\x81 ", |options| options.encoding = "cp932".parse().ok()).unwrap_err();
    assert_eq!(broken.to_string(), "input:2:1: this is not Shift_JIS text");
    let unknown = attempt_with(b"<?xml version='1.0' encoding='runes'?><a>\xe5</a>", |_| {}).unwrap_err();
    assert!(unknown.cause.contains("`runes` is not a known encoding"));
}
