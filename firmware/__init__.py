"""The logger's firmware. README.md says how it starts and what it needs of a board."""

VERSION = "0.2.0"
