"""From settings as written to a typed Options object."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

import numpy as np
from pydantic import ValidationError

from umac_framework._interfaces.options import Options
from umac_framework._interfaces.system import System
from umac_framework._scenario.formula import evaluate, is_formula, variables_of
from umac_framework._scenario.layers import Setting
from umac_framework._scenario.numbers import number
from umac_framework._support.errors import InputError, located
from umac_framework._support.text import brief, canonical, plain, suggest

Model = TypeVar("Model", bound=Options)


def field_names(model: type[Options]) -> dict[str, str]:
    return {canonical(name): name for name in model.model_fields}


def validate(
    model: type[Model],
    settings: Mapping[str, Setting],
    ka: int,
    owner: str,
    place: str,
    system: System | None = None,
) -> Model:
    """Build `owner`'s options at a load. `place` is the file and table to blame for a gap.

    Formulas need the `system`.
    """
    names, values = field_names(model), {}
    for key, setting in settings.items():
        with located(setting.place):
            if key not in names:
                raise InputError(f"{owner} has no option {brief(key)}: {suggest(key, names)}")
            annotation = model.model_fields[names[key]].annotation
            types = list(_alternatives(annotation))
            value = setting.at(ka, _whole([*types, *_entry_types(types)]))
            if system and is_formula(value) and (int in types or float in types):
                value = evaluate(value, variables_of(system, ka), _whole(types))
            values[names[key]] = _as_meant(value, annotation)
    try:
        return model.model_validate(values)
    except ValidationError as error:
        fault = error.errors()[0]
    cause = fault["msg"].removeprefix("Value error, ").replace("Input should", "it must")
    if not fault["loc"]:
        raise InputError(f"{place}: {cause}")
    name = str(fault["loc"][0])
    if canonical(name) not in settings:
        raise InputError(f"{place}.{name}: {owner} needs this option: set it")
    setting = settings[canonical(name)]
    if is_formula(values[name]):
        cause += ", as a formula can give only one number, for a component in a scenario"
    elif isinstance(values[name], Mapping) and system:
        cause += ", or vary with Ka under the key from_ka or at_ka, or formula"
    elif is_formula(setting.at(ka)):
        cause += f", but that is its formula's value at Ka = {ka}"
    raise InputError(f"{setting.place} = {brief(values[name])}: {cause}")


def options_from(
    model: type[Model], arguments: Mapping[str, Any], owner: str = "this function"
) -> Model:
    """Check arguments that stand in for a scenario's table as that table would be."""
    settings = {name: Setting(value, name, Path()) for name, value in arguments.items()}
    return validate(model, settings, 1, owner, "the arguments")


def _alternatives(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) is Annotated:
        yield from _alternatives(get_args(annotation)[0])
    elif get_origin(annotation) in (Union, UnionType):
        for each in get_args(annotation):
            yield from _alternatives(each)
    else:
        yield annotation


def _entry_types(types: list[Any]) -> list[Any]:
    """What the lists among these types hold."""
    lists = [each for each in types if get_origin(each) in (list, tuple) and get_args(each)]
    return [entry for each in lists for entry in _alternatives(get_args(each)[0])]


def _whole(types: list[Any]) -> bool:
    return int in types and float not in types


def _as_meant(value: Any, annotation: Any) -> Any:
    """Accept the spellings that can mean only one thing."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    types = list(_alternatives(annotation))
    if isinstance(value, str):
        words = [word for each in types if get_origin(each) is Literal for word in get_args(each)]
        for word in words:
            if canonical(str(word)) == canonical(value):
                return word
        if NoneType in types and canonical(value) == "none":
            return None
    given = [each for each in types if each is not NoneType]
    lists = [each for each in given if get_origin(each) in (list, tuple) and get_args(each)]
    if lists and value is not None and not isinstance(value, Mapping):
        is_list = isinstance(value, list | tuple)
        item, *others = get_args(lists[0])
        if others in ([], [...]) and (is_list or lists == given):
            return [_as_meant(each, item) for each in (value if is_list else [value])]
    if isinstance(value, str | bool) and all(each in (int, float) for each in given):
        parsed = number(value)
        return int(value) if plain(str(value)).isdecimal() else parsed
    return value
