# The delivery agent starts with the cup in its gripper.
facts: [holding(cup)]
