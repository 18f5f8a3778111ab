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
            assert accepted({path: {"type": kind, "zzz": 1}}) == set(case["then"]["properties"])
