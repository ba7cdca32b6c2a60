"""What the dynamic programme is to do, worked out from a decomposition before any table is made.

A table has a row for each state of the boundary between the decided vertices and the rest. The
state is a *key* of bits, and the row holds the least cost at which it can be reached. Tables stand
on a stack: `START` pushes one with a single empty row, `JOIN` combines the top two, and a `Step`
combines the top one with its options. To combine rows is to unite their keys and add their costs.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Final, Literal, NamedTuple

#: The bits of a key.
SLOTS = 63
#: In a tree plan, the vertex in place k of a bag has three bits. Bit k says that it is defended.
#: Bits k + BAG and k + 2 * BAG, always equal, say that a decided client counts on it being a 2.
#: There are two of those so that a difference of one bit is always worth at most one legion.
BAG = SLOTS // 3
PROMISES = (1 << SLOTS) - (1 << BAG)

#: What a row takes in the record from which the choice is read back, and while it is worked on.
KEPT_BYTES, WORKING_BYTES = 8, 500
#: A rough speed of the compiled programme. It only sets the order in which methods are tried.
ROWS_A_SECOND = 1e6

START: Final = "start"
JOIN: Final = "join"


class Step(NamedTuple):
    #: The bits that each option sets. The first option is to do nothing.
    options: tuple[int, ...]
    #: The post that the second option takes for 2 legions, or None if the options are free.
    post: int | None
    #: The bits of the clients that leave the boundary. Each costs 1 if it is not defended.
    closed: int
    #: The post's promise bits. A row that has them must take it.
    promised: int = 0
    #: In a path plan, the slot of each of the post's clients, in the cover's order.
    slots: tuple[int, ...] = ()


#: A join closes no client and decides no post.
JOINING = Step((), None, 0)

Move = Step | Literal["start", "join"]


@dataclass(frozen=True)
class Plan:
    kind: Literal["path", "tree"]
    #: Lists the moves. Most plans are only weighed, and never run.
    moves: Callable[[], Sequence[Move]]
    #: The most vertices on a boundary.
    width: int
    #: Estimates of the rows in all tables, of those in the largest, and of the rows formed.
    rows: float
    peak: float
    work: float

    @property
    def promises(self) -> int:
        return PROMISES if self.kind == "tree" else 0

    @property
    def seconds(self) -> float:
        return self.work / ROWS_A_SECOND

    @property
    def memory(self) -> float:
        """In bytes."""
        return self.rows * KEPT_BYTES + self.peak * WORKING_BYTES


#: For each row of a new table, i * count + j if it came from row i and from option or row j of
#: `count`; then that count.
Origins = tuple[Any, int]


def read_back(moves: Sequence[Move], history: list[Origins], last: int = 0) -> list[int]:
    """The posts that were taken on the way to that row of the last table."""
    doubles, rows = [], [last]
    for move in reversed(moves):
        row = rows.pop()
        if move == START:
            continue
        origins, count = history.pop()
        left, right = divmod(int(origins[row]), count)
        rows.append(left)
        if not isinstance(move, Step):
            rows.append(right)
        elif right and move.post is not None:
            doubles.append(move.post)
    return doubles
