"""The bundled audits. Each is a subpackage whose `audit` is a `proofs.Audit`."""

NAMES = (
    "positive-energy",
    "pulse-dosing",
    "descriptor-energy",
    "radiochemotherapy",
    "second-order",
)
