import json
import math

import pytest

import umac_framework as umac


@pytest.fixture
def table(tmp_path):
    path = tmp_path / "alpha.csv"
    path.write_text("k,alpha_min\n50,0.0056\n100,0.0044\n150,0.004\n300,0.0033\n")
    return path


def test_the_papers_allocation_by_hand(command, table):
    status, out, _ = command("allocate", "--ka", 300, "--sinr-table", table, "--json")
    (point,) = json.loads(out)["points"]
    gamma = 0.0044 / (1 - 99 * 0.0044)
    powers = [gamma * (1 + 100 * gamma) ** group for group in range(3)]
    assert (status, point["ka"], point["groups"], point["users"]) == (0, 300, 3, [100] * 3)
    assert point["powers"] == pytest.approx(powers)
    assert point["ebn0_db"] == pytest.approx(10 * math.log10(30000 * sum(powers) / 3 / 200))
    assert point["predicted_ebn0_db"] == point["ebn0_db"]


def test_the_prediction_is_labelled(command, table):
    assert (
        "Predicted Eb/N0 (not simulated)"
        in command("allocate", "--ka=9e1", "--sinr-table", table)[1]
    )
    assert "Predicted" not in command("allocate", "--ka=90", "--groups=2", "--ebn0=1")[1]


def test_the_system_scales_the_prediction(table):
    (usual,) = umac.allocate(ka=200, sinr_table=table)
    (longer,) = umac.allocate(ka=200, sinr_table=table, channel_uses=60000, bits=20)
    assert longer.ebn0_db == pytest.approx(usual.ebn0_db + 10)


def test_a_scenario_gives_its_own_groups_at_its_sweep():
    changes = {"power.use": "manual", "power.levels_db": [0, 3], "sweep.ebn0_db": [1, 2]}
    points = umac.allocate(umac.load_scenario("quickstart", changes), ka=10)
    assert [(point.ebn0_db, point.users) for point in points] == [(1, [5, 5]), (2, [5, 5])]
    assert points[0].levels_db[1] - points[0].levels_db[0] == pytest.approx(3)


def test_a_table_replaces_a_scenarios_groups(table):
    scenario = umac.load_scenario("power-diversity", {"power.groups": 7})
    (point,) = umac.allocate(scenario, ka=310, sinr_table=table, exact=True)
    assert point == umac.allocate(ka=310, sinr_table=table, exact=True)[0]
    assert sum(point.users) == 310


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--ka 100", "--sinr-table"),
        ("--groups 2 --ebn0 1", "--ka"),
        ("--ka 100 --groups 2", "--ebn0"),
        ("--ka 100 --groups 0 --ebn0 1", "groups"),
        ("--ka 100 --groups 2 --ebn0 nan", "finite"),
        ("--ka 100 --groups 2 --sinr-table alpha.csv", "one way"),
        ("--ka 100 --sinr-table missing.csv", "missing.csv"),
        ("--ka 20 --sinr-table alpha.csv", "outside the table"),
        ("--ka 100 --sinr-table alpha.csv --set power.exact=true", "scenario"),
    ],
)
def test_bad_arguments(command, table, monkeypatch, arguments, cause):
    monkeypatch.chdir(table.parent)
    status, out, err = command("allocate", *arguments.split())
    assert (status, out) == (2, "")
    assert cause in err
