"""How high a long wave runs up a coast, and whether to trust the number.

The names in `__init__.pyi`, and `runupsim.testing`, are the whole public API. They load on first
use, so that the command line starts without the numerical libraries.
"""

from importlib import metadata

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
__version__ = metadata.version(__name__)
