"""Reading the tables that people bring, in whatever form they were saved."""
