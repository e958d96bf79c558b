"""What earlier calls drew on the same axes, so that a later one keeps the whole figure true."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from umac_framework._results.naming import Result


@dataclass
class Layers:
    results: list[Result] = field(default_factory=list)
    lines: list[Line2D] = field(default_factory=list)
    """Those that name results in the legend."""
    references: list[Line2D] = field(default_factory=list)
    shared: list[str] | None = None
    title: str = ""
    """The last one that we made up, which we may therefore replace."""

    def remove_references(self) -> None:
        """They are chosen afresh, as they must suit the new results too."""
        while self.references:
            if (line := self.references.pop()).axes:
                line.remove()

    def add(self, lines: Sequence[Line2D], shared: Sequence[str]) -> list[str]:
        """Return what still holds for all results. The rest moves from the title to the legend."""
        before = shared if self.shared is None else self.shared
        self.shared = [fact for fact in before if fact in shared]
        for group, facts in ((self.lines, before), (lines, shared)):
            for line in group:
                own = [fact for fact in facts if fact not in self.shared]
                line.set_label(", ".join([str(line.get_label()), *own]))
        self.lines += lines
        return self.shared


def layers_of(axes: Axes) -> Layers:
    """The record lives on the axes, and starts afresh once they are cleared."""
    if not axes.has_data() or "_umac_layers" not in vars(axes):
        vars(axes)["_umac_layers"] = Layers()
    layers: Layers = vars(axes)["_umac_layers"]
    return layers
