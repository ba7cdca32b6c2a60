"""The baseline of roman_exact.py, apart so that graphcalc can have an environment of its own.

It takes the time limit as its argument, reads graphs as JSON, and writes a run for each.
"""

import json
import sys
import time

import graphcalc.graphs
import networkx as nx
import pulp


class Cbc(pulp.PULP_CBC_CMD):
    """graphcalc's default solver. It keeps PuLP's verdict, as graphcalc doesn't pass on whether a
    limit ended the search."""

    proven = False

    def actualSolve(self, problem: pulp.LpProblem, **keywords: object) -> int:
        status = super().actualSolve(problem, **keywords)
        self.proven = problem.sol_status == pulp.LpSolutionOptimal
        return status


def run(size: int, edges: list[list[int]], limit: float) -> dict[str, object]:
    graph = nx.empty_graph(size)
    graph.add_edges_from(edges)
    solver = Cbc(msg=False, timeLimit=limit)
    started = time.perf_counter()
    try:
        weight = graphcalc.graphs.roman_domination_number(graph, solver=solver)
    except ValueError:  # no labelling within the limit
        weight = None
    return {"seconds": time.perf_counter() - started, "proven": solver.proven, "weight": weight}


if __name__ == "__main__":
    run(2, [[0, 1]], 10)  # so that no time includes a first use
    json.dump([run(*graph, float(sys.argv[1])) for graph in json.load(sys.stdin)], sys.stdout)
