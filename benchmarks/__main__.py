"""Run every benchmark, or those named, on an otherwise idle machine."""

import os
import platform
import subprocess
import sys

PARTS = (
    *("solver", "real_coasts", "dispersion", "coast", "hazard", "kernels"),
    *("scaling", "theory", "corners", "inputs", "files"),
)

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"Unknown: {', '.join(unknown)}. The parts are: {', '.join(PARTS)}.")
print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for part in sys.argv[1:] or PARTS:
    print(f"\n# {part}", flush=True)
    # Each has its own process, as a command's peak memory is never under its parent's.
    subprocess.run(
        [sys.executable, "-c", f"from benchmarks import {part}; {part}.main()"], check=True
    )
