package sat

import (
	"math"
	"math/bits"
)

// queueKind says where a query keeps the variables that it may decide.
type queueKind uint8

const (
	noQueue     queueKind = iota // before the first decision, and between queries
	bucketQueue                  // roughly by activity, in constant time
	heapQueue                    // exactly by activity
	recentQueue                  // by the last conflict
)

// Bucket i holds variables whose activity is about 2^-i of the greatest possible.
// Of those that no recent conflict met, inputs go before gates: deciding inputs
// only evaluates the circuit, where a guess at a gate may contradict it.
const (
	bucketCount = 64
	coldInputs  = bucketCount - 2
	coldGates   = bucketCount - 1
	headroom    = 5 // no activity exceeds 2^headroom increments
)

const (
	decayFactor  = 0.95
	maxIncrement = 1e280
)

// order ranks variables by activity: how often recent conflicts met them. An
// open queue holds all unassigned variables of the cone, and some assigned ones.
type order struct {
	activity  []float64 // by variable
	increment float64
	kind      queueKind

	buckets  [bucketCount][]Var // a variable may be in several
	occupied uint64             // bit i is set if bucket i is not empty

	recent recency

	heap  []Var
	place []uint32 // by variable: its index in heap plus one, or 0
}

func (o *order) addVar() {
	o.activity = push(o.activity, 0)
	o.place = push(o.place, 0)
}

// bump raises the activity of v, which is assigned.
func (o *order) bump(v Var) {
	o.activity[v] += o.increment
	if o.kind == heapQueue && o.place[v] != 0 {
		o.siftUp(v, int(o.place[v]-1))
	}
}

// decay makes all earlier bumps count for less.
func (o *order) decay() {
	o.increment /= decayFactor
	if o.increment > maxIncrement {
		for v := range o.activity {
			o.activity[v] /= maxIncrement
		}
		o.increment /= maxIncrement
	}
}

// close empties the queue.
func (o *order) close() {
	for ; o.occupied != 0; o.occupied &= o.occupied - 1 {
		i := bits.TrailingZeros64(o.occupied)
		o.buckets[i] = o.buckets[i][:0]
	}
	for _, v := range o.heap {
		o.place[v] = 0
	}
	o.heap, o.kind = o.heap[:0], noQueue
}

// openQueue fills the queue that suits the query.
func (s *solver) openQueue() {
	o := &s.order
	if s.hard() && !s.pace.stable {
		o.kind = recentQueue
		o.recent.fill(s.cone.members, o.activity)
		return
	}
	o.kind = bucketQueue
	if s.hard() {
		o.kind = heapQueue
	}
	for _, v := range s.cone.members {
		switch {
		case s.values[v.Lit()] != unassigned:
		case o.kind == bucketQueue:
			s.addToBucket(v)
		default:
			o.addToHeap(v)
		}
	}
}

// requeue makes the variables of lits available for decisions again.
func (s *solver) requeue(lits []Lit) {
	switch o := &s.order; o.kind {
	case noQueue:
	case recentQueue:
		o.recent.requeue(lits)
	case bucketQueue:
		for _, l := range lits {
			s.addToBucket(l.Var())
		}
	case heapQueue:
		for _, l := range lits {
			if o.place[l.Var()] == 0 {
				o.addToHeap(l.Var())
			}
		}
	}
}

// nextVar returns an unassigned variable of the cone, if there is one.
func (s *solver) nextVar() (Var, bool) {
	o := &s.order
	if o.kind == noQueue {
		s.openQueue()
	}
	if o.kind == recentQueue {
		return o.recent.next(s.values)
	}
	for o.occupied != 0 {
		i := bits.TrailingZeros64(o.occupied)
		bucket := o.buckets[i]
		for k := len(bucket) - 1; k >= 0; k-- {
			if v := bucket[k]; s.values[v.Lit()] == unassigned {
				o.buckets[i] = bucket[:k]
				return v, true
			}
		}
		o.buckets[i] = bucket[:0]
		o.occupied &^= 1 << i
	}
	for len(o.heap) > 0 {
		if v := o.popHeap(); s.values[v.Lit()] == unassigned {
			return v, true
		}
	}
	return 0, false
}

func exponent(x float64) int { return int(math.Float64bits(x) >> 52) }

func (s *solver) addToBucket(v Var) {
	o := &s.order
	i := max(exponent(o.increment)+headroom-exponent(o.activity[v]), 0)
	if i >= coldInputs {
		i = coldInputs
		if s.cone.nodes[v].defined {
			i = coldGates
		}
	}
	o.buckets[i] = append(o.buckets[i], v)
	o.occupied |= 1 << i
}

func (o *order) addToHeap(v Var) {
	o.heap = append(o.heap, v)
	o.siftUp(v, len(o.heap)-1)
}

// siftUp puts v at index i of the heap or above it.
func (o *order) siftUp(v Var, i int) {
	heap, activity, place := o.heap, o.activity, o.place
	for key := activity[v]; i > 0; {
		parent := (i - 1) / 2
		u := heap[parent]
		if activity[u] >= key {
			break
		}
		heap[i], place[u] = u, uint32(i+1)
		i = parent
	}
	heap[i], place[v] = v, uint32(i+1)
}

func (o *order) popHeap() Var {
	activity, place := o.activity, o.place
	top, v := o.heap[0], o.heap[len(o.heap)-1]
	heap := o.heap[:len(o.heap)-1]
	o.heap, place[top] = heap, 0
	if len(heap) == 0 {
		return top
	}
	i := 0
	for child := 1; child < len(heap); child = 2*i + 1 {
		if child+1 < len(heap) && activity[heap[child+1]] > activity[heap[child]] {
			child++
		}
		u := heap[child]
		if activity[u] <= activity[v] {
			break
		}
		heap[i], place[u] = u, uint32(i+1)
		i = child
	}
	heap[i], place[v] = v, uint32(i+1)
	return top
}
