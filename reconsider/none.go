package reconsider

// none is the bold agent, which never reconsiders.
var none = policy{basis: usedValues{}}
