//! A TOML document whose values know their place in the file. Names match in any letter case.

use crate::problem::{Problem, Span, unknown};
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub span: Span,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    Text(String),
    /// In decimal, as written.
    Number(String),
    Switch(bool),
    List(Vec<Node>),
    Table(Table),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    pub span: Span,
    /// In the file's order.
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: String,
    /// Of the name.
    pub span: Span,
    pub node: Node,
}

impl Table {
    pub(crate) fn parse(text: &str) -> Result<Self, Problem> {
        let document = DeTable::parse(text).map_err(|error| syntax_problem(text, &error))?;
        Ok(Self::of(document.get_ref(), 0..0))
    }

    fn of(table: &DeTable, span: Span) -> Self {
        let mut fields = Vec::new();
        for (name, value) in table {
            let node = Node::of(value.get_ref(), value.span());
            fields.push(Field { name: name.get_ref().to_string(), span: name.span(), node });
        }
        fields.sort_by_key(|field| field.span.start);
        Self { span, fields }
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Node> {
        self.all(name).next()
    }

    /// Every field of this name: `[[Figure]]` and `[[figure]]` are two.
    pub(crate) fn all(&self, name: &str) -> impl Iterator<Item = &Node> {
        let named = move |field: &&Field| field.name.eq_ignore_ascii_case(name);
        self.fields.iter().filter(named).map(|field| &field.node)
    }

    /// `example` is a value to show in the message.
    pub(crate) fn require(&self, name: &str, example: &str) -> Result<&Node, Problem> {
        match self.get(name) {
            Some(node) => Ok(node),
            None => {
                let message = format!("`{name}` is missing; add for example {name} = {example}");
                Err(Problem::at(&self.span, message))
            }
        }
    }

    /// The text of an optional field.
    pub(crate) fn text(&self, name: &str) -> Result<Option<&str>, Problem> {
        self.once(name)?.map(Node::text).transpose()
    }

    /// An optional field that may not be repeated in another letter case.
    pub(crate) fn once(&self, name: &str) -> Result<Option<&Node>, Problem> {
        match self.all(name).nth(1) {
            Some(again) => {
                Err(Problem::at(&again.span, format!("`{name}` is given twice; remove one")))
            }
            None => Ok(self.get(name)),
        }
    }

    /// Refuses other fields than these, and fields given twice.
    pub(crate) fn only(&self, names: &[&str]) -> Result<(), Problem> {
        for field in &self.fields {
            if !names.iter().any(|name| name.eq_ignore_ascii_case(&field.name)) {
                return Err(Problem::at(&field.span, unknown("key", &field.name, names)));
            }
            self.once(&field.name)?;
        }
        Ok(())
    }

    /// All values that are not tables, under their dotted names in lower case.
    pub(crate) fn leaves(&self) -> Vec<Field> {
        self.leaves_until(&|_| false)
    }

    /// The same, but a table whose dotted name `is_leaf` stays whole.
    pub(crate) fn leaves_until(&self, is_leaf: &dyn Fn(&str) -> bool) -> Vec<Field> {
        let mut leaves = Vec::new();
        self.collect("", is_leaf, &mut leaves);
        leaves.sort_by_key(|leaf| leaf.span.start);
        leaves
    }

    fn collect(&self, prefix: &str, is_leaf: &dyn Fn(&str) -> bool, leaves: &mut Vec<Field>) {
        for field in &self.fields {
            let name = format!("{prefix}{}", field.name.to_lowercase());
            match &field.node.content {
                Content::Table(table) if !is_leaf(&name) => {
                    table.collect(&format!("{name}."), is_leaf, leaves);
                }
                _ => leaves.push(Field { name, ..field.clone() }),
            }
        }
    }
}

impl Node {
    fn of(value: &DeValue, span: Span) -> Self {
        let content = match value {
            DeValue::String(text) => Content::Text(text.to_string()),
            DeValue::Integer(integer) => {
                match i128::from_str_radix(integer.as_str(), integer.radix()) {
                    Ok(whole) => Content::Number(whole.to_string()),
                    Err(_) => Content::Number(integer.to_string()),
                }
            }
            DeValue::Float(float) => Content::Number(float.as_str().to_owned()),
            DeValue::Boolean(switch) => Content::Switch(*switch),
            DeValue::Datetime(time) => Content::Text(time.to_string()),
            DeValue::Array(items) => Content::List(
                items.iter().map(|item| Self::of(item.get_ref(), item.span())).collect(),
            ),
            DeValue::Table(table) => Content::Table(Table::of(table, span.clone())),
        };
        Self { span, content }
    }

