//! Reads the rules between trains, which the file lists kind by kind.

use railsat_model::{Builder, Group, KeptPlatform, Order, Requirement, Rule, RuleKind, Separation};

use super::{
    links, network,
    stays::Trains,
    train::Layout,
    values::{duration, either, label, object},
};
use crate::{
    Error,
    json_reading::{Node, Object},
};

/// Each list of rules, with the keys of its items.
#[rustfmt::skip]
const LISTS: &[(&str, &[&str])] = &[
    ("links", &["name", "number", "from", "to", "min", "max", "purpose", "price", "passengers"]),
    ("connections", &["name", "from", "to", "station", "min", "max", "price", "passengers"]),
    ("turnarounds", &["name", "from", "to", "min", "max", "price", "keep_platform"]),
    ("units", &["name", "trains", "min", "max", "keep_platform"]),
    ("frequencies", &["name", "trains", "station", "resource", "event", "every", "tolerance", "min", "max"]),
    ("separations", &["name", "number", "a", "b", "gap", "after_a", "after_b"]),
    ("groups", &["name", "number", "members"]),
    ("orders", &["name", "number", "first", "second", "resource"]),
    ("platforms", &["name", "number", "arriving", "departing"]),
    ("requirements", &["name", "number", "when", "one_of"]),
];

/// Adds every rule, and returns the value that each comes from.
pub(super) fn add<'t>(
    root: &Object<'t>,
    version: i64,
    layouts: &[Layout],
    builder: &mut Builder,
) -> Result<Vec<Node<'t>>, Error> {
    let (mut found, mut keeping) = (Vec::new(), Vec::new());
    for &(list, keys) in LISTS {
        for node in root.list(list)? {
            let item = object(node, keys)?;
            let rules = rules_of(Trains { builder, layouts }, list, &item, version)?;
            if item.read("keep_platform", Node::boolean)? == Some(true) {
                keeping.extend(rules.iter().map(|rule| (rule.clone(), node)));
            }
            let number = item.read("number", Node::index)?.unwrap_or(usize::MAX);
            found.extend(rules.into_iter().map(|rule| (number, (rule, node))));
        }
    }
    found.sort_by_key(|&(number, _)| number);
    let mut nodes: Vec<Node>;
    (builder.instance.rules, nodes) = found.into_iter().map(|(_, rule)| rule).unzip();
    // Last, since it changes what the trains hold, by which other rules may name them.
    for (turnaround, node) in keeping {
        builder.instance.keep_platform_of(&turnaround).map_err(|cause| node.error(cause))?;
        nodes.resize(builder.instance.rules.len(), node);
    }
    Ok(nodes)
}

fn rules_of(trains: Trains, list: &str, rule: &Object, version: i64) -> Result<Vec<Rule>, Error> {
    let stay = |key: &str| trains.stay(rule.need(key)?);
    let stays = |node: Node| node.one_or_more()?.into_iter().map(|node| trains.stay(node)).collect();
    let kind = match list {
        "links" => return Ok(vec![links::link(trains, rule, version)?]),
        "connections" => return Ok(vec![links::connection(trains, rule)?]),
        "turnarounds" => return Ok(vec![links::turnaround(trains, rule)?]),
        "units" => return links::unit(trains, rule),
        "frequencies" => return links::frequency(trains, rule),
        "separations" => {
            let gap = |key: &str| duration(either(rule, "gap", key)?.map_or_else(|| rule.need(key), Ok)?);
            let (a, b) = (trains.event(rule.need("a")?)?, trains.event(rule.need("b")?)?);
            RuleKind::Separation(Separation { a, b, after_a: gap("after_a")?, after_b: gap("after_b")? })
        }
        "groups" => {
            let members = rule.need("members")?.list()?.into_iter().map(stays);
            RuleKind::Group(Group { members: members.collect::<Result<_, _>>()? })
        }
        "orders" => {
            let resource = rule.read("resource", |node| network::resource(trains.builder, node))?;
            let (first, second) = (trains.train(rule.need("first")?)?, trains.train(rule.need("second")?)?);
            RuleKind::Order(Order { first, second, resource })
        }
        "platforms" => {
            RuleKind::KeptPlatform(KeptPlatform { arriving: stay("arriving")?, departing: stay("departing")? })
        }
        "requirements" => {
            RuleKind::Requirement(Requirement { when: stay("when")?, one_of: stays(rule.need("one_of")?)? })
        }
        _ => unreachable!("`{list}` is not among the lists"),
    };
    Ok(vec![Rule::new(rule.read("name", label)?, kind)])
}
