"""A finished search as a `Threshold`: its answer, or why it has none."""

import math
import warnings

from umac_framework._engine.job import Job
from umac_framework._engine.session import Session
from umac_framework._results import Tally, Threshold
from umac_framework._statistics.search import Search
from umac_framework._support.errors import UmacWarning


def describe(found: Threshold) -> str:
    if found.required_ebn0_db is None:
        return found.note
    low, high = ("?" if end is None else f"{end:.2f}" for end in (found.low_db, found.high_db))
    return f"{found.required_ebn0_db:.2f} dB ({low} to {high}) from {found.frames} frames"


def conclude(session: Session, job: Job, search: Search, reason: str, tally: Tally) -> Threshold:
    fit = search.crossing
    assert fit is not None
    note = _why_no_answer(search, fit.estimate, reason)
    low, high = (round(end, 4) if math.isfinite(end) else None for end in (fit.low, fit.high))
    if fit.estimate > search.highest:
        low, high = low and min(low, search.highest), None
    elif fit.estimate < search.lowest:
        low, high = None, high and max(high, search.lowest)
    elif search.stalling_db is not None:
        high = None
        warnings.warn(
            f"{job.label}, Ka {job.ka}: frames still stall at {search.stalling_db:g} dB, so the "
            "threshold may be far higher or not exist: measure the PUPE there with `umac run`",
            UmacWarning,
            stacklevel=1,
        )
    nearest = session.setup(job.at(min(search.ebn0_db, key=lambda x: abs(x - fit.estimate))))
    cautions = [*nearest.warnings, *tally.energy_warnings()]
    session.source.warn(cautions)
    return Threshold(
        fingerprint=job.fingerprint,
        label=job.label,
        ka=job.ka,
        seed=job.seed,
        settings=job.settings,
        target_pupe=search.target,
        required_ebn0_db=None if note else round(fit.estimate, 4),
        low_db=low,
        high_db=high,
        frames=len(search.lost),
        seconds=tally.sums.seconds,
        stopped_by=reason,
        note=note,
        shares=nearest.shares,
        levels=nearest.levels,
        predicted_ebn0_db=nearest.predicted_ebn0_db,
        metric=job.metric,
        genie_aided=nearest.genie_aided,
        codebook_frames=job.codebook_frames,
        warnings=cautions,
    )


def _why_no_answer(search: Search, estimate: float, reason: str) -> str:
    top, bottom = max(search.ebn0_db), min(search.ebn0_db)
    at_top = f"PUPE is {search.pupe_between(top, top):.3g} at {top:g} dB"
    if reason == "floor":
        return f"error floor: {at_top}, and more power does not bring it to {search.target:g}"
    if estimate > search.highest:
        return f"above the search range: {at_top}; raise the top of the range"
    if estimate < search.lowest:
        at_bottom = f"PUPE is {search.pupe_between(bottom, bottom):.3g} at {bottom:g} dB"
        return f"below the search range: {at_bottom}; lower the bottom of the range"
    if not search.has_crossed():
        return f"out of {reason} before PUPE crossed {search.target:g}: allow more"
    return ""
