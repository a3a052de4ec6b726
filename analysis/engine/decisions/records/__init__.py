"""What the records prove by themselves, with no distribution assumed."""
