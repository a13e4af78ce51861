int32 fine
int32
