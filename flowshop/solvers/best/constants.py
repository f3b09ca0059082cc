"""The tuned constants of `best`. `python -m benchmarks.fit` fits them on generated instances; see docs/solvers.md.

A change to one changes seeded results, and so needs a new revision of `best` and of `exact`.
"""

from flowshop.jit.bundle import Singleton


class Constants(Singleton):
    """Compiled code reads them as it runs, so a fit compiles nothing."""

    # The recipe for the makespan. A phase lasts "until" a share of the budget is used.
    greedy_share: float = 0.02  # For iterated greedy, before the whole beam and before the windows.
    tightening_gain: float = 0.004  # Narrow beams are repeated while they gain this share of the makespan.
    fewest_jobs_for_windows: int = 31  # Below that, beams and proofs soon have the optimum.
    most_jobs_for_windows: int = 250  # Beyond, windows gain no more than a wider beam.
    whole_beam_until: float = 0.12  # With up to 100 jobs, before the windows.
    windows_until: float = 0.97
    only_beam_until: float = 0.8  # Without windows.

    # The recipe for tardiness.
    few_jobs_beams_until: float = 0.5  # With up to 60 jobs,
    few_jobs_annealing_share: float = 0.05  # before ruin and recreate.
    trial_beams_until: float = 0.1  # With more, both methods get a trial.
    trial_annealing_until: float = 0.14
    trial_gain: float = 0.02  # If annealing gains this share there, the beams are poor.
    poor_beams_until: float = 0.4
    good_beams_until: float = 0.9

    # The beams' part in the other recipes. Few jobs are up to 60.
    flowtime_until: float = 0.85
    few_jobs_flowtime_until: float = 0.7
    setups_until: float = 0.7
    few_jobs_setups_until: float = 0.4
    blocking_until: float = 0.6
    few_jobs_blocking_until: float = 0.3
    turns_until: float = 0.75  # For beams from both ends, under blocking.

    # Beams on windows.
    window_length: float = 0.85  # The longest, as a share of up to 100 jobs.
    window_shortening: float = 0.4  # The shortest lacks this share of that.
    window_share: float = 0.05  # Of the budget, for each.
    window_allowance: float = 0.22  # By how many spreads of the times a result may be worse, on average.

    # The beam with setups.
    setups_shortest: int = 3  # A job's expected setup is the mean of so many of its shortest.
    setups_doubt: float = 4.0  # In jobs.
    setups_slope: float = 0.3  # Early machines cost more,
    setups_flattening: float = 4.0  # but less so where setups are long.

    # The beam for blocking and no-wait shops.
    turn_share: float = 0.06  # Of the budget, for a beam from one end of 100 jobs.
    turn_greedy_share: float = 0.3  # As a share of that, for iterated greedy on its result.
    longest_ending: float = 0.33  # The jobs that it must end with, as a share of up to 100.
    blocking_work_in_flowtime: float = 0.75  # The share that is taken off. Short jobs should go first.
    blocking_load_in_flowtime: float = 1.9  # Lost time costs more on loaded machines,
    blocking_edge_discount: float = 0.37  # and on the middle ones.
    credit_lessons: int = 12  # So many narrow beams raise the credits of late jobs,
    credit_raise_power: float = 4.0  # by this power of the position.

    # Iterated greedy.
    greedy_temperature: float = 0.07  # In mean times.

    # Annealing by heat bath.
    bath_window_moves: int = 24
    bath_heat_by_time: float = 0.06
    bath_heat_by_setup: float = 0.2

    # Annealing on shifts and swaps.
    moves_first_uphill: float = 0.4  # The share of draws that go uphill, at the start of a cooling
    moves_last_uphill: float = 0.02  # and at its end.
    moves_plateau_power: float = 6.0  # It falls with this power of the share of moves that change the value.
    moves_swap_share: float = 0.4
    moves_far_share: float = 0.5
    moves_first_draws: int = 100  # In the first cooling, for each pair of jobs.

    # Ruin and recreate. Temperatures are in mean losses.
    ruin_most_removed: int = 8
    ruin_polish_first: float = 0.08  # The first cooling's, without passes of local search
    ruin_polish_last: float = 0.03
    ruin_passes_first: float = 0.3  # and with them.
    ruin_passes_last: float = 0.1
    ruin_reheat_first: float = 0.2  # Those of later coolings.
    ruin_reheat_last: float = 0.05

    # Edge assembly, for no-wait shops.
    tour_neighbours: int = 10
    tour_children: int = 20  # Of two parents.
    tour_patience: int = 12  # Generations without a gain.
    tour_first_population: int = 12

    # Ruin and recreate in factories.
    factories_most_removed: int = 8
    factories_longest_string: int = 3
    factories_stray_share: float = 0.05  # Of the trials. In these, one job goes to a random place.
    factories_first_temperature: float = 0.25  # In mean losses.
    factories_last_temperature: float = 0.03
    factories_first_trials: int = 20  # In the first cooling, for each pair of jobs.

    # Exchanges between factories.
    factories_own_share: float = 0.2  # Of the steps. These take the vector that holds the job itself.
    factories_least_jobs_for_beams: int = 28  # In a factory, on average.

    # Hybrid shops.
    hybrid_near: int = 12  # Moves stay within so many positions,
    hybrid_far_share: float = 0.3  # but for this share.
    hybrid_redecoded_share: float = 0.3  # Of the moves. After these, the later stages go by arrival.
    hybrid_machine_share: float = 0.3  # Of the moves. These choose a machine, where that matters.
    hybrid_makespan_weight: float = 0.1  # Two parts of the two-sided annealing's guide.
    hybrid_all_stages_weight: float = 0.02
    hybrid_end_share: float = 0.3  # Of its moves, those near a half's own end,
    hybrid_crossing_share: float = 0.2  # and those into the other half.
    hybrid_first_temperature: float = 0.03  # In mean times.
    hybrid_last_temperature: float = 0.006
    hybrid_critical_tries: int = 8  # For an operation on a critical path, in a sweep.
    hybrid_work_share: float = 0.7  # What a machine's work counts for a route, on average over the stages.


