"""The entry to the program, as `optimodels` and as `python -m optimodels`."""

import sys
from collections.abc import Sequence
from typing import NoReturn


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    try:  # loading the commands takes long enough for a Ctrl-C to arrive
        from optimodels.cli.main import main as program
    except KeyboardInterrupt:
        sys.exit(130)
    program(arguments)


if __name__ == "__main__":
    main()
