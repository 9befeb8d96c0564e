"""Why a controller works: what each part is worth, its genes at work, and what it withstands."""
