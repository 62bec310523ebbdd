"""Comparisons with outside data. `python -m validation` remakes the generated parts of docs/."""
