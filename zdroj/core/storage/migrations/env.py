"""Alembic's entry point. The connection, already in a transaction, comes from `migrate.upgrade`."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
