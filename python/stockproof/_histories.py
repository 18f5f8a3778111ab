"""Python's tables and series as the files of past demand that the library reads."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _core
from ._inputs import Names, listed, write_table


def with_dates(data: Any) -> Any:
    """A Series of days, weeks or months as a table, so that a pattern is tied to its calendar."""
    index: Any = getattr(data, "index", None)
    if hasattr(data, "columns") or not hasattr(index, "tz_localize"):
        return data
    dates = index.tz_localize(None)
    steps = set((dates[1:] - dates[:-1]).total_seconds() / 86400)
    if steps in ({1}, {7}) or (steps and steps <= {28, 29, 30, 31}):
        return data.set_axis(dates).rename_axis("date").to_frame("quantity")
    return data


def reading_arguments(command: str, reading: Mapping[str, Names]) -> dict[str, Any]:
    arguments: dict[str, Any] = dict.fromkeys(_core.history_keywords())
    if unknown := sorted(reading.keys() - arguments.keys()):
        known = list(arguments)
        raise TypeError(f"{command}() got the unknown keyword {unknown[0]!r}; it has {known}")
    arguments |= reading
    arguments["item_column"] = ",".join(listed(arguments["item_column"]) or []) or None
    return arguments


def as_file(data: Any, file: Path) -> Any:
    """Saves a DataFrame or a dict of columns. Anything else comes back as it is."""
    if isinstance(data, Mapping):
        rows = [dict(zip(data, row, strict=True)) for row in zip(*data.values(), strict=True)]
        return write_table(rows, file)
    if not hasattr(data, "columns"):
        return data
    keeps_index = data.index.name is not None or data.index.dtype.kind != "i"
    table = data.reset_index(drop=not keeps_index)
    # pandas writes plain columns far faster, and holds no copy of them.
    if all(
        kind.kind in "iufMb" or _is_text(table.iloc[:, i]) for i, kind in enumerate(table.dtypes)
    ):
        table.to_csv(file, index=False, header=[str(name) for name in table.columns])
        return file
    return write_table(table, file)


def _is_text(column: Any) -> bool:
    return set(map(type, column)) <= {str}
