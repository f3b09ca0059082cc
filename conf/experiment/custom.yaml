# @package studies.custom
# Your own `instances`, `solvers`, `objective`, `replications` and `budget`. No profile applies.
as_given: true
