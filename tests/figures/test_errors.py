"""An error in a plugin points at the line of its author, wherever the frame ran."""

import pickle
import runpy

import pytest

import umac_framework as umac
from umac_framework._registry import catalog

SCRIPT = """\
import numpy as np
import umac_framework as umac

def helper(messages):
    return np.linalg.inv(messages[0])

class Mine:
    class Options(umac.Options):
        raises: bool
    def __init__(self, options, context):
        self.raises = options.raises
    def encode(self, messages):
        return helper(messages) if self.raises else None
    def decode(self, received):
        return np.zeros((0, 8))

umac.register("scheme", "mine", Mine)
scenario = umac.load_scenario("mine.toml", {"scheme.raises": RAISES})
umac.run(scenario, ka=1, ebn0_db=0, frames=1, workers=1)
"""


@pytest.mark.parametrize(("raises", "line"), [(True, 5), (False, 12)])
def test_the_message_has_the_line_and_its_source(tmp_path, monkeypatch, raises, line):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(catalog, "_registered", {})
    (tmp_path / "mine.toml").write_text(
        "system = {bits = 8, channel_uses = 9}\nscheme.use = 'mine'"
    )
    (script := tmp_path / "script.py").write_text(SCRIPT)
    with pytest.raises(umac.PluginError) as caught:
        runpy.run_path(str(script), {"RAISES": raises}, run_name="__main__")
    from_a_worker = pickle.loads(pickle.dumps(caught.value))
    source = SCRIPT.splitlines()[line - 1].strip()
    assert str(from_a_worker).endswith(f"({script}, line {line})\n    {source}")
