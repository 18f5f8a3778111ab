"""Sets `stockproof plan` beside statsforecast's models, by the cost of orders in a holdout.

usage: compare_plan.py HISTORY.csv HOLDOUT [HISTORY.csv HOLDOUT ...]

A history has a column of dates, and then a column of whole quantities for each item. Every method
orders up to its quantile of the demand that an order must cover, and one function prices them all.
"""

import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
from statsforecast.models import TSB, AutoETS, CrostonClassic

import stockproof as sp

Array = Any
PERIODS_BETWEEN_FITS = {7: 28, 12: 1, 1: 4}  # by the length of the season
ERRORS_KEPT = 365


@dataclass
class Setting:
    lead_time: int
    penalty: int  # for a unit short, where a unit over costs 1
    is_fresh: bool

    @property
    def ratio(self) -> float:
        return self.penalty / (self.penalty + 1)

    def scenario(self) -> dict[str, Any]:
        common = {"supply": {"lead_time": self.lead_time}, "initial": {"on_hand": 0}}
        if not self.is_fresh:
            return common | {"costs": {"holding": 1, "backorder": self.penalty}}
        costs = {"waste": 1, "shortage": self.penalty}
        return common | {"shelf_life": 1, "shortage": "lost", "costs": costs}

    def orders_up_to(self, levels: Array, demand: Array) -> Array:
        orders, position = np.zeros(len(demand)), 0.0
        for period, level in enumerate(levels):
            orders[period] = max(round(level) - position, 0)
            position = 0 if self.is_fresh else position + orders[period] - demand[period]
        return orders

    def cost(self, orders: Array, demand: Array) -> float:
        net = np.append(np.zeros(self.lead_time), orders)[: len(demand)] - demand
        net = net if self.is_fresh else np.cumsum(net)
        return float(np.maximum(net, -self.penalty * net)[self.lead_time :].sum())


SETTINGS = {"fresh": Setting(0, 4, True), "keeps": Setting(2, 9, False)}


def ets_levels(sales: Array, holdout: int, season: int) -> dict[str, Array]:
    """Its intervals are for single periods. Their growth gives the weight of each error."""
    levels = {name: np.zeros(holdout) for name in SETTINGS}
    for period in range(holdout):
        past = sales[: len(sales) - holdout + period]
        if period % PERIODS_BETWEEN_FITS[season] == 0:
            model = AutoETS(season_length=season).fit(past)
        forecast = model.forward(past, h=3, level=[80])
        deviations = (forecast["hi-80"] - forecast["mean"]) / NormalDist().inv_cdf(0.9)
        weights = np.sqrt(np.maximum(np.diff(np.nan_to_num(deviations) ** 2, prepend=0), 0))
        for name, setting in SETTINGS.items():
            cover = setting.lead_time + 1
            safety = NormalDist().inv_cdf(setting.ratio) * np.linalg.norm(weights[:cover].cumsum())
            levels[name][period] = forecast["mean"][:cover].sum() + safety
    return levels


def levels_from_errors(model: Any, sales: Array, holdout: int) -> dict[str, Array]:
    """These models give only a mean, so the quantile is that of their own past errors."""
    means = np.array([0] + [model.forecast(sales[:t], 1)["mean"][0] for t in range(1, len(sales))])
    levels = {}
    for name, setting in SETTINGS.items():
        cover = setting.lead_time + 1
        errors = np.convolve(sales, np.ones(cover))[cover - 1 : len(sales)]
        errors -= cover * means[: len(errors)]
        levels[name] = [
            cover * means[t] + np.quantile(errors[1 : t - cover + 1][-ERRORS_KEPT:], setting.ratio)
            for t in range(len(sales) - holdout, len(sales))
        ]
    return levels


def seconds_of(work: Callable[..., object], *arguments: Any) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def compare(file: Path, holdout: int) -> None:
    table = pd.read_csv(file, index_col=0, parse_dates=True)
    season = {1: 7, 7: 1}.get((table.index[1] - table.index[0]).days, 12)
    items = {name: table[name].to_numpy(float) for name in table}
    own = {}
    for name, setting in SETTINGS.items():
        plan = sp.plan(setting.scenario(), file, holdout=holdout)
        own[name] = sum(
            setting.cost(np.array(item.holdout.orders), items[item.item][-holdout:])
            for item in plan.items
        )
    seconds = seconds_of(lambda: sp.plan(SETTINGS["keeps"].scenario(), file, threads=1))
    print(f"{file.name}: {len(items)} items; today's orders take {seconds:.3f} CPU s")
    for model in (AutoETS(season_length=season), CrostonClassic(), TSB(0.1, 0.1)):
        costs = dict.fromkeys(SETTINGS, 0.0)
        for sales in items.values():
            if isinstance(model, AutoETS):
                levels = ets_levels(sales, holdout, season)
            else:
                levels = levels_from_errors(model, sales, holdout)
            demand = sales[-holdout:]
            for name, setting in SETTINGS.items():
                costs[name] += setting.cost(setting.orders_up_to(levels[name], demand), demand)
        theirs = sum(seconds_of(model.forecast, sales, 3) for sales in items.values())
        shares = ", ".join(f"{name} {own[name] / costs[name]:.3f}" for name in SETTINGS)
        print(f"  {model}: our cost over its, {shares}; its time over ours, {theirs / seconds:.3g}")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    warnings.simplefilter("ignore")
    for history, periods in zip(sys.argv[1::2], sys.argv[2::2], strict=True):
        compare(Path(history), int(periods))
