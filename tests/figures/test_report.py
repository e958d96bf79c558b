import re
from dataclasses import replace

import pytest

import umac_framework as umac
from umac_framework._references.curves import published_curves
from umac_framework._report import page, style
from umac_framework._report.naming import Names, unify_labels
from umac_framework._report.pupe_chart import pupe_charts
from umac_framework._report.threshold_chart import threshold_charts
from umac_framework._results import Store

SMALL = {"system.bits": 40, "system.channel_uses": 2000}


def legend_of(chart):
    return [text.get_text().replace("\n", " ") for text in chart.figure.legends[0].get_texts()]


def marks_of(chart):
    """Each marker's points, leaving out error bars' caps."""
    lines = [line for line in chart.figure.axes[0].lines if len(line.get_xdata())]
    return {line.get_marker(): line.get_xydata().tolist() for line in lines}


def test_a_whole_report_works_offline_and_keeps_names_as_text(results, command, tmp_path):
    name = "_<script>alert(1)</script> $x_{ $ [red] 名\x1b"
    baseline = results.point(name, settings={"code.reliability": "<b>"})
    results.comparison(baseline, results.point("other", missed=[0] * 20))
    results.threshold(name, ka=50, answer=(0.5, 0.4, None))
    results.threshold(name, ka=200, answer=(None, None, None), note="<i>an error floor")
    status, out, err = command("report", "--store", results.path, "--out", tmp_path / "a/b.html")
    assert (status, err) == (0, "")
    assert "b.html" in out
    html = (tmp_path / "a/b.html").read_text(encoding="utf-8")
    assert not re.search("<script|<i>|<td><b>|\x1b", html)
    assert "&lt;script&gt;alert(1)" in html
    assert "an error floor" in html
    assert "doi:10.1109/LWC.2024.3359270" in html
    assert all(a.startswith(("data:", "#")) for a in re.findall(r'(?:src|href)="([^"]*)', html))
    assert html.count("<img") == 5
    for figure in ("required-ebn0", "pupe", "comparisons", "power-levels", "time-per-stage"):
        for suffix, mark in {"pdf": b"%PDF", "svg": b"<?xml", "png": b"\x89PNG"}.items():
            assert (tmp_path / f"a/b-figures/{figure}.{suffix}").read_bytes().startswith(mark)


def test_a_point_with_no_error_is_an_upper_limit_off_the_curve(results):
    points = [results.point(ebn0_db=1.0), results.point(ebn0_db=2.0, missed=[0] * 20)]
    (chart,) = pupe_charts(points, Names(points))
    marks = marks_of(chart)
    assert marks["o"] == [[1.0, 0.04]]
    assert marks["v"] == [[2.0, points[1].pupe_high]]
    bars = chart.figure.axes[0].collections[0].get_segments()
    assert bars[0][:, 1] == pytest.approx([points[0].pupe_low, points[0].pupe_high])


@pytest.mark.parametrize(
    ("change", "curves"),
    [({}, 7), ({"channel_uses": 29952}, 7), ({"bits": 99}, 0), ({"target_pupe": 0.1}, 0)],
)
def test_published_curves_need_their_setting(change, curves):
    assert len(published_curves(umac.System(**change))) == curves


def test_another_system_gets_its_own_bound_and_no_published_curve(results):
    found = [results.threshold(ka=20, settings=SMALL)]
    (chart,) = threshold_charts(found, [], Names(found))
    assert legend_of(chart) == ["scheme (simulated)", "random-coding bound (computed)"]
    ka, drawn = chart.figure.axes[0].lines[-1].get_xydata()[-1]
    assert drawn == umac.bound(ka, bits=40, channel_uses=2000)[0].required_ebn0_db


def test_without_a_search_the_lowest_point_that_met_the_target_is_shown(results):
    runs = {1.0: [9] * 20, 1.5: [0] * 2, 2.0: [1, 0] * 10, 3.0: [0] * 20}
    points = [results.point(ka=20, ebn0_db=x, missed=m, settings=SMALL) for x, m in runs.items()]
    (chart,) = threshold_charts([], points, Names(points))
    assert marks_of(chart)["v"] == [[20, 2.0]]


def test_results_that_share_a_label_are_told_apart(results):
    points = [
        results.point("a", ka=100, settings={"encoder.signature_bits": 14}),
        results.point("a", ka=200, settings={"encoder.signature_bits": 15}),
        results.point("b", settings={"detector.use": "energy"}),
        results.point("b", settings={"detector.use": "covariance"}),
        results.point("c"),
        results.point("c", source="edited"),
        results.point("d"),
        results.point("d", seed=2),
    ]
    assert list(map(Names(points), points)) == [
        *("a", "a", "b (detector.use=energy)", "b (detector.use=covariance)"),
        *("c", "c (revision 2)", "d (seed 1)", "d (seed 2)"),
    ]


def test_one_scheme_under_two_labels_is_one_curve(results):
    points = [results.point(), replace(results.point(ebn0_db=2.0), label="b"), results.point("c")]
    assert [point.label for point in unify_labels(points, [])] == ["scheme", "scheme", "c"]


def test_the_tables_keep_what_the_figures_leave_out(results, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "MAX_FIGURES", 1)
    monkeypatch.setattr(style, "render", lambda figure: {"svg": b""})
    for number in range(7):
        results.point(f"variant {number}", missed=[50] * 3)
    html = umac.report(results.path, tmp_path / "report.html")[0].read_text(encoding="utf-8")
    assert html.count("Only the first") == 1
    assert all(f"<td>variant {number}</td>" in html for number in range(7))


def test_an_empty_store_is_refused(tmp_path):
    with (
        Store(tmp_path / "empty.db", create=True),
        pytest.raises(umac.InputError, match="no frames"),
    ):
        umac.report(tmp_path / "empty.db", tmp_path / "report.html")
