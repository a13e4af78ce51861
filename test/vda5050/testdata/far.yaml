# A bay that the vehicle cannot reach before it fills, however slow the test is.
facts: station(far, 100000, 0)
