package lower

import (
	"cmp"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/headway-hw/headway/internal/front/assertion"
	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
	"github.com/headway-hw/headway/internal/kernel/design"
)

// word is a signal with a name in the source.
type word struct {
	name string
	bits vec
	verilog.Place
	// bank, unless it is nil, has the signal, and bits are positions in it.
	bank *bank
}

// nets returns the leaves that stand for the bits of w.
func (w word) nets() vec {
	if w.bank != nil {
		return vec{w.bank.whole.net}
	}
	return w.bits
}

// name notes the instance's signals and their shapes.
func (in *instance) name() {
	for _, w := range in.module.Wires {
		if !isTemporary(w) && strings.Contains(w.Name, assertion.Prefix) {
			in.probes[in.path+w.Name[1:]] = in.wires[w.Index]
		}
	}
	if in.source.Slang {
		in.nameByFacts()
		return
	}
	wires := map[string]*rtlil.Wire{}
	var probes []string
	for _, w := range in.module.Wires {
		switch name := w.Name[1:]; {
		case w.Attributes.Has("parameter") || w.Attributes.Has("localparam"):
			in.nameParameter(w)
		case isTemporary(w) || w.Attributes.Has(rewrite.UnnamedMark):
		case strings.Contains(name, rewrite.Bound) && strings.HasSuffix(name, "$0"):
			probes = append(probes, strings.TrimSuffix(name, "0"))
			fallthrough
		default:
			wires[name] = w
		}
	}
	start := len(in.words)
	arrays := map[string]bool{}
	for _, probe := range probes {
		arrays[in.nameArray(probe, wires)] = true
	}
	for name, w := range wires {
		array := name[:max(strings.LastIndexByte(name, '['), 0)]
		if arrays[name] || arrays[array] && strings.HasSuffix(name, "]") || strings.Contains(name, rewrite.Prefix) || w.Width == 0 {
			continue
		}
		in.addWords(word{name: in.path + name, bits: in.wires[w.Index], Place: in.source.Place(w.Attributes.Line())}, rangeOf(w))
	}
	slices.SortFunc(in.words[start:], func(a, b word) int { return compareNames(a.name, b.name) })
}

// nameParameter notes the constant that Yosys shows as a wire. Each module has those of all packages.
func (in *instance) nameParameter(w *rtlil.Wire) {
	name := in.path + w.Name[1:]
	if strings.Contains(name, "::") {
		name = w.Name[1:]
	}
	if _, known := in.named[name]; known || w.Name[0] == '$' || strings.Contains(name, rewrite.Prefix) || w.Width == 0 || w.Width > maxConstantBits {
		return
	}
	value := new(big.Int)
	for i, l := range in.wires[w.Index] {
		if l = in.leaf(l).driver; l > one {
			return
		}
		value.SetBit(value, i, uint(l))
	}
	in.named[name] = design.Constant{Value: value.Text(16), Shape: rangeOf(w), Enumerator: w.Attributes.Has(rewrite.EnumMark)}
}

// rangeOf returns the shape of w, as far as the netlist has it.
func rangeOf(w *rtlil.Wire) design.Shape {
	r := design.Range{Left: w.Offset + w.Width - 1, Right: w.Offset}
	if w.Upto {
		r.Left, r.Right = r.Right, r.Left
	}
	return design.Shape{Packed: []design.Range{r}, Signed: w.Signed}
}

func element(array string, index int) string { return array + "[" + strconv.Itoa(index) + "]" }

// nameArray notes the array whose bounds are in the wires that begin with probe, and returns its name.
func (in *instance) nameArray(probe string, wires map[string]*rtlil.Wire) string {
	scope, number, _ := strings.Cut(strings.TrimSuffix(probe, "$"), rewrite.Bound)
	index, _ := strconv.Atoi(number)
	declared, at := in.source.Arrays[index], in.source.Place(wires[probe+"0"].Attributes.Line())
	e := in.constants()
	parts := strings.Split(declared.Type, "#")
	for i := 1; i < len(parts) && wires[probe+strconv.Itoa(i-1)] != nil; i++ {
		var value int64
		for k, l := range in.wires[wires[probe+strconv.Itoa(i-1)].Index] {
			if e.value(l, anyDepth) == one {
				value |= 1 << k
			}
		}
		parts[i] = strconv.FormatInt(value, 10) + parts[i]
	}
	shape, typed := in.types.shape(strings.Join(parts, ""))
	if !typed {
		return scope + declared.Name
	}
	name := scope + declared.Name
	add := func(selects string, bits vec, b *bank) {
		if len(shape.Packed) == 0 && len(bits) > 1 {
			shape.Packed = []design.Range{{Left: len(bits) - 1}}
		}
		if len(bits) > 0 {
			in.words = append(in.words, word{in.path + name + selects, bits, at, b})
		}
	}
	if len(shape.Unpacked) > 0 && in.nameOutlined(in.memories[`\`+name], shape, len(shape.Unpacked)) {
		return name
	}
	if w := wires[name]; w != nil && len(shape.Unpacked) == 0 {
		add("", in.wires[w.Index], nil)
	} else if len(shape.Unpacked) > 0 {
		first := 0
		if len(shape.Unpacked) == 1 {
			first = max(shape.Unpacked[0].Low(), 0)
		}
		for i, selects := range elements(shape.Unpacked) {
			if m := in.memories[`\`+name]; m != nil && i < len(m.words) {
				add(selects, m.words[i], m.bank)
			} else if w := wires[element(name, first+i)]; w != nil {
				add(selects, in.wires[w.Index], nil)
			}
		}
	}
	in.shapes[in.path+name] = shape
	return name
}

// elements returns the selects of all elements, by rising address.
func elements(ranges []design.Range) []string {
	list := []string{""}
	for _, r := range ranges {
		var longer []string
		for _, outer := range list {
			for i := range r.Size() {
				longer = append(longer, element(outer, r.Low()+i))
			}
		}
		list = longer
	}
	return list
}

// wordOf returns the signal nearest to the top that has the net l.
func (c *circuit) wordOf(l lit) word {
	if c.owners == nil {
		c.owners = make([]int32, len(c.leaves))
		for i, w := range slices.Backward(c.words) {
			for _, bit := range w.nets() {
				c.owners[c.Position(bit.Var())] = int32(i + 1)
			}
		}
	}
	if at := c.Position(l.Var()); at < len(c.owners) && c.owners[at] > 0 {
		return c.words[c.owners[at]-1]
	}
	return word{name: unnamed}
}

const unnamed = "(unnamed)"

func (c *circuit) nameOf(l lit) string { return c.wordOf(l).name }

// compareNames orders names as text, but for the numbers in them: u[2] comes before u[10].
func compareNames(a, b string) int {
	digits := func(s string) (n int) {
		for n < len(s) && '0' <= s[n] && s[n] <= '9' {
			n++
		}
		return n
	}
	for a != "" && b != "" {
		n, m := digits(a), digits(b)
		if n == 0 || m == 0 {
			n, m = 1, 1
		}
		if order := cmp.Or(cmp.Compare(n, m), strings.Compare(a[:n], b[:m])); order != 0 {
			return order
		}
		a, b = a[n:], b[m:]
	}
	return cmp.Compare(len(a), len(b))
}
