"""What the comparison harness adds to a run, against calling `solve` in a loop."""

import tempfile

from harness import print_machine, seconds

from optimodels import compare, roman

RUNS = 200
TARGET_MILLISECONDS = 50


def main() -> None:
    print_machine()
    graph = roman.named_graph("petersen")

    def loop() -> None:
        for seed in range(RUNS):
            roman.solve(graph, formulation="bvv", solver="highs", threads=1, seed=seed)

    def harnessed() -> None:
        with tempfile.TemporaryDirectory() as folder:
            compare.run(
                "roman", graph, formulations="bvv", solvers="highs", seeds=RUNS, output=folder
            )

    roman.solve(graph, solver="highs")  # so that the loop pays for no import
    plain, whole = seconds(loop, 3), seconds(harnessed, 3)
    extra = 1000 * (whole - plain) / RUNS
    verdict = "met" if extra <= TARGET_MILLISECONDS else "MISSED"
    print(f"{RUNS} runs: {plain:.2f} s in a loop; {whole:.2f} s with the worker, files and reports")
    print(f"The harness adds {extra:.1f} ms a run; {TARGET_MILLISECONDS} ms {verdict}")


if __name__ == "__main__":
    main()
