// Package flow finds the path of the item that a claim waits for: the registers and queues
// through which it moves, and for each a condition that says "it is here".
//
// It needs no names. In simulated runs it traces each end of the wait back in time, through the
// legs of multiplexers that were chosen, and so learns in which samples a latch held a bit of
// an item that was to arrive (trace.go). Latches for which those samples are the same make a
// place. A place has a match, which says that its data is the mark, and a condition that tells
// live data from stale (places.go). Places that one pointer writes in turn make a ring, and a
// ghost register then follows the item (rings.go).
//
// All of it is a guess, which the ranking engine has to prove.
package flow
