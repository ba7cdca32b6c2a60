"""`python -m optimodels.table2`: the same as `optimodels table2`."""

import sys

from optimodels.__main__ import main

if __name__ == "__main__":
    main(["table2", *sys.argv[1:]])
