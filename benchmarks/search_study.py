#!/usr/bin/env python3
"""Measures how long `optimize` takes on random everyday items, and how near the best it comes.

usage: search_study.py PROGRAM [ITEMS [FIRST]]

Each answer becomes the scenario's own policy in a second search with a finer precision and several
times the work. What that search saves, on common random numbers, is the gap.
"""

import json
import math
import random
import resource
import statistics
import subprocess
import sys
from typing import Any

Json = dict[str, Any]


def between(dice: random.Random, low: float, high: float) -> float:
    return float(f"{math.exp(dice.uniform(math.log(low), math.log(high))):.3g}")


def random_demand(dice: random.Random, rate: float) -> Json:
    spread = math.sqrt(1.2 * rate + (dice.uniform(0.1, 0.6) * rate) ** 2)
    quantities = [{"type": "poisson", "mean": rate}]
    quantities += 2 * [{"type": "negative_binomial", "mean": rate, "sd": spread}]
    if rate > 50:
        quantities.append({"type": "normal", "mean": rate, "sd": rate / 5})
    if dice.random() < 0.65:
        return {"type": "per_period", "quantity": dice.choice(quantities)}
    if dice.random() < 0.6:
        return {"type": "poisson", "rate": rate}
    size = {"type": "geometric", "mean": 4, "shift": 1}
    return {"type": "poisson", "rate": rate / 5, "size": size}


def random_item(number: int) -> Json:
    dice = random.Random(number)
    rate, lead_time = between(dice, 0.2, 50_000), dice.choice([1, 2, 3, 5, 7, 14])
    policy: Json = {"type": dice.choice(["sS", "sS", "rQ", "rQ", "base_stock"])}
    holding, days_in_lot = 0.05, between(dice, 1, 20)
    costs = {"holding": holding}
    item: Json = {"demand": random_demand(dice, rate), "policy": policy, "costs": costs}
    if policy["type"] != "base_stock":
        costs["order"] = holding * rate * days_in_lot**2 / 2
    elif dice.random() < 0.7:
        policy["review_period"] = dice.choice([1, 7])
    varying = {"type": "lognormal", "mean": lead_time, "sd": lead_time / 3}
    is_lot_for_lot = policy == {"type": "base_stock"}
    varies = dice.random() < 0.25 and not is_lot_for_lot
    item["supply"] = {"lead_time": varying if varies else lead_time}
    loses = dice.random() < 0.65
    if loses:
        item["shortage"] = "lost"
    if dice.random() < 0.25:
        item["service"] = {dice.choice(["fill_rate", "cycle_service"]): dice.choice([0.9, 0.98])}
    else:
        costs["shortage" if loses else "backorder"] = between(dice, 1, 10) / (1 if loses else 4)
    if loses and rate > 3 and dice.random() < 0.35:
        item["shelf_life"] = dice.choice([3, 7, 21]) + policy.get("review_period", 0)
        costs["waste"] = 1
    if dice.random() < 0.15:
        policy["order_multiple"] = max(2, round(rate / 4))
    return item


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def optimize(program: str, item: Json, *options: str) -> Json:
    command = [program, "optimize", "-", "--json", *options]
    done = subprocess.run(command, input=json.dumps(item), capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(done.stderr.strip())
    answer: Json = json.loads(done.stdout)
    return answer


def gap_of(program: str, item: Json, answer: Json) -> tuple[float, float]:
    """The share that a longer search saves, and the half-width of its interval."""
    if answer["optimality"] == "proven":
        return 0, 0
    in_lanes = item["demand"]["type"] == "per_period"
    run = {"seed": 2, "precision": 0.001, "max_events": 4e9 if in_lanes else 4e8}
    again = item | {"policy": answer["policy"], "run": run}
    better = optimize(program, again, "--method", "simulation")
    cost = better["metrics"]["cost"]["mean"]
    width = better["saving"]["half_width"]
    return better["saving"]["mean"] / cost, math.inf if width is None else width / cost


def main(program: str, count: int = 60, first: int = 0) -> None:
    times, gaps = [], []
    for number in range(first, first + count):
        item, started = random_item(number), cpu_seconds()
        try:
            answer = optimize(program, item)
            times.append(cpu_seconds() - started)
            gap, width = gap_of(program, item, answer)
        except RuntimeError as refusal:
            print(f"{number:3} {refusal}", flush=True)
            continue
        gaps.append(gap)
        line = f"{number:3} {answer['optimality']:12} {times[-1]:.2f} s {gap:+.2%} +/- {width:.2%}"
        print(line, flush=True)
    print(f"CPU seconds: median {statistics.median(times):.2f}, most {max(times):.2f}")
    print(f"gap: mean {statistics.mean(gaps):.3%}, most {max(gaps):.2%}")
    print(f"within 0.3%: {sum(gap <= 0.003 for gap in gaps)} of {count}")


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
