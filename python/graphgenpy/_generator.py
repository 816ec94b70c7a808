"""The API of the original graphgenpy."""

__all__: list[str] = []
