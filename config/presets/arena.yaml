format: 2
description: "An indoor arena: late, dark and heavy in the bass."
group: Halls
ffm: velvet
unitary: hadamard
lines: 16
stages: 3
degree: 64
spread: 180
seed: 1
size: 60
predelay: 60
width: 1
modulation: 0
modulation_rate: 0.5
decay: 4.5
decay_low: 1.4
decay_high: 0.35
crossover_low: 200
crossover_high: 3000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 30
high_cut: 7000
