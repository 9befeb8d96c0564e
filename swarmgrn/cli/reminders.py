"""Notes on a command that is valid, but is probably not what the user meant."""

from contextlib import suppress

from arenas.inputs.errors import InputError
from swarmgrn.cli.output import tell


def remind_of_robot(controller: str, conditions: str) -> None:
    """Print a note if a controller that was designed for wheeled robots is run on ideal ones."""
    from swarmgrn.exports.destination import folder_of
    from swarmgrn.runs.settings import stored_settings

    # A damaged settings file must not stop a command that does not need it.
    with suppress(InputError):
        folder = folder_of(controller) if conditions == "ideal" else None
        if folder and (stored_settings(folder) or {}).get("conditions", "ideal") != "ideal":
            tell(
                f"note: {controller} was designed for wheeled robots, but these are ideal; "
                "give --conditions as you did for its run"
            )
