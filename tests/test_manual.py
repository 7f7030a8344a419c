"""The examples in the README and the manual, and the tutorials as notebooks."""

import doctest
import re
import shlex
from importlib.util import find_spec
from pathlib import Path

import jupytext
import pytest
import sage.all
from marks import long, long_except
from nbclient import NotebookClient
from sage.repl.preparse import preparse

from sage_conformal import limits
from sage_conformal.__main__ import main

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path.read_text() for path in [ROOT / "README.md", *(ROOT / "doc").glob("*.md")]}
SESSIONS = sorted(name for name, text in PAGES.items() if "\nsage: " in text)
COMMANDS = re.findall(r"(?m)^python -m sage_conformal (.*)$", PAGES["surveys.md"])
TUTORIALS = {path.stem: path for path in sorted((ROOT / "doc" / "tutorials").glob("*.md"))}


@pytest.mark.parametrize(
    "page", [long(name) if name == "surveys.md" else name for name in SESSIONS]
)
def test_sessions(page):
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", PAGES[page], re.DOTALL))
    text = re.sub(r"(?m)^\.\.\.\.: ", "... ", re.sub(r"(?m)^sage: ", ">>> ", text))
    test = doctest.DocTestParser().get_doctest(text, dict(vars(sage.all)), page, page, 0)
    for example in test.examples:
        example.source = preparse(example.source) + "\n"
    failed, attempted = doctest.DocTestRunner(verbose=False).run(test)
    assert attempted and not failed


@pytest.mark.parametrize("page", ["architecture.md", "equations.md"])
def test_the_files_that_a_page_names_exist(page):
    paths = re.findall(r"`([\w/]+(?:\.py|/))`", PAGES[page])
    missing = [
        p for p in paths if not (ROOT / "sage_conformal" / p).exists() and not (ROOT / p).exists()
    ]
    assert paths and not missing


@pytest.mark.parametrize("line", [long(c) if c.startswith("survey gen") else c for c in COMMANDS])
def test_command_lines(line, monkeypatch):
    monkeypatch.setattr(limits, "memory", limits.memory)  # an example raises it for its process
    assert main(shlex.split(line)) == 0


@pytest.mark.skipif(not find_spec("passagemath_repl"), reason="this environment has no Sage kernel")
@pytest.mark.parametrize("name", long_except(TUTORIALS, "own_potential"))
def test_notebooks_run_in_the_sage_kernel(name):
    notebook = NotebookClient(jupytext.read(TUTORIALS[name], fmt="myst"), timeout=600).execute()
    outputs = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])
    ]
    assert any("text/latex" in data or "text/html" in data for data in outputs)
