//! JSON values that know their place in the file. Each level is split when it is asked for.

use std::{borrow::Cow, fmt};

use serde::{Deserialize, Deserializer, de};
use serde_json::value::RawValue;

use crate::{
    Error,
    error::{quoted, suggestion},
};

/// One well-formed value within a file.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    file: &'a str,
    raw: &'a str,
}

/// The members of an object. A member that is `null` counts as absent.
pub(crate) struct Object<'a> {
    pub node: Node<'a>,
    members: Vec<(Cow<'a, str>, Node<'a>, Node<'a>)>,
}

/// Deserializes `part`, a slice of `file`.
pub(crate) fn deserialize<'a, T: Deserialize<'a>>(file: &'a str, part: &'a str) -> Result<T, Error> {
    serde_json::from_str(part).map_err(|fault| {
        // A number that stops at its sign or its point is reported as invalid, not as the end of the input.
        let ends_in_number = || part.ends_with(['-', '.']) && fault.to_string().starts_with("invalid number");
        if fault.is_eof() || ends_in_number() {
            return Error::at_offset(
                file,
                file.trim_end().len(),
                "the file ends in the middle of a value: is it cut off?",
            );
        }
        let line_start: usize = part.split_inclusive('\n').take(fault.line().saturating_sub(1)).map(str::len).sum();
        let offset = part.as_ptr().addr() - file.as_ptr().addr() + line_start + fault.column().saturating_sub(1);
        let message = fault.to_string();
        let cause = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
        let cause = cause.replace("expected i64", "expected an integer").replace("expected usize", "expected an index");
        let cause: String = cause.chars().take(300).collect();
        let before = file.get(..offset).unwrap_or("").trim_end();
        let hint = match file.get(offset..).and_then(|rest| rest.chars().next()) {
            _ if !fault.is_syntax() => "",
            Some('/' | '#') => " (JSON has no comments)",
            Some('\'' | '“' | '”') => " (JSON needs straight double quotes)",
            Some(']' | '}') if before.ends_with(',') => " (JSON allows no comma after the last item)",
            _ => "",
        };
        Error::at_offset(file, offset, format!("{cause}{hint}"))
    })
}

impl<'a> Node<'a> {
    pub fn parse(file: &'a str) -> Result<Self, Error> {
        deserialize(file, file).map(|raw: &RawValue| Self { file, raw: raw.get() })
    }

    pub fn error(self, cause: impl Into<String>) -> Error {
        Error::at(self.file, self.raw, cause)
    }

    pub fn expected(self, what: &str) -> Error {
        let found = match self.raw.as_bytes()[0] {
            b'{' => "an object".into(),
            b'[' => "a list".into(),
            _ => quoted(self.raw),
        };
        self.error(format!("expected {what}, found {found}"))
    }

    fn child(self, raw: &'a RawValue) -> Self {
        Self { file: self.file, raw: raw.get() }
    }

    pub fn is_object(self) -> bool {
        self.raw.starts_with('{')
    }

    pub fn is_list(self) -> bool {
        self.raw.starts_with('[')
    }

    pub fn is_text(self) -> bool {
        self.raw.starts_with('"')
    }

    /// Where it begins in the file.
    pub fn offset(self) -> usize {
        self.raw.as_ptr().addr() - self.file.as_ptr().addr()
    }

