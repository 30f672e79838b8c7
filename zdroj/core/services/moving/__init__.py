"""Moving in from another program, and tidying what came from it."""