    pub(crate) fn problem(&self, message: impl Into<String>) -> Problem {
        Problem::at(&self.span, message)
    }

    pub(crate) fn text(&self) -> Result<&str, Problem> {
        match &self.content {
            Content::Text(text) => Ok(text),
            _ => Err(self.problem("write a text in quotes here")),
        }
    }

    /// A text, number or switch as written, for [`Key::parse`](crate::Key).
    pub(crate) fn scalar(&self) -> Result<&str, Problem> {
        match &self.content {
            Content::Text(text) | Content::Number(text) => Ok(text),
            Content::Switch(switch) => Ok(if *switch { "true" } else { "false" }),
            _ => Err(self.problem("write a single value here")),
        }
    }

    /// The items of a list; anything else is a list of one.
    pub(crate) fn list(&self) -> &[Node] {
        match &self.content {
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn table(&self) -> Result<&Table, Problem> {
        match &self.content {
            Content::Table(table) => Ok(table),
            _ => Err(self.problem("write a table here, such as { key = value }")),
        }
    }
}

/// Refuses a name that is not safe as a file's name on every system.
pub(crate) fn check_file_name(name: &str, span: &Span) -> Result<(), Problem> {
    let plain = |letter: char| letter.is_alphanumeric() || "-_. ".contains(letter);
    let safe = name.starts_with(|letter: char| letter.is_alphanumeric() || letter == '_')
        && !name.ends_with(['.', ' '])
        && name.len() <= 100
        && name.chars().all(plain);
    let fix = "use at most 100 letters, digits, `-`, `_` and `.`, and start with a letter or digit";
    if safe { Ok(()) } else { Err(Problem::at(span, format!("{name:?} cannot be a name; {fix}"))) }
}

/// The parser's complaint, or the cause behind it when the line shows one.
fn syntax_problem(text: &str, error: &toml::de::Error) -> Problem {
    let span = error.span().unwrap_or(0..0);
    let start = text.floor_char_boundary(span.start);
    let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
    let line = text[line_start..].lines().next().unwrap_or("");
    let code = line.split('#').next().unwrap_or("");
    let value = code.split_once('=').map_or("", |(_, value)| value.trim());
    let quoted = value.starts_with(['"', '\'']) && value[1..].contains(['"', '\'']);
    let cause = if !quoted && code.contains(['“', '”', '„', '‘', '’', '«', '»']) {
        "this line has typographic quotes, as word processors make them; write straight quotes (\")"
    } else if !quoted && code.contains(['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}']) {
        "this line has a no-break or invisible space; write plain spaces"
    } else if code.trim_start().starts_with("```") {
        "this line is a Markdown fence; remove it"
    } else if !quoted && code.contains(['−', '–', '—']) {
        "this line has a typographic dash; write a plain `-`"
    } else if value.starts_with('"') && value.contains('\\') {
        "a backslash starts an escape in double quotes; write the text in single quotes, or a path with `/`"
    } else if value.contains(',') && value.chars().all(|c| c.is_ascii_digit() || c == ',') {
        "write decimals with a point and no thousands separator, and a list in [brackets]"
    } else if value.starts_with(char::is_alphanumeric) && !error.message().contains("duplicate") {
        "a word or a quantity with a unit stands in quotes, such as \"zone\" or \"20 ms\""
    } else {
        return Problem::at(&span, format!("this is not valid TOML: {}", error.message().trim()));
    };
    Problem::at(&span, format!("this is not valid TOML: {cause}"))
}
