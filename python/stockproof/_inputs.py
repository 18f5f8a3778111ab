"""Python's values as the JSON, settings and tables that the library reads."""

import csv
import json
import math
import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

FilePath = str | os.PathLike[str]
Scenario = Mapping[str, Any] | FilePath
Changes = Mapping[str, Any] | None
Names = str | Iterable[str] | None
Formula = Callable[[Any], float | Mapping[str, Any]]


class Record(dict[str, Any]):
    """A JSON object whose keys are also attributes."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"no {name!r}; there are {', '.join(self)}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


def parse(text: str) -> Any:
    return json.loads(text, object_hook=Record)


class Encoder:
    """Writes JSON, and keeps each function that it meets as a named policy."""

    def __init__(self) -> None:
        self.policies: dict[str, Callable[..., Any]] = {}

    def text(self, value: Any) -> str:
        return json.dumps(self._plain(value), allow_nan=False)

    def _plain(self, value: Any) -> Any:
        if callable(value):
            value = {"function": value}
        if isinstance(value, Mapping):
            members = dict(value)
            if callable(members.get("function")):
                members = {"type": "custom", "name": self._keep(members.pop("function")), **members}
            return {str(key): self._plain(member) for key, member in members.items()}
        if hasattr(value, "tolist"):
            return self._plain(value.tolist())
        if isinstance(value, list | tuple | range):
            return [self._plain(entry) for entry in value]
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        if value is None or isinstance(value, str | int | float):
            return value
        raise ValueError(f"a scenario cannot hold {value!r}")

    def _keep(self, function: Callable[..., Any]) -> str:
        name = f"{getattr(function, '__name__', type(function).__name__)} {len(self.policies) + 1}"
        self.policies[name] = function
        return name


def scenario_options(
    scenario: Scenario, changes: Changes, seed: int | None, threads: int | None
) -> dict[str, object]:
    encoder = Encoder()
    options: dict[str, object]
    if isinstance(scenario, Mapping):
        options = {"text": encoder.text(scenario)}
    elif isinstance(scenario, str | os.PathLike):
        options = {"file": Path(scenario)}
    else:
        raise ValueError(f"a scenario is a dict or a path, not {scenario!r}")
    settings = {**(changes or {}), **({} if seed is None else {"run.seed": seed})}
    options["changes"] = [f"{path}={encoder.text(value)}" for path, value in settings.items()]
    # Threads would only queue for the GIL.
    return options | {"policies": encoder.policies, "threads": 1 if encoder.policies else threads}


def claims_from(formula: Formula | None) -> Callable[[str], str] | None:
    if formula is None:
        return None

    def claims(scenario: str) -> str:
        values = formula(parse(scenario))
        return Encoder().text(values if isinstance(values, Mapping) else {"cost": values})

    return claims


def listed(names: Names) -> list[str] | None:
    if names is None:
        return None
    return names.split(",") if isinstance(names, str) else list(names)


def is_missing(value: object) -> bool:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return True
    return isinstance(value, float) and math.isnan(value)


def numbers(name: str, values: Iterable[Any] | None) -> list[float] | None:
    if values is None:
        return None
    if getattr(getattr(values, "dtype", None), "kind", "") in ("M", "m"):
        raise ValueError(f"{name}: give numbers, such as days since the first date")
    try:
        return [math.nan if is_missing(value) else float(value) for value in values]
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name}: must be a list of numbers; {error}") from None


def write_table(rows: Any, file: Path) -> Path:
    """Saves a DataFrame or a list of dicts as CSV."""
    records = rows.to_dict("records") if hasattr(rows, "to_dict") else list(rows)
    encoder = Encoder()

    def cell(value: object) -> str:
        if is_missing(value):
            return ""
        if isinstance(value, Mapping | list | tuple | bool):
            return encoder.text(value)
        return str(value)

    columns = list(dict.fromkeys(key for record in records for key in record))
    with file.open("w", newline="", encoding="utf-8") as stream:
        writer = csv.writer(stream)
        writer.writerow(columns)
        writer.writerows([cell(record.get(key)) for key in columns] for record in records)
    if encoder.policies:
        raise ValueError("a table cannot hold a function; put it in the scenario or the grid")
    return file
