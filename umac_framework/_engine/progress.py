"""A bar with the time left, and a line for each result, on standard error."""

import rich.progress
from rich.console import Console

from umac_framework._support.terminal import printable


class Progress:
    """Shows nothing unless enabled. In a log file there are lines and no bar."""

    def __init__(self, enabled: bool) -> None:
        self._console = Console(stderr=True, quiet=not enabled, highlight=False, emoji=False)
        self._bar = rich.progress.Progress(
            rich.progress.TextColumn("{task.description}", markup=False),
            rich.progress.BarColumn(bar_width=20),
            rich.progress.TaskProgressColumn(),
            rich.progress.TimeRemainingColumn(),
            rich.progress.TextColumn("left"),
            console=self._console,
            transient=True,
            refresh_per_second=4,
            speed_estimate_period=120,
            redirect_stdout=False,
        )
        self._task = self._bar.add_task("Starting", total=1)
        self._live = enabled and self._console.is_terminal
        if self._live:
            self._bar.start()

    def restart(self, activity: str) -> None:
        self._bar.reset(self._task, description=printable(activity))

    def show(self, job: object, frames: int, share_done: float) -> None:
        if self._live:
            activity = f"{job}: {frames} frames"
            done = min(share_done, 0.999)  # a full bar would freeze the time left
            self._bar.update(self._task, description=printable(activity), completed=done)

    def note(self, line: str) -> None:
        self._console.print(printable(line), markup=False, soft_wrap=True)

    def close(self) -> None:
        if self._live:
            self._bar.stop()
