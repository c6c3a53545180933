"""What users write down: projects, diagrams, their fields, and expressions over parameters."""
