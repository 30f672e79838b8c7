"""Settings: tariffs, the operator, invoices, routes, norms and the price list."""
