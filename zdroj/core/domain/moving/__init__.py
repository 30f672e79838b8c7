"""Another program's invoices, and a trial period against them."""
