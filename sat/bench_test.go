package sat

import (
	"context"
	"fmt"
	"testing"
)

func (st *stream) query(ctx context.Context) Status {
	assumptions := st.open()
	status := st.s.Solve(ctx, Unlimited, assumptions...)
	st.s.Release(assumptions[0].Var())
	return status
}

func BenchmarkSmallQueries(b *testing.B) {
	for _, unrelated := range []int{0, 100_000} {
		b.Run(fmt.Sprintf("unrelated=%d", unrelated), func(b *testing.B) {
			st := newStream(unrelated)
			for range 1000 {
				st.query(b.Context())
			}
			var models, cone int
			before := st.s.conflicts
			b.ReportAllocs()
			for b.Loop() {
				if st.query(b.Context()) == Sat {
					models++
				}
				cone += len(st.s.cone.members)
			}
			b.ReportMetric(float64(models)/float64(b.N), "sat/op")
			b.ReportMetric(float64(cone)/float64(b.N), "cone/op")
			b.ReportMetric(float64(st.s.conflicts-before)/float64(b.N), "conflicts/op")
		})
	}
}

// problem is a family of hard queries, and a size.
type problem struct {
	name  string
	build func(*circuit, int) []Lit
	size  int
}

var hardProblems = []problem{
	{"random", random3SAT, 230},
	{"product", productMiter, 7},
	{"sum", sumMiter, 64},
	{"monotone", monotoneMiter, 64},
	{"unrolling", unrolling, 11},
}

// BenchmarkHard builds and solves each problem, and gives the same clauses to
// the cadical command.
func BenchmarkHard(b *testing.B) {
	for _, p := range hardProblems {
		b.Run(p.name+"/embedded", func(b *testing.B) {
			for b.Loop() {
				c := newCircuit(1)
				c.s.Solve(b.Context(), Unlimited, p.build(c, p.size)...)
				b.ReportMetric(float64(c.s.conflicts), "conflicts")
			}
		})
		b.Run(p.name+"/cadical", func(b *testing.B) {
			for b.Loop() {
				c := newCircuit(1)
				assumptions := p.build(c, p.size)
				askCadical(b, c.clauses, assumptions)
			}
		})
	}
}
