"""Methods beyond the paper that reach real sizes, each tested against the literal ones."""
