"""Roman domination as a covering problem, the form in which every method here sees it.

A *post* is a vertex that may get the label 2, and a *client* is a vertex that needs defending. A
choice of posts costs 2 for each of them, and 1 for each client that none of them defends.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from heapq import heapify, heappop, heappush

from optimodels.roman.instance import Neighbours

Links = Mapping[int, Collection[int]]


@dataclass(frozen=True)
class Cover:
    #: For each post, the clients in its closed neighbourhood.
    defends: Links
    #: For each client, the posts in its closed neighbourhood.
    guards: Links

    @classmethod
    def of(cls, graph: Neighbours) -> Cover:
        """Every vertex as both post and client, numbered in the graph's order."""
        number = {v: k for k, v in enumerate(graph)}
        closed = {k: (k, *map(number.__getitem__, graph[v])) for v, k in number.items()}
        return cls(closed, closed)

    @property
    def size(self) -> int:
        return sum(map(len, self.defends.values()))

    def cost(self, doubles: Collection[int]) -> int:
        defended = {client for post in doubles for client in self.defends[post]}
        return 2 * len(doubles) + len(self.guards) - len(defended)

    def greedy(self) -> list[int]:
        """Take the post that defends the most new clients, while that saves a legion."""
        waiting = [(-len(clients), post) for post, clients in self.defends.items()]
        heapify(waiting)
        undefended, doubles = set(self.guards), []
        while waiting:
            known, post = heappop(waiting)
            gained = undefended.intersection(self.defends[post])
            if len(gained) == -known > 2:
                doubles.append(post)
                undefended -= gained
            elif len(gained) > 2:
                heappush(waiting, (-len(gained), post))
        return doubles

    def degree_bound(self) -> int:
        """Share each post's 2 among its clients: none can get a smaller share than its least."""
        unit = 1 << 40
        share = {post: 2 * unit // max(2, len(clients)) for post, clients in self.defends.items()}
        return -(-sum(min(map(share.__getitem__, posts)) for posts in self.guards.values()) // unit)

    def components(self) -> Iterator[Cover]:
        """Covers that share no post or client, so that their least costs add up."""
        seen: set[int] = set()
        for first in self.defends:
            if first in seen:
                continue
            seen.add(first)
            posts, guards = [first], {}
            for post in posts:
                for client in self.defends[post]:
                    if client not in guards:
                        guards[client] = self.guards[client]
                        fresh = [other for other in guards[client] if other not in seen]
                        seen.update(fresh)
                        posts += fresh
            yield Cover({post: self.defends[post] for post in posts}, guards)
