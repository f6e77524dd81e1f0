//! Office Open XML workbooks.

use std::{collections::HashMap, ops::Range};

use super::{
    UNCALCULATED, Worksheet,
    archive::{Archive, Tag, Xml, damaged},
    grid::{Grid, Stored, allow_sheet, append},
    numbers::{DAYS_TO_1904, Shown},
};
use crate::Error;

pub(super) const CONTENT_TYPES: &str = "[Content_Types].xml";
const MAX_LISTED: usize = 100_000;

/// What the cells of all sheets refer to.
#[derive(Default)]
struct Shared {
    strings: Vec<Stored>,
    styles: Vec<Shown>,
    epoch: i64,
}

pub(super) fn read(archive: &mut Archive) -> Result<Vec<Worksheet>, Error> {
    let package = Relations::of(archive, "")?;
    let book = package.path_of_kind("officeDocument").filter(|path| path.contains("workbook") && path.ends_with("xml"));
    let book = book.ok_or_else(|| Error::new("this is no xlsx or ods workbook; save it as one of them, or as CSV"))?;
    let parts = Relations::of(archive, book)?;
    let (mut grid, mut shared, mut listed) = (Grid::default(), Shared::default(), Vec::new());
    archive.walk(book, |xml| {
        match xml {
            Xml::Open("workbookPr", tag) if matches!(tag.get("date1904").as_deref(), Some("1" | "true")) => {
                shared.epoch = DAYS_TO_1904;
            }
            Xml::Open("sheet", tag) if tag.get("state").is_none_or(|state| state == "visible") => {
                allow_sheet(listed.len())?;
                let part = tag.get("id").and_then(|id| parts.0.iter().find(|part| part.id == id));
                let mut name = String::new();
                append(&mut name, &tag.get("name").unwrap_or_default());
                listed.push((name, part.ok_or_else(|| damaged("a sheet is missing"))?));
            }
            _ => {}
        }
        Ok(())
    })?;
    if let Some(path) = parts.path_of_kind("sharedStrings").filter(|path| archive.has(path)) {
        shared.strings = strings(archive, path, &mut grid)?;
    }
    if let Some(path) = parts.path_of_kind("styles") {
        shared.styles = styles(archive, path)?;
    }
    let sheets = listed.into_iter().filter(|(_, part)| part.kind == "worksheet").map(|(name, part)| {
        let mut sheet = SheetReader { shared: &shared, grid: &mut grid, row: 0, cell: Cell::default(), merged: vec![] };
        archive.walk(&part.path, |xml| sheet.take(xml))?;
        sheet.grid.finish(name, &sheet.merged)
    });
    sheets.collect()
}

struct Relation {
    id: String,
    kind: String,
    path: String,
}

/// The parts that one part refers to.
struct Relations(Vec<Relation>);

impl Relations {
    fn of(archive: &mut Archive, part: &str) -> Result<Self, Error> {
        let (folder, file) = part.split_at(part.rfind('/').map_or(0, |slash| slash + 1));
        let mut relations = Vec::new();
        archive.walk(&format!("{folder}_rels/{file}.rels"), |xml| {
            if let Xml::Open("Relationship", tag) = xml {
                let [id, kind, target] = ["Id", "Type", "Target"].map(|key| tag.get(key).unwrap_or_default());
                if relations.len() == MAX_LISTED || folder.len() + target.len() > 500 {
                    return Err(damaged("it lists too many parts, or too long a name"));
                }
                let path = target.strip_prefix('/').map_or_else(|| format!("{folder}{target}"), String::from);
                relations.push(Relation { id: id.into(), kind: kind.rsplit('/').next().unwrap_or("").into(), path });
            }
            Ok(())
        })?;
        Ok(Self(relations))
    }

    fn path_of_kind(&self, kind: &str) -> Option<&str> {
        self.0.iter().find(|part| part.kind == kind).map(|part| part.path.as_str())
    }
}

/// Gathers the text of a string or a value. Japanese text comes with its pronunciation, which is left out.
#[derive(Default)]
struct Content {
    text: String,
    is_open: bool,
    in_pronunciation: bool,
}

impl Content {
    fn take(&mut self, xml: &Xml) {
        match xml {
            Xml::Open("rPh", _) => self.in_pronunciation = true,
            Xml::Close("rPh") => self.in_pronunciation = false,
            Xml::Open("is", _) => self.text.clear(),
            Xml::Open("t" | "v", _) => self.is_open = !self.in_pronunciation,
            Xml::Close(_) => self.is_open = false,
            Xml::Text(piece) if self.is_open => append(&mut self.text, piece),
            _ => {}
        }
    }

    /// With each `_x000D_` turned into the character that it stands for.
    fn unescaped(&self) -> String {
        let (mut plain, mut rest) = (String::new(), self.text.as_str());
        while let Some((before, after)) = rest.split_once("_x") {
            let code = after.get(..4).filter(|_| after[4..].starts_with('_'));
            let character = code.and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?));
            plain += before;
            plain += &character.map_or("_x".into(), |c| if c.is_control() { " ".into() } else { c.to_string() });
            rest = &after[character.map_or(0, |_| 5)..];
        }
        plain + rest
    }
}

