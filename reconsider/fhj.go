package reconsider

// fhj is Fixed Hierarchical Justification: a plan rests on what started it, and misses all that it reads later.
var fhj = policy{starting: true, basis: matchedFacts{}}
