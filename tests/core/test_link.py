from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import umac_framework as umac
from umac_framework._assembly import Transmission, decode_traced, signatures_of, transmit

TWO_GROUPS = {"power.use": "manual", "power.levels_db": [0, 2], "power.shares": [0.5, 0.5]}


@pytest.fixture(scope="module")
def link():
    return umac.load_scenario("quickstart").build(ka=8, ebn0_db=6)


def draw(link, seed=0):
    rng = np.random.default_rng(seed)
    messages = rng.integers(0, 2, (link.ka, link.system.bits), np.uint8)
    return messages, transmit(link, messages, rng).received


def rows(messages):
    return set(map(bytes, messages))


def test_signals_have_the_stated_energy_and_decode(link):
    messages, received = draw(link)
    assert np.square(link.encode(messages)).sum(axis=1) == pytest.approx(2 * 48 * 10**0.6, 1e-4)
    assert rows(link.decode(received)) == rows(messages)


def test_a_signature_is_the_first_bits_most_significant_first(link):
    message = np.zeros((1, 48), np.uint8)
    message[0, [0, 8, 10]] = 1
    assert signatures_of(link, message).tolist() == [0b1000000010]


@pytest.mark.filterwarnings("ignore:.*assumes channel")
def test_the_additive_path_gives_the_same_frame(link):
    shapes = []

    class EachUser:
        Options = umac.Options

        def __init__(self, options, context):
            pass

        def transmit(self, signals, rng):
            shapes.append(signals.shape)
            return signals.sum(axis=0) + rng.standard_normal(signals.shape[1])

    umac.register("channel", "each-user", EachUser)
    slow = umac.load_scenario("quickstart", {"channel.use": "each-user"}).build(ka=8, ebn0_db=6)
    assert draw(slow)[1] == pytest.approx(draw(link)[1], abs=1e-4)
    assert shapes == [(8, 8192)]


def test_the_codebook_follows_the_seed_but_not_the_operating_point(link):
    scenario, message = umac.load_scenario("quickstart"), np.ones((1, 48))
    louder = scenario.build(ka=30, ebn0_db=26).encode(message)
    assert louder == pytest.approx(10 * link.encode(message), 1e-4)
    assert not np.allclose(scenario.build(ka=8, ebn0_db=6, seed=2).encode(message), louder / 10)


def test_one_user_decodes_at_the_highest_ebn0():
    link = umac.load_scenario("quickstart").build(ka=1, ebn0_db=60)
    messages, received = draw(link)
    assert np.array_equal(link.decode(received), messages)


def test_threads_that_share_a_link_get_their_own_traces(link):
    def rounds(seed):
        messages, received = draw(link, seed)
        trace = decode_traced(link, Transmission(received, None, None))[1]
        assert min(trace.seconds.values()) > 0
        assert trace.rounds[0].residual_power == pytest.approx(np.mean(received**2), 1e-4)
        assert set(signatures_of(link, messages)) <= set(trace.rounds[0].candidates)
        return [(each.candidates.tolist(), len(each.accepted)) for each in trace.rounds]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(rounds, range(16))) == list(map(rounds, range(16)))


def test_each_distinct_code_has_one_decoder_and_gets_its_own_rows(altered):
    lengths = []

    def build(original, options, context):
        lengths.append(context.code.length)
        original(options, context)

    mixed = {
        "encoder.use": "odma",
        "detector.use": "pattern",
        "estimator.use": "tin",
        "power.use": "manual",
        "power.levels_db": [0, 1, 2],
        "encoder.lengths": [256, 128],
    }
    link = altered("decoder", "__init__", build, mixed).build(ka=8, ebn0_db=8)
    messages, received = draw(link)
    assert lengths == [256, 128]
    assert rows(link.decode(received)) == rows(messages)


