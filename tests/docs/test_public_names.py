import re
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest

import umac_framework as umac

DOCS = Path(__file__).parents[2] / "docs"
MANUAL = "".join((DOCS / page).read_text("utf-8") for page in ("python-api.md", "plugins.md"))


@pytest.mark.parametrize("name", umac.__all__)
def test_a_public_name_is_in_the_manual_with_its_fields(name):
    assert re.search(rf"(`|umac\.){name}\b", MANUAL)
    if is_dataclass(record := getattr(umac, name)):
        assert {field.name for field in fields(record)} <= set(re.findall(r"\w+", MANUAL))
