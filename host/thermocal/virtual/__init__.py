"""The host's side of the virtual board: each scene as a pyserial port, `sim:SCENE`."""

from thermocal.virtual.board import VirtualBoard, Wired
from thermocal.virtual.port import VirtualPort

__all__ = ["VirtualBoard", "VirtualPort", "Wired"]
