"""Remake docs/models.md, the tables and figures of docs/validation.md, and the README's picture."""

import os
import re
import sys
import tempfile
from importlib import import_module

import runupsim
from runupsim.cli import main

from .common import ROOT, save
from .reference import model_reference

(ROOT / "docs/models.md").write_text(model_reference(), encoding="utf-8")
save(runupsim.plot(runupsim.run(ROOT / "scenarios/hazard.toml")), "hazard", "hazard")
with tempfile.TemporaryDirectory() as folder:
    main(["init", f"{folder}/quake.toml", "--example", "earthquake"])
    save(runupsim.plot(runupsim.run(f"{folder}/quake.toml")), "earthquake", "earthquake")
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
