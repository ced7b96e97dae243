"""The compiled build. Used by `setup.py`, and not installed."""
