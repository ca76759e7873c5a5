"""Checks the files that other tools read: runs.parquet with pandas and pyarrow, and the JSON Schema.

Usage: readers.py SCHEMA.json RESULTS_FOLDER
"""

import json
import sys
import tomllib
from pathlib import Path

import jsonschema
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

FIGURE = "[[figure]]\nname = 'f'\nx = 'cache.size'\n"
CLAIM = "[[claim]]\nid = 'c'\nmetric = 'hops'\n"
RIGHT = [
    FIGURE + "y = ['hops']\nwhere.scheme.name = ['zone']\nlegend = 'right'",
    FIGURE + "y = 'cost'\n[metric.cost]\nformula = 'hops'",
    FIGURE + "overlay = [{ file = 'a.csv' }]\npanel = [{ y_range = [0, '1 s'] }]",
    CLAIM + "above = ['zone', 3, { metric = 'bytes', 'cache.size' = 1 }]",
    "[labels]\n'cache.size = 0' = { text = 'none', last = true }\ncache.size = 'C'",
    "seeds = [3, 7]\nsweep.s.cache.size = { from = 1, to = 8, factor = 2 }",
]
WRONG = [
    FIGURE + "y = 'hopps'",
    FIGURE + "y = 'hops'\nkind = 'pie'",
    FIGURE + "y = 'hops'\nwhere.cache.sise = 1",
    FIGURE + "panel = [{ y = 'hops', ylog = true }]",
    FIGURE + "y_range = [1]",
    "[[table]]\nname = 't'",
    "[[table]]\nname = 't'\nmetrics = 'hops'\nrank = 'high'",
    CLAIM + "rises = 'cache.sise'",
    CLAIM + "by = { form = '3 %' }",
    "style.font = 'comic'",
    "metric.cost.label = 'Cost'",
]


def check_parquet(folder: Path) -> None:
    """The file holds what runs.csv holds, and can be filtered, sorted and grouped."""
    path = folder / "runs.parquet"
    table = pq.read_table(path)
    assert table.schema.field("scheme.name").type == pa.string(), table.schema
    expected = pd.read_csv(folder / "runs.csv")
    scheme = expected["scheme.name"].iloc[-1]
    rows = (expected["scheme.name"] == scheme).sum()
    assert table.filter(pc.equal(table["scheme.name"], scheme)).num_rows == rows
    assert table.sort_by("sweep")["sweep"].to_pylist() == sorted(expected["sweep"])
    sweep = expected["sweep"].iloc[0]
    chosen = pd.read_parquet(path, filters=[("sweep", "==", sweep)])
    assert len(chosen) == (expected["sweep"] == sweep).sum()
    columns = ["sweep", "scheme.name", "seed", "requests", "hit_ratio", "latency"]
    frame = pd.read_parquet(path)
    assert list(frame.columns) == list(expected.columns)
    pd.testing.assert_frame_equal(frame[columns], expected[columns], rtol=1e-12)


def check_schema(path: Path) -> None:
    """The schema takes what hopsweep takes, and finds mistakes inside entries."""
    validator = jsonschema.Draft7Validator(json.loads(path.read_text()))
    for text in RIGHT:
        validator.validate(tomllib.loads(text))
    for text in WRONG:
        assert not validator.is_valid(tomllib.loads(text)), text


def main() -> None:
    check_schema(Path(sys.argv[1]))
    folders = [path.parent for path in Path(sys.argv[2]).glob("*/runs.parquet")]
    assert folders, "there are no results to read"
    for folder in folders:
        check_parquet(folder)


if __name__ == "__main__":
    main()
