"""The reliability of the bit channels, numbered as for the transform without bit reversal."""

import re
from pathlib import Path

import numpy as np

import umac_framework as umac


def capacity_snr_db(rate: float) -> float:
    """The Es/N0 at which the capacity of the real Gaussian channel equals `rate`."""
    return float(10 * np.log10((4**rate - 1) / 2))


def mean_llrs(length: int, snr_db: float) -> umac.Array:
    """The mean LLR of each bit channel at this Es/N0, taking every LLR to be Gaussian.

    A mean m splits into φ⁻¹(1 − (1 − φ(m))²) and 2m, where φ(m) = 1 − E tanh(LLR/2).
    """
    grid = np.geomspace(1e-6, 1e9, 1500)
    log_phi = _log_phi(grid)
    means = np.array([4 * 10 ** (snr_db / 10)])
    while len(means) < length:
        own = -np.exp(np.interp(np.log(means), np.log(grid), np.log(-log_phi)))
        checked = own + np.log1p(-np.expm1(own))
        worse = np.exp(np.interp(np.log(-checked), np.log(-log_phi), np.log(grid)))
        means = np.column_stack([worse, 2 * means]).ravel()
    return means


def _log_phi(means: umac.Array) -> umac.Array:
    """log φ, from φ(m) = exp(−m/4)·E sech(z/2) with z ~ N(0, 2m), which never underflows."""
    deviation = np.sqrt(2 * means)[:, None]
    z = np.minimum(deviation, 8) * np.linspace(-9, 9, 145)
    weights = np.exp(-0.5 * (z / deviation) ** 2) * (z[:, 1:2] - z[:, :1]) / deviation
    log_phi: umac.Array = np.log((weights / np.cosh(z / 2)).sum(axis=1) / np.sqrt(2 * np.pi))
    return log_phi - means / 4


def read_order(path: Path, length: int) -> umac.Array:
    """Read an order for this length or a longer one, counted from 0 or from 1."""
    indices = _read_indices(path)
    first = 0 if 0 in indices else 1
    missing = set(range(first, first + len(indices))) - set(indices)
    if missing:
        raise umac.InputError(
            f"code.reliability: {path} holds {len(indices)} indices but not {min(missing)}: "
            "list every index once, least reliable first"
        )
    if len(indices) < length:
        raise umac.InputError(
            f"code.reliability: {path} orders {len(indices)} channels but the code has {length}: "
            "give a longer order or lower code.length"
        )
    order: umac.Array = np.array(indices) - first
    order = order[order < length]
    if order[0] > order[-1]:
        raise umac.InputError(
            f"code.reliability: {path} starts with its most reliable channels: "
            "reverse it, so that the least reliable come first"
        )
    return order


def _read_indices(path: Path) -> list[int]:
    indices: list[int] = []
    for number, line in enumerate(umac.read_text(path).splitlines(), start=1):
        cells = re.findall(r"""[^\s,;\[\]"']+""", line.partition("#")[0])
        values = [_index(cell) for cell in cells]
        if not indices and cells and cells[0][0].isalpha():
            continue  # a title
        for cell, value in zip(cells, values, strict=True):
            if value is None:
                raise umac.InputError(
                    f"code.reliability: {path}, line {number}: {cell[:20]!r} is not an index: "
                    "list whole numbers from 0 up, least reliable first"
                )
            indices.append(value)
    return indices


def _index(cell: str) -> int | None:
    """The whole number in a cell such as `12` or NumPy's `1.200e+01`."""
    try:
        value = float(cell)
    except ValueError:
        return None
    return int(value) if value >= 0 and value.is_integer() else None
