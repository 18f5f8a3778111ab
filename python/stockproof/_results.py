"""The attributes of a result are the keys of the JSON output in docs/reference/commands.md."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import _core
from ._inputs import FilePath, parse
from ._inputs import Record as Record


def _flat(record: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, Mapping) and key != "demand":
            cells |= _flat(value, f"{prefix}{key}.")
        else:
            cells[prefix + key] = value
    return cells


class Result:
    """What every command returns. It prints as the tables of the program."""

    version: str

    def __init__(self, reply: _core.Reply, call: str) -> None:
        self._reply: _core.Reply | None = reply
        self._call = call
        self._json, self._text, self._html = reply.json(), reply.text(), reply.html()
        vars(self).update(parse(self._json))

    def __getattr__(self, name: str) -> Any:
        keys = ", ".join(key for key in vars(self) if not key.startswith("_"))
        raise AttributeError(f"this result has no {name!r}; it has {keys}")

    def __getitem__(self, key: str) -> Any:
        return vars(self)[key]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_reply": None}

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return self._html

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        whole: dict[str, Any] = json.loads(self._json)
        return whole

    def to_pandas(self, *, by_period: bool = False) -> Any:
        """The result's main table or its metrics by period, as a DataFrame."""
        try:
            import pandas  # type: ignore[import-untyped, import-not-found, unused-ignore]
        except ImportError:
            raise ImportError("to_pandas needs pandas: pip install pandas") from None
        rows, index = self._periods() if by_period else self._table()
        frame = pandas.DataFrame([_flat(row) for row in rows])
        return frame.set_index(index) if index else frame

    def report(self, path: FilePath, *, force: bool = False) -> None:
        """Writes the page of `--report`. Only `force` replaces a file that is not a report."""
        if self._reply is None:
            raise ValueError("a copied or unpickled result has no report")
        self._reply.write_report(self._call, Path(path), force)

    def _periods(self) -> tuple[list[Any], list[str]]:
        if "by_period" not in vars(self):
            raise ValueError("this result has no metrics by period")
        rows = self.to_dict()["by_period"]
        for row in rows:
            demand = row.pop("demand")
            row |= _flat(demand, "demand.") if isinstance(demand, dict) else {"demand": demand}
            row |= row.pop("metrics")
        return rows, ["time"]

    def _table(self) -> tuple[list[Any], list[str]]:
        whole = self.to_dict()
        if "metrics" not in whole:
            return whole.get("formulas", [whole]), []
        rows = [
            {
                "node": node,
                "metric": name,
                **(value if isinstance(value, dict) else {"value": value}),
            }
            for node, part in [("", whole), *whole["nodes"].items()]
            for name, value in part["metrics"].items()
        ]
        if len(whole["nodes"]) > 1:
            return rows, ["node", "metric"]
        return [row for row in rows if not row.pop("node")], ["metric"]


class Analysis(Result):
    """The metrics that a solver gives."""

    solver: str
    exact: bool
    metrics: dict[str, float]
    nodes: Record
    details: Record
    notes: list[str]
    by_period: list[Record]
    """Only if something varies by period, or there is a planning horizon."""


class Simulation(Result):
    """The estimates of a run. Each metric has a `mean` and a `half_width`."""

    status: str
    metrics: dict[str, Record]
    nodes: Record
    events: int
    run: Record
    notes: list[str]
    by_period: list[Record]
    """Only if something varies by period, or there is a planning horizon."""


class Validation(Result):
    """A verdict, with the comparison of each metric and claim."""

    verdict: str
    reason: str
    comparisons: list[Record]
    claims: list[Record]

    def _table(self) -> tuple[list[Any], list[str]]:
        return self.claims or self.comparisons, []


class Optimum(Result):
    """The best policies found, with their metrics."""

    policy: Record
    optimality: str
    metrics: Record
    nodes: Record
    notes: list[str]
    scenario: Record
    """The scenario with the policies found."""

    def __init__(self, reply: _core.Reply, call: str) -> None:
        super().__init__(reply, call)
        self.scenario = parse(reply.optimized())


class NextOrder(Result):
    """The best order to place now, and the cost of every other quantity."""

    quantity: int
    expected_cost: float
    quantities: list[Record]

    def _table(self) -> tuple[list[Any], list[str]]:
        return self.quantities, ["quantity"]


class Sweep(Result):
    """The summary of a sweep, and all of its rows."""

    cases: int
    statuses: dict[str, int]
    rows: list[Record]

    def __init__(self, reply: _core.Reply, call: str) -> None:
        super().__init__(reply, call)
        self.rows = [parse(line) for line in reply.rows.split("\n") if line]

    def _table(self) -> tuple[list[Any], list[str]]:
        return self.rows, ["case"]


class Stress(Result):
    """How each policy does under each variant, shock and breaking point."""

    policies: list[str]
    variants: Record
    worst_cases: Record
    shocks: Record
    breaking_points: Record

    def _table(self) -> tuple[list[Any], list[str]]:
        rows = [
            {"variant": name, "policy": policy, **trial}
            for name, variant in self.variants.items()
            for policy, trial in variant["policies"].items()
        ]
        return rows, ["variant", "policy"]


class Fit(Result):
    """The ranked demand models of one item, or of each of several."""

    demand: Record
    time_unit: str
    model: str
    models: list[Record]
    warnings: list[str]
    notes: list[str]
    resolution: float
    reading: Record
    items: list[Record]
    """One fit for each item, in place of the other attributes, if there are several."""

    def _table(self) -> tuple[list[Any], list[str]]:
        return (self.items, ["item"]) if "items" in vars(self) else (self.models, ["model"])


class Plan(Result):
    """Today's order for each item, and how such orders did in a holdout."""

    items: list[Record]
    today: str
    time_unit: str
    holdout: Record | None
    """The totals over all the items."""
    notes: list[str]
    reading: Record

    def _table(self) -> tuple[list[Any], list[str]]:
        rows = []
        for item in self.items:
            row = {key: item[key] for key in ("item", "order")}
            row["flags"] = ", ".join(item["flags"])
            row |= {key: item[key] for key in ("on_hand", "on_order")}
            for key in ("reorder_point", "order_up_to", "order_quantity"):
                row[key] = (item["policy"] or {}).get(key, math.nan)
            if forecast := item["forecast"]:
                row |= {"periods_covered": forecast["periods"], "forecast": forecast["mean"]}
                row |= {"forecast_low": forecast["low"], "forecast_high": forecast["high"]}
            row["model"] = item["model"]
            holdout = item["holdout"] or {}
            row |= {key: holdout[key] for key in holdout if "cost" in key or "fill_rate" in key}
            rows.append(row | {"date": self.today, "notes": " ".join(item["notes"])})
        return rows, ["item"]
