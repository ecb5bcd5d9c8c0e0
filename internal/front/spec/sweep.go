package spec

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/source"
)

// MaxPoints bounds the points of one property's sweep.
const MaxPoints = 4096

// Point is a design in Verilog that a spec file asks for.
type Point struct {
	// Verilog has no Sweep, and one value for each parameter, in the order of their names.
	Verilog Verilog
	// Label tells it from the file's other designs, as "DEPTH=4, WIDTH=8" does. It depends on
	// no other point or property, and is empty for the design at the top of a file with no sweep.
	Label string
	// Swept has its values of the swept parameters. As flags, they choose it again.
	Swept []string
}

// Name is what results call the point, which is one of the spec file at path.
func (p Point) Name(path string) string {
	if p.Label == "" {
		return source.Name(path)
	}
	return source.Name(path) + " (" + p.Label + ")"
}

// Stated returns the properties of f, or else one that stands for its design's own.
func (f *File) Stated() []Property {
	if len(f.Properties) == 0 {
		return []Property{{Design: f.Design, Map: f.Map}}
	}
	return f.Properties
}

// Points returns the designs of p, one of [File.Stated], under a command's flags. There are none
// if its design is a file. A flag for a swept parameter takes the place of the sweep, and is
// not for the properties that do without that.
func (f *File) Points(p Property, flags Verilog) (points []Point) {
	if p.Design != "" || !f.Verilog.IsDesign() && !p.Verilog.IsDesign() {
		return nil
	}
	v := f.Verilog.With(p.Verilog)
	swept := v.Sweep
	for _, other := range f.Properties {
		flags.Params = without(flags.Params, without(other.Verilog.Sweep, swept))
	}
	flags.Params = without(flags.Params, without(f.Verilog.Sweep, swept))
	base := f.Verilog.With(flags)
	base.Params = without(base.Params, swept)
	v = v.With(flags)
	for _, values := range product(v.Sweep) {
		point := Point{Verilog: v}
		point.Verilog.Params, point.Verilog.Sweep = LastValues(slices.Concat(v.Params, values)), nil
		point.Swept = without(point.Verilog.Params, without(point.Verilog.Params, swept))
		point.Label = label(point.Verilog, base, filepath.Dir(f.Path))
		points = append(points, point)
	}
	return points
}

// axes groups the values of a sweep by their parameter.
func axes(sweep []string) (axes [][]string) {
	index := map[string]int{}
	for _, pair := range sweep {
		if _, known := index[nameOf(pair)]; !known {
			index[nameOf(pair)], axes = len(axes), append(axes, nil)
		}
		axes[index[nameOf(pair)]] = append(axes[index[nameOf(pair)]], pair)
	}
	return axes
}

// product returns each choice of a value for every parameter. The last changes fastest.
func product(sweep []string) [][]string {
	points := [][]string{nil}
	for _, axis := range axes(sweep) {
		var longer [][]string
		for _, point := range points {
			for _, pair := range axis {
				longer = append(longer, append(slices.Clip(point), pair))
			}
		}
		points = longer
	}
	return points
}

func isTooLarge(sweep []string) bool {
	count := 1
	for _, axis := range axes(sweep) {
		if count *= len(axis); count > MaxPoints {
			return true
		}
	}
	return false
}

// LastValues returns the last NAME=VALUE for each name, in the order of the names.
func LastValues(pairs []string) (last []string) {
	for _, axis := range axes(pairs) {
		last = append(last, axis[len(axis)-1])
	}
	slices.SortFunc(last, func(a, b string) int { return strings.Compare(nameOf(a), nameOf(b)) })
	return last
}

// label lists what v has and base does not.
func label(v, base Verilog, folder string) string {
	var parts []string
	shared := base.keys(folder)
	for i, row := range v.keys(folder) {
		common := shared[i].Texts()
		for _, text := range row.Texts() {
			switch {
			case slices.Contains(common, text):
			case row.Name == "param":
				parts = append(parts, text)
			default:
				parts = append(parts, row.Name+" "+text)
			}
		}
	}
	return strings.Join(parts, ", ")
}

// Agrees reports whether v and other give no parameter different values.
func (v *Verilog) Agrees(other *Verilog) bool {
	return !slices.ContainsFunc(v.Params, func(pair string) bool {
		return hasName(other.Params, nameOf(pair)) && !slices.Contains(other.Params, pair)
	})
}
