# The whole world, with the latest result, so that no result is heard before what it did.
Cell gripper
string[] holding
Block[] blocks
Result result
bool tower
