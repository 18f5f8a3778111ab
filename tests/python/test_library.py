import gc
import inspect
import json
import os
import pickle
import signal
import subprocess
import sys
import textwrap
import threading
import weakref
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import stockproof as sp

STORE = sp.example("reorder-quantity")
FILE = "examples/reorder-quantity.json"


def program(*words):
    return subprocess.run(["stockproof", *words], capture_output=True, text=True)


@pytest.mark.parametrize(
    ("command", "file"),
    [
        ("simulate", FILE),
        ("analyze", FILE),
        ("validate", FILE),
        ("optimize", FILE),
        ("next-order", "examples/next-order.json"),
        ("stress", FILE),
        ("fit", "examples/history/sales.csv"),
    ],
)
def test_gives_the_programs_answer(command, file):
    result = getattr(sp, command.replace("-", "_"))(file)
    assert result.to_dict() == json.loads(program(command, file, "--json").stdout)
    assert repr(result) == program(command, file).stdout.rstrip()
    assert "<table>" in result._repr_html_()
    assert len(result.to_pandas()) > 1
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    result.report("page.html")
    assert "<svg" in Path("page.html").read_text()


def test_takes_dicts_with_numpy_values():
    changed = sp.analyze(STORE, changes={"policy.reorder_point": np.int64(25), "name": "7"})
    assert (
        changed.metrics["cost"]
        == sp.analyze(STORE | {"policy": STORE["policy"] | {"reorder_point": 25}}).metrics["cost"]
    )
    assert changed.name == "7"
    best = sp.optimize(STORE)
    assert sp.analyze(best.scenario).metrics["cost"] == pytest.approx(best.metrics["cost"])


def test_works_out_formulas():
    assert (
        sp.formula("eoq", {"demand": 100}, order=8, holding=1).order_quantity == 40
    )  # sqrt(2KD/h)
    assert "eoq" in list(sp.formulas().to_pandas()["name"])


def test_raises_the_programs_message():
    with pytest.raises(ValueError, match="demand.rate") as error:
        sp.simulate(FILE, changes={"demand.rate": -1})
    assert str(error.value) in program("simulate", FILE, "--set", "demand.rate=-1").stderr
    with pytest.raises(sp.NoAnswer, match="no solver applies"):
        sp.analyze("examples/network.json")
    for call in (
        lambda: sp.simulate("none.json"),
        lambda: sp.simulate(3),
        lambda: sp.simulate(STORE, threads=-1),
        lambda: sp.sweep(STORE, task="guess"),
        lambda: sp.fit(["a"]),
        lambda: sp.example("none"),
        lambda: sp.analyze(STORE, changes={"demand.rate": float("nan")}),
    ):
        with pytest.raises(ValueError):
            call()


def test_fits_arrays_and_frames():
    frame = pd.read_csv("examples/history/sales.csv", index_col="date", parse_dates=True)
    from_file = sp.fit("examples/history/sales.csv", column="bread")
    assert sp.fit(frame["bread"].to_numpy()).demand == from_file.demand
    expected = from_file.to_dict()
    expected["reading"]["file"] = "data"
    assert sp.fit(frame, column="bread").to_dict() == expected
    assert sp.fit({"sold": [1, None, 3]}, models="poisson").demand.quantity.mean == 2
    assert sp.fit(times=[0, 1.5, 4], models="exponential").demand.rate == 0.5


def test_sweeps_grids_and_frames():
    cases = pd.DataFrame({"label": ["a\u2028b", "c"], "demand.rate": [10, -1]})
    result = sp.sweep(STORE, task="analyze", cases=cases, grid={"costs.order": np.array([50, 60])})
    assert result.statuses == {"ok": 2, "bad_input": 2}
    assert result.to_pandas().loc[1, "cost"] == sp.analyze(STORE).metrics["cost"]


def test_checks_a_python_formula():
    def order_rate(scenario):  # each order covers Q demands
        return {"order_rate": scenario.demand.rate / scenario.policy.order_quantity}

    assert sp.validate(STORE, formula=order_rate).verdict == "agree"
    assert (
        sp.validate(STORE, formula=lambda _: round(sp.analyze(STORE).metrics["cost"])).verdict
        == "disagree"
    )
    swept = sp.sweep(STORE, formula=order_rate, grid={"demand.rate": [5, 10]})
    assert swept.verdicts == {"agree": 2}
    with pytest.raises(ZeroDivisionError):
        sp.sweep(STORE, formula=lambda _: 1 / 0, grid={"demand.rate": [5, 10]})


