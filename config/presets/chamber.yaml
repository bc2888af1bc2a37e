format: 2
description: A hard-walled echo chamber.
group: Plates and chambers
ffm: velvet
unitary: hadamard
lines: 32
stages: 2
degree: 64
spread: 40
seed: 1
size: 14
predelay: 8
width: 1
modulation: 0
modulation_rate: 0.5
decay: 1.5
decay_low: 1.1
decay_high: 0.6
crossover_low: 250
crossover_high: 5000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 70
high_cut: 12000
