"""KSeF's files, links and service. All of it is slow to load, so the window starts without it."""
