"""The model reference, from the models' declarations."""

from runupsim.cli.catalogue import page
from runupsim.core.flags import STANDARD_FLAGS
from runupsim.scenario.registry import ROLES, registry

from .common import table


def model_reference() -> str:
    found = registry()
    models = [
        m for role in ROLES for m in found.models(role) if found.origin(m).package == "runupsim"
    ]
    flags = [(f"`{f.name}`", 1 << bit, f.meaning, f.advice) for bit, f in enumerate(STANDARD_FLAGS)]
    blocks = [
        "# Models",
        "Generated from the declarations by `make docs`. `runupsim models NAME` prints the\n"
        "same for any installed model. The [flags](#flags) are at the end.",
        *map(page, models),
        "## Flags",
        table(("flag", "mask", "meaning", "what to do"), flags),
    ]
    return "\n\n".join(blocks) + "\n"
