import json
from pathlib import Path

import numpy as np
import pytest

import umac_framework as umac
from umac_framework._registry import BUNDLED
from umac_framework._scenario import from_settings, parse_numbers, parse_override

QUICKSTART = (BUNDLED / "quickstart.toml").read_text("utf-8")


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_the_encoding_of_a_file_does_not_matter(encoding, line_end):
    text = QUICKSTART.replace('description = "', 'description = "Café – ')
    Path("saved.toml").write_bytes(text.replace("\n", line_end).encode(encoding))
    scenario = umac.load_scenario("saved.toml")
    assert scenario.description.startswith("Café – ")
    assert scenario.settings(20) == umac.load_scenario("quickstart").settings(20)


def test_a_stray_byte_spoils_no_other_letter():
    Path("mixed.txt").write_bytes("Dö".encode() + "é".encode("cp1252"))
    assert umac.read_text("mixed.txt") == "Döé"


def test_another_code_page_gives_a_warning():
    Path("saved.toml").write_bytes(f"# Проверка\n{QUICKSTART}".encode("cp1251"))
    with pytest.warns(umac.UmacWarning, match="save it as UTF-8"):
        assert umac.load_scenario("saved.toml").system.bits == 48


@pytest.mark.parametrize("written", ["150", "150.0", '"150"', "[150]", '["150", 150]', '" 150 "'])
def test_spellings_of_a_load(child, written):
    (ka,) = child(f"sweep.ka = {written}").ka
    assert (ka, type(ka)) == (150, int)


@pytest.mark.parametrize("written", ["−1.5", '"−1.5"', "[–1.5]", "\u00a0-1.5", '"-1.5:-1.2:1"'])
def test_spellings_of_a_negative_number(child, written):
    assert child(f"sweep.ebn0_db = {written}").ebn0_db == (-1.5,)


