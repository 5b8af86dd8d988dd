from __future__ import annotations

import importlib
from typing import Any


def require(module: str) -> Any:
    """Imports a package that Trivium does not depend on."""
    try:
        return importlib.import_module(module)
    except ModuleNotFoundError as error:
        package = module.partition(".")[0]
        raise ModuleNotFoundError(
            f"this needs {package}; install it with `pip install {package}`", name=package
        ) from error
