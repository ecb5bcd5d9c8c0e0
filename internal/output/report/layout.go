package report

import (
	"fmt"
	"slices"
	"strings"
)

// Distances in pixels.
const (
	layerGap  = 24
	blockGap  = 14
	loopWidth = 22 // of a line from a box to itself
)

// block is a box, or the lane of a line that passes layers by. It takes up layers
// top..bottom, and x..x+width of the block around it.
type block struct {
	top, bottom, x, width int
	inner                 []*block
}

// layered lays a drawing out in the manner of Sugiyama, one loop at a time from the
// inside out. Boxes get layers by longest paths, in which the order of the ranking
// decides which way an arc counts. Each then takes the free place nearest to the mean
// of its neighbours above. A line bends only between layers, and passes a layer in a
// lane of its own, so it never meets a node.
type layered struct {
	*drawing
	blocks map[*box]*block
	lanes  map[int]*block // by line
	// Where the layers lie: the nodes, and those with the loops' edges around them.
	middle, above, below []int
}

func (d *drawing) layOut() {
	l := &layered{drawing: d, blocks: map[*box]*block{}, lanes: map[int]*block{}}
	root := l.arrange(d.root)
	root.settle()
	d.Width = root.width
	l.stack(root.bottom + 1)
	l.route()
}

// ends returns the boxes that line i joins, the earlier in the ranking first.
func (l *layered) ends(i int) (upper, lower *box) {
	from, to := l.Lines[i].from, l.Lines[i].to
	return l.Nodes[min(from, to)], l.Nodes[max(from, to)]
}

// locate returns the box directly in parent that holds node, if any, and the
// node's layer and centre, counted as that box's own are.
func (l *layered) locate(node, parent *box) (holder *box, layer, x int) {
	if parent != l.root && (node.First < parent.First || node.Last > parent.Last) {
		return nil, 0, 0
	}
	x = node.W / 2
	for b := node; b != parent; b = b.parent {
		if k := l.blocks[b]; k != nil {
			layer, x = layer+k.top, x+k.x
		}
		holder = b
	}
	return holder, layer, x
}

// arrange places what lies in b, relative to b.
func (l *layered) arrange(b *box) *block {
	k := &block{width: b.W}
	if b.inner == nil {
		if slices.ContainsFunc(l.Lines, func(n line) bool { return n.from == n.to && l.Nodes[n.from] == b }) {
			k.width += loopWidth
		}
		l.blocks[b] = k
		return k
	}
	var across []int // lines between different boxes of b
	for i := range l.Lines {
		upper, lower := l.ends(i)
		from, _, _ := l.locate(upper, b)
		if to, _, _ := l.locate(lower, b); from != nil && to != nil && from != to {
			across = append(across, i)
		}
	}
	for _, inner := range b.inner {
		next := l.arrange(inner)
		top, pull, pulls := 0, 0, 0
		for _, i := range across {
			upper, lower := l.ends(i)
			if to, _, toX := l.locate(lower, b); to == inner {
				from, _, fromX := l.locate(upper, b)
				top, pull, pulls = max(top, l.blocks[from].bottom+1), pull+fromX-toX, pulls+1
			}
		}
		next.top, next.bottom = top, top+next.bottom
		k.insert(next, pull/max(pulls, 1))
	}
	for _, i := range across {
		upper, lower := l.ends(i)
		_, top, fromX := l.locate(upper, b)
		if _, bottom, toX := l.locate(lower, b); bottom > top+1 {
			l.lanes[i] = &block{top: top + 1, bottom: bottom - 1}
			k.insert(l.lanes[i], (fromX+toX)/2)
		}
	}
	k.enclose()
	l.blocks[b] = k
	return k
}

// insert puts next in the free place of its layers that is nearest to x.
func (k *block) insert(next *block, x int) {
	beside := slices.DeleteFunc(slices.Clone(k.inner), func(o *block) bool { return o.bottom < next.top || o.top > next.bottom })
	places := []int{x}
	for _, o := range beside {
		places = append(places, o.x+o.width+blockGap, o.x-blockGap-next.width)
	}
	slices.SortStableFunc(places, func(a, b int) int { return max(a-x, x-a) - max(b-x, x-b) })
	next.x = places[slices.IndexFunc(places, func(at int) bool {
		return !slices.ContainsFunc(beside, func(o *block) bool { return at < o.x+o.width+blockGap && o.x < at+next.width+blockGap })
	})]
	k.inner = append(k.inner, next)
}

// enclose makes k large enough for its blocks, and centres them.
func (k *block) enclose() {
	left, right := k.inner[0].x, k.inner[0].x
	for _, o := range k.inner {
		left, right, k.bottom = min(left, o.x), max(right, o.x+o.width), max(k.bottom, o.bottom)
	}
	k.width = max(k.width, right-left+2*padding)
	for _, o := range k.inner {
		o.x += (k.width-(right-left))/2 - left
	}
}

