"""The product's own errors, which the command prints without a traceback."""


class InputError(ValueError):
    """A scenario, argument, table or store that cannot be used. The command exits with 2."""


class PluginError(RuntimeError):
    """A component broke its slot's contract. The message names the plugin and the method."""


class UmacWarning(UserWarning):
    """Something is suspect, but the work goes on."""
