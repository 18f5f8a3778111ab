import json
import re
import subprocess
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

import stockproof as sp

SCHEMA = Draft202012Validator(sp.schema())
STORE = sp.example("reorder-quantity")


def printed(*words):
    return subprocess.check_output(["stockproof", *words], text=True)


def test_is_a_schema():
    Draft202012Validator.check_schema(json.loads(printed("schema")))
    assert sp.analyze(STORE | {"$schema": "schema.json"}).exact


def test_every_example_is_carried_and_valid():
    files = [*Path("examples").rglob("*.json"), *Path("examples").rglob("*.csv")]
    assert len(files) == len(sp.examples())
    listing = printed("example")
    for file in files:
        name = str(file.relative_to("examples")).removesuffix(".json")
        assert name in listing
        assert printed("example", name) == file.read_text()
        if file.suffix == ".json":
            SCHEMA.validate(sp.example(name))


@pytest.mark.parametrize(
    "change",
    [
        {"demand": {"type": "poisson"}},
        {"demand": {"type": "poisson", "rate": 0}},
        {"cost": {}},
        {"supply": {}},
        {"shortage": "maybe"},
        {"supply": {"lead_time": {"type": "gamma", "mean": 1}}},
        {"policy": {"type": "sS", "order_quantity": 1}},
        {"nodes": [STORE]},
        {"claims": {"profit": 1}},
        {"demand": {"type": "trace", "file": "examples/history/till.csv", "kind": "weeks"}},
    ],
)
def test_refuses_what_the_program_refuses(change):
    assert not SCHEMA.is_valid(STORE | change)
    with pytest.raises(ValueError):
        sp.analyze(STORE | change)


def accepted(changes):
    with pytest.raises(ValueError, match="unknown") as error:
        sp.analyze(STORE, changes=changes)
    return set(re.findall(r"[\w$]+", str(error.value).rsplit(":", 1)[1]))


def test_has_the_programs_keys_and_types():
    parts = sp.schema()["$defs"]
    assert accepted({"zzz": 1}) == {*sp.schema()["properties"], *parts["node"]["properties"]}
    for key in ("supply", "costs", "run"):
        assert accepted({f"{key}.zzz": 1}) == set(parts[key]["properties"])
    for path, part in {
        "demand": parts["demand"],
        "policy": parts["policy"],
        "shelf_life": parts["distribution"]["then"],
    }.items():
        assert accepted({path: {"type": "zzz"}}) == set(part["properties"]["type"]["enum"])
        for case in part["allOf"]:
            kind = case["if"]["properties"]["type"]["const"]
            keys = parts[kind] if "$ref" in case["then"] else case["then"]
            assert accepted({path: {"type": kind, "zzz": 1}}) == set(keys["properties"])


# Each holds every number that its part takes, with a value that suits the rest.
PARTS = [
    ("supply.lead_time", {"type": "exponential", "mean": 1, "shift": 0}),
    ("supply.lead_time", {"type": "exponential", "rate": 1}),
    ("supply.lead_time", {"type": "erlang", "shape": 2, "mean": 1}),
    ("supply.lead_time", {"type": "gamma", "shape": 2, "mean": 1}),
    ("supply.lead_time", {"type": "uniform", "min": 0, "max": 2}),
    ("supply.lead_time", {"type": "normal", "mean": 1, "sd": 1}),
    ("supply.lead_time", {"type": "lognormal", "mean": 1, "sd": 1}),
    ("supply.lead_time", {"type": "weibull", "shape": 2, "scale": 1}),
    ("supply.lead_time", {"type": "poisson", "mean": 1}),
    ("supply.lead_time", {"type": "geometric", "mean": 1}),
    ("supply.lead_time", {"type": "negative_binomial", "mean": 1, "sd": 2}),
    ("supply.lead_time", {"type": "discrete", "values": [1], "probabilities": [1]}),
    ("supply", {"lead_time": 1}),
    ("demand", {"type": "poisson", "rate": 1}),
    ("policy", {"type": "QRT", "order_quantity": 1, "delay": 1}),
    ("policy", {"type": "rQ", "order_quantity": 1, "review_period": 1}),
    ("costs", dict.fromkeys(["holding", "backorder", "shortage", "order", "unit", "waste"], 1)),
    ("run", {"seed": 1, "horizon": 1, "warmup": 1, "stagger": 1, "replications": 2}),
    ("run", {"precision": 0.1, "max_events": 10**6}),
]


def is_read(scenario, path):
    """Whether the program takes the value at this path, whatever it then says of the rest."""
    try:
        sp.analyze(scenario, solver="no such solver")
    except ValueError as error:
        return not str(error).startswith(path)
    return True


@pytest.mark.parametrize(("path", "part"), PARTS)
@pytest.mark.parametrize("value", [-1e13, -1, 0, 1e13, 1e30])
def test_draws_each_range_where_the_program_does(path, part, value):
    for key in part.keys() - {"type"}:
        changed = part | {key: [value] if isinstance(part[key], list) else value}
        if (key, value) == ("probabilities", 0):
            continue  # it is their sum that is wrong
        top, _, inner = path.partition(".")
        scenario = STORE | {top: {inner: changed} if inner else changed}
        assert SCHEMA.is_valid(scenario) == is_read(scenario, f"{path}.{key}"), key
