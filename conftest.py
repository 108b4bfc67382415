"""Seeded, quick property tests by default; HYPOTHESIS_PROFILE=long searches harder."""

import os

from hypothesis import HealthCheck, settings

_UNTIMED = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", max_examples=12, derandomize=True, **_UNTIMED)
settings.register_profile("long", max_examples=300, derandomize=False, **_UNTIMED)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))
