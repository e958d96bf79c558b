"""Which effort and which power groups the next round gets, and when to give up."""

_ROUNDS_PER_AUDIT = 4


class Schedule:
    """After idle rounds, drops the strong groups one by one, then starts over with more effort."""

    def __init__(self, groups: int, max_effort: int, drop_groups: bool, audit_effort: int) -> None:
        self._groups = groups
        self._fewest_groups = 1 if drop_groups else groups
        self._max_effort = max_effort
        self._audit_effort = min(audit_effort, max_effort)
        self.searched_groups = groups
        self.effort = 0
        self.rounds = 0

    @property
    def exhausted(self) -> bool:
        return self.effort > self._max_effort

    @property
    def audit_due(self) -> bool:
        """Wrong words do little harm while decoding is brisk. An audit needs every group."""
        due = self.effort >= self._audit_effort or self.rounds % _ROUNDS_PER_AUDIT == 0
        return due and self.searched_groups == self._groups

    def progressed(self, briskly: bool) -> None:
        """After a trickle, the lowest effort would only waste a round."""
        self.rounds += 1
        self.searched_groups = self._groups
        self.effort = 0 if briskly else min(1, self._max_effort)

    def stalled(self) -> None:
        self.rounds += 1
        if self.searched_groups > self._fewest_groups:
            self.searched_groups -= 1
        else:
            self.searched_groups = self._groups
            self.effort += 1
