"""The manual is true: its examples run, its links lead somewhere, and its map is complete."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import sharpknap
from tests.project import paper_map
from tests.support.paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "console")], ids=lambda page: page.name
)
@pytest.mark.usefixtures("scratch")
def test_console_examples(page):
    for block in blocks(page, "console"):
        for command, expected in re.findall(
            r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", block, re.M
        ):
            done = subprocess.run(["bash", "-c", command], capture_output=True, text=True)
            printed = done.stdout + done.stderr
            assert doctest.OutputChecker().check_output(expected, printed, doctest.ELLIPSIS), (
                f"$ {command}\n{printed}"
            )


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "pycon")], ids=lambda page: page.name
)
@pytest.mark.usefixtures("scratch")
def test_python_examples(page):
    examples = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {"__name__": "__main__"}, page.name, None, 0
    )
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert result.attempted and not result.failed


@each_page
def test_links(page):
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists(), target


@each_page
def test_the_readme_leads_to_every_page(page):
    assert page.name == "README.md" or f"(docs/{page.name})" in PAGES[0].read_text(encoding="utf-8")


def test_every_public_name_exists_and_is_documented():
    api = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for name in sharpknap.__all__:
        assert getattr(sharpknap, name) is not None
        assert re.search(rf"`{name}\b", api), name


@pytest.mark.parametrize("place", paper_map.PLACES)
def test_no_statement_of_the_paper_is_missing(place):
    assert set(paper_map.citations(paper_map.PLACES[place])) == set(paper_map.STATEMENTS)


def test_the_map_is_current():
    assert paper_map.PAGE.read_text(encoding="utf-8") == paper_map.page()
