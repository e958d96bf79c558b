from pathlib import Path

import pytest

CALL = "from mine.outer import outer; print(outer(), len(outer.stats.cache_hits))"


@pytest.fixture
def package(write):
    """Write a kernel that returns this value, which it gets from a kernel in another file."""
    head = "import umac_framework as umac\n"
    write("mine/__init__.py", "")
    write(
        "mine/outer.py",
        f"{head}from .inner import inner\n@umac.kernel()\ndef outer(): return inner()",
    )
    return lambda value: write(
        "mine/inner.py", f"{head}@umac.kernel()\ndef inner(): return {value}"
    )


def test_the_cache_lasts_until_any_file_of_the_package_changes(package, python):
    package(1)
    assert [python("-c", CALL).stdout for _ in range(2)] == ["1 0\n", "1 1\n"]
    package(22)
    assert python("-c", CALL).stdout == "22 0\n"


def test_a_read_only_install_with_no_home_folder_compiles(package, python, write, monkeypatch):
    package(1)
    # A file in a folder's place also stops root, whom permissions do not.
    blocked = write("mine/__pycache__", "")
    for name in ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.setenv(name, str(blocked / "nowhere"))
    done = python("-c", CALL)
    assert (done.stdout, done.stderr) == ("1 0\n", "")
    assert not list(Path().rglob("*.nbi"))
