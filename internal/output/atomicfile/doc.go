// Package atomicfile writes a file whole or not at all.
//
// The content goes to a temporary file in the same folder, which is then
// renamed. That guards against errors and interruptions, but not against a loss
// of power: nothing is synced.
package atomicfile
