"""Cells that are run again, in any order: every function uses the classes and values of now."""

import copy
import pickle
import sys
from types import ModuleType

import loky
import pytest

import umac_framework as umac

CHANNEL = """
class Noisy:
    class Options(umac.Options):
        pass

    def __init__(self, options, context):
        pass

    def transmit(self, signals, rng):
        return signals.sum(axis=0) + {sigma} * rng.standard_normal(signals.shape[1])

umac.register("channel", "noisy", Noisy)
"""
LOUD, QUIET = 1000.0, 0.01


@pytest.fixture
def cell(monkeypatch):
    notebook = ModuleType("__main__")
    monkeypatch.setitem(sys.modules, "__main__", notebook)
    exec("import numba, numba.extending, numpy as np, umac_framework as umac", vars(notebook))
    return lambda source: exec(source, vars(notebook))


@pytest.fixture(scope="module")
def lasting_worker():
    """It keeps its classes, kernels and links from one run to the next, as on a cluster."""
    with loky.ProcessPoolExecutor(1) as executor:
        yield {"executor": executor, "workers": 1}


def load():
    return umac.load_scenario("toy.toml", {"channel.use": "noisy"})


def pupe(scenario, **resources):
    return umac.run(scenario, frames=2, **{"workers": 1} | resources)[0].pupe


READERS = {
    "python": "def sigma(): return SIGMA[0]",
    "kernel": "@umac.kernel()\ndef sigma(): return SIGMA[0]",
    "njit": "@numba.njit\ndef inner(): return SIGMA[0]\n"
    "@umac.kernel()\ndef sigma(): return inner()",
    "jitable": "@numba.extending.register_jitable\ndef inner(): return SIGMA[0]\n"
    "@umac.kernel()\ndef sigma(): return inner()",
}


@pytest.mark.parametrize("reader", READERS)
def test_a_value_that_changes_between_runs(reader, cell):
    cell(f"SIGMA = np.array([{QUIET}])\n{READERS[reader]}\nsigma()")
    cell(CHANNEL.format(sigma="sigma()"))
    scenario = load()
    cell(f"SIGMA = np.array([{LOUD}])")
    assert pupe(scenario, store="s.db") == 1
    cell(f"SIGMA[0] = {QUIET}")
    assert pupe(scenario, store="s.db") == 0


@pytest.mark.parametrize("reader", ["python", "kernel"])
def test_a_value_that_changes_while_a_worker_lives_on(reader, cell, lasting_worker):
    cell(READERS[reader] + CHANNEL.format(sigma="sigma()"))
    for sigma, expected in [(LOUD, 1), (QUIET, 0), (LOUD, 1)]:
        cell(f"SIGMA = ({sigma},)")
        assert pupe(load(), **lasting_worker) == expected


def test_code_that_numba_cannot_compile_again_is_refused(cell):
    cell(f"SIGMA = {LOUD}\n@numba.vectorize\ndef scaled(x): return SIGMA * x")
    cell(CHANNEL.format(sigma="scaled(1.0)"))
    assert pupe(load()) == 1
    cell(f"SIGMA = {QUIET}")
    with pytest.raises(umac.InputError, match=r"scaled was compiled .* define it again"):
        pupe(load())


def test_a_value_that_a_script_sets_in_another_module(cell, write, tmp_path, monkeypatch):
    write("my_settings.py", f"SIGMA = {LOUD}")
    monkeypatch.syspath_prepend(tmp_path)
    cell("import my_settings" + CHANNEL.format(sigma="my_settings.SIGMA"))
    assert pupe(load(), store="s.db") == 1
    cell(f"my_settings.SIGMA = {QUIET}")
    assert pupe(load(), store="s.db") == 0
    with pytest.raises(umac.InputError, match=r"my_settings\.SIGMA is 0\.01 here but not on a"):
        pupe(load(), workers=2)


def test_every_function_uses_the_class_registered_last(cell, lasting_worker):
    cell(CHANNEL.format(sigma=LOUD))
    scenario = load()
    copies = [scenario.override({}), copy.deepcopy(scenario), pickle.loads(pickle.dumps(scenario))]
    assert pupe(scenario, store="s.db") == 1
    cell(CHANNEL.format(sigma=QUIET))
    assert [pupe(each, store="s.db") for each in (scenario, *copies)] == [0, 0, 0, 0]
    assert pupe(scenario, **lasting_worker) == 0
    key = umac.run(load(), frames=1, workers=1)[0].fingerprint
    (found,) = umac.threshold(scenario, frames=4, workers=1)
    compared = umac.compare(scenario, vary={"receiver.bias": [0, 1]}, frames=1, workers=1)
    assert found.fingerprint == compared[0].fingerprint == key
    assert umac.replay(scenario).missed == 0


def test_a_run_leaves_the_class_as_it_was(cell):
    cell("calls = []" + CHANNEL.format(sigma="(calls.append(1) or 1)") + "before = Noisy.transmit")
    umac.run(load(), ebn0_db=[1, 2], frames=3, workers=1)
    cell("assert Noisy.transmit is before and len(calls) >= 6")
