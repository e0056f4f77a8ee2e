"""The `routeproof` command: arguments and exit codes. Each command imports heavy packages only when it runs."""

from .app import main

__all__ = ["main"]
