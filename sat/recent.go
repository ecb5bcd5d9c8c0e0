package sat

import (
	"cmp"
	"slices"
)

// recency ranks the cone's variables by the last conflict that met them. Unlike
// the heap it costs next to nothing for a variable that is only implied, and most
// of a carry chain is.
type recency struct {
	// vars has the most recent last. A variable that moves leaves noVar behind.
	vars  []Var
	place []uint32 // by variable of the cone: its index in vars
	end   uint32   // all of vars[end:] are assigned
	moved []uint32
}

const noVar = ^Var(0)

// fill starts from the order by activity.
func (r *recency) fill(cone []Var, activity []float64) {
	r.vars = append(r.vars[:0], cone...)
	slices.SortFunc(r.vars, func(a, b Var) int {
		if activity[a] != activity[b] {
			return cmp.Compare(activity[a], activity[b])
		}
		return cmp.Compare(a, b)
	})
	r.place = reserve(r.place[:0], len(activity))[:len(activity)]
	r.renumber()
}

func (r *recency) renumber() {
	for i, v := range r.vars {
		r.place[v] = uint32(i)
	}
	r.end = uint32(len(r.vars))
}

// promote moves assigned variables to the end, in the order that they had.
func (r *recency) promote(vars []Var, coneSize int) {
	r.moved = r.moved[:0]
	for _, v := range vars {
		r.moved = append(r.moved, r.place[v])
	}
	slices.Sort(r.moved)
	for _, i := range r.moved {
		v := r.vars[i]
		r.vars[i], r.place[v] = noVar, uint32(len(r.vars))
		r.vars = append(r.vars, v)
	}
	if len(r.vars) > 2*coneSize {
		r.vars = slices.DeleteFunc(r.vars, func(v Var) bool { return v == noVar })
		r.renumber()
	}
}

func (r *recency) requeue(lits []Lit) {
	end, place := r.end, r.place
	for _, l := range lits {
		end = max(end, place[l.Var()]+1)
	}
	r.end = end
}

// next returns the most recent unassigned variable, if there is one.
func (r *recency) next(values []value) (Var, bool) {
	vars := r.vars[:r.end]
	for i := len(vars) - 1; i >= 0; i-- {
		if v := vars[i]; v != noVar && values[v.Lit()] == unassigned {
			r.end = uint32(i + 1)
			return v, true
		}
	}
	r.end = 0
	return 0, false
}
