"""A layout: where each object stands."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from optimodels.errors import one_line


@dataclass(frozen=True)
class Placement:
    """Where one object stands."""

    name: str
    #: Counted from 1 at the bottom.
    rack: int
    #: The object's centre of mass.
    x: float
    y: float
    z: float
    #: Degrees, anticlockwise as seen from above.
    angle: float


class Moments(NamedTuple):
    """About the centre of mass: axial, as xx = ∫(y² + z²) dm, and centrifugal, as xy = ∫xy dm."""

    xx: float
    yy: float
    zz: float
    xy: float
    xz: float
    yz: float


@dataclass(frozen=True)
class Layout:
    """Where every object stands, and the balance that results. It prints as a table."""

    placements: tuple[Placement, ...]
    centre_of_mass: tuple[float, ...]
    #: `None` only in a saved result that doesn't state them.
    moments: Moments | None

    def __repr__(self) -> str:
        counts = Counter(placement.rack for placement in self.placements)
        shares = " + ".join(str(counts[rack]) for rack in sorted(counts))
        centre = ", ".join(f"{v:.6g}" for v in self.centre_of_mass)
        return f"<Layout of {shares} objects, with the centre of mass at ({centre})>"

    def __str__(self) -> str:
        lines = [f"{'rack':>4}{'x':>14}{'y':>14}{'z':>14}{'angle':>10}  name"]
        for at in sorted(self.placements, key=lambda at: at.rack):
            centre = "".join(f"{v:14.6g}" for v in (at.x, at.y, at.z))
            lines.append(f"{at.rack:4}{centre}{at.angle:10.4f}  {one_line(at.name)}")
        return "\n".join(lines)

    def on_rack(self, rack: int) -> list[Placement]:
        return [placement for placement in self.placements if placement.rack == rack]

    def to_json(self) -> dict[str, Any]:
        return {
            "placements": [asdict(placement) for placement in self.placements],
            "centre_of_mass": list(self.centre_of_mass),
            **({"moments": self.moments._asdict()} if self.moments else {}),
        }
