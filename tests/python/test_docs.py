"""Runs each page's sh and python blocks in order, and finds the target of each link."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# Building, testing and benchmarks are not for a scratch folder.
ELSEWHERE = re.compile(r"^(scripts/|cmake |cpack |pip |build/|benchmarks/).*$", re.MULTILINE)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def script_of(page):
    script = ELSEWHERE.sub("", "".join(blocks(page, "sh")))
    return re.sub(
        r"^(.*?)\s+# exits (\d)$",
        r"status=0; \1 || status=$?; test $status = \2",
        script,
        flags=re.MULTILINE,
    ).strip()


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if script_of(page) or blocks(page, "python")],
    ids=lambda page: page.name,
)
def test_code_runs(page):
    for command in (
        ["bash", "-euxo", "pipefail", "-c", script_of(page)],
        [sys.executable, "-c", "".join(blocks(page, "python"))],
    ):
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


def anchors(page):
    headings = re.findall(r"^#+ (.*)$", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for link in re.findall(r"\]\(([^):]+)\)", page.read_text()):
            name, _, anchor = link.partition("#")
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {link}")
    assert broken == []


def test_cpp_examples_are_short():
    assert (
        max(len(file.read_text().splitlines()) for file in Path("examples/cpp").glob("*.cpp")) < 60
    )
