"""Decision procedures that are believed without a certificate. A result names those it used."""
