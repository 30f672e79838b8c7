"""Tariffs and subsidies: their lists, and the tariff editor."""
