"""One function per thing the clerk does, one transaction each."""
