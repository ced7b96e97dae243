"""Keep every version of a short text, branch from an old one, and print the undo tree."""

from replay_trace import Trace, report

TRACE = Trace(
    start="",
    end="Every old version stays usable.",
    patches=[
        (0, 0, "Each version"),
        (12, 0, " stays"),
        (18, 0, " usabel."),
        (23, 2, "le"),
        (0, 4, "Every"),
        (5, 0, " old"),
    ],
)

if __name__ == "__main__":
    print("\n" + report(TRACE).to_text())
