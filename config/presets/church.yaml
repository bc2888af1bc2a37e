format: 2
description: A stone church.
group: Churches
ffm: velvet
unitary: hadamard
lines: 16
stages: 3
degree: 64
spread: 110
seed: 1
size: 45
predelay: 22
width: 1
modulation: 0
modulation_rate: 0.5
decay: 3.8
decay_low: 1.1
decay_high: 0.45
crossover_low: 250
crossover_high: 3500
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 40
high_cut: 10000
