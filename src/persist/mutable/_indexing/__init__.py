"""The structures of Dietz, "Optimal Algorithms for List Indexing and Subset Rank"."""
