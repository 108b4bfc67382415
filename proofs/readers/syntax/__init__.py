"""The claims language: from text to the terms that the provers decide."""
