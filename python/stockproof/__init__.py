"""Simulates inventory systems, solves them exactly, and checks one against the other."""

from ._batches import batched
from ._commands import (
    analyze,
    example,
    examples,
    fit,
    formula,
    formulas,
    next_order,
    optimize,
    plan,
    schema,
    simulate,
    stress,
    sweep,
    validate,
)
from ._core import NoAnswer, StockBatch, StockState
from ._core import version as _version
from ._results import (
    Analysis,
    Fit,
    NextOrder,
    Optimum,
    Plan,
    Record,
    Result,
    Simulation,
    Stress,
    Sweep,
    Validation,
)

__version__ = _version()
__all__ = [
    "Analysis",
    "Fit",
    "NextOrder",
    "NoAnswer",
    "Optimum",
    "Plan",
    "Record",
    "Result",
    "Simulation",
    "StockBatch",
    "StockState",
    "Stress",
    "Sweep",
    "Validation",
    "analyze",
    "batched",
    "example",
    "examples",
    "fit",
    "formula",
    "formulas",
    "next_order",
    "optimize",
    "plan",
    "schema",
    "simulate",
    "stress",
    "sweep",
    "validate",
]
