"""A small drawing editor on persist and PySide6. `docs/guides/editor.md` is its guide."""
