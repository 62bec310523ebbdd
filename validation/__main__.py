"""Remake docs/models.md, the tables and figures of docs/validation.md, and the other pictures."""

import os
import re
import sys
from importlib import import_module

from . import pictures
from .common import ROOT
from .reference import model_reference

(ROOT / "docs/models.md").write_text(model_reference(), encoding="utf-8")
pictures.conventions()
pictures.examples()
if "RUNUPSIM_DATA" not in os.environ:
    sys.exit("Set RUNUPSIM_DATA to the folder of outside data to remake the validation page.")


def remake(marker: re.Match[str]) -> str:
    module = import_module(f"validation.{marker[1]}")
    print(marker[1], marker[2], flush=True)
    blocks = [f"<!-- {marker[1]}.{marker[2]} -->", *getattr(module, marker[2])(), "<!-- end -->"]
    return "\n\n".join(blocks)


page = ROOT / "docs/validation.md"
text = re.sub(r"(?s)<!-- (\w+)\.(\w+) -->.*?<!-- end -->", remake, page.read_text(encoding="utf-8"))
page.write_text(text, encoding="utf-8")
