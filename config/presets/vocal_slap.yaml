format: 2
description: A few hard echoes off far walls, with a trace of tail.
group: Effects
stages: 2
spread: 20
size: 14
predelay: 70
decay: 0.9
decay_low: 0.9
decay_high: 0.5
early: -0.7
late: -8.3
late_delay: 20
early_size: 30
early_distance: 0.3
early_diffusion: 0.1
low_cut: 140
high_cut: 6000
