"""The `fcp-orpar` command."""

from fcp_orpar.cli.commands import main

__all__ = ["main"]
