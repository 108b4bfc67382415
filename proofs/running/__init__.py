"""Deciding audits in worker processes, each claim under a limit on time and memory."""
