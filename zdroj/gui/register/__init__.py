"""The register: the list of customers, a card, and the actions on it."""
