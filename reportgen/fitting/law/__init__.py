"""A law with its data, as residuals and their derivatives."""
