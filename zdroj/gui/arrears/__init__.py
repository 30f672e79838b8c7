"""Who is late, and the letters that they get."""