fn strings(archive: &mut Archive, path: &str, grid: &mut Grid) -> Result<Vec<Stored>, Error> {
    let (mut strings, mut content) = (Vec::new(), Content::default());
    archive.walk(path, |xml| {
        match xml {
            Xml::Close("si") => strings.push(grid.store(&std::mem::take(&mut content).unescaped())?),
            _ => content.take(&xml),
        }
        Ok(())
    })?;
    Ok(strings)
}

fn styles(archive: &mut Archive, path: &str) -> Result<Vec<Shown>, Error> {
    let (mut codes, mut styles) = (HashMap::new(), Vec::new());
    let (mut in_codes, mut in_cell_styles) = (false, false);
    archive.walk(path, |xml| {
        match xml {
            Xml::Open("numFmts", _) => in_codes = true,
            Xml::Open("cellXfs", _) => in_cell_styles = true,
            Xml::Close("numFmts" | "cellXfs") => (in_codes, in_cell_styles) = (false, false),
            _ if codes.len() + styles.len() > MAX_LISTED => return Err(damaged("it lists too many styles")),
            Xml::Open("numFmt", tag) if in_codes => {
                codes.insert(tag.number("numFmtId")?, Shown::by_code(&tag.get("formatCode").unwrap_or_default()));
            }
            Xml::Open("xf", tag) if in_cell_styles => {
                let id = tag.number("numFmtId")?;
                styles.push(codes.get(&id).copied().unwrap_or_else(|| Shown::built_in(id.unwrap_or(0))));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(styles)
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    #[default]
    Number,
    SharedString,
    Truth,
    Text,
}

#[derive(Default)]
struct Cell {
    column: usize,
    kind: Kind,
    shown: Shown,
    has_formula: bool,
    content: Content,
}

struct SheetReader<'a> {
    shared: &'a Shared,
    grid: &'a mut Grid,
    /// Rows and cells need not state their place; they then follow the one before.
    row: usize,
    cell: Cell,
    merged: Vec<(Range<usize>, usize)>,
}

impl SheetReader<'_> {
    fn take(&mut self, xml: Xml) -> Result<(), Error> {
        match xml {
            Xml::Open("row", tag) => self.row = tag.number("r")?.map_or(self.row, |row| row.saturating_sub(1)),
            Xml::Close("row") => (self.row, self.cell.column) = (self.row + 1, 0),
            Xml::Open("c", tag) => self.open_cell(&tag)?,
            Xml::Open("f", _) => self.cell.has_formula = true,
            Xml::Close("c") => {
                let (text, column) = (self.text()?, self.cell.column);
                self.grid.fill(self.row..self.row + 1, column..column + 1, &text)?;
                self.cell.column += 1;
            }
            Xml::Open("mergeCell", tag) => {
                if let Some((first, last)) = tag.get("ref").unwrap_or_default().split_once(':') {
                    let ((top, column), (bottom, _)) = (place(first)?, place(last)?);
                    self.grid.spend(2, 0)?;
                    self.merged.push((top..bottom + 1, column));
                }
            }
            _ => self.cell.content.take(&xml),
        }
        Ok(())
    }

    fn open_cell(&mut self, tag: &Tag) -> Result<(), Error> {
        let column;
        (self.row, column) = tag.get("r").map_or(Ok((self.row, self.cell.column)), |name| place(&name))?;
        let kind = match tag.get("t").as_deref() {
            None | Some("n") => Kind::Number,
            Some("s") => Kind::SharedString,
            Some("b") => Kind::Truth,
            Some(_) => Kind::Text,
        };
        let shown = self.shared.styles.get(tag.number("s")?.unwrap_or(0)).copied().unwrap_or_default();
        self.cell = Cell { column, kind, shown, ..Cell::default() };
        Ok(())
    }

    fn text(&mut self) -> Result<Stored, Error> {
        let value = self.cell.content.text.trim();
        let wrong = || damaged(format_args!("a cell in row {} has the value `{value}`", self.row + 1));
        let text = match self.cell.kind {
            Kind::Number if value.is_empty() && self.cell.has_formula => UNCALCULATED.into(),
            _ if value.is_empty() => return Ok(Stored::default()),
            Kind::SharedString => {
                return value.parse().ok().and_then(|at: usize| self.shared.strings.get(at)).cloned().ok_or_else(wrong);
            }
            Kind::Number => self.cell.shown.text(value.parse().map_err(|_| wrong())?, self.shared.epoch),
            Kind::Truth => (value != "0").to_string(),
            Kind::Text => self.cell.content.unescaped(),
        };
        self.grid.store(&text)
    }
}

/// The row and column of a name like `B12`.
fn place(name: &str) -> Result<(usize, usize), Error> {
    let (letters, figures) = name.split_at(name.bytes().take_while(u8::is_ascii_uppercase).count());
    match (letters.len(), figures.parse::<u32>()) {
        (1..=3, Ok(row @ 1..)) => {
            let column = letters.bytes().fold(0, |column, letter| column * 26 + usize::from(letter - b'A') + 1);
            Ok((row as usize - 1, column - 1))
        }
        _ => Err(damaged(format_args!("`{name}` names no cell"))),
    }
}
