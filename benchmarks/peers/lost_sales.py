"""Lost sales with Poisson demand of 5, a lead time of 4 and base stock 28, in Numba and in JAX.

Each function simulates some paths for some periods, and returns the cost of each path. Holding
costs 1 and a lost sale 9. The batched ones look demand up in a table, as a careful user would.
"""

import math
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numba
import numpy as np

LEAD_TIME, LEVEL, PENALTY = 4, 28, 9
CDF = np.cumsum([math.exp(-5) * 5**k / math.factorial(k) for k in range(24)])
# The demand by 16 random bits, which moves no chance by more than 2e-5.
TABLE = np.searchsorted(CDF, (np.arange(2**16) + 0.5) / 2**16).astype(np.uint8)


@numba.njit(cache=True)
def numba_loop(paths: int, periods: int) -> Any:
    """One path at a time, with NumPy's Poisson sampler: the loop that most users write first."""
    np.random.seed(1)
    costs = np.zeros(paths)
    for path in range(paths):
        due = np.zeros(LEAD_TIME, np.int64)
        stock = position = LEVEL
        for period in range(periods):
            slot = period % LEAD_TIME
            stock += due[slot]
            due[slot] = LEVEL - position
            demand = np.random.poisson(5.0)
            sold = min(demand, stock)
            stock -= sold
            position = LEVEL - sold
            costs[path] += stock + PENALTY * (demand - sold)
    return costs / periods


@numba.njit(cache=True)
def _numba_block(
    first: int, bits: Any, table: Any, stock: Any, sold: Any, due: Any, total: Any
) -> None:
    demand = np.empty(len(stock), np.int32)
    for period in range(len(bits)):
        today, row = due[(first + period) % LEAD_TIME], bits[period]
        for path in range(len(stock)):
            demand[path] = table[row[path]]
        for path in range(len(stock)):  # this loop runs in vectors
            on_hand = np.int32(stock[path] + today[path])
            today[path] = sold[path]
            sale = min(demand[path], on_hand)
            sold[path], stock[path] = sale, on_hand - sale
            total[path] += on_hand - sale + PENALTY * (demand[path] - sale)


def numba_batched(paths: int, periods: int) -> Any:
    """All paths side by side, on blocks of bits from NumPy's quickest generator."""
    generator, block = np.random.SFC64(1), 200
    stock, sold = np.full(paths, LEVEL, np.int32), np.zeros(paths, np.int32)
    due, total = np.zeros((LEAD_TIME, paths), np.int32), np.zeros(paths, np.int32)
    for first in range(0, periods, block):
        bits = generator.random_raw(block * paths // 4).view(np.uint16).reshape(block, paths)
        _numba_block(first, bits[: periods - first], TABLE, stock, sold, due, total)
    return total / periods


@partial(jax.jit, static_argnums=(0, 1))
def _jax_costs(paths: int, periods: int) -> Any:
    block = 200
    table = jnp.asarray(TABLE, jnp.int32)

    def period(state: Any, demand: Any) -> tuple[Any, None]:
        stock, sold, due, total = state
        on_hand = stock + due[0]
        sale = jnp.minimum(demand, on_hand)
        cost = on_hand - sale + PENALTY * (demand - sale)
        return (on_hand - sale, sale, (*due[1:], sold), total + cost), None

    def one_block(state: Any, key: Any) -> tuple[Any, None]:
        words = jax.random.bits(key, (block // 2, paths), jnp.uint32)
        demands = table[jnp.concatenate([words >> 16, words & 0xFFFF])]
        return jax.lax.scan(period, state, demands, unroll=LEAD_TIME)[0], None

    zeros = jnp.zeros(paths, jnp.int32)
    start = (zeros + LEVEL, zeros, (zeros,) * LEAD_TIME, zeros)
    keys = jax.random.split(jax.random.key(1), periods // block)
    return jax.lax.scan(one_block, start, keys)[0][3] / periods


def jax_batched(paths: int, periods: int) -> Any:
    """All paths side by side, in one compiled scan. The periods are a multiple of 200."""
    return np.asarray(_jax_costs(paths, periods), np.float64)
