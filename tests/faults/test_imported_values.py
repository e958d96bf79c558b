"""A worker imports the user's other modules afresh, and so misses what a script changed in them."""

import importlib
import sys

import numpy as np
import pytest

import umac_framework as umac
from umac_framework._registry.parcel import Parcel


@pytest.mark.parametrize(
    ("imported", "changed"),
    [("1", 2), ("'a'", "b"), ("np.zeros(5000)", np.eye(1, 5000, 2500)[0]), ("(1, 2)", (1, 3))],
    ids=["number", "text", "array", "tuple"],
)
def test_a_value_that_a_worker_would_not_see_is_refused(tmp_path, monkeypatch, imported, changed):
    (tmp_path / "knobs.py").write_text(f"import numpy as np\nVALUE = {imported}")
    (tmp_path / "reader.py").write_text("import knobs\nclass Part:\n    get = lambda: knobs.VALUE")
    monkeypatch.syspath_prepend(tmp_path)
    try:
        part, knobs = importlib.import_module("reader").Part, sys.modules["knobs"]
        assert len(Parcel.of([part]).copies()) == 1
        knobs.VALUE = changed
        parcel = Parcel.of([part])
        del sys.modules["knobs"]
        with pytest.raises(umac.InputError, match=r"knobs\.VALUE is .* but not on a worker"):
            parcel.copies()
    finally:
        for name in ("knobs", "reader"):
            sys.modules.pop(name, None)