constants = Constants()

# The weights in the beams' guides, which `benchmarks/fit/laws.py` fits. Each has its value at 40 machines with half of
# 100 jobs left, and its exponents for the machines, the jobs that are left and all jobs.
Laws = dict[str, tuple[float, ...]]
# For the makespan from 100 jobs on. With fewer, a whole beam is like a window.
WHOLE_BEAM_LAWS: Laws = {
    "bound_weight": (0.0567, -1.989, -0.025, -0.111),
    "slack_softness": (0.743, 1.489, 0.323, -1.094),
    "spread_weight": (1.143, 1.042, 1.201, -1.688),
    "spread_shape": (4.232, 0.778, -0.15, 0.265),
    "path_weight": (1.314, 1.65, 1.315, -1.571),
    "path_softness": (4.517, 0.4, 0.153, 0.129),
    "detour": (2.938, 0.139, 0.343, -0.606),
    "stagger": (1.282, 0.066, -0.006, 0.113),
    "load_weight": (0.325, 0.046, -0.107, 0.198),
    "load_reach": (2.88, -0.029, 0.456, -0.035),
    "length_weight": (0.58, 2.009, 0.235, -1.261),
    "unevenness_weight": (0.394, 0.141, 0.249, -0.539),
    "alternating_levels": (0.198, 0.171, -0.411, -0.404),
    "gap_weight": (1.231, 0.018, 0.16, -0.098),
    "widest_gap": (2.3, -0.063, -0.044, 0.198),
}
WINDOW_LAWS: Laws = {
    "bound_weight": (0.0442, 0.056, -0.092, -0.115),
    "slack_softness": (0.179, 0.644, 0.228, -0.719),
    "spread_weight": (0.62, 1.381, 0.765, -1.44),
    "spread_shape": (2.793, -0.003, 0.463, 0.666),
    "path_weight": (1.639, 1.588, 1.036, -1.811),
    "path_softness": (5.348, 0.206, 0.41, -0.223),
    "detour": (3.104, -0.086, 0.612, -0.553),
    "stagger": (1.308, -0.0, -0.011, 0.12),
    "load_weight": (0.404, -0.097, -0.182, 0.452),
    "load_reach": (2.627, -0.179, 0.031, 0.047),
    "length_weight": (0.4, 1.674, -0.233, -1.315),
    "unevenness_weight": (0.785, 0.931, 0.462, -0.807),
    "alternating_levels": (0.213, -0.119, -0.133, -0.127),
    "gap_weight": (1.199, 0.09, 0.345, -0.119),
    "widest_gap": (2.3, -0.178, -0.15, -0.083),
}
FLOWTIME_LAWS: Laws = {
    "fixed_weight": (0.314, -0.165, -0.15, -0.302),
    "near_weight": (0.311, 0.624, -0.01, 0.036),
    "near_softness": (2.613, -0.536, 0.54, -0.025),
    "near_stagger": (1.665, -0.171, 0.068, -0.029),
    "far_weight": (0.745, 0.881, -0.404, 0.062),
    "far_softness": (7.348, -0.362, 0.929, -0.049),
    "far_stagger": (1.299, -0.155, 0.153, 0.013),
    "far_work": (0.402, -0.133, 0.263, -0.098),
    "hurry": (0.0963, 0.045, -0.082, 0.251),
    "unevenness": (0.0575, 0.733, -0.319, 0.248),
    "odd_length": (0.0366, 0.95, -0.125, 0.163),
    "slope": (0.481, 0.726, -0.132, 0.227),
    "load": (0.823, 0.061, 0.049, -0.357),
}
BLOCKING_LAWS: Laws = {
    "load": (2.35, -0.32, 0.0, 0.0),
    "hurry": (0.146, 0.0, 0.118, 0.25),
    "late_work": (0.034, 0.0, -0.82, 0.0),
    "unevenness": (0.075, 0.0, 0.07, -0.1),
    "odd_length": (1.25, 0.68, 0.0, -0.1),
    "slope": (0.155, 0.0, -0.55, 0.0),
    "awkwardness": (0.146, 0.0, 0.118, -0.118),
    "own_pair": (0.41, 0.0, 0.118, -0.118),
    "lessons": (0.0215, -0.34, 0.118, 0.58),
    "softness": (1.21, 1.04, 0.0, 0.0),
    "partners": (0.111, -0.08, 0.0, 0.0),
    "rivals": (0.091, -0.08, 0.0, 0.0),
    "follow_up": (0.09, 0.0, 0.0, 0.0),
    "like_loads": (0.007, -0.315, 0.0, 0.0),
    "like_steps": (0.0083, 0.185, 0.0, 0.0),
    "pairs": (0.65, 0.0, -0.71, 0.25),
}
# Each has its value with up to 50 jobs, and its exponent for the jobs from there up to 250.
TARDINESS_LAWS: Laws = {
    "next_doubt": (0.515, 0.04),
    "least_doubt": (8.68, -0.24),
    "doubt_per_root": (0.561, -0.07),
    "extra_distance": (0.47, -0.1),
    "least_softness": (0.943, -0.22),
    "far_softness": (11.8, -0.52),
    "distance_power": (0.466, 0.14),
    "machines_power": (0.229, -0.14),
    "detour": (2.47, -0.27),
    "extra_machines": (23.5, -0.04),
    "gap_weight": (4.68, -1.26),
    "gap_power": (0.307, 0.0),
    "gap_softness": (1.8, 0.0),
    "usual_narrowness": (0.507, 0.0),
    "tail_weight": (0.984, 0.08),
    "idle_by_length": (0.385, 0.11),
    "idle_by_unevenness": (0.195, -0.04),
}
