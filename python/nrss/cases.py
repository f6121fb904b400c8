"""Declaring a case."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Sequence
from typing import Literal

from .network import Level, Test

Script = Callable[[Test], object]
Start = Literal[
    "off", "off-after-registration", "idle", "connected", "connected-in-test-mode"
]


@dataclasses.dataclass(frozen=True)
class Purpose:
    """A test purpose. It passes only when each of the steps in `checks` has."""

    text: str
    checks: Sequence[str] = ()


@dataclasses.dataclass(frozen=True)
class Case:
    declaration: dict[str, object]
    scripts: dict[str, Script]


DECLARED: list[Case] = []


def case(
    id: str,
    title: str,
    purposes: Sequence[Purpose] = (),
    *,
    start: Start = "off",
    cells: Sequence[str] = "A",
    together: bool = False,
    wlan: bool = False,
    system_information: Literal["nr1", "nr2", "nr4"] = "nr1",
    weakest_cell: Level | int = "serving",
    needs: Sequence[str] = (),
    controls: Sequence[str] = (),
    guard_seconds: int = 300,
    patience: float = 20,
    restore: Script | None = None,
    cleanup: Script | None = None,
) -> Callable[[Script], Script]:
    """Makes a function a case for `nrss run`. It starts on the first of `cells`."""
    parts = {
        name: it for name, it in [("restore", restore), ("cleanup", cleanup)] if it
    }
    declaration: dict[str, object] = {
        "id": id,
        "title": title,
        "purposes": [dataclasses.asdict(purpose) for purpose in purposes],
        "start": start,
        "cells": list(cells),
        "together": together,
        "wlan": wlan,
        "system_information": system_information,
        "weakest_cell": weakest_cell,
        "needs": needs,
        "controls": controls,
        "guard_seconds": guard_seconds,
        "patience": patience,
        "parts": list(parts),
    }

    def declare(body: Script) -> Script:
        DECLARED.append(Case(declaration, {"body": body, **parts}))
        return body

    return declare
