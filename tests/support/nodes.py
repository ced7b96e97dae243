"""Shrink a structure's nodes, so that a few items make a deep tree."""

import sys
from contextlib import ExitStack, contextmanager
from unittest import mock

import persist


@contextmanager
def tiny_nodes(package, **constants):
    """Set `constants` in every module of `package` that has them.

    The compiled build has its constants inlined, so there the test runs at the real sizes.
    """
    modules = [module for name, module in sys.modules.items() if name.startswith(package)]
    with ExitStack() as stack:
        for name, value in constants.items():
            holders = [module for module in modules if hasattr(module, name)]
            assert holders or persist.COMPILED, f"{package} has no constant {name}"
            for module in () if persist.COMPILED else holders:
                stack.enter_context(mock.patch.object(module, name, value))
        yield
