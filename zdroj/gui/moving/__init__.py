"""Moving in from another program, step by step, and tidying the register afterwards."""
