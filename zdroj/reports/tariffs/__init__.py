"""A tariff's prices, for the screen and the notice board."""
