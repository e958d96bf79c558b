import numpy as np
import pytest

import umac_framework as umac


@pytest.fixture(scope="module")
def code():
    return umac.make_code("polar", 20, length=64, crc_bits=6, scramble=False)


def test_without_scrambling_the_code_is_linear_and_decodes(code):
    one, other = np.random.default_rng(0).integers(0, 2, (2, 5, 20))
    assert np.array_equal(code.encode(one) * code.encode(other), code.encode(one ^ other))
    decisions = umac.make_decoder("polar-list", code, list_sizes=8).decode(code.encode(one) * 4.0)
    assert decisions.passed.all()
    assert np.array_equal(decisions.payloads, one)


def test_an_empty_batch_gives_an_empty_result(code):
    words = code.encode(np.zeros((0, 20)))
    assert umac.make_decoder("polar-list", code).decode(words).payloads.shape == (0, 20)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda code: umac.make_code("polr", 20), "did you mean 'polar'"),
        (lambda code: umac.make_code("polar", 0), "payload_bits"),
        (lambda code: umac.make_code("polar", 20, lenght=64), "did you mean 'length'"),
        (lambda code: umac.make_decoder("polar-list", "polar"), "from umac.make_code"),
        (lambda code: code.encode(np.zeros((1, 21))), r"shape \(K, 20\)"),
        (lambda code: code.encode(np.zeros((2, 20)), [1]), "one for each row"),
        (lambda code: umac.make_decoder("polar-list", code).decode(np.zeros(64)), r"\(C, 64\)"),
        (lambda code: umac.make_decoder("polar-list", code).decode([[np.nan] * 64]), "NaN"),
    ],
)
def test_bad_input_names_its_cause(code, call, message):
    with pytest.raises(umac.InputError, match=message):
        call(code)
