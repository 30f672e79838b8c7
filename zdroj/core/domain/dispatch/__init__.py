"""How a document leaves the office other than on paper: through KSeF, or by e-mail."""
