"""The hardware and the software, each in a line."""

import os
import platform
import re
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from optimodels.version import __version__

_PACKAGES = ("pyomo", "highspy", "ortools", "pyscipopt")


@cache
def hardware() -> str:
    import psutil

    memory = f"{psutil.virtual_memory().total / 2**30:.0f} GiB"
    system = f"{platform.system()} {platform.machine()}"
    return f"{_processor()}, {os.cpu_count()} logical cores, {memory}, {system}"


@cache
def software() -> str:
    ours = [f"optimodels {__version__}", f"Python {platform.python_version()}"]
    return ", ".join([*ours, *(f"{name} {version(name)}" for name in _PACKAGES)])


def _processor() -> str:
    with suppress(OSError):  # on Linux, `platform` knows only the architecture
        description = Path("/proc/cpuinfo").read_text(encoding="utf-8", errors="replace")
        if name := re.search(r"model name\s*:\s*(.+)", description):
            return name[1].strip()
    return platform.processor() or "unknown processor"
