"""Immutable containers, each like its built-in."""
