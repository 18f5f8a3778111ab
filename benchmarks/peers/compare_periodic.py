"""Times simulators of one lost-sales system, and exits with 1 unless all get its exact cost."""

import math
import os
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import lost_sales
import numpy as np
from compare import timed

import stockproof as sp

SHOP = {
    "demand": {"type": "per_period", "quantity": {"type": "poisson", "mean": 5}},
    "supply": {"lead_time": lost_sales.LEAD_TIME},
    "shortage": "lost",
    "initial": {"on_hand": lost_sales.LEVEL},
    "policy": {"type": "base_stock", "order_up_to": lost_sales.LEVEL},
    "costs": {"holding": 1, "shortage": lost_sales.PENALTY},
}
# No run has a warm-up, and the full shelf at the start adds less than this to a path's total cost.
START_UP_COST = 60

Simulator = Callable[[int, int], tuple[float, float]]


def ours(policy: Any, paths: int, periods: int) -> tuple[float, float]:
    run = {"horizon": periods, "replications": paths}
    cost = sp.simulate(SHOP | {"policy": policy, "run": run}, threads=1).metrics["cost"]
    return cost.mean, cost.half_width


def theirs(costs_of: Callable[[int, int], Any], paths: int, periods: int) -> tuple[float, float]:
    costs = costs_of(paths, periods)
    return costs.mean(), 1.96 * costs.std(ddof=1) / math.sqrt(paths)


def one_order(stock: sp.StockState) -> int:
    return lost_sales.LEVEL - stock.position


@sp.batched
def many_orders(stock: sp.StockBatch) -> Any:
    return np.subtract(lost_sales.LEVEL, stock.position)


def main() -> int:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})  # or JAX would use every core
    exact = sp.analyze(SHOP).metrics["cost"]
    runs: list[tuple[str, Simulator, int, int]] = [
        ("stockproof", partial(ours, SHOP["policy"]), 256, 400_000),
        ("Numba, batched", partial(theirs, lost_sales.numba_batched), 256, 400_000),
        ("JAX, batched", partial(theirs, lost_sales.jax_batched), 1024, 100_000),
        ("batched Python policy", partial(ours, many_orders), 1024, 20_000),
        ("Numba, plain loop", partial(theirs, lost_sales.numba_loop), 256, 40_000),
        ("plain Python policy", partial(ours, one_order), 64, 20_000),
    ]
    agreed = True
    for name, simulate, paths, periods in runs:
        (cost, half_width), seconds = timed(partial(simulate, paths, periods), runs=4)
        print(
            f"{name:24} {1e9 * seconds / paths / periods:8.2f} ns a period; "
            f"cost {cost:.4f} +/- {half_width:.4f}, exact {exact:.4f}"
        )
        agreed &= abs(cost - exact) < 2 * half_width + START_UP_COST / periods
    print("All agree." if agreed else "They do NOT all agree.")
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main())
