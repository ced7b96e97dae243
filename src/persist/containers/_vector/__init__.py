"""`Vector`: a counted B-tree with a tail."""

from persist.containers._vector._builder import VectorBuilder
from persist.containers._vector._vector import Vector, adopt_list, to_list

__all__ = ["Vector", "VectorBuilder", "adopt_list", "to_list"]
