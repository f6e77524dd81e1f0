//! Soft literals that fall together: if one is false, so is the next in its chain.
//!
//! Plain RC2 pays for a chain one literal and one core at a time, and leaves a totalizer for each. Here a literal in a
//! core first draws the weight of its chain, so that one core pays for all. If `a` false makes `b` false, then `b`'s
//! weight is due either because `a` is false, or because `b` is false although `a` is true. The second case gets a
//! soft literal of its own.

use std::collections::BTreeSet;

use rustsat::types::Lit;

use crate::{Weight, formula::Formula, softs::Softs};

/// Moves weight to the literals of a core from their chains, until all have as much as the poorest can get.
pub(crate) fn draw_weight(softs: &mut Softs, formula: &mut Formula, core: &[Lit]) {
    if !softs.has_chains() {
        return;
    }
    // Chains may run into each other, and each weight can be drawn only once.
    let mut seen: BTreeSet<Lit> = core.iter().copied().collect();
    let mut donors_of = |&head: &Lit| -> Vec<Lit> {
        let rest = softs.chain_after(head).take_while(|soft| seen.insert(soft.literal));
        rest.filter(|soft| soft.residual > 0 && !soft.hardened).map(|soft| soft.literal).collect()
    };
    let donors: Vec<Vec<Lit>> = core.iter().map(&mut donors_of).collect();
    let within_reach = |(&head, donors): (&Lit, &Vec<Lit>)| {
        softs.residual(head) + donors.iter().map(|&donor| softs.residual(donor)).sum::<Weight>()
    };
    let target = core.iter().zip(&donors).map(within_reach).min().unwrap_or(0);
    for (&head, donors) in core.iter().zip(donors) {
        let mut before = None;
        for donor in donors {
            let weight = softs.residual(donor).min(target - softs.residual(head));
            if weight <= 0 {
                break;
            }
            let rest = split(softs, formula, head, donor, weight);
            if let Some(before) = before.replace(rest) {
                softs.link(before, rest);
            }
        }
    }
}

/// Moves `weight` from `donor` to `head`, and returns the new soft literal for "`donor` is true or `head` is false".
fn split(softs: &mut Softs, formula: &mut Formula, head: Lit, donor: Lit, weight: Weight) -> Lit {
    let rest = !formula.new_literal();
    formula.add_derived(&[!rest, donor, !head]);
    formula.add_derived(&[rest, !donor]);
    formula.add_derived(&[rest, head]);
    softs.entry(head).residual += weight;
    softs.entry(donor).residual -= weight;
    let place = softs.entry(donor).place;
    let soft = softs.entry(rest);
    (soft.residual, soft.place) = (weight, place);
    rest
}
