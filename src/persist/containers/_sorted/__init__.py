"""The search tree, and the containers that are built on it."""