// settle turns the places within k from relative to absolute.
func (k *block) settle() {
	for _, o := range k.inner {
		o.x, o.top, o.bottom = o.x+k.x, o.top+k.top, o.bottom+k.top
		o.settle()
	}
}

// stack gives each layer its height, and each box its place.
func (l *layered) stack(layers int) {
	up, down, bends := make([]int, layers), make([]int, layers), make([]int, layers)
	// A box reaches this far above the middle of its first layer, and below that of its last.
	rise, drop := map[*box]int{}, map[*box]int{}
	var measure func(b *box)
	measure = func(b *box) {
		k := l.blocks[b]
		rise[b], drop[b] = b.H/2, b.H-b.H/2
		if b.inner != nil {
			rise[b], drop[b] = 0, 0
		}
		for _, inner := range b.inner {
			measure(inner)
			if l.blocks[inner].top == k.top {
				rise[b] = max(rise[b], rise[inner]+captionHeight)
			}
			if l.blocks[inner].bottom == k.bottom {
				drop[b] = max(drop[b], drop[inner]+padding)
			}
		}
		up[k.top], down[k.bottom] = max(up[k.top], rise[b]), max(down[k.bottom], drop[b])
	}
	for _, b := range l.root.inner {
		measure(b)
	}
	for i := range l.Lines {
		if upper, lower := l.ends(i); upper != lower {
			bends[l.blocks[upper].top]++
			bends[l.blocks[lower].top-1]++
		}
	}
	y := padding
	for i := range layers {
		l.above, l.middle, l.below = append(l.above, y), append(l.middle, y+up[i]), append(l.below, y+up[i]+down[i])
		y = l.below[i] + layerGap + min(4*max(bends[i]-2, 0), 2*layerGap)
	}
	l.Height = l.below[layers-1] + padding
	for _, b := range slices.Concat(l.Loops, l.Nodes) {
		k := l.blocks[b]
		b.X, b.Y = k.x, l.middle[k.top]-rise[b]
		if b.inner != nil {
			b.W, b.H = k.width, l.middle[k.bottom]+drop[b]-b.Y
		}
	}
}

// ports spreads the lines along the lower edges of boxes (side 0) and the upper
// (side 1), in the order of where they lead. It returns each line's x on both.
func (l *layered) ports() [][2]int {
	ports := make([][2]int, len(l.Lines))
	for side := range 2 {
		for _, b := range l.Nodes {
			var lines [][2]int // where it leads, and which it is
			for i := range l.Lines {
				near, far := l.ends(i)
				if side == 1 {
					near, far = far, near
				}
				if lane := l.lanes[i]; near == b && lane != nil {
					lines = append(lines, [2]int{lane.x, i})
				} else if near == b && far != b {
					lines = append(lines, [2]int{far.X + far.W/2, i})
				}
			}
			slices.SortStableFunc(lines, func(p, q [2]int) int { return p[0] - q[0] })
			for n, entry := range lines {
				ports[entry[1]][side] = b.X + b.W*(n+1)/(len(lines)+1)
			}
		}
	}
	return ports
}

// route gives each line its path.
func (l *layered) route() {
	for i, port := range l.ports() {
		upper, lower := l.ends(i)
		if upper == lower {
			l.Lines[i].Path = fmt.Sprintf("M%d %dc%d -10 %[3]d 22 0 12", upper.X+upper.W, upper.Y+upper.H/2-6, loopWidth+4)
			continue
		}
		top, bottom := l.blocks[upper].top, l.blocks[lower].top
		const arrow = 6
		points := [][2]int{{port[0], upper.Y + upper.H}, {port[0], l.below[top] + arrow}}
		if lane := l.lanes[i]; lane != nil {
			points = append(points, [2]int{lane.x, l.above[top+1]}, [2]int{lane.x, l.below[bottom-1]})
		}
		points = append(points, [2]int{port[1], l.above[bottom] - arrow}, [2]int{port[1], lower.Y})
		if l.Lines[i].from > l.Lines[i].to {
			slices.Reverse(points)
		}
		var path strings.Builder
		fmt.Fprintf(&path, "M%d %d", points[0][0], points[0][1])
		for n, p := range points[1:] {
			if last := points[n]; last[0] == p[0] {
				fmt.Fprintf(&path, "V%d", p[1])
			} else {
				fmt.Fprintf(&path, "C%d %d %d %[2]d %[3]d %[4]d", last[0], (last[1]+p[1])/2, p[0], p[1])
			}
		}
		l.Lines[i].Path = path.String()
	}
}
