"""The exact algebra that the engines share: one field, zero test, sign test and sum of squares."""
