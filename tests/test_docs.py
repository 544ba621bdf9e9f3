"""The examples in the README and the docs run, in the order in which they stand."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import makespan
from makespan.methods import METHODS
from makespan.models.runs.options import options_of
from tests.support import beside_its_kernels

PAGES = [Path("README.md").resolve(), *sorted(Path("docs").resolve().glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(python|console|json)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def with_its_kernels(page):
    kind = {"planning": "general"}.get(page.stem, page.stem)
    return beside_its_kernels(kind if kind in METHODS else "job-shop", page, id=page.name)


@pytest.mark.parametrize("page", [with_its_kernels(page) for page in PAGES if blocks(page)])
def test_examples_run(page, command, tmp_path, monkeypatch, capsys):
    shutil.copytree("examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    scope = {"__name__": "example"}
    for language, text in blocks(page):
        if language == "python":
            if file := re.match(r"# (\w+\.py)\n", text):
                Path(file[1]).write_text(text, "utf-8")
            exec(compile(text, page.name, "exec"), scope)
        elif language == "console":
            for line, code in re.findall(r"^\$ makespan (.*?)(?:  # exit (\d+))?$", text, re.M):
                assert command(*shlex.split(line)).code == int(code or 0), line
        elif text.startswith('{"problem"'):
            for document in re.split(r"\n(?=\{\"problem\")", text):
                Path("example.json").write_text(document, "utf-8")
                assert makespan.read("example.json").kind in document


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#\s]+\.\w+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("kind", METHODS)
def test_a_kinds_page_names_all_its_methods_and_options(kind):
    pages = [*Path("docs").glob(f"{kind}*.md"), *Path("docs").glob("learning.md")]
    text = "".join(page.read_text("utf-8") for page in pages)
    for method in METHODS[kind].values():
        if method.family != "oracle":
            names = [method.name, *options_of(method.load())]
            assert [name for name in names if name not in text] == []
