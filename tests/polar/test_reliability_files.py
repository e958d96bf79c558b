import json

import numpy as np
import pytest

import umac_framework as umac

# An order for length 16. Its last four indices under 8 are the free bits of the test's code.
ORDER = [0, 1, 2, 8, 3, 4, 5, 9, 6, 10, 12, 7, 11, 13, 14, 15]
LINES = "\n".join(map(str, ORDER))

SAVED = {
    "one a line": LINES.encode(),
    "one line": " ".join(map(str, ORDER)).encode(),
    "json": json.dumps(ORDER).encode(),
    "numpy.savetxt": "".join(f"{index:.18e}\n" for index in ORDER).encode(),
    "counted from 1": ";".join(str(index + 1) for index in ORDER).encode(),
    "utf-8 mark and crlf": LINES.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
    "utf-16": LINES.encode("utf-16"),
    "windows-1252 title": f"Fiabilité\n{LINES}".encode("cp1252"),
    "title with a number": f"Order for length 16\n{LINES}".encode(),
    "comments": f"# length 16\n{LINES} # the best".encode(),
    "quoted csv": ('"index"\n' + "".join(f'"{index}",\n' for index in ORDER)).encode(),
}


@pytest.fixture
def read(make_code, tmp_path):
    def positions(data):
        (tmp_path / "order.txt").write_bytes(data)
        return list(
            make_code(4, length=8, crc_bits=0, reliability=tmp_path / "order.txt").positions
        )

    return positions


@pytest.mark.parametrize("style", SAVED)
def test_an_order_reads_the_same_however_it_was_saved(read, style):
    assert read(SAVED[style]) == [4, 5, 6, 7]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "orders 0 channels"),
        ("0 1 2 3", "orders 4 channels but the code has 8"),
        ("0 1 2 3 4 5 5 7", "but not 6"),
        ("0 1 2 3 4 5 6 1e30", "but not 7"),
        ("0\n1\nx\n", "line 3: 'x' is not an index"),
        ("0\n0.25\n", "line 2: '0.25' is not an index"),
        ("0\n-1\n", "line 2: '-1' is not an index"),
        ("0\nnan\n", "line 2: 'nan' is not an index"),
        ("0.1 0.7 0.9", "line 1: '0.1' is not an index"),
        ("7 6 5 3 4 2 1 0", "reverse it"),
    ],
)
def test_a_bad_order_is_refused_with_the_file_and_the_cause(read, text, message):
    with pytest.raises(umac.InputError, match=rf"order\.txt.*{message}"):
        read(text.encode())


def test_a_scenario_finds_its_order_beside_it(tmp_path):
    np.savetxt(tmp_path / "order.txt", np.arange(256), fmt="%d")
    (tmp_path / "mine.toml").write_text('extends = "quickstart"\n[code]\nreliability = "order.txt"')
    message = np.random.default_rng(1).integers(0, 2, (1, 48))
    mine, usual = (
        umac.load_scenario(name).build(ka=1, ebn0_db=20)
        for name in (tmp_path / "mine.toml", "quickstart")
    )
    assert not np.array_equal(mine.encode(message), usual.encode(message))
    assert np.array_equal(mine.decode(mine.encode(message)[0]), message)
