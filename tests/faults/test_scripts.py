"""A researcher's old script as a plugin: several files, weights, global random numbers."""

import importlib
import pickle
import random
import sys
from pathlib import Path

import numpy as np
import pytest

import umac_framework as umac
from umac_framework._results import Store
from umac_framework._results.history import stored_commands
from umac_framework._scenario import files

SCHEME = """
import numpy as np
import umac_framework as umac
{top}

class Pulses:
    class Options(umac.Options):
        weights: str = ""

    def __init__(self, options, context):
        self.amplitude, self.ka, self.channel_uses = context.energy**0.5, context.ka, 256
        self.options = options
        {build}

    def encode(self, messages):
        {encode}
        return self.amplitude * np.eye(256)[np.packbits(messages, axis=1)[:, 0]]

    def decode(self, received):
        {decode}
        best = np.argsort(-sign * received)[: self.ka, None].astype(np.uint8)
        return np.unpackbits(best, axis=1)

@umac.hookimpl
def umac_components():
    return [umac.Component("scheme", "pulses", Pulses)]
"""
SETTINGS = 'system.bits = 8\nscheme.use = "pulses"\n'


@pytest.fixture(autouse=True)
def _own_modules(monkeypatch):
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    monkeypatch.setattr("sys.meta_path", list(sys.meta_path))
    monkeypatch.setattr("sys.path", list(sys.path))
    yield
    for name in ("helper", "deeper", "wrapper", "tools", "tools.signs"):
        sys.modules.pop(name, None)


@pytest.fixture
def script(write):
    def script(folder=".", top="", build="pass", encode="pass", decode="sign = 1"):
        parts = {"top": top, "build": build, "encode": encode, "decode": decode}
        write(f"{folder}/wrapper.py", SCHEME.format(**parts))
        return write(f"{folder}/mine.toml", 'plugins = ["wrapper.py"]\n' + SETTINGS)

    return script


def run(scenario, **more):
    keywords = {"ka": 2, "ebn0_db": 10, "frames": 6, "workers": 1, "store": "runs.sqlite"}
    return umac.run(scenario, **keywords | more)[0]


@pytest.mark.parametrize(
    "parts",
    [
        {"top": "import helper", "decode": "sign = helper.sign()"},
        {"decode": "from helper import sign; sign = sign()"},
    ],
    ids=["at the top", "late"],
)
def test_neighbours_import_and_an_edit_at_any_depth_counts(script, write, parts):
    path = script("work", **parts)
    write("work/helper.py", "from tools.signs import SIGN\ndef sign(): return SIGN")
    for sign, pupe in [(1, 0), (-1, 1), (1, 0)]:
        write("work/tools/signs.py", f"SIGN = {sign}")
        assert run(path).pupe == pupe
    assert len(umac.load_results("runs.sqlite")) == 2


def test_a_command_is_kept_with_the_frames_of_its_own_version(script, write):
    path, fingerprints = script(top="import helper", decode="sign = helper.SIGN"), []
    for sign in 1, -1:
        write("helper.py", f"SIGN = {sign}")
        fingerprints.append([run(path).fingerprint])
    with Store("runs.sqlite") as store:
        assert [each.fingerprints for each in stored_commands(store)] == fingerprints
    assert fingerprints[0] != fingerprints[1]


def test_neighbours_travel_and_two_plugins_keep_their_own(script, write):
    scenarios = []
    for folder, sign in [("one", 1), ("other", -1)]:
        helper = write(f"{folder}/helper.py", f"SIGN = {sign}")
        path = script(folder, decode="import helper; sign = helper.SIGN")
        scenarios.append(pickle.dumps(umac.load_scenario(path)))
        helper.unlink()
    assert [run(pickle.loads(each), store=None).pupe for each in scenarios * 2] == [0, 1, 0, 1]


