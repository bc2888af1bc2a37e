format: 2
description: A recital hall, clear enough for fast playing.
group: Halls
stages: 2
spread: 32
size: 24
predelay: 6
decay: 2.1
decay_low: 1
decay_high: 0.55
early: -2.2
late: -4.0
late_delay: 10
early_size: 20
early_distance: 0.5
early_diffusion: 0.8
level_high: -3