SHORT = STORE | {"run": {"horizon": 100}, "initial": {"on_hand": 35}}


def test_runs_a_python_policy():
    own = sp.simulate(SHORT | {"policy": lambda stock: 15 if stock.position <= 20 else 0})
    assert own.metrics["cost"].mean == pytest.approx(sp.simulate(SHORT).metrics["cost"].mean)
    with pytest.raises(ValueError, match="whole number"):
        sp.simulate(SHORT | {"policy": lambda _: 1.5})
    with pytest.raises(ZeroDivisionError):
        sp.simulate(SHORT | {"policy": lambda _: 1 / 0})


def test_gives_each_path_its_own_copy_of_a_policy():
    class Once:
        done = False

        def __call__(self, stock):
            quantity, self.done = int(not self.done), True
            return quantity

    result = sp.simulate(SHORT | {"policy": {"function": Once(), "review_period": 1}})
    assert result.metrics["order_rate"].mean == pytest.approx(1 / 100)


@pytest.fixture
def ctrl_c_raises():
    """A job that a shell starts in the background inherits an ignored Ctrl-C."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


@pytest.mark.usefixtures("ctrl_c_raises")
@pytest.mark.parametrize("policy", [STORE["policy"], lambda stock: max(0, 30 - stock.position)])
def test_releases_the_gil_and_stops_on_ctrl_c(policy):
    """The run would take days, and the timer can fire only while the GIL is free."""
    endless = STORE | {"policy": policy, "run": {"horizon": 1e11, "max_events": 1e14}}
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        sp.simulate(endless)


def test_keeps_a_file_that_is_not_a_report():
    Path("mine.html").write_text("mine")
    with pytest.raises(ValueError, match="force=True"):
        sp.analyze(STORE).report("mine.html")
    assert Path("mine.html").read_text() == "mine"


def python(code, **environment):
    command = [sys.executable, "-c", "import stockproof as sp\n" + textwrap.dedent(code)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


@pytest.mark.skipif(not Path("/usr/share/i18n/locales").exists(), reason="needs locale sources")
@pytest.mark.parametrize("name", ["de_DE", "ps_AF"])  # a comma, and a mark of two bytes
def test_does_not_depend_on_the_locale(name):
    subprocess.run(["localedef", "-i", name, "-f", "UTF-8", f"./{name}.UTF-8"], check=True)
    code = """
        import locale
        locale.setlocale(locale.LC_ALL, "{}")
        changes = {{"claims": {{"cost": 31.37}}, "demand.rate": 10.25}}
        print(sp.validate("examples/reorder-quantity.json", changes=changes).to_dict())
        print(sp.fit([0.5, 1.25, 0.75]).to_dict())
    """
    local = python(code.format(f"{name}.UTF-8"), LOCPATH=str(Path.cwd()))
    assert local.returncode == 0, local.stderr
    assert local.stdout == python(code.format("C")).stdout


@pytest.mark.parametrize("policy", ["", ', "policy": lambda stock: max(0, 30 - stock.position)'])
def test_exits_cleanly_while_a_daemon_thread_runs(policy):
    done = python(f"""
        import threading, time
        def work():
            while True:
                sp.simulate("{FILE}", changes={{"run.precision": 1e-6{policy}}})
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.3)
    """)
    assert (done.returncode, done.stderr) == (0, "")


def test_frees_a_result_in_a_cycle_with_its_policy():
    class Policy:
        def __call__(self, stock):
            return max(0, 30 - stock.position)

    policy = Policy()
    policy.result = sp.simulate(STORE, changes={"policy": policy, "run.horizon": 10})
    result, alive = policy.result, weakref.ref(policy)
    del policy
    gc.collect()
    result.report("page.html")  # which calls the policy again
    del result
    gc.collect()
    assert alive() is None


def test_has_a_function_for_each_command_with_each_of_its_options():
    for command, keywords in sp._core.command_keywords().items():
        parameters = set(inspect.signature(getattr(sp, command.replace("-", "_"))).parameters)
        if "reading" in parameters:
            parameters |= set(sp._core.history_keywords())
        assert set(keywords) <= parameters
    with pytest.raises(TypeError, match=r"'colum'.*'column'"):
        sp.fit("examples/history/sales.csv", colum="tea")
