"""`Text`: a rope (`_rope`), the scans over it (`_scan`), and the public class (`_text`)."""

from persist.containers._text._text import Text

__all__ = ["Text"]
