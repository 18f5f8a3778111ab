#!/usr/bin/env python3
"""Writes the C++ and Python references from the comments in the code.

With --check it only fails if they are out of date. It needs Doxygen.
"""

import ast
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, parse

ROOT = Path(__file__).resolve().parents[1]
LAYERS = ["models/scenario", "models/simulation", "analytic", "validation", "experiments", "engine"]
MADE_BY = "`scripts/api_reference.py` writes this page from the comments in the code."


def linked(text: str) -> str:
    return re.sub(r"docs/([\w/-]+\.md)", r"[\1](../\1)", text)


def table(headings: list[str], rows: list[list[str]]) -> Iterator[str]:
    if rows:
        lines = [headings, ["---"] * len(headings), *rows]
        yield "\n".join("| " + " | ".join(c.replace("|", "\\|") for c in r) + " |" for r in lines)


def text_of(element: Element | None) -> str:
    text = " ".join("".join(element.itertext()).split()) if element is not None else ""
    return text.replace("< ", "<").replace(" >", ">")


def comment_of(element: Element) -> str:
    parts = [*element.findall("briefdescription"), *element.findall("detaileddescription")]
    for code in [code for part in parts for code in part.iter("computeroutput")]:
        words, tail = "".join(code.itertext()), code.tail
        code.clear()
        code.text, code.tail = f"`{words}`", tail
    return linked(" ".join(" ".join("".join(part.itertext()) for part in parts).split()))


def declaration_of(member: Element) -> str:
    name, kind = text_of(member.find("name")), text_of(member.find("type"))
    if member.get("kind") == "enum":
        values = ", ".join(text_of(value.find("name")) for value in member.findall("enumvalue"))
        return f"enum class {name} {{ {values} }}"
    if member.get("kind") == "typedef":
        return f"using {name} = {kind}"
    start = "static " if member.get("static") == "yes" else ""
    start += "virtual " if member.get("virt", "non-virtual") != "non-virtual" else ""
    value = text_of(member.find("initializer"))
    end = text_of(member.find("argsstring")) + (" " if value.startswith("=") else "") + value
    return f"{start}{kind} {name}{end}".strip()


def public_members(compound: Element) -> list[Element]:
    members = [m for m in compound.iter("memberdef") if m.get("prot") == "public"]
    members = [m for m in members if m.get("kind") != "friend"]
    return [m for m in members if m.get("kind") == "typedef" or "detail::" not in declaration_of(m)]


def cpp_entries(folder: Path) -> Iterator[tuple[str, int, list[str]]]:
    """The header, the line and the paragraphs of each public name."""

    def entry(element: Element, name: str, rest: list[str]) -> tuple[str, int, list[str]]:
        place = element.findall("location")[0].attrib
        heading = f"### `{name.removeprefix('stockproof::')}`"
        header = place["file"].partition("include/")[2]
        return header, int(place["line"]), [heading, comment_of(element), *rest]

    for file in sorted(folder.glob("*stockproof*.xml")):
        compound = parse(file).findall("compounddef")[0]
        name = text_of(compound.find("compoundname"))
        if "::detail" in name or compound.get("prot") == "private":
            continue
        if compound.get("kind") in ("struct", "class"):
            rows = [[f"`{declaration_of(m)}`", comment_of(m)] for m in public_members(compound)]
            yield entry(compound, name, [*table(["member", "note"], rows)])
        for member in public_members(compound) if compound.get("kind") == "namespace" else []:
            code = f"```cpp\n{declaration_of(member)};\n```"
            yield entry(member, f"{name}::{text_of(member.find('name'))}", [code])


def cpp_reference() -> Iterator[str]:
    yield "# The C++ interface"
    yield "Every name is in the namespace `stockproof`. [The guide](../how-to/cpp.md) has examples."
    yield MADE_BY
    headers = [
        str(file.relative_to(ROOT))
        for layer in LAYERS
        for file in sorted((ROOT / layer / "include").rglob("*.hpp"))
        if "detail" not in file.relative_to(ROOT).parts
    ]
    with tempfile.TemporaryDirectory() as folder:
        settings = [f"INPUT={' '.join(headers)}", f"XML_OUTPUT={folder}", "GENERATE_XML=YES"]
        settings += ["GENERATE_HTML=NO", "GENERATE_LATEX=NO", "EXTRACT_ALL=YES", "QUIET=YES"]
        settings += ["WARNINGS=NO", "AUTOLINK_SUPPORT=NO"]
        subprocess.run(["doxygen", "-"], input="\n".join(settings), text=True, cwd=ROOT, check=True)
        entries = sorted(cpp_entries(Path(folder)))
    for header in (path.partition("include/")[2] for path in headers):
        own = [text for file, _, paragraphs in entries if file == header for text in paragraphs]
        yield from [f"## `<{header}>`", *own] if own else []


def signature_of(function: ast.FunctionDef) -> str:
    arguments = ast.unparse(function.args).removeprefix("self").lstrip(", ")
    returns = ast.unparse(function.returns) if function.returns else "None"
    return f"{function.name}({arguments}) -> {returns}"


def python_members(kind: ast.ClassDef) -> Iterator[list[str]]:
    for member, after in zip(kind.body, [*kind.body[1:], None], strict=True):
        if isinstance(member, ast.AnnAssign):
            note = ast.literal_eval(after.value) if isinstance(after, ast.Expr) else ""
            yield [f"`{ast.unparse(member)}`", note]
        elif isinstance(member, ast.FunctionDef) and not member.name.startswith("_"):
            shown = signature_of(member)
            shown = shown.replace("() ->", ":") if member.decorator_list else shown
            yield [f"`{shown}`", ast.get_docstring(member) or ""]


def python_reference() -> Iterator[str]:
    yield "# The Python interface"
    yield "These names are in `stockproof`. [The guide](../how-to/python.md) has examples."
    yield MADE_BY
    package = ROOT / "python/stockproof"
    public = re.findall(r'^    "(\w+)",$', (package / "__init__.py").read_text(), re.MULTILINE)
    for title, files in {
        "Functions": ["_commands.py"],
        "Results": ["_results.py"],
        "Other classes": ["_inputs.py", "_batches.py", "_core.pyi"],
    }.items():
        modules = [ast.parse((package / file).read_text()) for file in files]
        yield f"## {title}"
        yield linked(ast.get_docstring(modules[0]) or "") if len(modules) == 1 else ""
        wanted = ast.FunctionDef if title == "Functions" else ast.ClassDef
        for node in (node for module in modules for node in module.body):
            if not isinstance(node, ast.FunctionDef | ast.ClassDef):
                continue
            if isinstance(node, wanted) and node.name in public:
                yield from (f"### `{node.name}`", linked(ast.get_docstring(node) or ""))
                if isinstance(node, ast.ClassDef):
                    yield from table(["member", "note"], [*python_members(node)])
                else:
                    lines = re.sub(r", (?=\w+: |\*)", ",\n    ", signature_of(node))
                    yield f"```text\n{lines}\n```"


def main() -> None:
    for name, paragraphs in {"cpp": cpp_reference(), "python": python_reference()}.items():
        page = ROOT / f"docs/reference/{name}-api.md"
        text = "\n\n".join(filter(None, paragraphs)) + "\n"
        if sys.argv[1:] != ["--check"]:
            page.write_text(text)
        elif page.read_text() != text:
            sys.exit(f"{page.name} is out of date; run scripts/api_reference.py")


if __name__ == "__main__":
    main()
