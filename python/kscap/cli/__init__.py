"""The `kscap` command: a thin layer over the Python API."""

from kscap.cli.entry import main

__all__ = ["main"]
