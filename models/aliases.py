"""Former names of modules. A user's pickles name the module in which a class once stood."""

import sys


def keep_former_names(*classes: tuple[str, type]) -> None:
    """Let each former module name lead to the module that now defines the class."""
    for former, cls in classes:
        sys.modules[former] = sys.modules[cls.__module__]
