//! Fills the templates of the pages.

use super::file::{QUICK_STAMP, failed};
use crate::error::Error;
use crate::problem::counted;
use crate::report::presentation::math::{self, Script};
use minijinja::{Environment, HtmlEscape, Value};

/// The templates' names end in `.html`, so every value is escaped unless it is marked safe.
/// With `math`, formulas in labels are set as such.
pub(super) fn fill(template: &str, values: Value, math: bool) -> Result<String, Error> {
    let mut templates = Environment::new();
    templates.set_trim_blocks(true);
    templates.set_keep_trailing_newline(true);
    templates.set_undefined_behavior(minijinja::UndefinedBehavior::Strict);
    for (name, source) in [
        ("frame.html", include_str!("templates/frame.html")),
        ("parts.html", include_str!("templates/parts.html")),
        ("claims.html", include_str!("templates/claims.html")),
        ("report.html", include_str!("templates/report.html")),
        ("index.html", include_str!("templates/index.html")),
    ] {
        templates.add_template(name, source).map_err(failed)?;
    }
    templates.add_filter("url", url_part);
    templates.add_filter("label", move |text: &str| Value::from_safe_string(label(text, math)));
    templates
        .add_filter("prose", move |text: &str, own: Option<bool>| prose(text, own.unwrap_or(math)));
    templates.add_filter("counted", |count: usize, thing: &str| counted(count, thing));
    templates.add_global("version", env!("CARGO_PKG_VERSION"));
    templates.add_global("stamp", QUICK_STAMP);
    templates.get_template(template).and_then(|template| template.render(values)).map_err(failed)
}

fn label(text: &str, math: bool) -> String {
    let mut html = String::new();
    for span in math::spans(text, math) {
        let mut text = HtmlEscape(&span.text).to_string();
        if span.is_italic {
            text = format!("<i>{text}</i>");
        }
        html += &match span.level {
            Script::Base => text,
            Script::Sub => format!("<sub>{text}</sub>"),
            Script::Super => format!("<sup>{text}</sup>"),
        };
    }
    html
}

/// A user's text, with what stands between backticks as code.
fn prose(mut text: &str, math: bool) -> Value {
    let mut html = String::new();
    while let Some((before, rest)) = text.split_once('`')
        && let Some((code, after)) = rest.split_once('`')
    {
        html += &format!("{}<code>{}</code>", label(before, math), HtmlEscape(code));
        text = after;
    }
    Value::from_safe_string(html + &label(text, math))
}

/// A file's name as a part of a link.
fn url_part(name: &str) -> String {
    let mut url = String::new();
    for byte in name.bytes() {
        if byte.is_ascii_alphanumeric() || b"-_.".contains(&byte) {
            url.push(char::from(byte));
        } else {
            url += &format!("%{byte:02X}");
        }
    }
    url
}
