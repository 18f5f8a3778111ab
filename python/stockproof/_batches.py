"""Policies that decide for many sample paths in one call."""

from collections.abc import Callable
from typing import Any

from ._core import StockBatch


class batched:
    """Marks a policy that takes a `StockBatch`, and returns an array with each path's order.

    Use it as a decorator, or call it on a function or a callable object. It needs NumPy.
    """

    def __init__(self, function: Callable[[StockBatch], Any]) -> None:
        try:
            import numpy  # noqa: F401
        except ImportError:
            raise ImportError("a batched policy needs NumPy: pip install numpy") from None
        if not callable(function):
            raise ValueError(f"a batched policy must be callable, and {function!r} is not")
        self._function = function
        self.__name__: str = getattr(function, "__name__", type(function).__name__)

    def __call__(self, stock: StockBatch) -> Any:
        import numpy as np

        answer = self._function(stock)
        orders = np.asarray(answer)
        if orders.dtype.kind not in "biuf":
            raise ValueError(f"policy: the function must return numbers, and gave {answer!r}")
        if orders.ndim == 0:
            orders = np.full(len(stock), orders)
        if orders.shape != (len(stock),):
            raise ValueError(
                f"policy: the function must return an order for each path, in an array of shape "
                f"({len(stock)},), and gave the shape {orders.shape}"
            )
        return np.ascontiguousarray(orders, np.int64 if orders.dtype.kind in "bi" else np.float64)
