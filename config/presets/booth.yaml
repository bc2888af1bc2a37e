format: 2
description: A small, padded vocal booth.
group: Rooms
ffm: velvet
unitary: hadamard
lines: 16
stages: 2
degree: 64
spread: 7
seed: 1
size: 3
predelay: 0
width: 1
modulation: 0
modulation_rate: 0.5
decay: 0.25
decay_low: 1.1
decay_high: 0.7
crossover_low: 250
crossover_high: 5000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 60
high_cut: 14000
