use railsat_formats::{MAX_FILE_BYTES, ResultSheet};
use zip::CompressionMethod;

use super::{
    archive::packed,
    attempt, attempt_with, best, edited, plan, read,
    samples::{ODS, XLSX},
};

fn book(parts: &str) -> Vec<u8> {
    packed(parts.as_bytes(), CompressionMethod::Stored)
}

#[track_caller]
fn assert_refused(book: &[u8], words: &str) {
    let message = attempt(book, "").err().map(|error| error.to_string()).unwrap_or_default();
    assert!(message.contains(words), "`{message}` does not say `{words}`");
}

/// The sample with more in its timetable's `sheetData`.
fn with_rows(rows: &str) -> Vec<u8> {
    book(&edited(XLSX, "</sheetData>", &format!("{rows}</sheetData>")))
}

#[test]
fn a_workbook_gives_the_instance_of_its_sheets_as_text() {
    let expected = read(
        "train,station,arrival,departure\n0101,Aby,,8:00\n,Bø,8:10,8:11:30\n,Cray & Lee,8:20,\n\
         N2,Cray & Lee,,23:50\n,Aby,24:10,\n",
        "from,to,tracks,following\nAby,Bø,2,3\nBø,,3,\n",
    );
    for parts in [XLSX, ODS] {
        let (instance, notes) = attempt(book(parts), "").unwrap();
        assert_eq!(instance, expected);
        assert!(notes.contains(&"The infrastructure is on this sheet: `Line`.".to_owned()), "{notes:?}");
    }
}

#[test]
fn of_several_timetables_the_user_chooses() {
    let two = book(&edited(XLSX, " state=\"hidden\"", ""));
    assert_refused(&two, "the sheets `Trains`, `Old` each hold a timetable");
    let trains = |sheets: &[&str]| {
        let read = attempt_with(&two, |options| options.sheets = sheets.iter().map(|&it| it.into()).collect());
        read.map(|(instance, _)| instance.trains.len()).map_err(|error| error.to_string())
    };
    assert_eq!(trains(&["old"]), Ok(2));
    assert!(trains(&["New"]).unwrap_err().contains("there are `Trains`, `Line`, `Old`"));
}

#[test]
fn a_faulty_cell_is_named_with_its_sheet_and_row() {
    let uncalculated = book(&edited(XLSX, "<v>0.34027777777777773</v>", ""));
    assert_refused(&uncalculated, "formula without a result");
    assert_refused(&uncalculated, "input:6: ");
    assert_refused(&uncalculated, "`Trains`");
    assert_refused(&book(&edited(ODS, "8:20", "8:2O")), "`8:2O`");
    assert_refused(&book(&edited(XLSX, "<v>7</v>", "<v>70</v>")), "damaged");
    let whole = book(XLSX);
    assert_refused(&whole[..whole.len() / 2], "cut off");
}

#[test]
fn what_stands_for_too_much_is_refused() {
    let repeated = r#"<table:table-row table:number-rows-repeated="1000000"><table:table-cell
        table:number-columns-repeated="1000"><text:p>x</text:p></table:table-cell></table:table-row></table:table>"#;
    assert_refused(&book(&edited(&edited(ODS, "1048560", "1"), "</table:table>", repeated)), "limit of 4000000 cells");
    assert_refused(&with_rows(r#"<c r="XFD9"><v>1</v></c>"#), "limit of 1000 columns");
    assert_refused(&with_rows(r#"<c r="A4000000000"><v>1</v></c>"#), "limit of 1048576 rows");
    assert_refused(&with_rows(&"<a>".repeat(100)), "nested too deeply");
    let sheets = r#"<sheet name="x" r:id="r1"/>"#.repeat(600);
    assert_refused(&book(&edited(XLSX, "</sheets>", &format!("{sheets}</sheets>"))), "limit of 500 sheets");
    let entity = edited(ODS, "<office:document", "<!DOCTYPE a [<!ENTITY e \"Aby\">]><office:document");
    assert_refused(&book(&edited(&entity, "Aby</text:p>", "&e;</text:p>")), "an entity");
}

#[test]
fn a_stated_size_is_held_against_the_limit_and_against_the_truth() {
    for (size, cause) in [(MAX_FILE_BYTES as u32 + 1, "limit of 128 MiB"), (100, "damaged")] {
        let mut bytes = packed(ODS.as_bytes(), CompressionMethod::Deflated);
        let entry = bytes.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        assert_refused(&bytes, cause);
    }
}

#[test]
fn names_stay_text_in_a_written_workbook() {
    for name in ["=1+1", "+47", "@SUM(A1)", "0101", "1E5", "3/4", "<r>x</r>", "a_x0041_b", "A&B <c>", "{=A1}", "TRUE"] {
        let timetable = format!("train,station,arrival,departure\n{name},Aby,,23:50\n,{name} Road,24:10:30,\n");
        let instance = read(&timetable, "");
        let schedule = best(&instance).unwrap().1;
        let written = ResultSheet::of_calls(&instance, &schedule).to_xlsx().unwrap();
        assert_eq!(plan(&written), plan(&timetable), "{name}");
        let mut zip = zip::ZipArchive::new(std::io::Cursor::new(written)).unwrap();
        let cells = std::io::read_to_string(zip.by_name("xl/worksheets/sheet1.xml").unwrap()).unwrap();
        let tag = |cell: &str| cells.split(&format!("<c r=\"{cell}\"")).nth(1).unwrap().split('>').next().unwrap();
        assert!(!cells.contains("<f") && tag("A2").contains("t=\"s\"") && tag("B3").contains("t=\"s\""), "{name}");
        // A time is a number.
        assert!(!tag("G2").contains("t="));
    }
}
