package prove

import (
	"errors"
	"iter"
	"math/big"
	"slices"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/kernel/expr"
	"github.com/headway-hw/headway/internal/kernel/goal"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/netlist"
)

// nameEnums notes, in r, the names that the source has for the values in its proof or its cycle.
func nameEnums(d *design.Design, r *result.Property) {
	if len(d.Source.Types) == 0 {
		return
	}
	r.Enums = map[string]map[string]string{}
	scope := typeScope{d, netlist.New()}
	for _, text := range r.Compared() {
		for _, e := range expr.Enum(text, scope) {
			if r.Enums[text] == nil {
				r.Enums[text] = map[string]string{}
			}
			if value, ok := new(big.Int).SetString(e.Value, 16); ok {
				r.Enums[text][value.String()] = e.Name
			}
		}
	}
}

// typeScope has the names of a design with their types, and 0 for their bits.
type typeScope struct {
	design  *design.Design
	scratch *netlist.Netlist
}

func (s typeScope) Netlist() *netlist.Netlist { return s.scratch }

func (s typeScope) Resolve(name string) []expr.Symbol {
	return goal.Symbols(s.design, name, false, func(netlist.Lit) netlist.Lit { return netlist.False })
}

func (typeScope) Names() iter.Seq[string] { return slices.Values([]string(nil)) }

func (typeScope) Call(string, []string) (netlist.Vec, error) { return nil, errors.ErrUnsupported }
