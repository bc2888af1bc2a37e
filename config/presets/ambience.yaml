format: 2
description: Air round a close microphone, with hardly a tail.
group: Rooms
stages: 2
spread: 14
size: 7
predelay: 2
decay: 0.38
decay_low: 1.3
decay_high: 0.8
early: -4
late: -2.2
late_delay: 12
early_size: 12
early_distance: 0.5
early_diffusion: 0.8
low_cut: 80
