"""Rules that shrink a cover and keep its least cost. Each rule's docstring is its proof."""

from collections.abc import Iterable, Mapping

from optimodels.roman.exact.cover import Cover

#: Passes over all clients. Later ones find little, and a long chain would need one for each link.
_CLIENT_PASSES = 4
_RARE_ELEMENTS = 4

_Sets = Mapping[int, set[int]]


class Reduction:
    """A cover as the rules change it. The original's least cost is `paid` plus that of `rest`."""

    def __init__(self, cover: Cover) -> None:
        self._original = cover
        self._defends = {post: set(clients) for post, clients in cover.defends.items()}
        self._guards = {client: set(posts) for client, posts in cover.guards.items()}
        self._changed = set(self._defends)
        self._taken: list[int] = []
        self._followers: list[tuple[int, int]] = []
        self.rest = Cover(self._defends, self._guards)
        self.paid = 0

    def exhaust(self) -> None:
        for passes_left in range(_CLIENT_PASSES, -1, -1):
            while self._changed:
                posts, self._changed = sorted(self._changed), set()
                for rule in self.drop_weak, self.take_forced, self.drop_dominated:
                    for post in posts:
                        if post in self._defends:
                            rule(post)
            if passes_left:
                self.drop_followers()
            if not self._changed:
                return

    def lift(self, doubles: Iterable[int]) -> set[int]:
        """From a choice for `rest`, one for the original that costs at most `paid` more."""
        chosen = {*doubles, *self._taken}
        for client, post in reversed(self._followers):
            if chosen.isdisjoint(self._original.guards[client]):
                chosen.add(post)
        return chosen

    def drop_weak(self, post: int) -> None:
        """Drop a post with at most two clients, such as a leaf.

        Giving it up saves 2, and leaves at most two more clients to pay 1.
        """
        if len(self._defends[post]) <= 2:
            self._drop_post(post)

    def take_forced(self, post: int) -> None:
        """Take a post that is the only guard of two clients, such as a vertex with two leaves.

        A choice without it pays 2 for those clients, so adding it costs nothing.
        """
        clients = self._defends[post]
        if [len(self._guards[client]) for client in clients].count(1) >= 2:
            self._taken.append(post)
            self.paid += 2
            for client in list(clients):
                self._drop_client(client)
            del self._defends[post]

    def drop_dominated(self, post: int) -> None:
        """Drop a post if another defends all of its clients, as a twin does.

        The other can stand in for it in any choice, at no greater cost.
        """
        rivals = _including(post, self._defends, self._guards) if self._defends[post] else ()
        if any(True for _ in rivals):
            self._drop_post(post)

    def drop_followers(self) -> None:
        """Drop each client whose guards include all those of two clients that share a guard.

        Dropping a client raises no cost. Conversely, a choice that leaves it undefended leaves
        those two undefended. Adding their shared guard then costs nothing, and defends it too.
        """
        leaders: dict[int, int] = {}
        for client in list(self._guards):
            if not (posts := self._guards.get(client)):
                continue
            for follower in list(_including(client, self._guards, self._defends)):
                if shared := posts.intersection(self._guards.get(leaders.get(follower, -1), ())):
                    self._followers.append((follower, min(shared)))
                    self._drop_client(follower)
                else:
                    leaders[follower] = client

    def _drop_post(self, post: int) -> None:
        for client in self._defends.pop(post):
            posts = self._guards[client]
            posts.remove(post)
            if len(posts) == 1:
                self._changed |= posts
            elif not posts:  # it can only defend itself
                del self._guards[client]
                self.paid += 1

    def _drop_client(self, client: int) -> None:
        posts = self._guards.pop(client)
        self._changed |= posts
        for post in posts:
            self._defends[post].remove(client)


def _including(member: int, sets: _Sets, holders: _Sets) -> Iterable[int]:
    """The others whose sets include this member's. `holders` says which sets have an element.

    A few rare elements narrow the field. To use them all would take cubic time on a clique.
    """
    own = sets[member]
    rarest = sorted(map(holders.__getitem__, own), key=len)
    # The member itself is the one element that tells twins apart if they are not neighbours.
    field = holders[member] if member in own else rarest[0]
    for holding in rarest[:_RARE_ELEMENTS]:
        if len(field := field & holding) == 1:
            return ()
    return (other for other in field if other != member and own <= sets[other])
