"""The hash trie, and the containers that are built on it."""
