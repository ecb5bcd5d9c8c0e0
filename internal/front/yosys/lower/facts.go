package lower

import (
	"cmp"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/headway-hw/headway/internal/front/verilog"
	"github.com/headway-hw/headway/internal/front/yosys/rewrite"
	"github.com/headway-hw/headway/internal/front/yosys/rtlil"
	"github.com/headway-hw/headway/internal/kernel/design"
)

// maxConstantBits keeps tables out of the names of constants.
const maxConstantBits = 1 << 14

// findScopes notes the instances and the generate blocks that slang has flattened into this module.
func (in *instance) findScopes() {
	in.scopes = map[string]*rewrite.Module{}
	for _, w := range in.module.Wires {
		if scope, found := strings.CutSuffix(w.Name[1:], rewrite.Here); found {
			if in.scopes[scope] = nil; w.Attributes.Has(rewrite.ModuleMark) {
				in.scopes[scope] = in.marked(w.Attributes, rewrite.ModuleMark)
				in.elaborated[in.scopes[scope]] = true
			}
		}
	}
}

// marked returns the module whose index an attribute has.
func (in *instance) marked(attributes rtlil.Values, mark string) *rewrite.Module {
	i := attributes.Int(mark) - 1
	if i < 0 || i >= len(in.source.Modules) {
		fail(in.at, "Yosys has made a module that the source does not show")
	}
	return in.source.Modules[i]
}

// home returns the path, from the top, of the instance in which a name or a scope of this module is declared.
func (in *instance) home(name string) string {
	for n := strings.LastIndexByte(name, '.'); n >= 0; n = strings.LastIndexByte(name[:n], '.') {
		if in.scopes[name[:n+1]] != nil {
			return in.path + name[:n+1]
		}
	}
	return in.path
}

// placeOf returns where a wire is declared, if that is known. Slang's netlist does not tell.
func (in *instance) placeOf(w *rtlil.Wire) verilog.Place {
	if m := in.scopes[in.home(w.Name[1:])[len(in.path):]]; m != nil {
		return cmp.Or(m.Places[w.Name[max(strings.LastIndexByte(w.Name, '.'), 0)+1:]], m.Start)
	}
	return in.source.Place(w.Attributes.Line())
}

// declaration is a signal or an array, with the path of its instance.
type declaration struct {
	word
	home  string
	shape design.Shape
}

// nameByFacts notes the signals and the constants of a module from slang.
func (in *instance) nameByFacts() {
	facts := rewrite.Facts(in.module)
	var all []declaration
	// declared leaves out what the rewriting has added, and the variables of calls and of blocks without a name.
	declared := func(name string, attributes rtlil.Values) bool {
		path := attributes["hdlname"]
		_, inScope := in.scopes[strings.TrimSuffix(name, path[strings.LastIndexByte(path, ' ')+1:])]
		return !strings.Contains(name, rewrite.Prefix) && !strings.Contains(" "+path, " $") && (inScope || facts[name] != nil)
	}
	for _, w := range in.module.Wires {
		name := w.Name[1:]
		if isTemporary(w) || w.Width == 0 || !declared(name, w.Attributes) && w.Direction == rtlil.Internal {
			continue
		}
		shape, typed := rangeOf(w), true
		if text := cmp.Or(facts[name].Text(rewrite.TypeFact), facts[name].Text(rewrite.LinkFact)); text != "" {
			shape, typed = in.types.shape(text)
		}
		if typed {
			all = append(all, declaration{word{name, in.wires[w.Index], in.placeOf(w), nil}, in.home(name), shape})
		}
	}
	for _, m := range in.module.Memories {
		shape, typed := in.types.shape(facts[m.Name[1:]].Text(rewrite.TypeFact))
		if !typed || len(shape.Unpacked) == 0 || !declared(m.Name[1:], m.Attributes) || in.nameOutlined(in.memories[m.Name], shape, 1) {
			continue
		}
		words := slices.Clone(in.memories[m.Name].words)
		if shape.Unpacked[0].Ascending() {
			slices.Reverse(words)
		}
		all = append(all, declaration{word{m.Name[1:], slices.Concat(words...), in.source.Place(m.Attributes.Line()), in.memories[m.Name].bank}, in.home(m.Name[1:]), shape})
	}
	slices.SortFunc(all, func(a, b declaration) int { return cmp.Or(compareNames(a.home, b.home), compareNames(a.name, b.name)) })
	for _, d := range all {
		d.name = in.path + d.name
		in.addWords(d.word, d.shape)
	}
	for _, name := range slices.Sorted(maps.Keys(facts)) {
		if !strings.Contains("."+name, ".$") || strings.HasPrefix(name, rewrite.UnitPackage) {
			in.nameConstants(in.path+name, facts[name])
		}
	}
}

// addWords names a signal, or each element of an array, whose leftmost has the highest bits. What
// does not fit its shape gets no name.
func (c *circuit) addWords(w word, shape design.Shape) {
	name, bits := w.name, w.bits
	if shape.Bits() != len(bits) {
		return
	}
	if len(shape.Unpacked) > 0 || len(shape.Packed) > 1 || shape.Signed || shape.Type != nil ||
		len(shape.Packed) == 1 && shape.Packed[0] != (design.Range{Left: len(bits) - 1}) {
		c.shapes[name] = shape
	}
	c.words = slices.Grow(c.words, design.Shape{Unpacked: shape.Unpacked}.Bits())
	var add func(name string, ranges []design.Range, bits vec)
	add = func(name string, ranges []design.Range, bits vec) {
		if len(ranges) == 0 {
			c.words = append(c.words, word{name, bits, w.Place, w.bank})
			return
		}
		stride := len(bits) / ranges[0].Size()
		for index := ranges[0].Low(); index <= ranges[0].High(); index++ {
			position := max(index-ranges[0].Right, ranges[0].Right-index)
			add(element(name, index), ranges[1:], bits[position*stride:(position+1)*stride])
		}
	}
	add(name, shape.Unpacked, bits)
}

// nameConstants notes a parameter, and the names of the enums that a declaration has.
func (c *circuit) nameConstants(name string, facts rtlil.Values) {
	if shape, typed := c.types.shape(facts.Text(rewrite.EnumFact)); typed {
		c.nameEnums(name[:max(strings.LastIndexAny(name, ".:"), -1)+1], shape)
	}
	digits := facts.Digits(rewrite.ValueFact)
	value, known := new(big.Int).SetString(digits, 2)
	if shape, typed := c.types.shape(facts.Text(rewrite.TypeFact)); typed && known && shape.Bits() == len(digits) && len(digits) <= maxConstantBits {
		c.named[name] = design.Constant{Value: value.Text(16), Shape: shape}
	}
}

func (c *circuit) nameEnums(scope string, s design.Shape) {
	if s.Type == nil {
		return
	}
	for _, v := range s.Type.Values {
		own := design.Shape{Packed: s.Packed[len(s.Packed)-1:], Signed: s.Type.Signed, Type: s.Type, TypeNumber: s.TypeNumber}
		if _, taken := c.named[scope+v.Name]; !taken {
			c.named[scope+v.Name] = design.Constant{Value: v.Value, Shape: own, Enumerator: true}
		}
	}
	for _, m := range s.Type.Members {
		c.nameEnums(scope, m.Shape)
	}
}
