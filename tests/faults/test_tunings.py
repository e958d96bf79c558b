"""A tuning resumes, although another version of Optuna proposes other trials from its seed."""

import optuna
import pytest

import umac_framework as umac
from umac_framework._experiments.tune.trials import Tuner

pytestmark = pytest.mark.filterwarnings("ignore:.*frames cannot resolve")


def tune(toy, store, values="-3:3:0.25"):
    limits = {"trials": 4, "frames": 6, "confirm_frames": 6}
    (tuning,) = umac.tune(toy, {"receiver.bias": values}, store=store, workers=1, **limits)
    return tuning.trials


def change_version(monkeypatch):
    for name in ("TPESampler", "BruteForceSampler"):
        sampler = getattr(optuna.samplers, name)
        monkeypatch.setattr(
            optuna.samplers, name, lambda seed=0, old=sampler, **more: old(seed=seed ^ 1, **more)
        )


@pytest.mark.parametrize("values", ["-3:3:0.25", [-1, 0.5, 1, 2]])
def test_a_finished_tuning_needs_no_new_frame(values, toy, monkeypatch):
    trials = tune(toy, "s.db", values)
    umac.merge(["s.db"], "merged.db")
    change_version(monkeypatch)
    monkeypatch.setattr("umac_framework._engine.workers.simulate", lambda *_: pytest.fail("ran"))
    assert tune(toy, "merged.db", values) == trials


def test_an_interrupted_tuning_goes_on_where_it_was(toy, monkeypatch):
    whole, attempt = tune(toy, None), Tuner._try

    def interrupted(tuner, changes):
        if changes == whole[2].changes:
            raise KeyboardInterrupt
        return attempt(tuner, changes)

    monkeypatch.setattr(Tuner, "_try", interrupted)
    for store in ("same.db", "other.db"):
        with pytest.raises(KeyboardInterrupt):
            tune(toy, store)
    monkeypatch.setattr(Tuner, "_try", attempt)
    assert tune(toy, "same.db") == whole
    change_version(monkeypatch)
    changes = [trial.changes for trial in whole[:3]]
    assert [trial.changes for trial in tune(toy, "other.db")[:3]] == changes
    assert [trial.changes for trial in tune(toy, None)[:3]] != changes