@pytest.mark.parametrize(
    ("text", "key", "value"),
    [
        ('detector.use = "Covariance"', "detector.use", "covariance"),
        ('encoder.use = "random_spreading"', "encoder.use", "random-spreading"),
        ("detector.use = “energy”", "detector.use", "energy"),
        ('[Encoder]\nSignature-Bits = "11"', "encoder.signature_bits", 11),
        ("encoder.signature_bits = 11.0", "encoder.signature_bits", 11),
        ('encoder.codebook = "Gaussian"', "encoder.codebook", "gaussian"),
        ("decoder.list_sizes = 16", "decoder.list_sizes", [16]),
        ('code.design_snr_db = "−2"', "code.design_snr_db", -2),
        ('code.design_snr_db = "none"', "code.design_snr_db", None),
    ],
)
def test_spellings_of_an_option(child, text, key, value):
    assert child(text).settings(20)[key] == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("encoder.signature_bit = 9", "encoder.signature_bit: .*did you mean 'signature_bits'"),
        ('detecter.use = "energy"', "'detecter': did you mean 'detector'"),
        ('detector.use = "covarience"', "detector.use: .*did you mean 'covariance'"),
        ('detector.use = "zzz"', "choose from .*covariance"),
        ("system.bit = 9", "did you mean 'bits'"),
        ("sweep.ebno_db = 9", "did you mean 'ebn0_db'"),
        ('detector = "energy"', "detector is a table"),
        ("detector.use = 3", "detector.use: it must be a name"),
        ("detector.use = energy", "line 2.*needs quotes"),
        ("code.crc_bits = 8\ncode.CRC-bits = 9", "set twice"),
        ('sweep.ebn0_db = "1,5"', "sweep.ebn0_db: '1,5' is ambiguous"),
        ("sweep.ebn0_db = 1,5", "ambiguous"),
        ('code.design_snr_db = "1,5"', "code.design_snr_db: '1,5' is ambiguous"),
        ("sweep.ka = 0", "sweep.ka: Ka must be a whole number from 1 to 10000"),
        ("sweep.ka = 1.5", "whole number"),
        ("sweep.ka = true", "not a finite number"),
        ("sweep.ka = []", "empty"),
        ("code.crc_bits = true", "code.crc_bits: True is not a finite number"),
        ("sweep.ebn0_db = nan", "sweep.ebn0_db: nan is not a finite number"),
        ("sweep.ebn0_db = 300", "from -100 to 60 dB"),
        ('sweep.ebn0_db = "0:1:1e-9"', r"1e\+09 values or more is above the limit of 1000"),
        ('sweep.ebn0_db = "0:1:0"', "does not lead"),
        ("encoder.signature_bits = 40", "encoder.signature_bits = 40: .*24"),
        ("decoder.list_sizes = [1073741824]", "decoder.list_sizes = .*less than or equal to"),
        ("code.convolution = 6", "code.convolution = 6: must be odd"),
        ("code.length = { from_ka = { 1 = 128, 500 = 1 } }", "code.length = 1:"),
        ("code.length = { from-k = { 1 = 128 } }", "from_ka or at_ka"),
        ("code.length = { from_ka = { 0 = 128 } }", "code.length: Ka must be"),
        ('detector.use = { at_ka = { 1 = "energy" } }', "at_ka takes numbers"),
        ("system.bits = { from_ka = { 1 = 48 } }", "system.bits cannot vary with Ka"),
        ('code.reliability = "absent.txt"', "code.reliability: .*absent.txt does not exist"),
        ('plugins = ["absent.py"]', "plugins: .*absent.py does not exist"),
        ('detector.use = "pattern"', "'pattern' .* 'random-spreading'.*covariance.*odma"),
        ("x = " + "[" * 5000, "nest too deeply"),
    ],
    ids=lambda text: text[:40],
)
def test_a_bad_file_is_refused_by_name(child, text, message):
    with pytest.raises(umac.InputError, match=rf"child\.toml.*{message}"):
        child(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("code.length = 32", "CRC"),
        ("system.channel_uses = 100", "channel_uses = 100"),
        ('power = { use = "manual", levels_db = [0, 3], shares = [0.5, 0.2] }', "add up"),
        ("system.channel_uses = 10000000\nencoder.signature_bits = 24", "would need .* GB"),
    ],
)
def test_an_impossible_scheme_is_refused_before_any_work(child, text, message):
    with pytest.raises(umac.InputError, match=rf"child\.toml.*{message}"):
        child(text).build(ka=20, ebn0_db=1)


def test_limits_lie_above_real_use():
    large = {"encoder.signature_bits": 20, "sweep.ka": 2000, "decoder.list_sizes": [4096]}
    assert umac.load_scenario("random-spreading", large).ka == (2000,)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("quickstrt", "did you mean 'quickstart'"),
        (".", "no scenario"),
        ("binary.toml", "not a text"),
    ],
)
def test_what_is_no_scenario_is_refused(source, message):
    Path("binary.toml").write_bytes(bytes(range(1, 256)) + b"\0")
    with pytest.raises(umac.InputError, match=message):
        umac.load_scenario(source)


def test_a_scenario_cannot_extend_itself(write):
    write("a.toml", 'extends = "b.toml"')
    with pytest.raises(umac.InputError, match=r"extends itself \(b.toml → a.toml → b.toml\)"):
        umac.load_scenario(write("b.toml", 'extends = "a"'))


def test_overrides_beat_the_child_which_beats_its_parent(child):
    scenario = child("code = { length = 256, crc_bits = 8 }", {"code.crc_bits": np.int64(6)})
    changed = scenario.override({"code.length": 64})
    keys = "system.bits", "code.length", "code.crc_bits"
    assert [scenario.settings(1)[key] for key in keys] == [48, 256, 6]
    assert [changed.settings(1)[key] for key in keys] == [48, 64, 6]


