"""What people read: invoices and reports as PDF and XLSX."""
