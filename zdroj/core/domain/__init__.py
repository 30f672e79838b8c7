"""Pure billing rules on frozen values: no files, no database, no clock."""
