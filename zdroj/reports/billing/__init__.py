"""The invoice, on paper and on the screen, with its explanation and the notices that go with it."""
