"""KSeF: settings, the list of documents, the way by files, direct sending, and printed copies."""
