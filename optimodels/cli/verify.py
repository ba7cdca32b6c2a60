"""`optimodels verify`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import optimodels
from optimodels.cli.output import BAD_INPUT, FAILED, OK, complain
from optimodels.errors import one_line


def verify(
    paths: Annotated[list[Path], Argument(metavar="FILE...", help="Results saved as JSON.")],
) -> int:
    """Check saved results without a solver: their validity and value, not their optimality."""
    return max(map(_verify_file, paths))


def _verify_file(path: Path) -> int:
    try:
        results = optimodels.load(path)
    except optimodels.InputError as error:
        complain(str(error))
        return BAD_INPUT
    code = OK
    for number, result in enumerate(results, start=1):
        name = f"{path}, result {number}" if len(results) > 1 else path
        try:
            verdict = f"ok: {optimodels.verify(result)}. Optimality is not checked."
        except optimodels.CheckError as error:
            verdict, code = f"FAILED: {error}", FAILED
        print(one_line(f"{name}: {verdict}"))
    return code
