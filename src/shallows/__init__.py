"""Submerged plants, fish and tipping points in shallow lakes.

    import shallows

    result = shallows.run(shallows.load("veluwe"))
    shallows.save(result, "veluwe-results")

The names in `__all__` are the public interface. The modules below this one may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from shallows._version import __version__

if TYPE_CHECKING:
    from shallows.api.bundled import example, examples
    from shallows.api.drafting import new
    from shallows.api.management import compare
    from shallows.api.parameters import sensitivity, uncertainty
    from shallows.api.running import check, run
    from shallows.api.scenario import Scenario, load
    from shallows.api.scoring import calibrate, score
    from shallows.api.storage import figures, open_result, save, summary
    from shallows.api.tipping import explain, map, scan
    from shallows.app import explore
    from shallows.core.errors import InputError, InputWarning
    from shallows.models.small.own import define_model
    from shallows.published import reproduce

__all__ = [
    "InputError",
    "InputWarning",
    "Scenario",
    "__version__",
    "calibrate",
    "check",
    "compare",
    "define_model",
    "example",
    "examples",
    "explain",
    "explore",
    "figures",
    "load",
    "map",
    "new",
    "open_result",
    "reproduce",
    "run",
    "save",
    "scan",
    "score",
    "sensitivity",
    "summary",
    "uncertainty",
]

# Imported on first use, so that `shallows --help` does not wait for NumPy.
_HOMES = {
    "api.bundled": "example examples",
    "api.drafting": "new",
    "api.management": "compare",
    "api.parameters": "sensitivity uncertainty",
    "api.scoring": "calibrate score",
    "api.running": "check run",
    "api.scenario": "Scenario load",
    "api.storage": "figures open_result save summary",
    "api.tipping": "explain map scan",
    "app": "explore",
    "core.errors": "InputError InputWarning",
    "models.small.own": "define_model",
    "published": "reproduce",
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(importlib.import_module(f"shallows.{home}"), name)
    raise AttributeError(f"module 'shallows' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
