"""What `nrss run` gives to `python3 -c`: it imports the package that the binary brings."""

from __future__ import annotations

import importlib
import importlib.abc
import importlib.machinery
import json
import os
import sys
import types

SOURCES: dict[str, str] = json.loads(os.environ.pop("NRSS_PACKAGE"))


class BuiltIn(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Goes before an installed package, which may be of another version."""

    def find_spec(
        self, name: str, path: object = None, target: object = None
    ) -> importlib.machinery.ModuleSpec | None:
        if name not in SOURCES:
            return None
        return importlib.machinery.ModuleSpec(name, self, is_package=name == "nrss")

    def exec_module(self, module: types.ModuleType) -> None:
        code = compile(SOURCES[module.__name__], f"<{module.__name__}>", "exec")
        exec(code, module.__dict__)  # noqa: S102


sys.meta_path.insert(0, BuiltIn())
importlib.import_module("nrss.runner").main(*sys.argv[1:])
