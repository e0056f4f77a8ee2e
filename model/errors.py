"""The one family of exceptions that routeproof raises on purpose."""


class RouteproofError(Exception):
    """Its message is one line, fit to show a user without a traceback."""


class InputError(RouteproofError, ValueError):
    """A file, argument or option is wrong, or asks for more than a stated limit."""


class Undecided(RouteproofError):
    """A limit was reached before the answer was known. This is never a pass."""
