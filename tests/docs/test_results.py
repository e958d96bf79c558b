"""The committed results, the scenarios that they hold for, and the pages that quote them."""

import json
import runpy
from pathlib import Path

import pytest

import umac_framework as umac

RESULTS = Path(__file__).parents[2] / "results"
TABLES = runpy.run_path(RESULTS / "tables.py")


@pytest.mark.parametrize("page", TABLES["PAGES"], ids=lambda page: page.name)
def test_a_page_quotes_the_committed_results(page):
    text = page.read_text("utf-8")
    assert "<!-- table: " in text
    assert text == TABLES["filled"](page), "run `python results/tables.py`"


@pytest.mark.parametrize("name", [each["name"] for each in umac.scenarios()])
def test_results_hold_for_the_bundled_scenario(name):
    files = [*RESULTS.glob(f"thresholds/{name}.json"), *RESULTS.glob(f"points/{name}-[0-9]*.json")]
    assert files or name == "quickstart"
    files += RESULTS.glob(f"between/{name}.json")
    scenario = umac.load_scenario(name)
    for file in files:
        for point in json.loads(file.read_text("utf-8"))["points"]:
            (now,) = umac.allocate(scenario, ka=point["ka"], ebn0_db=5)
            stale = f"{file.name} is out of date at Ka = {point['ka']}: see results/regenerate.sh"
            settings = scenario.settings(point["ka"])
            # An option added since does not outdate a result.
            stored = {key: settings.get(key) for key in point["settings"]}
            assert json.loads(json.dumps(stored, default=str)) == point["settings"], stale
            assert now.predicted_ebn0_db == pytest.approx(point["predicted_ebn0_db"]), stale
