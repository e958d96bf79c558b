"""Arguments that stand in for a scenario's table, checked as that table would be."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from umac_framework._scenario.layers import Setting
from umac_framework._scenario.validation import Model, validate


def options_from(model: type[Model], arguments: Mapping[str, Any]) -> Model:
    settings = {name: Setting(value, name, Path()) for name, value in arguments.items()}
    return validate(model, settings, 1, "this function", "the arguments")
