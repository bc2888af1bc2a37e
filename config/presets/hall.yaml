format: 2
description: A concert hall, dense from the first reflection. The default sound.
group: Halls
ffm: velvet
unitary: hadamard
lines: 16
stages: 3
degree: 64
spread: 100
seed: 1
size: 40
predelay: 15
width: 1
modulation: 0
modulation_rate: 0.5
decay: 2.4
decay_low: 1.2
decay_high: 0.5
crossover_low: 250
crossover_high: 4000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 20
high_cut: 20000
