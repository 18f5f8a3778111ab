"""The program's commands, as functions.

A `scenario` is a dict or the path of a file. `changes` maps dotted paths to new values, as `--set`
does. `seed` picks the random numbers, and `threads` defaults to every core. Bad input raises
`ValueError`, and valid input that has no answer raises `NoAnswer`.
"""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from . import _core
from ._histories import as_file, reading_arguments, with_dates
from ._inputs import (
    Changes,
    FilePath,
    Formula,
    Names,
    Scenario,
    claims_from,
    listed,
    numbers,
    scenario_options,
    write_table,
)
from ._results import (
    Analysis,
    Fit,
    NextOrder,
    Optimum,
    Plan,
    Result,
    Simulation,
    Stress,
    Sweep,
    Validation,
)

_Kind = TypeVar("_Kind", bound=Result)
_KEYWORDS = _core.command_keywords()


def _run(
    kind: type[_Kind],
    command: str,
    source: Mapping[str, object],
    arguments: Mapping[str, Any] | None = None,
    /,
    **options: object,
) -> _Kind:
    """Passes on those of a function's `arguments` that the table of commands names."""
    for keyword, is_list in _KEYWORDS[command].items():
        value = (arguments or {})[keyword]
        options[keyword] = listed(value) if is_list else value
    shown = "".join(
        f", {key}={value!r}" for key, value in options.items() if value and not callable(value)
    )
    first = repr(str(source["file"])) if command == "fit" and "file" in source else "..."
    call = f"stockproof.{command.replace('-', '_')}({first}{shown})"
    return kind(_core.run(command, **source, **options), call)


