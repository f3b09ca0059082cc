"""From stored runs to tables, verdicts, figures, the report and the data set. It never runs a solver."""
