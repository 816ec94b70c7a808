"""Databases."""

__all__: list[str] = []