def simulate(
    scenario: Scenario,
    *,
    changes: Changes = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Simulation:
    """Estimates every metric by simulation, with a 95% confidence interval."""
    return _run(Simulation, "simulate", scenario_options(scenario, changes, seed, threads))


def analyze(
    scenario: Scenario,
    *,
    changes: Changes = None,
    solver: str | None = None,
    distribution: bool = False,
) -> Analysis:
    """Works out every metric by formulas, and raises `NoAnswer` if no solver applies.

    `solver` names the one to use. `distribution` adds the long-run distribution of net inventory.
    """
    source = scenario_options(scenario, changes, None, None)
    return _run(Analysis, "analyze", source, locals())


def validate(
    scenario: Scenario,
    *,
    formula: Formula | None = None,
    solver: str | None = None,
    changes: Changes = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Validation:
    """Checks simulation, analysis and claims against each other.

    `formula` takes the scenario, and returns its cost or a dict of metrics.
    """
    source = scenario_options(scenario, changes, seed, threads)
    return _run(Validation, "validate", source, locals(), formula=claims_from(formula))


def optimize(
    scenario: Scenario,
    *,
    fix: Names = None,
    method: str | None = None,
    solver: str | None = None,
    min_fill_rate: float | None = None,
    free: Names = None,
    exact: bool = False,
    changes: Changes = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Optimum:
    """Finds the cheapest parameters, by a solver where that is quick, or else by simulation.

    `fix` names parameters to hold at the scenario's values, and `free="max_order"` chooses the cap
    too. `method` names a heuristic, or is "simulation", or is "all" to compare kinds of policy.
    `min_fill_rate` allows only policies that serve this share of demand at once. `exact` asks for
    a solver's answer, however long it takes.
    """
    source = scenario_options(scenario, changes, seed, threads)
    return _run(Optimum, "optimize", source, locals())


def next_order(scenario: Scenario, *, changes: Changes = None) -> NextOrder:
    """Finds what to order now, given the initial stock."""
    return _run(NextOrder, "next-order", scenario_options(scenario, changes, None, None))


def sweep(
    scenario: Scenario,
    *,
    task: str | None = None,
    grid: Mapping[str, Any] | None = None,
    cases: Any = None,
    formula: Formula | None = None,
    out: FilePath | None = None,
    resume: bool = False,
    force: bool = False,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    details: Names = None,
    fix: Names = None,
    method: str | None = None,
    solver: str | None = None,
    min_fill_rate: float | None = None,
    free: Names = None,
    exact: bool = False,
    changes: Changes = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Sweep:
    """Runs a task over a grid or cases: a CSV or .xlsx file, a DataFrame or a list of dicts.

    The task is "simulate" by default, or "validate" if there is a formula. `grid` maps paths to
    lists of values. `out` also writes the rows to a .csv or .jsonl file, which `resume` completes
    and `force` replaces. `decimal`, `sheet` and `encoding` say how to read the cases, and `details`
    names figures of the solver that get a column. The other keywords are those of the task.
    """
    if grid is not None:
        changes = {**(changes or {}), "sweep": grid}
    with tempfile.TemporaryDirectory() as folder:
        if cases is not None and not isinstance(cases, str | os.PathLike):
            cases, decimal = write_table(cases, Path(folder, "cases.csv")), "point"
        task = task or ("validate" if formula else "simulate")
        source = scenario_options(scenario, changes, seed, threads)
        return _run(Sweep, "sweep", source, locals(), formula=claims_from(formula), force=force)


def stress(
    scenario: Scenario,
    *,
    policies: Mapping[str, Any] | None = None,
    changes: Changes = None,
    seed: int | None = None,
    threads: int | None = None,
) -> Stress:
    """Runs named policies through the scenario's variants, shocks and breaking points."""
    if policies is not None:
        changes = {**(changes or {}), "stress.policies": policies}
    return _run(Stress, "stress", scenario_options(scenario, changes, seed, threads))


def plan(
    scenario: Scenario,
    history: Any,
    *,
    items: Any = None,
    holdout: int | None = None,
    out: FilePath | None = None,
    force: bool = False,
    stock_column: str | None = None,
    changes: Changes = None,
    seed: int | None = None,
    threads: int | None = None,
    **reading: Names,
) -> Plan:
    """Finds today's order for each item of a history.

    `history` is a CSV or .xlsx file, a DataFrame, a dict of columns, or one item's quantities, such
    as a Series. `items` is a file, a DataFrame or a list of dicts, with today's stock and whatever
    else differs by item. `holdout` replays the last periods from earlier data alone. `out` is a
    .csv or .xlsx file to write, which only `force` replaces. `stock_column` and the `reading`
    keywords say how to read the history, as in docs/reference/histories.md.
    """
    arguments = reading_arguments("plan", reading)
    history = with_dates(history)
    if not isinstance(history, str | os.PathLike | Mapping) and not hasattr(history, "columns"):
        quantities = numbers("history", history) or []
        history = {"period": range(1, len(quantities) + 1), "quantity": quantities}
    with tempfile.TemporaryDirectory() as folder:
        history = as_file(history, Path(folder, "history"))
        items = as_file(items, Path(folder, "items"))
        if items is not None and not isinstance(items, str | os.PathLike):
            items = write_table(items, Path(folder, "items"))
        arguments |= {"history": history, "items": items, "holdout": holdout, "out": out}
        source = scenario_options(scenario, changes, seed, threads)
        return _run(Plan, "plan", source, arguments | {"stock_column": stock_column}, force=force)


def fit(
    data: FilePath | Mapping[str, Iterable[Any]] | Iterable[Any] | None = None,
    *,
    times: Iterable[float] | None = None,
    time_unit: str | None = None,
    models: Names = None,
    threads: int | None = None,
    **reading: Names,
) -> Fit:
    """Fits and ranks demand models.

    `data` is a CSV or .xlsx file, a DataFrame, a dict of columns, or quantities by period, such as
    a Series, which keeps its dates if it has a row for every day, week or month.
    With `times`, the times of events, it is their sizes and may be left out. `time_unit` names the
    unit of such an array, and `models` the only models to try. The `reading` keywords, such as
    `column` and `date_order`, say how to read a table, as in docs/reference/histories.md.
    """
    arguments = reading_arguments("fit", reading) | {"models": models}
    if times is None and time_unit is None:
        data = with_dates(data)
    with tempfile.TemporaryDirectory() as folder:
        data = as_file(data, Path(folder, "data"))
        source: dict[str, object]
        if isinstance(data, str | os.PathLike):
            if times is not None or time_unit is not None:
                raise ValueError("times and time_unit go with an array, and not with a table")
            source = {"file": Path(data)}
        else:
            if any(reading.values()):
                raise ValueError("column, kind and the like go with a table; give events as times=")
            source = {"quantities": numbers("data", data), "times": numbers("times", times)}
        return _run(Fit, "fit", source | {"threads": threads}, arguments, time_unit=time_unit)


def formula(
    name: str, parameters: Mapping[str, Any] | FilePath | None = None, /, **more: Any
) -> Result:
    """Works out a textbook formula. Its parameters are keywords, a dict or a JSON file."""
    if isinstance(parameters, str | os.PathLike):
        parameters = dict(json.loads(Path(parameters).read_bytes()))

    def word(key: str, value: Any) -> str:
        several = isinstance(value, Iterable) and not isinstance(value, str)
        return f"{key}={','.join(map(str, value)) if several else value}"

    words = [word(key, value) for key, value in {**(parameters or {}), **more}.items()]
    return _run(Result, "formula", {"words": [name, *words]})


def formulas() -> Result:
    """Lists the formulas and their parameters."""
    return _run(Result, "formula", {"words": []})


def example(name: str) -> Any:
    """An example scenario as a dict, or a .csv example as text."""
    text = _core.example(name)
    return text if name.endswith(".csv") else json.loads(text)


def examples() -> list[str]:
    """The names that `example` takes."""
    return _core.example_names()


def schema() -> dict[str, Any]:
    """The JSON Schema of a scenario."""
    return dict(json.loads(_core.schema()))
