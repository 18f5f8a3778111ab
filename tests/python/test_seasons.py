"""From a dated export to a level for each weekday, and to today's order."""

import json
import math
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import stockproof as sp

WEEK = [10, 11, 12, 13, 19, 30, 15]
DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
SHOP = {
    "demand": {
        "type": "per_period",
        "quantity": {
            "date": "2025-01-06",
            "by_period": [{"type": "poisson", "mean": mean} for mean in WEEK],
        },
    },
    "supply": {"lead_time": 1},
    "policy": {"type": "base_stock"},
    "costs": {"holding": 1, "backorder": 9},
}


def sales():
    dates = pd.date_range("2023-03-02", periods=700)
    sold = np.random.default_rng(5).poisson([WEEK[date.weekday()] for date in dates])
    return pd.Series(sold, index=dates, name="sold")


@pytest.mark.parametrize("form", ["series", "frame", "file"])
def test_a_fit_keeps_the_weekdays(form):
    history = sales()
    history.to_csv("sales.csv", index_label="date")
    source = {"series": history, "frame": history.to_frame(), "file": "sales.csv"}[form]
    demand = sp.fit(source).to_dict()["demand"]
    table = sp.optimize(SHOP | {"demand": demand}).to_pandas(by_period=True)
    assert list(table["label"]) == DAYS
    means = history.groupby(history.index.day_name().str[:3]).mean()
    assert list(table["demand"]) == pytest.approx(list(means[DAYS]), rel=1e-5)


@pytest.mark.parametrize(("today", "day"), [("2031-05-05", 0), ("2031-05-07", 2)])
def test_the_next_order_is_for_today(today, day):
    """Veinott (1965): before a rise in demand, the newsvendor's level for the two days is best."""
    subprocess.run(
        ["stockproof", "optimize", "-", "--save", "best.json"],
        input=json.dumps(SHOP),
        text=True,
        check=True,
    )
    best = json.loads(Path("best.json").read_text())
    answer = sp.next_order(best | {"today": today, "initial": {"on_hand": 6}}).to_dict()
    mean = WEEK[day] + WEEK[day + 1]
    at_most = np.cumsum([math.exp(-mean) * mean**n / math.factorial(n) for n in range(100)])
    assert answer["policy_quantity"] == np.argmax(at_most >= 0.9) - 6


def test_simulated_periods_have_intervals():
    shop = SHOP | {"policy": {"type": "base_stock", "order_up_to": 45}}
    simulated = sp.simulate(shop).to_pandas(by_period=True)
    exact = sp.analyze(shop).to_pandas(by_period=True)
    # A 95% interval is two standard errors either way, so this allows four.
    assert all(abs(simulated["cost.mean"] - exact["cost"]) <= 2 * simulated["cost.half_width"])
    assert exact["label"][exact["backorders"].idxmax()] == "Sat"


def test_the_next_order_says_when_none_can_follow_it():
    def notes(today):
        return " ".join(sp.next_order("examples/platelets.json", changes={"today": today}).notes)

    assert "max_order rules out" in notes("2025-03-07")
    assert "max_order" not in notes("2025-03-06")
