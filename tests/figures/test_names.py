from dataclasses import replace

import pytest

from umac_framework._results.naming import Names, unify_labels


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


def test_one_label_for_two_systems_is_two_schemes(results):
    points = [results.point(ka=10), results.point(ka=20, settings={"system.bits": 50})]
    assert list(map(Names(points), points)) == ["scheme (B = 100)", "scheme (B = 50)"]


@pytest.mark.parametrize(
    ("labels", "short", "shared"),
    [
        (["my first try", "my second try"], ["my first try", "my second try"], []),
        (["q a.x=1 b.y=[1, 2]", "q a.x=1 b.y=[3]"], ["y=[1, 2]", "y=[3]"], ["q", "x=1"]),
        (["q a.x=1", "q b.x=1"], ["a.x=1", "b.x=1"], ["q"]),
        (["q", "q detector.use=energy"], ["covariance", "energy"], ["q"]),
        (["q", "r detector.use=energy"], ["q", "r, energy"], []),
        (["q a.use=amp", "q b.use=amp"], ["q a.use=amp", "q b.use=amp"], []),
    ],
)
def test_short_names_keep_what_differs(results, labels, short, shared):
    points = [results.point(label, settings={"detector.use": "covariance"}) for label in labels]
    assert Names(points).shorten(points) == (dict(zip(labels, short, strict=True)), shared)
