//! What stands right of a key: a value, a list or a range, perhaps marked as a paper's or as assumed.

use super::document::{Content, Node, Table};
use super::{Alternative, Catalog, FullKey, MARK_FIELDS, Provenance, limits::MOST_POINTS};
use crate::problem::{Problem, Span};
use crate::scenario::{Kind, RangeStep, Value};
use std::{collections::HashSet, rc::Rc};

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
    fn unmarked(key: Rc<str>, values: Vec<Assignment>, is_axis: bool) -> Self {
        Self { key, values, is_axis, mark: None, others: Vec::new() }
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
        let key: Rc<str> = column.name.as_str().into();
        let assign = |value, node: &Node, texts: &[&str]| Assignment {
            key: key.clone(),
            value,
            at: GivenAt::File(node.span.clone()),
            doubt: texts.iter().find_map(|text| column.doubt(text)).map(Rc::from),
        };
        let Content::Table(table) = &node.content else {
            let written: Vec<String> = node.list().iter().flat_map(flattened).collect();
            let written = written.join(if column.kind == Kind::Places { "; " } else { ", " });
            if column.kind.is_list() {
                let (items, is_axis) = lists(column.kind, node);
                let mut values = Vec::new();
                for item in items {
                    let value = catalog
                        .parse(column, &flattened(item)?)
                        .map_err(|message| item.problem(message))?;
                    values.push(assign(value, item, &[]));
                }
                return Ok((Self::unmarked(key, values, is_axis), written));
            }
            let read = |item: &Node| {
                let text = item.scalar().map_err(|_| {
                    item.problem(format!("{key}: a list holds single values, such as [a, b]"))
                })?;
                let value = catalog.parse(column, text).map_err(|message| item.problem(message))?;
                Ok(assign(value, item, &[text]))
            };
            let values = node.list().iter().map(read).collect::<Result<Vec<_>, Problem>>()?;
            if values.is_empty() {
                return Err(node.problem(format!("{key}: the list is empty; give it a value")));
            }
            let is_axis = matches!(node.content, Content::List(_));
            return Ok((Self::unmarked(key, values, is_axis), written));
        };
        if let Some(value) = table.get("value") {
            table.only(&[&["value"][..], &MARK_FIELDS].concat())?;
            if matches!(value.content, Content::Table(_)) {
                return Err(value.problem("write `from`, `to` and `step` in place of `value`"));
            }
            Self::read_values(catalog, column, value)
        } else {
            table.only(&[&RANGE_FIELDS[..], &["value"], &MARK_FIELDS].concat())?;
            let part = |name| {
                let fix =
                    "a range is { from = a, to = b, step = c }, and a marked value has `value`";
                let missing = || node.problem(format!("{key}: `{name}` is missing; {fix}"));
                table.get(name).ok_or_else(missing)?.scalar()
            };
            let (from, to) = (part("from")?, part("to")?);
            let (step, by, amount) = match (table.get("step"), table.get("factor")) {
                (Some(_), Some(factor)) => {
                    return Err(
                        factor.problem(format!("{key}: write `step` or `factor`, not both"))
                    );
                }
                (None, Some(_)) => {
                    (RangeStep::Multiply(part("factor")?), "by a factor of", part("factor")?)
                }
                (_, None) => (RangeStep::Add(part("step")?), "by", part("step")?),
            };
            let steps = column.steps([from, to], step, MOST_POINTS);
            let steps = steps.map_err(|message| node.problem(format!("{key}: {message}")))?;
            let values =
                steps.into_iter().map(|value| assign(value, node, &[from, to, amount])).collect();
            let written = format!("{from} to {to} {by} {amount}");
            Ok((Self::unmarked(key.clone(), values, true), written))
        }
    }

    /// The argument of `--set`: `KEY=VALUE`, `KEY=A,B`, or the right side as in a file.
    pub(super) fn from_flag(catalog: &Catalog, flag: &str) -> Result<Self, Problem> {
        let place = GivenAt::Flag(flag.into());
        let (name, text) = flag
            .split_once('=')
            .ok_or_else(|| place.problem("write KEY=VALUE, such as cache.size=400kB"))?;
        let column = catalog.find_column(name.trim()).map_err(|message| place.problem(message))?;
        let text = text.trim();
        let word = |word: &str| Node { span: 0..0, content: Content::Text(word.trim().to_owned()) };
        let as_in_a_file = Table::parse(&format!("value = {text}"))
            .map(|table| table.fields.into_iter().next().map(|field| field.node));
        let node = match as_in_a_file {
            Ok(Some(node)) if text.starts_with(['[', '{', '"', '\'']) => node,
            Err(problem) if text.starts_with('{') && !text.starts_with(EACH_SEED) => {
                return Err(place.problem(problem.message));
            }
            _ if !text.contains([',', '[']) || std::path::Path::new(text).is_file() => word(text),
            _ => {
                let items = text.trim_matches(['[', ']']).split(',');
                let items = items.map(|item| word(item.trim().trim_matches('"'))).collect();
                Node { span: 0..0, content: Content::List(items) }
            }
        };
        let mut given = Self::read(catalog, &column, &node)
            .map_err(|problem| place.problem(problem.message))?;
        given
            .refuse_alternatives("on the command line; write it in the file")
            .map_err(|problem| place.problem(problem.message))?;
        for assignment in &mut given.values {
            assignment.at = place.clone();
        }
        given.refuse_repeats()?;
        Ok(given)
    }

    pub(super) fn refuse_repeats(&self) -> Result<(), Problem> {
        let mut seen = HashSet::new();
        match self.values.iter().find(|assignment| !seen.insert(&assignment.value)) {
            Some(again) => Err(again
                .at
                .problem(format!("{}: the list has the same value twice; remove one", self.key))),
            None => Ok(()),
        }
    }

    pub(super) fn contains(&self, value: &Value) -> bool {
        self.values.iter().any(|assignment| assignment.value == *value)
    }
}

/// The values of a key that takes a list. It is an axis where lists lie one level deeper than it needs.
fn lists(kind: Kind, node: &Node) -> (&[Node], bool) {
    let (mut depth, mut inner) = (0, node);
    while let Content::List(items) = &inner.content
        && let Some(first) = items.first()
    {
        (depth, inner) = (depth + 1, first);
    }
    let is_axis = depth > if kind == Kind::Places { 2 } else { 1 };
    (if is_axis { node.list() } else { std::slice::from_ref(node) }, is_axis)
}

/// A list as one text, with commas between single values and semicolons between lists.
fn flattened(node: &Node) -> Result<String, Problem> {
    let Content::List(items) = &node.content else { return Ok(node.scalar()?.to_owned()) };
    let has_lists = items.iter().any(|item| matches!(item.content, Content::List(_)));
    let texts = items.iter().map(flattened).collect::<Result<Vec<_>, _>>()?;
    Ok(texts.join(if has_lists { "; " } else { ", " }))
}
