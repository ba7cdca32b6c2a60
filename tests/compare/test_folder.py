"""Saving, going on, and the reports."""

import csv
import shutil
from functools import partial
from html.parser import HTMLParser

import pytest

from optimodels import InputError, compare, settlement
from optimodels.compare import own, runs_csv
from optimodels.compare.folder import Folder, read_folder

NAMES = ["=1+1", "<b>", "a_b&$c$", "'é\n,\"|"]
SHOWN = [name.replace("\n", "\\n") for name in NAMES]


def off_by_one(grid):
    model = settlement.build(grid.rows, grid.columns, formulation="paper")
    model.occupancy.expr -= 1
    return model


SETTINGS = {
    "instances": dict(zip(NAMES, ["3x3", "3x4", "4x3", "4x4"], strict=True)),
    "formulations": {"paper": "paper", r"_$\frac{$<i>": off_by_one},
    "solvers": ["highs"],
    "seeds": 2,
}


def run(folder, **changes):
    return compare.run("grid", output=folder, **SETTINGS | changes)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    path = tmp_path_factory.mktemp("compare") / "new" / "folder"
    return path, run(path)


@pytest.fixture
def folder(finished, tmp_path):
    return shutil.copytree(finished[0], tmp_path / "copy")


def test_the_stored_runs_load_as_they_were(finished):
    path, comparison = finished
    assert compare.load(path).rows == comparison.rows
    assert {row["instance"] for row in comparison.rows} == set(SHOWN)


def test_names_stay_text(folder):
    class Page(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.add(tag)
            sources.extend(value for name, value in attributes if name in ("src", "href"))

        def handle_data(self, data):
            texts.append(data)

    tags, sources, texts = set(), [], []
    Page().feed((folder / "report.html").read_text(encoding="utf-8"))
    assert set(SHOWN) <= set(texts)
    assert not tags & {"b", "i", "script", "link"}
    assert [source[:15] for source in sources] == ["data:image/png;"] * 2

    with (folder / "runs.csv").open(encoding="utf-8") as file:
        assert next(csv.DictReader(file))["instance"] == "'=1+1"
    markdown = (folder / "summary.md").read_text(encoding="utf-8")
    assert "- &lt;b&gt;: " in markdown
    assert r"- a\_b&amp;\$c\$: " in markdown
    latex = (folder / "summary.tex").read_text(encoding="utf-8")
    assert r"a\_b\&\$c\$: " in latex
    assert r"\_\$\textbackslash{}frac\{\$\textless{}i\textgreater{} & highs" in latex
    assert (folder / "profile.pdf").read_bytes().startswith(b"%PDF")


def test_a_file_cut_anywhere_gives_its_whole_lines(folder):
    design, runs = read_folder(folder)
    data = runs_csv.text(runs[:8]).encode()
    path = folder / "runs.csv"
    for size in [*range(0, len(data), 13), data.index("é".encode()) + 1]:
        path.write_bytes(data[:size])
        found = runs_csv.read(path, design)
        whole = max(0, data[:size].count(b"\n") - 1)
        assert found in (runs[:whole], runs[: whole + 1])


def test_it_goes_on_after_a_half_written_line_and_takes_more_seeds(folder, finished):
    path = folder / "runs.csv"
    lines = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(lines[:6]) + lines[6][:40])
    steps = []
    comparison = run(folder, seeds=3, progress=lambda *step: steps.append(step))
    assert (steps[0], steps[-1]) == ((5, 24), (24, 24))
    assert comparison.rows[:5] == finished[1].rows[:5]
    assert compare.load(folder).rows == comparison.rows


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_runs_that_a_spreadsheet_saved_again(folder, finished, encoding):
    path = folder / "runs.csv"
    rows = list(csv.reader(path.read_text(encoding="utf-8").splitlines()))
    with path.open("w", encoding=encoding, newline="") as file:
        commas = [[*(cell.replace(".", ",") for cell in row[:-3]), *row[-3:]] for row in rows]
        csv.writer(file, delimiter=";").writerows(commas)
    assert compare.load(folder).rows == finished[1].rows


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [
        ({"time_limit": 5}, "time_limit was 30.0, and is now 5.0"),
        ({"threads": 2}, "threads was 1"),
        ({"jobs": 2}, "jobs was 1"),
        ({"goal": "inefficient"}, "goal was 'efficient'"),
        ({"seeds": 1}, "leaves out"),
        ({"instances": SETTINGS["instances"] | {"<b>": "5x5"}}, "'<b>', which has changed"),
        ({"formulations": dict.fromkeys(SETTINGS["formulations"], "paper")}, "which has changed"),
    ],
)
def test_other_runs_are_never_mixed_in(folder, changes, phrase):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    with pytest.raises(InputError, match=phrase):
        run(folder, **changes)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_folder_in_use_or_with_other_files_is_refused(folder):
    with Folder(folder, read_folder(folder)[0]), pytest.raises(InputError, match="is using"):
        run(folder)
    (folder / "comparison.json").unlink()
    with pytest.raises(InputError, match=r"has runs\.csv but no comparison\.json"):
        run(folder)


@pytest.mark.parametrize(
    ("name", "old", "new", "phrase"),
    [
        ("runs.csv", "optimal", "great", "line 2: unknown status 'great'"),
        ("runs.csv", "highs,0", "highs,x", "line 2: seed must be a number"),
        ("runs.csv", "highs,0", "highs", "line 2: expected 19 cells"),
        ("runs.csv", "highs,0", "highs,9", "line 2: the run is repeated, or"),
        ("runs.csv", "instance", "name", "the header must be"),
        ("comparison.json", '"format": 1', '"format": 2', "has format 2"),
        ("comparison.json", '"seeds"', '"weeds"', "damaged at 'seeds'"),
        ("comparison.json", "{", "", "is damaged"),
    ],
)
def test_damage_is_named_and_nothing_is_overwritten(folder, name, old, new, phrase):
    text = (folder / name).read_text(encoding="utf-8").replace(old, new, 1)
    (folder / name).write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=phrase):
        run(folder)
    assert (folder / name).read_text(encoding="utf-8") == text


def test_a_function_is_known_by_its_code_and_constants():
    def essence(source, weight=1):
        names = {"__name__": "script"}
        exec(source, names)
        return own.essence(partial(names["f"], weight=weight))

    source = "K = 3\ndef g(): return K\ndef f(x, weight): return [g() + weight for _ in x]"
    assert essence(source) == essence(f"\n\n{source}  # moved")
    changed = [source.replace("3", "4"), source.replace("+", "-"), source.replace("K\n", "-K\n")]
    assert len({essence(source), essence(source, 2), *map(essence, changed)}) == 5
