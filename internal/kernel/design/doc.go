// Package design loads a circuit from a file in any format that Headway reads,
// and hides that format from the rest of the program.
//
// [Load] tells AIGER from BTOR2 by content, and says what a file is when it is
// neither. A [Design] resolves the names in expressions, and writes witnesses in
// its own format.
package design
