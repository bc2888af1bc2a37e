format: 2
description: A furnished living room.
group: Rooms
ffm: velvet
unitary: hadamard
lines: 16
stages: 2
degree: 64
spread: 10
seed: 1
size: 6
predelay: 3
width: 1
modulation: 0
modulation_rate: 0.5
decay: 0.55
decay_low: 1.15
decay_high: 0.6
crossover_low: 250
crossover_high: 4000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 50
high_cut: 12000
