"""Drafts: mutable views of a nested value, which copy only what is touched."""
