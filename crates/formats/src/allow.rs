//! Allowed measures in words, as in `--allow` and in railsat's JSON.

use railsat_model::{Allowed, Setting, Time, suggestion};

use crate::{Error, error::quoted, parse_duration};

const NAMES: [&str; 5] = ["cancel", "short-turn", "wrong-track", "drop-connection", "all"];

/// Reads a list such as `cancel=45m, short-turn, wrong-track=no`. `all` stands for the four, at their usual prices.
///
/// # Errors
/// If a name is unknown, or a price no duration.
pub fn parse_allowed(words: &str) -> Result<Allowed, Error> {
    let (mut allowed, mut all) = (Allowed::default(), Allowed::default());
    for item in words.split(',').map(str::trim) {
        let (name, value) =
            item.split_once('=').map_or((item, None), |(name, value)| (name.trim(), Some(value.trim())));
        let name = name.to_ascii_lowercase().replace(['_', ' '], "-");
        let priced = |usual: Time| match value {
            None => Ok(Setting::Yes(usual)),
            Some("no") => Ok(Setting::No),
            Some(_) if usual == 0 => Err(Error::new(format!("{}: `{name}` takes no price", quoted(item)))),
            Some(price) => {
                match parse_duration(price).map_err(|fault| Error::new(format!("{name}: {}", fault.cause)))? {
                    ..0 => Err(Error::new(format!("{}: a price cannot be negative", quoted(item)))),
                    seconds => Ok(Setting::Yes(seconds)),
                }
            }
        };
        match name.as_str() {
            "cancel" => allowed.cancel = priced(Allowed::UNSERVED)?,
            "short-turn" => allowed.short_turn = priced(Allowed::UNSERVED)?,
            "wrong-track" => allowed.wrong_track = priced(0)?,
            "drop-connection" => allowed.drop_connection = priced(Allowed::DROPPED)?,
            "all" if priced(0)? == Setting::No => all = parse_allowed(&(NAMES[..4].join("=no,") + "=no"))?,
            "all" => all = parse_allowed(&NAMES[..4].join(","))?,
            _ => {
                let (names, nearest) = (NAMES.join(", "), suggestion(&name, NAMES));
                return Err(Error::new(format!("{} is no measure: they are {names}{nearest}", quoted(item))));
            }
        }
    }
    Ok(allowed.or(all))
}

/// The items that [`parse_allowed`] reads back.
pub fn allowed_in_words(allowed: Allowed) -> Vec<String> {
    let in_words = |(name, setting): (&str, Setting)| match setting {
        Setting::Unstated => None,
        Setting::No => Some(format!("{name}=no")),
        Setting::Yes(_) if name == "wrong-track" => Some(name.to_owned()),
        Setting::Yes(seconds) if seconds % 60 == 0 => Some(format!("{name}={}m", seconds / 60)),
        Setting::Yes(seconds) => Some(format!("{name}={seconds}s")),
    };
    allowed.settings().into_iter().filter_map(in_words).collect()
}
