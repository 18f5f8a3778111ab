"""Times each peer beside stockproof, and exits with 1 unless all get the same answer."""

import json
import math
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import peers

Value = TypeVar("Value")


def timed(work: Callable[[], Value], runs: int = 2) -> tuple[Value, float]:
    """The quickest run, which leaves out imports and compilation that is cached."""
    seconds = math.inf
    for _ in range(runs):
        start = time.perf_counter()
        value = work()
        seconds = min(seconds, time.perf_counter() - start)
    return value, seconds


def our_cost(command: str, example: str, settings: list[str]) -> Any:
    words = [
        "build/release/stockproof",
        command,
        f"examples/{example}.json",
        "--json",
        "--threads=1",
    ]
    words += [f"--set={setting}" for setting in settings]
    return json.loads(subprocess.run(words, check=True, capture_output=True).stdout)["metrics"][
        "cost"
    ]


def simulators_agree(
    name: str,
    peer: Callable[[float], list[float]],
    horizon: float,
    example: str,
    settings: list[str],
) -> bool:
    our_horizon = 5e5
    run = [f"run.horizon={our_horizon}", f"run.replications={peers.REPLICATIONS}"]
    ours, our_seconds = timed(partial(our_cost, "simulate", example, settings + run))
    costs, seconds = timed(partial(peer, horizon))
    exact = our_cost("analyze", example, settings)
    mean, error = statistics.mean(costs), statistics.stdev(costs) / math.sqrt(len(costs))
    ratio = seconds / horizon / (our_seconds / our_horizon)
    print(
        f"{name:24} {ratio:8.1f} times as slow; cost {mean:.3f} +/- {2.13 * error:.3f}, "
        f"ours {ours['mean']:.3f} +/- {ours['half_width']:.3f}, exact {exact:.3f}"
    )
    return bool(
        abs(mean - exact) < 4 * error and abs(ours["mean"] - exact) < 2 * ours["half_width"]
    )


def optima_agree(name: str, peer: Callable[[], float], example: str, settings: list[str]) -> bool:
    ours, our_seconds = timed(partial(our_cost, "optimize", example, settings))
    cost, seconds = timed(peer)
    print(f"{name:24} {seconds / our_seconds:8.1f} times as slow; cost {cost:.5f}, ours {ours:.5f}")
    return math.isclose(cost, ours, rel_tol=1e-5)


def main() -> int:
    base_stock = [
        'policy={"type": "base_stock", "order_up_to": 38}',
        "supply.lead_time=2",
        "costs.order=0",
    ]
    table = ['policy={"type": "optimal", "max_order": 10}', "shelf_life=3", "supply.lead_time=2"]
    agreed = [
        simulators_agree("SimPy", peers.simpy_store, 5e3, "reorder-quantity", []),
        simulators_agree("Cimba", peers.cimba_store, 1e5, "reorder-quantity", []),
        simulators_agree(
            "stockpyl simulator", peers.stockpyl_periodic, 1e3, "periodic", base_stock
        ),
        optima_agree("stockpyl (r,Q)", peers.stockpyl_best_rq, "reorder-quantity", []),
        optima_agree("stockpyl (s,S)", peers.stockpyl_best_ss, "periodic", []),
        optima_agree("MDPax", partial(peers.mdpax_best_table, 3, 2), "fixed-life", table),
    ]
    print("All agree." if all(agreed) else "They do NOT all agree.")
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
