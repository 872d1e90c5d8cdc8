"""Options that several commands take, declared once as the parameters of a function or class."""

import inspect
from collections.abc import Callable
from functools import partial, wraps
from typing import Any

Command = Callable[..., None]


def taking_options(**groups: Callable[..., Any]) -> Callable[[Command], Command]:
    """Add each group's parameters to a command's options. The command gets the group with them filled in."""
    shared = {name: inspect.signature(group).parameters for name, group in groups.items()}

    def decorate(command: Command) -> Command:
        @wraps(command)
        def filled(**given: Any) -> None:
            for name, group in groups.items():
                given[name] = partial(group, **{key: given.pop(key) for key in shared[name]})
            command(**given)

        own = inspect.signature(command).parameters
        options = [
            option.replace(kind=option.KEYWORD_ONLY)
            for name in own
            for option in (shared[name].values() if name in shared else [own[name]])
        ]
        filled.__signature__ = inspect.Signature(options)  # type: ignore[attr-defined]
        filled.__annotations__ = {option.name: option.annotation for option in options}
        return filled

    return decorate
