//! Files as people save them, and files that are damaged.

use railsat_formats::{Error, Format, MAX_FILE_BYTES, decode, format_time, parse_duration, parse_time};

use crate::common::{assert_refused, mutated, parse, text_of, try_parse};

fn samples() -> [String; 3] {
    let lines = text_of("instances/three-trains.txt").replace("Birchby", "Bjørkå");
    [text_of("tests/fixtures/instance-v1.json"), lines, crate::displib::PROBLEM.into()]
}

#[test]
fn every_encoding_and_line_end_gives_the_same_instance() {
    for clean in samples() {
        for (mark, line_end) in [("", "\n"), ("", "\r\n"), ("\u{feff}", "\r\n"), ("\u{feff}", "\r")] {
            let text = format!("{mark}{}", clean.replace('\n', line_end));
            let mut variants: Vec<Vec<u8>> = vec![
                text.clone().into(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            variants.extend(text.chars().map(|c| u8::try_from(c).ok()).collect::<Option<Vec<u8>>>());
            variants.iter().for_each(|bytes| assert_eq!(try_parse(bytes), Ok(parse(&clean))));
        }
    }
    assert_eq!(decode(b"\x80 \x96 \xe5").unwrap(), "€ – å");
}

#[test]
fn what_is_no_text_is_refused() {
    let cases: [(&[u8], &str); 7] = [
        (b"PK\x03\x04rest", "workbook"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"abc\0def", "zero byte"),
        (b"\xff\xfea\0b", "cut off"),
        (b"\xc3\xa5\n\xe5x", "mixes encodings"),
        (b"\xe5x\n\xc3\xa5", "mixes encodings"),
        (&vec![0; MAX_FILE_BYTES + 1], "larger than the limit"),
    ];
    for (bytes, cause) in cases {
        assert!(decode(bytes).unwrap_err().cause.contains(cause), "{cause}");
    }
    assert_refused(" \n", 1, "empty");
}

#[test]
fn formats_are_told_by_content() {
    let [json, lines, displib] = samples();
    assert_eq!(
        [&json, &lines, &displib].map(|text| Format::detect(text)),
        [Format::Json, Format::Lines, Format::Displib]
    );
    assert_eq!(Format::detect(r#"{"objective": [], "trains": []}"#), Format::Displib);
    assert_eq!(Format::detect("<?xml version='1.0'?>\n<a"), Format::Xml);
    assert_eq!(Format::detect("[draft]\ntrain;station"), Format::Timetable);
}

#[test]
fn json_that_is_cut_off_anywhere_is_refused() {
    let [json, _, displib] = samples();
    for text in [json.trim_end(), displib.trim_end()] {
        for (end, _) in text.char_indices().skip(1) {
            let error = try_parse(&text[..end]).unwrap_err();
            assert!(error.cause.contains("cut off"), "{error}");
            assert_eq!(error.line, Some(text[..end].trim_end().lines().count()));
        }
    }
}

#[test]
fn damaged_files_give_an_error_or_a_valid_instance() {
    let mut rng = fastrand::Rng::with_seed(1);
    for text in samples() {
        for _ in 0..3000 {
            match try_parse(mutated(&text, &mut rng)) {
                Ok(instance) => assert_eq!(instance.validate(), Ok(())),
                Err(error) => assert!(error.line.is_some(), "{error}"),
            }
        }
    }
}

#[test]
fn deep_nesting_is_refused() {
    let deep = format!("{}{}", "[".repeat(200_000), "]".repeat(200_000));
    assert_refused(&format!(r#"{{"railsat": 1, "trains": {deep}}}"#), 1, "expected an object");
    assert!(try_parse(format!(r#"{{"objective": [], "trains": {deep}}}"#)).is_err());
}

#[test]
fn messages_are_safe_on_a_terminal() {
    assert_eq!(Error::on_line(3, "bad \u{1b}[2J").in_file("a\nb").to_string(), "a\\nb:3: bad \\u{1b}[2J");
}

#[test]
fn times_read_as_they_are_written() {
    for time in [-90_061, -60, 0, 59, 29_700, 86_400, 1 << 33] {
        assert_eq!([true, false].map(|clock| parse_time(&format_time(time, clock))), [Ok(time), Ok(time)]);
    }
    assert_eq!((format_time(29_700, true).as_str(), parse_time("8:15:30")), ("08:15", Ok(29_730)));
    for bad in ["", "8:5", "8:60", "8:15:", "1:00:00:00", "8.15", "--1", "99999999999999999999:00"] {
        assert!(parse_time(bad).is_err(), "{bad}");
    }
    assert_eq!(
        ["90", "90s", "5 min", "1h30m", "1h 5s", "-2m"].map(|d| parse_duration(d).unwrap()),
        [90, 90, 300, 5400, 3605, -120]
    );
    for bad in ["", "5:00", "m", "1h30", "5s1m", "1.5h", "99999999999999999999h"] {
        assert!(parse_duration(bad).is_err(), "{bad}");
    }
}
