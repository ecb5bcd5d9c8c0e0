// Package explain puts the result for a property into words and tables.
//
// It works from [result.Property] alone, so a saved results.json reads the same
// as a fresh run. [Argument] retells the nesting of the descriptors, and claims
// no more than a checked ranking shows. [Text] lays out a whole result: a proof, a
// refuting run or cycle of states, or the cycle that stopped the search.
//
// Names come from design files, so characters that a terminal would obey are
// shown as escapes.
package explain