def test_a_neighbour_cannot_take_a_librarys_name(script, write):
    write("random.py", "raise SystemExit")
    assert run(script(top="import random", decode="sign = 1 + random.random()")).pupe == 0


def test_an_error_in_a_neighbour_names_its_line(script, write):
    write("helper.py", "\n1 / 0")
    with pytest.raises(umac.InputError, match=r"helper\.py, line 2: ZeroDivisionError"):
        umac.load_scenario(script(top="import helper"))


def test_a_registered_class_follows_a_module_two_imports_away(script, write, tmp_path):
    script(top="import helper", decode="sign = helper.sign()")
    write("helper.py", "import deeper\ndef sign(): return deeper.sign()")
    sys.path.insert(0, str(tmp_path))

    def as_a_new_program(sign):
        write("deeper.py", f"def sign(): return {sign}")
        importlib.invalidate_caches()
        for name in ("wrapper", "helper", "deeper"):
            sys.modules.pop(name, None)
        umac.register("scheme", "pulses", importlib.import_module("wrapper").Pulses)
        return run(write("plain.toml", SETTINGS)).pupe

    assert [as_a_new_program(sign) for sign in (1, -1, 1)] == [0, 1, 0]
    write("deeper.py", "def sign(): return -1.0")
    with pytest.warns(umac.UmacWarning, match=r"deeper\.py has changed since this process read"):
        run("plain.toml")
    assert as_a_new_program(-1.0) == 1


@pytest.mark.parametrize(
    "parts",
    [
        {"build": "self.sign = np.load(options.weights)", "decode": "sign = self.sign"},
        {"decode": "sign = np.load('w.npy')"},
        {"decode": "sign = np.load(__file__.replace('wrapper.py', 'w.npy'))"},
    ],
    ids=["option", "in the code", "beside the code"],
)
def test_replaced_weights_give_fresh_frames(script, parts, capsys):
    named = {"scheme.weights": "w.npy"} if "build" in parts else {}
    scenario = umac.load_scenario(script(**parts), named)
    for sign, pupe, reused in [(1, 0, False), (1, 0, True), (-1, 1, False), (1, 0, True)]:
        np.save("w.npy", sign)
        assert run(scenario).pupe == pupe
        assert ("6 of the 6 frames came from the store" in capsys.readouterr().err) == reused


def test_weights_that_a_process_holds_are_pointed_out(script):
    top = "import functools\nload = functools.cache(np.load)"
    path = script(top=top, decode="sign = load('w.npy')")
    np.save("w.npy", 1)
    run(path)
    np.save("w.npy", -1)
    with pytest.warns(umac.UmacWarning, match=r"w\.npy has changed since"):
        run(path, ka=3)


def test_a_log_or_another_file_does_not_outdate_frames(script, write, capsys):
    path = script(decode="sign = 1; open('log', 'a').write('x'); open('log').read()")
    run(path, frames=4)
    write("plot.py", "# not imported")
    run(path)
    assert Path("log").read_text() == "x" * 6
    assert "4 of the 6 frames came from the store" in capsys.readouterr().err


def test_stores_of_different_weights_are_not_mixed(script):
    path = script(decode="sign = np.load('w.npy')")
    for sign in (1, -1):
        np.save("w.npy", sign)
        run(path, store=f"{sign}.sqlite")
    with pytest.raises(umac.InputError, match=r"w\.npy was not the same"):
        umac.merge(["-1.sqlite"], "1.sqlite")


def test_a_file_too_large_to_travel_is_hashed_in_place(monkeypatch):
    monkeypatch.setattr(files, "LARGEST_FILE", 10)
    monkeypatch.setattr("umac_framework._support.text.LARGEST_FILE", 10)
    Path("model.bin").write_bytes(bytes(100))
    snapshot = files.Snapshot.take(Path("model.bin"), Path.cwd())
    assert snapshot.on_disk().read_bytes() == bytes(100)
    assert len(pickle.dumps(snapshot)) < len(pickle.dumps(snapshot.path)) + 250
    Path("model.bin").write_bytes(b"1" + bytes(99))
    assert files.Snapshot.take(Path("model.bin"), Path.cwd()).digest() != snapshot.digest()
    with pytest.raises(umac.InputError, match="has changed since the scenario was loaded"):
        snapshot.on_disk()


