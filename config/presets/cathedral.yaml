format: 2
description: A cathedral, whose air takes the treble long before the rest.
group: Churches
ffm: velvet
unitary: hadamard
lines: 16
stages: 3
degree: 64
spread: 150
seed: 1
size: 55
predelay: 35
width: 1
modulation: 0.1
modulation_rate: 0.2
decay: 7.5
decay_low: 1.2
decay_high: 0.3
crossover_low: 250
crossover_high: 3500
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 30
high_cut: 9000
