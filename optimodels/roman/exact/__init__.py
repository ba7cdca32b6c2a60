"""The structural route to the Roman domination number. docs/roman-exact.md describes it."""
