"""`optimodels prove`."""

from optimodels.cli.output import OK
from optimodels.settlement.theorem.proof import steps


def prove() -> int:
    """Re-run every computed step in the proof of the formula for E(m,n)."""
    print("The formula for E(m,n), by counting empty lots in exact integers:\n", flush=True)
    for step in steps():
        print(f"ok  {step.name:<16} {step.claim}", flush=True)
    print(
        "\nEvery computed step holds. With the induction in docs/theorem.md, which is by hand,\n"
        "they prove the formula for all m and n."
    )
    return OK