@pytest.mark.parametrize(
    ("ka", "length", "slack", "extra"),
    [(1, 128, 1, 0), (19, 128, 1.9, 3), (20, 256, 2, 3), (99, 256, 4, 10)],
)
def test_settings_vary_with_the_load(child, ka, length, slack, extra):
    settings = child("""
        code.length = { from_ka = { 20 = 256, 5 = 128 } }
        receiver.audit_slack = { at_ka = { 10 = 1, 40 = 4 } }
        detector.extra_candidates = { at_ka = { 10 = 0, 40 = 10 } }
    """).settings(ka)
    assert settings["code.length"] == length
    assert settings["receiver.audit_slack"] == slack
    assert settings["detector.extra_candidates"] == extra


@pytest.mark.parametrize(
    ("ka", "levels"), [(1, [0, 1]), (15, [0, 1.5]), (24, [0, 2]), (25, [0, 1, 2]), (99, [0, 1, 2])]
)
def test_lists_of_one_length_are_interpolated(child, ka, levels):
    scenario = child("""
        power.use = "manual"
        power.levels_db.at_ka = { 10 = [0, 1], 20 = [0, 2], 25 = [0, 1, 2] }
    """)
    assert scenario.settings(ka)["power.levels_db"] == levels


def test_interpolated_lists_of_integers_are_rounded(child):
    scenario = child("decoder.list_sizes.at_ka = { 10 = [8, 32], 40 = [32, 128] }")
    assert scenario.settings(11)["decoder.list_sizes"] == [9, 35]


def test_a_whole_table_joins_the_dotted_overrides_before_it():
    changes = {"code.crc_bits": 8, "code": {"length": 128}}
    settings = umac.load_scenario("quickstart", changes).settings(1)
    assert (settings["code.crc_bits"], settings["code.length"]) == (8, 128)


def test_a_new_component_inherits_only_the_options_that_it_has(child):
    energy = child('detector = { use = "energy", block_length = 2, extra_candidates = 3 }')
    covariance = energy.override({"detector.use": "covariance"})
    assert "detector.block_length" not in covariance.settings(1)
    assert covariance.settings(1)["detector.extra_candidates"] == 3
    with pytest.raises(umac.InputError, match="no option 'block_length'"):
        covariance.override({"detector.block_length": 2})
    with pytest.raises(umac.InputError, match="no option 'block_length'"):
        energy.override({"detector.block_length": 2, "detector.use": "covariance"})
    with pytest.raises(umac.InputError, match="no option 'blok'"):
        child("detector.blok = 2", {"detector.use": "energy"})


def test_the_component_can_vary_with_the_load(child):
    scenario = child("""
        detector.use = { from_ka = { 1 = "covariance", 10 = "energy" } }
        detector.block_length = 2
    """)
    assert "detector.block_length" not in scenario.settings(9)
    assert scenario.settings(10)["detector.block_length"] == 2


def test_a_path_starts_from_the_file_that_sets_it(write):
    order = write("base/order.txt", "0")
    other = write("order.txt", "1")
    write("base/parent.toml", 'extends = "quickstart"\ncode.reliability = "order.txt"')
    scenario = umac.load_scenario(write("own/child.toml", 'extends = "../base/parent.toml"'))
    assert scenario.settings(1)["code.reliability"] == str(order)
    overridden = scenario.override({"code.reliability": "order.txt"})
    assert overridden.settings(1)["code.reliability"] == str(other)


@pytest.mark.parametrize("path", sorted(BUNDLED.glob("*.toml")), ids=lambda path: path.stem)
def test_settings_survive_json(path):
    settings = umac.load_scenario(path.stem).settings(300)
    assert from_settings(json.loads(json.dumps(settings)), "copy").settings(300) == settings


@pytest.mark.parametrize(
    ("text", "value"),
    [("x", "x"), ("1", 1), ("−1.5", -1.5), ("false", False), ("8,32", [8, 32]), ("a=b", "a=b")],
)
def test_an_override_needs_no_quotes(text, value):
    assert parse_override(f"a.b = {text}") == ("a.b", value)


def test_ranges_include_their_stop():
    assert parse_numbers("0:0.3:0.1, 5, 2:1:-1") == (0, 0.1, 0.2, 0.3, 5, 2, 1)
