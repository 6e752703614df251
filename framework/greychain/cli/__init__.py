"""The `greychain` command."""

from greychain.cli.app import main

__all__ = ["main"]
