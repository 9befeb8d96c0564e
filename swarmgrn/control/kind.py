"""What a kind of controller provides. A new one subclasses `Kind`, with a row in `kinds`."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from sim.scenario import Scenario
from swarmgrn.control.compiled import BuiltInController


class Kind(ABC):
    """All that differs between networks, circuits and rivals: their stages and their files."""

    holds: ClassVar[type]  # The public class of this kind of controller.
    key: ClassVar[str]  # This key marks a controller file as one of this kind.

    @abstractmethod
    def compiled(self, controller: Any) -> BuiltInController: ...

    @abstractmethod
    def document(self, controller: Any) -> dict[str, Any]:
        """Return the content of its file, in the oldest format that can hold it."""

    @abstractmethod
    def read(self, document: Any) -> Any:
        """Build a controller from the content of its file."""

    def read_text(self, text: str, source: object) -> Any:
        """Parse a controller from plain text, or return None if the text is not of this kind."""
        return None

    def caption(self, controller: Any) -> str:
        """A short name for captions and tables."""
        return str(controller)

    def nodes(self, controller: Any) -> int | None:
        """Return its complexity, or None if that cannot vary."""
        return None

    @abstractmethod
    def check_fits(self, controller: Any, scenario: Scenario) -> None:
        """Raise InputError if it cannot run with these robots in this arena."""
