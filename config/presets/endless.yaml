format: 2
description: A slowly moving wash that swells in and hardly ends.
group: Effects
ffm: velvet
unitary: hadamard
lines: 16
stages: 3
degree: 64
spread: 450
seed: 1
size: 60
predelay: 40
width: 1
modulation: 0.4
modulation_rate: 0.15
decay: 60
decay_low: 0.8
decay_high: 0.4
crossover_low: 150
crossover_high: 5000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 80
high_cut: 11000
