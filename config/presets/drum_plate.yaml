format: 2
description: A short plate that thickens a snare or toms.
group: Plates and chambers
lines: 32
stages: 2
spread: 22
size: 11
predelay: 8
decay: 1
decay_low: 0.7
decay_high: 0.85
crossover_low: 300
crossover_high: 7000
low_cut: 120
