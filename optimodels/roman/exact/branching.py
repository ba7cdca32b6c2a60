"""Branch and bound in plain Python, for covers so small or dense that few posts are chosen."""

from collections.abc import Callable, Collection

from optimodels.roman.exact.cover import Cover


def branch(
    cover: Cover, start: Collection[int], effort: float, stopped: Callable[[], bool]
) -> Collection[int] | None:
    """A cheapest choice, or None if finding it means weighing more than `effort` posts."""
    bit = {client: 1 << k for k, client in enumerate(cover.guards)}
    posts = {sum(map(bit.__getitem__, clients)): post for post, clients in cover.defends.items()}
    least, best = cover.cost(start), start

    def extend(chosen: tuple[int, ...], undefended: int, free: list[int]) -> None:
        nonlocal least, best, effort
        effort -= len(free) + 10
        spent, left = 2 * len(chosen), undefended.bit_count()
        if spent + left < least:
            least, best = spent + left, [posts[mask] for mask in chosen]
        if spent + 2 >= least:
            return
        if len(chosen) <= 3 and stopped():
            effort = 0
        ranked = [(gain, m) for m in free if (gain := (m & undefended).bit_count()) > 2]
        ranked.sort()
        gains, free = [gain for gain, _ in ranked], [mask for _, mask in ranked]
        while free and effort > 0:
            # A better choice has at most `room` more posts, and each saves at most its gain less 2.
            room = (least - 1 - spent) // 2
            top = gains[-room:] if room > 0 else []
            if spent + left - sum(top) + 2 * len(top) >= least:
                return
            gains.pop()
            mask = free.pop()
            extend((*chosen, mask), undefended & ~mask, free)

    extend((), (1 << len(bit)) - 1, list(posts))
    return best if effort > 0 else None
