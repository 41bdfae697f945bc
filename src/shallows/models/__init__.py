"""The models, and which of them a scenario's tables ask for."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from shallows.core.declarations import Section
from shallows.core.errors import InputError, suggestion
from shallows.core.protocol import Model
from shallows.core.settings import Settings
from shallows.core.welfare import with_preset

Builder = Callable[[Settings], Model]


def choose(document: dict[str, Any]) -> tuple[dict[str, Any], list[Section], Builder]:
    """The document with any preset written out, the sections it may have, and what builds it."""
    if isinstance(document.get("welfare"), dict):
        document = document | {"welfare": with_preset(document["welfare"])}
    sections: list[Section] = []
    builders: list[Builder] = []
    if "plants" in document:
        from shallows.models.plants import parameters as plant_parameters
        from shallows.models.plants.model import PlantModel

        sections += plant_parameters.ALWAYS
        sections += plant_parameters.OPTIONAL if "welfare" in document else ()
        builders.append(PlantModel)
    if "fish" in document:
        from shallows.models.fish import parameters as fish_parameters
        from shallows.models.fish.model import FishModel

        sections += fish_parameters.SECTIONS
        builders.append(FishModel)
    if len(builders) == 2:
        from shallows.models.coupled import parameters as link_parameters
        from shallows.models.coupled.model import CoupledLake

        sections += [link_parameters.LINKS, *([link_parameters.MUSSELS] if "mussels" in document else [])]
        return document, _merged(sections), CoupledLake
    if builders:
        return document, sections, builders[0]

    from shallows.models.minimal import SMALL_MODELS

    for name, describe in SMALL_MODELS.items():
        if name in document:
            return document, *describe(document)
    known = ["plants", "fish", *SMALL_MODELS]
    unknown = next((key for key in document if key not in ("lake", "feedbacks")), "")
    raise InputError(
        "it has no model. Add a table such as [plants.chara], [fish.bream] or [carp]. "
        + (f"'{unknown}' is not one. {suggestion(unknown, known)}" if unknown else "")
    )


def _merged(sections: list[Section]) -> list[Section]:
    """Sections of one name, such as each model's part of `[lake]`, as one."""
    by_name: dict[str, Section] = {}
    for section in sections:
        earlier = by_name.setdefault(section.name, section)
        added = tuple(p for p in section.parameters if p not in earlier.parameters)
        by_name[section.name] = replace(earlier, parameters=earlier.parameters + added)
    return list(by_name.values())
