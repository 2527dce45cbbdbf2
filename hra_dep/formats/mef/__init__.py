"""The Open-PSA Model Exchange Format."""

from hra_dep.formats.mef.reader import read_mef

__all__ = ["read_mef"]
