//! What stands right of a key: a value, a list or a range, perhaps marked as a paper's or as assumed.

use super::document::{Content, Node, Table};
use super::limits::MOST_POINTS;
use super::{Alternative, Catalog, FullKey, MARK_FIELDS, Provenance};
use crate::problem::{Problem, Span};
use crate::scenario::{Kind, RangeStep, Value};
use std::collections::HashSet;
use std::rc::Rc;

/// In a path, each run's seed is put for this.
pub(super) const EACH_SEED: &str = "{seed}";
const RANGE_FIELDS: [&str; 4] = ["from", "to", "step", "factor"];

/// Where a value was given.
#[derive(Clone, Debug)]
pub(super) enum GivenAt {
    File(Span),
    /// The argument of `--set`.
    Flag(Rc<str>),
}

impl GivenAt {
    pub(super) fn problem(&self, message: impl Into<String>) -> Problem {
        match self {
            GivenAt::File(span) => Problem::at(span, message),
            GivenAt::Flag(flag) => Problem::new(format!("--set {flag}: {}", message.into())),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Assignment {
    pub key: Rc<str>,
    pub value: Value,
    pub at: GivenAt,
    /// What else the value as written may have meant.
    pub doubt: Option<Rc<str>>,
}

impl Assignment {
    /// `texts` are what the value was read from.
    fn in_file(column: &FullKey, value: Value, node: &Node, texts: &[&str]) -> Self {
        Self {
            key: column.name.as_str().into(),
            value,
            at: GivenAt::File(node.span.clone()),
            doubt: texts.iter().find_map(|text| column.doubt(text)).map(Rc::from),
        }
    }

    /// Lays a problem with the value, or with the file that it names, at this key.
    pub(super) fn blame(&self, problem: Problem) -> Problem {
        self.at.problem(format!("{}: {problem}", self.key))
    }
}

/// One key's values; never none.
#[derive(Clone, Debug)]
pub(super) struct Given {
    pub key: Rc<str>,
    pub values: Vec<Assignment>,
    /// Written as a list or a range, even if of one value.
    pub is_axis: bool,
    pub mark: Option<Provenance>,
    /// For each of the mark's alternatives, what it puts in place of `values`.
    others: Vec<Vec<Assignment>>,
}

impl Given {
    fn unmarked(column: &FullKey, values: Vec<Assignment>, is_axis: bool) -> Self {
        Self { key: column.name.as_str().into(), values, is_axis, mark: None, others: Vec::new() }
    }

    pub(super) fn read(catalog: &Catalog, column: &FullKey, node: &Node) -> Result<Self, Problem> {
        let (mut given, written) = Self::read_values(catalog, column, node)?;
        let Content::Table(table) = &node.content else { return Ok(given) };
        given.mark = Provenance::read(table, &given.key, written)?;
        if let Some(or) = table.get("or") {
            if or.list().is_empty() {
                let fix = "give it a value, or say why there is none with `no_alternative`";
                return Err(or.problem(format!("{}: `or` is empty; {fix}", given.key)));
            }
            for item in or.list() {
                given.add_alternative(catalog, column, item)?;
            }
        }
        Ok(given)
    }

    fn add_alternative(
        &mut self,
        catalog: &Catalog,
        column: &FullKey,
        item: &Node,
    ) -> Result<(), Problem> {
        let refuse = |message: &str| Err(item.problem(format!("{}: {message}", column.name)));
        if let Ok(range) = item.table() {
            range.only(&RANGE_FIELDS)?;
        }
        let (other, value) = Self::read_values(catalog, column, item)?;
        match (self.is_axis, other.is_axis) {
            (true, false) => {
                return refuse(
                    "an alternative to an axis is a whole other axis; write or = [[a, b], [c, d]]",
                );
            }
            (false, true) => {
                return refuse("an alternative to a single value is one too; write or = [a, b]");
            }
            _ => {}
        }
        let is_same = |known: &Vec<Assignment>| {
            known.iter().map(|set| &set.value).eq(other.values.iter().map(|set| &set.value))
        };
        if is_same(&self.values) {
            return refuse("this alternative is the value itself; remove it");
        } else if self.others.iter().any(is_same) {
            return refuse("`or` has the same value twice; remove one");
        }
        let mark = self.mark.as_mut().expect("`or` makes a mark");
        mark.alternatives.push(Alternative {
            key: column.name.clone(),
            value,
            sweep: String::new(),
            variant: String::new(),
            span: item.span.clone(),
            doubt: other.values.iter().find_map(|set| set.doubt.as_deref()).map(str::to_owned),
        });
        self.others.push(other.values);
        Ok(())
    }

    /// Takes the alternative's values, if it is one of its own.
    pub(super) fn adopt(&mut self, chosen: &Alternative) {
        let mut own = self.mark.iter().flat_map(|mark| &mark.alternatives);
        if let Some(at) = own.position(|alternative| alternative.span == chosen.span) {
            self.values = self.others[at].clone();
        }
    }

    /// For a place where nothing would come of them. `place` completes "`or` has no effect".
    pub(super) fn refuse_alternatives(&self, place: &str) -> Result<(), Problem> {
        match self.others.first() {
            Some(other) => {
                Err(other[0].at.problem(format!("{}: `or` has no effect {place}", self.key)))
            }
            None => Ok(()),
        }
    }

    /// The values without their mark, and how they are written.
    fn read_values(
        catalog: &Catalog,
        column: &FullKey,
        node: &Node,
    ) -> Result<(Self, String), Problem> {
        let Content::Table(table) = &node.content else {
            let given = if column.kind.is_list() {
                Self::read_lists(catalog, column, node)?
            } else {
                Self::read_scalars(catalog, column, node)?
            };
            let written: Vec<String> = node.list().iter().flat_map(flattened).collect();
            let separator = if column.kind == Kind::Places { "; " } else { ", " };
            return Ok((given, written.join(separator)));
        };
        let Some(value) = table.get("value") else { return Self::read_range(column, node, table) };
        table.only(&[&["value"][..], &MARK_FIELDS].concat())?;
        if matches!(value.content, Content::Table(_)) {
            return Err(value.problem("write `from`, `to` and `step` in place of `value`"));
        }
        Self::read_values(catalog, column, value)
    }

    /// For a key whose values are lists themselves.
    fn read_lists(catalog: &Catalog, column: &FullKey, node: &Node) -> Result<Self, Problem> {
        let is_axis = is_axis_of_lists(column.kind, node);
        let items = if is_axis { node.list() } else { std::slice::from_ref(node) };
        let mut values = Vec::new();
        for item in items {
            let text = flattened(item)?;
            let value = catalog.parse(column, &text).map_err(|problem| item.problem(problem))?;
            values.push(Assignment::in_file(column, value, item, &[]));
        }
        Ok(Self::unmarked(column, values, is_axis))
    }

    fn read_scalars(catalog: &Catalog, column: &FullKey, node: &Node) -> Result<Self, Problem> {
        let key = &column.name;
        let mut values = Vec::new();
        for item in node.list() {
            let Ok(text) = item.scalar() else {
                let message = format!("{key}: a list holds single values, such as [a, b]");
                return Err(item.problem(message));
            };
            let value = catalog.parse(column, text).map_err(|problem| item.problem(problem))?;
            values.push(Assignment::in_file(column, value, item, &[text]));
        }
        if values.is_empty() {
            return Err(node.problem(format!("{key}: the list is empty; give it a value")));
        }
        Ok(Self::unmarked(column, values, matches!(node.content, Content::List(_))))
    }

    /// `table` is the content of `node`.
    fn read_range(column: &FullKey, node: &Node, table: &Table) -> Result<(Self, String), Problem> {
        let key = &column.name;
        table.only(&[&RANGE_FIELDS[..], &["value"], &MARK_FIELDS].concat())?;
        let fix = "a range is { from = a, to = b, step = c }, and a marked value has `value`";
        let part = |name: &str| match table.get(name) {
            Some(part) => part.scalar(),
            None => Err(node.problem(format!("{key}: `{name}` is missing; {fix}"))),
        };
        let from = part("from")?;
        let to = part("to")?;
        let step = match table.get("factor") {
            Some(factor) if table.get("step").is_some() => {
                return Err(factor.problem(format!("{key}: write `step` or `factor`, not both")));
            }
            Some(factor) => RangeStep::Multiply(factor.scalar()?),
            None => RangeStep::Add(part("step")?),
        };
        let (by, amount) = match step {
            RangeStep::Add(amount) => ("by", amount),
            RangeStep::Multiply(amount) => ("by a factor of", amount),
        };
        let steps = column.steps([from, to], step, MOST_POINTS);
        let mut values = Vec::new();
        for value in steps.map_err(|problem| node.problem(format!("{key}: {problem}")))? {
            values.push(Assignment::in_file(column, value, node, &[from, to, amount]));
        }
        Ok((Self::unmarked(column, values, true), format!("{from} to {to} {by} {amount}")))
    }

    /// The argument of `--set`: `KEY=VALUE`, `KEY=A,B`, or the right side as in a file.
    pub(super) fn from_flag(catalog: &Catalog, flag: &str) -> Result<Self, Problem> {
        let place = GivenAt::Flag(flag.into());
        let Some((name, text)) = flag.split_once('=') else {
            return Err(place.problem("write KEY=VALUE, such as cache.size=400kB"));
        };
        let at_flag = |problem: Problem| place.problem(problem);
        let column = catalog.find_column(name.trim()).map_err(at_flag)?;
        let node = flag_node(text.trim()).map_err(at_flag)?;
        let mut given = Self::read(catalog, &column, &node).map_err(at_flag)?;
        given.refuse_alternatives("on the command line; write it in the file").map_err(at_flag)?;
        for assignment in &mut given.values {
            assignment.at = place.clone();
        }
        given.refuse_repeats()?;
        Ok(given)
    }

    pub(super) fn refuse_repeats(&self) -> Result<(), Problem> {
        let mut seen = HashSet::new();
        for set in &self.values {
            if !seen.insert(&set.value) {
                let message =
                    format!("{}: the list has the same value twice; remove one", self.key);
                return Err(set.at.problem(message));
            }
        }
        Ok(())
    }

    pub(super) fn contains(&self, value: &Value) -> bool {
        self.values.iter().any(|assignment| assignment.value == *value)
    }
}

/// The right side of a `--set`, as a file would have it.
fn flag_node(text: &str) -> Result<Node, Problem> {
    if text.starts_with(['[', '{', '"', '\'']) {
        match Table::parse(&format!("value = {text}")) {
            Ok(mut table) => return Ok(table.fields.remove(0).node),
            Err(problem) if text.starts_with('{') && !text.starts_with(EACH_SEED) => {
                return Err(problem);
            }
            Err(_) => {}
        }
    }
    let word = |word: &str| Node { span: 0..0, content: Content::Text(word.trim().to_owned()) };
    if !text.contains([',', '[']) || std::path::Path::new(text).is_file() {
        return Ok(word(text));
    }
    let mut items = Vec::new();
    for item in text.trim_matches(['[', ']']).split(',') {
        items.push(word(item.trim().trim_matches('"')));
    }
    Ok(Node { span: 0..0, content: Content::List(items) })
}

/// For a key that takes a list: whether lists lie one level deeper than it needs.
fn is_axis_of_lists(kind: Kind, node: &Node) -> bool {
    let mut depth = 0;
    let mut inner = node;
    while let Content::List(items) = &inner.content
        && let Some(first) = items.first()
    {
        depth += 1;
        inner = first;
    }
    let needed = if kind == Kind::Places { 2 } else { 1 };
    depth > needed
}

/// A list as one text, with commas between single values and semicolons between lists.
fn flattened(node: &Node) -> Result<String, Problem> {
    let Content::List(items) = &node.content else { return Ok(node.scalar()?.to_owned()) };
    let has_lists = items.iter().any(|item| matches!(item.content, Content::List(_)));
    let texts = items.iter().map(flattened).collect::<Result<Vec<_>, _>>()?;
    Ok(texts.join(if has_lists { "; " } else { ", " }))
}
