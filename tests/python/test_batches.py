"""Policies that take a batch of paths. A built-in or one-path policy gives the expected values."""

import os
import signal
import threading

import numpy as np
import pytest

import stockproof as sp

SHOP = {
    "demand": {"type": "per_period", "quantity": {"type": "poisson", "mean": 5}},
    "supply": {"lead_time": 4},
    "shortage": "lost",
    "initial": {"on_hand": 28},
    "policy": {"type": "base_stock", "order_up_to": 28},
    "costs": {"holding": 1, "shortage": 9, "waste": 2},
    "run": {"horizon": 150, "replications": 21},
}
RANDOM_LEAD_TIME = {"supply.lead_time": {"type": "poisson", "mean": 3}}


@sp.batched
def top_up(stock):
    return np.maximum(28 - stock.position, 0)


def cost_of(policy, changes=None, scenario=SHOP):
    return sp.simulate(scenario | {"policy": policy}, changes=changes).metrics["cost"]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"run.shortcuts": False},
        {"run.replications": 1030, "run.stagger": 9},
        {"policy.review_period": 7, "policy.max_order": 25},
        {"shelf_life": 3, "issue": "lifo"} | RANDOM_LEAD_TIME,
        {"shelf_life": {"type": "exponential", "mean": 9}},
        {"supply.outages": {"uptime": 20, "downtime": 3}},
        {"resolution": 0.5},
        {"count": 3},
        {"demand": {"type": "poisson", "rate": 5}, "policy.review_period": 0.7},
        {"demand": {"type": "poisson", "rate": 5}, "run.horizon": 20},
    ],
    ids=str,
)
def test_costs_what_the_built_in_policy_does(changes):
    expected = cost_of(SHOP["policy"], changes)
    cost = cost_of(top_up, changes)
    assert cost.mean == pytest.approx(expected.mean, rel=1e-10)
    assert cost.half_width == pytest.approx(expected.half_width, rel=1e-8)


def test_reaches_the_exact_cost_with_default_settings():
    scenario = {key: value for key, value in SHOP.items() if key != "run"}
    result = sp.simulate(scenario | {"policy": top_up})
    cost = result.metrics["cost"]
    assert cost.mean == pytest.approx(sp.analyze(scenario).metrics["cost"], abs=2 * cost.half_width)
    assert cost.half_width <= 0.005 * cost.mean
    assert result.simulator == "lanes"


@pytest.mark.parametrize("shortcuts", [True, False])
def test_is_called_once_a_review_with_the_stock_by_age_and_due_date(shortcuts):
    """Worked by hand: 2 are sold in each period, oldest first, and 1 is ordered."""
    seen = []

    def look(stock):
        assert len(stock) == 21
        seen.append((stock.time, stock.on_hand_by_life[20].tolist(), stock.pipeline[20].tolist()))
        return 1

    changes = {"demand.quantity": 2, "supply.lead_time": 2, "shelf_life": 3, "run.horizon": 4}
    changes |= {"initial": {"on_hand": [3, 1, 4], "pipeline": [5]}, "run.shortcuts": shortcuts}
    cost_of(sp.batched(look), changes)
    assert seen == [
        (0, [3, 1, 4], [5, 0]),
        (1, [1, 4, 5], [1, 0]),
        (2, [3, 5, 1], [1, 0]),
        (3, [5, 1, 1], [1, 0]),
    ]


def test_an_object_remembers_each_path_by_its_row():
    class Smoothed:
        last = 0

        def __call__(self, stock):
            self.last = (self.last + np.maximum(28 - stock.position, 0)) // 2
            return self.last

    policy = Smoothed()
    one_at_a_time = cost_of(Smoothed(), {"run.replications": 1030, "run.horizon": 20})
    together = cost_of(sp.batched(policy), {"run.replications": 1030, "run.horizon": 20})
    assert together.mean == pytest.approx(one_at_a_time.mean, rel=1e-12)
    assert policy.last == 0


@pytest.mark.parametrize(
    "convert",
    [list, np.float32, np.uint8, lambda orders: np.stack([orders, orders], axis=1)[:, 0]],
)
def test_takes_orders_in_any_kind_of_array(convert):
    policy = sp.batched(lambda stock: convert(np.maximum(28 - stock.position, 0)))
    assert cost_of(policy).mean == cost_of(top_up).mean


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda stock: None, "must return numbers, and gave None"),
        (lambda stock: stock.position[:, None], r"shape \(21,\), and gave the shape \(21, 1\)"),
        (lambda stock: stock.position / 8, "whole numbers of units, and gave 3.5"),
        (lambda stock: np.nan, "whole numbers of units, and gave nan"),
        (lambda stock: 20 - stock.position, "ordered -8 at a position of 28"),
        (lambda stock: 2e9, "must be from 0 to 1e"),
        (lambda stock: stock.pipeline, "pipeline needs per_period demand, and a constant lead"),
    ],
)
def test_says_what_is_wrong_with_an_answer(function, message):
    with pytest.raises(ValueError, match=message):
        cost_of(sp.batched(function), RANDOM_LEAD_TIME)


def test_an_array_outlives_its_call_but_the_batch_does_not():
    kept = []
    cost_of(sp.batched(lambda stock: kept.append((stock, stock.on_hand)) or 0))
    stock, on_hand = kept[0]
    assert on_hand.tolist() == [28] * 21
    with pytest.raises(ValueError, match="only during its call"):
        _ = stock.on_hand


def test_is_stressed_as_the_built_in_policy_is():
    scenario = SHOP | {"stress": {"paths": 200}}
    result, expected = sp.stress(scenario | {"policy": top_up}), sp.stress(scenario)
    assert str(result) == str(expected)


def test_a_stress_test_passes_over_a_variant_that_hides_the_pipeline():
    policy = sp.batched(lambda stock: np.maximum(28 - stock.on_hand - stock.pipeline.sum(1), 0))
    text = str(sp.stress(SHOP | {"policy": policy, "stress": {"paths": 200}}))
    assert "pipeline needs" in text
    assert "lead_time_longer" in text


def test_writes_a_report():
    sp.simulate(SHOP | {"policy": top_up}).report("page.html")
    with open("page.html") as page:
        assert "<svg" in page.read()


@pytest.mark.parametrize("shortcuts", [True, False])
def test_stops_on_ctrl_c(shortcuts):
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        cost_of(top_up, {"run": {"horizon": 1e11, "max_events": 1e14, "shortcuts": shortcuts}})
    signal.signal(signal.SIGINT, inherited)
