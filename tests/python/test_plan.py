import csv
import io
import json
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import stockproof as sp

SHOP, SALES, STOCK = (f"examples/plan/{name}" for name in ("shop.json", "sales.csv", "stock.csv"))
KEEPS = {"supply": {"lead_time": 2}, "costs": {"holding": 1, "backorder": 9}}


def program(*words, status=0):
    done = subprocess.run(["stockproof", *words], capture_output=True, encoding="utf-8")
    assert done.returncode == status, done.stderr
    return done


def orders(plan):
    return {item.item: item.order for item in plan.items}


def test_the_package_gives_what_the_program_does():
    printed = program("plan", SHOP, "--history", SALES, "--items", STOCK, "--holdout=28", "--json")
    plan = sp.plan(SHOP, SALES, items=STOCK, holdout=28)
    assert plan.to_dict() == json.loads(printed.stdout)
    table = plan.to_pandas()
    assert table["order"].to_dict() == orders(plan)
    assert table["cost"].sum() == pytest.approx(plan.holdout.cost)


def test_any_shape_of_table_gives_the_same_orders():
    wide = pd.read_csv(SALES, parse_dates=["date"])
    long = wide.melt("date", var_name="item", value_name="units")
    stock = pd.read_csv(STOCK)
    expected = orders(sp.plan(SHOP, SALES, items=STOCK))
    for history in (wide, wide.set_index("date"), long, long.astype({"item": "category"})):
        assert orders(sp.plan(SHOP, history, items=stock)) == expected
    assert orders(sp.plan(SHOP, wide, items=stock.set_index("item"))) == expected
    assert orders(sp.plan(SHOP, wide, items=stock.to_dict("records"))) == expected


def test_one_item_may_be_a_series_or_a_list():
    """A standing order of 10 needs 30 to cover three days."""
    assert sp.plan(KEEPS, [10] * 200).items[0].order == 30
    plan = sp.plan(KEEPS, pd.Series(10, pd.date_range("2024-01-01", periods=200)))
    assert (plan.today, plan.items[0].order) == ("2024-07-19", 30)


def test_a_table_keeps_names_as_text():
    names = ["007", "=1+1", 'crème, "brûlée"', "1-2"]
    days = pd.date_range("2024-01-01", periods=200)
    sales = pd.DataFrame([(d, n, 10) for d in days for n in names], columns=["date", "sku", "qty"])
    sp.plan(KEEPS, sales, out="orders.xlsx")
    _, *rows = openpyxl.load_workbook("orders.xlsx").active.iter_rows()
    assert {(r[0].value, r[0].data_type, r[1].value) for r in rows} == {(n, "s", 30) for n in names}
    sp.plan(KEEPS, sales, out="orders.csv")
    assert Path("orders.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert "'=1+1" in set(pd.read_csv("orders.csv", dtype=str)["item"])


def test_no_file_is_lost():
    shutil.copy(SALES, "sales.csv")
    Path("orders.csv").write_text("mine")
    with pytest.raises(ValueError, match="exists"):
        sp.plan(SHOP, SALES, out="orders.csv")
    with pytest.raises(ValueError, match="input"):
        sp.plan(SHOP, "sales.csv", out="sales.csv", force=True)
    program("plan", SHOP, "--history", SALES, "--out", "orders.csv", status=2)
    program("plan", SHOP, "--history", "sales.csv", "--out", "sales.csv", "--force", status=2)
    program("plan", SHOP, "--history", SALES, "--items", STOCK, "--out", STOCK, "--force", status=2)
    assert Path("orders.csv").read_text() == "mine"
    assert Path("sales.csv").read_text() == Path(SALES).read_text()


def test_a_bad_item_gets_a_row_and_notes_reach_the_table():
    Path("items.csv").write_text("item,on_hand\nmilk,lots\ncoffee,3\n")
    done = program("plan", SHOP, "--history", SALES, "--items", "items.csv", "--out", "-", status=3)
    rows = {row["item"]: row for row in csv.DictReader(io.StringIO(done.stdout))}
    assert (rows["milk"]["order"], rows["milk"]["flags"]) == ("", "not planned")
    assert "initial.on_hand" in rows["milk"]["notes"]
    assert "closed each week" in rows["milk"]["catalogue_notes"]
    assert int(rows["coffee"]["order"]) > 0


def test_a_saved_model_can_be_simulated_and_stressed():
    program("plan", SHOP, "--history", SALES, "--column", "coffee", "--save", "coffee.json")
    changes = {"policy": {"type": "base_stock", "order_up_to": 45}, "run.precision": 0.02}
    usual = sp.simulate("coffee.json", changes=changes).metrics["fill_rate"]
    assert 0.9 < usual.mean < 1
    variants = {"stress.variants": {"busy": {"demand.level": 30}}}
    assert "busy" in str(sp.stress("coffee.json", changes=changes | variants))
