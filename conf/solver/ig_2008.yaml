# Iterated greedy with the temperature of Ruiz and Stützle's paper on setups.
ig: {temperature_factor: 0.5}
ig_plain: {temperature_factor: 0.5}
