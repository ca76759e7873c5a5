//! The JSON Schema of an experiment file, for editors: its scenario and its sweeps.

use super::{Catalog, FullKey};
use crate::scenario::Kind;
use crate::sim::Metric;
use serde_json::{Value as Json, json};

pub(crate) fn schema(catalog: &Catalog) -> Json {
    let text = json!({ "type": "string" });
    let count = json!({ "type": "integer", "minimum": 1 });
    let metrics: Vec<&str> = Metric::ALL.iter().map(|metric| metric.name()).collect();
    let mut rule = table(json!({
        "min": count, "max": count, "metric": { "enum": metrics }, "precision": { "type": ["string", "number"] },
    }));
    rule["required"] = json!(["min", "max", "metric", "precision"]);
    let seed = json!({ "type": "integer", "minimum": 0 });
    let list = json!({ "type": "array", "items": seed, "minItems": 1 });
    let mut range = table(json!({ "from": seed, "to": seed, "step": count }));
    range["required"] = json!(["from", "to"]);
    let seeds = json!({
        "description": "How many seeds, which ones, or a precision to reach",
        "anyOf": [count, list, range, rule],
    });

    let mut definitions = json!({});
    let mut sections = json!({});
    for column in catalog.keys.iter() {
        let mut path = column.name.split('.');
        let section = path.next().unwrap_or_default();
        sections[section] = json!({ "$ref": format!("#/definitions/{section}") });
        let mut place = &mut definitions[section];
        for part in path {
            if !place.is_object() {
                *place = table(json!({}));
            }
            place = match part {
                "NAME" => &mut place["additionalProperties"],
                _ => &mut place["properties"][part],
            };
        }
        *place = key(column);
    }
    let scenario_with = |fields: Json| {
        let mut properties = sections.clone();
        for (name, field) in fields.as_object().into_iter().flatten() {
            properties[name] = field.clone();
        }
        table(properties)
    };
    let one_or_more = |item: Json| json!({ "anyOf": [item, { "type": "array", "items": item }] });
    let quick = scenario_with(json!({ "seeds": seeds }));
    let sweep = scenario_with(json!({
        "description": text,
        "seeds": seeds,
        "quick": quick,
        "robust": { "type": "boolean", "description": "Whether --robust judges the claims over this sweep" },
        "zip": one_or_more(json!({ "type": "array", "items": text })),
        "exclude": one_or_more(scenario_with(json!({ "variant": one_or_more(text.clone()) }))),
        "variant": { "type": "array", "items": scenario_with(json!({ "label": text })) },
    }));
    let mut schema = scenario_with(json!({
        "title": text,
        "description": text,
        "seeds": seeds,
        "quick": quick,
        "sweep": { "type": "object", "additionalProperties": sweep },
    }));
    schema["$schema"] = json!("http://json-schema.org/draft-07/schema#");
    schema["title"] = json!("hopsweep experiment");
    schema["definitions"] = definitions;
    schema
}

fn table(properties: Json) -> Json {
    json!({ "type": "object", "properties": properties, "additionalProperties": false })
}

fn key(key: &FullKey) -> Json {
    let single = match key.kind {
        Kind::Choice(_) | Kind::Scheme | Kind::Policy => json!({ "enum": key.words }),
        Kind::Switch => json!({ "type": "boolean" }),
        Kind::Places | Kind::Nodes => json!({ "type": ["array", "string", "integer"] }),
        Kind::Columns(_) => json!({ "type": ["array", "string"] }),
        Kind::Path => json!({ "type": "string" }),
        _ => json!({ "type": ["string", "number"], "minimum": key.min, "maximum": key.max }),
    };
    let list = json!({ "type": "array", "items": single, "minItems": 1 });
    let amount = json!({ "type": ["string", "number"] });
    let range = table(json!({ "from": amount, "to": amount, "step": amount, "factor": amount }));
    let marked_or_range = table(json!({
        "value": { "anyOf": [single, list] },
        "from": amount, "to": amount, "step": amount, "factor": amount,
        "paper": { "type": "string", "description": "Where the paper gives this value" },
        "assumed": { "type": "string", "description": "Why this value is assumed" },
        "or": {
            "anyOf": [single, { "type": "array", "items": { "anyOf": [single, list, range] }, "minItems": 1 }],
            "description": "Alternatives, under each of which --robust judges the claims again",
        },
        "no_alternative": { "type": "string", "description": "Why this value has no alternative" },
    }));
    let default = if key.default.is_empty() { "none" } else { key.default };
    json!({
        "description": format!("{}. Default: {default}", key.about),
        "anyOf": [single, list, marked_or_range],
    })
}
