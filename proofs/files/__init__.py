"""Reading audits from claims files, Python files and manuscripts."""
