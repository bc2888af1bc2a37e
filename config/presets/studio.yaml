format: 2
description: A wooden live room for drums, tight in the bass.
group: Rooms
ffm: velvet
unitary: hadamard
lines: 32
stages: 2
degree: 64
spread: 28
seed: 1
size: 9
predelay: 5
width: 1
modulation: 0
modulation_rate: 0.5
decay: 0.9
decay_low: 0.9
decay_high: 0.7
crossover_low: 150
crossover_high: 6000
decay_bands: [1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
low_cut: 40
high_cut: 16000
