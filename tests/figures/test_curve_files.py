"""A user's table of curves, however it was typed or saved."""

import pytest

import umac_framework as umac
from umac_framework._references.curve_file import read_curves

PLAIN = "scheme,ka,ebn0_db\nMüller,50,-0.25\nMüller,1000,1.5\n"
SAME = {
    "semicolons": "scheme;ka;ebn0_db\r\nMüller;50;-0,25\r\nMüller;1.000;1,5\r\n",
    "tabs": "Scheme\tKa\tEb/N0 (dB)\nMüller\t1000\t1.5\nMüller\t50\t−0.25\n",
    "capitals": "SCHEME,KA,EBN0_DB\nMüller,50,-2.5E-1\nMÜLLER,1000,1.5\n",
    "quoted": '"scheme","ka","ebn0_db"\n"Müller","50","-0,25"\n"Müller","1 000","1,5"\n',
    "title and units": "Eb/N0, Ka\n\nlabel,users,Eb/N0\n,,dB\nMüller,50,-.25\n,,\nMüller,1000,1.5",
    "pandas": ",scheme,ka,ebn0_db\n0,Müller,50.0,-0.25\n1,Müller,70.0,\n2,Müller,1000.0,1.5\n",
    "markdown": "| $K_a$ | Müller |\n|---|--:|\n| 50 | -0.25 dB |\n| 1,000 | 1.5 dB |\n",
    "aligned": "# Fig. 3\nname    Ka    Required Eb/N0\nMüller  50    -0.25\nMüller  1000  1.5\n",
    "remarks": "Müller,Ka,Note\n-0.25,50,“read by eye\n1.5,1000,\nTotal,1050\n",
    "bare": "50, -0.25\n1000, 1.5\n",
    "bare with decimal commas": "sep=;\n50; -0,25\n1000; 1,5\n",
}


def read(tmp_path, text, x="ka", y="required_ebn0_db", encoding="utf-8"):
    path = tmp_path / "Müller.csv"
    path.write_bytes(text.encode(encoding))
    return {curve.name: curve.points for curve in read_curves(path, x, y)}


@pytest.mark.parametrize("name", SAME)
def test_each_way_of_writing_gives_the_same_curve(tmp_path, name):
    assert read(tmp_path, SAME[name]) == {"Müller": {50: -0.25, 1000: 1.5}}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_each_encoding_gives_the_same_figure(tmp_path, results, draw, encoding):
    (tmp_path / "a.csv").write_bytes(PLAIN.encode(encoding))
    drawn = draw(results.threshold(), "required-ebn0", curves=tmp_path / "a.csv", bounds=False)
    assert drawn.named["Müller"].get_xydata().tolist() == [[50, -0.25], [1000, 1.5]]


def test_a_column_for_each_curve(tmp_path):
    assert read(tmp_path, "Ka;A;B\n10;1;\n20;2;3\n") == {"A": {10: 1, 20: 2}, "B": {20: 3}}


@pytest.mark.parametrize(
    "text",
    [
        "ka,ebn0_db,pupe\n50,1,0.05\n",
        "Ka,Eb/N0,PUPE\n50,1,5%\n",
        "Ka,Eb/N0,PUPE (%)\n50,1,5\n",
        "Ka,Eb/N0,PUPE\nusers,dB,%\n50,1,5\n",
    ],
)
def test_a_waterfall_has_its_load_and_may_be_in_percent(tmp_path, text):
    assert read(tmp_path, text, "ebn0_db", "error_rate") == {"Müller, Ka = 50": {1: 0.05}}


def test_an_export_can_be_read_back(results, tmp_path):
    results.threshold(ka=50)
    results.threshold(answer=(None, 6.0, None), note="an error floor")
    umac.export(results.path, tmp_path / "a.csv", what="thresholds")
    assert read(tmp_path, (tmp_path / "a.csv").read_text("utf-8")) == {"scheme": {50: 0.8}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "start the table with `ka,"),
        ("ebn0_db,pupe\n1,0.1\n", "start the table with `ka,"),
        ("ka,pupe\n1,0.1\n", "start the table with `ka,"),
        ("50,0,25\n", "start the table with `ka,"),
        ("ka,ebn0_db\n", "no values"),
        ("ka,ebn0_db\n50,0,25\n", "line 2: the row has more cells"),
        ("ka,ebn0_db\n50,1\n60;2\n", "line 3: '60;2' is not a number"),
        ("name,ka,ebn0_db\na,50,1\na;60;2\n", "line 3: the row has one cell"),
        ("ka,ebn0_db\n50,1\n50,2\n", "line 3: .* another value"),
        ("ka,ebn0_db\n50,1e999\n", "not a number"),
        ("ka;ebn0_db\n1.000;2\n", "ambiguous"),
        ("ka,ebn0,Eb/N0\n50,1,2\n", "two columns"),
    ],
)
def test_a_table_that_cannot_be_read_is_refused_with_the_cause(tmp_path, text, cause):
    with pytest.raises(umac.InputError, match=cause):
        read(tmp_path, text)
