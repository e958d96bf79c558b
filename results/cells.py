"""What the tables are made of: the committed records, and numbers as text."""

import json
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
LOADS = [*range(50, 301, 50), 400, 500, 600]

Record = dict[str, Any]
Rows = Iterator[list[object]]


@cache
def records(name: str) -> list[Record]:
    return json.loads((ROOT / "results" / f"{name}.json").read_text("utf-8"))["points"]


def curve(name: str) -> dict[int, Record]:
    return {point["ka"]: point for point in records(f"thresholds/{name}")}


def number(value: float | None, digits: int = 2) -> str:
    return "unknown" if value is None else f"{value:z.{digits}f}".replace("-", "−")


def interval(point: Record, keys: Iterable[str], digits: int) -> str:
    return "{} ({} to {})".format(*(number(point[key], digits) for key in keys))


def threshold(point: Record | None) -> str:
    if point is None:
        return ""
    if point["required_ebn0_db"] is None:
        reason = "error floor" if point["stopped_by"] == "floor" else "not found"
        return f"{reason}, {point['frames']}"
    return f"{interval(point, ['required_ebn0_db', 'low_db', 'high_db'], 2)}, {point['frames']}"


def rate(point: Record, key: str = "pupe") -> str:
    keys = [key, f"{key}_low", f"{key}_high"]
    return "" if point.get(key) is None else interval(point, keys, 3)
