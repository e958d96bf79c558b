"""What a worker does with a job: it builds the link, keeps it, and plays frames."""

import pickle
import threading
import warnings
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import numpy as np
from threadpoolctl import threadpool_limits

from umac_framework._assembly import Link, detector_multiplications, warm_up
from umac_framework._engine.batches import batch_size, play_many
from umac_framework._engine.frame import codebook_seed, draw, play
from umac_framework._engine.job import Batch, Job
from umac_framework._engine.scrutiny import gain_warnings, leak_warnings, state_of
from umac_framework._results import Frame, Setup
from umac_framework._scenario import Scenario, fingerprint, versions
from umac_framework._scenario.inputs import Watch, outdated
from umac_framework._support.errors import InputError, UmacWarning
from umac_framework._support.places import is_library
from umac_framework._support.reads import Reads, watching
from umac_framework._support.seeding import borrowed_globals

LINKS_KEPT = 2
_LARGEST_KEPT_BYTES = 30 << 20

_catching_warnings = threading.Lock()  # the warning filters belong to the whole process


class _Prepared:
    """A job's link for one codebook."""

    def __init__(self, job: Job, seed: int) -> None:
        self._job = job
        self._reads: Reads = {}
        with self._watching():
            scenario: Scenario = pickle.loads(job.pickled_scenario)
        if fingerprint(scenario, job.ka) != job.scenario_fingerprint:
            there = dict(versions(scenario).items() - job.versions.items())
            there.pop("cpu", None)
            raise InputError(
                f"a worker's plugins differ from those here (it has {there or 'other source'}): "
                "after editing a plugin, restart Python and any Dask workers; on a cluster, "
                "install the same source on every machine"
            )
        self._watch = None
        if job.folders is not None:
            self._watch = Watch(scenario, job.ka, job.folders, self._reads)
        with self._watching():
            self._link, cautions = _build(scenario, job, seed)
        self._setup = _setup(scenario, job, self._link, cautions)
        self._together = batch_size(self._link)
        self._unproven = self._watch is not None

    def simulate(self, numbers: range) -> Batch:
        frames: list[Frame] = []
        with self._watching():
            while rest := numbers[len(frames) :]:
                frames += self._play(rest)
        inputs = self._watch.inputs() if self._watch else {}
        stale = [
            f"{path} has changed since this process read it, and the frames are those of the "
            "earlier version: restart Python, or reload it"
            for path in outdated(inputs)
        ]
        return Batch(replace(self._setup, warnings=self._setup.warnings + stale), frames, inputs)

    def _play(self, numbers: range) -> list[Frame]:
        """Play the first of these frames, or several."""
        link, seed, number = self._link, self._job.seed, numbers[0]
        if self._unproven:
            before = state_of(link)
            sent, transmission = drawn = draw(link, seed, number)
            remembers = state_of(link) != before
            played = play(link, seed, number, drawn)
            found = gain_warnings(link, len(sent), transmission)
            if remembers and not link.genie_aided:
                found += leak_warnings(link, seed, number, transmission, played.decoded)
            wanted = (each for each in found if not each.endswith(self._job.acknowledged))
            self._setup.warnings.extend(wanted)
            self._unproven = not len(sent)
            return [played.score]
        if self._together and (frames := play_many(link, seed, numbers[: self._together])):
            return frames
        self._together = 0
        return [play(link, seed, number).score]

    @contextmanager
    def _watching(self) -> Iterator[None]:
        if self._job.folders is None:
            yield
        else:
            with watching(self._reads), borrowed_globals():
                yield


class _Links(threading.local):
    """The links last used. Each thread has its own, as components need not be thread-safe."""

    def __init__(self) -> None:
        self.by_key: OrderedDict[tuple[str, str, int], _Prepared] = OrderedDict()

    def get(self, job: Job, number: int) -> _Prepared:
        key = job.key, job.session, codebook_seed(job.seed, number, job.codebook_frames)
        if key not in self.by_key:
            while len(self.by_key) >= LINKS_KEPT:
                self.by_key.popitem(last=False)
            self.by_key[key] = _Prepared(job, key[-1])
        self.by_key.move_to_end(key)
        return self.by_key[key]


_links = _Links()


def simulate(job: Job, numbers: range) -> Batch:
    """Simulate frames of one codebook, once it is sure that this process has the job's plugins."""
    batch = _links.get(job, numbers.start).simulate(numbers)
    return batch._replace(setup=replace(batch.setup, label=job.label, probe=job.probe))


def forget_links() -> None:
    """Free this thread's codebooks."""
    _links.by_key.clear()


def _build(scenario: Scenario, job: Job, seed: int) -> tuple[Link, list[str]]:
    threadpool_limits(1)
    _keep_freed_memory()
    with _catching_warnings, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UmacWarning)
        link = scenario.build(ka=job.ka, ebn0_db=job.ebn0_db, seed=seed)
        warm_up(link)
    threadpool_limits(1)  # again, for the libraries that the plugins have just loaded
    own = (str(each.message) for each in caught if _is_about_the_result(each, job))
    return link, list(dict.fromkeys(own))


@cache
def _keep_freed_memory() -> None:
    """Free one large block, after which glibc keeps smaller ones and need not map them anew.

    A receiver's rounds each allocate some megabytes, and would else fault on every page.
    """
    np.empty(_LARGEST_KEPT_BYTES, np.uint8)


def _is_about_the_result(warning: warnings.WarningMessage, job: Job) -> bool:
    """The product's and the plugins' own warnings are. A library's concern one machine."""
    if issubclass(warning.category, UmacWarning):
        return True
    # NumPy and others blame the line that called them.
    passed_on = issubclass(warning.category, DeprecationWarning | FutureWarning)
    passed_on |= " encountered in " in str(warning.message)
    in_plugin = warning.filename.startswith(tuple((job.folders or {}).values()))
    installed = in_plugin and all(map(is_library, (job.folders or {}).values()))
    return not passed_on and (installed or not is_library(warning.filename))


def _setup(scenario: Scenario, job: Job, link: Link, cautions: list[str]) -> Setup:
    return Setup(
        **job.curve(),
        key=job.key,
        ebn0_db=job.ebn0_db,
        versions=versions(scenario),  # this worker's, which may not be those of the caller
        channel_uses=int(link.channel_uses),
        shares=[float(share) for share in link.allocation.shares],
        levels=[float(level) for level in link.allocation.levels],
        predicted_ebn0_db=link.allocation.predicted_ebn0_db,
        multiplications=detector_multiplications(link),
        genie_aided=link.genie_aided,
        known_channel=link.known_channel,
        warnings=cautions,
    )
