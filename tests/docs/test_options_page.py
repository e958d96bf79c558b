import runpy
from pathlib import Path

import umac_framework as umac

DOCS = Path(__file__).parents[2] / "docs"


def test_the_reference_is_up_to_date():
    generated = runpy.run_path(DOCS / "generate_options.py")["page"]()
    assert (DOCS / "options.md").read_text("utf-8") == generated, "run `make options`"


def test_every_built_in_and_option_is_described():
    components = umac.plugins("umac-framework")["components"]
    described = [*components, *(option for each in components for option in each["options"])]
    assert not [each["name"] for each in described if not each["description"]]
