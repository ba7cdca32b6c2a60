"""report.html: one page with everything in it."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from optimodels.compare.digest import Digest, Table, figure
from optimodels.compare.records import SOLVED, UNSUPPORTED, Design, Run
from optimodels.compare.statistics import shifted_mean
from optimodels.compare.tables import CONFLICT

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2733; background: white;
       max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; } h2 { font-size: 1.15rem; margin-top: 2rem; }
.scroll { overflow-x: auto; } img { max-width: min(100%, 56rem); }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 14px; }
th, td { padding: .2rem .55rem; border-bottom: 1px solid #dde3e9; white-space: pre; }
th { border-bottom: 2px solid #1c2733; vertical-align: bottom; }
.l { text-align: left; } .r { text-align: right; }
.alarm { background: #fde8e6; border-left: 6px solid #c8372d; padding: .3rem 1rem; }
"""

_CAPTIONS = {
    "profile": (
        "Performance profile",
        "The share of the runs that an entry solved within a factor of the fastest entry's time on "
        "the same instance and seed. Higher is better.",
    ),
    "solved": ("Solved over time", "The share of the runs that an entry solved within a time."),
}


def html(design: Design, runs: Sequence[Run], digest: Digest, pictures: dict[str, bytes]) -> str:
    parts = [f"<h1>{escape(digest.title)}</h1>"]
    if digest.conflicts:
        alarm = f"<p><strong>{CONFLICT}</strong></p>{_list(digest.conflicts)}"
        parts.append(f'<div class="alarm" role="alert">{alarm}</div>')
    parts += ["<h2>Summary</h2>", _table(digest.summary), _list(digest.findings)]
    for name, png in pictures.items():
        title, caption = _CAPTIONS[name]
        image = f'<img alt="{title}" src="data:image/png;base64,{b64encode(png).decode()}">'
        parts += [f"<h2>{title}</h2><p>{caption}</p>", image]
    parts += [
        "<h2>By instance</h2>",
        "<p>Mean seconds over the seeds, with the number solved if that is not all of them. "
        "A star marks a best value that no run proved optimal.</p>",
        _table(_by_instance(design, runs)),
        "<h2>Models</h2>",
        "<p>As built, before any solver's presolve. The LP bound is the optimum without "
        "integrality.</p>",
        _table(_models(design, runs)),
        "<h2>Method</h2>",
        _list(digest.method),
    ]
    return (
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(digest.title)}</title>\n<style>{_STYLE}</style>\n"
        + "\n".join(parts)
        + "\n</html>\n"
    )


def _by_instance(design: Design, runs: Sequence[Run]) -> Table:
    able = {run.entry for run in runs if run.status != UNSUPPORTED}
    entries = [entry for entry in design.entries if entry in able]
    groups = _grouped(runs, "instance", "entry")
    limit = design.settings.time_limit

    def cell(group: list[Run]) -> str:
        if not group:
            return ""
        solved = [min(run.seconds, limit) for run in group if run.status in SOLVED]
        mean = figure(shifted_mean(solved + [limit] * (len(group) - len(solved))))
        return mean if len(solved) == len(group) else f"{mean}\n({len(solved)}/{len(group)})"

    def best(group: list[Run]) -> str:
        values = [run.objective for run in group if run.objective is not None]
        if not values:
            return "infeasible" if any(run.status == "infeasible" for run in group) else ""
        star = "" if any(run.status == "optimal" for run in group) else "*"
        return f"{(max if design.maximise else min)(values):.8g}{star}"

    rows = []
    for name in design.instances:
        cells = [groups[name, entry] for entry in entries]
        rows.append([name, best([run for group in cells for run in group]), *map(cell, cells)])
    header = ["instance", "best", *("\n".join(entry) for entry in entries)]
    return Table(header, rows, "l" + "r" * (len(header) - 1))


def _models(design: Design, runs: Sequence[Run]) -> Table:
    built = _grouped(
        [run for run in runs if run.constraints is not None], "instance", "formulation"
    )
    rows = []
    for instance in design.instances:
        for formulation in design.formulations:
            for run in built[instance, formulation][:1]:
                sizes = run.binary_variables, run.integer_variables, run.continuous_variables
                lp_bound = "" if run.lp_bound is None else f"{run.lp_bound:.6g}"
                rows.append([instance, formulation, *map(str, (*sizes, run.constraints)), lp_bound])
    header = ["instance", "formulation", "binary", "integer", "continuous", "constraints"]
    return Table([*header, "LP bound"], rows, "llrrrrr")


def _grouped(runs: Iterable[Run], *fields: str) -> dict[tuple[Any, ...], list[Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[tuple(getattr(run, field) for field in fields)].append(run)
    return groups


def _table(table: Table) -> str:
    def row(tag: str, cells: list[str]) -> str:
        pairs = zip(table.alignment, cells, strict=True)
        return "<tr>" + "".join(f'<{tag} class="{side}">{escape(c)}</{tag}>' for side, c in pairs)

    rows = [row("th", table.header), *(row("td", cells) for cells in table.rows)]
    return '<div class="scroll"><table>\n' + "</tr>\n".join(rows) + "</tr>\n</table></div>"


def _list(items: Iterable[str]) -> str:
    return "<ul>" + "".join(f"<li>{escape(item)}</li>" for item in items) + "</ul>"
