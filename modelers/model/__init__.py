"""The one modelling layer: ground expressions and rules, what they mean, and how they are encoded."""