    pub fn raw(self) -> &'a str {
        self.raw
    }

    pub fn deserialize<T: Deserialize<'a>>(self) -> Result<T, Error> {
        deserialize(self.file, self.raw)
    }

    pub fn list(self) -> Result<Vec<Self>, Error> {
        if !self.is_list() {
            return Err(self.expected("a list"));
        }
        Ok(self.deserialize::<Vec<&RawValue>>()?.into_iter().map(|raw| self.child(raw)).collect())
    }

    /// A list's items; any other value stands for a list of one.
    pub fn one_or_more(self) -> Result<Vec<Self>, Error> {
        if self.is_list() { self.list() } else { Ok(vec![self]) }
    }

    /// An object with any keys, each at most once.
    pub fn open_object(self) -> Result<Object<'a>, Error> {
        if !self.is_object() {
            return Err(self.expected("an object"));
        }
        let Members(raw) = self.deserialize()?;
        let mut members: Vec<(Cow<'a, str>, Self, Self)> = Vec::with_capacity(raw.len());
        for (key, value) in raw {
            let (place, name) = (self.child(key), self.child(key).text()?);
            if members.iter().any(|(other, ..)| *other == name) {
                return Err(place.error(format!("the key {} is given twice", quoted(&name))));
            }
            members.push((name, place, self.child(value)));
        }
        Ok(Object { node: self, members })
    }

    /// An object with no keys but these and `comment`.
    pub fn object(self, keys: &[&str]) -> Result<Object<'a>, Error> {
        let object = self.open_object()?;
        object.allow_only(keys)?;
        Ok(object)
    }

    pub fn text(self) -> Result<Cow<'a, str>, Error> {
        match self.raw.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(plain) if !plain.contains('\\') => Ok(plain.into()),
            Some(_) => self.deserialize::<String>().map(Cow::Owned),
            None => Err(self.expected("text in double quotes")),
        }
    }

    /// A name: text, or a whole number such as a train's.
    pub fn name(self) -> Result<Cow<'a, str>, Error> {
        if self.raw.bytes().all(|byte| byte.is_ascii_digit()) {
            Ok(self.raw.into())
        } else if self.is_text() {
            self.text()
        } else {
            Err(self.expected("a name"))
        }
    }

    pub fn boolean(self) -> Result<bool, Error> {
        self.raw.parse().map_err(|_| self.expected("true or false"))
    }

    pub fn real(self) -> Result<f64, Error> {
        self.raw.parse().map_err(|_| self.expected("a number"))
    }

    /// A whole number, also when it is spelled `60.0` or `6e1`.
    pub fn integer(self) -> Result<i64, Error> {
        self.raw.parse().or_else(|_| match self.raw.parse::<f64>() {
            Ok(real) if real.abs() >= 2f64.powi(53) => Err(self.error(format!("{} is too large", quoted(self.raw)))),
            Ok(real) if real.fract() == 0.0 => Ok(real as i64),
            _ => Err(self.expected("a whole number")),
        })
    }

    /// A whole number from 0.
    pub fn index(self) -> Result<usize, Error> {
        usize::try_from(self.integer()?).map_err(|_| self.expected("a whole number that is not negative"))
    }
}

impl<'a> Object<'a> {
    pub fn allow_only(&self, keys: &[&str]) -> Result<(), Error> {
        let unknown = self.members.iter().find(|(name, ..)| name != "comment" && !keys.contains(&name.as_ref()));
        let Some((name, place, _)) = unknown else { return Ok(()) };
        let mut hint = suggestion(name, keys.iter().copied());
        if hint.is_empty() {
            hint = format!("; the keys here are {}", keys.join(", "));
        }
        Err(place.error(format!("unknown key {}{hint}", quoted(name))))
    }

    /// Takes in the members of `other`. Its own come first.
    pub fn absorb(&mut self, other: Self) {
        self.members.extend(other.members);
    }

    pub fn get(&self, key: &str) -> Option<Node<'a>> {
        self.members.iter().find(|(name, _, value)| name == key && value.raw != "null").map(|&(.., value)| value)
    }

    pub fn need(&self, key: &str) -> Result<Node<'a>, Error> {
        self.get(key).ok_or_else(|| self.node.error(format!("the key `{key}` is missing")))
    }

    /// The member read by `read`, if it is there.
    pub fn read<T>(&self, key: &str, read: impl FnOnce(Node<'a>) -> Result<T, Error>) -> Result<Option<T>, Error> {
        self.get(key).map(read).transpose()
    }

    /// The items of a list that may be left out.
    pub fn list(&self, key: &str) -> Result<Vec<Node<'a>>, Error> {
        Ok(self.read(key, Node::list)?.unwrap_or_default())
    }
}

/// Keys and values in the file's order, duplicates included.
struct Members<'a>(Vec<(&'a RawValue, &'a RawValue)>);

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'a> de::Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: de::MapAccess<'a>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(member) = map.next_entry()? {
            if self.0.len() == 256 {
                return Err(de::Error::custom("an object has more than 256 keys"));
            }
            self.0.push(member);
        }
        Ok(self)
    }
}
