//! Writing HTML and SVG in which users' text stays text.

use crate::words::harmless;

/// Appends formatted markup to a `String`.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {
        $out.push_str(&format!($($format)*))
    };
}
pub(crate) use put;

/// The styles of every picture, light and dark.
pub const PICTURE_STYLE: &str = include_str!("assets/picture.css");

/// `text` as the content of an element or a quoted attribute.
pub fn escaped(text: &str) -> String {
    let entities = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;"), ("'", "&#39;")];
    entities.iter().fold(harmless(text), |text, (plain, entity)| text.replace(plain, entity))
}

/// About how wide `text` is in the pictures' 11-pixel font.
pub fn text_width(text: &str) -> f64 {
    text.chars().map(|c| if c < '\u{2e80}' { 6.6 } else { 11.0 }).sum()
}

/// A `<text>` element.
pub fn label(class: &str, x: f64, y: f64, text: &str) -> String {
    format!(r#"<text class="{class}" x="{x:.1}" y="{y:.1}">{}</text>"#, escaped(text))
}

/// A `<path>` element; nothing for an empty outline.
pub fn path(class: &str, outline: &str) -> String {
    if outline.is_empty() { String::new() } else { format!("<path class=\"{class}\" d=\"{outline}\"/>\n") }
}

/// A file of its own around `body`. It brings its own background, so it is legible on a page of any colour.
pub fn svg_file(width: f64, height: f64, title: &str, body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" class="picture" role="img" width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<title>{}</title>
<style>
{PICTURE_STYLE}</style>
<rect class="paper" x="0.5" y="0.5" width="{}" height="{}" rx="8"/>
{}
{body}</svg>
"#,
        escaped(title),
        width - 1.0,
        height - 1.0,
        label("heading", 20.0, 30.0, &crate::words::shortened(title, (width / 9.5) as usize)),
    )
}
