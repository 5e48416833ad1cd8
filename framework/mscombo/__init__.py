"""Find the label-free LC-MS workflow that finds the real differences in your data.

The names in `__init__.pyi` are the public API; the submodules are private. Each name is imported
on first use, so that the command line starts quickly.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
