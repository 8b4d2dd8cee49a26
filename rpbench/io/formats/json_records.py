"""JSON objects that hold the rows of a table: keyed by their ids, or wrapped with other facts."""

from typing import Any

import pandas as pd

from rpbench.io.tables.names import PLAIN, named_ends


def records_within(document: Any) -> pd.DataFrame | None:
    """The table, if the document is of such a kind."""
    if not isinstance(document, dict) or not document:
        return None
    if _are_keyed_records(document):
        return _keyed_table(document)
    tables = [
        value
        for value in document.values()
        if _are_records(value) or (isinstance(value, dict) and _are_keyed_records(value))
    ]
    if len(tables) != 1:
        return None
    return _keyed_table(tables[0]) if isinstance(tables[0], dict) else pd.DataFrame(tables[0])


def _are_records(values: Any) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(v, dict) for v in values)


def _are_keyed_records(document: dict[str, Any]) -> bool:
    """Not each vertex's neighbours, whose keys are alike inside and out; nor a table's columns."""
    records = list(document.values())
    titles_ends = any(ends.certainty >= PLAIN for ends in named_ends(list(document)))
    if not _are_records(records) or titles_ends:
        return False
    fields = dict.fromkeys(field for record in records for field in record)
    if not fields.keys().isdisjoint(document) or all(map(str.isdecimal, fields)):
        return False
    has_words = any(isinstance(v, str | list) for record in records for v in record.values())
    return bool(named_ends(list(fields))) or (has_words and len(records) >= len(fields))


def _keyed_table(document: dict[str, Any]) -> pd.DataFrame:
    """Where each record has one list and no two ends, it is a vertex with its neighbours."""
    frame = pd.DataFrame(list(document.values()))
    lists = [title for title, cells in frame.items() if any(isinstance(c, list) for c in cells)]
    if len(lists) != 1 or named_ends(list(frame.columns)):
        return frame
    return pd.DataFrame({"source": list(document), "target": frame[lists[0]]})
