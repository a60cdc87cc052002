"""The logger: its main loop, answering the host's commands."""

from .commands import Commands
from .contacts import BUTTON, is_low
from .loop import Loop

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .interface import Board


def run(board: "Board") -> None:
    """Be the logger until the host asks for the REPL. With the button held, return at once."""
    if not is_low(board.edges.levels(), BUTTON):
        Loop(board, Commands).serve()
    board.release()
