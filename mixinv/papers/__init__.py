"""Each paper's own algorithms and conventions, and the audit of what it prints."""

from ._audit import PAPERS, VERDICTS, audit, scorecard

__all__ = ["PAPERS", "VERDICTS", "audit", "scorecard"]
