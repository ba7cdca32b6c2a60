"""The examples in the README and the manual run, and what the pages refer to exists."""

import re
import shlex
import shutil
from pkgutil import resolve_name

import pytest
from support import ROOT

from optimodels.cli.main import program

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

# Such a line needs another program, or says that it takes long. Only its flags are checked.
NOT_RUN = re.compile(r"\||ADDRESS|# .*(minute|\d s\b)")


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), re.S | re.M)


def commands(page):
    lines = "".join(blocks(page, "sh")).splitlines()
    return [line for line in lines if re.search(r"(^|\| )optimodels ", line)]


def pages_with(examples):
    return pytest.mark.parametrize("page", [*filter(examples, PAGES)], ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def clone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "instances", "instances")


@pages_with(lambda page: blocks(page, "python"))
def test_python_examples(page, capsys):
    """A line `print(x)  # text` must print that text."""
    names = {"__name__": "example"}
    for code in blocks(page, "python"):
        exec(code, names)
        printed = capsys.readouterr().out.splitlines()
        assert set(re.findall(r"^print\(.*\)  # (.*)$", code, re.M)) <= set(printed)


@pages_with(commands)
def test_shell_examples(page, cli):
    for line in commands(page):
        name, *arguments = shlex.split(line.partition("optimodels ")[2], comments=True)
        if NOT_RUN.search(line):
            program().commands[name].make_context(name, arguments)
        else:
            ran = cli(name, *arguments)
            assert (ran.code, bool(ran.out)) == (0, True), line


@pages_with(text)
def test_links(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in text(PAGES[0])] == []


def test_the_map_of_the_papers_names_real_functions_and_tests():
    page = text(ROOT / "docs/papers.md")
    functions = re.findall(r"`((?:settlement|roman|layout)\.[\w.]+)`", page)
    tests = re.findall(r"`([\w/]+\.py)::(\w+)`", page)
    assert min(len(functions), len(tests)) > 60
    for function in functions:
        resolve_name(f"optimodels.{function}")
    assert [test for path, test in tests if f"def {test}(" not in text(ROOT / "tests" / path)] == []
