"""`pygame` and `pygame-ce` install into the same folder, and only the second will do."""

from arenas.inputs.errors import InputError


class WrongPygameError(InputError, ImportError):
    """pygame-ce is missing, or has been overwritten by pygame."""


def check_pygame() -> None:
    try:
        import pygame
    except (ImportError, AttributeError):
        is_ce = False
    else:
        is_ce = getattr(pygame, "IS_CE", False)
    if not is_ce:
        raise WrongPygameError(
            "pictures of an episode need pygame-ce, which is missing or has had pygame "
            "installed over it; run `pip uninstall -y pygame pygame-ce`, "
            "then `pip install pygame-ce`"
        )
