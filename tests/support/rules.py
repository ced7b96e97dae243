"""What invariant checkers raise."""


class BrokenRuleError(AssertionError):
    pass


def require(holds, rule):
    if not holds:
        raise BrokenRuleError(rule)
