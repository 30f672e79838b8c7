"""Bringing in the register, readings and bank statements, each file whole or not at all."""
