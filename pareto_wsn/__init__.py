"""Exact cost/count fronts for wireless sensor networks.

The names in `__init__.pyi` are the whole public API. Each is imported on first use, so commands start fast.
"""

import lazy_loader

from pareto_wsn.version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
