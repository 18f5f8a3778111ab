#!/usr/bin/env python3
"""Times `plan` on a made-up catalogue with two years of days, and measures its peak memory.

usage: plan_catalogue.py PROGRAM [ITEMS]        It needs NumPy, and makes 30,000 items by default.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np

DAYS = 730
FRESH = {"shelf_life": 1, "shortage": "lost", "costs": {"waste": 1, "shortage": 4}}
SETTINGS = {
    "fresh": FRESH | {"supply": {"lead_time": 0}},
    "keeps": {"supply": {"lead_time": 2}, "costs": {"holding": 1, "backorder": 9}},
}


def sales_by_day(items: int) -> Any:
    """Levels of 0.05 to 500 a day that wander, with weekdays and negative binomial noise."""
    random = np.random.default_rng(1)
    levels = 0.05 * 10 ** (4 * random.random(items) ** 2)
    weekdays = random.lognormal(0, 0.2, (7, items))
    for day in range(DAYS):
        levels *= random.lognormal(0, 0.02, items)
        sales = random.poisson(levels * weekdays[day % 7] * random.gamma(8, 1 / 8, items))
        yield str(np.datetime64("2023-01-02") + day), sales.tolist()


def write_histories(folder: Path, items: int) -> None:
    names = [f"SKU{item:06}" for item in range(items)]
    with (folder / "columns.csv").open("w") as wide, (folder / "rows.csv").open("w") as long:
        print("date", *names, sep=",", file=wide)
        print("date,item,quantity", file=long)
        for date, sales in sales_by_day(items):
            wide.write(",".join([date, *map(str, sales)]) + "\n")
            long.writelines(f"{date},{n},{q}\n" for n, q in zip(names, sales, strict=True))


def main(program: str, items: str = "30000") -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_histories(folder, int(items))
        for history in ("columns.csv", "rows.csv"):
            for name, setting in SETTINGS.items():
                (folder / "shop.json").write_text(json.dumps(setting))
                words = f"plan shop.json --history {history} --holdout 364 --force --json"
                words += " --out orders.csv --report plan.html"
                start = time.perf_counter()
                argv = [os.path.abspath(program), *words.split()]
                process = subprocess.Popen(argv, cwd=folder, stdout=subprocess.DEVNULL)
                _, status, usage = os.wait4(process.pid, 0)
                if status != 0:
                    sys.exit(f"plan failed on {history}")
                print(
                    f"{history}, {name}: {time.perf_counter() - start:.0f} s,",
                    f"{usage.ru_maxrss / 1000:.0f} MB,",
                    f"a report of {(folder / 'plan.html').stat().st_size / 1e6:.1f} MB",
                    flush=True,
                )


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) > 1 else sys.exit(__doc__)
