"""Pontryagin's principle: from an optimal control problem to its necessary conditions."""

from symbolic.pontryagin.schedule import Schedule

__all__ = ["Schedule"]