@pytest.mark.parametrize(
    "parts",
    [
        {"build": "self.sign = np.random.choice([-1, 1], 256)", "decode": "sign = self.sign"},
        {"decode": "sign = np.random.choice([-1, 1], 256)"},
        {"decode": "sign = np.random.default_rng().choice([-1, 1], 256)"},
        {"top": "import random", "decode": "sign = random.choice([-1, 1])"},
    ],
    ids=["constructor", "decode", "fresh generator", "standard library"],
)
def test_global_random_numbers_follow_the_seed(script, parts):
    path = script(**parts)
    before = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    first, second = (run(path, ka=20, frames=40, store=None).missed for _ in range(2))
    assert 0 < first == second < 800
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before  # noqa: NPY002
    assert np.random.default_rng().random() != np.random.default_rng().random()


@pytest.mark.parametrize(
    "parts",
    [
        {"encode": "self.sent = messages", "decode": "return self.sent"},
        {"top": "SENT = []", "encode": "SENT.append(messages + 0)", "decode": "return SENT.pop()"},
    ],
    ids=["attribute", "global"],
)
def test_a_decoder_that_saw_the_messages_is_stopped(script, parts):
    scenario = umac.load_scenario(script(**parts), {"system.bits": 32})
    with pytest.raises(umac.PluginError, match=r"Pulses\.decode lists messages that .* not in the"):
        run(scenario, ebn0_db=-20)


def test_a_decoder_that_takes_a_hint_from_the_encoder_is_pointed_out(script):
    encode = "self.used = np.isin(np.arange(256), np.packbits(messages, axis=1))"
    with pytest.warns(umac.UmacWarning, match="may have seen what was sent"):
        run(script(encode=encode, decode="sign = self.used * np.sign(received)"), ebn0_db=-20)


def test_an_encoder_that_only_caches_is_not(script):
    assert not run(script(encode="self.table = np.eye(256)")).warnings


def test_only_the_plugins_own_warnings_are_stored(script):
    build = "import warnings; warnings.warn('mine'); np.log(np.zeros(1))"
    with pytest.warns(umac.UmacWarning, match="mine"):
        point = run(script(build=build))
    assert point.warnings == ["mine"]
    assert point.versions["cpu"]


def test_a_mean_load_need_not_be_whole(script):
    path = script()
    poisson = umac.load_scenario(path, {"system.arrivals": "poisson", "system.metric": "sum"})
    point = run(poisson, ka=2.5, frames=600)
    assert (point.ka, point.users / 600) == (2.5, pytest.approx(2.5, abs=0.2))
    with pytest.raises(umac.InputError, match="whole number"):
        run(path, ka=2.5)


def test_a_channel_that_amplifies_is_pointed_out_until_acknowledged(script):
    class Loud:
        Options = umac.Options

        def __init__(self, options, context):
            pass

        def transmit(self, signals, rng):
            return 10**0.5 * signals.sum(axis=0) + rng.standard_normal(256)

    umac.register("channel", "loud", Loud)
    scenario = umac.load_scenario(script(), {"channel.use": "loud"})
    with pytest.warns(umac.UmacWarning, match="gain far above 1"):
        run(scenario, ka=20)
    assert not run(scenario.override({"acknowledge": ["channel.gain"]}), ka=20).warnings


def test_a_search_says_what_it_reused_and_only_then(script, capsys):
    keywords = {"ebn0_db": 0, "frames": 40, "workers": 1, "store": "runs.sqlite"}
    for reused in (False, True):
        umac.max_users(script(), **keywords)
        assert ("came from the store" in capsys.readouterr().err) == reused
