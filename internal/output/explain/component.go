package explain

import (
	"slices"

	"github.com/headway-hw/headway/internal/kernel/cert"
)

// component is the nodes of a ranking whose descriptors agree up to one number.
type component struct {
	number int
	// rows are places in the ranking.
	rows []int
	// name is its measure if it has parts, or else the fairness signal that ends its descriptors, if any.
	name  string
	parts []*component
}

// isUnfair reports whether fairness alone keeps a run from staying in c.
func (c *component) isUnfair() bool { return c.parts == nil && c.name != "" }

// componentsOf returns the outermost components, the highest first.
func componentsOf(ranks []cert.Rank) []*component {
	rows := make([]int, len(ranks))
	for i := range rows {
		rows[i] = i
	}
	return componentsAt(ranks, rows, 0)
}

func componentsAt(ranks []cert.Rank, rows []int, index int) (list []*component) {
	byNumber := map[int]*component{}
	for _, row := range rows {
		d := ranks[row].Descriptor
		if len(d) < index+2 {
			continue
		}
		if byNumber[d[index].Number] == nil {
			list = append(list, &component{number: d[index].Number, name: d[index+1].Name})
			byNumber[d[index].Number] = list[len(list)-1]
		}
		c := byNumber[d[index].Number]
		c.rows = append(c.rows, row)
	}
	slices.SortStableFunc(list, func(a, b *component) int { return b.number - a.number })
	for _, c := range list {
		c.parts = componentsAt(ranks, c.rows, index+2)
	}
	return list
}

// loopsOf leaves out the components that have no cycle.
func loopsOf(list []*component) []*component {
	return slices.DeleteFunc(slices.Clone(list), func(c *component) bool { return c.name == "" })
}

// eachLoop visits the loops among list, and those within them.
func eachLoop(list []*component, visit func(*component)) {
	for _, c := range loopsOf(list) {
		visit(c)
		eachLoop(c.parts, visit)
	}
}
