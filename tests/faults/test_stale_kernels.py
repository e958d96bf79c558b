"""A kernel gives what its Python source would give now, whatever state the cache is in."""

import resource
import sys
from pathlib import Path
from types import ModuleType

import pytest

import umac_framework as umac

HEAD = "import collections, numba, numba.extending, numpy as np, umac_framework as umac\n"


@pytest.fixture
def execute(monkeypatch):
    """Run a file as a new module, whose kernels can only learn from the disk what came before."""

    def execute(name, source, **values):
        module = ModuleType(name)
        path = Path(f"{name}.py").absolute()
        if not path.exists() or path.read_text() != HEAD + source:  # numba may go by its date
            path.write_text(HEAD + source)
        vars(module).update(values, __file__=str(path))
        monkeypatch.setitem(sys.modules, name, module)
        exec(compile(HEAD + source, module.__file__, "exec"), vars(module))
        return module

    return execute


def hits(kernel):
    return sum(kernel.stats.cache_hits.values())


# A helper module that is given X, and what a kernel in another file gets from it.
ROUTES = {
    "number": ("held = X", "held"),
    "attribute of a module": ("held = 0", "helper.X"),
    "array": ("held = np.array([X])", "held[0]"),
    "kernel": ("@umac.kernel()\ndef held(): return X", "held()"),
    "kernel of a module": ("@umac.kernel()\ndef held(): return X", "helper.held()"),
    "cached by numba": ("@numba.njit(cache=True)\ndef held(): return X", "held()"),
    "closure": ("held = (lambda x: umac.kernel()(lambda: x))(X)", "held()"),
    "default": ("@numba.njit\ndef held(x=X): return x", "held()"),
    "jitable": ("@numba.extending.register_jitable\ndef held(): return X", "held()"),
    "overload": (
        "def held(): pass\n@numba.extending.overload(held)\ndef _(): return lambda: X",
        "held()",
    ),
}


@pytest.mark.parametrize("route", ROUTES)
def test_a_kernel_follows_all_that_it_reads_and_is_otherwise_cached(route, execute):
    source, expression = ROUTES[route]

    def call(value):
        helper = execute("helper", source, X=value)
        kernel = f"@umac.kernel()\ndef read(): return {expression}"
        read = execute("script", kernel, helper=helper, held=helper.held).read
        return read(), hits(read)

    assert [call(3), call(3), call(1)] == [(3, 0), (3, 1), (1, 0)]


def test_a_kernel_follows_the_fields_of_a_named_tuple_that_it_is_given(execute):
    def call(fields):
        pair = execute("helper", f"Pair = collections.namedtuple('Pair', {fields!r})").Pair
        return execute("script", "@umac.kernel()\ndef read(p): return p.a").read(pair(a=1, b=2))

    assert call("a b") == call("b a") == 1


INTRINSIC = """
from llvmlite import ir
PAIR = ir.VectorType(ir.IntType(64), 2)

@numba.extending.intrinsic
def second(_):
    def generate(context, builder, signature, arguments):
        return builder.extract_element(PAIR([1, 2]), ir.IntType(32)(1))
    return numba.int64(), generate

@umac.kernel()
def read(): return second()
"""


def test_compiling_a_kernel_does_not_count_as_a_change_to_it(execute):
    read = execute("script", INTRINSIC).read
    assert read() == 2
    again = umac.kernel()(read.py_func)
    assert (again(), hits(again)) == (2, 1)


SCRIPT = """
    import sys
    import umac_framework as umac
    SIGMA = float(sys.argv[1])

    @umac.kernel()
    def scaled(x):
        return SIGMA * x

    print(scaled(1.0))
    for SIGMA in map(float, sys.argv[2:]):
        print(umac.kernel()(scaled.py_func)(1.0))
"""


def test_a_script_that_sets_a_global_from_its_arguments(write, python):
    write("script.py", SCRIPT)
    assert python("script.py", 3) == ["3.0"]
    assert python("script.py", 3, 1, 3) == ["3.0", "1.0", "3.0"]


def constant(execute, value):
    return execute("script", f"@umac.kernel()\ndef read(): return {value}").read


def test_a_write_that_fails_after_the_index(execute):
    assert constant(execute, 1)() == 1
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    edited = constant(execute, 22)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4096, limits[1]))
    try:
        assert edited() == 22
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    later = constant(execute, 22)
    assert (later(), hits(later)) == (22, 0)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-9], lambda b: b[:99] + b[:98:-1]])
def test_a_damaged_cache_is_made_anew(suffix, damage, execute):
    constant(execute, 1)()
    (path,) = Path().rglob(f"*.{suffix}")
    path.write_bytes(damage(path.read_bytes()))
    kernels = [constant(execute, 1) for _ in range(2)]
    assert [(each(), hits(each)) for each in kernels] == [(1, 0), (1, 1)]


def test_checking_bounds_is_not_undone_by_the_cache(execute, monkeypatch):
    def call():
        return execute("script", "@umac.kernel()\ndef read(): return np.ones(9)[:2][5]").read()

    call()
    monkeypatch.setattr("numba.config.BOUNDSCHECK", 1)
    with pytest.raises(IndexError):
        call()


LOCAL = """
    import umac_framework as umac

    @umac.kernel()
    def scaled(x):
        return {sigma} * x

    class Noisy:
        class Options(umac.Options):
            pass

        def __init__(self, options, context):
            pass

        def transmit(self, signals, rng):
            return signals.sum(axis=0) + scaled(1.0) * rng.standard_normal(signals.shape[1])

    @umac.hookimpl
    def umac_components():
        return [umac.Component("channel", "noisy", Noisy)]
"""


def test_a_local_plugin_that_is_edited_between_load_and_run(write, toy, python):
    write("noisy.py", LOCAL.format(sigma=30.0))
    write("noisy.toml", 'extends = "toy.toml"\nplugins = ["noisy.py"]\nchannel.use = "noisy"')
    run = "(point,) = umac.run(scenario, frames=2, workers={}); print(point.pupe)"
    load = "import umac_framework as umac; scenario = umac.load_scenario('noisy.toml')"
    write("edited.py", LOCAL.format(sigma=0.01))
    edit = "import os; os.replace('edited.py', 'noisy.py')"
    assert python("-c", f"{load}; {edit}; {run.format(2)}") == ["1.0"]
    assert python("-c", f"{load}; {run.format(1)}") == ["0.0"]


BUILT_IN = """
import gc, numba, umac_framework as umac
umac.run("quickstart", ka=2, ebn0_db=3, frames=1, workers=1)
kernels = [each for each in gc.get_objects() if type(each) is numba.core.registry.CPUDispatcher]
stats = [each.stats for each in kernels if each.py_func.__module__.startswith("umac_")]
print(sum(len(each.cache_hits) for each in stats), sum(len(each.cache_misses) for each in stats))
"""


def test_the_built_in_kernels_come_from_the_cache(python):
    python("-c", BUILT_IN, PYTHONHASHSEED="1")
    loaded, compiled = map(int, python("-c", BUILT_IN, PYTHONHASHSEED="2"))
    assert loaded > 0
    assert compiled == 0
