"""Problems in the researchers' forms, and their generators."""
