format: 2
description: "The scalar matrix: a plain feedback delay network, whose echoes thicken by degrees."
group: Effects
ffm: scalar
unitary: hadamard
lines: 16
stages: 3
degree: 64
spread: 100
seed: 1
size: 22
predelay: 15
width: 1
modulation: 0.3
modulation_rate: 0.7
decay: 2.2
decay_low: 1.2
decay_high: 0.5
crossover_low: 250
crossover_high: 4000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 40
high_cut: 12000