def test_only_the_slots_that_are_asked_for_need_be_set(write):
    class Deaf:
        Options = umac.Options

        def __init__(self, options, context):
            self._bits = context.payload_bits

        def receive(self, received):
            return np.zeros(0), np.zeros((0, self._bits))

    umac.register("receiver", "deaf", Deaf)
    text = 'power.use = "uniform"\ncode.use = "polar"\nreceiver.use = "deaf"\n'
    with pytest.raises(umac.InputError, match=r"encoder.use is not set: choose from .*odma"):
        umac.load_scenario(write("bare.toml", text))
    scenario = umac.load_scenario("bare.toml", {"encoder.use": "odma"})
    assert scenario.build(ka=2, ebn0_db=1).decode(np.zeros(30000)).shape == (0, 100)
    with pytest.raises(umac.InputError, match=r"receiver 'sic' needs the slot \w+: set"):
        scenario.override({"receiver.use": "sic"}).build(ka=2, ebn0_db=1)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (np.full(8192, np.nan), "NaN"),
        (np.full(8192, 1e300), "beyond"),
        (np.zeros(8192, complex), "real numbers"),
        (np.zeros(4095), r"shape \(8192,\)"),
        ([[1], [1, 2]], "equal length"),
    ],
)
def test_a_bad_frame_is_refused(link, frame, message):
    with pytest.raises(umac.InputError, match=message):
        link.decode(frame)


@pytest.mark.parametrize("messages", [np.ones(48), np.ones((2, 47)), -np.ones((2, 48)), "01"])
def test_bad_messages_are_refused(link, messages):
    with pytest.raises(umac.InputError, match="messages must"):
        link.encode(messages)


@pytest.mark.parametrize(
    "point", [{"ka": 0}, {"ka": 2.5}, {"ebn0_db": np.nan}, {"ebn0_db": 300}, {"seed": -1}]
)
def test_a_bad_operating_point_is_refused(point):
    with pytest.raises(umac.InputError):
        umac.load_scenario("quickstart").build(**{"ka": 2, "ebn0_db": 1, **point})


def field(name, change):
    return lambda record: replace(record, **{name: change(getattr(record, name))})


@pytest.mark.parametrize(
    ("slot", "method", "spoil", "message"),
    [
        ("power", "allocate", field("shares", lambda x: x / 2), "add up to 0.5"),
        ("power", "allocate", field("levels", lambda x: x * 2), "mean of 2"),
        ("power", "allocate", field("levels", lambda x: x[::-1]), "weakest first"),
        ("power", "allocate", field("predicted_ebn0_db", lambda x: np.inf), "infinite"),
        ("code", "encode", lambda x: (x + 1) // 2, "symbol of 0"),
        ("code", "encode", lambda x: x[:, 1:], "shape"),
        ("encoder", "superpose", lambda x: x * np.nan, "NaN"),
        ("channel", "transmit", lambda x: x + 0j, "complex"),
        ("detector", "detect", lambda x: None, "NoneType, not a umac.Candidates"),
        ("detector", "detect", lambda x: 1 / 0, r"ZeroDivisionError.*\.py, line"),
        ("detector", "detect", field("signatures", lambda x: x + 1024), "from 0 to 1023"),
        ("detector", "detect", field("signatures", lambda x: x * 0), "twice"),
        ("detector", "detect", field("signatures", list), "list, not a NumPy array"),
        ("detector", "detect", field("activity", lambda x: -x), "negative"),
        ("estimator", "estimate", field("llrs", lambda x: x.T), "shape"),
        ("estimator", "estimate", field("llrs", lambda x: x * np.nan), "NaN"),
        ("estimator", "review", field("sinr", lambda x: x * np.nan), "NaN"),
        ("decoder", "decode", field("payloads", lambda x: x.astype(int) - 1), "bit of -1"),
        ("decoder", "decode", field("payloads", lambda x: x * 255), "bit of 255"),
        ("decoder", "decode", field("passed", lambda x: x.astype(int)), "not booleans"),
        ("receiver", "receive", lambda x: x[1], "pair"),
        ("receiver", "receive", lambda x: (x[0] * 0, x[1] * 0), "twice"),
        ("receiver", "receive", lambda x: tuple(a.repeat(2, 0) for a in x), "messages for Ka = 8"),
    ],
)
def test_a_bad_output_names_the_plugin_and_the_method(altered, slot, method, spoil, message):
    scenario = altered(slot, method, lambda original, *given: spoil(original(*given)), TWO_GROUPS)

    def run_a_frame():
        link = scenario.build(ka=8, ebn0_db=6)
        link.decode(draw(link)[1])

    with pytest.raises(umac.PluginError, match=rf"{slot} 'altered'.*Altered\.{method} .*{message}"):
        run_a_frame()


def test_a_part_cannot_ask_for_a_later_one(altered):
    scenario = altered("detector", "__init__", lambda original, options, context: context.decoder)
    with pytest.raises(umac.PluginError, match="detector 'altered' asks for the decoder"):
        scenario.build(ka=2, ebn0_db=1)
