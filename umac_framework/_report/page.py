"""Puts figures and tables together as a page."""

import base64
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import metadata
from itertools import islice
from pathlib import Path

import jinja2

from umac_framework._report import style, tables
from umac_framework._report.naming import Names, Result, one_line, unify_labels
from umac_framework._report.pupe_chart import pupe_charts
from umac_framework._report.row_charts import comparison_charts, level_charts, time_charts
from umac_framework._report.threshold_chart import threshold_charts
from umac_framework._results import Store, StorePath
from umac_framework._support.errors import InputError
from umac_framework._support.files import check_destination, replacing

# Keeps a store of hundreds of variants quick to report. The tables leave nothing out.
MAX_FIGURES = 8

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


@dataclass(frozen=True)
class _Picture:
    name: str
    chart: style.Chart
    files: dict[str, bytes]

    @property
    def address(self) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.files['svg']).decode()}"


@dataclass(frozen=True)
class _Section:
    name: str
    title: str
    pictures: list[_Picture]
    shortened: bool
    table: tables.Table | None


def report(
    store: StorePath, out: StorePath = "report.html", *, figures: StorePath | None = None
) -> list[Path]:
    """Write a store's results as one HTML page, and its figures as PDF, SVG and PNG.

    The figures go to the folder `figures`, by default `report-figures` for `report.html`.
    Returns the files written, the page first. The page needs no other file and no network.
    """
    page = Path(out).expanduser()
    folder = page.parent / f"{page.stem}-figures" if figures is None else Path(figures).expanduser()
    with Store(store) as source:
        points, thresholds, comparisons = source.points(), source.thresholds(), source.comparisons()
    if not points and not thresholds:
        raise InputError(f"{store} holds no frames yet: add some with `umac run --store {store}`")
    check_destination(page)
    points = unify_labels(points, thresholds)
    results: list[Result] = [*points, *thresholds, *(p for pair in comparisons for p in pair)]
    names = Names(results)
    with style.house_style():
        sections = [
            _section(
                "required-ebn0",
                "Required Eb/N0",
                threshold_charts(thresholds, points, names),
                tables.threshold_table(thresholds, names),
            ),
            _section(
                "pupe", "Error rate", pupe_charts(points, names), tables.point_table(points, names)
            ),
            _section(
                "comparisons",
                "Comparisons",
                comparison_charts(comparisons, names),
                tables.comparison_table(comparisons, names),
            ),
            _section("power-levels", "Power levels", level_charts(points, names)),
            _section("time-per-stage", "Time per stage", time_charts(points, names)),
        ]
    html = _TEMPLATES.get_template("page.html.j2").render(
        store=one_line(Path(store).name),
        folder=one_line(folder.name),
        version=metadata.version("umac-framework"),
        points=points,
        sections=[section for section in sections if section.pictures],
        settings=tables.setting_tables([*points, *thresholds], names),
    )
    files = {page: html.encode()} | {
        folder / f"{picture.name}.{suffix}": content
        for section in sections
        for picture in section.pictures
        for suffix, content in picture.files.items()
    }
    for path, content in reversed(files.items()):  # the page last, once its figures exist
        with replacing(path, binary=True) as file:
            file.write(content)
    return list(files)


def _section(
    name: str, title: str, charts: Iterator[style.Chart], table: tables.Table | None = None
) -> _Section:
    pictures = [
        _Picture(f"{name}-{number}" if number > 1 else name, chart, style.render(chart.figure))
        for number, chart in enumerate(islice(charts, MAX_FIGURES), 1)
    ]
    return _Section(name, title, pictures, next(charts, None) is not None, table)
