//! The JSON Schema of a whole experiment file: the scenario's, with that of all that is shown.

use crate::experiment::entries::{EntryKey, Shape, labels, words};
use crate::experiment::paired_test::TESTS;
use crate::experiment::{self, Catalog, VARIANT, claims, metric};
use crate::report::presentation::{figure_entry, style, table};
use crate::scenario::Owner;
use crate::schemes::Registry;
use serde_json::{Value as Json, json};

const SECTIONS: &[EntryKey] = &[
    ("test", Shape::Word(|| words(TESTS)), "The test behind every p value"),
    ("labels", Shape::Labels, "Names for schemes, variants, metrics, keys and values"),
    ("style", Shape::Table(&[style::SETTINGS], &[]), "The style of all figures"),
    (
        "metric",
        Shape::ByName(&Shape::Table(&[metric::SETTINGS], &["formula"])),
        "Metrics of the file's own",
    ),
];
const ENTRIES: &[EntryKey] = &[
    ("figure", Shape::Many(&Shape::Table(figure_entry::SETTINGS, &["name"])), "A figure"),
    ("table", Shape::Many(&Shape::Table(&[table::SETTINGS], &["name", "metrics"])), "A table"),
    (
        "claim",
        Shape::Many(&Shape::Table(&[claims::entry::SETTINGS], &["id"])),
        "A statement to be judged",
    ),
];

/// The file names its classes, so their keys cannot be listed.
const OF_CLASS: &str = "^class(\\.|$)";

pub(super) fn schema(registry: &Registry) -> Json {
    let catalog = Catalog::new(registry);
    let listed = catalog.keys.iter().filter(|key| !matches!(key.owner(), Owner::Class(_)));
    let mut keys: Vec<&str> = listed.map(|key| key.name.as_str()).collect();
    keys.push(VARIANT);
    let metrics: Vec<String> =
        metric::reported(registry).into_iter().map(|metric| metric.name).collect();
    let mut schema = experiment::schema::schema(&catalog);
    let definitions = &mut schema["definitions"];
    definitions["a-metric"] = json!({ "enum": metrics });
    definitions["a-key"] =
        json!({ "anyOf": [{ "enum": keys }, { "type": "string", "pattern": OF_CLASS }] });
    definitions["some-keys"] = selection(&keys, false);
    definitions["a-side"] = selection(&keys, true);
    let value = of_shape(Shape::Table(&[labels::VALUE_SETTINGS], &["text"]), true);
    let label = json!({ "anyOf": [{ "type": "string" }, value, reference("some-labels")] });
    definitions["some-labels"] = json!({ "type": "object", "additionalProperties": label });

    for (name, property) in properties(&[SECTIONS, ENTRIES], true) {
        schema["properties"][name] = property;
    }
    // Only a file without metrics of its own lets a schema tell a misspelt one.
    schema["if"] = json!({ "not": { "required": ["metric"] } });
    schema["then"] = json!({ "properties": properties(&[ENTRIES], false) });
    schema
}

fn reference(name: &str) -> Json {
    json!({ "$ref": format!("#/definitions/{name}") })
}

fn closed(properties: impl serde::Serialize) -> Json {
    json!({ "type": "object", "properties": properties, "additionalProperties": false })
}

fn properties(settings: &[&[EntryKey]], any_metric: bool) -> serde_json::Map<String, Json> {
    let mut properties = serde_json::Map::new();
    for &(name, shape, about) in settings.iter().copied().flatten() {
        let mut property = of_shape(shape, any_metric);
        property["description"] = json!(about);
        properties.insert(name.to_owned(), property);
    }
    properties
}

fn of_shape(shape: Shape, any_metric: bool) -> Json {
    let inner = |shape: &Shape| of_shape(*shape, any_metric);
    match shape {
        Shape::Text => json!({ "type": "string" }),
        Shape::Scalar => json!({ "type": ["string", "number", "boolean"] }),
        Shape::Switch => json!({ "type": "boolean" }),
        Shape::Count => json!({ "type": "integer", "minimum": 1 }),
        Shape::Word(words) => json!({ "enum": words() }),
        Shape::Metric if any_metric => {
            json!({ "anyOf": [reference("a-metric"), inner(&Shape::Text)] })
        }
        Shape::Metric => json!({ "anyOf": [reference("a-metric")] }),
        Shape::Key => json!({ "anyOf": [reference("a-key"), { "const": "sweep" }] }),
        Shape::Quantity => {
            json!({ "anyOf": [inner(&Shape::Metric), reference("a-key"), { "const": "time" }] })
        }
        Shape::Many(item) => {
            json!({ "anyOf": [inner(item), { "type": "array", "items": inner(item) }] })
        }
        Shape::Range => {
            json!({ "type": "array", "items": inner(&Shape::Scalar), "minItems": 2, "maxItems": 2 })
        }
        Shape::Where => json!({ "anyOf": [reference("some-keys")] }),
        Shape::Side => json!({ "anyOf": [inner(&Shape::Scalar), reference("a-side")] }),
        Shape::Labels => json!({ "anyOf": [reference("some-labels")] }),
        Shape::ByName(value) => json!({ "type": "object", "additionalProperties": inner(value) }),
        Shape::Table(settings, required) => {
            let mut table = closed(properties(settings, any_metric));
            table["required"] = json!(required);
            table
        }
    }
}

/// A table of keys with their values. A key may be dotted, or stand in quotes as one name.
fn selection(keys: &[&str], has_metric: bool) -> Json {
    let values = json!({ "type": ["string", "number", "boolean", "array"] });
    let mut table = closed(json!({}));
    for key in keys {
        table["properties"][key] = values.clone();
        let mut place = &mut table;
        for part in key.split('.') {
            if place.is_null() {
                *place = closed(json!({}));
            }
            place = &mut place["properties"][part];
        }
        *place = values.clone();
    }
    table["patternProperties"][OF_CLASS] = json!({});
    if has_metric {
        table["properties"]["metric"] = json!({ "type": "string" });
    }
    table
}
