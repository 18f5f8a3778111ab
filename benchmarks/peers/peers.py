"""The examples in other tools. A simulator returns the cost of each replication."""

import random
from collections.abc import Iterator
from typing import Any

REPLICATIONS = 16


def simpy_store(horizon: float) -> list[float]:
    import simpy

    def replication(seed: int) -> float:
        clock, gaps = simpy.Environment(), random.Random(seed)
        net, total, changed_at = 35, 0.0, 0.0

        def change(units: int) -> None:
            nonlocal net, total, changed_at
            total += (clock.now - changed_at) * max(net, -9 * net)
            net, changed_at = net + units, clock.now

        def customers() -> Iterator[Any]:
            nonlocal total
            position = 35
            while True:
                yield clock.timeout(gaps.expovariate(10))
                change(-1)
                position -= 1
                if position <= 20:
                    position += 15
                    total += 50
                    clock.timeout(2).callbacks.append(lambda _: change(15))

        clock.process(customers())
        clock.run(horizon)
        return total / changed_at

    return [replication(seed) for seed in range(REPLICATIONS)]


def cimba_store(horizon: float) -> list[float]:
    import cimba
    from cimba_store import Store

    store = Store()
    experiment = cimba.Experiment(
        store, replications=REPLICATIONS, window=cimba.Window(duration=horizon)
    )
    return [
        float(cost)
        for cost in experiment.run(workers=1, on_failure="raise")[store].cost.values.flat
    ]


def stockpyl_periodic(horizon: float) -> list[float]:
    """Base stock 38 at our lead time of 2, which is 3 in its order of events."""
    from stockpyl.sim import simulation
    from stockpyl.supply_chain_network import single_stage_system

    def replication(seed: int) -> float:
        system = single_stage_system(
            holding_cost=1,
            stockout_cost=9,
            demand_type="P",
            mean=10,
            policy_type="BS",
            base_stock_level=38,
            shipment_lead_time=3,
        )
        return (
            float(
                simulation(
                    system, int(horizon), rand_seed=seed, progress_bar=False, consistency_checks="N"
                )
            )
            / horizon
        )

    return [replication(seed) for seed in range(REPLICATIONS)]


def stockpyl_best_rq() -> float:
    from stockpyl.rq import r_q_poisson_exact

    return float(r_q_poisson_exact(1, 9, 50, 10, 2)[2])


def stockpyl_best_ss() -> float:
    from stockpyl.ss import s_s_discrete_exact

    return float(s_s_discrete_exact(1, 9, 64, True, 10)[2])


def mdpax_best_table(life: int, lead_time: int) -> float:
    from mdpax.problems.perishable_inventory.de_moor_single_product import (
        DeMoorSingleProductPerishable,
    )
    from mdpax.solvers.relative_value_iteration import RelativeValueIteration

    problem = DeMoorSingleProductPerishable(
        max_useful_life=life, lead_time=lead_time, issue_policy="fifo"
    )
    return -float(
        RelativeValueIteration(problem=problem, epsilon=1e-4, verbose=0).solve().info.gain
    )
