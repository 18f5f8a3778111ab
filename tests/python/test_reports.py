"""Opens each kind of report in headless Chromium, with no network."""

import json
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

import stockproof as sp

STORE = "examples/reorder-quantity.json"
KINDS = {
    "simulate examples/decay.json": ["A sample path", "What the cost is made of"],
    "simulate examples/history/shop.json": ["The replay"],
    f"analyze {STORE}": ["The distribution of stock"],
    f"validate {STORE}": ["Simulated against exact values", "The distribution of stock"],
    f"optimize {STORE}": ["Cost by reorder_point", "Cost by order_quantity"],
    "optimize examples/lost-sales.json --set run.max_events=2e7": ["Cost by reorder_point"],
    "next-order examples/next-order.json": ["The cost of each order"],
    "sweep examples/experiments/policy-grid.json --task analyze": [" and policy."],
    "stress examples/experiments/stress.json": ["Regret in each variant", "Recovery from rush"],
    "fit examples/history/sales.csv --column bread": ["The fit against the data"],
    "optimize examples/platelets.json": ["Levels through the cycle", "Service through the cycle"],
    "validate examples/season.json": ["Demand and orders over the horizon"],
    "fit examples/history/sales.csv": ["The best model for each item"],
}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def open_report(browser):
    page = browser.new_context(offline=True).new_page()
    faults = []
    page.on("pageerror", faults.append)
    page.on("console", faults.append)
    page.on("request", lambda request: request.url.endswith("page.html") or faults.append(request))

    def show(*words):
        subprocess.run(["stockproof", *words, "--report", "page.html"], check=True)
        page.goto(Path("page.html").resolve().as_uri())
        return page

    yield show
    assert faults == []


def saved_svg(page):
    with page.expect_download() as download:
        page.locator("button").first.click()
    return ElementTree.parse(download.value.path()).getroot()


@pytest.mark.parametrize("command", KINDS)
def test_each_kind(open_report, command):
    page = open_report(*command.split())
    order = page.eval_on_selector_all("#answer, figure, pre", "all => all.map(e => e.tagName)")
    assert list(dict.fromkeys(order)) == ["P", "FIGURE", "PRE"]
    assert sp.__version__ in page.locator("pre").last.inner_text()
    titles = page.eval_on_selector_all("svg", "all => all.map(e => e.ariaLabel)")
    for wanted in KINDS[command]:
        assert any(wanted in title for title in titles), titles
    for svg in page.locator("svg").all():
        assert len([label for label in svg.locator(".axis").all_text_contents() if label]) == 2
        assert "nan" not in svg.inner_html()
        mark = svg.locator("[data-tip]").last
        mark.scroll_into_view_if_needed()
        box = mark.bounding_box()
        page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        assert page.locator("#tip").is_visible()
        assert any(letter.isdigit() for letter in page.locator("#tip").inner_text())
    assert saved_svg(page).get("aria-label") == titles[0]


def test_users_text_stays_text(open_report):
    text = "</title></pre></svg><img src=x>\"'&amp;é"
    policies = {
        text: {"type": "base_stock", "order_up_to": 30},
        "b": {"type": "base_stock", "order_up_to": 25},
    }
    scenario = sp.example("reorder-quantity") | {
        "name": text,
        "stress": {"policies": policies, "variants": {text: {"costs.order": 1}}},
    }
    Path("odd.json").write_text(json.dumps(scenario))
    page = open_report("stress", "odd.json")
    assert page.title() == page.locator("h1").inner_text() == text
    assert page.locator("img").count() == 0
    assert json.loads(page.locator("pre").nth(1).inner_text()) == scenario
    assert any(text in mark.get("data-tip", "") for mark in saved_svg(page).iter())


def test_a_large_sweep_gives_a_small_page(open_report):
    grid = {"costs.order": {"from": 1, "to": 300}, "costs.holding": {"from": 1, "to": 150}}
    page = open_report(
        "sweep",
        STORE,
        "--task",
        "analyze",
        "--set",
        f"sweep={json.dumps(grid)}",
        "--out",
        "rows.csv",
    )
    assert "45000 of 45000" in page.locator("#answer").inner_text()
    assert Path("page.html").stat().st_size < 400_000


def test_a_plan_starts_with_the_catalogue_and_draws_items_on_demand(open_report):
    odd = "</script><img src=x>&amp;é"
    names = [odd, *(f"item {i}" for i in range(299))]
    rows = [
        f"2024-{1 + day // 28:02}-{1 + day % 28:02},{name},{(day * 7 + i) % 9}"
        for day in range(56)
        for i, name in enumerate(names)
    ]
    Path("sales.csv").write_text("\n".join(["date,item,quantity", *rows]), encoding="utf-8")
    shop = ["examples/plan/shop.json", "--set", "shortage=backorder"]
    page = open_report("plan", *shop, "--history", "sales.csv", "--holdout", "14")
    assert "of the 300 items" in page.locator("#answer").inner_text()
    assert page.locator("#items article").count() == 12
    page.click("#more")
    assert page.locator("#items article").count() == 24
    page.fill("#find", "<img")
    card = page.locator("#items article")
    assert card.count() == 1 and odd in card.locator("h3").inner_text()
    assert card.locator("svg").count() == 2 and card.locator("polygon").count() == 1
    assert "NaN" not in card.inner_html()
    assert page.locator("img").count() == 0
