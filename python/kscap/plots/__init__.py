"""Pictures of results. They use floating point, and prove nothing."""
