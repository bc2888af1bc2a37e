format: 2
description: A bright plate that waits behind the voice.
group: Plates and chambers
lines: 32
stages: 2
spread: 24
size: 16
predelay: 35
decay: 1.7
decay_low: 0.7
decay_high: 0.8
crossover_low: 300
crossover_high: 7000
level_high: 2
low_cut: 160
high_cut: 15000
