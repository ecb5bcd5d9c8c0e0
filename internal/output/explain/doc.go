// Package explain puts the result for a property into words and tables.
//
// It works from [result.Property] alone, so a saved results.json reads the same
// as a fresh run. [Argument] retells the nesting of the descriptors, and claims
// no more than a checked ranking shows. It first takes the monitors out
// ([Readable]), folds chains and families (loops.go, family.go), and then tells as many
// levels as fit. [Text] lays out a whole result on one screen: a proof, a refuting run or
// cycle of states, or where the search is stuck.
//
// Names come from design files, so characters that a terminal would obey are
// shown as escapes.
package explain
