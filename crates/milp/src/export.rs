//! A model as an MPS or LP file.

use std::fmt::{self, Write};

use railsat_disjunctive::Network;
use railsat_first_come::briefly;
use railsat_model::{Instance, Time};

use crate::{
    error::Error,
    models::{big_m, conflicts, cost, time_indexed},
    program::Program,
    windows::Windows,
};

/// How an instance becomes a MILP.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// Continuous times and a binary for each conflict. Its optimal value is the instance's least cost.
    #[default]
    BigM,
    /// A binary for each event and step. It is an approximation, and its file says so.
    TimeIndexed {
        /// The length of a step, in seconds.
        step: Time,
    },
}

/// A file format for MILPs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// Free MPS.
    Mps,
    /// The CPLEX LP format.
    Lp,
}

/// The text of a MILP that minimises the instance's own costs. The same arguments give the same text.
///
/// # Errors
/// If the instance is invalid, or the model or its numbers would be too large.
pub fn export(instance: &Instance, formulation: Formulation, syntax: Syntax) -> Result<String, Error> {
    instance.validate()?;
    let mut program = match formulation {
        Formulation::BigM => {
            let network = Network::new(instance);
            let conflicts = conflicts(&network, network.rivals())?;
            let known = briefly(&network, &|| false).map(|schedule| cost(instance, &schedule));
            big_m::build(&network, &Windows::new(&network, known), &conflicts)?.0
        }
        Formulation::TimeIndexed { step } => time_indexed::build(instance, step)?,
    };
    // Escaped, a name cannot end its comment; cut short, it cannot overrun a reader's line buffer.
    let shown = |name: &str| name.escape_default().take(160).collect::<String>();
    let trains = instance.trains.iter().enumerate().map(|(at, train)| format!("Train {at} is {}", shown(&train.name)));
    program.notes.extend(trains);
    let mut text = String::new();
    let written = match syntax {
        Syntax::Mps => write_mps(&program, &mut text),
        Syntax::Lp => write_lp(&program, &mut text),
    };
    written.map(|()| text).map_err(|error| Error::Internal(error.to_string()))
}

fn write_mps(program: &Program, out: &mut String) -> fmt::Result {
    program.notes.iter().try_for_each(|note| writeln!(out, "* {note}"))?;
    writeln!(out, "NAME railsat FREE\nROWS\n N cost")?;
    let mut entries = vec![Vec::new(); program.columns.len()];
    for (at, row) in program.rows.iter().enumerate() {
        writeln!(out, " {} c{at}", if row.equal { 'E' } else { 'G' })?;
        row.terms.iter().for_each(|&(column, factor)| entries[column].push((at, factor)));
    }
    writeln!(out, "COLUMNS")?;
    for integer in [false, true] {
        if integer {
            writeln!(out, " MARKER 'MARKER' 'INTORG'")?;
        }
        for (column, entries) in program.columns.iter().zip(&entries).filter(|(c, _)| c.integer == integer) {
            if column.cost != 0 || entries.is_empty() {
                writeln!(out, " {} cost {}", column.name, column.cost)?;
            }
            entries.iter().try_for_each(|(row, factor)| writeln!(out, " {} c{row} {factor}", column.name))?;
        }
    }
    writeln!(out, " MARKER 'MARKER' 'INTEND'\nRHS")?;
    for (at, row) in program.rows.iter().enumerate().filter(|(_, row)| row.bound != 0) {
        writeln!(out, " rhs c{at} {}", row.bound)?;
    }
    writeln!(out, "BOUNDS")?;
    for column in &program.columns {
        if column.lower != 0 {
            writeln!(out, " LO bound {} {}", column.name, column.lower)?;
        }
        writeln!(out, " UP bound {} {}", column.name, column.upper)?;
    }
    writeln!(out, "ENDATA")
}

fn write_lp(program: &Program, out: &mut String) -> fmt::Result {
    let write_terms = |out: &mut String, terms: &[(usize, i64)]| {
        terms.iter().enumerate().try_for_each(|(at, &(column, factor))| {
            // Some readers take only 255 characters a line.
            let space = if at % 5 == 4 { "\n  " } else { " " };
            write!(
                out,
                "{space}{} {} {}",
                if factor < 0 { '-' } else { '+' },
                factor.abs(),
                program.columns[column].name
            )
        })
    };
    program.notes.iter().try_for_each(|note| writeln!(out, "\\ {note}"))?;
    // Readers complain of a column that appears only in the bounds.
    let mut in_rows = vec![false; program.columns.len()];
    program.rows.iter().flat_map(|row| &row.terms).for_each(|term| in_rows[term.0] = true);
    let costs = program.columns.iter().map(|column| column.cost).enumerate();
    write!(out, "Minimize\n cost:")?;
    write_terms(out, &costs.filter(|&(at, cost)| at == 0 || cost != 0 || !in_rows[at]).collect::<Vec<_>>())?;
    writeln!(out, "\nSubject To")?;
    for (at, row) in program.rows.iter().enumerate() {
        write!(out, " c{at}:")?;
        write_terms(out, &row.terms)?;
        writeln!(out, " {} {}", if row.equal { "=" } else { ">=" }, row.bound)?;
    }
    if program.rows.is_empty() {
        writeln!(out, " c0: one >= 1")?;
    }
    writeln!(out, "Bounds")?;
    program.columns.iter().try_for_each(|c| writeln!(out, " {} <= {} <= {}", c.lower, c.name, c.upper))?;
    if program.columns.iter().any(|column| column.integer) {
        writeln!(out, "Generals")?;
    }
    program.columns.iter().filter(|column| column.integer).try_for_each(|column| writeln!(out, " {}", column.name))?;
    writeln!(out, "End")
}
